//! The generated files that are committed, so that a build needs neither cbindgen nor a shader
//! compiler.

use std::path::{Path, PathBuf};
use std::process::Command;

use crate::{Result, files_in, packages, root, run};

#[derive(Clone, Copy, PartialEq)]
pub enum Action {
    Write,
    Check,
}

fn settle(action: Action, path: &Path, wanted: &[u8], command: &str) -> Result {
    match action {
        Action::Write => {
            std::fs::write(path, wanted).map_err(|error| format!("{}: {error}", path.display()))
        }
        Action::Check if std::fs::read(path).is_ok_and(|found| found == wanted) => Ok(()),
        Action::Check => {
            Err(format!("{} is out of date. Run `cargo xtask {command}`.", path.display()))
        }
    }
}

pub fn header(action: Action) -> Result {
    let source = root().join("crates/stereon-capi");
    let config = cbindgen::Config::from_file(source.join("cbindgen.toml"))?;
    let builder = cbindgen::Builder::new().with_config(config).with_src(source.join("src/lib.rs"));
    let mut text = Vec::new();
    builder.generate().map_err(|error| error.to_string())?.write(&mut text);
    let text = tidy(&String::from_utf8_lossy(&text));
    settle(action, &root().join("include/stereon.h"), text.as_bytes(), "header")
}

/// Turns cbindgen's line comments, which C89 lacks, into blocks, and puts a doc comment of one line
/// on one line.
fn tidy(header: &str) -> String {
    let lines: Vec<&str> = header.lines().collect();
    let (mut rest, mut tidied) = (&lines[..], String::new());
    while let [line, others @ ..] = rest {
        rest = others;
        tidied += &match (line.split_once("//"), others) {
            (Some((code, comment)), _) if line.starts_with(['#', '}']) => {
                format!("{code}/*{comment} */\n")
            }
            (_, [text, end, after @ ..]) if line.trim() == "/**" && end.trim() == "*/" => {
                rest = after;
                format!("{line}{} */\n", text.trim().trim_start_matches('*'))
            }
            _ => format!("{line}\n"),
        };
    }
    tidied
}

/// Compilers differ in their output, so freshness is judged by a hash of the sources and results.
pub fn shaders(action: Action) -> Result {
    let shader_files = || -> Vec<PathBuf> {
        files_in(&root().join("crates"))
            .iter()
            .flat_map(|folder| files_in(&folder.join("shaders")))
            .collect()
    };
    if action == Action::Write {
        packages::ensure(&[packages::GLSLANG])?;
        // A file without a version line is a body that others include.
        let is_whole =
            |path: &PathBuf| std::fs::read(path).is_ok_and(|text| text.starts_with(b"#version"));
        for source in shader_files().into_iter().filter(is_whole) {
            let mut output = source.clone().into_os_string();
            output.push(".spv");
            let flags = ["--quiet", "-V", "--target-env", "vulkan1.0", "-g0", "-o"];
            run(Command::new("glslangValidator").args(flags).arg(output).arg(source))?;
        }
    }
    // FNV-1a, which unlike the standard library's hash is the same in every Rust.
    let bytes = shader_files().into_iter().flat_map(|path| std::fs::read(path).unwrap_or_default());
    let hash = bytes.fold(0xcbf2_9ce4_8422_2325_u64, |hash, byte| {
        (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3)
    });
    settle(
        action,
        &root().join("crates/xtask/shaders.hash"),
        format!("{hash:016x}\n").as_bytes(),
        "shaders",
    )
}
