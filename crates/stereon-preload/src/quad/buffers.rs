//! One window's four colour buffers, and its depth and stencil.

use glow::HasContext;
use stereon_core::Result;
use stereon_gl::launcher::{Driver, Format, attach, create_renderbuffer, create_texture};

use super::names::BUFFER_AT;

#[derive(Default)]
pub struct Buffers {
    pub size: [i32; 2],
    /// Front left, front right, back left, back right. Of a multisampled window the first two
    /// alone exist, and take what is resolved.
    pub textures: Vec<glow::Texture>,
    /// The same four, of a multisampled window.
    multisampled: Vec<glow::Renderbuffer>,
    /// The window's, then a single-sampled one to read a multisampled window's from.
    depth_stencil: Vec<glow::Renderbuffer>,
    /// Changes whenever a framebuffer must attach them anew.
    pub edition: u64,
}

impl Buffers {
    /// As in a real window, their contents are undefined afterwards.
    pub fn resize(&mut self, driver: &Driver, size: [i32; 2], format: Format) -> Result<()> {
        self.delete(driver);
        let samples = format.samples.min(driver.has.max_samples);
        for _ in 0..if samples > 0 { 2 } else { 4 } {
            self.textures.push(create_texture(driver, size, format.color)?);
        }
        for _ in 0..if samples > 0 { 4 } else { 0 } {
            self.multisampled.push(create_renderbuffer(driver, size, format.color, samples)?);
        }
        if let Some(depth) = format.depth_stencil {
            for samples in std::iter::once(samples).chain((samples > 0).then_some(0)) {
                self.depth_stencil.push(create_renderbuffer(driver, size, depth, samples)?);
            }
        }
        self.size = size;
        Ok(())
    }

    pub fn is_multisampled(&self) -> bool {
        !self.multisampled.is_empty()
    }

    /// Exchanges front and back.
    pub fn swap(&mut self) {
        match self.is_multisampled() {
            true => self.multisampled.rotate_left(2),
            false => self.textures.rotate_left(2),
        }
        self.edition += 1;
    }

    /// Makes the bound draw framebuffer stand in for the window.
    pub fn attach_all(&self, driver: &Driver, format: Format) {
        for (point, buffer) in (glow::COLOR_ATTACHMENT0..).zip(BUFFER_AT) {
            match self.multisampled.get(buffer) {
                // SAFETY: it takes names alone.
                Some(&storage) => unsafe {
                    driver.gl.framebuffer_renderbuffer(
                        glow::DRAW_FRAMEBUFFER,
                        point,
                        glow::RENDERBUFFER,
                        Some(storage),
                    );
                },
                None => attach_texture(driver, point, self.textures.get(buffer)),
            }
        }
        self.attach_depth(driver, format, 0);
    }

    /// Makes the bound draw framebuffer take what is resolved, into one of the two textures.
    pub fn attach_resolved(&self, driver: &Driver, format: Format, eye: usize) {
        attach_texture(driver, glow::COLOR_ATTACHMENT0, self.textures.get(eye));
        self.attach_depth(driver, format, 1);
    }

    fn attach_depth(&self, driver: &Driver, format: Format, index: usize) {
        if let Some((format, &storage)) = format.depth_stencil.zip(self.depth_stencil.get(index)) {
            attach(driver, format, storage);
        }
    }

    pub fn delete(&mut self, driver: &Driver) {
        (self.size, self.edition) = ([0, 0], self.edition + 1);
        // SAFETY: the objects are ours, and their names are forgotten.
        unsafe {
            self.textures.drain(..).for_each(|name| driver.gl.delete_texture(name));
            let storage = self.multisampled.drain(..).chain(self.depth_stencil.drain(..));
            storage.for_each(|name| driver.gl.delete_renderbuffer(name));
        }
    }
}

pub fn attach_texture(driver: &Driver, point: u32, texture: Option<&glow::Texture>) {
    // SAFETY: it takes names alone.
    unsafe {
        driver.gl.framebuffer_texture_2d(
            glow::DRAW_FRAMEBUFFER,
            point,
            glow::TEXTURE_2D,
            texture.copied(),
            0,
        )
    };
}
