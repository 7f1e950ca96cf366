//! Model loading and a small mesh renderer for stereon's two backends.
//!
//! It is a host like any other: it uses only the public API of `stereon`, and keeps to
//! `Promises::ALL`. Load a [`Model`], upload it with a [`Renderer`], frame it with an [`Orbit`],
//! and draw the [`Mesh`] in each view. `examples/rust/backend.rs` is a whole program.

mod model;
mod orbit;
mod render;
mod srgb;

pub use model::{Bounds, Model, ModelError};
pub use orbit::Orbit;
pub use render::{Mesh, Renderer, Sprite};
