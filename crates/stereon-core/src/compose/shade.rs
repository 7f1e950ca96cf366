//! One pass of the plan, a row at a time, so that each step is a tight loop without choices.

use super::Picture;
use super::curve::{convert, levels};
use crate::color::Light;
use crate::display::ColorMatrix;
use crate::plan::{Combine, Pass};

type Color = [f32; 4];

/// Where a column or row of the result lies in the sources: `share` of the way from one texel to
/// the next.
#[derive(Clone, Copy)]
struct Tap {
    from: usize,
    to: usize,
    share: f32,
}

impl Tap {
    fn new(pass: &Pass, axis: usize, pixel: i32, source: &Picture) -> Self {
        let at = (f64::from(pixel) + 0.5) * pass.to_source[axis] + pass.to_source[axis + 2];
        let inside = |texel: f64| (texel as usize).min(source.size()[axis] as usize - 1);
        if !pass.filtered {
            return Self { from: inside(at), to: inside(at), share: 0.0 };
        }
        // Texel centres lie at halves.
        let before = (at - 0.5).floor();
        Self { from: inside(before), to: inside(before + 1.0), share: (at - 0.5 - before) as f32 }
    }
}

/// What one thread needs to run a pass. Sources and result are encoded, as every [`Picture`] is.
pub(super) struct Shader<'a> {
    pass: &'a Pass,
    sources: [&'a Picture; 2],
    columns: Vec<Tap>,
    /// The light in which the sources are read, and each 8-bit value in it.
    light: Light,
    levels: [f32; 256],
    /// The row at hand, of each source.
    rows: [Vec<Color>; 2],
}

impl<'a> Shader<'a> {
    pub fn new(pass: &'a Pass, sources: [&'a Picture; 2]) -> Self {
        let columns: Vec<Tap> =
            (pass.rect.x..pass.rect.end()[0]).map(|x| Tap::new(pass, 0, x, sources[0])).collect();
        let light = if pass.kernel.ghost { Light::Linear } else { pass.kernel.mixed };
        let rows = [(); 2].map(|()| vec![[0.0; 4]; columns.len()]);
        Self { pass, sources, columns, light, levels: levels(light), rows }
    }

    /// Fills `out` with the pass's part of row `y`.
    pub fn shade(&mut self, y: i32, out: &mut [[u8; 4]]) {
        let (pass, kernel) = (self.pass, self.pass.kernel);
        let row = Tap::new(pass, 1, y, self.sources[0]);
        let source_at = |x: i32| match kernel.combine {
            Combine::Interleave(pattern) => usize::from(pattern.is_odd(x, y)),
            _ => 0,
        };
        match kernel.combine {
            Combine::Fill => {
                let [red, green, blue] = pass.matrices[0][0];
                out.fill(to_bytes([red, green, blue, 1.0]));
                return;
            }
            Combine::First | Combine::Interleave(_) if !kernel.ghost && !pass.filtered => {
                let texels = self.sources.map(|source| source.row(row.from));
                for ((pixel, column), x) in out.iter_mut().zip(&self.columns).zip(pass.rect.x..) {
                    *pixel = texels[source_at(x)][column.from];
                }
                return;
            }
            _ => {}
        }

        let combines = kernel.combine != Combine::First;
        self.read(0, row);
        if combines || kernel.ghost {
            self.read(1, row);
        }
        let [first, second] = &mut self.rows;
        if kernel.ghost {
            cancel(first, second, pass.leak);
            convert(first, Light::Linear, kernel.mixed);
            convert(second, Light::Linear, kernel.mixed);
        }
        if kernel.combine == Combine::Mix {
            mix(first, second, &pass.matrices);
        } else if combines {
            for ((one, two), x) in first.iter_mut().zip(second).zip(pass.rect.x..) {
                *one = [*one, *two][source_at(x)];
            }
        }
        convert(first, kernel.mixed, Light::Encoded);
        for (pixel, color) in out.iter_mut().zip(first) {
            *pixel = to_bytes(*color);
        }
    }

    fn read(&mut self, source: usize, row: Tap) {
        let [upper, lower] = [row.from, row.to].map(|y| self.sources[source].row(y));
        let colors = self.rows[source].iter_mut().zip(&self.columns);
        if !self.pass.filtered {
            let level = |byte: u8| self.levels[usize::from(byte)];
            for (color, column) in colors {
                let [red, green, blue, alpha] = upper[column.from];
                *color = [level(red), level(green), level(blue), f32::from(alpha) / 255.0];
            }
            return;
        }
        for (color, column) in colors {
            let along = |texels: &[[u8; 4]]| {
                blend(from_bytes(texels[column.from]), from_bytes(texels[column.to]), column.share)
            };
            *color = blend(along(upper), along(lower), row.share);
        }
        convert(&mut self.rows[source], Light::Encoded, self.light);
    }
}

#[inline]
fn from_bytes(texel: [u8; 4]) -> Color {
    texel.map(|byte| f32::from(byte) / 255.0)
}

#[inline]
fn to_bytes(color: Color) -> [u8; 4] {
    color.map(|channel| (channel * 255.0 + 0.5) as u8)
}

#[inline]
fn blend(from: Color, to: Color, share: f32) -> Color {
    std::array::from_fn(|channel| from[channel] + (to[channel] - from[channel]) * share)
}

/// What to send so that a display which adds `leak * other` shows `leak + (1 - leak) * own`.
/// That raised black is the least which keeps the result from going below zero.
fn cancel(first: &mut [Color], second: &mut [Color], leak: [f32; 3]) {
    // Alpha does not leak.
    let leak = [leak[0], leak[1], leak[2], 0.0];
    let sent = |own: Color, other: Color| -> Color {
        std::array::from_fn(|at| (leak[at] + own[at] - leak[at] * other[at]) / (1.0 + leak[at]))
    };
    for (one, two) in first.iter_mut().zip(second) {
        (*one, *two) = (sent(*one, *two), sent(*two, *one));
    }
}

/// Leaves in `first` the sum of each row times its matrix.
fn mix(first: &mut [Color], second: &[Color], matrices: &[ColorMatrix; 2]) {
    let dot = |weights: [f32; 3], color: &Color| {
        weights[0] * color[0] + weights[1] * color[1] + weights[2] * color[2]
    };
    for (one, two) in first.iter_mut().zip(second) {
        let channel =
            |row: usize| (dot(matrices[0][row], one) + dot(matrices[1][row], two)).clamp(0.0, 1.0);
        *one = [channel(0), channel(1), channel(2), one[3].max(two[3])];
    }
}
