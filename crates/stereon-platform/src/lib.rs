//! What stereon's backends ask of the process and its window system, without linking to one.
//!
//! This crate serves stereon's own, and may change in any release.

mod library;
mod x11;

pub use library::Library;
pub use x11::{Desktop, Placement};
