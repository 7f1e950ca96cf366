//! `stereon info`.

use std::process::Command;

use serde_json::Value;
use stereon_tests::xvfb::Xvfb;

use crate::support::{Folder, expect};
use crate::{NO_GL, NO_VULKAN, headless};

fn report(command: &mut Command) -> Value {
    serde_json::from_slice(&expect(command, 0, &[]).stdout).unwrap()
}

fn drivers(report: &Value) -> &[Value; 4] {
    report["drivers"].as_array().unwrap()[..].try_into().unwrap()
}

#[test]
fn it_lists_drivers_modes_and_each_settings_source() {
    let folder = Folder::new();
    folder.write("stereon.toml", "mode = \"rows\"\n");
    let info = report(headless(&folder, "info --json --swap-eyes").env("STEREON_GHOST", "3"));
    assert_eq!(info["version"], env!("CARGO_PKG_VERSION"));
    for driver in drivers(&info) {
        assert_eq!(driver["headless"]["available"], true, "{driver}");
        assert!(
            driver["max_samples"].as_u64() >= Some(4) && driver["max_size"].as_u64() >= Some(4096)
        );
        assert!(driver["window"]["reason"].as_str().unwrap().contains("no display"));
        assert!(driver["quad_buffer"].is_null());
    }
    assert_eq!(info["modes"].as_array().unwrap().len(), stereon::Mode::all().count());
    for (key, value, source) in [
        ("mode", "rows", "file"),
        ("ghost", "3", "environment"),
        ("swap-eyes", "true", "flag"),
        ("mix", "linear", "default"),
    ] {
        assert_eq!(info["settings"][key]["value"], value);
        assert!(info["settings"][key]["source"].as_str().unwrap().starts_with(source), "{key}");
    }
}

#[test]
fn with_a_display_it_asks_a_window_of_each_kind_for_a_quad_buffer() {
    let xvfb = Xvfb::start([200, 200]);
    let info = report(xvfb.command(env!("CARGO_BIN_EXE_stereon")).args(["info", "--json"]));
    let expected =
        [("Core", "GL_STEREO"), ("OpenGL ES", "OpenGL ES"), ("", "GL_STEREO"), ("1.", "layer")];
    for (driver, (version, cause)) in drivers(&info).iter().zip(expected) {
        assert_eq!(driver["window"]["available"], true, "{driver}");
        assert!(driver["version"].as_str().unwrap().contains(version), "{driver}");
        assert!(driver["quad_buffer"]["reason"].as_str().unwrap().contains(cause), "{driver}");
    }
}

#[test]
fn with_no_driver_it_says_why_each_is_missing() {
    let output = expect(headless(&Folder::new(), "info").envs([NO_GL, NO_VULKAN]), 0, &[]);
    let text = String::from_utf8(output.stdout).unwrap();
    assert_eq!(text.matches("OpenGL is not available").count(), 3, "{text}");
    assert!(
        ["Vulkan is not available", "side-by-side", "(default)"].iter().all(|it| text.contains(it))
    );
}

#[test]
fn a_closed_pipe_is_no_failure() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    expect(headless(&Folder::new(), "info").stdout(writer), 0, &[]);
}
