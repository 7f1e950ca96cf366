//! The scene of `examples/c/scene.h`, painted by formula.

use crate::pictures::paint;
use stereon::{Picture, Settings, compose};

/// The window of the test programs.
pub const SIZE: [u32; 2] = [320, 240];

/// Each card's centre, distance, half side and colour, nearest first.
const CARDS: [([f64; 2], f64, f64, [u8; 4]); 3] = [
    ([-1.1, -0.7], 5.0, 0.8, [255, 204, 153, 255]),
    ([0.0, 0.0], 10.0, 1.9, [153, 204, 153, 255]),
    ([4.2, 2.9], 20.0, 4.1, [102, 102, 204, 255]),
];
const BACKGROUND: [u8; 4] = [51, 51, 51, 255];

/// A separation and a convergence.
#[derive(Clone, Copy)]
pub struct Rig {
    separation: f64,
    convergence: f64,
}

/// Wide enough that the eyes differ by several pixels.
pub const WIDE: Rig = Rig { separation: 0.8, convergence: 10.0 };

/// The environment for a mode with the [`WIDE`] rig.
pub fn wide(mode: &str) -> [(&'static str, &str); 3] {
    [("STEREON_MODE", mode), ("STEREON_SEPARATION", "0.8"), ("STEREON_CONVERGENCE", "10")]
}

/// The focal length in pixels, for a vertical field of view of 60 degrees.
fn focal(height: u32) -> f64 {
    f64::from(height) / 2.0 / 30_f64.to_radians().tan()
}

/// What the CPU compositor makes of two eyes, at their own size.
pub fn composed(mode: &str, [left, right]: &[Picture; 2]) -> Picture {
    let mut settings = Settings::default();
    settings.set("mode", mode).unwrap();
    compose(&settings, left, right, [left.width(), left.height()]).unwrap()
}

/// An eye with the line that tells an emitter whose turn it is: blue for a quarter of the bottom
/// row in the left eye's picture, and for three quarters in the right's.
pub fn with_sync_line(eye: &Picture, quarters: u32) -> Picture {
    paint([eye.width(), eye.height()], |x, y| match y + 1 == eye.height() {
        true => [0, 0, if x < eye.width() * quarters / 4 { 255 } else { 0 }, 255],
        false => eye.pixel(x, y),
    })
}

impl Rig {
    /// What `auto` comes to: the nearest card 1% of the width before the screen and the farthest
    /// 2% behind it, where parallax is f e (1/C - 1/w).
    pub fn auto([width, height]: [u32; 2]) -> Self {
        let (near, far) = (CARDS[0].1.recip(), CARDS[2].1.recip());
        Self {
            separation: 0.03 * f64::from(width) / focal(height) / (near - far),
            convergence: (near - (near - far) / 3.0).recip(),
        }
    }

    /// What is seen from `side`: -1 for the left eye, 0 for the middle and 1 for the right.
    pub fn view(self, size: [u32; 2], side: f64) -> Picture {
        let (focal, offset) = (focal(size[1]), side * self.separation / 2.0);
        let boxes = CARDS.map(|([x, y], distance, half, color)| {
            let centre = [x + offset * (distance / self.convergence - 1.0), -y];
            let [columns, rows] = [0, 1].map(|axis| {
                let [first, end] = [-half, half].map(|edge| {
                    let at = f64::from(size[axis]) / 2.0 + focal * (centre[axis] + edge) / distance;
                    // Rasterizers keep 8 bits below the pixel.
                    let is_tie = (at.fract() - 0.5).abs() < 1.0 / 256.0;
                    assert!(!is_tie, "an edge lies on a pixel's centre at {size:?}");
                    at.round() as u32
                });
                first..end
            });
            (columns, rows, color)
        });
        paint(size, |x, y| {
            let card = boxes.iter().find(|card| card.1.contains(&y) && card.0.contains(&x));
            card.map_or(BACKGROUND, |card| card.2)
        })
    }

    /// The left and the right view.
    pub fn eyes(self, size: [u32; 2]) -> [Picture; 2] {
        [-1.0, 1.0].map(|side| self.view(size, side))
    }

    /// What a window shows in a mode.
    pub fn picture(self, mode: &str, size @ [width, height]: [u32; 2]) -> Picture {
        match mode {
            "mono" => self.view(size, 0.0),
            "left" => self.view(size, -1.0),
            "right" => self.view(size, 1.0),
            "left-sync" => with_sync_line(&self.view(size, -1.0), 1),
            "right-sync" => with_sync_line(&self.view(size, 1.0), 3),
            // As a host draws it that keeps to each view's viewport.
            "side-by-side" => {
                let (half, eyes) = (width / 2, self.eyes([width / 2, height]));
                paint(size, |x, y| eyes[(x / half) as usize].pixel(x % half, y))
            }
            _ => composed(mode, &self.eyes(size)),
        }
    }
}
