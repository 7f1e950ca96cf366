//! `--force`: finds the scene in the frames of a program that knows no stereo.
//!
//! The eyes are derived from the scene's depth, which needs no knowledge of the program's matrices.
//! A frame is taken as layers: what is drawn with the depth test into one framebuffer between two
//! clears of its depth. The heaviest layer is the scene, and its depth is kept before it is lost.
//! Whatever changes the window after that is an overlay, and stays on the screen's plane.

use stereon_core::backend::Layout;
use stereon_core::{ClipSpace, Eye, LogLevel, Matrix, Projection, Rect, Result};
use stereon_gl::Context;
use stereon_gl::launcher::{Driver, Finished, Guard, State, Target, rectangle};

use crate::settings;

const PROJECTION_MATRIX: u32 = 0x0ba7;
/// So many vertices weigh as much as one more call.
const VERTICES_PER_CALL: f64 = 24.0;
/// A layer that is not in the window's picture may be a reflection or a shadow of the same things,
/// so it weighs less.
const ELSEWHERE: f64 = 0.4;
/// Copies of the picture that are made in any frame. Past them, only those that the last frame
/// ended with.
const FREE_COPIES: u32 = 3;
/// A context that has this many layers without a swap is not drawing for a window.
const MOST_LAYERS: u32 = 200;
/// P00 of the projection that stands in for an unknown one. It is a long lens, so that even an
/// orthographic or shallow scene gets the depth that the budget allows.
const ASSUMED_SCALE: f64 = 8.0;

/// What a draw tells of the camera.
#[derive(Clone, Copy, Default)]
struct Camera {
    viewport: Rect,
    reversed: bool,
    /// The fixed-function projection, where that is in use.
    matrix: Option<[f64; 16]>,
}

#[derive(Clone, Copy, Default)]
struct Layer {
    framebuffer: u32,
    weight: f64,
    /// Of its heaviest draw.
    camera: Camera,
    heaviest_draw: f64,
}

/// What is known of the frame so far.
#[derive(Default)]
struct Progress {
    /// The layers that are being drawn, in the window and in a framebuffer object.
    open: [Option<Layer>; 2],
    /// The heaviest layer that has ended. Its depth is kept.
    scene: Option<Layer>,
    /// Whether the program may go back to the scene's framebuffer and add to it.
    can_resume: bool,
    /// The draws into the window that must still pass before its picture is the whole scene. One
    /// from elsewhere needs a draw to get there.
    draws_until_scene: Option<u32>,
    /// How often the scene's picture has fallen due.
    occasions: u32,
    layers: u32,
    window_size: Option<[i32; 2]>,
}

#[derive(Default)]
pub struct Force {
    frame: Progress,
    last_occasions: u32,
    is_mono: bool,
    described: Vec<&'static str>,
}

impl Camera {
    fn read(driver: &Driver) -> Self {
        let is_fixed = driver.has.fixed_function && driver.integer(glow::CURRENT_PROGRAM) == 0;
        let matrix = is_fixed.then(|| {
            let mut elements = [0.0; 16];
            // SAFETY: a matrix has sixteen values.
            unsafe { (driver.extra.get_doubles)(PROJECTION_MATRIX, elements.as_mut_ptr()) };
            elements
        });
        let reversed =
            matches!(driver.integer(glow::DEPTH_FUNC) as u32, glow::GREATER | glow::GEQUAL);
        Self { viewport: rectangle(driver, glow::VIEWPORT), reversed, matrix }
    }

    /// `None` if that is unknown.
    fn is_perspective(&self) -> Option<bool> {
        self.matrix.map(|matrix| [matrix[3], matrix[7], matrix[11]] != [0.0; 3])
    }

    /// Parallax is linear in the depth buffer's values under any projection, so an assumed one does
    /// as well as the real one, but for the units of `separation` and `convergence`.
    fn projection(&self) -> Result<Projection> {
        // The identity means that the projection is in the model-view matrix.
        let known = self.matrix.map(Matrix::from).filter(|&matrix| matrix != Matrix::IDENTITY);
        let known = known.and_then(|matrix| Projection::new(matrix, ClipSpace::Gl).ok());
        if let Some(known) = known.filter(|known| known.is_reversed() == self.reversed) {
            return Ok(known);
        }
        let (mut matrix, sign) = ([0.0; 16], if self.reversed { 1.0 } else { -1.0 });
        (matrix[0], matrix[5]) = (ASSUMED_SCALE, ASSUMED_SCALE);
        (matrix[10], matrix[11], matrix[14]) = (sign, -1.0, 2.0 * sign);
        Projection::new(matrix, ClipSpace::Gl)
    }
}

impl Force {
    pub fn new() -> Self {
        Self { is_mono: is_mono(), ..Self::default() }
    }

    fn is_idle(&self) -> bool {
        self.is_mono || self.frame.layers > MOST_LAYERS
    }

    /// Comes before a draw of this many vertices.
    pub fn before_draw(&mut self, stereo: &mut Context, vertices: f64) {
        if self.is_idle() {
            return;
        }
        let (driver, framebuffer) = (stereo.driver(), bound(stereo));
        if !driver.is_enabled(glow::DEPTH_TEST) {
            return self.before_flat_draw(stereo, framebuffer);
        }
        let (camera, place) = (Camera::read(driver), usize::from(framebuffer != 0));
        let open = self.frame.open[place].filter(|layer| layer.framebuffer == framebuffer);
        let was_perspective = open.and_then(|layer| layer.camera.is_perspective());
        // An interface may keep the depth test on, and show itself by its parallel projection.
        let is_interface = (was_perspective, camera.is_perspective()) == (Some(true), Some(false));
        if is_interface && driver.integer(glow::DEPTH_WRITEMASK) == 0 {
            return self.before_flat_draw(stereo, framebuffer);
        }
        if is_interface {
            self.before_losing_depth(stereo);
            return self.before_flat_draw(stereo, framebuffer);
        }
        let resumed = self
            .frame
            .scene
            .filter(|scene| self.frame.can_resume && scene.framebuffer == framebuffer);
        let mut layer = open.or(resumed).unwrap_or(Layer { framebuffer, ..Layer::default() });
        // Nor does a flat interface, however many its letters, outweigh a scene in perspective.
        let scene_is_perspective = self.frame.scene.and_then(|scene| scene.camera.is_perspective());
        if (scene_is_perspective, camera.is_perspective()) == (Some(true), Some(false)) {
            return self.before_flat_draw(stereo, framebuffer);
        }
        let weight = (1.0 + vertices / VERTICES_PER_CALL) * [1.0, ELSEWHERE][place];
        layer.weight += weight;
        if weight > layer.heaviest_draw
            || camera.is_perspective() > was_perspective && was_perspective.is_some()
        {
            (layer.heaviest_draw, layer.camera) = (weight, camera);
        }
        self.frame.open[place] = Some(layer);
        if framebuffer == 0 && self.leads(&layer) {
            self.frame.draws_until_scene = Some(0);
            stereo.forget_scene();
        } else {
            self.before_flat_draw(stereo, framebuffer);
        }
    }

    /// Comes before a draw that is no part of the scene, or a blit, into this framebuffer.
    pub fn before_flat_draw(&mut self, stereo: &mut Context, framebuffer: u32) {
        if framebuffer != 0 || self.is_idle() {
            return;
        }
        let waiting = self.frame.draws_until_scene;
        self.frame.draws_until_scene = waiting.and_then(|draws| draws.checked_sub(1));
        if waiting != Some(0) {
            return;
        }
        self.frame.occasions += 1;
        if self.frame.occasions <= FREE_COPIES || self.frame.occasions + 2 >= self.last_occasions {
            let Some(size) = self.window_size(stereo) else { return };
            let kept = target(stereo, 0).and_then(|window| stereo.keep_scene(&window, size));
            kept.unwrap_or_else(|error| stereo.director().report(error));
        }
    }

    /// Comes before the bound framebuffer's depth is cleared or discarded.
    pub fn before_losing_depth(&mut self, stereo: &mut Context) {
        let framebuffer = bound(stereo);
        self.end_layer(stereo, usize::from(framebuffer != 0));
        self.frame.can_resume &=
            self.frame.scene.is_none_or(|scene| scene.framebuffer != framebuffer);
    }

    /// Comes before the bound framebuffer's colour is cleared. A scene in the window was then drawn
    /// for a texture, and may or may not come back.
    pub fn before_losing_color(&mut self, stereo: &mut Context) {
        if bound(stereo) != 0 || stereo.driver().is_enabled(glow::SCISSOR_TEST) {
            return;
        }
        self.before_losing_depth(stereo);
        if let Some(scene) = &mut self.frame.scene {
            scene.weight *= if scene.framebuffer == 0 { ELSEWHERE } else { 1.0 };
            self.frame.draws_until_scene = Some(1);
            stereo.forget_scene();
        }
    }

    /// Comes before a framebuffer is bound or deleted, after which the last one may change.
    pub fn before_leaving_framebuffer(&mut self, stereo: &mut Context) {
        self.end_layer(stereo, 1);
    }

    fn leads(&self, layer: &Layer) -> bool {
        let others = [self.frame.scene, self.frame.open[0].filter(|_| layer.framebuffer != 0)];
        others.iter().flatten().all(|other| layer.weight > other.weight)
    }

    /// Makes an open layer the scene if it is the heaviest so far.
    fn end_layer(&mut self, stereo: &mut Context, place: usize) {
        let Some(layer) = self.frame.open[place].take() else { return };
        self.frame.layers += 1;
        let Some(size) = self.leads(&layer).then(|| self.window_size(stereo)).flatten() else {
            return;
        };
        let area =
            if place == 0 { Rect::new(0, 0, size[0], size[1]) } else { layer.camera.viewport };
        // A shadow map has no colour, and seldom the window's shape.
        let shape = f64::from(area.width) * f64::from(size[1])
            / (f64::from(area.height) * f64::from(size[0]));
        let source = target(stereo, layer.framebuffer).ok();
        let Some(source) = source.filter(|source| source.has_depth && (shape - 1.0).abs() < 0.02)
        else {
            return;
        };
        if let Err(error) = stereo.keep_depth(&source, area) {
            return stereo.director().report(error);
        }
        (self.frame.scene, self.frame.can_resume) = (Some(layer), true);
        if place == 1 {
            self.frame.draws_until_scene = Some(1);
            stereo.forget_scene();
        }
    }

    fn window_size(&mut self, stereo: &mut Context) -> Option<[i32; 2]> {
        self.frame.window_size = self.frame.window_size.or_else(|| stereo.window_size());
        self.frame.window_size
    }

    /// Replaces the window's picture with stereo, before the program's swap.
    pub fn present(&mut self, stereo: &mut Context) {
        if !self.is_mono {
            self.end_layer(stereo, 1);
            self.end_layer(stereo, 0);
            self.show(stereo);
        }
        self.last_occasions = std::mem::take(&mut self.frame).occasions;
        self.is_mono = is_mono();
    }

    fn show(&mut self, stereo: &mut Context) {
        let Some(size) = self.window_size(stereo) else { return };
        let scene = self.frame.scene.and_then(|scene| scene.camera.projection().ok());
        let line = match self.frame.scene.map(|scene| scene.framebuffer) {
            None => "A frame has nothing drawn with the depth test, so it is flat.",
            Some(0) => "The scene's depth is the window's.",
            Some(_) => "The scene's depth is in a framebuffer object of the program's.",
        };
        if !self.described.contains(&line) {
            self.described.push(line);
            settings::log(LogLevel::Info, line);
        }
        let binding = State::DrawFramebuffer(0).current(stereo.driver());
        State::DrawFramebuffer(0).apply(stereo.driver());
        stereo.present(Finished::Mono(scene.as_ref()), size);
        binding.apply(stereo.driver());
    }
}

fn is_mono() -> bool {
    settings::layout() == Layout::Single(Eye::Middle)
}

pub fn bound(stereo: &Context) -> u32 {
    stereo.driver().integer(glow::DRAW_FRAMEBUFFER_BINDING) as u32
}

fn target(stereo: &Context, framebuffer: u32) -> Result<Target> {
    let mut guard = Guard::new(stereo.driver());
    guard.set(State::DrawFramebuffer(framebuffer));
    Target::bound(stereo.driver())
}
