//! Parallax, measured in rendered pixels.

use stereon::{Head, Picture};
use stereon_tests::pictures::crop;

use crate::host::{Host, Setup};
use crate::modes::ROUTES;
use crate::scene::{
    CONVERGENCE, Card, Layer, SEPARATION, WHITE, card, light_in, orthographic, parallax, usual,
};
use crate::target::Target;

const SIZE: [u32; 2] = [800, 600];
/// Pixels for one unit at distance 1: half the height over tan 30 degrees.
const FOCAL: f64 = 519.615;
/// Distances, and their parallax at e = 0.4 and C = 10.
const WORKED: [(f64, f64); 3] = [(5.0, -20.78), (10.0, 0.0), (20.0, 10.39)];

fn anaglyph_host(setup: Setup) -> Box<dyn Host> {
    let mut host = setup.open();
    host.set(&[("mode", "red-cyan-color")]);
    host
}

#[track_caller]
fn assert_parallax(picture: &Picture, wanted: f64) {
    let [across, down] = parallax(picture);
    assert!(
        (across - wanted).abs() <= 1.0 && down.abs() < 1e-9,
        "{across}, {down} is not {wanted}, 0"
    );
}

/// A card toward the picture's upper right corner.
fn in_corner(distance: f64) -> [Card; 1] {
    [card([0.5 * distance, 0.4 * distance], distance, 0.05 * distance, WHITE)]
}

fn perspective_parallax_has_the_worked_values(target: Target) {
    let mut host = anaglyph_host(Setup::new(target, SIZE));
    for ((route, _), (distance, pixels)) in
        ROUTES.into_iter().flat_map(|route| WORKED.map(|worked| (route, worked)))
    {
        for (swap, sign) in [("false", 1.0), ("true", -1.0)] {
            host.set(&[("route", route), ("swap-eyes", swap)]);
            assert_parallax(&host.frame(&in_corner(distance), usual(SIZE)), sign * pixels);
        }
    }
}

fn orthographic_parallax_grows_with_distance(target: Target) {
    let mut host = anaglyph_host(Setup::new(target, SIZE));
    for distance in [5.0, 10.0, 20.0] {
        let picture = host
            .frame(&[card([2.0, 1.5], distance, 0.5, WHITE)], orthographic([8.0, 6.0], 1.0, 50.0));
        assert_parallax(&picture, SEPARATION * (distance - CONVERGENCE) / CONVERGENCE * 100.0);
    }
}

fn reversed_and_infinite_depth_change_no_parallax(target: Target) {
    let mut host = anaglyph_host(Setup { reversed: true, ..Setup::new(target, SIZE) });
    let mut projection = usual(SIZE);
    (projection[10], projection[14]) = (1.0, 2.0);
    for (distance, pixels) in WORKED {
        assert_parallax(&host.frame(&in_corner(distance), projection), pixels);
    }
}

fn toe_in_has_the_vertical_parallax_of_its_geometry(target: Target) {
    let mut host = anaglyph_host(Setup { samples: 4, ..Setup::new(target, SIZE) });
    host.set(&[("toe-in", "true"), ("separation", "2")]);
    let [point] = in_corner(10.0);
    let [left, right] = [-1.0_f64, 1.0].map(|eye| {
        let (sin, cos) = (eye / CONVERGENCE).atan().sin_cos();
        let (x, ahead) = (point.centre[0] - eye, point.distance);
        let depth = ahead * cos - x * sin;
        [FOCAL * (x * cos + ahead * sin) / depth, -FOCAL * point.centre[1] / depth]
    });
    let measured = parallax(&host.frame(&[point], usual(SIZE)));
    assert!((right[1] - left[1]).abs() > 15.0);
    assert!(
        (0..2).all(|axis| (measured[axis] - (right[axis] - left[axis])).abs() <= 1.0),
        "{measured:?}"
    );
}

fn a_square_stays_square_side_by_side_and_is_squeezed_in_half(target: Target) {
    let mut host = Setup::new(target, SIZE).open();
    let side = 2.0 * FOCAL / 20.0 * 2.0;
    for (mode, squeeze) in [("side-by-side", 1.0), ("side-by-side-half", 0.5)] {
        for (route, _) in ROUTES {
            host.set(&[("mode", mode), ("route", route)]);
            let picture = host.frame(&[card([0.0; 2], 20.0, 2.0, WHITE)], usual(SIZE));
            let [left, right] = [0, 400].map(|x| crop(&picture, [x, 0, 400, 600]));
            let lit = |pixels: &mut dyn Iterator<Item = [u8; 4]>| {
                pixels.map(|pixel| f64::from(pixel[0]) / 255.0).sum::<f64>()
            };
            let width = lit(&mut (0..400).map(|x| left.pixel(x, 300)));
            let height = lit(&mut (0..600).map(|y| left.pixel(200, y)));
            assert!(
                (width - side * squeeze).abs() <= 1.0 && (height - side).abs() <= 1.0,
                "{mode} {route}: {width}x{height}"
            );
            assert!(
                (light_in(&right, 0)[0] - light_in(&left, 0)[0] - 10.39 * squeeze).abs() <= 1.0
            );
        }
    }
}

fn the_sky_has_the_parallax_of_infinity_wherever_it_is_drawn(target: Target) {
    let mut host = anaglyph_host(Setup::new(target, SIZE));
    let sky = Card { layer: Layer::Sky, ..in_corner(2.0)[0] };
    assert_parallax(&host.frame(&[sky], usual(SIZE)), SEPARATION * FOCAL / CONVERGENCE);
}

fn a_tracked_head_sees_through_the_screen(target: Target) {
    let mut host = anaglyph_host(Setup::new(target, SIZE));
    // A screen of 8 by 6 at distance 10, so 100 pixels to the unit, seen from off its centre.
    let eyes = [[1.8, 1.0, -2.0], [2.2, 1.0, -2.0]];
    let corners = [[-4.0, -3.0, -10.0], [4.0, -3.0, -10.0], [-4.0, 3.0, -10.0]];
    host.controller().set_head(Some(Head::new(corners, eyes).unwrap()));
    for distance in [6.0, 10.0, 18.0] {
        let picture = host.frame(&[card([0.5, 0.0], distance, 0.2, WHITE)], usual(SIZE));
        for (eye, channel) in eyes.into_iter().zip([0, 2]) {
            let share = 8.0 / (distance - 2.0);
            let wanted =
                [400.0 + 100.0 * (eye[0] + (0.5 - eye[0]) * share), 300.0 - 100.0 * (1.0 - share)];
            let seen = light_in(&picture, channel);
            assert!(
                (0..2).all(|axis| (seen[axis] - wanted[axis]).abs() <= 1.0),
                "{seen:?} is not {wanted:?}"
            );
        }
    }
}

crate::tests!(each_api:
    perspective_parallax_has_the_worked_values,
    orthographic_parallax_grows_with_distance,
    reversed_and_infinite_depth_change_no_parallax,
    toe_in_has_the_vertical_parallax_of_its_geometry,
    a_square_stays_square_side_by_side_and_is_squeezed_in_half,
    the_sky_has_the_parallax_of_infinity_wherever_it_is_drawn,
    a_tracked_head_sees_through_the_screen,
);
