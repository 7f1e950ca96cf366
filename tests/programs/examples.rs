//! The C examples, as their Makefile builds them.

use crate::vulkan::{quit_validated, validated};
use stereon_tests::cards::{Rig, WIDE, wide};
use stereon_tests::stage::Stage;
use stereon_tests::toolchain::EXAMPLES;

const SIZE: [u32; 2] = [640, 480];
const MODES: [&str; 5] = ["mono", "left", "red-cyan", "red-cyan-color", "side-by-side"];
/// Smaller, then larger.
const RESIZES: [[u32; 2]; 2] = [[322, 200], [700, 500]];

#[test]
fn the_glfw_example_shows_each_kind_of_mode_and_follows_its_window() {
    let stage = Stage::new();
    for mode in MODES {
        let example = stage.start(stage.command(&EXAMPLES.join("glfw")).envs(wide(mode)));
        example.shows(mode, &WIDE.picture(mode, SIZE));
        for size in RESIZES {
            example.resize(size);
            example.shows(mode, &WIDE.picture(mode, size));
        }
        example.quit_silently();
    }
}

#[test]
fn the_glfw_example_needs_no_settings_and_changes_mode_by_key() {
    let stage = Stage::new();
    let example = stage.start(&mut stage.command(&EXAMPLES.join("glfw")));
    example.shows("auto", &Rig::auto(SIZE).picture("red-cyan", SIZE));
    for mode in ["mono", "left", "right"] {
        example.press("m");
        example.shows(mode, &Rig::auto(SIZE).picture(mode, SIZE));
    }
    example.quit_silently();
}

#[test]
fn the_vulkan_example_shows_each_kind_of_mode_and_follows_its_window() {
    let stage = Stage::new();
    for mode in MODES {
        let example = stage.start(validated(&stage, &EXAMPLES.join("vulkan")).envs(wide(mode)));
        example.shows(mode, &WIDE.picture(mode, SIZE));
        for size in RESIZES {
            example.resize(size);
            example.shows(mode, &WIDE.picture(mode, size));
        }
        quit_validated(&stage, example);
    }
}

#[test]
fn the_vulkan_example_needs_no_settings() {
    let stage = Stage::new();
    let example = stage.start(&mut validated(&stage, &EXAMPLES.join("vulkan")));
    example.shows("auto", &Rig::auto(SIZE).picture("red-cyan", SIZE));
    quit_validated(&stage, example);
}
