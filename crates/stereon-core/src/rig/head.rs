//! A tracked head before a physical screen: each eye's frustum passes through the screen's edges.

use glam::{DMat4, DVec3};

use super::camera::frame_at;
use super::{Eye, FrustumEdges, Projection};
use crate::error::finite;
use crate::{Error, ErrorKind, Result};

/// A flat screen and the two eyes before it.
///
/// All five points are in the space that the host's projection takes its points from, which is
/// then the room: the host's view matrix places the room in the world. The room is right-handed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Head {
    lower_left: DVec3,
    right: DVec3,
    back: DVec3,
    size: [f64; 2],
    eyes: [DVec3; 2],
}

impl Head {
    /// From the screen's lower left, lower right and upper left corners, and the left and right eye.
    pub fn new(corners: [[f64; 3]; 3], eyes: [[f64; 3]; 2]) -> Result<Self> {
        for point in corners.iter().chain(&eyes) {
            finite("position of a screen corner or an eye", *point)?;
        }
        let [lower_left, lower_right, upper_left] = corners.map(DVec3::from);
        let (along, upward) = (lower_right - lower_left, upper_left - lower_left);
        let Some(back) = along.cross(upward).try_normalize() else {
            let message = format!(
                "The screen's corners {corners:?} lie on a line. Give its lower left, lower right \
                 and upper left corners."
            );
            return Err(Error::new(ErrorKind::Argument, message));
        };
        let right = along.normalize();
        let size = [along.length(), upward.dot(back.cross(right))];
        let head = Self { lower_left, right, back, size, eyes: eyes.map(DVec3::from) };
        if head.screen_distance(Eye::Left).min(head.screen_distance(Eye::Right)) <= size[0] * 1e-9 {
            let message = format!(
                "The eyes {eyes:?} are not both in front of the screen {corners:?}. Give the lower \
                 left, lower right and upper left corners as the viewer sees them, in \
                 right-handed coordinates."
            );
            return Err(Error::new(ErrorKind::Argument, message));
        }
        Ok(head)
    }

    pub(super) fn separation(&self) -> f64 {
        self.eyes[0].distance(self.eyes[1])
    }

    pub(super) fn screen_distance(&self, eye: Eye) -> f64 {
        (self.position(eye) - self.lower_left).dot(self.back)
    }

    /// One eye's projection, with the near and far planes and the conventions of `host`.
    pub(super) fn projection(&self, eye: Eye, host: &Projection) -> DMat4 {
        let to_eye = frame_at(self.position(eye), self.right, self.back);
        let corner = to_eye.transform_point3(self.lower_left);
        let scale = host.near / -corner.z;
        let edges = FrustumEdges {
            left: corner.x * scale,
            right: (corner.x + self.size[0]) * scale,
            bottom: corner.y * scale,
            top: (corner.y + self.size[1]) * scale,
            near: host.near,
            far: host.far,
        };
        edges.matrix(host.depth_ends(), host.clip_space.up()) * to_eye
    }

    fn position(&self, eye: Eye) -> DVec3 {
        self.eyes[0].lerp(self.eyes[1], 0.5 + eye.side() / 2.0)
    }
}
