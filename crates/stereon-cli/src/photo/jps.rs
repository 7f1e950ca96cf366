//! JPS: one JPEG of both eyes, with a four-byte descriptor of where they are.
//!
//! The descriptor's bytes are the gap between the eyes, flags, the layout and the media type.

use stereon::backend::{Axis, Layout, Pattern, Split};
use stereon::{Packing, Picture};

use super::jpeg::{self, Kind};
use crate::output::Codec;

const SEGMENT: Kind = Kind { marker: 0xe3, signature: b"_JPSJPS_" };

const STEREO: u8 = 1;
const HALF_HEIGHT: u8 = 1;
const HALF_WIDTH: u8 = 2;
const LEFT_FIRST: u8 = 4;

/// Layouts by their codes. Squeezing is left to the flags.
const LAYOUTS: [(u8, Layout); 3] =
    [(1, Layout::Interleaved(Pattern::Rows)), (2, split(Axis::Across)), (3, split(Axis::Down))];

/// What a JPS without a descriptor holds, and every PNS: the right eye on the left.
pub const USUAL: Packing =
    Packing { layout: split(Axis::Across), reversed: true, halved: [false; 2], gap: 0 };

const fn split(axis: Axis) -> Layout {
    Layout::Split(Split { axis, squeezed: false, mirrored: false, packed: false })
}

/// The packing that a file's descriptor gives, if it has one.
pub fn packing(bytes: &[u8]) -> Result<Option<Packing>, String> {
    let Some(segment) = jpeg::find(bytes, &SEGMENT) else { return Ok(None) };
    let unusable = |cause: &str| {
        format!("Its JPS header {cause}. If it holds both eyes apart, name its mode with --from.")
    };
    let [_, _, gap, flags, code, media, ..] = bytes[segment] else {
        return Err(unusable("is cut short"));
    };
    if media != STEREO {
        return Err(unusable("says that it is not stereo"));
    }
    let Some(&(_, layout)) = LAYOUTS.iter().find(|(known, _)| *known == code) else {
        return Err(unusable("says that it is an anaglyph, or in an unknown layout"));
    };
    Ok(Some(Packing {
        layout,
        reversed: flags & LEFT_FIRST == 0,
        halved: [HALF_WIDTH, HALF_HEIGHT].map(|flag| flags & flag != 0),
        gap: if matches!(layout, Layout::Split(_)) { gap } else { 0 },
    }))
}

/// The descriptor of a packing, if JPS has one for it.
pub fn descriptor(packing: Packing) -> Option<[u8; 4]> {
    let layout = match packing.layout {
        Layout::Split(split) => Layout::Split(Split { squeezed: false, ..split }),
        other => other,
    };
    let &(code, _) = LAYOUTS.iter().find(|(_, known)| *known == layout)?;
    let flags = u8::from(packing.halved[0]) * HALF_WIDTH
        + u8::from(packing.halved[1]) * HALF_HEIGHT
        + u8::from(!packing.reversed) * LEFT_FIRST;
    Some([packing.gap, flags, code, STEREO])
}

/// A file of a picture that is packed already.
pub fn encode(picture: &Picture, packing: Packing, quality: u8) -> Result<Vec<u8>, String> {
    let descriptor = descriptor(packing).ok_or("JPS has no such layout. Choose another mode.")?;
    let mut bytes = Codec::Jpeg { quality }.encode(picture)?;
    // The descriptor and an empty comment, each behind its length.
    jpeg::insert(&mut bytes, &SEGMENT, &[&[0, 4][..], &descriptor, &[0, 0]].concat());
    Ok(bytes)
}
