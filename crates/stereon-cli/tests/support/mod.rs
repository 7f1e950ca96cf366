//! Runs the real command in a folder of its own, away from the user's settings.

use std::path::PathBuf;
use std::process::{Command, Output};

use image::{Rgba, RgbaImage};
use tempfile::TempDir;

pub struct Folder(TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), bytes).unwrap();
    }

    pub fn open(&self, name: &str) -> RgbaImage {
        image::load_from_memory(&self.read(name)).unwrap().into_rgba8()
    }

    /// `stereon` with these arguments, which spaces separate.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_stereon"));
        for (name, _) in std::env::vars_os() {
            if name.to_string_lossy().starts_with("STEREON_") {
                command.env_remove(name);
            }
        }
        command.env("XDG_CONFIG_HOME", self.0.path()).env("APPDATA", self.0.path());
        command.current_dir(self.0.path()).args(arguments.split_whitespace());
        command
    }

    /// Runs `stereon`, which must succeed.
    #[track_caller]
    pub fn stereon(&self, arguments: &str) -> Output {
        expect(&mut self.command(arguments), 0, &[])
    }

    /// Runs ffmpeg, which must succeed, and gives its standard output.
    #[track_caller]
    pub fn ffmpeg(&self, arguments: &str) -> Vec<u8> {
        let mut command = Command::new("ffmpeg");
        command.current_dir(self.0.path()).args(["-v", "error", "-nostdin", "-y"]);
        expect(command.args(arguments.split_whitespace()), 0, &[]).stdout
    }
}

/// Runs a command, which must exit with `status` and have all of `words` in its standard error.
#[track_caller]
pub fn expect(command: &mut Command, status: i32, words: &[&str]) -> Output {
    let output = command
        .output()
        .unwrap_or_else(|error| panic!("Cannot run {command:?}: {error}. Install it."));
    let said = String::from_utf8_lossy(&output.stderr);
    assert_eq!(output.status.code(), Some(status), "{command:?} said: {said}");
    assert!(words.iter().all(|word| said.contains(word)), "{words:?} are not all in: {said}");
    output
}

/// Checks sizes and every channel, and gives the greatest difference. A failure keeps the pictures.
#[track_caller]
pub fn assert_near(what: &str, actual: &RgbaImage, expected: &RgbaImage, levels: u8) -> u8 {
    assert_eq!(actual.dimensions(), expected.dimensions(), "the size of {what}");
    let mut worst = 0;
    if actual.as_raw() != expected.as_raw() {
        // A plain loop, because iterator adaptors are slow on megapixels in a debug build.
        let (actual, expected, mut at) = (&actual.as_raw()[..], &expected.as_raw()[..], 0);
        while at < actual.len() {
            let difference = actual[at].abs_diff(expected[at]);
            if difference > worst {
                worst = difference;
            }
            at += 1;
        }
    }
    if worst > levels {
        let difference = RgbaImage::from_fn(actual.width(), actual.height(), |x, y| {
            let channel = |at: usize| actual[(x, y)][at].abs_diff(expected[(x, y)][at]);
            Rgba([channel(0), channel(1), channel(2), 255])
        });
        let kept = TempDir::new_in(env!("CARGO_TARGET_TMPDIR")).unwrap().keep();
        for (name, picture) in
            [("actual", actual), ("expected", expected), ("difference", &difference)]
        {
            picture.save(kept.join(name).with_extension("png")).unwrap();
        }
        panic!("{what} is off by {worst} levels, not {levels}. See {}.", kept.display());
    }
    worst
}
