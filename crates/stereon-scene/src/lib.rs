//! Model loading and a small mesh renderer for stereon's two backends.
