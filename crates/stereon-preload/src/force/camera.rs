//! What a draw tells of how to read the depth that it leaves.

use stereon_core::{ClipSpace, Projection, Rect};
use stereon_gl::launcher::{Driver, rectangle};

use super::lens::Lens;

/// P00 of the projection that stands in for an unknown one. It is a long lens, so that even an
/// orthographic or shallow scene gets the depth that the budget allows.
const ASSUMED_SCALE: f64 = 8.0;

#[derive(Clone, Copy, Default)]
pub struct Camera {
    pub lens: Lens,
    pub viewport: Rect,
    /// Of `glDepthRange`.
    pub range: [f32; 2],
    clip_space: ClipSpace,
    /// Whether the projection gives farther things less depth.
    reversed: bool,
}

pub fn depth_range(driver: &Driver) -> [f32; 2] {
    let [near, far, ..] = driver.floats(glow::DEPTH_RANGE);
    [near, far]
}

impl Camera {
    pub fn read(driver: &Driver, lens: Lens) -> Self {
        let range = depth_range(driver);
        let greater_wins =
            matches!(driver.integer(glow::DEPTH_FUNC) as u32, glow::GREATER | glow::GEQUAL);
        let from_zero = driver.has.clip_control
            && driver.integer(glow::CLIP_DEPTH_MODE) as u32 == glow::ZERO_TO_ONE;
        Self {
            lens,
            viewport: rectangle(driver, glow::VIEWPORT),
            range,
            clip_space: if from_zero { ClipSpace::ZeroToOne } else { ClipSpace::Gl },
            reversed: greater_wins != (range[0] > range[1]),
        }
    }

    /// The program's own projection, if it can be trusted.
    pub fn known(&self) -> Option<Projection> {
        let projection = Projection::new(self.lens.matrix?, self.clip_space).ok()?;
        (projection.is_reversed() == self.reversed).then_some(projection)
    }

    /// The projection and the depth range of the scene, less the depths up to `reserved`.
    ///
    /// Parallax is linear in the depth buffer's values under any projection, so an assumed one does
    /// as well as the real one, but for the units of `separation` and `convergence`.
    pub fn scene(&self, reserved: f32) -> Option<(Projection, [f32; 2])> {
        let (mut matrix, clip_space) = match self.lens.matrix.filter(|_| self.known().is_some()) {
            Some(matrix) => (matrix, self.clip_space),
            None => (self.assumed(), ClipSpace::Gl),
        };
        let [mut near, far] = self.range;
        if !self.reversed && near < reserved && reserved < far {
            // The near plane moves out to where the reserved depths end.
            let share = f64::from((reserved - near) / (far - near));
            for column in matrix.chunks_exact_mut(4) {
                column[2] = column[3] - (column[3] - column[2]) / (1.0 - share);
            }
            near = reserved;
        }
        Some((Projection::new(matrix, clip_space).ok().filter(|_| near != far)?, [near, far]))
    }

    fn assumed(&self) -> [f64; 16] {
        let (mut matrix, sign) = ([0.0; 16], if self.reversed { 1.0 } else { -1.0 });
        (matrix[0], matrix[5]) = (ASSUMED_SCALE, ASSUMED_SCALE);
        (matrix[10], matrix[11], matrix[14]) = (sign, -1.0, 2.0 * sign);
        matrix
    }
}
