//! What comes back from the GPU: the scene's depth, and screenshots.

use glow::HasContext;
use stereon_core::backend::{Director, probe};
use stereon_core::{Picture, Rect, Result};

use crate::driver::{Driver, failed};
use crate::images::{Image, Source};
use crate::passes::{Passes, Shader};
use crate::state::{Guard, State};

/// Where there are no fences, a measurement is taken to be done after this many frames.
const FRAMES_WITHOUT_FENCE: u32 = 3;

struct Pending {
    request: probe::Request,
    fence: Option<glow::Fence>,
    age: u32,
}

#[derive(Default)]
pub struct Readback {
    pub depth: Image,
    pub depth_area: Rect,
    reduced: Image,
    pub capture: Image,
    buffer: Option<glow::Buffer>,
    texels: Vec<u8>,
    pending: Option<Pending>,
}

impl Readback {
    /// Whether a measurement that the plan wants can start.
    pub fn is_ready(&self, director: &Director) -> bool {
        director.plan().is_probe || self.pending.is_none()
    }

    /// Copies `area` of the source's depth, which has this format.
    pub fn keep_depth(
        &mut self,
        driver: &Driver,
        source: Source,
        format: u32,
        area: Rect,
    ) -> Result<()> {
        // A blit needs equal formats, and GLES has no name for a window's 32-bit integer depth.
        let is_deep = driver.has.embedded && format == glow::DEPTH_COMPONENT24 && {
            let mut guard = Guard::new(driver);
            guard.set(State::DrawFramebuffer(source.framebuffer));
            driver.integer(glow::DEPTH_BITS) == 32
                && driver.gl.supported_extensions().contains("GL_OES_depth_texture")
        };
        let format = if is_deep { glow::DEPTH_COMPONENT32 } else { format };
        self.depth.ensure(driver, area.end().map(|extent| extent.max(1)), format)?;
        self.depth.copy_from(driver, source, area);
        self.depth_area = area;
        Ok(())
    }

    /// Reduces the depth that is kept. A probe is read at once; any other measurement arrives in a
    /// later `poll`.
    pub fn measure(
        &mut self,
        driver: &Driver,
        passes: &mut Passes,
        director: &mut Director,
    ) -> Result<()> {
        let Some(request) = director.depth_request() else { return Ok(()) };
        self.cancel(driver);
        self.reduced.ensure(driver, probe::SIZE, glow::RGBA8)?;

        let [near, far, ..] = driver.floats(glow::DEPTH_RANGE);
        let whole = Rect::new(0, 0, probe::SIZE[0], probe::SIZE[1]);
        let mut guard = Guard::new(driver);
        guard.set(State::DrawFramebuffer(self.reduced.name()));
        self.depth.texture.map(|texture| guard.texture(0, texture));
        let parameters = request.parameters(self.depth_area, self.depth.size, [near, far]);
        passes.begin(driver)?.draw(Shader::Reduce, &parameters, whole, [true; 4])?;

        self.texels.resize(probe::BYTES, 0);
        if director.plan().is_probe {
            read(driver, &self.reduced, 0, glow::PixelPackData::Slice(Some(&mut self.texels)));
            director.take_depth(&request, &self.texels);
            return Ok(());
        }
        let buffer = self.buffer(driver)?;
        read(driver, &self.reduced, buffer, glow::PixelPackData::BufferOffset(0));
        // SAFETY: the context has fences.
        let fence = (driver.has.fences)
            .then(|| unsafe { driver.gl.fence_sync(glow::SYNC_GPU_COMMANDS_COMPLETE, 0).ok() })
            .flatten();
        self.pending = Some(Pending { request, fence, age: 0 });
        Ok(())
    }

    /// Hands over a measurement if one has finished. It never waits.
    pub fn poll(&mut self, driver: &Driver, director: &mut Director) {
        let (Some(pending), Some(buffer), gl) = (&mut self.pending, self.buffer, &driver.gl) else {
            return;
        };
        pending.age = pending.age.saturating_add(1);
        // SAFETY: the fence is ours. The buffer and `texels` both have `probe::BYTES`.
        unsafe {
            let done = match pending.fence {
                Some(fence) => gl.get_sync_status(fence) == glow::SIGNALED,
                None => pending.age >= FRAMES_WITHOUT_FENCE,
            };
            if !done {
                return;
            }
            let mut guard = Guard::new(driver);
            guard.set(State::PackBuffer(buffer.0.get()));
            if driver.has.embedded {
                let length = probe::BYTES as i32;
                let mapped =
                    gl.map_buffer_range(glow::PIXEL_PACK_BUFFER, 0, length, glow::MAP_READ_BIT);
                if !mapped.is_null() {
                    self.texels.copy_from_slice(std::slice::from_raw_parts(mapped, probe::BYTES));
                    gl.unmap_buffer(glow::PIXEL_PACK_BUFFER);
                }
            } else {
                gl.get_buffer_sub_data(glow::PIXEL_PACK_BUFFER, 0, &mut self.texels);
            }
        }
        director.take_depth(&pending.request, &self.texels);
        self.cancel(driver);
    }

    /// Reads the capture image, and waits for it.
    pub fn read_capture(&self, driver: &Driver) -> Result<Picture> {
        let [width, height] = self.capture.size.map(|extent| extent as u32);
        let mut rgba = vec![0; width as usize * height as usize * 4];
        read(driver, &self.capture, 0, glow::PixelPackData::Slice(Some(&mut rgba)));
        Ok(Picture::new(width, height, rgba)?.flipped())
    }

    pub fn delete(&mut self, driver: &Driver) {
        self.cancel(driver);
        for image in [&mut self.depth, &mut self.reduced, &mut self.capture] {
            image.delete(driver);
        }
        if let Some(buffer) = self.buffer.take() {
            // SAFETY: the buffer is ours, and its name is forgotten.
            unsafe { driver.gl.delete_buffer(buffer) };
        }
    }

    fn cancel(&mut self, driver: &Driver) {
        if let Some(fence) = self.pending.take().and_then(|pending| pending.fence) {
            // SAFETY: the fence is ours, and is forgotten.
            unsafe { driver.gl.delete_sync(fence) };
        }
    }

    fn buffer(&mut self, driver: &Driver) -> Result<u32> {
        if let Some(buffer) = self.buffer {
            return Ok(buffer.0.get());
        }
        // SAFETY: these take no pointer.
        unsafe {
            let name = self.buffer.insert(driver.gl.create_buffer().map_err(failed)?).0.get();
            let mut guard = Guard::new(driver);
            guard.set(State::PackBuffer(name));
            driver.gl.buffer_data_size(
                glow::PIXEL_PACK_BUFFER,
                probe::BYTES as i32,
                glow::STREAM_READ,
            );
            Ok(name)
        }
    }
}

/// Reads a whole RGBA8 image into `buffer` or, for 0, into memory.
fn read(driver: &Driver, image: &Image, buffer: u32, into: glow::PixelPackData) {
    let mut guard = Guard::new(driver);
    guard.set(State::ReadFramebuffer(image.name())).plain_packing(buffer);
    let [width, height] = image.size;
    // SAFETY: rows are packed tightly, and both callers give room for all of them.
    unsafe { driver.gl.read_pixels(0, 0, width, height, glow::RGBA, glow::UNSIGNED_BYTE, into) };
}
