//! A host of the old kind, whose projection stereon reads and loads.

use stereon::Promises;
use stereon::gl::glow::{self, HasContext};
use stereon_tests::pictures::assert_close;

use super::mess::{all_state, assert_same_state};
use crate::gl_call;
use crate::host::gl::GlHost;
use crate::host::{Host, Setup};
use crate::modes::expected;
use crate::scene::{Card, confetti, usual};
use crate::target::Target;

const SIZE: [u32; 2] = [96, 64];
const MODEL_VIEW: u32 = 0x1700;
const PROJECTION: u32 = 0x1701;
const TRIANGLES: u32 = 4;

fn old_host(target: Target) -> GlHost {
    let host =
        GlHost::new(Setup { promises: Promises::NONE, window: true, ..Setup::new(target, SIZE) });
    host.bind_target();
    host
}

fn project(host: &GlHost, matrix: [f64; 16]) {
    // SAFETY: the context is current, and has the fixed-function pipeline.
    unsafe {
        gl_call!(host, c"glMatrixMode", PROJECTION => u32);
        gl_call!(host, c"glLoadMatrixd", &matrix => &[f64; 16]);
        gl_call!(host, c"glMatrixMode", MODEL_VIEW => u32);
    }
}

fn clear(host: &GlHost) {
    // SAFETY: the context is current.
    unsafe {
        host.gl.clear_color(0.0, 0.0, 0.0, 1.0);
        host.gl.clear(glow::COLOR_BUFFER_BIT | glow::DEPTH_BUFFER_BIT);
    }
}

/// It moves the model-view matrix and does not undo that.
fn draw(host: &GlHost, cards: &[Card]) {
    // SAFETY: the context is current, and has the fixed-function pipeline.
    unsafe {
        host.gl.use_program(None);
        host.gl.enable(glow::DEPTH_TEST);
        gl_call!(host, c"glScaled", 2.0 => f64, 2.0 => f64, 2.0 => f64);
        gl_call!(host, c"glBegin", TRIANGLES => u32);
        for [x, y, z, red, green, blue] in crate::scene::vertices(cards, false) {
            gl_call!(host, c"glColor3f", red => f32, green => f32, blue => f32);
            gl_call!(host, c"glVertex3f", x / 2.0 => f32, y / 2.0 => f32, z / 2.0 => f32);
        }
        gl_call!(host, c"glEnd");
    }
}

fn reset_model_view(host: &GlHost) {
    // SAFETY: the context is current, and has the fixed-function pipeline.
    unsafe { gl_call!(host, c"glLoadIdentity") };
}

/// Runs a frame of `view` without stereon and with it, and compares the state and the picture.
fn check(target: Target, name: &str, before: fn(&GlHost), view: fn(&mut GlHost, &[Card])) {
    let cards = confetti();
    for mode in ["red-cyan", "side-by-side", "right"] {
        let mut host = old_host(target);
        host.set(&[("mode", mode)]);
        before(&host);
        view(&mut host, &cards);
        let without_stereon = all_state(&host);
        for _ in 0..2 {
            reset_model_view(&host);
            before(&host);
            while host.stereo.next_view().is_some() {
                view(&mut host, &cards);
            }
            assert_eq!((host.error(), host.controller().error()), (glow::NO_ERROR, None));
        }
        let name = format!("{target:?} {name} {mode}");
        assert_same_state(&name, &without_stereon, &all_state(&host));
        let actual = host.read(0);
        assert_close(&name, &expected(&mut host, &cards, SIZE), &actual, 2);
    }
}

fn the_projection_is_loaded_for_each_view_and_put_back(target: Target) {
    check(
        target,
        "three lines",
        |host| project(host, usual(SIZE)),
        |host, cards| {
            clear(host);
            draw(host, cards);
        },
    );
}

fn a_host_may_clear_before_its_loop(target: Target) {
    let before = |host: &GlHost| {
        project(host, usual(SIZE));
        clear(host);
    };
    check(target, "clear outside", before, |host, cards| draw(host, cards));
}

fn a_host_may_set_its_projection_while_drawing(target: Target) {
    check(
        target,
        "apply",
        |_| {},
        |host, cards| {
            clear(host);
            project(host, usual(SIZE));
            // Outside the loop it fails, and twice is as once.
            (0..2).for_each(|_| drop(host.stereo.apply_view()));
            draw(host, cards);
        },
    );
}

fn a_host_may_leave_a_projection_of_its_own(target: Target) {
    check(
        target,
        "leftover",
        |host| project(host, usual(SIZE)),
        |host, cards| {
            clear(host);
            draw(host, cards);
            project(host, crate::scene::orthographic([96.0, 64.0], -1.0, 1.0));
        },
    );
}

crate::tests!([Gl21, Gl21Ext, Compatibility45]:
    the_projection_is_loaded_for_each_view_and_put_back,
    a_host_may_clear_before_its_loop,
    a_host_may_set_its_projection_while_drawing,
    a_host_may_leave_a_projection_of_its_own,
);
