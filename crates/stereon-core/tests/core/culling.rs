//! One frustum for both eyes.

use glam::{DVec3, DVec4};
use stereon_core::{ClipSpace, Eye, Matrix, Projection, Rig};

use crate::host::Host;
use crate::optics::*;

/// Points that an eye sees, most of them by the faces of its frustum.
fn visible(eye: Matrix, space: ClipSpace, random: &mut Random) -> Vec<DVec3> {
    let inverse = mat(eye).inverse();
    let mut share = || {
        let anywhere = random.between(0.001, 0.999);
        random.pick(&[1e-4, anywhere, 1.0 - 1e-4])
    };
    let least = if space == ClipSpace::Gl { -1.0 } else { 0.0 };
    let low = DVec3::new(-1.0, -1.0, least);
    let spot = |_| low + (DVec3::ONE - low) * DVec3::new(share(), share(), share());
    (0..100).map(spot).map(|spot| inverse.project_point3(spot)).collect()
}

fn holds(frustum: Matrix, space: ClipSpace, point: DVec3) -> bool {
    let clip = mat(frustum) * point.extend(1.0);
    let least = if space == ClipSpace::Gl { -clip.w } else { 0.0 };
    clip.x.abs().max(clip.y.abs()) <= clip.w && (least..=clip.w).contains(&clip.z)
}

fn assert_holds_both_eyes(rig: &Rig, space: ClipSpace, name: &str) {
    let mut random = Random(2);
    let (frustum, planes) = (rig.culling_projection(), rig.culling_planes());
    for (eye, _) in EYES {
        for point in visible(rig.projection(eye), space, &mut random) {
            assert!(holds(frustum, space, point), "{name}: {eye:?} sees {point}");
            for plane in planes.map(DVec4::from) {
                assert!(plane.dot(point.extend(1.0)) >= 0.0, "{name}: {plane} cuts {point}");
            }
        }
    }
}

#[test]
fn the_frustum_holds_all_that_either_eye_sees() {
    for case in cases() {
        // The screen's plane before, inside and beyond the frustum.
        for (separation, convergence) in [(0.05, 0.5), (0.4, 10.0), (3.0, 10.0), (5.0, 500.0)] {
            let rig = Rig::new(&case.projection, separation * case.scale, convergence * case.scale);
            let (rig, space) = (rig.unwrap(), case.projection.clip_space());
            assert_holds_both_eyes(&rig, space, &case.name);
            assert_holds_both_eyes(&rig.toed_in(), space, &format!("toed in, {}", case.name));
        }
    }
}

#[test]
fn the_frustum_holds_both_eyes_of_a_tracked_head() {
    for (wall, space) in (0..WALLS.len()).flat_map(|wall| SPACES.map(|space| (wall, space))) {
        for [near, far] in [[0.01, 100.0], [0.3, 20.0], [0.1, f64::INFINITY]] {
            for gl in [perspective(near, far), flip_z() * perspective(near, far)] {
                let host = Projection::new(in_space(gl, space).to_cols_array(), space).unwrap();
                let rig = Rig::tracked(&host, &head(wall)).unwrap();
                assert_holds_both_eyes(&rig, space, &format!("wall {wall}, {near} to {far}"));
            }
        }
    }
}

#[test]
fn the_frustum_touches_the_outer_corners_and_the_depth_planes() {
    let rig = Rig::new(&checked(perspective(1.0, 100.0)), 0.4, 10.0).unwrap();
    for (distance, depth) in [(1.0, -1.0), (100.0, 1.0)] {
        let reach = distance * unit_width() / 2.0 + 0.2 * (distance / 10.0 - 1.0f64).abs();
        for side in [-1.0, 1.0] {
            let seen = ndc(rig.culling_projection(), DVec3::new(side * reach, 0.0, -distance));
            near(seen.distance(DVec3::new(side, 0.0, depth)), 0.0, 1e-9, distance);
        }
    }
}

#[test]
fn each_plane_cuts_away_what_lies_well_beyond_it() {
    for case in cases() {
        let rig = Rig::new(&case.projection, 0.1 * case.scale, 10.0 * case.scale).unwrap();
        let up = if case.projection.clip_space() == ClipSpace::Vulkan { -1.0 } else { 1.0 };
        let spots = [[-1.3, 0.0], [1.3, 0.0], [0.0, -1.3 * up], [0.0, 1.3 * up]];
        let sides = spots.map(|spot| (spot, 20.0)).into_iter();
        let beyond = sides.chain([([0.0; 2], 0.99), ([0.0; 2], 101.0)]);
        for (index, (spot, distance)) in beyond.enumerate() {
            let point = case.host_point(case.seen_at(spot, distance * case.scale)).extend(1.0);
            let cuts = rig.culling_planes().map(|plane| DVec4::from(plane).dot(point) < 0.0);
            let expected = std::array::from_fn(|at| at == index && !(at == 5 && case.infinite));
            assert_eq!(cuts, expected, "{}", case.name);
        }
    }
}

#[test]
fn a_view_culls_for_the_shape_of_its_part() {
    for mode in ["side-by-side", "top-bottom", "frame-packing", "rows"] {
        let plan = Host::fixed(&[("mode", mode)]).picture();
        let frustum = plan.steps[0].view.culling_projection();
        assert_eq!(frustum, plan.steps[1].view.culling_projection());
        for step in &plan.steps {
            assert_ne!(step.view.eye, Eye::Middle);
            for point in visible(step.view.projection(), ClipSpace::Gl, &mut Random(3)) {
                assert!(holds(frustum, ClipSpace::Gl, point), "{mode}: {point}");
            }
        }
    }
}
