//! The geometry and the backends of `stereon render`.

use image::RgbaImage;
use stereon::Mode;
use stereon::backend::Layout;

use super::cards::{self, FRONT, LEFT, RIGHT, Shot, find};
use crate::support::{Folder, assert_near, expect};
use crate::{BACKENDS, halves, headless, rendered, rendered_with};

fn mean_difference(one: &RgbaImage, other: &RgbaImage) -> f64 {
    let sum: u64 = one.iter().zip(other.iter()).map(|(a, b)| u64::from(a.abs_diff(*b))).sum();
    sum as f64 / f64::from(one.width() * one.height() * 3)
}

#[test]
fn the_bunny_differs_by_under_one_level_between_gl_and_vulkan() {
    let [gl, vulkan] = BACKENDS.map(|backend| {
        let bunny = "/usr/share/glmark2/models/bunny.obj";
        rendered(&Folder::new(), &format!("{bunny} --size 800x500 --backend {backend}"))
    });
    let lit = gl.pixels().filter(|pixel| pixel[1] > 100).count();
    assert!(lit > 800 * 500 / 10, "the bunny covers only {lit} pixels");
    let difference = mean_difference(&gl, &vulkan);
    println!("mean difference: {difference:.4} levels");
    assert!(difference < 1.0, "{difference}");
}

#[test]
fn each_eye_sees_things_where_the_off_axis_formula_puts_them() {
    let folder = cards::folder(1.0);
    for backend in BACKENDS {
        let flags = format!("{FRONT} --backend {backend} --mode side-by-side --size 600x400");
        Shot::FRONT.check_both(&rendered(&folder, &flags)).unwrap();
        let turned = rendered(&folder, &format!("{flags} --yaw -30 --pitch 20 --zoom 0.8"));
        Shot { yaw: -30.0, pitch: 20.0, zoom: 0.8, ..Shot::FRONT }.check_both(&turned).unwrap();
    }
}

#[test]
fn with_no_settings_near_things_stand_out_and_far_things_lie_behind_within_the_budget() {
    let folder = cards::folder(1.0);
    for backend in BACKENDS {
        let flags = format!("cards.obj --backend {backend} --mode side-by-side --size 1000x500");
        let [left, right] = halves(&rendered(&folder, &flags));
        let [near, far] = [0, 1].map(|card| {
            let [left, right] = [&left, &right].map(|eye| find(eye, card).unwrap());
            assert!((left[1] - right[1]).abs() < 0.25, "vertical parallax on {backend}");
            right[0] - left[0]
        });
        // The budget is 1% of an eye's 500 pixels in front and 2% behind.
        assert!((-5.5..-2.5).contains(&near) && (5.0..10.5).contains(&far), "{near} {far}");
    }
}

#[test]
fn a_scene_gives_the_same_picture_at_any_scale() {
    for backend in BACKENDS {
        let flags = format!("cards.obj --backend {backend} --size 400x300");
        let [small, usual, large] =
            [0.001, 1.0, 1000.0].map(|it| rendered(&cards::folder(it), &flags));
        assert_near("scale 0.001", &small, &usual, 1);
        assert_near("scale 1000", &large, &usual, 1);
    }
}

#[test]
fn a_ball_fits_each_eye_in_wide_and_tall_pictures_of_every_split_mode() {
    let folder = Folder::new();
    let ball = "/usr/share/assimp/models/STL/sphereWithHole.stl --background black";
    for mode in Mode::all() {
        let Layout::Split(split) = mode.layout() else { continue };
        for (backend, [width, height]) in BACKENDS.into_iter().zip([[294, 196], [196, 490]]) {
            let flags = format!("{ball} --mode {mode} --size {width}x{height} --backend {backend}");
            let picture = rendered(&folder, &flags);
            for rect in &split.parts(width, height)[..2] {
                let eye = crate::part(
                    &picture,
                    [rect.x, rect.y, rect.width, rect.height].map(|it| it as u32),
                );
                let lit = || eye.enumerate_pixels().filter(|(.., pixel)| pixel[1] > 0);
                let ends =
                    [lit().map(|it| it.0).collect::<Vec<_>>(), lit().map(|it| it.1).collect()]
                        .map(|all| [*all.iter().min().unwrap(), *all.iter().max().unwrap() + 1]);
                let size = [eye.width(), eye.height()];
                assert!(
                    (0..2).all(|at| ends[at][0] > 0 && ends[at][1] < size[at]),
                    "{flags}: {ends:?}"
                );
                let filled = (0..2).any(|at| (ends[at][1] - ends[at][0]) * 10 >= size[at] * 9);
                assert!(filled, "{flags}: {ends:?} leaves much of {size:?} unused");
            }
        }
    }
}

#[test]
fn the_direct_route_gives_the_same_picture_as_the_others() {
    let folder = cards::folder(1.0);
    for backend in BACKENDS {
        // The copy route squeezes a split mode's eyes from the whole width, so its edges differ.
        for (mode, routes) in
            [("red-cyan-color", &["offscreen", "copy"][..]), ("side-by-side", &["offscreen"])]
        {
            let flags = format!("{FRONT} --backend {backend} --mode {mode} --size 200x120 --route");
            let direct = rendered(&folder, &format!("{flags} direct"));
            for route in routes {
                assert_near(route, &rendered(&folder, &format!("{flags} {route}")), &direct, 1);
            }
        }
    }
}

#[test]
fn every_kind_of_context_draws_a_textured_model_alike() {
    let folder = Folder::new();
    let model = "/usr/share/assimp/models/glTF2/BoxTextured-glTF/BoxTextured.gltf --size 200x160";
    let vulkan = rendered(&folder, &format!("{model} --samples 1 --backend vulkan"));
    for (profile, variables) in [
        ("core", &[("MESA_GL_VERSION_OVERRIDE", "3.3")][..]),
        ("es", &[("MESA_GLES_VERSION_OVERRIDE", "3.0")]),
        (
            "compatibility",
            &[("MESA_GL_VERSION_OVERRIDE", "2.1"), ("MESA_GLSL_VERSION_OVERRIDE", "120")],
        ),
    ] {
        let flags = format!("{model} --samples 1 --backend gl --gl-profile {profile}");
        let difference = mean_difference(&rendered_with(&folder, &flags, variables), &vulkan);
        assert!(difference < 1.0, "{profile}: {difference}");
    }
}

#[test]
fn samples_smooth_the_edges_against_the_background_that_is_asked_for() {
    let folder = cards::folder(1.0);
    for backend in BACKENDS {
        let [plain, smooth] = [1, 4].map(|samples| {
            let flags = "cards.obj --mode mono --size 200x150 --background #000080";
            let picture =
                rendered(&folder, &format!("{flags} --backend {backend} --samples {samples}"));
            assert_eq!(picture[(0, 0)].0, [0, 0, 128, 255]);
            picture.pixels().filter(|pixel| (1..128).contains(&pixel[2])).count()
        });
        assert!(plain == 0 && smooth > 20, "{plain} and {smooth} mixed pixels on {backend}");
    }
}

#[test]
fn with_z_up_the_near_card_is_on_top() {
    let flags = "cards.obj --up z --yaw 0 --pitch 30 --mode mono --size 300x300";
    // Seen from -y and 30 degrees above is, with y up, from 60 degrees below +z.
    Shot { pitch: -60.0, ..Shot::FRONT }.check(&rendered(&cards::folder(1.0), flags), 0.0).unwrap();
}

#[test]
fn a_stereo_photo_holds_each_eye_at_the_full_size() {
    let folder = cards::folder(1.0);
    for (name, backend) in [("a.mpo", "gl"), ("a.jps", "vulkan"), ("a.pns", "gl")] {
        let flags = format!("render {FRONT} --size 320x240 --debug --backend {backend} -o {name}");
        expect(&mut headless(&folder, &flags), 0, &[]);
        for (mode, side) in [("left", LEFT), ("right", RIGHT)] {
            folder.stereon(&format!("convert {name} --mode {mode} -o eye.png"));
            assert_eq!(folder.open("eye.png").dimensions(), (320, 240));
            Shot::FRONT.check(&folder.open("eye.png"), side).unwrap();
        }
    }
}
