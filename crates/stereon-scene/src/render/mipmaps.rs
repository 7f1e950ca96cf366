//! A texture's smaller levels, averaged in linear light.
//!
//! They are made here so that both backends have the same ones, and so that a texture which is too
//! large for the driver can start at a later level.

use std::borrow::Cow;
use std::sync::LazyLock;

/// Linear light in 16 bits, for each sRGB code.
static DECODE: LazyLock<[u32; 256]> = LazyLock::new(|| {
    std::array::from_fn(|code| {
        let linear = crate::srgb::decode(code as f64 / 255.0);
        (linear * 65535.0).round() as u32
    })
});
/// The nearest code, for each of those values.
static ENCODE: LazyLock<Vec<u8>> = LazyLock::new(|| {
    let borders: Vec<u32> = DECODE.windows(2).map(|pair| (pair[0] + pair[1]) / 2).collect();
    (0..=65535).map(|linear| borders.partition_point(|&border| border < linear) as u8).collect()
});

/// sRGB RGBA8 with straight alpha. `rgba` has exactly the size's pixels.
pub(super) struct Level<'a> {
    pub size: [u32; 2],
    pub rgba: Cow<'a, [u8]>,
}

impl<'a> Level<'a> {
    pub fn new(size: [u32; 2], rgba: &'a [u8]) -> Self {
        Self { size, rgba: rgba.into() }
    }

    /// This level and all smaller ones, from the first whose sides are within `limit`.
    pub fn chain(self, limit: u32) -> Vec<Self> {
        std::iter::successors(Some(self), |level| (level.size != [1, 1]).then(|| level.halved()))
            .filter(|level| level.size[0].max(level.size[1]) <= limit.max(1))
            .collect()
    }

    fn halved(&self) -> Self {
        let size = self.size.map(|extent| (extent / 2).max(1));
        // An odd side has one span of three, so that no texel is left out.
        let [columns, rows] = [0, 1].map(|axis| {
            let (from, to) = (self.size[axis] as usize, size[axis] as usize);
            let border = |at: usize| (at * from + to / 2) / to;
            (0..to).map(|at| border(at)..border(at + 1)).collect::<Vec<_>>()
        });
        let (decode, encode, width) = (&*DECODE, &ENCODE[..], self.size[0] as usize);
        let texels = self.rgba.as_chunks::<4>().0;
        let mut rgba = Vec::with_capacity(columns.len() * rows.len());
        for rows in &rows {
            for columns in &columns {
                let [mut red, mut green, mut blue, mut weights, mut count] = [0; 5];
                for row in rows.clone() {
                    for &[r, g, b, a] in &texels[row * width + columns.start..][..columns.len()] {
                        // A clear texel's colour counts only where all are clear.
                        let weight = a as u32 + 1;
                        red += decode[r as usize] * weight;
                        green += decode[g as usize] * weight;
                        blue += decode[b as usize] * weight;
                        (weights, count) = (weights + weight, count + 1);
                    }
                }
                let mean = |sum: u32| encode[(sum / weights) as usize];
                let alpha = (weights + count / 2) / count - 1;
                rgba.push([mean(red), mean(green), mean(blue), alpha as u8]);
            }
        }
        Self { size, rgba: rgba.into_flattened().into() }
    }
}

#[cfg(test)]
mod tests {
    use super::Level;

    #[test]
    fn black_and_white_average_to_half_the_light() {
        let chain = Level::new([2, 1], &[0, 0, 0, 255, 255, 255, 255, 255]).chain(16);
        let half = (255.0 * (1.055 * 0.5_f64.powf(1.0 / 2.4) - 0.055)).round() as u8;
        assert!(chain[1].rgba[0].abs_diff(half) <= 1 && chain[1].rgba[3] == 255);
    }

    #[test]
    fn a_flat_colour_keeps_its_code_at_odd_sizes_and_within_the_limit() {
        for code in 0..=255 {
            let rgba = [code; 4 * 11 * 3];
            let chain = Level::new([11, 3], &rgba).chain(8);
            let sizes: Vec<_> = chain.iter().map(|level| level.size).collect();
            assert_eq!(sizes, [[5, 1], [2, 1], [1, 1]]);
            assert!(chain.iter().all(|level| level.rgba.iter().all(|&byte| byte == code)));
        }
    }
}
