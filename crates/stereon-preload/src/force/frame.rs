//! Tells the scene from the rest of one frame.
//!
//! A frame is taken as layers: what is drawn with the depth test into one framebuffer between two
//! clears of its depth. The heaviest layer is the scene, and its depth is kept before it is lost.
//! Whatever changes the window after that is an overlay, and stays on the screen's plane.

use stereon_core::{Rect, Result};
use stereon_gl::Context;
use stereon_gl::launcher::{Guard, State, Target, rectangle};

use super::bound;
use super::camera::{Camera, depth_range};
use super::lens::{Kind, Lens};

/// A draw weighs 1, and 1 more at this many vertices. Beyond, it grows with their square root, so
/// that one fine model does not outweigh a world.
const VERTICES_PER_CALL: f64 = 24.0;
/// A layer that is not in the window's picture may be a reflection or a shadow of the same things,
/// so it weighs less.
const ELSEWHERE: f64 = 0.4;
/// Of two layers in the window that weigh about the same, the first is taken for a sky.
const BEHIND: f64 = 0.7;
/// A view with less of the window than this is an ornament, such as a set of axes.
const SMALL_VIEW: f64 = 0.125;
/// A depth range that ends before this is one that keeps a weapon in front of the scene.
const MOST_RESERVED: f32 = 0.5;
/// Copies of the picture that are made in any frame. Past them, only those that the last frame
/// ended with.
const FREE_COPIES: u32 = 3;
/// A context that has had this many scenes without a swap is not drawing for a window.
const MOST_SCENES: u32 = 64;

#[derive(Clone, Copy, Default)]
pub struct Layer {
    pub framebuffer: u32,
    /// Of its most telling draw.
    pub camera: Camera,
    /// The depth up to which a weapon is drawn.
    pub reserved: f32,
    weight: f64,
    /// That draw's lens, span of depth and weight.
    rank: Option<(Kind, f32, f64)>,
    /// Whether it has had a perspective view of some size.
    is_perspective: bool,
}

#[derive(Default)]
pub struct Frame {
    /// The layers that are being drawn, in the window and in a framebuffer object.
    open: [Option<Layer>; 2],
    /// The heaviest layer that has ended. Its depth is kept.
    scene: Option<Layer>,
    /// Whether the program may go back to the scene's framebuffer and add to it.
    can_resume: bool,
    /// The draws into the window that must still pass before its picture is the whole scene. One
    /// from elsewhere needs a draw to get there.
    draws_until_scene: Option<u32>,
    /// Whether the scene's picture was kept from its framebuffer object, before an overlay there.
    is_kept_early: bool,
    /// How often the scene's picture has fallen due, in this frame and in the last.
    occasions: [u32; 2],
    scenes: u32,
    window_size: Option<[i32; 2]>,
    pub has_drawn_window: bool,
    pub has_cleared_window: bool,
}

impl Frame {
    pub fn next(&self) -> Self {
        Self { occasions: [0, self.occasions[0]], ..Self::default() }
    }

    pub fn is_endless(&self) -> bool {
        self.scenes > MOST_SCENES
    }

    pub fn likely_scene(&self) -> Option<Layer> {
        self.open[0].filter(|layer| self.leads(layer)).or(self.scene)
    }

    /// Comes before a draw with the depth test.
    pub fn before_deep_draw(&mut self, stereo: &mut Context, lens: Lens, vertices: f64) {
        let framebuffer = bound(stereo);
        let place = usize::from(framebuffer != 0);
        let writes = stereo.driver().integer(glow::DEPTH_WRITEMASK) != 0;
        let open = self.open[place].filter(|layer| layer.framebuffer == framebuffer);
        // An interface may keep the depth test on, and show itself by its parallel projection.
        let follows = |layer: Option<Layer>| {
            lens.kind == Kind::Parallel && layer.is_some_and(|layer| layer.is_perspective)
        };
        if follows(open) || follows(self.scene) {
            self.before_flat_draw(stereo, framebuffer);
            if writes {
                self.before_losing_depth(stereo);
            }
            return;
        }
        let resumed =
            self.scene.filter(|scene| self.can_resume && scene.framebuffer == framebuffer);
        let mut layer = open.or(resumed).unwrap_or(Layer { framebuffer, ..Layer::default() });
        if writes {
            self.weigh(stereo, &mut layer, lens, vertices);
        }
        self.open[place] = Some(layer);
        if !self.leads(&layer) {
            self.before_flat_draw(stereo, framebuffer);
        } else if framebuffer == 0 {
            self.has_drawn_window = true;
            self.await_picture(stereo, 0);
        } else {
            self.is_kept_early = false;
        }
    }

    fn weigh(&mut self, stereo: &mut Context, layer: &mut Layer, lens: Lens, vertices: f64) {
        let [width, height] = self.window_size(stereo).unwrap_or([1, 1]).map(f64::from);
        let driver = stereo.driver();
        let (viewport, [near, far]) = (rectangle(driver, glow::VIEWPORT), depth_range(driver));
        let share = f64::from(viewport.width) * f64::from(viewport.height) / (width * height);
        let weight = (1.0 + (vertices / VERTICES_PER_CALL).sqrt()) * share.min(1.0);
        layer.weight += if layer.framebuffer == 0 { weight } else { weight * ELSEWHERE };
        if near < far && far < MOST_RESERVED {
            layer.reserved = layer.reserved.max(far);
        }
        let kind = if share < SMALL_VIEW { Kind::Parallel } else { lens.kind };
        layer.is_perspective |= kind == Kind::Perspective;
        let rank = Some((kind, (far - near).abs(), weight));
        if rank > layer.rank {
            (layer.rank, layer.camera) = (rank, Camera::read(driver, lens));
        }
    }

    /// Comes before a draw into this framebuffer that is no part of the scene.
    pub fn before_flat_draw(&mut self, stereo: &mut Context, framebuffer: u32) {
        if framebuffer != 0 {
            return self.before_flat_draw_elsewhere(stereo, framebuffer);
        }
        (self.has_drawn_window, self.is_kept_early) = (true, false);
        let waiting = self.draws_until_scene;
        self.draws_until_scene = waiting.and_then(|draws| draws.checked_sub(1));
        if waiting == Some(0) {
            self.keep_picture(stereo, 0);
        }
    }

    /// The program may draw its interface into the scene's framebuffer object.
    fn before_flat_draw_elsewhere(&mut self, stereo: &mut Context, framebuffer: u32) {
        let is_there = |layer: &Layer| layer.framebuffer == framebuffer;
        match self.open[1].filter(|layer| is_there(layer) && self.leads(layer)) {
            Some(layer) if !self.is_kept_early => {
                let whole = self.window_size(stereo).map(|size| Rect::new(0, 0, size[0], size[1]));
                self.is_kept_early =
                    whole == Some(layer.camera.viewport) && self.keep_picture(stereo, framebuffer);
            }
            Some(_) => {}
            // A pass elsewhere changes the scene's colours, and all of it would pass for overlay.
            None => self.is_kept_early &= self.scene.as_ref().is_some_and(is_there),
        }
    }

    /// Comes before a blit of colour into this framebuffer.
    pub fn before_blit(&mut self, stereo: &mut Context, framebuffer: u32) {
        if framebuffer != 0 {
            return;
        }
        self.before_leaving_framebuffer(stereo);
        if std::mem::take(&mut self.is_kept_early) {
            (self.has_drawn_window, self.draws_until_scene) = (true, None);
            stereo.use_scene(true);
        } else {
            self.before_flat_draw(stereo, 0);
        }
    }

    /// Says whether it was kept.
    fn keep_picture(&mut self, stereo: &mut Context, framebuffer: u32) -> bool {
        self.occasions[0] += 1;
        let [now, last] = self.occasions;
        let size = self.window_size(stereo).filter(|_| now <= FREE_COPIES || now + 2 >= last);
        let Some((size, source)) = size.zip(target(stereo, framebuffer).ok()) else { return false };
        let kept =
            stereo.keep_scene(&source, size).map_err(|error| stereo.director().report(error));
        stereo.use_scene(kept.is_ok() && framebuffer == 0);
        kept.is_ok()
    }

    fn await_picture(&mut self, stereo: &mut Context, draws: u32) {
        self.draws_until_scene = Some(draws);
        stereo.use_scene(false);
    }

    /// Comes before a clear of the bound framebuffer.
    pub fn before_clear(&mut self, stereo: &mut Context, color: bool, depth: bool) {
        let (driver, framebuffer) = (stereo.driver(), bound(stereo));
        let scissor =
            driver.is_enabled(glow::SCISSOR_TEST).then(|| rectangle(driver, glow::SCISSOR_BOX));
        // Views that lie side by side each clear their own part, and make one scene together.
        let layer = self.open[usize::from(framebuffer != 0)];
        let is_beside = scissor.zip(layer).is_some_and(|(scissor, layer)| {
            let common = scissor.intersection(layer.camera.viewport);
            common.width <= 0 || common.height <= 0
        });
        let wipes_window = color && framebuffer == 0 && scissor.is_none();
        if (depth && !is_beside) || wipes_window {
            self.before_losing_depth(stereo);
        }
        self.has_cleared_window |= wipes_window;
        // A scene in the window was then drawn for a texture, and may or may not come back.
        if let Some(scene) = self.scene.as_mut().filter(|_| wipes_window) {
            if scene.framebuffer == 0 {
                (scene.weight, scene.is_perspective) = (scene.weight * ELSEWHERE, false);
            }
            self.await_picture(stereo, 1);
        }
    }

    /// Comes before the bound framebuffer's depth is cleared or discarded.
    pub fn before_losing_depth(&mut self, stereo: &mut Context) {
        let framebuffer = bound(stereo);
        self.end_layer(stereo, usize::from(framebuffer != 0));
        self.can_resume &= self.scene.is_none_or(|scene| scene.framebuffer != framebuffer);
    }

    pub fn before_leaving_framebuffer(&mut self, stereo: &mut Context) {
        self.end_layer(stereo, 1);
    }

    fn leads(&self, layer: &Layer) -> bool {
        let others = [self.scene, self.open[0].filter(|_| layer.framebuffer != 0)];
        let margin = |other: &Layer| {
            if other.framebuffer == 0 && layer.framebuffer == 0 { BEHIND } else { 1.0 }
        };
        let is_resumed = |other: &Layer| self.can_resume && other.framebuffer == layer.framebuffer;
        layer.weight > 0.0
            && others
                .iter()
                .flatten()
                .all(|other| layer.weight > other.weight * margin(other) || is_resumed(other))
    }

    /// Makes an open layer the scene if it is the heaviest so far.
    fn end_layer(&mut self, stereo: &mut Context, place: usize) {
        if let Some(layer) = self.open[place].take().filter(|layer| self.leads(layer)) {
            self.adopt(stereo, layer);
        }
    }

    fn adopt(&mut self, stereo: &mut Context, layer: Layer) {
        let Some([width, height]) = self.window_size(stereo) else { return };
        let is_window = layer.framebuffer == 0;
        let area = if is_window { Rect::new(0, 0, width, height) } else { layer.camera.viewport };
        // A shadow map has no colour, and seldom the window's shape.
        let shape =
            f64::from(area.width) * f64::from(height) / (f64::from(area.height) * f64::from(width));
        let source = target(stereo, layer.framebuffer).ok();
        let Some(source) = source.filter(|source| source.has_depth && (shape - 1.0).abs() < 0.02)
        else {
            return;
        };
        if let Err(error) = stereo.keep_depth(&source, area) {
            return stereo.director().report(error);
        }
        (self.scene, self.can_resume, self.scenes) = (Some(layer), true, self.scenes + 1);
        if !is_window {
            self.await_picture(stereo, 1);
        }
    }

    pub fn window_size(&mut self, stereo: &mut Context) -> Option<[i32; 2]> {
        self.window_size = self.window_size.or_else(|| stereo.window_size());
        self.window_size
    }

    /// Gives the scene, whose depth is then kept. `last` is that of the last frame.
    pub fn finish(&mut self, stereo: &mut Context, last: Option<Layer>) -> Option<Layer> {
        self.end_layer(stereo, 1);
        self.end_layer(stereo, 0);
        // A program may draw all its windows and then swap them all.
        let is_untouched = !self.has_drawn_window && !self.has_cleared_window;
        if let Some(last) = last.filter(|last| is_untouched && last.framebuffer == 0) {
            self.adopt(stereo, last);
        }
        self.scene
    }
}

fn target(stereo: &Context, framebuffer: u32) -> Result<Target> {
    let mut guard = Guard::new(stereo.driver());
    guard.set(State::DrawFramebuffer(framebuffer));
    Target::bound(stereo.driver())
}
