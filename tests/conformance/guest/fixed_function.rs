//! A host of the old kind, whose projection stereon reads and loads.

use stereon::Promises;
use stereon::gl::glow::{self, HasContext};
use stereon_tests::pictures::assert_close;

use super::mess::{all_state, assert_same_state};
use crate::gl_call;
use crate::host::gl::GlHost;
use crate::host::{Host, Setup};
use crate::modes::expected;
use crate::scene::{Card, WHITE, card, confetti, orthographic, parallax, perspective, usual};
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
            project(host, orthographic([96.0, 64.0], -1.0, 1.0));
        },
    );
}

/// An old host with `auto` values, whose one white card spans distances 4 to 30 with a black one.
fn automatic_host(target: Target) -> (GlHost, [Card; 2]) {
    let mut host = old_host(target);
    host.resize([400, 300]);
    host.bind_target();
    host.set(&[("mode", "red-cyan-color"), ("separation", "auto"), ("convergence", "auto")]);
    project(&host, perspective([400, 300], 0.5, 100.0));
    (host, [card([0.0, 6.0], 30.0, 3.0, WHITE), card([0.0, -1.0], 4.0, 0.4, [0; 3])])
}

fn far_parallax(host: &mut GlHost, cards: &[Card], then: impl Fn(&mut GlHost)) -> f64 {
    while host.stereo.next_view().is_some() {
        clear(host);
        draw(host, cards);
        then(host);
    }
    parallax(&host.read(0))[0]
}

fn an_interface_or_an_inset_is_not_taken_for_the_scene(target: Target) {
    let menu = |host: &mut GlHost| {
        project(host, orthographic([2.0, 2.0], -1.0, 1.0));
        host.stereo.apply_view().unwrap();
        draw(host, &[card([0.8, -0.8], 0.0, 0.1, [0; 3])]);
    };
    let inset = |host: &mut GlHost| {
        // SAFETY: the context is current.
        let viewport =
            |host: &GlHost, size: [i32; 2]| unsafe { host.gl.viewport(0, 0, size[0], size[1]) };
        viewport(host, [40, 40]);
        project(host, perspective([1, 1], 20.0, 30.0));
        host.stereo.apply_view().unwrap();
        viewport(host, [400, 300]);
    };
    for then in [&menu as &dyn Fn(&mut GlHost), &inset] {
        let (mut host, cards) = automatic_host(target);
        let found = far_parallax(&mut host, &cards, then);
        assert!((found - 8.0).abs() <= 1.0, "{found}");
    }
}

fn a_scene_hidden_by_a_clear_of_depth_stays_near_the_budget(target: Target) {
    let (mut host, cards) = automatic_host(target);
    let weapon = |host: &mut GlHost| {
        // SAFETY: the context is current.
        unsafe { host.gl.clear(glow::DEPTH_BUFFER_BIT) };
        reset_model_view(host);
        draw(host, &[card([0.3, -0.3], 1.2, 0.1, [0; 3])]);
    };
    // The far plane gets a quarter more than the budget of 8 pixels.
    let found = far_parallax(&mut host, &cards, weapon);
    assert!((8.0..=10.5).contains(&found), "{found}");
}

fn a_viewport_in_points_before_each_frame_gives_way_to_one_in_pixels(target: Target) {
    let (cards, mut host) = (confetti(), old_host(target));
    host.set(&[("mode", "side-by-side")]);
    project(&host, usual(SIZE));
    // SAFETY: the context is current.
    let viewport =
        |host: &GlHost, scale: i32| unsafe { host.gl.viewport(0, 0, 48 * scale, 32 * scale) };
    for _ in 0..3 {
        viewport(&host, 1);
        reset_model_view(&host);
        while host.stereo.next_view().is_some() {
            viewport(&host, 2);
            clear(&host);
            draw(&host, &cards);
        }
    }
    let actual = host.read(0);
    assert_close(&format!("{target:?} points"), &expected(&mut host, &cards, SIZE), &actual, 2);
}

fn selecting_has_one_view_and_no_hit_of_stereons(target: Target) {
    const RENDER: u32 = 0x1c00;
    const SELECT: u32 = 0x1c02;
    let (mut host, mut records) = (old_host(target), [0_u32; 64]);
    project(&host, usual(SIZE));
    // SAFETY: the context is current, and the buffer outlives the selection.
    let (views, hits) = unsafe {
        let render_mode: unsafe extern "system" fn(u32) -> i32 = host.function(c"glRenderMode");
        gl_call!(host, c"glSelectBuffer", 64 => i32, records.as_mut_ptr() => *mut u32);
        render_mode(SELECT);
        (std::iter::from_fn(|| host.stereo.next_view()).count(), render_mode(RENDER))
    };
    assert_eq!((views, hits, host.controller().error()), (1, 0, None));
}

crate::tests!([Gl21, Compatibility45]:
    an_interface_or_an_inset_is_not_taken_for_the_scene,
    a_scene_hidden_by_a_clear_of_depth_stays_near_the_budget,
    a_viewport_in_points_before_each_frame_gives_way_to_one_in_pixels,
    selecting_has_one_view_and_no_hit_of_stereons,
);
crate::tests!([Gl21, Gl21Ext, Compatibility45]:
    the_projection_is_loaded_for_each_view_and_put_back,
    a_host_may_clear_before_its_loop,
    a_host_may_set_its_projection_while_drawing,
    a_host_may_leave_a_projection_of_its_own,
);
