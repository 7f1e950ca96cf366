//! Runs stereon's frame plan on OpenGL 2.1 to 4.6, core or compatibility, and on OpenGL ES 3.
//!
//! Programs use it as `stereon::gl`.
//!
//! Stereon never calls `glGetError`, which would take the host's errors from it. Every call is
//! therefore one that the version and extensions are known to allow.

mod context;
mod driver;
mod fixed_function;
mod images;
mod marker;
mod passes;
mod platform;
mod readback;
mod state;
mod steps;
mod target;

pub use context::{Context, OutputSelector};
pub use driver::DriverInfo;
