//! The CPU compositor: the reference for both backends, and the way to compose still pictures.
//!
//! It runs the same passes as a GPU does, by the same steps as `shaders/resolve.frag`.

mod curve;
mod packing;
mod picture;
mod shade;

use std::sync::Mutex;
use std::thread;

pub use packing::{Packing, pack};
pub use picture::Picture;
pub(crate) use picture::{MAX_EXTENT, check_size};
use shade::Shader;

use crate::plan::{Origin, Pass, Request, Surface, choose};
use crate::settings::Values;
use crate::view::Optics;
use crate::{Error, ErrorKind, Eye, Matrix, Promises, Rect, Result, Settings};

/// The pixels in one piece of work: enough to repay starting a thread.
const BAND_PIXELS: usize = 1 << 16;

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
    resolve(&settings.values, [left, right], [width, height], Scaling::Blend)
}

/// How an eye fills a part of another size.
#[derive(Clone, Copy, PartialEq)]
enum Scaling {
    /// Bilinearly, as on a GPU.
    Blend,
    /// By the nearest pixel.
    Repeat,
}

fn resolve(
    values: &Values,
    [left, right]: [&Picture; 2],
    [width, height]: [u32; 2],
    scaling: Scaling,
) -> Result<Picture> {
    check_size(width.into(), height.into())?;
    let ([left_width, left_height], [right_width, right_height]) = (left.size(), right.size());
    if left.size() != right.size() {
        let message = format!(
            "The left eye is {left_width}x{left_height} and the right \
             {right_width}x{right_height}. Give two pictures of one size."
        );
        return Err(Error::new(ErrorKind::Argument, message));
    }
    let mut surface = Surface::plain(Rect::new(0, 0, width as i32, height as i32), Origin::Top);
    surface.host_eyes = Some([left_width as i32, left_height as i32]);
    let choice = choose(values, Promises::default(), &surface);
    let request = Request {
        values,
        choice: &choice,
        surface: &surface,
        optics: Optics::Unchanged(Matrix::IDENTITY),
        drawn_over: false,
        turn: 0,
        edge_masks: [0.0; 2],
        cursor: None,
    };
    let slots = choice.eyes.map(|eye| if eye == Eye::Right { right } else { left });

    let mut picture = Picture::blank([width, height])?;
    for mut pass in request.picture().passes {
        pass.filtered &= scaling == Scaling::Blend;
        draw(&pass, pass.sources.map(|slot| slots[slot]), &mut picture);
    }
    Ok(picture)
}

/// Runs one pass, in bands of rows that the processor's cores share.
fn draw(pass: &Pass, sources: [&Picture; 2], picture: &mut Picture) {
    let width = picture.width() as usize;
    let ([end_x, end_y], Rect { x, y, .. }) = (pass.rect.end(), pass.rect);
    let rows = &mut picture.pixels_mut()[y as usize * width..end_y as usize * width];
    let band_rows = BAND_PIXELS.div_ceil(width);
    let workers = match rows.len() / (band_rows * width) {
        0 | 1 => 1,
        bands => thread::available_parallelism().map_or(1, |cores| bands.min(cores.get())),
    };
    let bands = Mutex::new(rows.chunks_mut(band_rows * width).zip((y..).step_by(band_rows)));
    let next_band = || bands.lock().ok()?.next();
    let work = || {
        let mut shader = Shader::new(pass, sources);
        while let Some((band, top)) = next_band() {
            for (row, y) in band.chunks_exact_mut(width).zip(top..) {
                shader.shade(y, &mut row[x as usize..end_x as usize]);
            }
        }
    };
    thread::scope(|scope| {
        for _ in 1..workers {
            // A thread that the system refuses leaves its bands to the others.
            drop(thread::Builder::new().spawn_scoped(scope, work));
        }
        work();
    });
}
