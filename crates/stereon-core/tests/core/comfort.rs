//! `auto` separation and convergence, judged by the parallax that the views really draw.

use glam::DVec3;
use stereon_core::backend::{Place, Plan};
use stereon_core::{Eye, Matrix, View};

use crate::host::{FRAME_SECONDS, Host, Shown, shown};
use crate::optics::*;

const INF: f64 = f64::INFINITY;

/// Right minus left, as a share of an eye's picture.
fn drawn(plan: &Plan, matrix: impl Fn(&View) -> Matrix, distance: f64) -> f64 {
    let x = |slot: usize| ndc(matrix(&plan.steps[slot].view), DVec3::NEG_Z * distance).x;
    (x(1) - x(0)) / 2.0
}

fn parallax(plan: &Plan, distance: f64) -> f64 {
    drawn(plan, View::projection, distance)
}

fn show(host: &mut Host, bounds: [f64; 2]) -> Plan {
    host.controller().set_depth_bounds(Some(bounds)).unwrap();
    let plan = host.picture();
    assert_eq!(host.controller().error(), None);
    plan
}

/// The plans of the frames until `auto` comes to rest.
fn settle(host: &mut Host, bounds: [f64; 2]) -> Vec<Plan> {
    let mut plans = vec![show(host, bounds)];
    while !host.status().settled {
        assert!(plans.len() < 900, "not at rest after 15 seconds");
        plans.push(host.picture());
    }
    plans
}

#[test]
fn a_scene_fills_the_budget_at_once_whatever_its_scale() {
    for scale in [0.001, 1.0, 1000.0] {
        let edges = [-4.0, 4.0, -3.0, 3.0].map(|edge| edge * scale);
        for matrix in [perspective(scale, 100.0 * scale), ortho(edges, scale, 100.0 * scale)] {
            for mode in ["rows", "side-by-side", "side-by-side-half", "top-bottom"] {
                let mut host = Host::new(&[("mode", mode)]);
                host.matrix = matrix;
                let plan = show(&mut host, [2.0 * scale, 80.0 * scale]);
                near(parallax(&plan, 2.0 * scale), -0.01, 1e-12, (mode, scale));
                near(parallax(&plan, 80.0 * scale), 0.02, 1e-12, (mode, scale));
                assert!(host.status().settled);
            }
        }
    }
}

#[test]
fn measured_depth_does_what_bounds_do() {
    for scale in [0.001, 1.0, 1000.0] {
        let mut host = Host::new(&[]);
        host.matrix = perspective(scale, 100.0 * scale);
        host.show_depths(|column| [None, Some(5.0 * scale), Some(30.0 * scale)][column % 3]);
        let plan = host.picture();
        near(parallax(&plan, 5.0 * scale), -0.01, 1e-6, scale);
        near(parallax(&plan, 30.0 * scale), 0.02, 1e-6, scale);
    }
}

#[test]
fn any_range_keeps_to_any_budget_and_is_not_flattened() {
    let mut random = Random(7);
    for _ in 0..500 {
        let [front, back] = random.pick(&[[1.0, 2.0], [0.0, 2.0], [3.0, 0.0], [0.2, 0.5]]);
        let (near_text, far_text) = (f64::to_string(&front), f64::to_string(&back));
        let host = Host::new(&[("near-parallax", &near_text), ("far-parallax", &far_text)]);
        let mut host =
            if random.pick(&[false, true]) { host.orthographic(1.0, 100.0) } else { host };
        let nearest = random.between(1.0, 20.0);
        let bounds = [nearest, nearest * random.between(1.1, 5.0)];
        let plan = show(&mut host, bounds);
        let [least, most] = bounds.map(|distance| parallax(&plan, distance) * 100.0);
        assert!(least >= -front - 1e-9 && most <= back + 1e-9, "{bounds:?}: {least} to {most}");
        assert!(most - least > 0.05, "{bounds:?} is flat within {front} and {back}");
    }
}

#[test]
fn a_shallow_scene_is_not_deepened_to_fill_the_budget() {
    for bounds in [[10.0, 10.0], [9.99, 10.01]] {
        let mut host = Host::new(&[]);
        show(&mut host, bounds);
        near(host.status().convergence, 10.0, 0.01, bounds);
        assert!((10.0 / 30.0..10.0 / 10.0).contains(&host.status().separation));
    }
}

#[test]
fn without_depth_the_far_plane_keeps_to_the_budget() {
    for (percent, share) in [("2", 0.02), ("0.5", 0.005)] {
        let settings = [("far-parallax", percent)];
        for mut host in [Host::new(&settings), Host::new(&settings).orthographic(1.0, 100.0)] {
            let plan = host.picture();
            assert!((share / 4.0..share + 1e-12).contains(&parallax(&plan, 100.0)), "{percent}");
            assert!(host.status().separation <= host.status().convergence / 30.0 + 1e-12);
            assert_eq!(host.status().parallax, None);
        }
    }
}

#[test]
fn bounds_beyond_the_frustum_count_as_its_planes() {
    for make in [|| Host::new(&[]), || Host::new(&[]).orthographic(1.0, 100.0)] {
        let (mut wide, mut tight) = (make(), make());
        for host in [&mut wide, &mut tight] {
            show(host, [20.0, 30.0]);
        }
        for (outer, inner) in [([0.0, INF], [1.0, 100.0]), ([-5.0, 9.0], [1.0, 9.0])] {
            let (actual, expected) = (settle(&mut wide, outer), settle(&mut tight, inner));
            assert_eq!(actual.len(), expected.len(), "{outer:?}");
            for (actual, expected) in actual.iter().zip(&expected) {
                near(parallax(actual, 5.0), parallax(expected, 5.0), 1e-12, outer);
            }
        }
    }
}

#[test]
fn nothing_makes_the_eyes_diverge_on_a_screen_of_known_width() {
    let limit = 63.0 / 10_000.0 + 1e-12;
    let mut random = Random(8);
    for fixed in [("log", "off"), ("separation", "0.4"), ("convergence", "10")] {
        for orthographic in [false, true] {
            let host = Host::new(&[("screen-width", "10000"), fixed]);
            let mut host = if orthographic { host.orthographic(1.0, 100.0) } else { host };
            for _ in 0..200 {
                let nearest = random.between(1.0, 30.0);
                let farthest = nearest * random.pick(&[1.0, 1.05, 3.0]);
                let plan = show(&mut host, [nearest, farthest]);
                // In perspective, whatever appears before depth is next known is covered too.
                let deepest = parallax(&plan, if orthographic { farthest } else { 100.0 });
                let sky = drawn(&plan, View::infinity_projection, 50.0);
                let overlay = drawn(&plan, |view| view.overlay_matrix(Some(1e9)), 0.0);
                for share in [deepest, sky, overlay] {
                    assert!(share <= limit, "{fixed:?}, {orthographic}: {deepest} {sky} {overlay}");
                }
                assert!(sky >= deepest - 1e-12, "the sky is in front of the scene");
            }
        }
    }
}

#[test]
fn a_sudden_near_object_is_brought_inside_the_budget_smoothly() {
    for mut host in [Host::new(&[]), Host::new(&[]).orthographic(1.0, 100.0)] {
        let start = parallax(&show(&mut host, [15.0, 40.0]), 2.0);
        assert!(start < -0.02);
        let plans = settle(&mut host, [2.0, 40.0]);
        let mut last = start;
        for plan in &plans {
            let now = parallax(plan, 2.0);
            assert!((0.0..=0.1 * (-0.01 - start)).contains(&(now - last)), "{last} to {now}");
            last = now;
        }
        near(last, -0.01, 1e-12, "at rest");
        assert!(plans.len() as f64 * FRAME_SECONDS < 2.5);

        // Depth comes back more slowly than it went, and as steadily.
        let back = settle(&mut host, [15.0, 40.0]);
        assert!(back.len() > plans.len());
        assert!(back.is_sorted_by(|a, b| parallax(a, 15.0) >= parallax(b, 15.0)));
    }
}

#[test]
fn the_pace_follows_time_and_not_the_frame_rate() {
    let [slow, fast] = [15, 60].map(|frames| {
        let mut host = Host::new(&[]);
        let mut plan = show(&mut host, [15.0, 40.0]);
        for _ in 0..frames {
            host.time += 0.5 / f64::from(frames) - FRAME_SECONDS;
            plan = show(&mut host, [2.0, 40.0]);
        }
        parallax(&plan, 2.0)
    });
    assert!(slow < -0.011, "the change is over too soon to compare");
    near(slow, fast, 1e-9, "after half a second");
}

#[test]
fn a_cut_jumps_and_a_clock_that_runs_backward_does_not() {
    let mut host = Host::new(&[]);
    let before = parallax(&show(&mut host, [15.0, 40.0]), 2.0);
    host.time = -50.0;
    near(parallax(&show(&mut host, [2.0, 40.0]), 2.0), before, 1e-12, "backward");
    host.controller().cut();
    near(parallax(&host.picture(), 2.0), -0.01, 1e-12, "cut");
}

#[test]
fn a_fixed_value_stays_while_the_other_follows_the_scene() {
    for (key, value) in [("separation", 0.3), ("convergence", 12.0)] {
        for (screen, orthographic) in [("auto", false), ("9000", false), ("9000", true)] {
            let host = Host::new(&[(key, &f64::to_string(&value)), ("screen-width", screen)]);
            let mut host = if orthographic { host.orthographic(1.0, 100.0) } else { host };
            let mut others = Vec::new();
            for bounds in [[8.0, 20.0], [2.0, 90.0]] {
                for _ in 0..30 {
                    show(&mut host, bounds);
                    let mut values = [host.status().separation, host.status().convergence];
                    values.rotate_left(usize::from(key == "convergence"));
                    near(values[0], value, 1e-12, (key, screen, orthographic));
                    others.push(values[1]);
                }
            }
            assert!(screen != "auto" || (others[59] / others[0] - 1.0).abs() > 0.2, "{key}");
        }
    }
}

#[test]
fn an_orthographic_scene_around_its_camera_gets_the_same_depth_as_one_before_it() {
    for bounds in [[-3.0, 6.0], [-9.0, -1.0], [-2.0, 9.0]] {
        let mut host = Host::new(&[]).orthographic(-10.0, 10.0);
        let plan = show(&mut host, bounds);
        near(parallax(&plan, bounds[0]), -0.01, 1e-12, bounds);
        near(parallax(&plan, bounds[1]), 0.02, 1e-12, bounds);

        // A viewer's keys start from the separation in force, so setting it must change nothing.
        let separation = host.status().separation.to_string();
        host.controller().set("separation", &separation).unwrap();
        near(parallax(&host.picture(), bounds[1]), 0.02, 1e-12, &separation);
    }
}

#[test]
fn a_fixed_separation_works_for_an_orthographic_scene_on_its_near_plane() {
    let mut host = Host::new(&[("separation", "0.4")]).orthographic(0.0, 10.0);
    let plan = show(&mut host, [0.0, 0.0]);
    near(parallax(&plan, 0.0), 0.0, 1e-12, "on the screen");
    near(host.status().separation, 0.4, 1e-12, "separation");
}

#[test]
fn the_status_gives_the_parallax_in_pixels_as_they_are_seen() {
    for (mode, scale) in
        [("rows", 1.0), ("side-by-side", 1.0), ("side-by-side-half", 1.0), ("top-bottom", 0.5)]
    {
        let mut host = Host::fixed(&[("mode", mode)]);
        show(&mut host, [5.0, 20.0]);
        let [nearest, farthest] = host.status().parallax.unwrap();
        near(nearest, -20.78 * scale, 0.005, mode);
        near(farthest, 10.39 * scale, 0.005, mode);
    }
}

/// The black columns at the left and the right edge of an eye's image.
fn masked(plan: &Plan, eye: Eye) -> [usize; 2] {
    let slot = plan.steps.iter().find(|step| step.view.eye == eye).unwrap().view.slot;
    let black =
        |x: &i32| shown(plan, Place::Eye(slot), [*x, 300], 0) == Some(Shown::Fill([0.0; 3]));
    [(0..800).take_while(black).count(), (0..800).rev().take_while(black).count()]
}

#[test]
fn a_floating_window_hides_the_strip_that_only_one_eye_would_see() {
    // At a distance of 5 the parallax is -20.78 pixels.
    for (column, left, right) in [(0, [21, 0], [0; 2]), (63, [0; 2], [0, 21]), (30, [0; 2], [0; 2])]
    {
        for swap in ["false", "true"] {
            let mut host = Host::fixed(&[("floating-window", "true"), ("swap-eyes", swap)]);
            host.show_depths(|at| Some(if at == column { 5.0 } else { 20.0 }));
            let plan = host.picture();
            assert_eq!([masked(&plan, Eye::Left), masked(&plan, Eye::Right)], [left, right]);
        }
    }
}

#[test]
fn with_bounds_the_window_floats_only_on_request() {
    for (setting, width) in [("auto", 0), ("false", 0), ("true", 8)] {
        let plan = show(&mut Host::new(&[("floating-window", setting)]), [5.0, 30.0]);
        assert_eq!([masked(&plan, Eye::Left), masked(&plan, Eye::Right)], [[width, 0], [0, width]]);
    }
}
