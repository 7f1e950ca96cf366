//! Saves both eyes in the current folder, under a name that no file has yet.

use std::fs::{self, File};
use std::io::{ErrorKind, Write};
use std::path::PathBuf;

use stereon::{Picture, Settings, pack};

use crate::output::Codec;
use crate::report::{Failure, Result};

/// Writes a PNS file, which loses nothing and which `view` and `convert` read. Gives its name.
pub fn save(eyes: &[Picture; 2]) -> Result<PathBuf> {
    let mut settings = Settings::default();
    settings.set("mode", "cross-eyed")?;
    let bytes = Codec::Png.encode(&pack(&settings, eyes)?).map_err(Failure::Other)?;
    let mut number = 0_u64;
    loop {
        number += 1;
        let path = PathBuf::from(format!("stereon-{number:03}.pns"));
        let written = match File::create_new(&path) {
            Err(error) if error.kind() == ErrorKind::AlreadyExists => continue,
            Err(error) => Err(error),
            Ok(mut file) => file.write_all(&bytes).inspect_err(|_| drop(fs::remove_file(&path))),
        };
        return match written {
            Ok(()) => Ok(path),
            Err(error) => {
                let remedy = "Start the viewer in a writable folder with room.";
                Err(Failure::in_file(&path, format!("Cannot write it: {error}. {remedy}")))
            }
        };
    }
}
