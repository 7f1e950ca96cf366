//! The leak test, read through a simulated display that shows own + leak * other in linear light.

use image::RgbaImage;

use crate::support::Folder;
use crate::{BACKENDS, halves, linear, rendered};

/// The chart's labels, from the left.
const PERCENTS: [f64; 14] = [0., 0.5, 1., 2., 3., 4., 5., 6., 8., 10., 12., 15., 20., 25.];

/// The label of the patch whose halves match best, in the rows for white, red, green and blue.
/// White is judged by its green.
pub fn read([open, closed]: &[RgbaImage; 2], percents: [f64; 3]) -> [f64; 4] {
    let scale = f64::from(open.width()) / 1280.0;
    [(0, 1), (1, 0), (2, 1), (3, 2)].map(|(row, channel)| {
        let mismatch = |column: usize| {
            let [top, bottom] = [209, 247].map(|y| {
                let [x, y] = [175 + 80 * column, y + 90 * row].map(|it| (it as f64 * scale) as u32);
                let [own, other] = [open, closed].map(|eye| linear(eye[(x, y)][channel]));
                own + percents[channel] / 100.0 * other
            });
            (top - bottom).abs()
        };
        PERCENTS[(0..PERCENTS.len()).min_by(|&a, &b| mismatch(a).total_cmp(&mismatch(b))).unwrap()]
    })
}

fn chart(flags: &str) -> [RgbaImage; 2] {
    let flags = format!("--leak-test --mode side-by-side --size 1280x360 {flags}");
    halves(&rendered(&Folder::new(), &flags))
}

#[test]
fn the_patch_that_matches_is_labelled_with_the_leak() {
    for backend in BACKENDS {
        let eyes = chart(&format!("--backend {backend}"));
        for percent in PERCENTS {
            assert_eq!(read(&eyes, [percent; 3]), [percent; 4]);
        }
        assert_eq!(read(&eyes, [8.0, 3.0, 12.0]), [3.0, 8.0, 3.0, 12.0]);
    }
}

#[test]
fn under_the_right_ghost_setting_the_first_patch_matches() {
    for backend in BACKENDS {
        let eyes = chart(&format!("--backend {backend} --ghost 8,3,12"));
        assert_eq!(read(&eyes, [8.0, 3.0, 12.0]), [0.0; 4]);
    }
}

#[test]
fn swapping_the_eyes_tests_the_other_one() {
    let mut eyes = chart("--swap-eyes");
    eyes.reverse();
    assert_eq!(read(&eyes, [5.0; 3]), [5.0; 4]);
}
