//! The sRGB transfer function (IEC 61966-2-1), for colours in files and in textures.

/// The linear light of an encoded value from 0 to 1.
pub(crate) fn decode(value: f64) -> f64 {
    if value <= 0.04045 { value / 12.92 } else { ((value + 0.055) / 1.055).powf(2.4) }
}
