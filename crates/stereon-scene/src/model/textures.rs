//! Decodes base-colour textures, each once, within a memory budget for the whole model.

use std::collections::HashMap;
use std::io::Cursor;
use std::path::{Path, PathBuf};

use image::{DynamicImage, ImageDecoder, ImageError, ImageReader};

use super::error::{Problem, Result, Warnings, quote};
use super::{Texture, files};

/// A few kilobytes of PNG can unpack to gigabytes, so sizes are checked before decoding.
const MOST_PIXELS_EACH: u64 = 8192 * 8192;
const MOST_PIXELS_IN_ALL: u64 = 4 * MOST_PIXELS_EACH;

#[derive(Default)]
pub(super) struct Textures {
    pub list: Vec<Texture>,
    by_path: HashMap<PathBuf, Result<usize>>,
    pixels: u64,
}

impl Textures {
    /// Loads the image file that `referrer` calls `name`, or warns that it cannot.
    pub fn load(&mut self, referrer: &Path, name: &str, warnings: &mut Warnings) -> Option<usize> {
        let loaded = files::find(referrer, name).and_then(|path| {
            if let Some(known) = self.by_path.get(&path) {
                return known.clone();
            }
            let loaded = files::read(&path).and_then(|bytes| self.decode(&bytes));
            self.by_path.insert(path, loaded.clone());
            loaded
        });
        or_warn(loaded, &quote(name), warnings)
    }

    /// Adds a PNG or JPEG image to the list and returns its index.
    pub fn decode(&mut self, bytes: &[u8]) -> Result<usize> {
        let describe = |error| match error {
            ImageError::Unsupported(_) => Problem::new("it is not a PNG or JPEG image"),
            error => Problem::new(error.to_string().trim_end_matches(['.', '\n'])),
        };
        let format = image::guess_format(bytes).map_err(describe)?;
        let reader = ImageReader::with_format(Cursor::new(bytes), format);
        let decoder = reader.into_decoder().map_err(describe)?;
        let (width, height) = decoder.dimensions();
        let pixels = u64::from(width) * u64::from(height);
        if pixels == 0 || pixels > MOST_PIXELS_EACH.min(MOST_PIXELS_IN_ALL - self.pixels) {
            return Err(Problem::new(format!(
                "it has {width}x{height} pixels, and there is room for four textures of 8192x8192"
            )));
        }
        self.pixels += pixels;
        let rgba = DynamicImage::from_decoder(decoder).map_err(describe)?.into_rgba8().into_raw();
        self.list.push(Texture { width, height, rgba });
        Ok(self.list.len() - 1)
    }
}

/// A model is still worth drawing without one of its textures.
pub(super) fn or_warn(loaded: Result<usize>, name: &str, warnings: &mut Warnings) -> Option<usize> {
    let warn = |problem: Problem| {
        warnings.add(format!("Cannot read texture {name}: {}. Drawing without it.", problem.cause));
    };
    loaded.map_err(warn).ok()
}
