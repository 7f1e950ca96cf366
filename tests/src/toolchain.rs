//! Builds libstereon, the examples and the test programs, each once and with warnings denied.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

/// What every C and C++ source is compiled with.
pub const WARNINGS: [&str; 3] = ["-Wall", "-Wextra", "-Werror"];

/// A file or folder that is made when a test first needs it.
pub type Built = LazyLock<PathBuf>;

/// The folder of libstereon.so and libstereon.a.
pub static LIBRARY: Built = Built::new(|| build(&["stereon-capi"]));

/// The folder of the examples, as their own Makefile builds them.
pub static EXAMPLES: Built = Built::new(|| {
    let (folder, flags) = (output("examples"), format!("-O2 {}", WARNINGS.join(" ")));
    run(Command::new("make")
        .current_dir(in_project("examples"))
        .arg("--always-make")
        .arg(format!("STEREON_LIB={}", LIBRARY.display()))
        .arg(format!("BUILD={}", folder.display()))
        .args([format!("CFLAGS={flags}"), format!("CXXFLAGS={flags}")]));
    folder
});

/// A fixed-function host of the three-line kind, with habits that its arguments choose.
pub static GLUT_HOST: Built = Built::new(|| link("glut", &["hosts/glut.c"], &["-lglut", "-lGL"]));
/// The same on GLFW.
pub static GLFW_HOST: Built = Built::new(|| link("glfw", &["hosts/glfw.c"], &["-lglfw", "-lGL"]));

/// Cargo's target folder, which the running test lies in.
fn target() -> PathBuf {
    std::env::current_exe().unwrap().ancestors().nth(3).unwrap().into()
}

/// Builds some of the project's packages, and gives the folder of the results.
pub fn build(packages: &[&str]) -> PathBuf {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["build", "--target-dir"]).arg(target());
    cargo.args(packages.iter().flat_map(|package| ["--package", package]));
    run(cargo.current_dir(in_project(".")));
    target().join("debug")
}

/// A path from the project's root.
pub fn in_project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap().join(path)
}

/// The text of one of the project's files.
pub fn read(path: &str) -> String {
    std::fs::read_to_string(in_project(path)).unwrap()
}

/// A place for something that is built.
pub fn output(name: &str) -> PathBuf {
    let folder = target().join("tmp/programs");
    std::fs::create_dir_all(&folder).unwrap();
    folder.join(name)
}

/// Gives what the command printed, and fails if it does.
#[track_caller]
pub fn run(command: &mut Command) -> String {
    let output = command.output().unwrap_or_else(|error| panic!("{command:?}: {error}"));
    let complaint = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "{command:?} ended with {}:\n{complaint}", output.status);
    String::from_utf8(output.stdout).unwrap()
}

/// A compiler that takes paths from `tests/programs`, and finds stereon.h and the examples' scene.
pub fn compiler(is_cpp: bool) -> Command {
    let mut command = Command::new(if is_cpp { "c++" } else { "cc" });
    command.current_dir(in_project("tests/programs")).args(WARNINGS);
    command.args(["-I../../include", "-I../../examples/c"]);
    command
}

/// Builds a program against libstereon.so.
pub fn link(name: &str, sources: &[&str], flags: &[&str]) -> PathBuf {
    let (program, folder) = (output(name), LIBRARY.display());
    run(compiler(sources[0].ends_with(".cpp"))
        .args(sources)
        .args([&format!("-L{folder}"), &format!("-Wl,-rpath,{folder}"), "-lstereon"])
        .args(flags)
        .arg("-o")
        .arg(&program));
    program
}
