//! Tells the GL context from a later one at the same address, whose objects have the same names.

use std::sync::atomic::{AtomicUsize, Ordering};

use glow::HasContext;
use stereon_core::Result;

use crate::driver::{Driver, failed};

/// A shader of nothing but spaces, of a length that is stereon's alone. Unlike other objects, a
/// shader can be asked about without being bound, and never takes a name that a host made up.
pub struct Marker {
    shader: glow::Shader,
    length: usize,
}

impl Marker {
    pub fn new(driver: &Driver) -> Result<Self> {
        static MADE: AtomicUsize = AtomicUsize::new(0);
        let length = 30_011 + 2 * (MADE.fetch_add(1, Ordering::Relaxed) % 4096);
        // SAFETY: these take a name and a string alone.
        unsafe {
            let shader = driver.gl.create_shader(glow::VERTEX_SHADER).map_err(failed)?;
            driver.gl.shader_source(shader, &" ".repeat(length));
            Ok(Self { shader, length })
        }
    }

    pub fn is_present(&self, driver: &Driver) -> bool {
        let mut with_terminator = 0;
        // SAFETY: the name is a shader's, and the query has one value.
        unsafe {
            if driver.gl.is_shader(self.shader) {
                (driver.extra.get_shader)(
                    self.shader.0.get(),
                    glow::SHADER_SOURCE_LENGTH,
                    &mut with_terminator,
                );
            }
        }
        // Some drivers do not count the terminator.
        (self.length..=self.length + 1).contains(&(with_terminator as usize))
    }

    pub fn delete(&self, driver: &Driver) {
        // SAFETY: the shader is ours.
        unsafe { driver.gl.delete_shader(self.shader) };
    }
}
