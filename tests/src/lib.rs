//! What the tests of several crates share.

pub mod pictures;
pub mod xvfb;
