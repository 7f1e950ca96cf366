//! Stereo from pictures that a program has finished without knowing of stereon: the launcher's frames.

use stereon_core::backend::{Director, Pair, Place, Step, Surface, reprojection};
use stereon_core::{Eye, Matrix, Projection, Rect, Result};

use super::Context;
use crate::driver::Driver;
use crate::images::{Image, Textures, set_filter};
use crate::passes::{Passes, Shader};
use crate::state::{Guard, State};
use crate::target::Target;

/// What there is to show.
#[derive(Clone, Copy)]
pub enum Finished<'a> {
    /// The left and the right eye, as textures of the window's size and format.
    Eyes([glow::Texture; 2]),
    /// The window's own picture. With a projection, the depth that is kept is this picture's.
    Mono(Option<&'a Projection>),
}

/// Copies of the window during one frame.
#[derive(Default)]
pub(super) struct Kept {
    scene: Image,
    has_scene: bool,
    picture: Image,
}

impl Kept {
    pub fn delete(&mut self, driver: &Driver) {
        self.scene.delete(driver);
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

    /// Keeps the window's picture as the scene. What is drawn over it later is an overlay.
    pub fn keep_scene(&mut self, window: &Target, size: [i32; 2]) -> Result<()> {
        self.kept.has_scene = true;
        copy(&self.driver, &mut self.kept.scene, window, size)
    }

    /// Says that more of the scene has been drawn since it was kept.
    pub fn forget_scene(&mut self) {
        self.kept.has_scene = false;
    }

    /// Shows the picture in the window, which is bound, as the settings say. An error leaves the
    /// window as it was, and is logged.
    pub fn present(&mut self, finished: Finished, size: [i32; 2]) {
        self.readback.poll(&self.driver, &mut self.director);
        if let Err(error) = self.show(finished, Rect::new(0, 0, size[0], size[1])) {
            self.director.report(error);
        }
        self.director.end();
        self.forget_scene();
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
        let projection = scene.map_or_else(|| self.checked(Matrix::IDENTITY), Ok);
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
    fn derive(&mut self, step: &Step, scene: Option<Projection>) -> Result<Option<glow::Texture>> {
        let (driver, readback, kept) = (&self.driver, &mut self.readback, &self.kept);
        if step.measure && readback.is_ready(&self.director) {
            readback.measure(driver, &mut self.passes, &mut self.director)?;
        }
        let (Place::Eye(slot), false) = (step.place, self.director.plan().is_probe) else {
            return Ok(None);
        };
        let (eye, colors) =
            (&self.eyes.slots[slot], if kept.has_scene { &kept.scene } else { &kept.picture });
        let scene = scene.zip(self.director.depth_range());
        let parameters = reprojection(&step.view, scene, readback.depth_area, readback.depth.size);
        let mut guard = Guard::new(driver);
        guard.set(State::DrawFramebuffer(eye.name()));
        let depth = readback.depth.texture.or(kept.picture.texture);
        for (unit, texture) in
            (0..).zip([depth, colors.texture, kept.picture.texture].into_iter().flatten())
        {
            guard.texture(unit, texture);
            if unit == 1 {
                set_filter(driver, glow::LINEAR);
            }
        }
        self.passes.begin(driver)?.draw(
            Shader::Reproject,
            &parameters,
            step.view.viewport,
            [true; 4],
        )?;
        Ok(eye.texture)
    }
}

fn copy(driver: &Driver, image: &mut Image, window: &Target, size: [i32; 2]) -> Result<()> {
    image.ensure(driver, size, window.format.color)?;
    image.copy_from(driver, window.source(driver), Rect::new(0, 0, size[0], size[1]));
    Ok(())
}
