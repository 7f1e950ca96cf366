//! Text and rectangles on a picture, in a fixed-width font.

use noto_sans_mono_bitmap::{FontWeight, RasterHeight, get_raster, get_raster_width};
use stereon::Picture;

/// One size of the font.
#[derive(Clone, Copy)]
pub struct Font(RasterHeight);

impl Font {
    /// From the smallest to the largest.
    pub const ALL: [Self; 4] = [
        Self(RasterHeight::Size16),
        Self(RasterHeight::Size20),
        Self(RasterHeight::Size24),
        Self(RasterHeight::Size32),
    ];

    /// The width and height of a letter's cell.
    pub fn cell(self) -> [usize; 2] {
        [get_raster_width(FontWeight::Bold, self.0), self.0.val()]
    }
}

/// A picture being drawn. What falls outside it is left out.
#[derive(Clone)]
pub struct Sheet {
    size: [usize; 2],
    pixels: Vec<[u8; 4]>,
}

impl Sheet {
    pub fn new(size: [usize; 2], color: [u8; 4]) -> Self {
        Self { size, pixels: vec![color; size[0] * size[1]] }
    }

    pub fn fill(&mut self, [left, top]: [usize; 2], [width, height]: [usize; 2], color: [u8; 4]) {
        for y in top..top + height {
            (left..left + width).for_each(|x| self.paint([x, y], color, 255));
        }
    }

    /// Writes one line from its top left corner. A letter that the font lacks is a question mark.
    pub fn write(&mut self, [left, top]: [usize; 2], font: Font, text: &str, color: [u8; 4]) {
        let raster = |letter| get_raster(letter, FontWeight::Bold, font.0);
        for (column, letter) in text.chars().enumerate() {
            let Some(glyph) = raster(letter).or_else(|| raster('?')) else { continue };
            for (y, row) in (top..).zip(glyph.rows()) {
                for (x, &cover) in (left + column * font.cell()[0]..).zip(row) {
                    self.paint([x, y], color, cover);
                }
            }
        }
    }

    pub fn finish(self) -> stereon::Result<Picture> {
        Picture::new(self.size[0] as u32, self.size[1] as u32, self.pixels.into_flattened())
    }

    fn paint(&mut self, [x, y]: [usize; 2], color: [u8; 4], cover: u8) {
        if cover == 0 || x >= self.size[0] || y >= self.size[1] {
            return;
        }
        let (pixel, cover) = (&mut self.pixels[y * self.size[0] + x], u32::from(cover));
        for (old, new) in pixel.iter_mut().zip(color) {
            *old = ((u32::from(*old) * (255 - cover) + u32::from(new) * cover + 127) / 255) as u8;
        }
    }
}

/// Breaks text between words into lines of at most `columns`, or of one longer word.
pub fn wrap(text: &str, columns: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split_whitespace() {
        match lines.last_mut() {
            Some(line) if line.len() + 1 + word.len() <= columns => line.extend([" ", word]),
            _ => lines.push(word.into()),
        }
    }
    lines
}
