//! Shaders, samplers and layouts, and a pipeline for each kind of call that has been made.

use std::cell::RefCell;
use std::rc::Rc;

use stereon::Result;
use stereon::vulkan::Device;
use stereon::vulkan::ash::vk;

use super::{STAGES, failed};
use crate::model::{Topology, Vertex};
use crate::render::{ATTRIBUTES, Call, Style};

/// The vertex shader, then the fragment shaders of meshes and of sprites.
const SHADERS: [&[u8]; 3] = [
    include_bytes!("../../../shaders/vertex.vert.spv"),
    include_bytes!("../../../shaders/mesh.frag.spv"),
    include_bytes!("../../../shaders/sprite.frag.spv"),
];

/// A device has one `Stereo`, so its render pass and samples are no part of this.
type Key = (Style, Topology, [bool; 4]);

pub struct Programs {
    pub(super) device: Rc<Device>,
    pub(super) set_layout: vk::DescriptorSetLayout,
    pub(super) layout: vk::PipelineLayout,
    /// One that clamps, and one that repeats.
    pub(super) samplers: [vk::Sampler; 2],
    modules: [vk::ShaderModule; 3],
    pipelines: RefCell<Vec<(Key, vk::Pipeline)>>,
}

impl Programs {
    pub fn new(device: &Rc<Device>) -> Result<Rc<Self>> {
        let mut made = Self {
            device: device.clone(),
            set_layout: Default::default(),
            layout: Default::default(),
            samplers: Default::default(),
            modules: Default::default(),
            pipelines: Default::default(),
        };
        made.create().map_err(failed)?;
        Ok(Rc::new(made))
    }

    fn create(&mut self) -> Result<(), vk::Result> {
        let device = self.device.device();
        for (module, bytes) in self.modules.iter_mut().zip(SHADERS) {
            let words: Vec<_> =
                bytes.as_chunks().0.iter().copied().map(u32::from_le_bytes).collect();
            let info = vk::ShaderModuleCreateInfo::default().code(&words);
            // SAFETY: the words are the compiler's SPIR-V.
            *module = unsafe { device.create_shader_module(&info, None) }?;
        }
        let wraps = [vk::SamplerAddressMode::CLAMP_TO_EDGE, vk::SamplerAddressMode::REPEAT];
        for (sampler, wrap) in self.samplers.iter_mut().zip(wraps) {
            let info = vk::SamplerCreateInfo::default()
                .mag_filter(vk::Filter::LINEAR)
                .min_filter(vk::Filter::LINEAR)
                .mipmap_mode(vk::SamplerMipmapMode::LINEAR)
                .address_mode_u(wrap)
                .address_mode_v(wrap)
                .max_lod(vk::LOD_CLAMP_NONE);
            // SAFETY: it asks for no optional feature.
            *sampler = unsafe { device.create_sampler(&info, None) }?;
        }
        let bindings = [vk::DescriptorSetLayoutBinding::default()
            .descriptor_type(vk::DescriptorType::COMBINED_IMAGE_SAMPLER)
            .descriptor_count(1)
            .stage_flags(vk::ShaderStageFlags::FRAGMENT)];
        let ranges = [vk::PushConstantRange::default().stage_flags(STAGES).size(128)];
        // SAFETY: every device has 128 bytes of push constants.
        unsafe {
            let info = vk::DescriptorSetLayoutCreateInfo::default().bindings(&bindings);
            self.set_layout = device.create_descriptor_set_layout(&info, None)?;
            let info = vk::PipelineLayoutCreateInfo::default()
                .set_layouts(std::slice::from_ref(&self.set_layout))
                .push_constant_ranges(&ranges);
            self.layout = device.create_pipeline_layout(&info, None)?;
        }
        Ok(())
    }

    /// The pipeline for a call, in a render pass of this device's canvas.
    pub(super) fn pipeline(
        &self,
        call: &Call,
        render_pass: vk::RenderPass,
        samples: vk::SampleCountFlags,
    ) -> Result<vk::Pipeline> {
        let key = (call.style, call.topology, call.color_mask);
        let mut pipelines = self.pipelines.borrow_mut();
        if let Some((_, pipeline)) = pipelines.iter().find(|(known, _)| *known == key) {
            return Ok(*pipeline);
        }
        let pipeline = self.create_pipeline(key, render_pass, samples)?;
        pipelines.push((key, pipeline));
        Ok(pipeline)
    }

    fn create_pipeline(
        &self,
        (style, topology, color_mask): Key,
        render_pass: vk::RenderPass,
        samples: vk::SampleCountFlags,
    ) -> Result<vk::Pipeline> {
        let is_mesh = style != Style::Sprite;
        let stages = [
            (vk::ShaderStageFlags::VERTEX, self.modules[0]),
            (vk::ShaderStageFlags::FRAGMENT, self.modules[if is_mesh { 1 } else { 2 }]),
        ]
        .map(|(stage, module)| {
            vk::PipelineShaderStageCreateInfo::default().stage(stage).module(module).name(c"main")
        });
        let bindings =
            [vk::VertexInputBindingDescription::default().stride(size_of::<Vertex>() as u32)];
        let attributes: [_; ATTRIBUTES.len()] = std::array::from_fn(|location| {
            let (_, floats, offset) = ATTRIBUTES[location];
            let format = match floats {
                2 => vk::Format::R32G32_SFLOAT,
                3 => vk::Format::R32G32B32_SFLOAT,
                _ => vk::Format::R32G32B32A32_SFLOAT,
            };
            let (location, offset) = (location as u32, offset as u32);
            vk::VertexInputAttributeDescription { location, binding: 0, format, offset }
        });
        let input = vk::PipelineVertexInputStateCreateInfo::default()
            .vertex_binding_descriptions(&bindings)
            .vertex_attribute_descriptions(&attributes);
        let assembly =
            vk::PipelineInputAssemblyStateCreateInfo::default().topology(match topology {
                Topology::Triangles => vk::PrimitiveTopology::TRIANGLE_LIST,
                Topology::Lines => vk::PrimitiveTopology::LINE_LIST,
                Topology::Points => vk::PrimitiveTopology::POINT_LIST,
            });
        let viewport =
            vk::PipelineViewportStateCreateInfo::default().viewport_count(1).scissor_count(1);
        let raster = vk::PipelineRasterizationStateCreateInfo::default().line_width(1.0);
        let multisample =
            vk::PipelineMultisampleStateCreateInfo::default().rasterization_samples(samples);
        let depth = vk::PipelineDepthStencilStateCreateInfo::default()
            .depth_test_enable(is_mesh)
            .depth_write_enable(is_mesh)
            .depth_compare_op(match style {
                Style::Mesh { reversed_depth: true } => vk::CompareOp::GREATER_OR_EQUAL,
                _ => vk::CompareOp::LESS_OR_EQUAL,
            });
        let mask = (0..).zip(color_mask).map(|(bit, written)| u32::from(written) << bit).sum();
        let attachments = [vk::PipelineColorBlendAttachmentState::default()
            .blend_enable(true)
            .src_color_blend_factor(vk::BlendFactor::ONE)
            .src_alpha_blend_factor(vk::BlendFactor::ONE)
            .dst_color_blend_factor(vk::BlendFactor::ONE_MINUS_SRC_ALPHA)
            .dst_alpha_blend_factor(vk::BlendFactor::ONE_MINUS_SRC_ALPHA)
            .color_write_mask(vk::ColorComponentFlags::from_raw(mask))];
        let blend = vk::PipelineColorBlendStateCreateInfo::default().attachments(&attachments);
        let dynamic = vk::PipelineDynamicStateCreateInfo::default()
            .dynamic_states(&[vk::DynamicState::VIEWPORT, vk::DynamicState::SCISSOR]);
        let info = vk::GraphicsPipelineCreateInfo::default()
            .stages(&stages)
            .vertex_input_state(&input)
            .input_assembly_state(&assembly)
            .viewport_state(&viewport)
            .rasterization_state(&raster)
            .multisample_state(&multisample)
            .depth_stencil_state(&depth)
            .color_blend_state(&blend)
            .dynamic_state(&dynamic)
            .layout(self.layout)
            .render_pass(render_pass);
        let (device, no_cache) = (self.device.device(), vk::PipelineCache::null());
        // SAFETY: the handles are this device's, and the state suits the canvas's render pass.
        let made = unsafe { device.create_graphics_pipelines(no_cache, &[info], None) };
        Ok(made.map_err(|(_, result)| failed(result))?[0])
    }
}

impl Drop for Programs {
    fn drop(&mut self) {
        let device = self.device.device();
        // SAFETY: the objects are ours or null. A frame that uses them holds an upload, and so this.
        unsafe {
            self.pipelines.get_mut().iter().for_each(|&(_, it)| device.destroy_pipeline(it, None));
            self.modules.iter().for_each(|&module| device.destroy_shader_module(module, None));
            self.samplers.iter().for_each(|&sampler| device.destroy_sampler(sampler, None));
            device.destroy_pipeline_layout(self.layout, None);
            device.destroy_descriptor_set_layout(self.set_layout, None);
        }
    }
}
