//! Vulkan hosts of every kind, under the validation layer.

use std::path::Path;
use std::process::Command;

use crate::api::check_saved_pictures;
use stereon_tests::cards::{Rig, SIZE, WIDE, wide};
use stereon_tests::stage::{Running, Stage};
use stereon_tests::toolchain::{Built, EXAMPLES, link};

static HOST: Built = Built::new(|| {
    let sources = [
        "hosts/vulkan.c",
        "hosts/vulkan_own_pass.c",
        "c/check.c",
        "../../examples/c/vulkan_setup.c",
        "../../examples/c/vulkan_cards.c",
    ];
    let shaders = format!("-I{}", EXAMPLES.display());
    link("vulkan", &sources, &[&shaders, "-lglfw", "-lvulkan", "-lm"])
});

/// At the level `info` the layer announces itself, which shows that it ran.
const LAYER_SETTINGS: &str = "\
khronos_validation.debug_action = VK_DBG_LAYER_ACTION_LOG_MSG
khronos_validation.log_filename = validation.log
khronos_validation.report_flags = error,warn,perf,info
khronos_validation.enables = VK_VALIDATION_FEATURE_ENABLE_SYNCHRONIZATION_VALIDATION_EXT
";

/// A command that runs under the validation layer, with synchronization validation.
pub fn validated(stage: &Stage, program: &Path) -> Command {
    stage.write("vk_layer_settings.txt", LAYER_SETTINGS);
    stage.write("validation.log", "");
    let mut command = stage.command(program);
    command.env("VK_INSTANCE_LAYERS", "VK_LAYER_KHRONOS_validation");
    command.env("VK_LAYER_SETTINGS_PATH", stage.path("vk_layer_settings.txt"));
    command
}

/// Ends such a program, and fails on any message of the layer's or of stereon's.
#[track_caller]
pub fn quit_validated(stage: &Stage, program: Running) {
    let log = program.quit();
    assert!(!log.contains("stereon") && !log.contains("Validation"), "{log}");
    let messages = std::fs::read_to_string(stage.path("validation.log")).unwrap();
    let is_active = messages.contains("ENABLE_SYNCHRONIZATION_VALIDATION");
    assert!(is_active, "the layer did not run: install vulkan-validationlayers\n{messages}");
    assert_eq!(messages.matches("MessageID").count(), 1, "{messages}");
}

/// Runs modes that take each route, and then with no settings, when depth is measured too.
fn check(kind: &str) {
    let stage = Stage::new();
    for mode in [Some("right"), Some("red-cyan"), Some("rows"), None] {
        let mut command = validated(&stage, &HOST);
        command.arg(kind).envs(mode.into_iter().flat_map(wide));
        let (rig, mode) = mode.map_or((Rig::auto(SIZE), "auto"), |mode| (WIDE, mode));
        let host = stage.start(&mut command);
        host.shows(mode, &rig.picture(mode, SIZE));
        quit_validated(&stage, host);
    }
}

#[test]
fn a_host_may_begin_its_own_pass_and_promise_nothing() {
    check("own-pass");
}

#[test]
fn a_host_may_hand_over_its_own_eye_images() {
    check("own-eyes");
}

#[test]
fn a_host_may_use_dynamic_rendering() {
    check("dynamic-rendering");
}

#[test]
fn a_screenshot_holds_both_eyes_for_every_kind_of_host() {
    for kind in ["stereons-pass", "own-pass", "own-eyes", "dynamic-rendering"] {
        let stage = Stage::new();
        let host =
            stage.start(validated(&stage, &HOST).args([kind, "screenshot"]).envs(wide("rows")));
        host.shows(kind, &WIDE.picture("rows", SIZE));
        quit_validated(&stage, host);
        assert_eq!(check_saved_pictures(&stage), 2, "{kind}");
    }
}

#[test]
fn bad_input_is_named_and_the_next_frame_is_right() {
    let stage = Stage::new();
    let mut command = validated(&stage, &HOST);
    command.args(["stereons-pass", "bad-input"]).envs(wide("red-cyan")).env("STEREON_LOG", "off");
    let host = stage.start(&mut command);
    host.shows("red-cyan", &WIDE.picture("red-cyan", SIZE));
    quit_validated(&stage, host);
}
