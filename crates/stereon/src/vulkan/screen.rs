//! `Stereo` on Vulkan. One frame is in flight at a time.

use std::rc::Rc;

use ash::vk;
use stereon_core::{ClipSpace, Controller, Picture, Projection, Result};
use stereon_vk::{Context, Frame, HostImage, Options, Requirements};

use super::device::{Instance, failed};
use super::{Device, Image};
use crate::stereo::{Backend, Canvas, DrawView, Gpu, Presenter, Setup, check_limit, depth_order};

const HEADLESS_FORMAT: vk::Format = vk::Format::R8G8B8A8_UNORM;

pub(crate) struct Screen {
    /// Dropped first, while the device is there and idle.
    stereo: Context,
    target: Target,
    commands: vk::CommandBuffer,
    samples: vk::SampleCountFlags,
    device: Rc<Device>,
    debug: bool,
}

enum Target {
    Headless {
        image: Image,
        size: [u32; 2],
        generation: u64,
        drawn: bool,
    },
    #[cfg(feature = "window")]
    Windows {
        swapchains: Vec<super::window::Swapchain>,
        windows: Vec<Rc<winit::window::Window>>,
    },
}

/// A frame's target, and the semaphores that its submission waits for and signals.
#[derive(Default)]
struct Acquired {
    frame: Frame,
    waits: Vec<vk::Semaphore>,
    signals: Vec<vk::Semaphore>,
    /// Whether the frame leaves out a part of either of its two images.
    uneven: bool,
}

impl Target {
    fn headless(device: &Rc<Device>, size: [u32; 2], generation: u64) -> Result<Self> {
        check_limit(size, device.info()?.max_size, Backend::Vulkan)?;
        let usage = Requirements::new(vk::API_VERSION_1_1, &Options::default()).image_usage;
        let image = Image::new(device, size, HEADLESS_FORMAT, vk::SampleCountFlags::TYPE_1, usage)?;
        Ok(Self::Headless { image, size, generation, drawn: false })
    }

    /// `None` while there are no pixels to draw.
    fn acquire(&mut self, commands: vk::CommandBuffer) -> Result<Option<Acquired>> {
        let mut acquired = Acquired::default();
        match self {
            Self::Headless { image, size: [width, height], generation, .. } => {
                let target = HostImage { image: image.handle(), view: image.view(), layer: 0 };
                let extent = vk::Extent2D { width: *width, height: *height };
                acquired.frame = Frame::new(
                    commands,
                    target,
                    HEADLESS_FORMAT,
                    extent,
                    vk::ImageLayout::TRANSFER_SRC_OPTIMAL,
                );
                acquired.frame.generation = *generation;
            }
            #[cfg(feature = "window")]
            Self::Windows { swapchains, .. } => {
                let generation = |swapchains: &[super::window::Swapchain]| {
                    swapchains.iter().map(|chain| chain.generation).sum()
                };
                for (index, swapchain) in swapchains.iter_mut().enumerate() {
                    let Some(layers) = swapchain.acquire()? else { break };
                    let (first, second) = (layers[0], layers.get(1).copied());
                    let frame = &mut acquired.frame;
                    if index == 0 {
                        *frame = Frame::new(
                            commands,
                            first,
                            swapchain.format.format,
                            swapchain.extent,
                            vk::ImageLayout::PRESENT_SRC_KHR,
                        );
                        frame.right_target = second;
                    } else {
                        acquired.uneven = frame.extent != swapchain.extent;
                        frame.extent.width = frame.extent.width.min(swapchain.extent.width);
                        frame.extent.height = frame.extent.height.min(swapchain.extent.height);
                        frame.right_target = Some(first);
                    }
                    acquired.waits.push(swapchain.acquired);
                    acquired.signals.push(swapchain.drawn());
                }
                acquired.frame.generation = generation(swapchains);
                if acquired.waits.is_empty() {
                    return Ok(None);
                }
            }
        }
        Ok(Some(acquired))
    }

    /// Shows the first `count` windows.
    fn present(
        &mut self,
        #[cfg_attr(not(feature = "window"), expect(unused_variables))] count: usize,
    ) -> Result<()> {
        match self {
            Self::Headless { drawn, .. } => *drawn = true,
            #[cfg(feature = "window")]
            Self::Windows { swapchains, .. } => {
                swapchains[..count].iter_mut().try_for_each(|chain| chain.present())?
            }
        }
        Ok(())
    }
}

impl Screen {
    pub fn headless(size: [u32; 2], setup: Setup) -> Result<Self> {
        let device =
            Rc::new(Device::new(Rc::new(Instance::new(&[], setup.debug)?), &[], |_, _| true)?);
        Self::new(Target::headless(&device, size, 1)?, device, setup)
    }

    #[cfg(feature = "window")]
    pub fn windowed(
        event_loop: &winit::event_loop::ActiveEventLoop,
        attributes: &[winit::window::WindowAttributes],
        setup: Setup,
    ) -> Result<Self> {
        let (device, swapchains) = super::window::open(event_loop, attributes, setup.debug)?;
        let windows = swapchains.iter().map(|swapchain| swapchain.window().clone()).collect();
        Self::new(Target::Windows { swapchains, windows }, device, setup)
    }

    fn new(target: Target, device: Rc<Device>, mut setup: Setup) -> Result<Self> {
        let (instance, physical_device) = (device.instance(), device.physical_device());
        // SAFETY: the handles are alive.
        let (limits, depth_format) = unsafe {
            let is_depth = |&format: &vk::Format| {
                let features = instance
                    .get_physical_device_format_properties(physical_device, format)
                    .optimal_tiling_features;
                features.contains(vk::FormatFeatureFlags::DEPTH_STENCIL_ATTACHMENT)
            };
            let format = [vk::Format::D32_SFLOAT, vk::Format::X8_D24_UNORM_PACK32]
                .into_iter()
                .find(is_depth);
            (
                instance.get_physical_device_properties(physical_device).limits,
                format.unwrap_or(vk::Format::D16_UNORM),
            )
        };
        let counts = (limits.framebuffer_color_sample_counts
            & limits.framebuffer_depth_sample_counts)
            .as_raw();
        let samples = (0..7)
            .map(|power| 1 << power)
            .rfind(|count| counts & count != 0 && *count <= setup.samples);
        let mut options = Options::default();
        (options.frames_in_flight, options.depth_format, options.samples) =
            (1, depth_format, samples.unwrap_or(1));
        Ok(Self {
            commands: device.command_buffer()?,
            stereo: device.stereo_context(options, setup.descriptor())?,
            samples: vk::SampleCountFlags::from_raw(options.samples),
            target,
            device,
            debug: setup.debug,
        })
    }

    /// Clears the whole of the frame's images, before anything else is recorded.
    fn clear_whole(&self, frame: &mut Frame) {
        frame.initial_layout = vk::ImageLayout::TRANSFER_DST_OPTIMAL;
        let range = vk::ImageSubresourceRange::default()
            .aspect_mask(vk::ImageAspectFlags::COLOR)
            .level_count(1)
            .layer_count(1);
        let color = vk::ClearColorValue { float32: frame.clear_color };
        let (device, all) = (self.device.device(), vk::PipelineStageFlags::ALL_COMMANDS);
        for HostImage { image, .. } in std::iter::once(frame.target).chain(frame.right_target) {
            let barrier = vk::ImageMemoryBarrier::default()
                .image(image)
                .subresource_range(range)
                .new_layout(frame.initial_layout)
                .dst_access_mask(vk::AccessFlags::TRANSFER_WRITE);
            // SAFETY: the command buffer is recording, and the image is an acquired one of one layer
            // that can be copied into.
            unsafe {
                let flags = vk::DependencyFlags::empty();
                device.cmd_pipeline_barrier(self.commands, all, all, flags, &[], &[], &[barrier]);
                device.cmd_clear_color_image(
                    self.commands,
                    image,
                    frame.initial_layout,
                    &color,
                    &[range],
                );
            }
        }
    }

    fn record(&mut self, frame: &Frame, draw: DrawView) -> Result<()> {
        let (device, command_buffer, samples) = (&self.device, self.commands, self.samples);
        let render_pass = self.stereo.render_pass(frame.format)?;
        // SAFETY: the last frame has finished, and the target's images outlive this one.
        unsafe { self.stereo.begin_frame(frame) }?;
        while let Some(view) = self.stereo.next_view() {
            if self.stereo.begin_pass().is_ok() {
                draw(&view, Canvas::Vulkan { device, command_buffer, render_pass, samples });
            }
        }
        Ok(())
    }
}

impl Presenter for Screen {
    fn gpu(&self) -> Gpu {
        Gpu::Vulkan(self.device.clone())
    }

    fn controller(&self) -> &Controller {
        self.stereo.controller()
    }

    fn controller_mut(&mut self) -> &mut Controller {
        self.stereo.controller_mut()
    }

    fn size(&self) -> [u32; 2] {
        match &self.target {
            Target::Headless { size, .. } => *size,
            #[cfg(feature = "window")]
            Target::Windows { windows, .. } => {
                crate::stereo::common_size(windows).unwrap_or_default()
            }
        }
    }

    fn resize(&mut self, size: [u32; 2]) -> Result<()> {
        match self.target {
            Target::Headless { generation, .. } => {
                self.target = Target::headless(&self.device, size, generation + 1)?
            }
            #[cfg(feature = "window")]
            Target::Windows { .. } => {}
        }
        Ok(())
    }

    fn draw(
        &mut self,
        projection: &Projection,
        background: [f32; 4],
        draw: DrawView,
    ) -> Result<()> {
        self.finish()?;
        self.stereo.set_depth_order(depth_order(projection));
        self.stereo.set_projection(projection.to_clip_space(ClipSpace::Vulkan).matrix())?;
        let Some(Acquired { mut frame, waits, signals, uneven }) =
            self.target.acquire(self.commands)?
        else {
            return Ok(());
        };
        frame.clear_color = background;
        // SAFETY: the command buffer is not in flight.
        unsafe { self.device.begin(self.commands) }.map_err(failed)?;
        if uneven {
            self.clear_whole(&mut frame);
        }
        self.record(&frame, draw)?;
        let (commands, stages) = ([self.commands], [vk::PipelineStageFlags::ALL_COMMANDS; 2]);
        let submit =
            vk::SubmitInfo::default().command_buffers(&commands).signal_semaphores(&signals);
        let submit = submit.wait_semaphores(&waits).wait_dst_stage_mask(&stages[..waits.len()]);
        // SAFETY: the command buffer holds a whole frame, and the queue is this thread's.
        unsafe {
            self.device.device().end_command_buffer(self.commands).map_err(failed)?;
            self.device
                .device()
                .queue_submit(self.device.queue(), &[submit], vk::Fence::null())
                .map_err(failed)?;
        }
        self.target.present(signals.len())?;
        if self.debug { self.device.check() } else { Ok(()) }
    }

    fn finish(&mut self) -> Result<()> {
        // SAFETY: the queue is this thread's.
        unsafe { self.device.device().queue_wait_idle(self.device.queue()) }.map_err(failed)?;
        self.device.kept.take();
        self.stereo.poll();
        Ok(())
    }

    fn read_pixels(&mut self) -> Result<Picture> {
        match &self.target {
            Target::Headless { image, size, drawn: true, .. } => {
                // SAFETY: the image is RGBA8, and a frame has left it in that layout.
                Picture::new(size[0], size[1], unsafe { image.read() }?)
            }
            Target::Headless { size, .. } => {
                Picture::new(size[0], size[1], vec![0; size[0] as usize * size[1] as usize * 4])
            }
            #[cfg(feature = "window")]
            Target::Windows { .. } => Err(crate::stereo::window_has_no_pixels()),
        }
    }

    #[cfg(feature = "window")]
    fn windows(&self) -> &[Rc<winit::window::Window>] {
        if let Target::Windows { windows, .. } = &self.target { windows } else { &[] }
    }
}

impl Drop for Screen {
    fn drop(&mut self) {
        self.device.wait_idle();
        // SAFETY: the command buffer is ours, and the GPU is idle.
        unsafe { self.device.device().free_command_buffers(self.device.pool, &[self.commands]) };
        self.device.kept.take();
    }
}
