//! The sRGB transfer function as tables, because `powf` costs more than all the rest of a pixel.

use std::sync::LazyLock;

use crate::color::Light;

/// Lines between this many steps stay within 0.01 of an 8-bit level of the curve. As a multiple
/// of 255, it gives every 8-bit value a knot of its own.
const STEPS: usize = 255 * STEPS_PER_LEVEL;
const STEPS_PER_LEVEL: usize = 16;

static DECODE: LazyLock<Curve> = LazyLock::new(|| Curve::new(Light::Encoded, Light::Linear));
static ENCODE: LazyLock<Curve> = LazyLock::new(|| Curve::new(Light::Linear, Light::Encoded));

/// One direction of the transfer function, on 0 to 1.
struct Curve {
    /// Each knot's value, and the rise to the next.
    knots: Vec<[f32; 2]>,
}

impl Curve {
    fn new(from: Light, to: Light) -> Self {
        let at = |step: usize| from.convert(to, step as f32 / STEPS as f32);
        Self { knots: (0..=STEPS).map(|step| [at(step), at(step + 1) - at(step)]).collect() }
    }

    fn at(&self, value: f32) -> f32 {
        let place = value * STEPS as f32;
        let step = (place as u32).min(STEPS as u32);
        let [start, rise] = self.knots[step as usize];
        start + rise * (place - step as f32)
    }
}

/// Takes a row of colours from one light to another. Alpha stays.
pub(super) fn convert(row: &mut [[f32; 4]], from: Light, to: Light) {
    let curve: &Curve = match (from, to) {
        (Light::Encoded, Light::Linear) => &DECODE,
        (Light::Linear, Light::Encoded) => &ENCODE,
        _ => return,
    };
    for [red, green, blue, _] in row {
        (*red, *green, *blue) = (curve.at(*red), curve.at(*green), curve.at(*blue));
    }
}

/// Every encoded 8-bit value in this light.
pub(super) fn levels(light: Light) -> [f32; 256] {
    std::array::from_fn(|level| match light {
        Light::Encoded => level as f32 / 255.0,
        Light::Linear => DECODE.knots[level * STEPS_PER_LEVEL][0],
    })
}
