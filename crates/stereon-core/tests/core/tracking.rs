//! A tracked head before a wall, or in a CAVE.

use glam::DVec3;
use stereon_core::{ClipSpace, Eye, Head, Projection, Rig};

use crate::host::Host;
use crate::optics::*;

/// The point of a wall that belongs at this position in the picture, y up.
fn on_wall(wall: usize, [x, y]: [f64; 2]) -> DVec3 {
    let [origin, right, top] = WALLS[wall].map(DVec3::from);
    origin + (right - origin) * (x + 1.0) / 2.0 + (top - origin) * (y + 1.0) / 2.0
}

const SPOTS: [[f64; 2]; 5] = [[-1.0, -1.0], [1.0, -1.0], [-1.0, 1.0], [1.0, 1.0], [0.3, -0.4]];

#[test]
fn each_eye_sees_through_the_screen_as_through_a_window() {
    for (wall, space) in (0..WALLS.len()).flat_map(|wall| SPACES.map(|space| (wall, space))) {
        let host = in_space(perspective(0.1, 100.0), space).to_cols_array();
        let rig = Rig::tracked(&Projection::new(host, space).unwrap(), &head(wall)).unwrap();
        let up = if space == ClipSpace::Vulkan { -1.0 } else { 1.0 };
        for ((eye, _), position) in EYES.into_iter().zip(TRACKED_EYES.map(DVec3::from)) {
            // At 1 the point is on the screen, the same for both eyes, and so has no parallax.
            for (spot, along) in SPOTS.into_iter().flat_map(|s| [0.5, 1.0, 9.0].map(|a| (s, a))) {
                let seen = ndc(rig.projection(eye), position.lerp(on_wall(wall, spot), along));
                near(seen.x, spot[0], 1e-9, (wall, eye, spot));
                near(seen.y * up, spot[1], 1e-9, (wall, eye, spot));
            }
        }
    }
}

#[test]
fn a_tracked_rig_keeps_the_hosts_depth_planes_and_order() {
    let head = Head::new(WALLS[0], [[-0.03, 1.0, 0.5], [0.03, 1.0, 0.5]]).unwrap();
    for (gl, sign) in [(perspective(0.1, 50.0), 1.0), (flip_z() * perspective(0.1, 50.0), -1.0)] {
        let rig = Rig::tracked(&checked(gl), &head).unwrap();
        for (distance, depth) in [(0.1, -sign), (50.0, sign)] {
            let point = DVec3::new(0.0, 1.0, 0.5 - distance);
            near(ndc(rig.projection(Eye::Left), point).z, depth, 1e-9, distance);
        }
        near(rig.separation(), 0.06, 1e-12, "separation");
        near(rig.convergence(), 2.0, 1e-12, "convergence");
        near(rig.parallax_pixels(4.0, 3000.0), 30.0, 1e-9, "a millimetre a pixel");
    }
}

#[test]
fn a_tracked_sky_lies_in_the_same_direction_from_both_eyes() {
    let eyes = TRACKED_EYES.map(DVec3::from);
    for wall in 0..WALLS.len() {
        let rig = Rig::tracked(&checked(perspective(0.1, 100.0)), &head(wall)).unwrap();
        for ((eye, _), position) in EYES.into_iter().zip(eyes) {
            let direction = on_wall(wall, [0.3, -0.4]) - position;
            let seen = ndc(rig.infinity_projection(eye), eyes[0].midpoint(eyes[1]) + direction);
            near((seen.x - 0.3).hypot(seen.y + 0.4), 0.0, 1e-9, (wall, eye));
        }
    }
}

#[test]
fn the_screen_fills_each_eyes_part_in_every_layout() {
    for mode in ["rows", "side-by-side", "side-by-side-half", "top-bottom", "frame-packing"] {
        let mut host = Host::new(&[("mode", mode)]);
        host.controller().set_head(Some(head(1)));
        for step in host.picture().steps {
            for spot in SPOTS {
                let seen = ndc(step.view.projection(), on_wall(1, spot));
                near((seen.x - spot[0]).hypot(seen.y - spot[1]), 0.0, 1e-9, (mode, spot));
            }
        }
        // The picture's first pixel is the screen's upper left corner.
        let pick = host.controller().pick([0.0, 0.0]).unwrap();
        let toward = (on_wall(1, [-1.0, 1.0]) - DVec3::from(pick.origin)).normalize();
        near(toward.distance(pick.direction.into()), 0.0, 1e-9, mode);
    }
}
