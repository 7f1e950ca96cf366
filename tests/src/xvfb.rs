//! A private X server.
