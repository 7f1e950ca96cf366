//! What keeps a library from being preloaded into a program.

use std::ffi::OsStr;
use std::fs::File;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use elf::ElfStream;
use elf::endian::AnyEndian;

const SET_USER_ID: u32 = 0o4000;
const SET_GROUP_ID: u32 = 0o2000;

/// The end of a sentence about the program. A script, or a file that cannot be read, has none.
pub fn obstacle(name: &OsStr) -> Option<&'static str> {
    let path = locate(name)?;
    // A process's own folder there belongs to its effective user and group.
    let (file, we) = (path.metadata().ok()?, Path::new("/proc/self").metadata().ok()?);
    if (file.mode() & SET_USER_ID != 0 && file.uid() != we.uid())
        || (file.mode() & SET_GROUP_ID != 0 && file.gid() != we.gid())
    {
        return Some("is setuid or setgid, and the system preloads nothing into such a program");
    }
    let open = |path: &Path| ElfStream::<AnyEndian, File>::open_stream(File::open(path).ok()?).ok();
    let (program, command) = (open(&path)?, open(&std::env::current_exe().ok()?)?);
    if (program.ehdr.class, program.ehdr.e_machine) != (command.ehdr.class, command.ehdr.e_machine)
    {
        return Some("is built for another processor or word size than stereon's library");
    }
    let is_dynamic = program.segments().iter().any(|segment| segment.p_type == elf::abi::PT_INTERP);
    (!is_dynamic).then_some("is statically linked, and takes no preloaded library")
}

fn locate(name: &OsStr) -> Option<PathBuf> {
    if name.as_encoded_bytes().contains(&b'/') {
        return Some(name.into());
    }
    let runs = |path: &PathBuf| {
        path.metadata().is_ok_and(|file| file.is_file() && file.mode() & 0o111 != 0)
    };
    std::env::split_paths(&std::env::var_os("PATH")?).map(|folder| folder.join(name)).find(runs)
}
