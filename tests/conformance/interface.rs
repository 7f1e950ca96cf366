//! Overlays, the cursor, picking and screenshots.

use stereon::{Cursor, Eye, Picture, Promises};
use stereon_tests::pictures::{assert_close, crop};

use crate::host::{Format, Setup};
use crate::modes::{ROUTES, expected};
use crate::scene::{Card, Layer, WHITE, card, confetti, light_in, off_axis, parallax, usual};
use crate::target::Target;

const SIZE: [u32; 2] = [800, 600];

fn halves(picture: &Picture) -> [Picture; 2] {
    [0, 400].map(|x| crop(picture, [x, 0, 400, 600]))
}

fn an_overlay_is_whole_in_both_eyes_at_its_depth(target: Target) {
    let mut host = Setup::new(target, SIZE).open();
    let button =
        |distance| Card { layer: Layer::Overlay(distance), ..card([0.8, 0.8], 0.0, 0.1, WHITE) };
    for (distance, pixels) in [(None, 0.0), (Some(5.0), -20.78), (Some(20.0), 10.39)] {
        host.set(&[("mode", "red-cyan-color")]);
        assert!((parallax(&host.frame(&[button(distance)], usual(SIZE)))[0] - pixels).abs() <= 1.0);

        // The window is shown at half size in each half.
        host.set(&[("mode", "side-by-side")]);
        let seen =
            halves(&host.frame(&[button(distance)], usual(SIZE))).map(|half| light_in(&half, 0));
        for ([x, y], side) in seen.into_iter().zip([-0.5, 0.5]) {
            assert!(
                (x - 360.0 - side * pixels).abs() <= 1.0 && (y - 180.0).abs() <= 1.0,
                "{seen:?}"
            );
        }
    }
    let [x, y] = host.controller().pick([400.0 + 360.0, 180.0]).unwrap().overlay_position;
    assert!((x - 720.0).abs() < 1e-6 && (y - 60.0).abs() < 1e-6);
}

fn the_cursor_is_in_both_eyes_at_its_depth(target: Target) {
    for samples in [1, 4] {
        let mut host = Setup { samples, ..Setup::new(target, SIZE) }.open();
        for (route, _) in ROUTES {
            host.controller().set_cursor(Some(Cursor::new([650.0, 100.0], Some(5.0)))).unwrap();
            host.set(&[("mode", "red-cyan-color"), ("route", route)]);
            let picture = host.frame(&[], usual(SIZE));
            let anaglyph = [light_in(&picture, 0), light_in(&picture, 2)];
            host.set(&[("mode", "side-by-side")]);
            let split = halves(&host.frame(&[], usual(SIZE))).map(|half| light_in(&half, 0));
            for (seen, centre) in [(anaglyph, 650.0), (split, 250.0)] {
                for ([x, y], shift) in seen.into_iter().zip([10.39, -10.39]) {
                    assert!(
                        (x - centre - shift).abs() <= 1.0 && (y - 100.0).abs() <= 1.0,
                        "{route}: {seen:?}"
                    );
                }
            }
        }
    }
}

fn a_click_on_a_thing_gives_a_ray_through_it(target: Target) {
    let mut host = Setup::new(target, SIZE).open();
    let thing = card([0.7, 1.1], 4.0, 0.05, WHITE);
    let (across, down) =
        ([[0, 0, 400, 600], [400, 0, 400, 600]], [[0, 0, 800, 293], [0, 307, 800, 293]]);
    for (mode, parts, first) in [
        ("side-by-side", across, Eye::Left),
        ("side-by-side-half", across, Eye::Left),
        ("cross-eyed", across, Eye::Right),
        ("mirror", across, Eye::Left),
        ("top-bottom", down, Eye::Left),
        ("top-bottom-half", down, Eye::Left),
        ("frame-packing", down, Eye::Left),
    ] {
        host.set(&[("mode", mode)]);
        let picture = host.frame(&[thing], usual(SIZE));
        for (index, part) in parts.into_iter().enumerate() {
            let [x, y] = light_in(&crop(&picture, part), 0);
            let pick =
                host.controller().pick([x + f64::from(part[0]), y + f64::from(part[1])]).unwrap();
            assert_eq!(pick.eye == first, index == 0);
            let reach = (-thing.distance - pick.origin[2]) / pick.direction[2];
            let miss = [0, 1]
                .map(|axis| pick.origin[axis] + reach * pick.direction[axis] - thing.centre[axis]);
            // One pixel of a half-size picture is 0.016 units there.
            assert!(miss.iter().all(|miss| miss.abs() < 0.016), "{mode}: {miss:?}");
        }
    }
}

fn a_screenshot_holds_both_eyes_and_leaves_the_picture_alone(target: Target) {
    let (cards, size) = (confetti(), [96, 64]);
    let plain = Setup::new(target, size);
    let format = if target.is_gl21() { Format::Plain } else { Format::Srgb };
    for setup in
        [plain, Setup { promises: Promises::NONE, ..plain }, Setup { samples: 4, format, ..plain }]
    {
        let mut host = setup.open();
        for mode in ["mono", "red-cyan", "red-cyan-color", "cross-eyed"] {
            host.set(&[("mode", mode), ("swap-eyes", "true")]);
            host.controller().request_eyes();
            assert_eq!(host.controller().eyes(), None);
            let picture = host.frame(&cards, usual(size));
            assert_close(
                &format!("{target:?} beside screenshot {mode}"),
                &expected(&mut *host, &cards, size),
                &picture,
                2,
            );
            // Vulkan hands it over when the next frame begins.
            host.run(&cards, usual(size));
            for (index, side) in [-1.0, 1.0].into_iter().enumerate() {
                let wanted = host.draw_plainly(&cards, off_axis(usual(size), side, 1.0), size);
                assert_close(
                    &format!("{target:?} screenshot {mode} {index}"),
                    &wanted,
                    host.controller().eyes().unwrap()[index],
                    1,
                );
            }
        }
    }
}

crate::tests!(each_api:
    an_overlay_is_whole_in_both_eyes_at_its_depth,
    the_cursor_is_in_both_eyes_at_its_depth,
    a_click_on_a_thing_gives_a_ray_through_it,
);
crate::tests!(everywhere: a_screenshot_holds_both_eyes_and_leaves_the_picture_alone);
