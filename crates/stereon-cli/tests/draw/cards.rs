//! A scene whose picture follows from formulas: a near red card above a far green one.

use std::fmt::Write;
use std::ops::Range;

use image::RgbaImage;

use crate::support::Folder;

/// Each card's middle. Its channel is its index.
const MIDDLES: [[f64; 3]; 2] = [[0.0, 0.5, 1.0], [0.0, -0.5, -1.0]];
const HALF_SIDE: f64 = 0.15;
/// The flags that [`Shot::FRONT`] describes.
pub const FRONT: &str = "cards.obj --yaw 0 --pitch 0 --separation 0.5 --convergence 5";

/// A folder that holds the scene as `cards.obj`.
pub fn folder(scale: f64) -> Folder {
    let (folder, mut text) = (Folder::new(), String::new());
    for ([x, y, z], color) in MIDDLES.into_iter().zip(["1 0 0", "0 1 0"]) {
        for [across, up] in [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]] {
            let [x, y, z] = [x + across * HALF_SIDE, y + up * HALF_SIDE, z].map(|it| it * scale);
            writeln!(text, "v {x} {y} {z} {color}").unwrap();
        }
        text.push_str("f -4 -3 -2 -1\n");
    }
    folder.write("cards.obj", text);
    folder
}

/// The middle of the pixels in which one channel stands out.
pub fn find(picture: &RgbaImage, channel: usize) -> Option<[f64; 2]> {
    let (mut sum, mut count, width) = ([0; 2], 0, picture.width() as usize);
    for (at, pixel) in picture.as_raw().as_chunks::<4>().0.iter().enumerate() {
        let own = pixel[channel] / 2;
        if own > 40 && own > pixel[(channel + 1) % 3] && own > pixel[(channel + 2) % 3] {
            (sum, count) = ([sum[0] + at % width, sum[1] + at / width], count + 1);
        }
    }
    (count > 0).then(|| sum.map(|sum| sum as f64 / f64::from(count) + 0.5))
}

#[derive(Clone, Copy, Debug)]
pub struct Shot {
    pub yaw: f64,
    pub pitch: f64,
    pub zoom: f64,
    pub separation: f64,
    pub convergence: f64,
}

pub const LEFT: f64 = -0.5;
pub const RIGHT: f64 = 0.5;

impl Shot {
    pub const FRONT: Self =
        Self { yaw: 0.0, pitch: 0.0, zoom: 1.0, separation: 0.5, convergence: 5.0 };

    /// The bounding sphere and 6% more fill 30 degrees across the shorter side.
    fn distance(&self) -> f64 {
        let radius = HALF_SIDE.hypot(0.5 + HALF_SIDE).hypot(1.0);
        1.06 * radius / 15_f64.to_radians().sin() / self.zoom
    }

    /// Checks that the picture is one eye's, to within a pixel.
    pub fn check(&self, picture: &RgbaImage, side: f64) -> Result<(), String> {
        self.check_axes(picture, side, 0..2)
    }

    /// Checks what does not depend on the eye.
    pub fn check_heights(&self, picture: &RgbaImage) -> Result<(), String> {
        self.check_axes(picture, 0.0, 1..2)
    }

    fn check_axes(&self, picture: &RgbaImage, side: f64, axes: Range<usize>) -> Result<(), String> {
        let size = [picture.width(), picture.height()].map(f64::from);
        let focal = size[0].min(size[1]) / 2.0 / 15_f64.to_radians().tan();
        let ((sin, cos), pitch) = (self.yaw.to_radians().sin_cos(), self.pitch.to_radians());
        for (channel, [x, y, z]) in MIDDLES.into_iter().enumerate() {
            let (x, z) = (x * cos - z * sin, x * sin + z * cos);
            let (y, z) = (y * pitch.cos() - z * pitch.sin(), y * pitch.sin() + z * pitch.cos());
            let w = self.distance() - z;
            let skew = side * self.separation * (1.0 / self.convergence - 1.0 / w);
            let wanted = [size[0] / 2.0 + focal * (x / w + skew), size[1] / 2.0 - focal * y / w];
            let found = find(picture, channel);
            if !found
                .is_some_and(|at| axes.clone().all(|axis| (at[axis] - wanted[axis]).abs() <= 1.0))
            {
                return Err(format!("card {channel} is at {found:?}, not {wanted:?}, in {self:?}"));
            }
        }
        Ok(())
    }

    /// Checks a side-by-side picture.
    pub fn check_both(&self, picture: &RgbaImage) -> Result<(), String> {
        let [left, right] = crate::halves(picture);
        self.check(&left, LEFT).and(self.check(&right, RIGHT))
    }
}
