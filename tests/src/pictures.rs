//! Comparing pictures, and measuring in them.

use std::path::{Path, PathBuf};

use stereon::Picture;

/// Where a failed comparison leaves its pictures: `target/picture-failures`.
fn failures() -> PathBuf {
    let binary = std::env::current_exe().unwrap();
    let folder = binary.ancestors().nth(3).unwrap().join("picture-failures");
    std::fs::create_dir_all(&folder).unwrap();
    folder
}

/// Writes a PNG.
pub fn save(picture: &Picture, path: &Path) {
    let (width, height) = (picture.width(), picture.height());
    let rgb: Vec<u8> = picture.rgba().chunks(4).flat_map(|pixel| &pixel[..3]).copied().collect();
    image::save_buffer(path, &rgb, width, height, image::ColorType::Rgb8).unwrap();
}

/// A picture with the colour that `shade` gives each column and row.
pub fn paint([width, height]: [u32; 2], shade: impl Fn(u32, u32) -> [u8; 4]) -> Picture {
    let pixels = (0..height).flat_map(|y| (0..width).map(move |x| (x, y)));
    Picture::new(width, height, pixels.flat_map(|(x, y)| shade(x, y)).collect()).unwrap()
}

/// A part of a picture: its left column, top row, width and height.
pub fn crop(picture: &Picture, [left, top, width, height]: [u32; 4]) -> Picture {
    paint([width, height], |x, y| picture.pixel(left + x, top + y))
}

/// The largest difference in any pixel's red, green or blue.
pub fn difference(a: &Picture, b: &Picture) -> u8 {
    assert_eq!((a.width(), a.height()), (b.width(), b.height()), "the sizes differ");
    let channels = a.rgba().iter().zip(b.rgba()).enumerate().filter(|(index, _)| index % 4 != 3);
    channels.map(|(_, (a, b))| a.abs_diff(*b)).max().unwrap()
}

/// Fails if any pixel's colour is off by more than `levels`, and then saves the expected, actual
/// and difference pictures.
#[track_caller]
pub fn assert_close(name: &str, expected: &Picture, actual: &Picture, levels: u8) {
    let worst = difference(expected, actual);
    if worst <= levels {
        return;
    }
    let amplified = paint([actual.width(), actual.height()], |x, y| {
        let (a, b) = (expected.pixel(x, y), actual.pixel(x, y));
        std::array::from_fn(|channel| a[channel].abs_diff(b[channel]).saturating_mul(32))
    });
    let stem = failures().join(name.replace(|letter: char| !letter.is_ascii_alphanumeric(), "-"));
    for (kind, picture) in [("expected", expected), ("actual", actual), ("difference", &amplified)]
    {
        save(picture, &stem.with_extension(format!("{kind}.png")));
    }
    panic!(
        "{name}: off by {worst} levels, where {levels} are allowed; see {}.*.png",
        stem.display()
    );
}

/// The centre of the pixels, each counted by `weight`, where pixel (0, 0) spans 0 to 1. `None` if
/// none counts.
pub fn centroid(picture: &Picture, weight: impl Fn([u8; 4]) -> f64) -> Option<[f64; 2]> {
    let mut sums = [0.0; 3];
    for y in 0..picture.height() {
        for x in 0..picture.width() {
            let weight = weight(picture.pixel(x, y));
            sums[0] += weight * (f64::from(x) + 0.5);
            sums[1] += weight * (f64::from(y) + 0.5);
            sums[2] += weight;
        }
    }
    (sums[2] > 0.0).then(|| [sums[0] / sums[2], sums[1] / sums[2]])
}
