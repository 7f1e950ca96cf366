//! Runs the steps of one frame.

use stereon_core::backend::{Origin, Place, Step, Surface};
use stereon_core::{Error, ErrorKind, LogLevel, Matrix, Rect, Result, View};

use super::Context;
use crate::fixed_function::Matrices;
use crate::images::Source;
use crate::passes::Passes;
use crate::state::{Guard, State, rectangle};
use crate::steps::{Home, Imposed, clear};
use crate::target::Target;

pub(super) struct Frame {
    /// `None` when the bound framebuffer is of no use, and the frame has failed.
    pub target: Option<Target>,
    surface: Surface,
    home: Home,
    pub matrices: Option<Matrices>,
    drawing: Option<Drawing>,
}

/// A view that the host is drawing.
struct Drawing {
    step: Step,
    source: Source,
    imposed: Imposed,
    /// The host's draw buffer, while a quad buffer's half stands in for it.
    draw_buffer: Option<State>,
}

impl Frame {
    pub fn view(&self) -> Option<View> {
        self.drawing.as_ref().map(|drawing| drawing.step.view)
    }
}

impl Context {
    pub(super) fn begin_frame(&mut self, fixed_function: bool) {
        self.readback.poll(&self.driver, &mut self.director);
        let driver = &self.driver;
        let mut home = Home::read(driver);
        let matrices =
            (fixed_function && driver.has.fixed_function).then(|| Matrices::read(driver));
        let matrix = matrices.as_ref().map(|matrices| matrices.projection).or(self.projection);
        let projection = match matrix {
            Some(matrix) if matrices.is_some() || !fixed_function => self.checked(matrix),
            _ => Err(no_projection()),
        };
        let (target, mut area) = (Target::bound(driver), rectangle(driver, glow::VIEWPORT));
        let surface = match &target {
            Ok(target) => {
                // A context that never had a window starts with an empty viewport.
                if let Some([width, height]) =
                    area.is_empty().then(|| self.target_size(target)).flatten()
                    && target.framebuffer != 0
                {
                    area = Rect::new(0, 0, width, height);
                    home.move_viewport(area);
                }
                self.surface(target, area)
            }
            Err(_) => Surface::plain(area, Origin::Bottom),
        };
        self.director.begin(
            surface,
            matrix.unwrap_or(Matrix::IDENTITY),
            target.clone().and(projection),
        );
        self.frame = Some(Frame { target: target.ok(), surface, home, matrices, drawing: None });
        self.prepare_plan();
    }

    /// A frame without the GL context: one view, for which nothing is done.
    pub(super) fn strand(&mut self, error: Error) -> Option<View> {
        if self.frame.take().is_some() || std::mem::take(&mut self.stranded) {
            self.director.report(error);
            self.director.end();
            return None;
        }
        self.stranded = true;
        let surface = Surface::plain(Rect::new(0, 0, 1, 1), Origin::Bottom);
        self.director.begin(surface, self.projection.unwrap_or(Matrix::IDENTITY), Err(error));
        self.director.next_step().map(|step| step.view)
    }

    /// Makes what the plan needs. Without it the rest of the frame is mono.
    pub(super) fn prepare_plan(&mut self) {
        if let Err(error) = self.make_images() {
            self.director.fail(error);
        }
    }

    fn make_images(&mut self) -> Result<()> {
        let (plan, driver) = (self.director.plan(), &self.driver);
        let Some(Frame { target: Some(target), .. }) = &self.frame else { return Ok(()) };
        if !plan.passes.is_empty() {
            Passes::check(driver)?;
        }
        if plan.eye_area.is_empty() {
            self.eyes.delete(driver);
            return Ok(());
        }
        let drawn = plan.steps.iter().any(|step| matches!(step.place, Place::Eye(_)));
        if self.eyes.ensure(driver, plan.eye_area, target.format, drawn)? {
            let line = format_args!(
                "Made eye images of {:?} as {:x?}.",
                plan.eye_area.end(),
                target.format
            );
            self.director.log(LogLevel::Debug, line);
        }
        Ok(())
    }

    pub(super) fn start_step(&mut self, step: Step) {
        let (Some(frame), driver) = (&mut self.frame, &self.driver) else { return };
        let mut drawing = Drawing {
            step,
            source: Source::default(),
            imposed: Imposed::default(),
            draw_buffer: None,
        };
        if let Some(target) = &frame.target {
            drawing.source = target.source(driver);
            match (step.place, &mut self.outputs) {
                (Place::Eye(slot), _) => drawing.source = self.eyes.canvas(slot, drawing.source),
                (Place::Output(1), Some(select)) => {
                    select(1);
                    drawing.source.framebuffer =
                        driver.integer(glow::DRAW_FRAMEBUFFER_BINDING) as u32;
                }
                _ => {}
            }
            drawing.imposed =
                frame.home.impose(driver, &step, drawing.source.framebuffer, frame.surface.area);
            if let (Place::Output(slot), None) = (step.place, &self.outputs) {
                let half = State::DrawBuffer(target.quad_buffer(slot));
                drawing.draw_buffer = Some(half.current(driver));
                half.apply(driver);
            }
            clear(driver, &step);
        }
        if let Some(matrices) = &mut frame.matrices {
            matrices.begin_view(driver, &step.view);
        }
        frame.drawing = Some(drawing);
    }

    /// Takes what the plan wants of the view that the host has drawn.
    pub(super) fn finish_step(&mut self) {
        self.follow_viewport();
        self.measure();
        let Some(Frame { drawing: Some(Drawing { step, source, .. }), matrices, .. }) = &self.frame
        else {
            return;
        };
        let resolves = matches!(step.place, Place::Eye(_)) && source.multisampled;
        if (step.copy || resolves) && !self.director.plan().passes.is_empty() {
            self.eyes.slots[step.view.slot].copy_from(&self.driver, *source, step.view.viewport);
        }
        if !self.warned_of_projection
            && matrices.as_ref().is_some_and(|matrices| matrices.was_overwritten(&self.driver))
        {
            self.warned_of_projection = true;
            let line = format_args!(
                "The program loads its projection while it draws, so both eyes may see the same. \
                 It must call stereon_gl_apply_view after that."
            );
            self.director.log(LogLevel::Warn, line);
        }
        self.leave_step();
    }

    /// Gives the host back the state that stereon changed for the view.
    pub(super) fn leave_step(&mut self) {
        let (Some(frame), driver) = (&mut self.frame, &self.driver) else { return };
        let Some(mut drawing) = frame.drawing.take() else { return };
        if let Some(matrices) = &frame.matrices {
            matrices.end_view(driver);
        }
        if let (Some(host), Some(target)) = (drawing.draw_buffer, &frame.target) {
            let mut guard = Guard::new(driver);
            guard.set(State::DrawFramebuffer(0));
            if host.current(driver) == State::DrawBuffer(target.quad_buffer(drawing.step.view.slot))
            {
                host.apply(driver);
            } else {
                self.sets_draw_buffer = true;
            }
        }
        drawing.imposed.release(driver);
        if let (Place::Output(1), Some(select)) = (drawing.step.place, &mut self.outputs) {
            select(0);
        }
    }

    /// Takes the depth of the view that is being drawn, if the plan wants it and it is still due.
    pub(super) fn measure(&mut self) {
        let Some(Frame { drawing: Some(drawing), target: Some(target), .. }) = &mut self.frame
        else {
            return;
        };
        let due =
            std::mem::take(&mut drawing.step.measure) && self.readback.is_ready(&self.director);
        let Some(format) = target.format.depth_stencil.filter(|_| due) else { return };
        let (driver, readback) = (&self.driver, &mut self.readback);
        readback
            .keep_depth(driver, drawing.source, format, drawing.step.view.viewport)
            .and_then(|()| readback.measure(driver, &mut self.passes, &mut self.director))
            .unwrap_or_else(|error| self.director.report(error));
    }

    /// Notes the viewport that the host has set for drawing into its target.
    pub(super) fn watch_viewport(&mut self) {
        let Some(Frame { drawing: Some(Drawing { step, source, .. }), .. }) = &self.frame else {
            return;
        };
        let in_place = !matches!(step.place, Place::Eye(_)) && !step.confined;
        let bound =
            || self.driver.integer(glow::DRAW_FRAMEBUFFER_BINDING) as u32 == source.framebuffer;
        if step.view.index == 0 && in_place && bound() {
            self.viewports.see(rectangle(&self.driver, glow::VIEWPORT));
        }
    }

    fn follow_viewport(&mut self) {
        self.watch_viewport();
        let Some(Frame {
            target: Some(target),
            mut surface,
            drawing: Some(Drawing { step, .. }),
            ..
        }) = self.frame
        else {
            return;
        };
        if step.view.index > 0 {
            return;
        }
        let viewports = std::mem::take(&mut self.viewports);
        let area = viewports.area(surface.area, || self.target_size(&target));
        let Some(area) = area.filter(|area| !area.is_empty()) else { return };
        surface.area = area;
        self.locate(&target, &mut surface);
        self.director.move_area(surface);
        if let Some(Frame { surface: known, home, drawing: Some(drawing), .. }) = &mut self.frame {
            (*known, drawing.step.view.viewport) = (surface, area);
            home.move_viewport(area);
        }
        self.prepare_plan();
    }
}

fn no_projection() -> Error {
    let message = "There is no projection: this context has no fixed-function one, or the view was \
                   null. Give it with stereon_set_projection, and draw with each stereon_view's.";
    Error::new(ErrorKind::Projection, message)
}
