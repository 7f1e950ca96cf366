//! Old programs make up their texture names, and may pick one of ours. Ours then moves out.

use glow::HasContext;
use stereon_core::Result;
use stereon_gl::Context;
use stereon_gl::launcher::{Driver, Guard, State, create_texture, failed};

use super::buffers::attach_texture;
use super::{Quad, blit};
use crate::settings::lock;

/// Names that are passed over, since such a program counts upward.
const LEEWAY: usize = 256;

impl Quad {
    /// Notes a texture name that the program uses, and says whether it is one of ours.
    pub fn claim(&mut self, name: u32) -> bool {
        let windows = lock(&self.windows);
        let mut textures = windows.values().flat_map(|buffers| &buffers.textures);
        let is_ours = textures.any(|texture| texture.0.get() == name);
        self.claimed.extend(is_ours.then_some(name));
        is_ours
    }

    /// Frees the names that the program has claimed.
    pub fn move_out(&mut self, stereo: &mut Context) {
        let (claimed, Some(format)) = (std::mem::take(&mut self.claimed), self.format) else {
            return;
        };
        for buffers in lock(&self.windows).values_mut() {
            let is_claimed = |texture: &&mut glow::Texture| claimed.contains(&texture.0.get());
            for texture in buffers.textures.iter_mut().filter(is_claimed) {
                match moved(stereo.driver(), *texture, buffers.size, format.color) {
                    Ok(new) => (*texture, buffers.edition) = (new, buffers.edition + 1),
                    Err(error) => stereo.director().report(error),
                }
            }
        }
        self.follow_window(stereo);
    }
}

fn moved(driver: &Driver, old: glow::Texture, size: [i32; 2], color: u32) -> Result<glow::Texture> {
    let gl = &driver.gl;
    // SAFETY: these take names alone, of objects that are ours.
    unsafe {
        let spared: Vec<_> = (0..LEEWAY).filter_map(|_| gl.create_texture().ok()).collect();
        let new = create_texture(driver, size, color);
        spared.into_iter().for_each(|name| gl.delete_texture(name));
        let new = new?;
        let [from, to] = [gl.create_framebuffer(), gl.create_framebuffer()];
        let (from, to) = (from.map_err(failed)?, to.map_err(failed)?);
        let mut guard = Guard::new(driver);
        for (framebuffer, texture) in [(from, old), (to, new)] {
            guard.set(State::DrawFramebuffer(framebuffer.0.get()));
            attach_texture(driver, glow::COLOR_ATTACHMENT0, Some(&texture));
        }
        blit(guard.set(State::ReadFramebuffer(from.0.get())), size, glow::COLOR_BUFFER_BIT);
        drop(guard);
        gl.delete_framebuffer(from);
        gl.delete_framebuffer(to);
        gl.delete_texture(old);
        Ok(new)
    }
}
