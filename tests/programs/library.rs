//! The header and the libraries, as a compiler and a linker see them.

use std::collections::BTreeSet;
use std::process::Command;

use stereon_tests::cards::{SIZE, WIDE, wide};
use stereon_tests::stage::Stage;
use stereon_tests::toolchain::{LIBRARY, compiler, output, read, run};

/// The functions that stereon.h declares.
pub fn declared_functions() -> BTreeSet<String> {
    let header = read("include/stereon.h");
    let declarations = header.lines().filter(|line| line.starts_with(char::is_alphabetic));
    let names: BTreeSet<String> = declarations
        .filter(|line| !line.starts_with("typedef"))
        .filter_map(|line| line.split_once('(')?.0.rsplit([' ', '*']).next())
        .map(str::to_owned)
        .collect();
    assert!(names.contains("stereon_next_view"), "the header's form has changed");
    names
}

#[test]
fn the_header_compiles_in_old_and_new_languages_alone_and_beside_vulkan() {
    let orders = ["-DALONE", "-DVULKAN_BEFORE", "-DVULKAN_AFTER"];
    for (language, standard) in [("c", "c89"), ("c", "c99"), ("c++", "c++98"), ("c++", "c++17")] {
        for order in orders {
            run(compiler(language == "c++")
                .args(["-x", language, &format!("-std={standard}"), "-pedantic", order])
                .args(["-fsyntax-only", "c/header.c"]));
        }
    }
}

#[test]
fn the_shared_library_exports_exactly_the_functions_of_the_header() {
    let symbols = run(Command::new("nm")
        .args(["--dynamic", "--defined-only"])
        .arg(LIBRARY.join("libstereon.so")));
    let names = symbols.lines().filter_map(|line| line.rsplit(' ').next());
    assert_eq!(names.map(str::to_owned).collect::<BTreeSet<_>>(), declared_functions());
}

#[test]
fn the_shared_library_links_to_the_c_runtime_alone() {
    let headers = run(Command::new("objdump").arg("-p").arg(LIBRARY.join("libstereon.so")));
    let needed = headers.lines().filter_map(|line| line.trim().strip_prefix("NEEDED"));
    let needed: Vec<&str> = needed.map(str::trim).collect();
    let runtime = ["libc.", "libm.", "libdl.", "libpthread.", "librt.", "libgcc_s.", "ld-linux"];
    assert!(!needed.is_empty());
    for library in needed {
        assert!(runtime.iter().any(|name| library.starts_with(name)), "it needs {library}");
    }
}

#[test]
fn a_program_links_the_static_library_and_draws() {
    let program = output("static");
    run(compiler(false)
        .arg("hosts/glfw.c")
        .arg(LIBRARY.join("libstereon.a"))
        .args(["-lglfw", "-lGL", "-lm", "-ldl", "-lpthread", "-o"])
        .arg(&program));
    let stage = Stage::new();
    let host = stage.start(stage.command(&program).envs(wide("red-cyan")));
    host.shows("red-cyan", &WIDE.picture("red-cyan", SIZE));
    host.quit_silently();
}
