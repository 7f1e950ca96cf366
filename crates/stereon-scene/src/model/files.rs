//! Finds and reads the files of a model. Only regular, local files are ever opened.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use super::error::{Problem, Result};

/// Reads a whole file. A pipe or a device is refused, since it may never end.
pub(super) fn read(path: &Path) -> Result<Vec<u8>> {
    let metadata = fs::metadata(path).map_err(describe)?;
    if metadata.is_dir() {
        return Err(Problem::new("it is a folder"));
    }
    if !metadata.is_file() {
        return Err(Problem::new("it is not a regular file"));
    }
    let size = metadata.len();
    let mut bytes = Vec::new();
    bytes
        .try_reserve_exact(usize::try_from(size).unwrap_or(usize::MAX))
        .map_err(|_| Problem::new(format!("its {size} bytes do not fit in memory")))?;
    File::open(path).and_then(|file| file.take(size).read_to_end(&mut bytes)).map_err(describe)?;
    Ok(bytes)
}

fn describe(error: io::Error) -> Problem {
    match error.kind() {
        io::ErrorKind::NotFound => Problem::new("there is no such file"),
        _ => Problem::new(error.to_string()),
    }
}

/// The canonical path of the file that `referrer` calls `name`.
///
/// Models travel between machines with backslashes, their author's absolute paths and names in the
/// wrong case. If the name leads nowhere, its last part is looked for beside the referrer.
pub(super) fn find(referrer: &Path, name: &str) -> Result<PathBuf> {
    let name = name.trim_matches('"').replace('\\', "/");
    let folder = referrer.parent().filter(|folder| *folder != Path::new(""));
    let folder = folder.unwrap_or(Path::new("."));
    // Windows would take a leading pair of slashes for a network share.
    let remote = name.starts_with("//") || name.contains("://") && !name.starts_with("file:");
    if remote {
        return Err(Problem::new("it is on the network, and only local files are read"));
    }
    let written = folder.join(name.strip_prefix("file://").map_or(&*name, |rest| {
        if rest.starts_with("//") { rest.trim_start_matches('/') } else { rest }
    }));
    let leaf = name.rsplit('/').next().unwrap_or_default();
    let found =
        [written.clone(), folder.join(leaf)].into_iter().find_map(|path| in_any_case(&path));
    fs::canonicalize(found.unwrap_or(written)).map_err(describe)
}

fn in_any_case(path: &Path) -> Option<PathBuf> {
    if path.exists() {
        return Some(path.to_owned());
    }
    let name = path.file_name()?;
    let entries = fs::read_dir(path.parent()?).ok()?.flatten();
    entries.filter(|entry| entry.file_name().eq_ignore_ascii_case(name)).map(|e| e.path()).min()
}
