//! Stereo from pictures that a program has finished without knowing of stereon: the launcher's frames.

use glow::HasContext;
use stereon_core::backend::{Director, Pair, Place, SceneDepth, Step, Surface, unshifted};
use stereon_core::{Eye, Matrix, Projection, Rect, Result};

use super::Context;
use crate::driver::Driver;
use crate::images::{Image, Textures};
use crate::passes::{Passes, Shader};
use crate::state::{Guard, State};
use crate::target::Target;

/// A scene's projection, and its `glDepthRange`.
type Scene = (Projection, [f32; 2]);

/// What there is to show.
#[derive(Clone, Copy)]
pub enum Finished<'a> {
    /// The left and the right eye, as textures of the window's size and format.
    Eyes([glow::Texture; 2]),
    /// The window's own picture. With a scene, the depth that is kept is this picture's.
    Mono(Option<&'a Scene>),
}

/// Copies of the window during one frame.
#[derive(Default)]
pub(super) struct Kept {
    /// From the window and from a framebuffer object, whose formats differ.
    scenes: [Image; 2],
    latest: usize,
    has_scene: bool,
    picture: Image,
}

impl Kept {
    pub fn delete(&mut self, driver: &Driver) {
        self.scenes.iter_mut().for_each(|scene| scene.delete(driver));
        self.picture.delete(driver);
    }
}

#[doc(hidden)]
impl Context {
    /// The GL functions.
    pub fn driver(&self) -> &Driver {
        &self.driver
    }

    /// The log and the settings.
    pub fn director(&mut self) -> &mut Director {
        &mut self.director
    }

    /// The size of the current window.
    pub fn window_size(&mut self) -> Option<[i32; 2]> {
        self.platform.as_mut()?.drawable_size()
    }

    /// Keeps `area` of a framebuffer's depth as the scene's.
    pub fn keep_depth(&mut self, source: &Target, area: Rect) -> Result<()> {
        let Some(format) = source.format.depth_stencil else { return Ok(()) };
        self.readback.keep_depth(&self.driver, source.source(&self.driver), format, area)
    }

    /// Keeps a framebuffer's picture as the scene. What is drawn over it later is an overlay.
    pub fn keep_scene(&mut self, source: &Target, size: [i32; 2]) -> Result<()> {
        self.kept.latest = usize::from(source.framebuffer != 0);
        copy(&self.driver, &mut self.kept.scenes[self.kept.latest], source, size)
    }

    /// Says whether the picture that was last kept is the whole of this frame's scene.
    pub fn use_scene(&mut self, is_whole: bool) {
        self.kept.has_scene = is_whole;
    }

    /// Puts the last mono picture back into the window, which is bound.
    pub fn restore_picture(&mut self) {
        let Image { texture: Some(picture), size, .. } = self.kept.picture else { return };
        let area = Rect::new(0, 0, size[0], size[1]);
        reproject(&self.driver, &mut self.passes, [Some(picture); 3], &unshifted(size), area)
            .unwrap_or_else(|error| self.director.report(error));
    }

    /// Shows the picture in the window, which is bound, as the settings say. An error leaves the
    /// window as it was, and is logged.
    pub fn present(&mut self, finished: Finished, size: [i32; 2]) {
        self.readback.poll(&self.driver, &mut self.director);
        if let Err(error) = self.show(finished, Rect::new(0, 0, size[0], size[1])) {
            self.director.report(error);
        }
        self.director.end();
        self.use_scene(false);
    }

    fn show(&mut self, finished: Finished, area: Rect) -> Result<()> {
        let window = Target::bound(&self.driver)?;
        Passes::check(&self.driver)?;
        let scene = if let Finished::Mono(scene) = finished { scene.copied() } else { None };
        let surface = Surface {
            host_eyes: Some(area.end()),
            letterbox: true,
            has_depth: scene.is_some(),
            pair: Pair::Missing("the launcher draws into an ordinary window"),
            ..self.surface(&window, area)
        };
        let projection = scene.map_or_else(|| self.checked(Matrix::IDENTITY), |scene| Ok(scene.0));
        if let Finished::Mono(_) = finished {
            self.director.expect_reprojection();
        }
        self.director.begin(surface, Matrix::IDENTITY, projection);
        if let Finished::Mono(_) = finished {
            copy(&self.driver, &mut self.kept.picture, &window, area.end())?;
            self.eyes.ensure(&self.driver, area, window.format, false)?;
        }
        loop {
            let mut sources = Textures { slots: [None; 2], size: area.end() };
            while let Some(step) = self.director.next_step() {
                sources.slots[step.view.slot] = match finished {
                    Finished::Eyes(eyes) => Some(eyes[usize::from(step.view.eye == Eye::Right)]),
                    Finished::Mono(_) => self.derive(&step, scene)?,
                };
            }
            self.run_passes(&window, sources)?;
            if !self.director.next_plan() {
                return Ok(());
            }
        }
    }

    /// Makes a step's eye from the mono picture, and gives its texture.
    fn derive(&mut self, step: &Step, scene: Option<Scene>) -> Result<Option<glow::Texture>> {
        let (driver, readback, kept) = (&self.driver, &mut self.readback, &self.kept);
        if let Some((_, range)) =
            scene.filter(|_| step.measure && readback.is_ready(&self.director))
        {
            with_depth_range(driver, range, || {
                readback.measure(driver, &mut self.passes, &mut self.director)
            })?;
        }
        let (Place::Eye(slot), false) = (step.place, self.director.plan().is_probe) else {
            return Ok(None);
        };
        let (area, size) = (readback.depth_area, readback.depth.size);
        let depth = scene.map(|(projection, range)| SceneDepth { projection, range, area, size });
        let parameters = self.director.reprojection(&step.view, depth);
        let colors = if kept.has_scene { &kept.scenes[kept.latest] } else { &kept.picture };
        let picture = kept.picture.texture;
        let textures = [readback.depth.texture.or(picture), colors.texture, picture];
        let mut guard = Guard::new(driver);
        guard.set(State::DrawFramebuffer(self.eyes.slots[slot].name()));
        reproject(driver, &mut self.passes, textures, &parameters, step.view.viewport)?;
        Ok(self.eyes.slots[slot].texture)
    }
}

/// Draws into the bound framebuffer from the depth, the scene and the finished picture.
fn reproject(
    driver: &Driver,
    passes: &mut Passes,
    textures: [Option<glow::Texture>; 3],
    parameters: &[[f32; 4]; 7],
    area: Rect,
) -> Result<()> {
    let mut guard = Guard::new(driver);
    for (unit, texture) in (0..).zip(textures.into_iter().flatten()) {
        guard.texture(unit, texture);
    }
    passes.begin(driver)?.draw(Shader::Reproject, parameters, area, [true; 4])
}

/// A measurement reads depth by the context's range, which may have changed since the scene.
fn with_depth_range<T>(driver: &Driver, range: [f32; 2], body: impl FnOnce() -> T) -> T {
    let [near, far, ..] = driver.floats(glow::DEPTH_RANGE);
    if [near, far] == range {
        return body();
    }
    // SAFETY: each dialect gets the function that it has, and neither takes a pointer.
    let set = |[near, far]: [f32; 2]| unsafe {
        if driver.has.embedded {
            driver.gl.depth_range_f32(near, far);
        } else {
            driver.gl.depth_range_f64(near.into(), far.into());
        }
    };
    set(range);
    let outcome = body();
    set([near, far]);
    outcome
}

fn copy(driver: &Driver, image: &mut Image, source: &Target, size: [i32; 2]) -> Result<()> {
    image.ensure(driver, size, source.format.color)?;
    image.copy_from(driver, source.source(driver), Rect::new(0, 0, size[0], size[1]));
    Ok(())
}
