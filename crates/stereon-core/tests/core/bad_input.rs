//! Bad input gets an error that names the value and the remedy, and never a panic.

use std::fmt::Debug;

use glam::{DMat4, DVec3};
use stereon_core::backend::{Origin, Pair, Surface};
use stereon_core::*;

use crate::host::Host;
use crate::optics::*;

const NAN: f64 = f64::NAN;
const INF: f64 = f64::INFINITY;
const EXTREMES: [f64; 14] =
    [NAN, INF, -INF, 0.0, -0.0, 1.0, -1.0, 0.3, 7.0, 5e-324, 1e-160, 1e160, f64::MAX, f64::MIN];

#[track_caller]
fn refused<T: Debug>(outcome: Result<T>, value: &str) -> ErrorKind {
    let error = outcome.expect_err(value);
    let message = error.to_string();
    assert!(message.contains(value), "{value:?} is not named in: {message}");
    let remedies = [". Give ", ". Keep ", ". Load "];
    assert!(remedies.iter().any(|verb| message.contains(verb)), "no remedy in: {message}");
    error.kind()
}

fn projection(matrix: DMat4) -> Result<Projection> {
    Projection::new(matrix.to_cols_array(), ClipSpace::Gl)
}

#[test]
fn an_unusable_projection_is_named() {
    assert_eq!(refused(projection(DMat4::ZERO), "singular"), ErrorKind::Projection);
    refused(projection(perspective(1.0, 100.0) * -1.0), "sees nothing");
    for (index, bad) in (0..16).flat_map(|index| [(index, NAN), (index, INF)]) {
        let mut elements = perspective(1.0, 100.0).to_cols_array();
        elements[index] = bad;
        refused(Projection::new(elements, ClipSpace::Gl), &bad.to_string());
    }
}

#[test]
fn a_near_plane_at_zero_is_refused_wherever_the_camera_stands() {
    let mut lens = perspective(1.0, 100.0);
    (lens.z_axis.z, lens.w_axis.z) = (-1.0, 0.0);
    let mut random = Random(4);
    for _ in 0..200 {
        let position = DVec3::from_array([0; 3].map(|_| random.between(-9.0, 9.0)));
        refused(projection(lens * look_at(position, DVec3::ZERO)), "near plane");
    }
}

#[test]
fn bad_edges_are_named() {
    let good = FrustumEdges { left: -1.5, right: 1.5, bottom: -1.0, top: 1.0, near: 2.0, far: 9.0 };
    for (edges, value) in [
        (FrustumEdges { left: 1.5, ..good }, "left and right edges are 1.5 and 1.5"),
        (FrustumEdges { top: NAN, ..good }, "bottom and top edges are -1 and NaN"),
        (FrustumEdges { far: 2.0, ..good }, "near and far planes are 2 and 2"),
        (FrustumEdges { far: NAN, ..good }, "near and far planes are 2 and NaN"),
    ] {
        refused(edges.perspective(ClipSpace::Gl), value);
        refused(edges.orthographic(ClipSpace::Gl), value);
    }
    refused(FrustumEdges { near: -2.5, ..good }.perspective(ClipSpace::Gl), "-2.5");
    refused(FrustumEdges { far: -9.5, ..good }.perspective(ClipSpace::Gl), "-9.5");
    refused(FrustumEdges { far: INF, ..good }.orthographic(ClipSpace::Gl), "2 and inf");
}

#[test]
fn a_bad_rig_is_named() {
    let projection = checked(perspective(1.0, 100.0));
    for bad in [-2.5, NAN, INF] {
        refused(Rig::new(&projection, bad, 10.0), &format!("separation is {bad}"));
        refused(Rig::new(&projection, 0.4, bad), &format!("convergence is {bad}"));
    }
    refused(Rig::new(&projection, 0.4, 0.0), "convergence is 0");
    refused(Rig::new(&projection, 0.4, 1e-300), "convergence of 1.000e-300");
    refused(Rig::new(&projection, 1e300, 10.0), "separation of 1.000e300");
    refused(Rig::new(&projection, 0.4, 10.0).unwrap().toed_in().frustum_edges(Eye::Left), "toed");
    refused(Rig::tracked(&checked(ortho([-1.0, 1.0, -1.0, 1.0], 1.0, 9.0)), &head(0)), "ortho");
}

#[test]
fn a_bad_camera_or_head_is_named() {
    let rig = |position, up, fov, aspect| {
        Rig::from_camera(&Camera::new(position, [0.0; 3], up, fov), aspect, ClipSpace::Gl)
    };
    let (back, up) = ([0.0, 0.0, 7.5], [0.0, 1.0, 0.0]);
    refused(rig([0.0; 3], up, 60.0, 1.0), "at [0.0, 0.0, 0.0]");
    refused(rig(back, back, 60.0, 1.0), "up [0.0, 0.0, 7.5]");
    refused(rig([NAN; 3], up, 60.0, 1.0), "position is [NaN");
    refused(rig(back, up, 180.0, 1.0), "field of view is 180");
    refused(rig(back, up, 60.0, 0.0), "aspect ratio is 0");
    refused(Head::new([[2.5; 3]; 3], TRACKED_EYES), "[2.5, 2.5, 2.5]");
    refused(Head::new(WALLS[0], [[0.0, 1.0, -2.5]; 2]), "-2.5");
    refused(Head::new(WALLS[0], [[INF; 3]; 2]), "inf");
}

#[test]
fn a_bad_call_on_the_controller_is_named() {
    let mut host = Host::new(&[]);
    let controller = host.controller();
    refused(controller.set_depth_bounds(Some([9.0, 2.5])), "9 and 2.5");
    refused(controller.set_depth_bounds(Some([1.0, NAN])), "1 and NaN");
    refused(controller.set_time(INF), "inf");
    refused(controller.set_cursor(Some(Cursor::new([NAN, 0.0], None))), "NaN");
}

fn any_matrix(random: &mut Random) -> [f64; 16] {
    let bases = [perspective(1.0, 100.0), ortho([-4.0, 4.0, -3.0, 3.0], -5.0, 5.0)];
    let mut elements = random.pick(&bases).to_cols_array();
    for _ in 0..random.pick(&[0, 0, 1, 2, 6]) {
        elements[random.between(0.0, 16.0) as usize] = random.pick(&EXTREMES);
    }
    elements
}

fn is_finite(matrix: Matrix) -> bool {
    matrix.to_f32().iter().all(|element| element.is_finite())
}

#[test]
fn any_numbers_give_an_error_or_a_rig_that_can_be_drawn_with() {
    let (mut random, mut accepted) = (Random(5), 0);
    for _ in 0..20_000 {
        let (space, matrix) = (random.pick(&SPACES), any_matrix(&mut random));
        let [a, b, c, d, e, f] = [0; 6].map(|_| random.pick(&EXTREMES));
        let edges = FrustumEdges { left: a, right: b, bottom: c, top: d, near: e, far: f };
        let made =
            [Projection::new(matrix, space), edges.perspective(space), edges.orthographic(space)];
        let camera = Camera::new([a, b, c], [d, e, f], [0.0, 1.0, 0.0], 60.0);
        let mut rigs = vec![Rig::from_camera(&camera, a, space)];
        for projection in made.into_iter().flatten() {
            let head = Head::new(WALLS[0], [[a, b, c], [d, e, f]]);
            rigs.push(head.and_then(|head| Rig::tracked(&projection, &head)));
            rigs.extend([Rig::new(&projection, a, b), Ok(Rig::auto(&projection))]);
        }
        for rig in rigs.into_iter().flatten() {
            accepted += 1;
            assert!(EYES.iter().all(|&(eye, _)| is_finite(rig.projection(eye))), "{rig:?}");
            for rig in [rig, rig.toed_in()] {
                let sky = rig.infinity_projection(Eye::Left);
                let answers = (sky, rig.culling_planes(), rig.frustum_edges(Eye::Right));
                std::hint::black_box((&answers, rig.parallax_pixels(c, d)));
            }
        }
    }
    assert!(accepted > 10_000, "only {accepted} rigs were tried");
}

#[test]
fn any_frame_gives_the_host_something_to_draw() {
    let mut random = Random(6);
    let modes: Vec<Mode> = Mode::all().collect();
    let extents = [i32::MIN, -1, 0, 1, 2, 3, 49, 600, 801, 65_536, 65_537, i32::MAX];
    let starts = [0, 0, 0, 0, 7, -65_536, 65_536, i32::MIN, i32::MAX];
    for _ in 0..10_000 {
        let mut host = Host::new(&[("mode", random.pick(&modes).name()), ("sync-line", "white")]);
        for key in ["separation", "convergence", "screen-width", "near-parallax", "ghost"] {
            let _ = host.controller().set(key, &random.pick(&EXTREMES).to_string());
        }
        let route = random.pick(&["auto", "copy", "offscreen", "direct"]);
        host.controller().set("route", route).unwrap();
        host.controller().set("floating-window", "true").unwrap();
        for _ in 0..3 {
            let [a, b, c, d, e] = [0; 5].map(|_| random.pick(&EXTREMES));
            let _ = host.controller().set_depth_bounds(Some([a, b]));
            let _ = host.controller().set_cursor(Some(Cursor::new([c, d], Some(e))));
            host.time = if e.is_finite() { e } else { 0.0 };
            let [x, y, width, height] =
                [&starts[..], &starts, &extents, &extents].map(|choices| random.pick(choices));
            let origin = random.pick(&[Origin::Top, Origin::Bottom]);
            host.surface = Surface::plain(Rect::new(x, y, width, height), origin);
            host.surface.window_origin = Some([random.pick(&starts); 2]);
            host.surface.pair = random.pick(&[Pair::Direct, Pair::ByCopy, Pair::Missing("none")]);
            host.matrix = DMat4::from_cols_array(&any_matrix(&mut random));
            let plan = host.picture();
            std::hint::black_box((host.status(), host.controller().pick([c, d])));
            if host.controller().error().is_some() {
                assert_eq!((plan.steps.len(), plan.passes.len()), (1, 0));
                continue;
            }
            assert!(plan.steps.iter().all(|step| is_finite(step.view.projection())), "{plan:?}");
            assert!(plan.passes.iter().all(|pass| !pass.rect.is_empty()), "{plan:?}");
        }
    }
}
