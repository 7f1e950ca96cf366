//! `cargo xtask`: the project's own commands.

mod bench;
mod generated;
mod packages;

use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};

use generated::Action;

type Result<T = ()> = std::result::Result<T, String>;

const USAGE: &str = "\
cargo xtask demo [FLAGS]   draw a stereo picture; flags go to `stereon render`
cargo xtask test [ARGS]    run every test; arguments go to `cargo test`
cargo xtask bench          time stereon against hand-written programs
cargo xtask lint           rustfmt, clippy, rustdoc, and the generated files' freshness
cargo xtask header         write include/stereon.h
cargo xtask shaders        compile the Vulkan shaders";

const BUNNY: &str = "/usr/share/glmark2/models/bunny.obj";

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let outcome = match arguments.split_first().map(|(name, rest)| (name.as_str(), rest)) {
        Some(("demo", flags)) => demo(flags),
        Some(("test", arguments)) => test(arguments),
        Some(("bench", [])) => bench::bench(),
        Some(("lint", [])) => lint(),
        Some(("header", [])) => generated::header(Action::Write),
        Some(("shaders", [])) => generated::shaders(Action::Write),
        _ => {
            eprintln!("{USAGE}");
            return ExitCode::from(2);
        }
    };
    outcome.map_or_else(
        |message| {
            eprintln!("xtask: {message}");
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}

fn root() -> PathBuf {
    let manifest = Path::new(env!("CARGO_MANIFEST_DIR"));
    manifest.ancestors().nth(2).unwrap_or(manifest).into()
}

fn target_folder() -> PathBuf {
    root().join(std::env::var_os("CARGO_TARGET_DIR").unwrap_or("target".into()))
}

fn cargo(arguments: &str) -> Command {
    let mut command = Command::new(std::env::var_os("CARGO").unwrap_or("cargo".into()));
    command.args(arguments.split(' ')).current_dir(root());
    command
}

fn run(command: &mut Command) -> Result {
    let words = std::iter::once(command.get_program()).chain(command.get_args());
    let line = words.map(|word| word.to_string_lossy()).collect::<Vec<_>>().join(" ");
    let status = command.status().map_err(|error| format!("`{line}` did not start: {error}"))?;
    if status.success() { Ok(()) } else { Err(format!("`{line}` failed with {status}")) }
}

fn demo(flags: &[String]) -> Result {
    packages::ensure(packages::DEMO)?;
    let picture = target_folder().join("demo.png");
    run(cargo("run --package stereon-cli -- render")
        .args([BUNNY, "-o"])
        .arg(&picture)
        .args(flags))?;
    println!("The stereo picture is {}", picture.display());
    Ok(())
}

/// Hides the user's settings, with a folder that has none for their configuration folder.
fn without_settings<'a>(command: &'a mut Command, empty: &Path) -> &'a mut Command {
    for (name, _) in
        std::env::vars_os().filter(|(name, _)| name.to_string_lossy().starts_with("STEREON_"))
    {
        command.env_remove(name);
    }
    command.env("XDG_CONFIG_HOME", empty)
}

/// Each test that needs an X server starts an Xvfb of its own.
fn test(arguments: &[String]) -> Result {
    packages::ensure(&[packages::DEMO, packages::BENCH, packages::TEST].concat())?;
    let scratch = target_folder().join("tmp").join("runtime");
    std::fs::create_dir_all(&scratch).map_err(|error| format!("{}: {error}", scratch.display()))?;
    let mut command = cargo("test --workspace --no-fail-fast");
    // The results must depend neither on the user's settings and desktop nor on their GPU.
    without_settings(&mut command, &scratch).env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY");
    command.env("XDG_RUNTIME_DIR", &scratch).env("LIBGL_ALWAYS_SOFTWARE", "1");
    for (variable, folder, prefix) in [
        ("VK_ICD_FILENAMES", "/usr/share/vulkan/icd.d", "lvp_icd"),
        ("__EGL_VENDOR_LIBRARY_FILENAMES", "/usr/share/glvnd/egl_vendor.d", "50_mesa"),
    ] {
        let files = files_in(Path::new(folder)).into_iter();
        let chosen = files.filter(|path| {
            path.file_name().is_some_and(|name| name.to_string_lossy().starts_with(prefix))
        });
        if let Some(list) = std::env::join_paths(chosen).ok().filter(|list| !list.is_empty()) {
            command.env(variable, list);
        }
    }
    run(command.args(arguments))
}

/// The C and C++ programs are compiled with warnings denied by the tests that run them.
fn lint() -> Result {
    run(&mut cargo("fmt --all --check"))?;
    run(&mut cargo("clippy --workspace --all-targets --all-features -- -D warnings"))?;
    run(&mut cargo("clippy --package stereon --no-default-features -- -D warnings"))?;
    run(&mut cargo(
        "clippy --package stereon --no-default-features --features headless -- -D warnings",
    ))?;
    run(cargo("doc --workspace --no-deps --all-features").env("RUSTDOCFLAGS", "-D warnings"))?;
    generated::header(Action::Check)?;
    generated::shaders(Action::Check)
}

/// In order of name. A missing folder has none.
fn files_in(folder: &Path) -> Vec<PathBuf> {
    let mut files: Vec<PathBuf> = std::fs::read_dir(folder)
        .into_iter()
        .flatten()
        .flatten()
        .map(|entry| entry.path())
        .collect();
    files.sort();
    files
}
