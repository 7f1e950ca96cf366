//! `stereon run`, judged by what programs under it put on a private X screen and are told by GL.

mod force;
mod harness;
mod real;
