//! Panels of text on the screen's plane, the same in both eyes.

use stereon::backend::Layout;
use stereon::{Canvas, Result, Stereo, View};
use stereon_scene::{Renderer, Sprite};

use crate::scene::{place, seen_size};
use crate::text::{Font, Sheet, wrap};

const PAPER: [u8; 4] = [0, 0, 0, 216];
/// Gray, since every pair of lenses passes that to both eyes.
const INK: [u8; 4] = [230, 230, 230, 255];
/// Pixels around the text.
const PADDING: usize = 4;
/// The distance from the sides as a share of the width: more than floating windows take at the
/// usual parallax budget.
const MARGIN: f64 = 0.015;
/// Prose is wrapped to a width between these.
const COLUMNS: [usize; 2] = [36, 100];

#[derive(Clone, Copy)]
pub enum Edge {
    Top,
    Bottom,
}

/// What a panel's picture depends on.
#[derive(Default, PartialEq)]
pub struct Content {
    lines: Vec<String>,
    /// The size at which an eye sees its picture.
    seen: [f64; 2],
    /// The height of a line that would be comfortable.
    line_height: f64,
}

impl Content {
    pub fn new(lines: Vec<String>, stereo: &Stereo) -> Self {
        let seen = seen_size(stereo);
        let density = stereo.windows().next().map_or(1.0, |window| window.scale_factor());
        // These leave an eye half of its pixels.
        let coarse = match stereo.controller().settings().mode().layout() {
            Layout::Split(split) => split.squeezed,
            layout => matches!(layout, Layout::Interleaved(_)),
        };
        let least = if coarse { 24.0 } else { 16.0 };
        Self { lines, seen, line_height: (seen[1] / 45.0).max(least * density) }
    }
}

pub struct Panel {
    edge: Edge,
    content: Content,
    /// With its size among the pixels that an eye sees.
    sprite: Option<(Sprite, [f64; 2])>,
}

impl Panel {
    pub fn new(edge: Edge) -> Self {
        Self { edge, content: Content::default(), sprite: None }
    }

    /// Changes what it shows, and says whether that is a change.
    pub fn show(&mut self, content: Content, renderer: &Renderer) -> Result<bool> {
        if content == self.content {
            return Ok(false);
        }
        (self.content, self.sprite) = (content, None);
        let Content { lines, seen, line_height } = &self.content;
        // The two panels share the height.
        let share = if matches!(self.edge, Edge::Top) { 0.65 } else { 0.3 };
        let room = [seen[0] * (1.0 - 2.0 * MARGIN), seen[1] * share];
        let fit = |size: [usize; 2]| (room[0] / size[0] as f64).min(room[1] / size[1] as f64);
        let comfortable =
            Font::ALL.into_iter().rev().filter(|font| font.cell()[1] as f64 <= *line_height);
        let (font, (rows, size)) = comfortable
            .map(|font| (font, set(lines, font, room[0])))
            .find(|(_, (_, size))| fit(*size) >= 1.0)
            .unwrap_or_else(|| (Font::ALL[0], set(lines, Font::ALL[0], room[0])));
        if !rows.is_empty() {
            let mut sheet = Sheet::new(size, PAPER);
            for (row, text) in rows.iter().enumerate() {
                sheet.write([PADDING, PADDING + row * font.cell()[1]], font, text, INK);
            }
            // The largest font is enlarged by whole factors, which keeps it even.
            let scale = fit(size).min((line_height / 32.0).floor().max(1.0));
            self.sprite =
                Some((renderer.sprite(&sheet.finish()?)?, size.map(|it| it as f64 * scale)));
        }
        Ok(true)
    }

    pub fn draw(&self, view: &View, canvas: Canvas) -> Result<()> {
        let Some((sprite, size)) = &self.sprite else { return Ok(()) };
        let seen = self.content.seen;
        let [left, gap] = seen.map(|extent| (extent * MARGIN).round());
        let top = match self.edge {
            Edge::Top => gap,
            Edge::Bottom => seen[1] - gap - size[1],
        };
        // In a split mode the overlay covers only the middle of an eye's part, where the scene is.
        // The panel reaches out of it to the part's corner.
        let overlay = view.overlay_matrix(None);
        let covered = [seen[0] * overlay.to_f64()[0], seen[1] * overlay.to_f64()[5]];
        let corner = [0, 1].map(|axis| [left, top][axis] - (seen[axis] - covered[axis]) / 2.0);
        sprite.draw(view, canvas, overlay * place(corner, *size, covered))
    }
}

/// The rows of these lines within a width, and the size of their panel.
fn set(lines: &[String], font: Font, width: f64) -> (Vec<String>, [usize; 2]) {
    let [cell_width, cell_height] = font.cell();
    let columns = (width as usize).saturating_sub(2 * PADDING) / cell_width;
    let columns = columns.clamp(COLUMNS[0], COLUMNS[1]);
    let rows = lines.iter().flat_map(|line| {
        // Wrapping would close up the help's columns.
        if line.len() <= columns { vec![line.clone()] } else { wrap(line, columns) }
    });
    let rows: Vec<String> = rows.collect();
    let longest = rows.iter().map(|row| row.chars().count()).max().unwrap_or(0);
    let size = [longest * cell_width, rows.len() * cell_height].map(|it| it + 2 * PADDING);
    (rows, size)
}
