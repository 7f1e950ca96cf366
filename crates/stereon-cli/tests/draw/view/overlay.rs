//! Help, values and the cursor, read off the screen.

use image::RgbaImage;
use image::imageops::flip_horizontal;
use noto_sans_mono_bitmap::{FontWeight, RasterHeight, get_raster};
use stereon_tests::xvfb::Xvfb;

use super::{SCREEN, Viewer, has_color, require};
use crate::draw::cards::{self, FRONT};
use crate::{halves, part};

on_both_backends!(help_and_values_are_readable_in_both_eyes, a_split_mode_has_a_cursor_in_each_eye);

/// Looks for light text on a dark ground, by the font's own shapes.
pub fn reads(picture: &RgbaImage, text: &str) -> Result<(), String> {
    let (width, height) = (picture.width() as usize, picture.height() as usize);
    let light: Vec<u8> = picture.as_raw().as_chunks::<4>().0.iter().map(|pixel| pixel[1]).collect();
    let has = |size: RasterHeight| {
        let (mut ink, mut paper, mut length) = (Vec::new(), Vec::new(), 0);
        for glyph in text.chars().map(|letter| get_raster(letter, FontWeight::Bold, size).unwrap())
        {
            for (at, &cover) in glyph.pixels().iter().enumerate() {
                let offset = at / glyph.width() * width + length + at % glyph.width();
                match cover {
                    0 => paper.push(offset),
                    220.. => ink.push(offset),
                    _ => {}
                }
            }
            length += glyph.width();
        }
        (0..(height.saturating_sub(size.val()) * width).saturating_sub(length)).any(|start| {
            light[start + ink[0]] > 150
                && ink.iter().all(|at| light[start + at] > 150)
                && paper.iter().all(|at| light[start + at] < 70)
        })
    };
    let sizes = [RasterHeight::Size16, RasterHeight::Size20, RasterHeight::Size24];
    require(sizes.into_iter().any(has), || format!("{text:?} is not there"))
}

fn help_and_values_are_readable_in_both_eyes(backend: &str) {
    let (xvfb, folder) = (Xvfb::start(SCREEN), cards::folder(1.0));
    let viewer = Viewer::open(&xvfb, &folder, backend, [720, 440], FRONT);
    viewer.sees("the values", |screen| {
        let lines =
            ["red-cyan,", "separation 0.5000, convergence 5.000", "parallax -", "no quad buffer"];
        lines.into_iter().try_for_each(|line| reads(screen, line))
    });
    viewer.send("key h");
    viewer
        .sees("help", |screen| reads(screen, "swap the eyes").and(reads(screen, "not available")));
    viewer.send("key M");
    viewer
        .sees("checkerboard", |screen| reads(screen, "checkerboard,").and(reads(screen, "orbit")));
    viewer.send("key M M M M");
    viewer.sees("mirror", |screen| {
        let [left, right] = halves(screen);
        reads(&left, "mirror,")?;
        reads(&flip_horizontal(&right), "mirror,").and(reads(&flip_horizontal(&right), "orbit"))
    });
    viewer.send("key h M M");
    viewer.sees("top-bottom", |screen| {
        [0, 220]
            .into_iter()
            .try_for_each(|top| reads(&part(screen, [0, top, 720, 220]), "top-bottom,"))?;
        require(reads(screen, "orbit").is_err(), || "help stays".into())
    });
    viewer.send("key M M");
    viewer.sees("side-by-side-half", |screen| {
        let [left, right] = halves(screen).map(|eye| part(&eye, [8, 380, 340, 50]));
        require(left == right && left.iter().step_by(4).any(|&red| red > 200), || "no text".into())
    });
    viewer.send("key M x");
    viewer.sees("side-by-side", |screen| {
        halves(screen).iter().try_for_each(|eye| reads(eye, "side-by-side swapped"))
    });
    viewer.quit();
}

fn a_split_mode_has_a_cursor_in_each_eye(backend: &str) {
    let (xvfb, folder) = (Xvfb::start(SCREEN), cards::folder(1.0));
    let flags = format!("{FRONT} --mode side-by-side");
    let viewer = Viewer::open(&xvfb, &folder, backend, [600, 300], &flags);
    for (events, color) in [("mousemove 350 60", [255; 3]), ("mousemove 700 400", [0x40; 3])] {
        viewer.send(events);
        viewer.sees(events, |screen| {
            has_color(screen, [50, 60], color).and(has_color(screen, [350, 60], color))
        });
    }
    viewer.quit();
}
