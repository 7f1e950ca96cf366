//! Runs a plan's passes.

use stereon_core::Result;
use stereon_core::backend::{Pass, Place};

use super::{Context, OutputSelector};
use crate::driver::Driver;
use crate::images::{Textures, set_filter};
use crate::passes::Shader;
use crate::state::{Guard, State};
use crate::target::Target;

impl Context {
    pub(super) fn run_passes(&mut self, target: &Target, sources: Textures) -> Result<()> {
        let (driver, eyes) = (&self.driver, &self.eyes);
        if self.director.plan().passes.is_empty() {
            return Ok(());
        }
        let mut painter = self.passes.begin(driver)?;
        for index in 0..self.director.plan().passes.len() {
            let pass = self.director.plan().passes[index];
            let second_output = SecondOutput::select(&pass, &mut self.outputs, driver);
            let mut guard = Guard::new(driver);
            match pass.place {
                Place::Eye(slot) => guard.set(State::DrawFramebuffer(eyes.slots[slot].name())),
                Place::Capture(_) => {
                    self.readback.capture.ensure(driver, pass.rect.end(), glow::RGBA8)?;
                    guard.set(State::DrawFramebuffer(self.readback.capture.name()))
                }
                Place::Output(1) if second_output.is_active() => &mut guard,
                Place::Output(slot) if second_output.selector.is_none() => guard
                    .set(State::DrawFramebuffer(0))
                    .set(State::DrawBuffer(target.quad_buffer(slot))),
                Place::Target | Place::Output(_) => bind_target(&mut guard, target),
            };
            if pass.has_sources() {
                let filters = target.format.color != glow::RGBA32F || driver.has.float32_filtering;
                let textures = pass.sources.into_iter().filter_map(|slot| sources.slots[slot]);
                for (unit, texture) in (0..).zip(textures) {
                    guard.texture(unit, texture);
                    set_filter(
                        driver,
                        if pass.filtered && filters { glow::LINEAR } else { glow::NEAREST },
                    );
                }
            }
            let parameters = pass.parameters(sources.size);
            painter.draw(Shader::Resolve(pass.kernel), &parameters, pass.rect, pass.color_mask)?;
            drop(guard);
            if let Place::Capture(slot) = pass.place {
                self.director.take_eye(slot, self.readback.read_capture(driver)?);
                self.readback.capture.delete(driver);
            }
        }
        Ok(())
    }
}

/// Binds the target with its picture's buffer alone: a pass would leave any other undefined.
fn bind_target<'a, 'b>(guard: &'a mut Guard<'b>, target: &Target) -> &'a mut Guard<'b> {
    guard.set(State::DrawFramebuffer(target.framebuffer));
    if target.framebuffer == 0 {
        let embedded = guard.driver.has.embedded;
        return if embedded { guard } else { guard.set(State::DrawBuffer(target.draw_buffer)) };
    }
    // GLES wants attachment n in place n, which it is, since it came from draw buffer 0.
    let mut buffers = [0; 16];
    buffers[0] = target.buffer as u16;
    guard.set(State::DrawBuffers(buffers))
}

/// Keeps the host's second output selected for one pass.
struct SecondOutput<'a> {
    selector: Option<&'a mut OutputSelector>,
    /// The bindings from before, which the selector may change.
    bindings: Option<([State; 2], &'a Driver)>,
}

impl<'a> SecondOutput<'a> {
    fn select(pass: &Pass, outputs: &'a mut Option<OutputSelector>, driver: &'a Driver) -> Self {
        let mut bindings = None;
        if let (Place::Output(1), Some(select)) = (pass.place, &mut *outputs) {
            let states = [State::DrawFramebuffer(0), State::ReadFramebuffer(0)];
            bindings = Some((states.map(|state| state.current(driver)), driver));
            select(1);
        }
        Self { selector: outputs.as_mut(), bindings }
    }

    fn is_active(&self) -> bool {
        self.bindings.is_some()
    }
}

impl Drop for SecondOutput<'_> {
    fn drop(&mut self) {
        if let (Some(select), Some((states, driver))) = (&mut self.selector, self.bindings) {
            select(0);
            states.into_iter().for_each(|state| state.apply(driver));
        }
    }
}
