//! The CPU compositor: the reference for both backends, and the way to compose still pictures.
//!
//! It runs the same passes as a GPU does, by the same steps as `shaders/resolve.frag`.

use crate::color::Light;
use crate::plan::{Combine, Origin, Pass, Request, Surface, choose};
use crate::view::Optics;
use crate::{Error, ErrorKind, Matrix, Promises, Rect, Result, Settings};

/// The largest width or height of a picture.
pub(crate) const MAX_EXTENT: u32 = 65_536;

/// RGBA pixels of 8 bits a channel, sRGB-encoded, from the top row down.
#[derive(Clone, PartialEq, Eq)]
pub struct Picture {
    width: u32,
    height: u32,
    rgba: Vec<u8>,
}

impl Picture {
    /// Takes four bytes for each pixel.
    pub fn new(width: u32, height: u32, rgba: Vec<u8>) -> Result<Self> {
        check_size(width.into(), height.into())?;
        let wanted = u64::from(width) * u64::from(height) * 4;
        if rgba.len() as u64 != wanted {
            let given = rgba.len();
            let message =
                format!("A {width}x{height} RGBA picture has {wanted} bytes, not {given}.");
            return Err(Error::new(ErrorKind::Argument, message));
        }
        Ok(Self { width, height, rgba })
    }

    /// The number of columns.
    pub fn width(&self) -> u32 {
        self.width
    }

    /// The number of rows.
    pub fn height(&self) -> u32 {
        self.height
    }

    /// The bytes, row by row.
    pub fn rgba(&self) -> &[u8] {
        &self.rgba
    }

    /// Gives up the bytes.
    pub fn into_rgba(self) -> Vec<u8> {
        self.rgba
    }

    /// The pixel in column `x` of row `y`, or the nearest one inside the picture.
    pub fn pixel(&self, x: u32, y: u32) -> [u8; 4] {
        let (x, y) = (x.min(self.width - 1) as usize, y.min(self.height - 1) as usize);
        self.rgba.as_chunks().0[y * self.width as usize + x]
    }

    /// The same picture upside down, as OpenGL reads and takes them.
    #[must_use]
    pub fn flipped(&self) -> Self {
        let rows = self.rgba.chunks_exact(self.width as usize * 4).rev();
        Self { rgba: rows.flatten().copied().collect(), ..*self }
    }

    /// The colour at a position in texels, where centres lie at halves.
    fn sample(&self, x: f64, y: f64, filtered: bool) -> [f32; 4] {
        let texel =
            |x: f64, y: f64| self.pixel(x as u32, y as u32).map(|byte| f32::from(byte) / 255.0);
        if !filtered {
            return texel(x, y);
        }
        let (left, top) = ((x - 0.5).floor(), (y - 0.5).floor());
        let blend = |from: [f32; 4], to: [f32; 4], share: f64| -> [f32; 4] {
            std::array::from_fn(|channel| {
                from[channel] + (to[channel] - from[channel]) * share as f32
            })
        };
        let row = |y: f64| blend(texel(left, y), texel(left + 1.0, y), x - 0.5 - left);
        blend(row(top), row(top + 1.0), y - 0.5 - top)
    }
}

impl std::fmt::Debug for Picture {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(formatter, "Picture({}x{})", self.width, self.height)
    }
}

pub(crate) fn check_size(width: i64, height: i64) -> Result<()> {
    if [width, height].iter().all(|extent| (1..=i64::from(MAX_EXTENT)).contains(extent)) {
        return Ok(());
    }
    let message = format!(
        "The picture's size is {width}x{height}. Give a width and a height from 1 to {MAX_EXTENT}."
    );
    Err(Error::new(ErrorKind::Argument, message))
}

/// Shows two eyes of equal size in a picture of `width` by `height`, as the settings say.
///
/// Each eye is stretched over the part that the mode gives it. A mode that shows one eye at a time
/// gives the first, `mono` gives the left, and `auto` and `quad-buffer` give `red-cyan`.
pub fn compose(
    settings: &Settings,
    left: &Picture,
    right: &Picture,
    [width, height]: [u32; 2],
) -> Result<Picture> {
    check_size(width.into(), height.into())?;
    if (left.width, left.height) != (right.width, right.height) {
        let message = format!(
            "The left eye is {}x{} and the right {}x{}. Give two pictures of one size.",
            left.width, left.height, right.width, right.height
        );
        return Err(Error::new(ErrorKind::Argument, message));
    }
    let mut surface = Surface::plain(Rect::new(0, 0, width as i32, height as i32), Origin::Top);
    surface.host_eyes = Some([left.width as i32, left.height as i32]);
    let choice = choose(&settings.values, Promises::default(), &surface);
    let request = Request {
        values: &settings.values,
        choice: &choice,
        surface: &surface,
        optics: Optics::Unchanged(Matrix::IDENTITY),
        drawn_over: false,
        turn: 0,
        edge_masks: [0.0; 2],
        cursor: None,
    };
    let slots = choice.eyes.map(|eye| if eye == crate::Eye::Right { right } else { left });

    let (mut rgba, bytes) = (Vec::new(), width as usize * height as usize * 4);
    rgba.try_reserve_exact(bytes).map_err(|_| {
        let message = format!("There is no memory for a {width}x{height} picture. Ask for less.");
        Error::new(ErrorKind::Argument, message)
    })?;
    rgba.resize(bytes, 0);
    for pass in &request.picture().passes {
        let sources = pass.sources.map(|slot| slots[slot]);
        let ([end_x, end_y], pixels) = (pass.rect.end(), rgba.as_chunks_mut().0);
        for y in pass.rect.y..end_y {
            for x in pass.rect.x..end_x {
                let color = shade(pass, sources, x, y);
                pixels[y as usize * width as usize + x as usize] =
                    color.map(|channel| (channel * 255.0 + 0.5) as u8);
            }
        }
    }
    Picture::new(width, height, rgba)
}

fn shade(pass: &Pass, sources: [&Picture; 2], x: i32, y: i32) -> [f32; 4] {
    let kernel = pass.kernel;
    let [x_scale, y_scale, x_offset, y_offset] = pass.to_source;
    let at = [(f64::from(x) + 0.5) * x_scale + x_offset, (f64::from(y) + 0.5) * y_scale + y_offset];
    let convert = |[red, green, blue, alpha]: [f32; 4], from: Light, to: Light| {
        let [red, green, blue] = [red, green, blue].map(|channel| from.convert(to, channel));
        [red, green, blue, alpha]
    };
    let read = |source: usize, light: Light| {
        convert(sources[source].sample(at[0], at[1], pass.filtered), kernel.sampled, light)
    };
    let eye = |source: usize| {
        if !kernel.ghost {
            return read(source, kernel.mixed);
        }
        let (mut own, other) = (read(source, Light::Linear), read(1 - source, Light::Linear));
        for (channel, leak) in pass.leak.into_iter().enumerate() {
            own[channel] = cancel(own[channel], other[channel], leak);
        }
        convert(own, Light::Linear, kernel.mixed)
    };
    let color = match kernel.combine {
        Combine::Fill => {
            let [red, green, blue] = pass.matrices[0][0];
            [red, green, blue, 1.0]
        }
        Combine::First => eye(0),
        Combine::Interleave(pattern) => eye(usize::from(pattern.is_odd(x, y))),
        Combine::Mix => {
            let eyes = [eye(0), eye(1)];
            let term = |source: usize, row: usize| -> f32 {
                let weights = pass.matrices[source][row];
                (0..3).map(|column| weights[column] * eyes[source][column]).sum()
            };
            let channel = |row: usize| (term(0, row) + term(1, row)).clamp(0.0, 1.0);
            [channel(0), channel(1), channel(2), eyes[0][3].max(eyes[1][3])]
        }
    };
    convert(color, kernel.mixed, kernel.written)
}

/// What to send so that a display which adds `leak * other` shows `leak + (1 - leak) * own`.
/// That raised black is the least which keeps the result from going below zero.
fn cancel(own: f32, other: f32, leak: f32) -> f32 {
    (leak + own - leak * other) / (1.0 + leak)
}
