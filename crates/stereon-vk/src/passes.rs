//! Stereon's pipelines, and drawing with them.

use ash::vk;
use stereon_core::backend::{Combine, Kernel};
use stereon_core::{Rect, Result};

use crate::driver::{Driver, failed};
use crate::images::Layer;
use crate::rendering::{Attachments, PassKind, Rendering};

/// A frame reads images in at most two passes of each of its three plans.
const SETS_PER_FRAME: usize = 6;
const FRAGMENT: vk::ShaderStageFlags = vk::ShaderStageFlags::FRAGMENT;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Shader {
    Resolve(Kernel),
    Reduce { multisampled: bool },
}

/// One draw that covers a rectangle.
pub struct Draw {
    pub shader: Shader,
    pub parameters: [[f32; 4]; 7],
    pub rect: Rect,
    pub mask: [bool; 4],
    /// The views that it reads, in `SHADER_READ_ONLY_OPTIMAL`, and whether they are filtered.
    pub sources: Option<([vk::ImageView; 2], bool)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
struct Variant {
    shader: Shader,
    format: vk::Format,
    mask: [bool; 4],
}

#[derive(Default)]
pub struct Passes {
    pub rendering: Rendering,
    /// Nearest, then linear.
    samplers: [vk::Sampler; 2],
    set_layout: vk::DescriptorSetLayout,
    layout: vk::PipelineLayout,
    pool: vk::DescriptorPool,
    /// Used in a ring that is longer than the frames in flight can fill.
    sets: Vec<vk::DescriptorSet>,
    next_set: usize,
    pipelines: Vec<(Variant, vk::Pipeline)>,
}

impl Passes {
    pub fn create(&mut self, driver: &Driver) -> Result<(), vk::Result> {
        let (device, kind) = (&driver.device, vk::DescriptorType::COMBINED_IMAGE_SAMPLER);
        let count = (driver.options.frames_in_flight as usize + 1) * SETS_PER_FRAME;
        // SAFETY: each structure is complete, and lives through its call.
        unsafe {
            for (sampler, filter) in
                self.samplers.iter_mut().zip([vk::Filter::NEAREST, vk::Filter::LINEAR])
            {
                let clamp = vk::SamplerAddressMode::CLAMP_TO_EDGE;
                let info = vk::SamplerCreateInfo::default().mag_filter(filter).min_filter(filter);
                *sampler = device
                    .create_sampler(&info.address_mode_u(clamp).address_mode_v(clamp), None)?;
            }
            let bindings = [0, 1].map(|binding| {
                let binding = vk::DescriptorSetLayoutBinding::default().binding(binding);
                binding.descriptor_type(kind).descriptor_count(1).stage_flags(FRAGMENT)
            });
            let info = vk::DescriptorSetLayoutCreateInfo::default().bindings(&bindings);
            self.set_layout = device.create_descriptor_set_layout(&info, None)?;

            let size = size_of::<[[f32; 4]; 7]>() as u32;
            let constants = [vk::PushConstantRange { stage_flags: FRAGMENT, offset: 0, size }];
            let layouts = vec![self.set_layout; count];
            let info = vk::PipelineLayoutCreateInfo::default().set_layouts(&layouts[..1]);
            self.layout =
                device.create_pipeline_layout(&info.push_constant_ranges(&constants), None)?;

            let sizes = [vk::DescriptorPoolSize { ty: kind, descriptor_count: 2 * count as u32 }];
            let info =
                vk::DescriptorPoolCreateInfo::default().max_sets(count as u32).pool_sizes(&sizes);
            self.pool = device.create_descriptor_pool(&info, None)?;
            let info = vk::DescriptorSetAllocateInfo::default().descriptor_pool(self.pool);
            self.sets = device.allocate_descriptor_sets(&info.set_layouts(&layouts))?;
        }
        Ok(())
    }

    pub fn draw(
        &mut self,
        driver: &Driver,
        commands: vk::CommandBuffer,
        target: &mut Layer,
        draw: &Draw,
    ) -> Result<()> {
        let pipeline = self.pipeline(
            driver,
            Variant { shader: draw.shader, format: target.format, mask: draw.mask },
        )?;
        let load = if draw.mask == [true; 4] {
            vk::AttachmentLoadOp::DONT_CARE
        } else {
            vk::AttachmentLoadOp::LOAD
        };
        let images = Attachments {
            color: target,
            depth: None,
            resolve: None,
            load,
            clear: Default::default(),
        };
        self.rendering.begin(driver, commands, images, draw.rect, false)?;
        let (device, graphics) = (&driver.device, vk::PipelineBindPoint::GRAPHICS);
        // SAFETY: the command buffer is inside the pass, and no frame in flight uses this set.
        unsafe {
            device.cmd_bind_pipeline(commands, graphics, pipeline);
            if let Some((views, filtered)) = draw.sources {
                self.next_set = (self.next_set + 1) % self.sets.len();
                let (set, sampler) =
                    (self.sets[self.next_set], self.samplers[usize::from(filtered)]);
                let image_layout = vk::ImageLayout::SHADER_READ_ONLY_OPTIMAL;
                let images = views.map(|image_view| vk::DescriptorImageInfo {
                    sampler,
                    image_view,
                    image_layout,
                });
                let writes = [0, 1].map(|binding| {
                    vk::WriteDescriptorSet::default()
                        .dst_set(set)
                        .dst_binding(binding as u32)
                        .descriptor_type(vk::DescriptorType::COMBINED_IMAGE_SAMPLER)
                        .image_info(&images[binding..=binding])
                });
                device.update_descriptor_sets(&writes, &[]);
                device.cmd_bind_descriptor_sets(commands, graphics, self.layout, 0, &[set], &[]);
            }
            device.cmd_push_constants(
                commands,
                self.layout,
                FRAGMENT,
                0,
                bytemuck::cast_slice(&draw.parameters),
            );
            device.cmd_draw(commands, 3, 1, 0, 0);
        }
        Rendering::end(driver, commands);
        Ok(())
    }

    fn pipeline(&mut self, driver: &Driver, variant: Variant) -> Result<vk::Pipeline> {
        if let Some((_, pipeline)) = self.pipelines.iter().find(|(known, _)| *known == variant) {
            return Ok(*pipeline);
        }
        let pass = match driver.dynamic {
            Some(_) => vk::RenderPass::null(),
            None => self.rendering.render_pass(driver, PassKind::plain(variant.format))?,
        };
        let fragment: &[u8] = match variant.shader {
            Shader::Resolve(Kernel { combine: Combine::Fill, .. }) => {
                include_bytes!("../shaders/fill.frag.spv")
            }
            Shader::Resolve(_) => include_bytes!("../shaders/resolve.frag.spv"),
            Shader::Reduce { multisampled: false } => include_bytes!("../shaders/reduce.frag.spv"),
            Shader::Reduce { multisampled: true } => {
                include_bytes!("../shaders/reduce_samples.frag.spv")
            }
        };
        let modules = [include_bytes!("../shaders/cover.vert.spv"), fragment].map(|bytes| {
            let code: Vec<u32> =
                bytes.as_chunks().0.iter().copied().map(u32::from_le_bytes).collect();
            // SAFETY: the code is valid SPIR-V.
            unsafe {
                driver
                    .device
                    .create_shader_module(&vk::ShaderModuleCreateInfo::default().code(&code), None)
            }
        });
        let pipeline =
            modules[0].and_then(|vertex| self.link(driver, variant, pass, [vertex, modules[1]?]));
        for module in modules.into_iter().flatten() {
            // SAFETY: the module is ours, and a pipeline does not need it.
            unsafe { driver.device.destroy_shader_module(module, None) };
        }
        let pipeline = pipeline.map_err(failed)?;
        self.pipelines.push((variant, pipeline));
        Ok(pipeline)
    }

    fn link(
        &self,
        driver: &Driver,
        variant: Variant,
        pass: vk::RenderPass,
        [vertex, fragment]: [vk::ShaderModule; 2],
    ) -> Result<vk::Pipeline, vk::Result> {
        let constants: Vec<i32> = match variant.shader {
            Shader::Resolve(kernel) => kernel.constants().iter().map(|(_, value)| *value).collect(),
            Shader::Reduce { .. } => Vec::new(),
        };
        let entries: Vec<_> = (0..constants.len() as u32)
            .map(|constant_id| vk::SpecializationMapEntry {
                constant_id,
                offset: 4 * constant_id,
                size: 4,
            })
            .collect();
        let special = vk::SpecializationInfo::default()
            .map_entries(&entries)
            .data(bytemuck::cast_slice(&constants));
        let stage = vk::PipelineShaderStageCreateInfo::default().name(c"main");
        let stages = [
            stage.stage(vk::ShaderStageFlags::VERTEX).module(vertex),
            stage.stage(FRAGMENT).module(fragment).specialization_info(&special),
        ];
        let input = vk::PipelineVertexInputStateCreateInfo::default();
        let assembly = vk::PipelineInputAssemblyStateCreateInfo::default()
            .topology(vk::PrimitiveTopology::TRIANGLE_LIST);
        let viewports =
            vk::PipelineViewportStateCreateInfo::default().viewport_count(1).scissor_count(1);
        let raster = vk::PipelineRasterizationStateCreateInfo::default().line_width(1.0);
        let samples = vk::PipelineMultisampleStateCreateInfo::default()
            .rasterization_samples(vk::SampleCountFlags::TYPE_1);
        let mask = (0..).zip(variant.mask).map(|(channel, on)| u32::from(on) << channel).sum();
        let writes = [vk::PipelineColorBlendAttachmentState::default()
            .color_write_mask(vk::ColorComponentFlags::from_raw(mask))];
        let blend = vk::PipelineColorBlendStateCreateInfo::default().attachments(&writes);
        let states = [vk::DynamicState::VIEWPORT, vk::DynamicState::SCISSOR];
        let dynamic = vk::PipelineDynamicStateCreateInfo::default().dynamic_states(&states);
        let formats = [variant.format];
        let mut rendering =
            vk::PipelineRenderingCreateInfo::default().color_attachment_formats(&formats);
        let mut info = vk::GraphicsPipelineCreateInfo::default()
            .stages(&stages)
            .vertex_input_state(&input)
            .input_assembly_state(&assembly)
            .viewport_state(&viewports)
            .rasterization_state(&raster)
            .multisample_state(&samples)
            .color_blend_state(&blend)
            .dynamic_state(&dynamic)
            .layout(self.layout)
            .render_pass(pass);
        if driver.dynamic.is_some() {
            info = info.push_next(&mut rendering);
        }
        // SAFETY: each structure is complete, and lives through the call.
        let pipelines = unsafe {
            driver.device.create_graphics_pipelines(vk::PipelineCache::null(), &[info], None)
        };
        pipelines.map(|pipelines| pipelines[0]).map_err(|(_, result)| result)
    }

    pub fn delete(&mut self, driver: &mut Driver) {
        self.rendering.delete(driver);
        let (Self { samplers, set_layout, layout, pool, pipelines, .. }, device) =
            (std::mem::take(self), &driver.device);
        // SAFETY: the objects are ours or null, and no frame is in flight.
        unsafe {
            pipelines.into_iter().for_each(|(_, pipeline)| device.destroy_pipeline(pipeline, None));
            device.destroy_descriptor_pool(pool, None);
            device.destroy_pipeline_layout(layout, None);
            device.destroy_descriptor_set_layout(set_layout, None);
            samplers.into_iter().for_each(|sampler| device.destroy_sampler(sampler, None));
        }
    }
}
