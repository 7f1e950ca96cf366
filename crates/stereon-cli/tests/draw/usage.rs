//! What `render` and `view` say when they cannot do what is asked.

use super::cards;
use crate::support::expect;
use crate::{NO_GL, NO_VULKAN, headless};

#[test]
fn bad_flags_are_status_2_and_name_the_value_and_the_remedy() {
    let folder = cards::folder(1.0);
    for (flags, words) in [
        ("--size 0x100", ["0x100", "1920x1080"]),
        ("--size big", ["big", "1920x1080"]),
        ("--size 99999999999x1", ["99999999999", "65536"]),
        ("--mode red-cyna", ["red-cyna", "Did you mean \"red-cyan\""]),
        ("--mode quad-buffer", ["quad-buffer", ".mpo"]),
        ("--convergence -1", ["-1", "convergence"]),
        ("--backend metal", ["metal", "vulkan"]),
        ("--zoom nan", ["nan", "from 0.1 to 100"]),
        ("--background é12345", ["é12345", "hexadecimal"]),
        ("--leak-test", ["--leak-test", "MODEL"]),
    ] {
        expect(&mut headless(&folder, &format!("render cards.obj -o a.png {flags}")), 2, &words);
    }
    assert!(!folder.path("a.png").exists());
    expect(&mut headless(&folder, "view cards.obj --monitor 0,1"), 2, &["--two-windows"]);
    expect(&mut headless(&folder, "view cards.obj --size 40000x10"), 2, &["40000x10", "16384"]);
}

#[test]
fn a_size_beyond_the_driver_names_its_limit() {
    let folder = cards::folder(1.0);
    let words = ["65536x10", "gl driver", "vulkan driver", "smaller"];
    expect(&mut headless(&folder, "render cards.obj -o a.png --size 65536x10"), 1, &words);
}

#[test]
fn a_broken_or_missing_model_is_named_with_its_fault() {
    let folder = cards::folder(1.0);
    folder.write("bad.obj", "v 0 0 0\nf 1 2 3\n");
    expect(&mut headless(&folder, "render bad.obj -o a.png"), 1, &["bad.obj", "line 2"]);
    expect(&mut headless(&folder, "render gone.stl -o a.png"), 1, &["gone.stl"]);
}

#[test]
fn warnings_and_fallbacks_are_reported_and_the_picture_is_still_written() {
    let folder = cards::folder(1.0);
    folder.write("a.obj", "mtllib gone.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n");
    let mut command = headless(&folder, "render a.obj -o a.png --size 64x64 --route direct");
    expect(&mut command, 0, &["gone.mtl", "cannot take the direct route"]);
    assert_eq!(folder.open("a.png").dimensions(), (64, 64));
}

#[test]
fn a_missing_driver_is_passed_over_or_named_with_its_package() {
    let folder = cards::folder(1.0);
    let render =
        |flags: &str| headless(&folder, &format!("render cards.obj -o a.png --size 64x64 {flags}"));
    expect(
        render("").envs([NO_GL]),
        0,
        &["Using vulkan in place of gl", "OpenGL is not available"],
    );
    expect(render("--backend gl").envs([NO_GL]), 1, &["OpenGL is not available", "libegl1"]);
    expect(render("--backend vulkan").envs([NO_VULKAN]), 1, &["mesa-vulkan-drivers"]);
    expect(render("").envs([NO_GL, NO_VULKAN]), 1, &["No backend works", "OpenGL", "Vulkan"]);
}

#[test]
fn view_without_a_display_names_render() {
    let words = ["no display", "stereon render"];
    expect(&mut headless(&cards::folder(1.0), "view cards.obj"), 1, &words);
}

#[test]
fn tiny_pictures_and_extreme_models_end_without_a_panic() {
    for backend in crate::BACKENDS {
        for (scale, size) in [(1.0, "1x1"), (1.0, "1x4000"), (1e-200, "32x32"), (1e200, "32x32")] {
            let flags =
                format!("render cards.obj -o a.png --debug --size {size} --backend {backend}");
            let output = headless(&cards::folder(scale), &flags).output().unwrap();
            let said = String::from_utf8_lossy(&output.stderr);
            assert!(
                output.status.success() || (scale != 1.0 && said.starts_with("stereon: ")),
                "{said}"
            );
        }
    }
}
