//! Builds the launcher and the programs for it, and starts them.

use std::ffi::OsStr;
use std::path::PathBuf;
use std::process::Command;

use stereon_tests::stage::Stage;
use stereon_tests::toolchain::{Built, build, compiler, in_project, output, run};

/// The folder of the `stereon` command and its library.
pub static LAUNCHER: Built = Built::new(|| build(&["stereon-cli", "stereon-preload"]));

/// Compiles C sources, named from this folder, into a file whose name no other test uses.
pub fn compile(name: &str, sources: &[&str], flags: &[&str]) -> PathBuf {
    let program = output(&format!("launcher-{name}"));
    let mut command = compiler(false);
    command.current_dir(in_project("tests/launcher"));
    run(command.args(sources).args(flags).arg("-o").arg(&program));
    program
}

/// `stereon run FLAGS -- PROGRAM`, for [`Stage::start`]. Spaces part the flags. The program's home
/// is the stage's folder.
pub fn launch(stage: &Stage, flags: &str, program: impl AsRef<OsStr>) -> Command {
    let mut command = stage.command(&LAUNCHER.join("stereon"));
    command.env("HOME", stage.path("")).env_remove("LD_PRELOAD");
    command.arg("run").args(flags.split_whitespace()).arg("--").arg(program);
    command
}

/// The exit status, standard output and standard error of a command that ends by itself.
pub fn outcome(command: &mut Command) -> (Option<i32>, String, String) {
    let output = command.output().unwrap_or_else(|error| panic!("{command:?}: {error}"));
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    (output.status.code(), text(&output.stdout), text(&output.stderr))
}
