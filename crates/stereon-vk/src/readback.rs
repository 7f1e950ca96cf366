//! What comes back from the GPU: the scene's depth, and screenshots.
//!
//! The commands set an event when the bytes are there, so stereon need not know the host's fences.

use ash::vk;
use stereon_core::backend::{Director, probe};
use stereon_core::{Picture, Rect, Result};

use crate::driver::{Driver, Garbage, failed};
use crate::images::{Image, Layer};
use crate::passes::{Draw, Passes, Shader};
use crate::target::{extent_around, whole};

/// An RGBA8 image, and a buffer that the CPU reads it from.
#[derive(Default)]
pub struct Download {
    pub image: Image,
    buffer: vk::Buffer,
    memory: vk::DeviceMemory,
    event: vk::Event,
    /// The frame whose commands fill the buffer, until its bytes are taken.
    started: Option<u64>,
}

impl Download {
    /// Makes the objects anew if they are of another size or still in use.
    pub fn ensure(&mut self, driver: &mut Driver, extent: vk::Extent2D) -> Result<()> {
        if self.image.layer.extent == extent && self.started.is_none() {
            return Ok(());
        }
        self.retire(driver);
        self.build(driver, extent).inspect_err(|_| self.retire(driver))
    }

    fn build(&mut self, driver: &mut Driver, extent: vk::Extent2D) -> Result<()> {
        let usage = vk::ImageUsageFlags::COLOR_ATTACHMENT | vk::ImageUsageFlags::TRANSFER_SRC;
        self.image.ensure(driver, extent, vk::Format::R8G8B8A8_UNORM, 1, usage)?;
        let info = vk::BufferCreateInfo::default()
            .size(self.bytes() as u64)
            .usage(vk::BufferUsageFlags::TRANSFER_DST);
        let visible =
            vk::MemoryPropertyFlags::HOST_VISIBLE | vk::MemoryPropertyFlags::HOST_COHERENT;
        // SAFETY: each structure is complete, and the memory is the buffer's alone.
        unsafe {
            self.buffer = driver.device.create_buffer(&info, None).map_err(failed)?;
            let requirements = driver.device.get_buffer_memory_requirements(self.buffer);
            self.memory =
                driver.allocate(requirements, [vk::MemoryPropertyFlags::HOST_CACHED, visible])?;
            driver.device.bind_buffer_memory(self.buffer, self.memory, 0).map_err(failed)?;
            self.event = driver
                .device
                .create_event(&vk::EventCreateInfo::default(), None)
                .map_err(failed)?;
        }
        Ok(())
    }

    fn bytes(&self) -> usize {
        self.image.layer.extent.width as usize * self.image.layer.extent.height as usize * 4
    }

    /// Records the copy of the image to the buffer.
    pub fn start(&mut self, driver: &Driver, commands: vk::CommandBuffer) {
        let (device, layer) = (&driver.device, &mut self.image.layer);
        layer.prepare(driver, commands, vk::ImageLayout::TRANSFER_SRC_OPTIMAL);
        let region = vk::BufferImageCopy::default()
            .image_subresource(layer.subresource())
            .image_extent(layer.extent.into());
        let to_host = vk::MemoryBarrier::default()
            .src_access_mask(vk::AccessFlags::TRANSFER_WRITE)
            .dst_access_mask(vk::AccessFlags::HOST_READ | vk::AccessFlags::TRANSFER_WRITE);
        let transfer = vk::PipelineStageFlags::TRANSFER;
        let later = vk::PipelineStageFlags::HOST | transfer;
        // SAFETY: the command buffer is recording, outside a render pass.
        unsafe {
            device.cmd_copy_image_to_buffer(
                commands,
                layer.image,
                layer.layout,
                self.buffer,
                &[region],
            );
            device.cmd_pipeline_barrier(
                commands,
                transfer,
                later,
                vk::DependencyFlags::empty(),
                &[to_host],
                &[],
                &[],
            );
            device.cmd_set_event(commands, self.event, vk::PipelineStageFlags::ALL_COMMANDS);
        }
        self.started = Some(driver.frame);
    }

    /// Gives the bytes to `take` if they have arrived. It never waits.
    fn finish(&mut self, driver: &mut Driver, take: impl FnOnce(&[u8])) -> Result<(), vk::Result> {
        let (Some(frame), device) = (self.started, &driver.device) else { return Ok(()) };
        // SAFETY: once the event is set the GPU has done with the buffer, whose size this is.
        unsafe {
            if device.get_event_status(self.event)? {
                self.started = None;
                device.reset_event(self.event)?;
                let mapped = device.map_memory(
                    self.memory,
                    0,
                    vk::WHOLE_SIZE,
                    vk::MemoryMapFlags::empty(),
                )?;
                take(std::slice::from_raw_parts(mapped.cast(), self.bytes()));
                device.unmap_memory(self.memory);
            } else if driver.has_finished(frame) {
                // The host never submitted that frame.
                self.retire(driver);
            }
        }
        Ok(())
    }

    fn retire(&mut self, driver: &mut Driver) {
        if self.image.exists() {
            driver.retire([
                Garbage::Event(self.event),
                Garbage::Buffer(self.buffer),
                Garbage::Memory(self.memory),
            ]);
            self.image.retire(driver);
        }
        *self = Self::default();
    }
}

#[derive(Default)]
pub struct Readback {
    reduced: Download,
    request: Option<probe::Request>,
    pub captures: [Download; 2],
}

impl Readback {
    /// Reduces `area` of the depth image. The measurement arrives in a later `poll`.
    pub fn measure(
        &mut self,
        driver: &mut Driver,
        passes: &mut Passes,
        director: &Director,
        (commands, depth, area): (vk::CommandBuffer, &mut Layer, Rect),
    ) -> Result<()> {
        let free = director.plan().is_probe || self.reduced.started.is_none();
        let Some(request) = director.depth_request().filter(|_| free) else { return Ok(()) };
        let rect = Rect::new(0, 0, probe::SIZE[0], probe::SIZE[1]);
        self.reduced.ensure(driver, extent_around(rect))?;
        let layout = depth.layout;
        depth.prepare(driver, commands, vk::ImageLayout::SHADER_READ_ONLY_OPTIMAL);
        let draw = Draw {
            shader: Shader::Reduce { multisampled: depth.samples > 1 },
            parameters: request.parameters(area, whole(depth.extent).end(), [0.0, 1.0]),
            rect,
            mask: [true; 4],
            sources: Some(([depth.sampled_view; 2], false)),
        };
        self.reduced.image.discard();
        let drawn = passes.draw(driver, commands, &mut self.reduced.image.layer, &draw);
        depth.prepare(driver, commands, layout);
        drawn?;
        self.reduced.start(driver, commands);
        self.request = Some(request);
        Ok(())
    }

    /// Hands over whatever has arrived.
    pub fn poll(&mut self, driver: &mut Driver, director: &mut Director) -> Result<()> {
        if let Some(request) = &self.request {
            self.reduced
                .finish(driver, |texels| director.take_depth(request, texels))
                .map_err(failed)?;
        }
        for (slot, capture) in self.captures.iter_mut().enumerate() {
            let (vk::Extent2D { width, height }, mut rgba) = (capture.image.layer.extent, None);
            capture.finish(driver, |bytes| rgba = Some(bytes.to_vec())).map_err(failed)?;
            if let Some(rgba) = rgba {
                capture.retire(driver);
                director.take_eye(slot, Picture::new(width, height, rgba)?);
            }
        }
        Ok(())
    }

    pub fn delete(&mut self, driver: &mut Driver) {
        self.captures
            .iter_mut()
            .chain([&mut self.reduced])
            .for_each(|download| download.retire(driver));
    }
}
