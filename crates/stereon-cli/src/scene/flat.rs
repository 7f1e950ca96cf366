//! Flat things: a picture for each eye, and where a picture goes in a view.

use stereon::{Canvas, Eye, Matrix, Picture, View};
use stereon_scene::{Renderer, Sprite};

/// A picture for each eye, undistorted and letterboxed.
pub struct Flat {
    eyes: [Sprite; 2],
    /// In the picture's own pixels, as `pan` and `shift` are.
    pub size: [f64; 2],
    pub zoom: f64,
    /// How far the picture's middle lies to the right of and below the window's.
    pub pan: [f64; 2],
    /// Parallax that is added to everything; positive moves it behind the screen.
    pub shift: f64,
}

impl Flat {
    pub fn new(
        renderer: &Renderer,
        [left, right]: &[Picture; 2],
        zoom: f64,
    ) -> stereon::Result<Self> {
        let eyes = [renderer.sprite(left)?, renderer.sprite(right)?];
        let size = [left.width(), left.height()].map(f64::from);
        Ok(Self { eyes, size, zoom, pan: [0.0; 2], shift: 0.0 })
    }

    /// The window's pixels for each of the picture's, where an eye sees `seen` of them.
    pub fn scale(&self, seen: [f64; 2]) -> f64 {
        (seen[0] / self.size[0]).min(seen[1] / self.size[1]) * self.zoom
    }

    pub fn draw(&self, view: &View, canvas: Canvas, window: [u32; 2]) -> stereon::Result<()> {
        let (eye, shift) = match view.eye {
            Eye::Left => (0, -self.shift / 2.0),
            Eye::Right => (1, self.shift / 2.0),
            Eye::Middle => (0, 0.0),
        };
        // An overlay is the whole window, shrunk until it fits the eye's part. The axis that it
        // fills is therefore the one on which that part is shorter than the window.
        let overlay = view.overlay_matrix(None).to_f64();
        let seen = [f64::from(window[0]) * overlay[5], f64::from(window[1]) * overlay[0]];
        let scale = self.scale(seen);
        let middle = [self.pan[0] + shift, self.pan[1]];
        let corner =
            [0, 1].map(|axis| seen[axis] / 2.0 + (middle[axis] - self.size[axis] / 2.0) * scale);
        self.eyes[eye].draw(view, canvas, place(corner, self.size.map(|it| it * scale), seen))
    }
}

/// The matrix that puts a sprite at a top left `corner` with a `size`, in an area of `within`.
pub fn place(corner: [f64; 2], size: [f64; 2], within: [f64; 2]) -> Matrix {
    let [width, height] = [0, 1].map(|axis| size[axis] / within[axis]);
    let [x, y] = [0, 1].map(|axis| (2.0 * corner[axis] + size[axis]) / within[axis] - 1.0);
    [[width, 0.0, 0.0, 0.0], [0.0, height, 0.0, 0.0], [0.0, 0.0, 1.0, 0.0], [x, -y, 0.0, 1.0]]
        .into()
}
