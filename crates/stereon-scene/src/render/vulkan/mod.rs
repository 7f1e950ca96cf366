//! The renderer's calls on Vulkan.

mod programs;

use std::rc::Rc;

use stereon::vulkan::ash::vk;
use stereon::vulkan::{Buffer, Device, Image};
use stereon::{Canvas, Error, ErrorKind, Result};

use super::mipmaps::Level;
use super::{Arrays, Call, foreign_canvas};
pub(super) use programs::Programs;

/// The stages that read the parameters.
const STAGES: vk::ShaderStageFlags = vk::ShaderStageFlags::from_raw(
    vk::ShaderStageFlags::VERTEX.as_raw() | vk::ShaderStageFlags::FRAGMENT.as_raw(),
);

fn failed(result: vk::Result) -> Error {
    let message = format!("The Vulkan driver failed with {result:?}. Try the other backend.");
    Error::new(ErrorKind::Driver, message)
}

pub(super) struct Upload {
    programs: Rc<Programs>,
    vertices: Buffer,
    indices: Buffer,
    pool: vk::DescriptorPool,
    textures: Vec<(Image, vk::DescriptorSet)>,
}

impl Upload {
    pub fn new(programs: &Rc<Programs>, arrays: &Arrays) -> Result<Rc<Self>> {
        use vk::BufferUsageFlags as Usage;
        let device = &programs.device;
        let (ty, count) =
            (vk::DescriptorType::COMBINED_IMAGE_SAMPLER, arrays.textures.len() as u32);
        let sizes = [vk::DescriptorPoolSize { ty, descriptor_count: count }];
        let info = vk::DescriptorPoolCreateInfo::default().max_sets(count).pool_sizes(&sizes);
        let mut made = Self {
            programs: programs.clone(),
            vertices: Buffer::new(
                device,
                Usage::VERTEX_BUFFER,
                bytemuck::cast_slice(arrays.vertices),
            )?,
            indices: Buffer::new(
                device,
                Usage::INDEX_BUFFER,
                bytemuck::cast_slice(arrays.indices),
            )?,
            // SAFETY: there is at least one texture.
            pool: unsafe { device.device().create_descriptor_pool(&info, None) }.map_err(failed)?,
            textures: Vec::new(),
        };
        for levels in &arrays.textures {
            let image = upload_texture(device, levels)?;
            let images = [vk::DescriptorImageInfo {
                sampler: programs.samplers[usize::from(arrays.repeats)],
                image_view: image.view(),
                image_layout: vk::ImageLayout::SHADER_READ_ONLY_OPTIMAL,
            }];
            let info = vk::DescriptorSetAllocateInfo::default()
                .descriptor_pool(made.pool)
                .set_layouts(std::slice::from_ref(&programs.set_layout));
            // SAFETY: the pool has a set for each texture, and nothing uses the new one yet.
            unsafe {
                let set = device.device().allocate_descriptor_sets(&info).map_err(failed)?[0];
                let write = vk::WriteDescriptorSet::default().dst_set(set).descriptor_type(ty);
                device.device().update_descriptor_sets(&[write.image_info(&images)], &[]);
                made.textures.push((image, set));
            }
        }
        Ok(Rc::new(made))
    }

    pub fn draw(self: &Rc<Self>, canvas: Canvas, calls: impl Iterator<Item = Call>) -> Result<()> {
        let Canvas::Vulkan { device, command_buffer: commands, render_pass, samples, .. } = canvas
        else {
            return Err(foreign_canvas());
        };
        if !Rc::ptr_eq(device, &self.programs.device) {
            return Err(foreign_canvas());
        }
        device.keep_for_frame(self.clone());
        let (device, layout) = (device.device(), self.programs.layout);
        // SAFETY: the canvas is recording, and the frame keeps the buffers alive.
        unsafe {
            device.cmd_bind_vertex_buffers(commands, 0, &[self.vertices.handle()], &[0]);
            device.cmd_bind_index_buffer(commands, self.indices.handle(), 0, vk::IndexType::UINT32);
        }
        for call in calls {
            let pipeline = self.programs.pipeline(&call, render_pass, samples)?;
            let (graphics, sets) =
                (vk::PipelineBindPoint::GRAPHICS, [self.textures[call.texture].1]);
            let parameters = bytemuck::bytes_of(&call.parameters);
            // SAFETY: as above, and a model's ranges and indices lie within its arrays.
            unsafe {
                device.cmd_bind_pipeline(commands, graphics, pipeline);
                device.cmd_bind_descriptor_sets(commands, graphics, layout, 0, &sets, &[]);
                device.cmd_push_constants(commands, layout, STAGES, 0, parameters);
                let count = call.indices.len() as u32;
                device.cmd_draw_indexed(commands, count, 1, call.indices.start, 0, 0);
            }
        }
        Ok(())
    }
}

impl Drop for Upload {
    fn drop(&mut self) {
        // SAFETY: the pool is ours, and the frames that used it have let go.
        unsafe { self.programs.device.device().destroy_descriptor_pool(self.pool, None) };
    }
}

/// An image of these levels, ready to be sampled.
fn upload_texture(device: &Rc<Device>, levels: &[Level]) -> Result<Image> {
    use vk::{AccessFlags as Access, ImageLayout as Layout, PipelineStageFlags as Stage};
    let image = Image::mipmapped(device, levels[0].size, vk::Format::R8G8B8A8_UNORM)?;
    let (mut bytes, mut regions, color) = (Vec::new(), Vec::new(), vk::ImageAspectFlags::COLOR);
    for (number, Level { size: [width, height], rgba }) in (0..).zip(levels) {
        let layers = vk::ImageSubresourceLayers::default().aspect_mask(color).layer_count(1);
        let region = vk::BufferImageCopy::default()
            .buffer_offset(bytes.len() as u64)
            .image_subresource(layers.mip_level(number))
            .image_extent(vk::Extent3D { width: *width, height: *height, depth: 1 });
        regions.push(region);
        bytes.extend_from_slice(rgba);
    }
    let staging = Buffer::new(device, vk::BufferUsageFlags::TRANSFER_SRC, &bytes)?;
    let range = vk::ImageSubresourceRange::default().aspect_mask(color).layer_count(1);
    let fresh = (Layout::UNDEFINED, Stage::TOP_OF_PIPE, Access::empty());
    let filled = (Layout::TRANSFER_DST_OPTIMAL, Stage::TRANSFER, Access::TRANSFER_WRITE);
    let sampled = (Layout::SHADER_READ_ONLY_OPTIMAL, Stage::FRAGMENT_SHADER, Access::SHADER_READ);
    device.run(|commands| {
        let device = device.device();
        let change = |from: (Layout, Stage, Access), to: (Layout, Stage, Access)| {
            let barrier = vk::ImageMemoryBarrier::default()
                .image(image.handle())
                .subresource_range(range.level_count(vk::REMAINING_MIP_LEVELS))
                .old_layout(from.0)
                .new_layout(to.0)
                .src_access_mask(from.2)
                .dst_access_mask(to.2);
            let flags = vk::DependencyFlags::empty();
            // SAFETY: the command buffer is recording, and the image is in the first layout.
            unsafe {
                device.cmd_pipeline_barrier(commands, from.1, to.1, flags, &[], &[], &[barrier])
            };
        };
        change(fresh, filled);
        // SAFETY: each region is one level of the image, and lies within the buffer.
        unsafe {
            device.cmd_copy_buffer_to_image(
                commands,
                staging.handle(),
                image.handle(),
                filled.0,
                &regions,
            );
        }
        change(filled, sampled);
    })?;
    Ok(image)
}
