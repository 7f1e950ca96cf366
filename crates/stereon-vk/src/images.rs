//! Stereon's own images, the layouts of all images, and copies between them.

use ash::vk;
use stereon_core::{Rect, Result};

use crate::driver::{Driver, Garbage, failed};
use crate::target::{HostImage, depth_aspects, rect_2d, unconverted};

/// Tells a view from an earlier one that had the same handle.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Birth {
    #[default]
    None,
    /// The host's generation.
    Host(u64),
    /// The frame in which stereon made it, or in which the host gave it without a generation.
    Frame(u64),
}

/// One layer of any image, with the layout that the commands so far leave it in.
#[derive(Clone, Copy, Debug, Default)]
pub struct Layer {
    pub image: vk::Image,
    pub index: u32,
    pub format: vk::Format,
    pub extent: vk::Extent2D,
    pub samples: u32,
    /// For drawing into.
    pub view: vk::ImageView,
    /// For reading in a shader.
    pub sampled_view: vk::ImageView,
    pub birth: Birth,
    pub layout: vk::ImageLayout,
}

impl Layer {
    pub fn of_host(
        host: HostImage,
        format: vk::Format,
        extent: vk::Extent2D,
        birth: Birth,
        layout: vk::ImageLayout,
    ) -> Self {
        let HostImage { image, view, layer } = host;
        Self {
            image,
            index: layer,
            format,
            extent,
            samples: 1,
            view,
            sampled_view: view,
            birth,
            layout,
        }
    }

    fn range(&self, aspects: vk::ImageAspectFlags) -> vk::ImageSubresourceRange {
        let range = vk::ImageSubresourceRange::default().aspect_mask(aspects);
        range.level_count(1).base_array_layer(self.index).layer_count(1)
    }

    fn aspects(&self) -> vk::ImageAspectFlags {
        depth_aspects(self.format).unwrap_or(vk::ImageAspectFlags::COLOR)
    }

    pub fn subresource(&self) -> vk::ImageSubresourceLayers {
        let layers = vk::ImageSubresourceLayers::default().aspect_mask(vk::ImageAspectFlags::COLOR);
        layers.base_array_layer(self.index).layer_count(1)
    }

    /// Makes whatever came before, in this frame or an earlier one, precede a use in `layout`.
    /// What the host did is unknown, so the barrier is a full one.
    pub fn prepare(
        &mut self,
        driver: &Driver,
        commands: vk::CommandBuffer,
        layout: vk::ImageLayout,
    ) {
        let barrier = vk::ImageMemoryBarrier::default()
            .src_access_mask(vk::AccessFlags::MEMORY_WRITE)
            .dst_access_mask(vk::AccessFlags::MEMORY_READ | vk::AccessFlags::MEMORY_WRITE)
            .old_layout(std::mem::replace(&mut self.layout, layout))
            .new_layout(layout)
            .src_queue_family_index(vk::QUEUE_FAMILY_IGNORED)
            .dst_queue_family_index(vk::QUEUE_FAMILY_IGNORED)
            .image(self.image)
            .subresource_range(self.range(self.aspects()));
        let all = vk::PipelineStageFlags::ALL_COMMANDS;
        // SAFETY: the command buffer is recording, outside a render pass.
        unsafe {
            driver.device.cmd_pipeline_barrier(
                commands,
                all,
                all,
                vk::DependencyFlags::empty(),
                &[],
                &[],
                &[barrier],
            );
        }
    }

    /// Copies `area` of the source to the same pixels here.
    pub fn copy_from(
        &mut self,
        driver: &Driver,
        commands: vk::CommandBuffer,
        source: &mut Self,
        area: Rect,
    ) {
        source.prepare(driver, commands, vk::ImageLayout::TRANSFER_SRC_OPTIMAL);
        self.prepare(driver, commands, vk::ImageLayout::TRANSFER_DST_OPTIMAL);
        let offset = vk::Offset3D { x: area.x, y: area.y, z: 0 };
        let region = vk::ImageCopy {
            src_subresource: source.subresource(),
            src_offset: offset,
            dst_subresource: self.subresource(),
            dst_offset: offset,
            extent: rect_2d(area).extent.into(),
        };
        // SAFETY: the command buffer is recording, and both images hold the area in one format.
        unsafe {
            driver.device.cmd_copy_image(
                commands,
                source.image,
                source.layout,
                self.image,
                self.layout,
                &[region],
            );
        }
    }
}

/// An image that stereon owns. Its contents never outlast a frame. Only `retire` frees it.
#[derive(Default)]
pub struct Image {
    pub layer: Layer,
    memory: vk::DeviceMemory,
}

impl Image {
    /// Makes this an image of `extent` and `format`, unless it is one already. Says whether it is new.
    pub fn ensure(
        &mut self,
        driver: &mut Driver,
        extent: vk::Extent2D,
        format: vk::Format,
        samples: u32,
        usage: vk::ImageUsageFlags,
    ) -> Result<bool> {
        if (self.layer.extent, self.layer.format) == (extent, format) {
            return Ok(false);
        }
        self.retire(driver);
        self.layer = Layer {
            format,
            extent,
            samples,
            birth: Birth::Frame(driver.frame),
            ..Layer::default()
        };
        self.build(driver, usage).inspect_err(|_| self.retire(driver))?;
        Ok(true)
    }

    fn build(&mut self, driver: &Driver, usage: vk::ImageUsageFlags) -> Result<()> {
        let (device, layer) = (&driver.device, &mut self.layer);
        let sampled = usage.contains(vk::ImageUsageFlags::SAMPLED);
        let mutable = sampled && unconverted(layer.format) != layer.format;
        let info = vk::ImageCreateInfo::default()
            .flags(if mutable {
                vk::ImageCreateFlags::MUTABLE_FORMAT
            } else {
                vk::ImageCreateFlags::empty()
            })
            .image_type(vk::ImageType::TYPE_2D)
            .format(layer.format)
            .extent(layer.extent.into())
            .mip_levels(1)
            .array_layers(1)
            .samples(vk::SampleCountFlags::from_raw(layer.samples))
            .usage(usage);
        // SAFETY: the format, size and samples have been checked against the device.
        unsafe {
            layer.image = device.create_image(&info, None).map_err(failed)?;
            let kinds = [vk::MemoryPropertyFlags::DEVICE_LOCAL, vk::MemoryPropertyFlags::empty()];
            self.memory =
                driver.allocate(device.get_image_memory_requirements(layer.image), kinds)?;
            device.bind_image_memory(layer.image, self.memory, 0).map_err(failed)?;
            let view = |layer: &Layer, format: vk::Format, aspects: vk::ImageAspectFlags| {
                let info = vk::ImageViewCreateInfo::default().image(layer.image).format(format);
                let info = info
                    .view_type(vk::ImageViewType::TYPE_2D)
                    .subresource_range(layer.range(aspects));
                device.create_image_view(&info, None).map_err(failed)
            };
            layer.view = view(layer, layer.format, layer.aspects())?;
            if sampled {
                let aspects = layer.aspects() & !vk::ImageAspectFlags::STENCIL;
                layer.sampled_view = view(layer, unconverted(layer.format), aspects)?;
            }
        }
        Ok(())
    }

    pub fn exists(&self) -> bool {
        self.layer.image != vk::Image::null()
    }

    /// Forgets the layout, which is wrong if the host never submitted the last frame.
    pub fn discard(&mut self) {
        self.layer.layout = vk::ImageLayout::UNDEFINED;
    }

    pub fn retire(&mut self, driver: &mut Driver) {
        let existed = self.exists();
        let Self { layer, memory } = std::mem::take(self);
        if existed {
            let views = [layer.view, layer.sampled_view].map(Garbage::View);
            driver.retire(
                views.into_iter().chain([Garbage::Image(layer.image), Garbage::Memory(memory)]),
            );
        }
    }
}

/// An image for each slot, and what the host needs besides to draw in stereon's pass.
#[derive(Default)]
pub struct EyeImages {
    pub slots: [Image; 2],
    /// Both eyes are drawn here in turn when they are multisampled.
    pub multisampled: Image,
    pub depth: Image,
}

impl EyeImages {
    /// Says whether the slots' images are new.
    pub fn ensure_slots(
        &mut self,
        driver: &mut Driver,
        extent: vk::Extent2D,
        format: vk::Format,
    ) -> Result<bool> {
        let usage = vk::ImageUsageFlags::COLOR_ATTACHMENT
            | vk::ImageUsageFlags::SAMPLED
            | vk::ImageUsageFlags::TRANSFER_DST;
        let first = self.slots[0].ensure(driver, extent, format, 1, usage)?;
        Ok(self.slots[1].ensure(driver, extent, format, 1, usage)? || first)
    }

    /// Makes the attachments that go with this colour image.
    pub fn ensure_attachments(&mut self, driver: &mut Driver, color: &Layer) -> Result<()> {
        let (format, samples) = (driver.options.depth_format, driver.options.samples);
        if samples > 1 {
            let usage = vk::ImageUsageFlags::COLOR_ATTACHMENT;
            self.multisampled.ensure(driver, color.extent, color.format, samples, usage)?;
        }
        if format != vk::Format::UNDEFINED && self.depth.layer.extent != color.extent {
            let mut usage = vk::ImageUsageFlags::DEPTH_STENCIL_ATTACHMENT;
            if Self::can_read_depth(driver) {
                usage |= vk::ImageUsageFlags::SAMPLED;
            }
            self.depth.ensure(driver, color.extent, format, samples, usage)?;
        }
        Ok(())
    }

    pub fn can_read_depth(driver: &Driver) -> bool {
        let format = driver.options.depth_format;
        format != vk::Format::UNDEFINED
            && driver.features(format).contains(vk::FormatFeatureFlags::SAMPLED_IMAGE)
            && driver.properties.limits.sampled_image_depth_sample_counts.contains(driver.samples())
    }

    pub fn all(&mut self) -> impl Iterator<Item = &mut Image> {
        self.slots.iter_mut().chain([&mut self.multisampled, &mut self.depth])
    }
}
