//! The frame plan: which views are drawn where, and the passes that resolve them.
//!
//! A backend describes its target as a [`Surface`] and runs the [`Plan`] that comes back. No
//! display mode reaches it.

mod build;
mod choice;
mod marks;
mod pass;

use arrayvec::ArrayVec;

pub(crate) use build::Request;
pub(crate) use choice::{Choice, choose};
pub use pass::{Combine, Kernel, Pass};

use crate::color::Light;
use crate::{Rect, View};

/// Where a framebuffer's row 0 is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    /// As in Vulkan and in picture files.
    Top,
    /// As in OpenGL.
    Bottom,
}

/// Whether the target has an output for each eye.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pair {
    /// It has one output. The text gives the cause.
    Missing(&'static str),
    /// It has two, and the host's drawing can be sent to either.
    Direct,
    /// It has two, and only stereon's own passes can choose between them.
    ByCopy,
}

/// The host's target, as far as the plan depends on it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Surface {
    /// The picture's pixels.
    pub area: Rect,
    /// Where rows are counted from.
    pub origin: Origin,
    /// The light of a value read from an eye's image.
    pub sampled: Light,
    /// The light in which a shader must write to the outputs and the eyes' images.
    pub written: Light,
    /// Whether each eye has an output.
    pub pair: Pair,
    /// Whether a host that has not promised a route can be put on it all the same.
    pub can_impose: bool,
    /// The size of the eye images that the host hands over, if it does.
    pub host_eyes: Option<[i32; 2]>,
    /// Whether the eyes have the whole picture's shape whatever the mode, so that an undistorted
    /// split must shrink them into their parts.
    pub letterbox: bool,
    /// Whether the backend can read a view's depth.
    pub has_depth: bool,
    /// The screen position of the window's top left pixel, if the platform tells it.
    pub window_origin: Option<[i32; 2]>,
    /// The picture's top left pixel within the window.
    pub window_inset: [i32; 2],
    /// The number of the refresh that will show this frame, if the platform tells it.
    pub refresh: Option<u64>,
}

impl Surface {
    /// An 8-bit target with one output and no depth, at the screen's corner.
    pub fn plain(area: Rect, origin: Origin) -> Self {
        Self {
            area,
            origin,
            sampled: Light::Encoded,
            written: Light::Encoded,
            pair: Pair::Missing("a picture has one output"),
            can_impose: true,
            host_eyes: None,
            letterbox: false,
            has_depth: false,
            window_origin: Some([0, 0]),
            window_inset: [0, 0],
            refresh: None,
        }
    }

    /// Places a rectangle that is counted from the top left of `within`.
    fn place(&self, within: Rect, part: Rect) -> Rect {
        // A failed frame has the host's area, which may be anything, and nothing to place in it.
        if part.is_empty() {
            return Rect::default();
        }
        let y = match self.origin {
            Origin::Top => part.y,
            Origin::Bottom => within.height - part.y - part.height,
        };
        Rect::new(within.x + part.x, within.y + y, part.width, part.height).intersection(within)
    }
}

/// Something to draw into.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    /// Where the host always draws.
    Target,
    /// One of the target's two outputs.
    Output(usize),
    /// One slot's eye image.
    Eye(usize),
    /// An RGBA8 image of the picture's size, which the backend reads back as this slot's screenshot.
    Capture(usize),
}

/// What a view finds in its place.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Start {
    /// Whatever the host left there.
    AsFound,
    /// Another picture, which must be cleared: the host may have cleared only before its loop.
    Stale,
    /// The other eye's channels, which stay, and its depth, which must be cleared.
    Shared,
}

/// One view and what happens around it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Step {
    /// What the host is told.
    pub view: View,
    /// Where it draws.
    pub place: Place,
    /// What it finds there.
    pub start: Start,
    /// Whether it shares the place with the other eye, and must be held to its viewport.
    pub confined: bool,
    /// Whether the picture is then copied to the eye image of the view's slot.
    pub copy: bool,
    /// Whether its depth is then measured.
    pub measure: bool,
}

/// Views to draw, then passes to run. A frame is one plan, or up to two more before it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Plan {
    /// The views, in order.
    pub steps: ArrayVec<Step, 2>,
    /// The passes, in order. Those into eye images come first.
    pub passes: ArrayVec<Pass, 24>,
    /// Where the picture lies in each eye image; empty when there are none.
    pub eye_area: Rect,
    /// Whether the frame's own views depend on this plan's depth, so that a backend which may
    /// wait for the measurement should.
    pub is_probe: bool,
}
