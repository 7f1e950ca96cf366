//! The part of stereon that decides: the rig, the display modes, the settings and the frame plan.
//!
//! Nothing here touches a GPU. Programs use these items through the `stereon` crate.
#![forbid(unsafe_code)]

mod color;
mod comfort;
mod compose;
mod controller;
mod display;
mod error;
mod geometry;
mod interface;
mod log;
mod plan;
mod reproject;
mod rig;
mod settings;
mod view;

pub use compose::{Packing, Picture, compose, pack};
pub use controller::{Controller, Descriptor, Promises, Status};
pub use display::Mode;
pub use error::{Error, ErrorKind, Result};
pub use geometry::{Matrix, Rect};
pub use interface::{Cursor, Pick};
pub use log::{LogLevel, LogSink};
pub use rig::{Camera, ClipSpace, DepthOrder, Eye, FrustumEdges, Head, Projection, Rig};
pub use settings::{Route, Setting, Settings, Source};
pub use view::View;

/// The contract between core and stereon's own crates. It may change in any release.
#[doc(hidden)]
pub mod backend {
    pub use crate::color::Light;
    pub use crate::comfort::probe;
    pub use crate::controller::{Director, Needs};
    pub use crate::display::{Axis, Layout, Pattern, Split};
    pub use crate::plan::{Combine, Kernel, Origin, Pair, Pass, Place, Plan, Start, Step, Surface};

    pub use crate::reproject::{SceneDepth, unshifted};

    /// GLSL without a version line. Each backend puts its own dialect's macros in front.
    pub mod shaders {
        /// Covers the viewport with one triangle.
        pub const COVER: &str = include_str!("../shaders/cover.vert");
        /// Runs one [`Pass`](super::Pass).
        pub const RESOLVE: &str = include_str!("../shaders/resolve.frag");
        /// Makes one eye from a mono picture and its depth.
        pub const REPROJECT: &str = include_str!("../shaders/reproject.frag");
        /// Reduces a depth buffer to the grid of [`probe`](super::probe).
        pub const REDUCE: &str = include_str!("../shaders/reduce.frag");
    }
}
