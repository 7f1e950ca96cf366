//! One PNG or JPEG picture of any depth and colour type, as upright 8-bit RGBA.

use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::Path;

use image::metadata::Orientation;
use image::{DynamicImage, ImageDecoder, ImageError, ImageFormat, ImageReader};
use stereon::Picture;

use super::jpeg;

/// A gibibyte of RGBA. A header can claim sixteen times that in a file of a few bytes.
const MAX_PIXELS: u64 = 1 << 28;

/// The bytes of a file that begins as a PNG or JPEG does, whatever its name.
pub fn load(path: &Path) -> Result<Vec<u8>, String> {
    let unreadable = |error: io::Error| {
        format!("Cannot read it: {error}. Check the file's name and permissions.")
    };
    let (mut file, mut bytes) = (File::open(path).map_err(unreadable)?, Vec::new());
    // The signature comes first, so that a film given by mistake is not read whole.
    (&mut file).take(16).read_to_end(&mut bytes).map_err(unreadable)?;
    if !matches!(image::guess_format(&bytes), Ok(ImageFormat::Png | ImageFormat::Jpeg)) {
        let what = if bytes.is_empty() { "empty" } else { "in another format" };
        return Err(format!("It is {what}. Give a PNG, JPEG, MPO, JPS or PNS file."));
    }
    file.read_to_end(&mut bytes).map_err(unreadable)?;
    Ok(bytes)
}

/// The picture turned as its EXIF orientation says, or else as `untagged` does, and which it was.
pub fn upright(bytes: &[u8], untagged: Orientation) -> Result<(Picture, Orientation), String> {
    const REMEDY: &str = "Copy it again, or save it anew from another program.";
    let damaged = |error: ImageError| {
        let cause = error.to_string();
        format!("Cannot decode it: {}. {REMEDY}", cause.trim_end().trim_end_matches('.'))
    };
    // The decoder would fill what is missing with gray, and say nothing.
    if jpeg::is_cut_short(bytes) {
        return Err(format!("It ends before its picture does. {REMEDY}"));
    }
    let format = image::guess_format(bytes).map_err(damaged)?;
    let mut decoder =
        ImageReader::with_format(Cursor::new(bytes), format).into_decoder().map_err(damaged)?;
    let (width, height) = decoder.dimensions();
    if u64::from(width) * u64::from(height) > MAX_PIXELS {
        return Err(format!("It is {width}x{height}, over {MAX_PIXELS} pixels. Scale it down."));
    }
    let exif = decoder.exif_metadata().ok().flatten();
    let orientation = exif.and_then(|exif| Orientation::from_exif_chunk(&exif)).unwrap_or(untagged);
    let mut image = DynamicImage::from_decoder(decoder).map_err(damaged)?;
    image.apply_orientation(orientation);
    let picture = Picture::new(image.width(), image.height(), image.into_rgba8().into_raw());
    Ok((picture.map_err(|error| error.to_string())?, orientation))
}
