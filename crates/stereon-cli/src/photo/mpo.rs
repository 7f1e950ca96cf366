//! MPO, the Multi-Picture Format: whole JPEGs end to end, with an index in the first.

use stereon::Picture;

use super::jpeg::{self, Kind};
use super::tiff::{self, Reader, Value};
use crate::output::Codec;

const EXIF: Kind = Kind { marker: 0xe1, signature: b"Exif\0\0" };
const MPF: Kind = Kind { marker: 0xe2, signature: b"MPF\0" };

/// The orientation (upright), and the fields that EXIF requires: 72 dots an inch, centred chroma.
const EXIF_FIELDS: [(u16, Value); 5] = [
    (0x0112, Value::Short(1)),
    (0x011a, Value::Rational([72, 1])),
    (0x011b, Value::Rational([72, 1])),
    (0x0128, Value::Short(2)),
    (0x0213, Value::Short(1)),
];

const VERSION: u16 = 0xb000;
const NUMBER_OF_FRAMES: u16 = 0xb001;
const ENTRIES: u16 = 0xb002;
/// Viewpoints are numbered from the left, from 1.
const VIEWPOINT: u16 = 0xb101;
const BASE_VIEWPOINT: u16 = 0xb204;
const CONVERGENCE_ANGLE: u16 = 0xb205;
const BASELINE_LENGTH: u16 = 0xb206;

/// An entry of the index is a frame's attributes, length and offset, and four bytes of links.
const ENTRY_BYTES: usize = 16;
const TYPE_MASK: usize = 0xff_ffff;
const DISPARITY: usize = 0x02_0002;
const THUMBNAILS: std::ops::Range<usize> = 0x01_0000..0x02_0000;
const REPRESENTATIVE: usize = 1 << 29;

/// The JPEGs of the two leftmost viewpoints, if the file has two.
///
/// Ordinary photos keep previews, depth maps and gain maps in the same way. So frames that are not
/// marked as viewpoints count only in a file that is `named_mpo`.
pub fn frames(bytes: &[u8], named_mpo: bool) -> Result<Option<[&[u8]; 2]>, String> {
    let mut entries = index(bytes).unwrap_or_default();
    let marked = entries.iter().filter(|(kind, _)| *kind == DISPARITY).count() >= 2;
    entries.retain(|(kind, _)| match marked {
        true => *kind == DISPARITY,
        false => named_mpo && !THUMBNAILS.contains(kind),
    });
    if entries.len() < 2 {
        return Ok(None);
    }
    // Lengths go stale when a program edits the tags, and a JPEG marks its own end.
    let frame = |&(_, start): &(usize, usize)| {
        bytes.get(start..).filter(|frame| frame.starts_with(&[0xff, 0xd8]))
    };
    let mut frames: Vec<&[u8]> = entries.iter().map(frame).collect::<Option<_>>().ok_or(
        "A picture that its index lists is missing, so it was cut short or edited as a plain \
         JPEG. Copy it again from the original.",
    )?;
    if frames.iter().all(|frame| viewpoint(frame).is_some()) {
        frames.sort_by_cached_key(|frame| viewpoint(frame));
    }
    Ok(Some([frames[0], frames[1]]))
}

/// Each frame's type and its place in the file.
fn index(bytes: &[u8]) -> Option<Vec<(usize, usize)>> {
    let segment = jpeg::find(bytes, &MPF)?;
    let tiff = Reader::new(&bytes[segment.clone()]);
    let (length, entries) = tiff.field(tiff.first()?, ENTRIES)?;
    let entry = |at: usize| {
        let (kind, offset) = (tiff.long(at)? & TYPE_MASK, tiff.long(at + 8)?);
        Some((kind, if offset == 0 { 0 } else { segment.start.saturating_add(offset) }))
    };
    (entries..entries.saturating_add(length)).step_by(ENTRY_BYTES).map(entry).collect()
}

fn viewpoint(frame: &[u8]) -> Option<usize> {
    let tiff = Reader::new(&frame[jpeg::find(frame, &MPF)?]);
    let first = tiff.first()?;
    // In the first frame, the index comes before the frame's own directory.
    let field = tiff.field(first, VIEWPOINT).or_else(|| tiff.field(tiff.next(first)?, VIEWPOINT));
    field.map(|(_, number)| number)
}

/// A file of the left eye and then the right, both upright.
pub fn encode([left, right]: &[Picture; 2], quality: u8) -> Result<Vec<u8>, String> {
    let frame = |eye: &Picture, directories: &[u8]| {
        let (mut bytes, mut exif) = (Codec::Jpeg { quality }.encode(eye)?, tiff::HEADER.to_vec());
        tiff::append_directory(&mut exif, &EXIF_FIELDS, false);
        jpeg::insert(&mut bytes, &EXIF, &exif);
        let segment = jpeg::insert(&mut bytes, &MPF, directories);
        Ok::<_, String>((bytes, segment))
    };
    // The index holds the length of the frame that holds it, so it is written twice.
    let (mut first, segment) = frame(left, &directories(1, Some(&[0; 2 * ENTRY_BYTES])))?;
    let (second, _) = frame(right, &directories(2, None))?;
    let entries = [
        [REPRESENTATIVE | DISPARITY, first.len(), 0, 0],
        [DISPARITY, second.len(), first.len() - segment.start, 0],
    ];
    let mut index = Vec::new();
    for &number in entries.as_flattened() {
        let number = u32::try_from(number).map_err(|_| "MPO ends at 4 GiB. Lower --quality.")?;
        index.extend(number.to_be_bytes());
    }
    first[segment].copy_from_slice(&directories(1, Some(&index)));
    first.extend(second);
    Ok(first)
}

/// The content of one frame's segment.
fn directories(viewpoint: u32, index: Option<&[u8]>) -> Vec<u8> {
    let mut tiff = tiff::HEADER.to_vec();
    let mut fields = vec![(VERSION, Value::Bytes(b"0100"))];
    if let Some(index) = index {
        fields.extend([(NUMBER_OF_FRAMES, Value::Long(2)), (ENTRIES, Value::Bytes(index))]);
        tiff::append_directory(&mut tiff, &fields, true);
        fields.clear();
    }
    // With every bit set, the angle and the length are unknown.
    fields.extend([
        (VIEWPOINT, Value::Long(viewpoint)),
        (BASE_VIEWPOINT, Value::Long(1)),
        (CONVERGENCE_ANGLE, Value::SignedRational([-1; 2])),
        (BASELINE_LENGTH, Value::Rational([u32::MAX; 2])),
    ]);
    tiff::append_directory(&mut tiff, &fields, false);
    tiff
}
