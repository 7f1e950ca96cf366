//! MPO, JPS, PNS and EXIF orientation. The files that come in are built here, byte by byte.

use image::codecs::jpeg::JpegEncoder;
use image::codecs::png::PngEncoder;
use image::{DynamicImage, ExtendedColorType, ImageEncoder, RgbaImage, imageops};

use crate::support::{Folder, assert_near, expect};
use crate::{JPEG_LEVELS, assert_eyes, beside, eyes, folder_with_eyes};

const DISPARITY: u32 = 0x02_0002;
const PREVIEW: u32 = 0x01_0001;
const PRIMARY: u32 = 0x03_0000;
const UNDEFINED: u32 = 0;

fn jpeg(picture: &RgbaImage) -> Vec<u8> {
    let mut bytes = Vec::new();
    let rgb = DynamicImage::from(picture.clone()).into_rgb8();
    JpegEncoder::new_with_quality(&mut bytes, 98).encode_image(&rgb).unwrap();
    bytes
}

/// A JPEG with one more segment, as its first.
fn with_segment(jpeg: &[u8], marker: u8, signature: &[u8], content: &[u8]) -> Vec<u8> {
    let length = (2 + signature.len() + content.len()) as u16;
    [&jpeg[..2], &[0xff, marker], &length.to_be_bytes(), signature, content, &jpeg[2..]].concat()
}

/// A little-endian TIFF of one field: its tag, type, count and value. What follows is at 26.
fn tiff(tag: u16, kind: u16, count: u32, value: u32) -> Vec<u8> {
    let field = [u32::from(tag) | u32::from(kind) << 16, count, value, 0].map(u32::to_le_bytes);
    [b"II*\0\x08\0\0\0\x01\0", field.as_flattened()].concat()
}

fn exif(orientation: u32) -> Vec<u8> {
    tiff(0x0112, 3, 1, orientation)
}

/// What a camera stores under this orientation, for a picture that is to look like `upright`.
fn stored(upright: &RgbaImage, orientation: u32) -> RgbaImage {
    let (w, h) = upright.dimensions();
    let (width, height) = if orientation > 4 { (h, w) } else { (w, h) };
    RgbaImage::from_fn(width, height, |column, row| {
        // EXIF names the sides at which row 0 and column 0 are seen.
        upright[match orientation {
            1 => (column, row),
            2 => (w - 1 - column, row),
            3 => (w - 1 - column, h - 1 - row),
            4 => (column, h - 1 - row),
            5 => (row, column),
            6 => (w - 1 - row, column),
            7 => (w - 1 - row, h - 1 - column),
            _ => (row, h - 1 - column),
        }]
    })
}

fn oriented(upright: &RgbaImage, orientation: u32) -> Vec<u8> {
    with_segment(&jpeg(&stored(upright, orientation)), 0xe1, b"Exif\0\0", &exif(orientation))
}

fn mpo(frames: &[(u32, Vec<u8>)]) -> Vec<u8> {
    let mut index = tiff(0xb002, 7, 16 * frames.len() as u32, 26);
    // The segment is 8 bytes longer than its content, which starts at byte 10 of the file.
    let (mut start, mut added) = (0, 8 + 26 + 16 * frames.len() as u32);
    for (kind, frame) in frames {
        let length = frame.len() as u32 + std::mem::take(&mut added);
        index.extend(
            [*kind, length, u32::saturating_sub(start, 10), 0].map(u32::to_le_bytes).concat(),
        );
        start += length;
    }
    let mut file = with_segment(&frames[0].1, 0xe2, b"MPF\0", &index);
    file.extend(frames[1..].iter().flat_map(|(_, frame)| frame));
    file
}

fn jps(picture: &RgbaImage, descriptor: [u8; 4]) -> Vec<u8> {
    with_segment(&jpeg(picture), 0xe3, b"_JPSJPS_\0\x04", &descriptor)
}

fn after<'a>(bytes: &'a [u8], signature: &[u8]) -> &'a [u8] {
    let at = bytes.windows(signature.len()).position(|found| found == signature).unwrap();
    &bytes[at + signature.len()..]
}

#[test]
fn stereo_photos_survive_a_round_trip_whatever_the_display() {
    let (folder, [left, right]) = folder_with_eyes(64, 48);
    folder.write("stereon.toml", "mode = \"rows\"\nghost = 20\n");
    for name in ["a.mpo", "b.MPO", "c.jps", "d.Jps", "e.pns"] {
        folder.stereon(&format!("convert l.png r.png -o {name}"));
        assert_eyes(&folder, name, [&left, &right], JPEG_LEVELS);
        folder.stereon(&format!("convert l.png r.png --swap-eyes -o {name}"));
        assert_eyes(&folder, name, [&right, &left], JPEG_LEVELS);
    }
}

#[test]
fn a_written_mpo_indexes_two_whole_jpegs_left_first() {
    let (folder, eyes) = folder_with_eyes(63, 49);
    folder.stereon("convert l.png r.png -o out.mpo");
    let file = folder.read("out.mpo");
    let tiff = after(&file, b"MPF\0");
    let long = |bytes: &[u8]| u32::from_be_bytes(*bytes.first_chunk().unwrap()) as usize;
    let entries = &tiff[long(after(tiff, b"\xb0\x02\0\x07\0\0\0\x20"))..];
    let first = &file[..long(&entries[4..])];
    let second = &tiff[long(&entries[24..])..];
    assert_eq!([long(entries), long(&entries[16..])], [0x2002_0002, 0x0002_0002]);
    assert_eq!([long(&entries[20..]), first.len() + second.len()], [second.len(), file.len()]);
    for ((frame, eye), number) in [first, second].into_iter().zip(&eyes).zip(1..) {
        assert_eq!(long(after(frame, b"\xb1\x01\0\x04\0\0\0\x01")), number);
        let found = image::load_from_memory(frame).unwrap().into_rgba8();
        assert_near("a frame", &found, eye, JPEG_LEVELS);
    }
}

#[test]
fn a_written_jps_is_cross_eyed_unless_a_mode_is_given_and_says_so() {
    let (folder, [left, right]) = folder_with_eyes(64, 48);
    folder.stereon("convert l.png r.png -o out.jps");
    assert_near("out.jps", &folder.open("out.jps"), &beside([&right, &left], 0), JPEG_LEVELS);
    for (flag, descriptor) in [
        ("", [0, 0, 2, 1]),
        ("--mode side-by-side", [0, 4, 2, 1]),
        ("--mode side-by-side-half", [0, 6, 2, 1]),
        ("--mode top-bottom-half", [0, 5, 3, 1]),
        ("--mode abr", [0, 0, 3, 1]),
        ("--mode irl", [0, 4, 1, 1]),
    ] {
        folder.stereon(&format!("convert l.png r.png {flag} --quality 100 -o out.jps"));
        assert_eq!(after(&folder.read("out.jps"), b"_JPSJPS_\0\x04")[..4], descriptor, "{flag}");
        assert_eyes(&folder, "out.jps", [&left, &right], JPEG_LEVELS);
    }
}

#[test]
fn a_jps_is_read_as_its_header_says_and_from_overrides_it() {
    let (folder, [left, right]) = (Folder::new(), eyes(64, 48));
    let parallel = beside([&left, &right], 0);
    folder.write("bare.JPS", jpeg(&beside([&right, &left], 0)));
    folder.write("left-first.jpg", jps(&parallel, [0, 4, 2, 1]));
    folder.write("gap.jps", jps(&beside([&right, &left], 16), [16, 0, 2, 1]));
    let low = [&left, &right].map(|eye| imageops::resize(eye, 64, 24, imageops::Triangle));
    folder.write("half-height.jps", jps(&beside(low.each_ref(), 0), [0, 5, 2, 1]));
    folder.write("wrong.jps", jps(&parallel, [0, 0, 4, 1]));
    let inputs =
        ["bare.JPS", "left-first.jpg", "gap.jps", "half-height.jps", "wrong.jps --from sbsl"];
    for input in inputs {
        assert_eyes(&folder, input, [&left, &right], JPEG_LEVELS);
    }
    expect(&mut folder.command("convert wrong.jps -o out.png"), 1, &["wrong.jps", "anaglyph"]);
}

#[test]
fn an_mpo_is_read_past_previews_and_by_viewpoint() {
    let (folder, [left, right]) = (Folder::new(), eyes(64, 48));
    let (one, two, small) = (jpeg(&left), jpeg(&right), jpeg(&eyes(8, 8)[0]));
    let frames = [(DISPARITY, one.clone()), (PREVIEW, small), (DISPARITY, two.clone())];
    folder.write("preview.jpg", mpo(&frames));
    folder.write("unmarked.mpo", mpo(&[(PRIMARY, one), (UNDEFINED, two)]));
    for input in ["preview.jpg", "unmarked.mpo"] {
        assert_eyes(&folder, input, [&left, &right], JPEG_LEVELS);
    }

    folder.stereon("convert unmarked.mpo --quality 100 -o renumbered.mpo");
    let mut file = folder.read("renumbered.mpo");
    let number = file.len() - after(&file, b"\xb1\x01\0\x04\0\0\0\x01").len() + 3;
    file[number] = 3;
    folder.write("renumbered.mpo", file);
    assert_eyes(&folder, "renumbered.mpo", [&right, &left], JPEG_LEVELS);
}

#[test]
fn a_photo_with_a_gain_map_is_not_taken_for_stereo() {
    let (folder, [photo, map]) = (Folder::new(), eyes(16, 16));
    folder.write("phone.jpg", mpo(&[(PRIMARY, jpeg(&photo)), (UNDEFINED, jpeg(&map))]));
    expect(&mut folder.command("convert phone.jpg -o out.png"), 2, &["phone.jpg", "--from"]);
}

#[test]
fn every_exif_orientation_is_honoured_in_every_kind_of_input() {
    let (folder, [left, right]) = (Folder::new(), eyes(64, 48));
    for orientation in 1..=8 {
        let (one, another) = (oriented(&left, orientation), oriented(&right, 9 - orientation));
        let untagged = jpeg(&stored(&right, orientation));
        folder.write("l.jpg", &one);
        let (mut png, turned) = (Vec::new(), stored(&right, orientation));
        let mut encoder = PngEncoder::new(&mut png);
        encoder.set_exif_metadata(exif(orientation)).unwrap();
        encoder
            .write_image(&turned, turned.width(), turned.height(), ExtendedColorType::Rgba8)
            .unwrap();
        folder.write("r.png", png);
        folder.write("each.mpo", mpo(&[(DISPARITY, one.clone()), (DISPARITY, another)]));
        folder.write("first.mpo", mpo(&[(DISPARITY, one), (DISPARITY, untagged)]));
        folder.write("packed.jps", oriented(&beside([&right, &left], 0), orientation));
        for input in
            ["l.jpg r.png", "each.mpo", "first.mpo", "packed.jps", "packed.jps --from cross-eyed"]
        {
            assert_eyes(&folder, input, [&left, &right], JPEG_LEVELS);
        }
    }
}

#[test]
fn an_mpo_of_unequal_or_missing_pictures_is_an_error() {
    let (folder, left) = (Folder::new(), jpeg(&eyes(16, 16)[0]));
    let file = mpo(&[(DISPARITY, left), (DISPARITY, jpeg(&eyes(24, 16)[1]))]);
    folder.write("unequal.mpo", &file);
    expect(&mut folder.command("convert unequal.mpo -o out.png"), 1, &["16x16 and 24x16"]);
    for length in (0..file.len()).step_by(41) {
        folder.write("short.mpo", &file[..length]);
        let output = folder.command("convert short.mpo -o out.png").output().unwrap();
        assert_eq!(output.status.code(), Some(1), "{length} bytes: {output:?}");
    }
}

#[test]
fn damage_to_any_byte_of_the_headers_causes_no_panic() {
    let (folder, _) = folder_with_eyes(8, 8);
    for (name, header_bytes) in [("a.mpo", 216), ("a.jps", 40)] {
        folder.stereon(&format!("convert l.png r.png -o {name}"));
        let whole = folder.read(name);
        for (at, byte) in (0..header_bytes).flat_map(|at| [(at, 0), (at, 0xff)]) {
            folder.write(name, [&whole[..at], &[byte], &whole[at + 1..]].concat());
            let output = folder.command(&format!("convert {name} -o out.png")).output().unwrap();
            assert!(matches!(output.status.code(), Some(0..=2)), "byte {at}: {output:?}");
        }
    }
}
