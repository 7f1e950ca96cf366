//! What the tests of several crates share.

pub mod cards;
pub mod pictures;
pub mod stage;
pub mod toolchain;
pub mod xvfb;
