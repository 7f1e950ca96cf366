//! One picture for the host to draw.

use glam::{DMat4, DVec3};

use crate::{Eye, Matrix, Rect, Rig};

/// The host's projection with one more clip-space matrix in front, and a place to draw.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct View {
    /// How many views came before it in this frame.
    pub index: u32,
    /// Whose point of view it is.
    pub eye: Eye,
    /// Where it goes: 0 for the first or only place (the left eye's, unless they are swapped), 1
    /// for the second.
    pub slot: usize,
    /// The pixels to draw into.
    pub viewport: Rect,
    /// Which of red, green, blue and alpha it may write.
    pub color_mask: [bool; 4],
    pub(crate) optics: Optics,
}

#[derive(Clone, Copy, Debug, PartialEq)]
#[expect(clippy::large_enum_variant, reason = "a frame allocates nothing")]
pub(crate) enum Optics {
    Stereo {
        rig: Rig,
        host_inverse: DMat4,
        x_fit: f64,
    },
    /// The frame has failed, and the host draws with its own matrix, whatever that is.
    Unchanged(Matrix),
}

pub(crate) fn fit_matrix(x_fit: f64) -> DMat4 {
    DMat4::from_scale(DVec3::new(x_fit, 1.0, 1.0))
}

/// Shrinks the host's whole window, undistorted, into an eye's part of it.
pub(crate) fn overlay_scale(x_fit: f64) -> [f64; 2] {
    [x_fit.min(1.0), x_fit.recip().min(1.0)]
}

impl View {
    /// The one view of a loop that draws no picture.
    #[doc(hidden)]
    pub fn unchanged(projection: Matrix, viewport: Rect) -> Self {
        let optics = Optics::Unchanged(projection);
        Self { index: 0, eye: Eye::Middle, slot: 0, viewport, color_mask: [true; 4], optics }
    }

    /// The projection to draw with, in place of the host's.
    pub fn projection(&self) -> Matrix {
        self.fitted(|rig| rig.projection(self.eye))
    }

    /// The projection for the sky and whatever else stands for infinity.
    pub fn infinity_projection(&self) -> Matrix {
        self.fitted(|rig| rig.infinity_projection(self.eye))
    }

    /// A projection whose frustum holds both eyes', the same for each of them.
    pub fn culling_projection(&self) -> Matrix {
        match &self.optics {
            Optics::Stereo { rig, x_fit, .. } => rig.culling_with(&fit_matrix(rig.x_fit(*x_fit))),
            Optics::Unchanged(matrix) => *matrix,
        }
    }

    /// The matrix that turns the host's clip coordinates into this view's, for a host that keeps
    /// only the product of its projection and model-view matrices.
    pub fn clip_matrix(&self) -> Matrix {
        match &self.optics {
            Optics::Stereo { host_inverse, .. } => self.projection() * Matrix(*host_inverse),
            Optics::Unchanged(_) => Matrix::IDENTITY,
        }
    }

    /// The matrix to put in front of the host's 2D projection for text and menus. They appear
    /// whole and undistorted in both eyes, at `distance` in the scene, or on the screen's plane.
    pub fn overlay_matrix(&self, distance: Option<f64>) -> Matrix {
        let Optics::Stereo { x_fit, .. } = self.optics else { return Matrix::IDENTITY };
        let [x, y] = overlay_scale(x_fit);
        let mut matrix = DMat4::from_scale(DVec3::new(x, y, 1.0));
        matrix.w_axis.x = self.shift(distance);
        Matrix(matrix)
    }

    /// How far this eye moves something at `distance`, in normalized device coordinates.
    pub(crate) fn shift(&self, distance: Option<f64>) -> f64 {
        let (Optics::Stereo { rig, x_fit, .. }, Some(distance)) = (&self.optics, distance) else {
            return 0.0;
        };
        if distance.is_nan() {
            return 0.0;
        }
        // Nothing lies behind the sky, so the eyes diverge no more for an overlay than for it.
        let share = rig.parallax_pixels(distance.max(rig.middle.near), 1.0).min(rig.sky_parallax());
        share * rig.x_fit(*x_fit) * self.eye.side()
    }

    fn fitted(&self, projection: impl Fn(&Rig) -> Matrix) -> Matrix {
        match &self.optics {
            Optics::Stereo { rig, x_fit, .. } => {
                Matrix(fit_matrix(rig.x_fit(*x_fit))) * projection(rig)
            }
            Optics::Unchanged(matrix) => *matrix,
        }
    }
}
