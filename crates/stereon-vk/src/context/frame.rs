//! Records the steps and passes of one frame.

use ash::vk;
use stereon_core::backend::{Place, Start, Step};
use stereon_core::{Error, ErrorKind, LogLevel, Matrix, Result};

use super::Context;
use crate::driver::Driver;
use crate::images::{Birth, EyeImages, Image, Layer};
use crate::passes::{Draw, Shader};
use crate::rendering::{Attachments, Rendering};
use crate::target::{Frame, extent_around, whole};

pub(super) struct Recording {
    host: Frame,
    target: Layer,
    right_target: Option<Layer>,
    right_is_drawn: bool,
    host_eyes: Option<[Layer; 2]>,
    far_depth: f32,
    drawing: Option<Drawing>,
}

/// A view that the host is drawing.
struct Drawing {
    step: Step,
    pass: PassState,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum PassState {
    /// The host begins its own pass, if any.
    NotBegun,
    Open,
    Ended,
}

impl Recording {
    fn layer<'a>(&'a mut self, slots: &'a mut [Image; 2], place: Place) -> &'a mut Layer {
        match (place, &mut self.right_target, &mut self.host_eyes) {
            (Place::Eye(slot), _, Some(eyes)) => &mut eyes[slot],
            (Place::Eye(slot), _, None) => &mut slots[slot].layer,
            (Place::Output(1), Some(right), _) => {
                self.right_is_drawn = true;
                right
            }
            _ => &mut self.target,
        }
    }

    pub fn close_pass(&mut self, driver: &Driver) {
        if let Some(drawing) =
            self.drawing.as_mut().filter(|drawing| drawing.pass == PassState::Open)
        {
            Rendering::end(driver, self.host.command_buffer);
            drawing.pass = PassState::Ended;
        }
    }

    /// Ends the view. A host that drew in its own pass has left its image in the layout it named.
    fn leave_step(&mut self, driver: &Driver) -> Option<Drawing> {
        self.close_pass(driver);
        let drawing = self.drawing.take()?;
        match (drawing.step.place, self.host_eyes.as_mut().zip(self.host.eyes)) {
            _ if drawing.pass != PassState::NotBegun => {}
            (Place::Target, _) => self.target.layout = self.host.final_layout,
            (Place::Eye(slot), Some((layers, eyes))) => layers[slot].layout = eyes.layout,
            _ => {}
        }
        Some(drawing)
    }

    /// Leaves each of the host's images in the layout that it named.
    pub fn close(mut self, driver: &Driver) {
        // A view that is given up may not have been drawn, so its image's layout is unknown.
        if self.leave_step(driver).is_some_and(|drawing| drawing.pass == PassState::NotBegun) {
            self.target.layout = vk::ImageLayout::UNDEFINED;
            self.host_eyes = None;
        }
        let Frame { command_buffer: commands, final_layout, .. } = self.host;
        if let Some(right) = &mut self.right_target {
            if !self.right_is_drawn {
                right.copy_from(driver, commands, &mut self.target, self.host.picture());
            }
            right.prepare(driver, commands, final_layout);
        }
        if self.target.layout != final_layout {
            self.target.prepare(driver, commands, final_layout);
        }
        if let Some((layers, eyes)) = self.host_eyes.zip(self.host.eyes) {
            for mut layer in
                layers.into_iter().filter(|layer| layer.layout != vk::ImageLayout::UNDEFINED)
            {
                layer.prepare(driver, commands, eyes.layout);
            }
        }
    }
}

impl Context {
    pub(super) fn start_frame(&mut self, host: &Frame) {
        let birth = if host.generation == 0 {
            Birth::Frame(self.driver.frame)
        } else {
            Birth::Host(host.generation)
        };
        let output =
            |image| Layer::of_host(image, host.format, host.extent, birth, host.initial_layout);
        let projection = self.checked_projection();
        self.frame = Some(Recording {
            host: *host,
            target: output(host.target),
            right_target: host.right_target.map(output),
            right_is_drawn: false,
            host_eyes: host.eyes.map(|eyes| {
                let layout = vk::ImageLayout::UNDEFINED;
                eyes.images
                    .map(|image| Layer::of_host(image, eyes.format, eyes.extent, birth, layout))
            }),
            far_depth: if projection.as_ref().is_ok_and(|host| host.is_reversed()) {
                0.0
            } else {
                1.0
            },
            drawing: None,
        });
        self.eyes.all().for_each(Image::discard);
        let surface = self.surface(host);
        self.director.begin(surface, self.projection.unwrap_or(Matrix::IDENTITY), projection);
        self.prepare_plan();
    }

    /// Makes what the plan needs. Without it the rest of the frame is mono.
    pub(super) fn prepare_plan(&mut self) {
        let Some(frame) = &self.frame else { return };
        let area = self.director.plan().eye_area;
        if area.is_empty() || frame.host_eyes.is_some() {
            return self.eyes.slots.iter_mut().for_each(|image| image.retire(&mut self.driver));
        }
        match self.eyes.ensure_slots(&mut self.driver, extent_around(area), frame.host.format) {
            Ok(false) => {}
            Ok(true) => {
                let line =
                    format_args!("Made eye images of {:?} as {:?}.", area.end(), frame.host.format);
                self.director.log(LogLevel::Debug, line);
            }
            Err(error) => self.director.fail(error),
        }
    }

    pub(super) fn start_step(&mut self, step: Step) {
        let Some(frame) = &mut self.frame else { return };
        if step.view.index > 0 {
            // The host's own pass starts as its first did, and after all that one wrote.
            let commands = frame.host.command_buffer;
            let initial = frame.host.initial_layout;
            if step.place == Place::Target && initial != vk::ImageLayout::UNDEFINED {
                frame.target.prepare(&self.driver, commands, initial);
            }
            let barrier = vk::MemoryBarrier::default()
                .src_access_mask(vk::AccessFlags::MEMORY_WRITE)
                .dst_access_mask(vk::AccessFlags::MEMORY_READ | vk::AccessFlags::MEMORY_WRITE);
            let (all, flags) = (vk::PipelineStageFlags::ALL_COMMANDS, vk::DependencyFlags::empty());
            // SAFETY: the command buffer is recording, outside a render pass.
            unsafe {
                self.driver.device.cmd_pipeline_barrier(
                    commands,
                    all,
                    all,
                    flags,
                    &[barrier],
                    &[],
                    &[],
                )
            };
        }
        frame.drawing = Some(Drawing { step, pass: PassState::NotBegun });
    }

    pub(super) fn open_pass(&mut self) -> Result<()> {
        let Some(
            frame @ Recording { drawing: Some(Drawing { pass: PassState::NotBegun, .. }), .. },
        ) = &mut self.frame
        else {
            let message =
                "No view is waiting for its pass. Begin one pass for each view of the loop.";
            return Err(Error::new(ErrorKind::Order, message));
        };
        let Some(Drawing { step, .. }) = frame.drawing else { return Ok(()) };
        let (commands, float32) = (frame.host.command_buffer, frame.host.clear_color);
        let depth_stencil = vk::ClearDepthStencilValue { depth: frame.far_depth, stencil: 0 };
        let color = *frame.layer(&mut self.eyes.slots, step.place);
        self.eyes.ensure_attachments(&mut self.driver, &color)?;

        let EyeImages { slots, multisampled, depth } = &mut self.eyes;
        let layer = frame.layer(slots, step.place);
        let (color, resolve) = if multisampled.exists() {
            (&mut multisampled.layer, Some(layer))
        } else {
            (layer, None)
        };
        let images = Attachments {
            color,
            depth: depth.exists().then_some(&mut depth.layer),
            resolve,
            load: if step.start == Start::Shared {
                vk::AttachmentLoadOp::LOAD
            } else {
                vk::AttachmentLoadOp::CLEAR
            },
            clear: [
                vk::ClearValue { color: vk::ClearColorValue { float32 } },
                vk::ClearValue { depth_stencil },
            ],
        };
        let flipped = self.driver.options.flipped_viewport;
        self.passes.rendering.begin(&self.driver, commands, images, step.view.viewport, flipped)?;
        frame.drawing = Some(Drawing { step, pass: PassState::Open });
        Ok(())
    }

    /// Takes what the plan wants of the view that the host has drawn.
    pub(super) fn finish_step(&mut self) {
        let Some(frame) = &mut self.frame else { return };
        let Some(Drawing { step, pass }) = frame.leave_step(&self.driver) else { return };
        let (commands, area) = (frame.host.command_buffer, step.view.viewport);
        let in_our_pass = pass == PassState::Ended;
        let in_place = step.place == Place::Target || frame.host_eyes.is_some();
        if !in_our_pass && !in_place {
            let message = "The program promised to draw in stereon's pass, and did not begin it. \
                           Call stereon_vk_begin_pass for each view, or drop the promise.";
            self.director.report(Error::new(ErrorKind::Order, message));
        }
        if step.copy {
            self.eyes.slots[step.view.slot].layer.copy_from(
                &self.driver,
                commands,
                &mut frame.target,
                area,
            );
        }
        if !step.measure {
            return;
        }
        let extent = frame.layer(&mut self.eyes.slots, step.place).extent;
        let mut host_depth = frame.host.depth.map(|depth| Layer {
            image: depth.image,
            format: depth.format,
            extent,
            samples: depth.samples,
            sampled_view: depth.view,
            layout: depth.layout,
            ..Layer::default()
        });
        let ours = Some(&mut self.eyes.depth.layer)
            .filter(|depth| depth.sampled_view != vk::ImageView::null());
        if let Some(depth) = if in_our_pass { ours } else { host_depth.as_mut() } {
            let measured = self.readback.measure(
                &mut self.driver,
                &mut self.passes,
                &self.director,
                (commands, depth, area),
            );
            measured.unwrap_or_else(|error| self.director.report(error));
        }
    }

    pub(super) fn run_passes(&mut self) -> Result<()> {
        let Some(frame) = &mut self.frame else { return Ok(()) };
        let (commands, slots) = (frame.host.command_buffer, &mut self.eyes.slots);
        for pass in &self.director.plan().passes {
            let eye = *frame.layer(slots, Place::Eye(0));
            let sources = pass.has_sources().then(|| {
                let views = pass.sources.map(|slot| {
                    let layer = frame.layer(slots, Place::Eye(slot));
                    layer.prepare(
                        &self.driver,
                        commands,
                        vk::ImageLayout::SHADER_READ_ONLY_OPTIMAL,
                    );
                    layer.sampled_view
                });
                let filters = || {
                    self.driver
                        .features(eye.format)
                        .contains(vk::FormatFeatureFlags::SAMPLED_IMAGE_FILTER_LINEAR)
                };
                (views, pass.filtered && filters())
            });
            let draw = Draw {
                shader: Shader::Resolve(pass.kernel),
                parameters: pass.parameters(whole(eye.extent).end()),
                rect: pass.rect,
                mask: pass.color_mask,
                sources,
            };
            if let Place::Capture(slot) = pass.place {
                let capture = &mut self.readback.captures[slot];
                capture.ensure(&mut self.driver, extent_around(pass.rect))?;
                self.passes.draw(&self.driver, commands, &mut capture.image.layer, &draw)?;
                capture.start(&self.driver, commands);
            } else {
                self.passes.draw(&self.driver, commands, frame.layer(slots, pass.place), &draw)?;
            }
        }
        Ok(())
    }
}
