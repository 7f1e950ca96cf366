//! C and C++ programs that use libstereon, judged by what they put on a private X screen.
//!
//! `hosts/` holds programs that draw until they are told to quit. `c/` holds cases that call the
//! API, check its answers, and leave pictures for this side to check.

mod api;
mod bunny;
mod displays;
mod examples;
mod habits;
mod library;
mod settings;
mod vulkan;
