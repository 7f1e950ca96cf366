//! Stereo photos: from files to an upright left and right eye.
//!
//! The modules below know one format each. Their faults are sentences, to which this one adds the
//! file's name.

mod decode;
mod jpeg;
pub mod jps;
pub mod mpo;
mod tiff;

use std::path::Path;

use image::metadata::Orientation;
use stereon::{Mode, Packing, Picture};

use crate::output::extension;
use crate::report::{Failure, Result};

/// The left and right eye, of equal size, of an MPO, JPS or PNS file or of a picture in mode
/// `from`. A mode overrides whatever the file says of itself.
pub fn read(path: &Path, from: Option<Mode>) -> Result<[Picture; 2]> {
    if let Some(mode) = from.filter(|&mode| !Packing::of(mode).is_separable()) {
        return Err(Failure::Usage(format!(
            "--from {mode}: One picture in this mode does not hold both eyes apart. Name a split \
             or interleaved mode, such as side-by-side, or give a picture for each eye."
        )));
    }
    let faulty = |fault: String| Failure::in_file(path, fault);
    let (bytes, extension) = (decode::load(path).map_err(faulty)?, extension(path));
    if from.is_none()
        && let Some(frames) = mpo::frames(&bytes, extension == "mpo").map_err(faulty)?
    {
        return read_frames(frames).map_err(faulty);
    }
    // A layout is what a person sees, so the whole picture is turned before it is taken apart.
    let (picture, _) = decode::upright(&bytes, Orientation::NoTransforms).map_err(faulty)?;
    let packing = if let Some(mode) = from {
        Packing::of(mode)
    } else if let Some(packing) = jps::packing(&bytes).map_err(faulty)? {
        packing
    } else if matches!(extension.as_str(), "jps" | "pns") {
        jps::USUAL
    } else {
        return Err(Failure::Usage(format!(
            "{}: It holds one picture, and does not say where the eyes are. Name its mode, as in \
             --from side-by-side, or give a picture for each eye.",
            path.display()
        )));
    };
    packing.unpack(&picture).map_err(|error| Failure::in_file(path, error))
}

/// The left and right eye, of equal size, from a file each.
pub fn read_pair(left: &Path, right: &Path) -> Result<[Picture; 2]> {
    let eye = |path: &Path| {
        decode::load(path)
            .and_then(|bytes| decode::upright(&bytes, Orientation::NoTransforms))
            .map_err(|fault| Failure::in_file(path, fault))
    };
    let eyes = [eye(left)?.0, eye(right)?.0];
    match unequal_sizes(&eyes) {
        None => Ok(eyes),
        Some([one, other]) => Err(Failure::Other(format!(
            "{} is {one} and {} is {other}. Crop or scale them to one size.",
            left.display(),
            right.display()
        ))),
    }
}

fn read_frames([left, right]: [&[u8]; 2]) -> Result<[Picture; 2], String> {
    let (left, orientation) = decode::upright(left, Orientation::NoTransforms)?;
    // Some writers tag only the first frame, and both came from one camera.
    let eyes = [left, decode::upright(right, orientation)?.0];
    match unequal_sizes(&eyes) {
        None => Ok(eyes),
        Some([one, other]) => Err(format!(
            "Its pictures are {one} and {other}, so they are no stereo pair. Give a picture of \
             one size for each eye."
        )),
    }
}

fn unequal_sizes(eyes: &[Picture; 2]) -> Option<[String; 2]> {
    let sizes = eyes.each_ref().map(|eye| format!("{}x{}", eye.width(), eye.height()));
    (sizes[0] != sizes[1]).then_some(sizes)
}
