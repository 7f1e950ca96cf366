//! Model loading and a small mesh renderer for stereon's two backends.

mod model;

pub use model::{Bounds, Model, ModelError};
