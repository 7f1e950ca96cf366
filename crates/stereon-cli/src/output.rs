//! Writing pictures: in the format that the name asks for, whole or not at all, and never over an
//! input.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use image::codecs::jpeg::JpegEncoder;
use image::codecs::png::PngEncoder;
use image::{ExtendedColorType, ImageEncoder};
use stereon::Picture;

use crate::report::{Failure, Result};

/// High, because each eye sees different artefacts, and that is tiring.
pub const JPEG_QUALITY: u8 = 95;
/// libjpeg's limit, a little under the format's.
const JPEG_MAX_EXTENT: u32 = 65_500;

/// How a picture's pixels are stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Codec {
    Png,
    Jpeg { quality: u8 },
}

/// A file's extension in lower case; empty when it has none.
pub fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase()
}

impl Codec {
    /// The codec that a file's name asks for.
    pub fn of(path: &Path) -> Result<Self> {
        match extension(path).as_str() {
            "png" => Ok(Self::Png),
            "jpg" | "jpeg" => Ok(Self::Jpeg { quality: JPEG_QUALITY }),
            _ => Err(Failure::Usage(format!(
                "{}: The name tells no format. End it in .png or .jpg.",
                path.display()
            ))),
        }
    }

    /// A whole file's bytes. JPEG has no alpha, so there the picture lies over black.
    pub fn encode(self, picture: &Picture) -> Result<Vec<u8>, String> {
        let (width, height, mut bytes) = (picture.width(), picture.height(), Vec::new());
        let rgb = ExtendedColorType::Rgb8;
        match self {
            Self::Png if picture.rgba().as_chunks::<4>().0.iter().all(|pixel| pixel[3] == 255) => {
                PngEncoder::new(&mut bytes).write_image(&over_black(picture), width, height, rgb)
            }
            Self::Png => {
                let rgba = ExtendedColorType::Rgba8;
                PngEncoder::new(&mut bytes).write_image(picture.rgba(), width, height, rgba)
            }
            Self::Jpeg { .. } if width.max(height) > JPEG_MAX_EXTENT => {
                return Err(format!(
                    "The picture is {width}x{height}, and JPEG ends at {JPEG_MAX_EXTENT} pixels \
                     each way. Write a PNG."
                ));
            }
            Self::Jpeg { quality } => JpegEncoder::new_with_quality(&mut bytes, quality)
                .write_image(&over_black(picture), width, height, rgb),
        }
        .map_err(|error| format!("Cannot encode the picture: {error}. Try another format."))?;
        Ok(bytes)
    }
}

fn over_black(picture: &Picture) -> Vec<u8> {
    let pixels = picture.rgba().as_chunks().0;
    let mut rgb = vec![[0; 3]; pixels.len()];
    for (out, &[red, green, blue, alpha]) in rgb.iter_mut().zip(pixels) {
        let dim = |channel: u8| ((u16::from(channel) * u16::from(alpha) + 127) / 255) as u8;
        *out = if alpha == 255 { [red, green, blue] } else { [dim(red), dim(green), dim(blue)] };
    }
    rgb.into_flattened()
}

/// A file to write. Make it before the work, so that a bad name costs no time.
pub struct Output {
    /// As the user gave it.
    name: PathBuf,
    /// With links followed, so that a link stays one.
    target: PathBuf,
}

impl Output {
    /// Checks that `path` can take a file and is none of `inputs`, under whatever name.
    pub fn new(path: &Path, inputs: &[impl AsRef<Path>]) -> Result<Self> {
        let target = path.canonicalize().unwrap_or_else(|_| path.into());
        if inputs.iter().any(|input| input.as_ref().canonicalize().is_ok_and(|is| is == target)) {
            let fault = "It is an input, which is never overwritten. Choose another name.";
            return Err(Failure::Usage(format!("{}: {fault}", path.display())));
        }
        let output = Self { name: path.into(), target };
        let fault = match fs::metadata(&output.target) {
            Ok(found) if !found.is_file() => "It is not an ordinary file. Choose another name.",
            Ok(found) if found.permissions().readonly() => {
                "It is read-only. Choose another name, or make it writable."
            }
            Err(_) if !output.folder().is_dir() => {
                "Its folder does not exist. Create it, or choose another."
            }
            _ => return Ok(output),
        };
        Err(Failure::in_file(path, fault))
    }

    /// The path as the user gave it.
    pub fn name(&self) -> &Path {
        &self.name
    }

    /// Encodes and writes one picture.
    pub fn write_picture(&self, picture: &Picture, codec: Codec) -> Result<()> {
        self.write(codec.encode(picture))
    }

    /// Writes what an encoder gave, or reports its fault under this file's name.
    pub fn write(&self, encoded: Result<Vec<u8>, String>) -> Result<()> {
        let bytes = encoded.map_err(|fault| Failure::in_file(&self.name, fault))?;
        self.replace(&bytes).map_err(|error| {
            // The error's own text would name the temporary file.
            let cause = error.kind();
            let fault = format!("Cannot write it: {cause}. Choose a writable folder with room.");
            Failure::in_file(&self.name, fault)
        })
    }

    fn folder(&self) -> &Path {
        self.target.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."))
    }

    fn replace(&self, bytes: &[u8]) -> io::Result<()> {
        // A temporary file is private by default. One opened the usual way obeys the umask.
        let mut draft = tempfile::Builder::new()
            .prefix(".stereon-")
            .make_in(self.folder(), |path| fs::File::create_new(path))?;
        if let Ok(old) = fs::metadata(&self.target) {
            // Some file systems have no permissions to set, and the picture matters more.
            drop(draft.as_file().set_permissions(old.permissions()));
        }
        draft.write_all(bytes)?;
        draft.as_file().sync_all()?;
        draft.persist(&self.target)?;
        Ok(())
    }
}
