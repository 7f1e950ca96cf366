//! Picking, overlays and the cursor.

use glam::DVec3;
use stereon_core::backend::{Origin, Pair, Place, Plan};
use stereon_core::{Cursor, Eye, Mode};

use crate::host::{Host, Shown, shown};
use crate::optics::*;

#[test]
fn the_ray_through_a_pixel_hits_what_is_drawn_there() {
    let mut random = Random(9);
    for (mode, swap) in Mode::all().flat_map(|mode| [(mode, "false"), (mode, "true")]) {
        let mut host = Host::fixed(&[("mode", mode.name()), ("swap-eyes", swap)]);
        host.surface.area.width = 801;
        let plan = host.picture();
        let own_pixels = ["left", "right", "side", "cross", "top", "mirror", "frame-packing"];
        let shared = !own_pixels.iter().any(|start| mode.name().starts_with(start));
        for _ in 0..40 {
            let pixel = [random.between(0.0, 801.0) as i32, random.between(0.0, 599.0) as i32];
            let pick = host.controller().pick(pixel.map(|at| f64::from(at) + 0.5));
            let Some(Shown::Eye(eye, [x, y])) = shown(&plan, Place::Target, pixel, 0) else {
                assert_eq!(pick, None, "{mode}: the gap at {pixel:?}");
                continue;
            };
            let pick = pick.unwrap();
            assert_eq!(pick.eye, if shared { Eye::Middle } else { eye }, "{mode}");
            // Where the eyes share pixels, only things on the screen's plane lie in one place.
            let distance = if shared { 10.0 } else { random.between(2.0, 90.0) };
            let (origin, direction) = (DVec3::from(pick.origin), DVec3::from(pick.direction));
            let at = |distance: f64| origin + direction * (-distance - origin.z) / direction.z;
            let view = plan.steps.iter().find(|step| step.view.eye == eye).unwrap().view;
            let seen = ndc(view.projection(), at(distance));
            near((seen.x - x).hypot(seen.y + y), 0.0, 1e-6, (mode, pixel));

            let plain = host.matrix.project_point3(at(10.0));
            near(pick.position[0], (1.0 + plain.x) * 400.5, 1e-6, mode);
            near(pick.position[1], (1.0 - plain.y) * 300.0, 1e-6, mode);
            let [across, down] = pick.overlay_position;
            let menu = DVec3::new(across / 400.5 - 1.0, 1.0 - down / 300.0, 0.0);
            let seen = ndc(view.overlay_matrix(None), menu);
            near((seen.x - x).hypot(seen.y + y), 0.0, 1e-6, (mode, pixel));
        }
    }
}

#[test]
fn picking_works_with_every_kind_of_projection() {
    for case in cases() {
        let values = [0.4, 10.0].map(|value| (value * case.scale).to_string());
        let mut host = Host::new(&[
            ("mode", "right"),
            ("separation", &values[0]),
            ("convergence", &values[1]),
        ]);
        host.director.begin(host.surface, case.projection.matrix(), Ok(case.projection));
        let view = host.finish()[0].steps[0].view;
        let point = case.host_point(case.seen_at([0.4, -0.7], 25.0 * case.scale));
        let seen = ndc(view.projection(), point);
        let down = -seen.y * case.lens.y_axis.y.signum();
        let pick = host.controller().pick([(seen.x + 1.0) * 400.0, (down + 1.0) * 300.0]).unwrap();
        let toward = (point - DVec3::from(pick.origin)).normalize();
        near(toward.distance(pick.direction.into()), 0.0, 1e-9, &case.name);
    }
}

#[test]
fn nothing_is_picked_outside_the_picture_or_before_it() {
    let mut host = Host::new(&[]);
    assert_eq!(host.controller().pick([5.0, 5.0]), None);
    host.frame();
    for position in [[-0.1, 5.0], [800.0, 5.0], [5.0, 600.0], [f64::NAN, 5.0]] {
        assert_eq!(host.controller().pick(position), None);
    }
}

#[test]
fn an_overlay_has_the_parallax_of_the_scene_at_its_distance() {
    for mode in ["rows", "side-by-side", "side-by-side-half", "top-bottom"] {
        let settings = [("mode", mode)];
        for mut host in [Host::fixed(&settings), Host::fixed(&settings).orthographic(1.0, 100.0)] {
            for view in host.picture().steps.into_iter().map(|step| step.view) {
                let centre = |distance| ndc(view.overlay_matrix(distance), DVec3::ZERO).x;
                for distance in [5.0, 10.0, 20.0] {
                    let scene = ndc(view.projection(), DVec3::NEG_Z * distance);
                    near(centre(Some(distance)), scene.x, 1e-12, (mode, distance));
                }
                let sky = ndc(view.infinity_projection(), DVec3::NEG_Z * 50.0);
                near(centre(Some(f64::INFINITY)), sky.x, 1e-12, (mode, "sky"));
                assert_eq!([centre(None), centre(Some(f64::NAN))], [0.0; 2]);
            }
        }
    }
}

#[test]
fn an_overlay_is_whole_and_undistorted_in_each_eye() {
    // A 4:3 window fitted into parts of 400x600 and 800x300.
    for (mode, corner) in
        [("side-by-side", [1.0, 0.5]), ("top-bottom", [0.5, 1.0]), ("top-bottom-half", [1.0, 1.0])]
    {
        for step in Host::fixed(&[("mode", mode)]).picture().steps {
            let seen = ndc(step.view.overlay_matrix(None), DVec3::ONE);
            near(seen.distance(DVec3::new(corner[0], corner[1], 1.0)), 0.0, 1e-12, mode);
        }
    }
}

/// The middle of the white pixels in some columns of a place.
fn cursor_centre(plan: &Plan, place: Place, columns: std::ops::Range<i32>) -> [f64; 2] {
    let pixels = columns.flat_map(|x| (0..600).map(move |y| [x, y]));
    let white: Vec<[i32; 2]> =
        pixels.filter(|&at| shown(plan, place, at, 0) == Some(Shown::Fill([1.0; 3]))).collect();
    let mean = |axis: usize| white.iter().map(|at| f64::from(at[axis]) + 0.5).sum::<f64>();
    [0, 1].map(|axis| mean(axis) / white.len() as f64)
}

#[test]
fn the_cursor_shows_in_both_eyes_with_the_parallax_of_its_distance() {
    for (route, origin) in
        [("copy", Origin::Bottom), ("offscreen", Origin::Top), ("direct", Origin::Bottom)]
    {
        for (mode, spots) in [
            ("quad-buffer", [(Place::Output(0), 100.0 + 10.39), (Place::Output(1), 100.0 - 10.39)]),
            ("side-by-side", [(Place::Target, 100.0 + 10.39), (Place::Target, 500.0 - 10.39)]),
            ("mirror", [(Place::Target, 100.0 + 10.39), (Place::Target, 700.0 + 10.39)]),
        ] {
            let mut host = Host::fixed(&[("mode", mode), ("route", route)]);
            (host.surface.origin, host.surface.pair) = (origin, Pair::Direct);
            host.controller().set_cursor(Some(Cursor::new([100.0, 50.0], Some(5.0)))).unwrap();
            let plan = host.picture();
            for (place, x) in spots {
                let centre = cursor_centre(&plan, place, x as i32 - 30..x as i32 + 30);
                // Rectangles start on whole pixels.
                near(centre[0], x, 0.65, (mode, route));
                near(centre[1], if origin == Origin::Top { 50.0 } else { 550.0 }, 0.0, mode);
            }
        }
    }
}

#[test]
fn a_cursor_at_the_edge_stays_in_its_own_eyes_part() {
    let mut host = Host::fixed(&[("mode", "side-by-side"), ("route", "direct")]);
    host.controller().set_cursor(Some(Cursor::new([399.0, 50.0], None))).unwrap();
    let plan = host.picture();
    let is_cursor = |x| matches!(shown(&plan, Place::Target, [x, 50], 0), Some(Shown::Fill(_)));
    assert_eq!([399, 400, 799, 800].map(is_cursor), [true, false, true, false]);
}
