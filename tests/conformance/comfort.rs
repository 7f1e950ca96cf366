//! `auto` separation and convergence, from the real depth buffer.
//!
//! The budget is 1% of the width in front of the screen and 2% behind.

use stereon::{Picture, Promises};
use stereon_tests::pictures::crop;

use crate::host::{Host, Setup};
use crate::scene::{Card, Layer, WHITE, card, orthographic, parallax, perspective, usual};
use crate::target::Target;

const SIZE: [u32; 2] = [400, 300];
const BUDGET: [f64; 2] = [-4.0, 8.0];

fn automatic(setup: Setup) -> Box<dyn Host> {
    let mut host = setup.open();
    host.set(&[("mode", "red-cyan-color"), ("separation", "auto"), ("convergence", "auto")]);
    host
}

/// A near card in the picture's upper half and a far one in its lower.
fn two_cards([near, far]: [f64; 2]) -> [Card; 2] {
    [
        card([0.0, 0.3 * near], near, 0.1 * near, WHITE),
        card([0.0, -0.3 * far], far, 0.1 * far, WHITE),
    ]
}

fn parallaxes(picture: &Picture) -> [f64; 2] {
    [0, 150].map(|top| parallax(&crop(picture, [0, top, 400, 150]))[0])
}

#[track_caller]
fn assert_near(actual: [f64; 2], wanted: [f64; 2], pixels: f64) {
    assert!(
        (0..2).all(|end| (actual[end] - wanted[end]).abs() <= pixels),
        "{actual:?} is not {wanted:?}"
    );
}

fn a_still_picture_fills_the_budget_at_once_at_any_scale(target: Target) {
    let plain = Setup::new(target, SIZE);
    let unpromised = Setup { promises: Promises::NONE, window: true, ..plain };
    for setup in
        [plain, unpromised, Setup { samples: 4, ..plain }, Setup { samples: 4, ..unpromised }]
    {
        let mut first = None;
        for scale in [1.0, 0.001, 1000.0] {
            let mut host = automatic(setup);
            let picture = host.still(
                &two_cards([4.0 * scale, 30.0 * scale]),
                perspective(SIZE, 0.1 * scale, 1000.0 * scale),
            );
            assert_near(parallaxes(&picture), BUDGET, 1.0);
            assert_near(parallaxes(&picture), *first.get_or_insert(parallaxes(&picture)), 1.0);
            let status = host.controller().status();
            assert_near(status.parallax.unwrap(), BUDGET, 0.05);
            // A third of the way from the near card to the far one, in inverse distance.
            let convergence = scale / (2.0 / 3.0 / 4.0 + 1.0 / 3.0 / 30.0);
            assert!(
                (status.convergence / convergence - 1.0).abs() < 0.002 && status.settled,
                "{status:?}"
            );
        }
    }
}

fn every_route_and_layout_measures_the_same_depth(target: Target) {
    for (mode, route) in [
        ("side-by-side-half", "direct"),
        ("top-bottom-half", "offscreen"),
        ("rows", "copy"),
        ("right", "direct"),
    ] {
        let mut host = automatic(Setup::new(target, SIZE));
        host.set(&[("mode", mode), ("route", route)]);
        for frame in 0..12 {
            host.controller().set_time(f64::from(frame)).unwrap();
            host.still(&two_cards([4.0, 30.0]), usual(SIZE));
            let convergence = host.controller().status().convergence;
            assert!((convergence - 5.625).abs() < 0.01, "{mode}: {convergence}");
        }
    }
}

fn reversed_and_orthographic_depth_are_read(target: Target) {
    let mut reversed = usual(SIZE);
    (reversed[10], reversed[14]) = (1.0, 2.0);
    let mut host = automatic(Setup { reversed: true, ..Setup::new(target, SIZE) });
    assert_near(parallaxes(&host.still(&two_cards([4.0, 30.0]), reversed)), BUDGET, 1.0);

    // The scene straddles the camera, and is a small part of a generous range.
    let cards = [card([0.0, 1.5], -3.0, 0.5, WHITE), card([0.0, -1.5], 6.0, 0.5, WHITE)];
    let picture = automatic(Setup::new(target, SIZE))
        .still(&cards, orthographic([8.0, 6.0], -1000.0, 1000.0));
    assert_near(parallaxes(&picture), BUDGET, 1.0);
}

fn a_sudden_near_object_is_brought_inside_smoothly(target: Target) {
    let mut host = automatic(Setup { samples: 4, ..Setup::new(target, SIZE) });
    host.controller().set_time(0.0).unwrap();
    host.still(&two_cards([12.0, 30.0]), usual(SIZE));
    let seen: Vec<f64> = (1..=70)
        .map(|frame| {
            host.controller().set_time(f64::from(frame) / 30.0).unwrap();
            parallaxes(&host.frame(&two_cards([3.0, 30.0]), usual(SIZE)))[0]
        })
        .collect();
    let (start, end) = (seen[0], seen[seen.len() - 1]);
    assert!(start < 10.0 * BUDGET[0] && (end - BUDGET[0]).abs() <= 0.5, "{seen:?}");
    // Four samples measure each eye's edge to a quarter of a pixel.
    let smooth = |pair: &[f64]| (-0.26..0.2 * (end - start)).contains(&(pair[1] - pair[0]));
    assert!(seen.windows(2).all(smooth), "{seen:?}");
}

fn the_hosts_bounds_win_over_the_depth_buffer(target: Target) {
    let mut host = automatic(Setup::new(target, SIZE));
    host.controller().set_depth_bounds(Some([2.0, 30.0])).unwrap();
    let picture = host.frame(&two_cards([4.0, 30.0]), usual(SIZE));
    let share = (1.0 / 2.0 - 1.0 / 4.0) / (1.0 / 2.0 - 1.0 / 30.0);
    assert_near(parallaxes(&picture), [BUDGET[0] + 12.0 * share, BUDGET[1]], 1.0);
}

fn the_eyes_do_not_diverge_on_a_screen_of_known_width(target: Target) {
    let mut host = automatic(Setup::new(target, SIZE));
    host.set(&[("screen-width", "6300")]);
    host.still(&two_cards([4.0, 6.0]), usual(SIZE));
    // 63 mm is 1% of that screen, and even a thing that has only just appeared keeps to it.
    let [_, far] = parallaxes(&host.frame(&two_cards([4.0, 95.0]), usual(SIZE)));
    assert!((3.0..=4.0).contains(&far), "{far}");
}

fn a_floating_window_hides_what_only_one_eye_would_see(target: Target) {
    for route in ["copy", "offscreen", "direct"] {
        let mut host = automatic(Setup::new(target, SIZE));
        host.set(&[("route", route)]);
        let bar = Card { half: [50.0, 0.4], ..two_cards([4.0, 30.0])[0] };
        let picture = host.still(&[bar, two_cards([4.0, 30.0])[1]], usual(SIZE));
        let row = |channel: usize| {
            (0..400)
                .map(move |x| (x, channel))
                .map(|(x, channel)| picture.pixel(x, 72)[channel] > 0)
                .collect::<Vec<_>>()
        };
        // The bar's ends then have the bar's own parallax.
        assert_eq!(row(0), (0..400).map(|x| x >= 4).collect::<Vec<_>>(), "{route}");
        assert_eq!(row(2), (0..400).map(|x| x < 396).collect::<Vec<_>>(), "{route}");
        host.set(&[("floating-window", "false")]);
        assert_eq!(host.frame(&[bar], usual(SIZE)).pixel(0, 72)[0], 255);
    }
}

fn an_overlay_that_writes_depth_does_not_count_as_scene(target: Target) {
    let mut host = automatic(Setup::new(target, SIZE));
    let menu = Card { layer: Layer::Overlay(None), ..card([0.8, 0.0], 0.0, 0.1, [0, 255, 0]) };
    let [near, far] = two_cards([4.0, 30.0]);
    assert_near(parallaxes(&host.still(&[near, far, menu], usual(SIZE))), BUDGET, 1.0);
}

crate::tests!(everywhere: a_still_picture_fills_the_budget_at_once_at_any_scale, a_sudden_near_object_is_brought_inside_smoothly);
crate::tests!(each_api:
    every_route_and_layout_measures_the_same_depth,
    reversed_and_orthographic_depth_are_read,
    the_hosts_bounds_win_over_the_depth_buffer,
    the_eyes_do_not_diverge_on_a_screen_of_known_width,
    a_floating_window_hides_what_only_one_eye_would_see,
);
crate::tests!([Gl21, Core33, Gles30]: an_overlay_that_writes_depth_does_not_count_as_scene);
