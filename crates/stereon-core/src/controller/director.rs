//! A backend's side of the controller: it makes each frame's plans and hands out their steps.

use std::fmt;
use std::time::Instant;

use super::pace::Pace;
use super::{Controller, Descriptor, Promises};
use crate::comfort::{Wishes, probe};
use crate::compose::check_size;
use crate::display::Layout;
use crate::plan::{Choice, Plan, Request, Step, Surface, choose};
use crate::settings::Values;
use crate::view::Optics;
use crate::{
    Error, ErrorKind, Eye, LogLevel, Matrix, Mode, Picture, Projection, Result, Rig, Route, View,
};

/// Depth changes slowly next to the cost of reading it.
const FRAMES_PER_MEASUREMENT: u64 = 4;

/// What is costly for a backend to find out, and whether the next frame needs it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Needs {
    /// The window's place on the screen.
    pub window_origin: bool,
    /// The picture's place in the window.
    pub window_inset: bool,
    /// The refresh count.
    pub refresh: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    Probe,
    Capture,
    Picture,
}

struct Frame {
    /// The settings as they stood when the frame began.
    values: Values,
    surface: Surface,
    /// The host's projection, or its bare matrix in a frame that has failed.
    projection: Result<Projection, Matrix>,
    stage: Stage,
    next_step: usize,
    views_drawn: u32,
    drawn_over: bool,
}

/// Runs frames for one context.
///
/// A backend calls `begin`, draws each `next_step`, runs the plan's passes, and goes on while
/// `next_plan` says so.
pub struct Director {
    controller: Controller,
    promises: Promises,
    plan: Plan,
    frame: Option<Frame>,
    frames: u64,
    refresh: u64,
    /// The projection that the host last applied while drawing, which is then the scene's.
    applied: Option<Projection>,
    epoch: Instant,
    last_time: f64,
    pace: Pace,
    logged_error: Option<Error>,
}

impl Director {
    /// Reads the user's settings, and logs what is wrong with them.
    pub fn new(descriptor: Descriptor) -> Self {
        let Descriptor { settings, promises, ignore_user_settings, log } = descriptor;
        Self {
            controller: Controller::new(settings, !ignore_user_settings, log),
            promises,
            plan: Plan::default(),
            frame: None,
            frames: 0,
            refresh: u64::MAX,
            applied: None,
            epoch: Instant::now(),
            last_time: 0.0,
            pace: Pace::default(),
            logged_error: None,
        }
    }

    /// The host's side.
    pub fn controller(&self) -> &Controller {
        &self.controller
    }

    /// The host's side.
    pub fn controller_mut(&mut self) -> &mut Controller {
        &mut self.controller
    }

    /// What the host has promised.
    pub fn promises(&self) -> Promises {
        self.promises
    }

    /// Writes a log line.
    pub fn log(&self, level: LogLevel, line: fmt::Arguments) {
        self.controller.log(level, line);
    }

    /// What the next frame needs to know of the platform.
    pub fn needs(&self) -> Needs {
        let Controller { settings, window_origin, refresh, .. } = &self.controller;
        let layout = settings.values.mode.layout();
        let interleaved = matches!(layout, Layout::Interleaved(_));
        let placed = settings.values.window_origin.or(*window_origin).is_some();
        Needs {
            window_origin: interleaved && !placed,
            window_inset: interleaved,
            refresh: layout == Layout::Sequential && refresh.is_none(),
        }
    }

    /// The plan that is running.
    pub fn plan(&self) -> &Plan {
        &self.plan
    }

    /// Starts a frame. If `projection` is an error, or the surface is unusable, the frame is one
    /// view with the host's own `matrix`.
    pub fn begin(&mut self, mut surface: Surface, matrix: Matrix, projection: Result<Projection>) {
        // A host may have left its last loop early.
        self.end();
        let paused = self.pace.begin(self.epoch.elapsed());
        let controller = &mut self.controller;
        surface.window_origin = controller.window_origin.or(surface.window_origin);
        let counted = self.refresh.wrapping_add(1);
        self.refresh = controller.refresh.take().or(surface.refresh).unwrap_or(counted);
        controller.wants_probe |= paused && controller.time.is_none();
        let time = controller.time.take().unwrap_or_else(|| self.epoch.elapsed().as_secs_f64());
        let seconds = time - std::mem::replace(&mut self.last_time, time);
        controller.error = None;

        let projection = check_area(&surface).and(projection).and_then(|projection| {
            controller.head.map(|head| Rig::tracked(&projection, &head)).transpose()?;
            Ok(projection)
        });
        let scene = self.applied.take();
        self.frame = Some(Frame {
            values: controller.settings.values.clone(),
            surface,
            projection: projection.as_ref().copied().map_err(|_| matrix),
            stage: Stage::Picture,
            next_step: 0,
            views_drawn: 0,
            drawn_over: false,
        });
        let projection = match projection {
            Ok(projection) => projection,
            Err(error) => return self.fail(error),
        };
        self.choose();
        let measures = self.measures();
        if !measures {
            self.controller.comfort.forget_depths();
            (self.controller.wants_probe, self.controller.awaits_probe) = (true, false);
        }
        self.step_comfort(&scene.unwrap_or(projection), seconds);
        if measures && std::mem::take(&mut self.controller.wants_probe) {
            self.controller.awaits_probe = true;
            self.enter(Stage::Probe);
        } else {
            self.enter(self.stage_after_probe());
        }
    }

    /// The next view of the running plan.
    pub fn next_step(&mut self) -> Option<Step> {
        let frame = self.frame.as_mut()?;
        let mut step = *self.plan.steps.get(frame.next_step)?;
        step.view.index = frame.views_drawn;
        frame.next_step += 1;
        frame.views_drawn += 1;
        Some(step)
    }

    /// Goes on to the frame's next plan, or ends the frame and returns false.
    pub fn next_plan(&mut self) -> bool {
        let Some(frame) = &mut self.frame else { return false };
        frame.drawn_over = true;
        match frame.stage {
            Stage::Probe => {
                if let Some(scene) = self.scene_projection() {
                    self.step_comfort(&scene, 0.0);
                }
                self.enter(self.stage_after_probe());
            }
            Stage::Capture => self.enter(Stage::Picture),
            Stage::Picture => self.end(),
        }
        self.frame.is_some()
    }

    /// Ends the frame wherever it is.
    pub fn end(&mut self) {
        let Some(frame) = self.frame.take() else { return };
        self.controller.wants_probe |= frame.stage == Stage::Probe;
        self.controller.wants_eyes |= frame.stage == Stage::Capture;
        self.frames += 1;
        // The wait for a provisional frame is no pause: the host is about to draw it again.
        if !self.controller.awaits_probe {
            self.pace.end(self.epoch.elapsed());
        }
        if self.controller.error.is_none() {
            self.logged_error = None;
        }
    }

    /// Records an error without changing the plan. One that recurs in every frame is logged once.
    pub fn report(&mut self, error: Error) {
        if self.logged_error.as_ref() != Some(&error) {
            self.log(LogLevel::Error, format_args!("{error}"));
            self.logged_error = Some(error.clone());
        }
        self.controller.error = Some(error);
    }

    /// Records an error, and makes the rest of the frame one view with the host's own projection.
    pub fn fail(&mut self, error: Error) {
        self.report(error);
        self.controller.awaits_probe = false;
        self.controller.wants_probe = true;
        let Some(frame) = &mut self.frame else { return };
        frame.projection = Err(frame.projection.map_or_else(|matrix| matrix, |host| host.matrix()));
        frame.drawn_over |= frame.views_drawn > 0;
        let shown = &mut self.controller.shown;
        (shown.choice, shown.rig) = (Choice::mono(), None);
        shown.reason.clear();
        if check_area(&frame.surface).is_err() {
            frame.surface.host_eyes = None;
        } else if frame.surface.host_eyes.is_some() {
            // Such a host draws nowhere but into its own images.
            shown.choice.route = Route::Offscreen;
        }
        self.enter(Stage::Picture);
    }

    /// Plans again for a host that changed its viewport while drawing the first view in place.
    pub fn move_area(&mut self, surface: Surface) {
        let Some(frame) = self.frame.as_mut().filter(|frame| frame.projection.is_ok()) else {
            return;
        };
        if check_area(&surface).is_err() {
            return;
        }
        (frame.surface.area, frame.surface.window_inset) = (surface.area, surface.window_inset);
        let (stage, next_step) = (frame.stage, frame.next_step);
        self.choose();
        self.enter(stage);
        if let Some(frame) = &mut self.frame {
            frame.next_step = next_step;
        }
    }

    /// `view` again, for a projection that the host has set for its scene while drawing it.
    pub fn apply(&mut self, view: &View, projection: &Projection) -> Result<View> {
        let view = self.adapt(view, projection)?;
        if let Optics::Stereo { rig, .. } = view.optics {
            (self.applied, self.controller.shown.rig) = (Some(*projection), Some(rig));
        }
        Ok(view)
    }

    /// `view` again, for the projection of something beside the scene.
    pub fn adapt(&self, view: &View, projection: &Projection) -> Result<View> {
        let optics = match (view.optics, &self.frame) {
            (Optics::Stereo { x_fit, .. }, Some(frame)) => {
                let rig = self.rig(&frame.values, projection)?;
                Optics::Stereo { rig, host_inverse: projection.inverse, x_fit }
            }
            _ => Optics::Unchanged(projection.matrix()),
        };
        Ok(View { optics, ..*view })
    }

    /// What reading the depth of the view just drawn will need.
    pub fn depth_request(&self) -> Option<probe::Request> {
        Some(probe::Request { projection: self.scene_projection()? })
    }

    /// Takes a finished measurement, of this frame or an earlier one.
    pub fn take_depth(&mut self, request: &probe::Request, texels: &[u8]) {
        let controller = &mut self.controller;
        controller.comfort.take_depths(request.read(texels));
        if !std::mem::take(&mut controller.awaits_probe) {
            return;
        }
        controller.comfort.cut();
        if controller.comfort.range().is_none() {
            let line = format_args!(
                "The depth buffer is empty, so auto values follow the near and far planes. A program \
                 that draws its scene elsewhere can call stereon_set_depth_bounds."
            );
            controller.log(LogLevel::Info, line);
        }
    }

    /// The distances of the nearest and the farthest visible thing, as far as they are known.
    pub fn depth_range(&self) -> Option<[f64; 2]> {
        self.controller.comfort.range()
    }

    /// Puts other settings in force from the next frame on.
    pub fn replace_settings(&mut self, settings: crate::Settings) {
        self.controller.settings = settings;
    }

    /// Takes one slot's screenshot.
    pub fn take_eye(&mut self, slot: usize, picture: Picture) {
        self.controller.eyes[slot] = Some(picture);
    }

    fn scene_projection(&self) -> Option<Projection> {
        self.applied.or(self.frame.as_ref()?.projection.ok())
    }

    fn choose(&mut self) {
        let Some(frame) = &self.frame else { return };
        let choice = choose(&frame.values, self.promises, &frame.surface);
        let controller = &mut self.controller;
        controller.shown.size = [frame.surface.area.width, frame.surface.area.height];
        let last = std::mem::replace(&mut controller.shown.choice, choice.clone());
        if (last.mode, last.route) != (choice.mode, choice.route) {
            let line = format_args!("Showing {} by the {} route.", choice.mode, choice.route);
            controller.log(LogLevel::Info, line);
        }
        if last.reasons != choice.reasons {
            for reason in choice.reasons.iter().filter(|reason| !last.reasons.contains(reason)) {
                let level = if reason.is_surprising() { LogLevel::Warn } else { LogLevel::Info };
                controller.log(level, format_args!("{reason}"));
            }
            let reasons: Vec<String> = choice.reasons.iter().map(ToString::to_string).collect();
            controller.shown.reason = reasons.join(" ");
        }
    }

    fn x_fit(&self) -> f64 {
        let shown = &self.controller.shown;
        match &self.frame {
            Some(frame) if frame.surface.letterbox => 1.0,
            _ => shown.choice.mode.layout().x_fit(shown.size[0], shown.size[1]),
        }
    }

    /// A host that makes promises has read the manual, and the launcher finds the scene's layer.
    fn wishes(&self, values: &Values) -> Wishes {
        let unaware = self.promises == Promises::NONE && self.controller.comfort.bounds.is_none();
        let mut wishes = Wishes::new(values, self.x_fit());
        wishes.may_be_layered =
            unaware && self.frame.as_ref().is_some_and(|frame| !frame.surface.letterbox);
        wishes
    }

    fn measures(&self) -> bool {
        let Some(Frame { values, surface, .. }) = &self.frame else { return false };
        let controller = &self.controller;
        let followed =
            Wishes::new(values, 1.0).follows_depth() || values.floating_window == Some(true);
        let stereo = controller.shown.choice.eyes[0] != Eye::Middle || controller.wants_eyes;
        surface.has_depth
            && controller.comfort.bounds.is_none()
            && controller.head.is_none()
            && values.measure_depth.unwrap_or(followed && stereo)
    }

    fn step_comfort(&mut self, scene: &Projection, seconds: f64) {
        let Some(frame) = &self.frame else { return };
        let wishes = self.wishes(&frame.values);
        self.controller.comfort.step(scene, &wishes, frame.values.floating_window, seconds);
    }

    fn rig(&self, values: &Values, projection: &Projection) -> Result<Rig> {
        if let Some(head) = &self.controller.head {
            return Rig::tracked(projection, head);
        }
        let rig = self.controller.comfort.rig(projection, &self.wishes(values));
        let rig = rig.drawable(ErrorKind::Setting)?;
        Ok(if values.toe_in { rig.toed_in() } else { rig })
    }

    fn stage_after_probe(&self) -> Stage {
        if self.controller.wants_eyes { Stage::Capture } else { Stage::Picture }
    }

    fn enter(&mut self, stage: Stage) {
        let Some(frame) = &self.frame else { return };
        let x_fit = if stage == Stage::Capture { 1.0 } else { self.x_fit() };
        let optics =
            match frame.projection.map(|host| (self.rig(&frame.values, &host), host.inverse)) {
                Ok((Ok(rig), host_inverse)) => Optics::Stereo { rig, host_inverse, x_fit },
                Ok((Err(error), _)) => return self.fail(error),
                Err(matrix) => Optics::Unchanged(matrix),
            };
        let stereo = frame.projection.is_ok();
        let controller = &self.controller;
        let floats = stereo && controller.head.is_none();
        let mut request = Request {
            values: &frame.values,
            choice: &controller.shown.choice,
            surface: &frame.surface,
            optics,
            drawn_over: frame.drawn_over,
            turn: (self.refresh % 2) as usize,
            edge_masks: controller
                .comfort
                .edge_masks()
                .map(|mask| f64::from(floats) * mask * x_fit),
            cursor: controller.cursor.filter(|_| stereo),
        };
        let both_eyes;
        let mut plan = match stage {
            Stage::Probe => request.probe(),
            Stage::Picture => request.picture(),
            Stage::Capture => {
                let offscreen = self.promises.target || frame.surface.host_eyes.is_some();
                let route = if offscreen { Route::Offscreen } else { Route::Copy };
                let eyes = [Eye::Left, Eye::Right];
                both_eyes = Choice { mode: Mode::QUAD_BUFFER, route, eyes, ..Choice::mono() };
                request.choice = &both_eyes;
                request.capture()
            }
        };
        let due = self.frames.is_multiple_of(FRAMES_PER_MEASUREMENT) || controller.awaits_probe;
        if stage == Stage::Picture && stereo && due && !frame.drawn_over && self.measures() {
            plan.steps[0].measure = true;
        }
        self.plan = plan;
        self.controller.wants_eyes &= stage != Stage::Capture;
        if let (Optics::Stereo { rig, .. }, None) = (optics, self.applied) {
            self.controller.shown.rig = Some(rig);
        }
        if let Some(frame) = &mut self.frame {
            (frame.stage, frame.next_step) = (stage, 0);
        }
    }
}

fn check_area(surface: &Surface) -> Result<()> {
    let area = surface.area;
    check_size(area.width.into(), area.height.into())?;
    if area.x.unsigned_abs().max(area.y.unsigned_abs()) > crate::compose::MAX_EXTENT {
        let message =
            format!("The viewport starts at {}, {}. Give one in the window.", area.x, area.y);
        return Err(Error::new(ErrorKind::Argument, message));
    }
    surface.host_eyes.map_or(Ok(()), |[width, height]| check_size(width.into(), height.into()))
}
