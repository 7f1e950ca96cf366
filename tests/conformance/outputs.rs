//! Displays that take the eyes apart: an output for each, or one for each refresh.

use stereon::{Promises, Route};
use stereon_tests::pictures::{assert_close, paint};

use crate::host::Setup;
use crate::modes::ROUTES;
use crate::scene::{confetti, off_axis, usual};
use crate::target::Target;

const SIZE: [u32; 2] = [96, 64];

/// On Vulkan the outputs are the layers of one image, as in a stereo swapchain.
fn each_output_of_a_pair_gets_its_eye(target: Target) {
    let (cards, pair) = (confetti(), Setup { pair: true, ..Setup::new(target, SIZE) });
    for setup in [pair, Setup { samples: 4, ..pair }, Setup { promises: Promises::NONE, ..pair }] {
        let mut host = setup.open();
        let eyes = [-1.0, 1.0]
            .map(|side| host.draw_plainly(&cards, off_axis(usual(SIZE), side, 1.0), SIZE));
        for (route, swap) in ["auto", "copy", "offscreen"]
            .into_iter()
            .flat_map(|route| [(route, false), (route, true)])
        {
            host.set(&[("route", route), ("swap-eyes", &swap.to_string())]);
            host.frame(&cards, usual(SIZE));
            let status = host.controller().status();
            assert_eq!(status.mode.name(), "quad-buffer");
            assert_eq!(status.route == Route::Direct, route == "auto" && setup.promises.target);
            for output in [0, 1] {
                let name = format!("{target:?} output {output} {route} {swap}");
                assert_close(&name, &eyes[output ^ usize::from(swap)], &host.read(output), 0);
            }
        }
    }
}

fn a_missing_quad_buffer_gives_red_cyan_and_the_reason(target: Target) {
    let mut host = Setup { window: true, ..Setup::new(target, SIZE) }.open();
    host.set(&[("mode", "quad-buffer")]);
    host.frame(&confetti(), usual(SIZE));
    assert_eq!(host.controller().status().mode.name(), "red-cyan");
    let reason = host.controller().reason().unwrap();
    let cause = if target.is_vulkan() { "maxImageArrayLayers" } else { "has no GL_STEREO" };
    assert!(reason.contains(cause) && reason.contains("STEREON_MODE"), "{reason}");
}

fn the_eye_and_its_sync_line_follow_the_refresh_count(target: Target) {
    let (cards, mut host) = (confetti(), Setup::new(target, SIZE).open());
    let eyes =
        [-1.0, 1.0].map(|side| host.draw_plainly(&cards, off_axis(usual(SIZE), side, 1.0), SIZE));
    for ((route, _), (line, color)) in
        ROUTES.into_iter().zip([("auto", [0, 0, 255]), ("white", [255; 3]), ("blue", [0, 0, 255])])
    {
        host.set(&[("mode", "frame-sequential"), ("route", route), ("sync-line", line)]);
        // Refresh 103 is missed.
        for refresh in [100, 101, 102, 104, 105] {
            host.controller().set_refresh(refresh);
            let eye = refresh as usize % 2;
            let wanted = paint(SIZE, |x, y| match y {
                63 if x < [24, 72][eye] => [color[0], color[1], color[2], 255],
                63 => [0; 4],
                _ => eyes[eye].pixel(x, y),
            });
            assert_close(
                &format!("{target:?} refresh {refresh} {route}"),
                &wanted,
                &host.frame(&cards, usual(SIZE)),
                0,
            );
        }
    }
}

crate::tests!(everywhere: each_output_of_a_pair_gets_its_eye);
crate::tests!(each_api: a_missing_quad_buffer_gives_red_cyan_and_the_reason, the_eye_and_its_sync_line_follow_the_refresh_count);
