//! What `render` and `view` show: a model, or a picture for each eye.

mod flags;
mod flat;

use std::path::Path;

use stereon::backend::Layout;
use stereon::{Camera, Canvas, ClipSpace, Picture, Settings, Stereo, View};
use stereon_scene::{Mesh, Model, Orbit, Renderer};

use crate::report::{Failure, Result, warn};
pub use flags::SceneFlags;
pub use flat::{Flat, place};

/// The least and the most zoom.
pub const ZOOM: [f64; 2] = [0.1, 100.0];
/// Neutral, so that both lenses of an anaglyph pass it alike, and light enough to hide ghosts.
const BEHIND_A_MODEL: [u8; 3] = [0x40; 3];

/// What has been read, before there is a device.
pub enum Subject {
    Model(Model),
    Eyes([Picture; 2]),
}

/// The same on a device, with where it is seen from.
pub enum Scene {
    Model { mesh: Mesh, orbit: Orbit },
    Flat(Flat),
}

impl Subject {
    /// Reads a model, and says what was left out of it.
    pub fn model(path: &Path, settings: &Settings) -> Result<Self> {
        let model = Model::load(path).map_err(|error| Failure::Other(error.to_string()))?;
        for warning in model.warnings() {
            warn(settings, format_args!("{}: {warning}", path.display()));
        }
        Ok(Self::Model(model))
    }
}

impl Scene {
    /// Uploads the subject, and sets `stereo` up for it.
    pub fn new(
        subject: &Subject,
        flags: &SceneFlags,
        renderer: &Renderer,
        stereo: &mut Stereo,
    ) -> Result<Self> {
        let (scene, background) = match subject {
            Subject::Model(model) => {
                let orbit = flags.orbit(model.bounds());
                (Self::Model { mesh: renderer.mesh(model)?, orbit }, BEHIND_A_MODEL)
            }
            Subject::Eyes(eyes) => {
                stereo.controller_mut().set("measure-depth", "false")?;
                (Self::Flat(Flat::new(renderer, eyes, flags.zoom)?), [0; 3])
            }
        };
        let [red, green, blue] = flags.background.unwrap_or(background);
        stereo.set_background([red, green, blue, 255].map(|code| f32::from(code) / 255.0));
        Ok(scene)
    }

    /// Draws a frame, with `overlay` on top in each view.
    pub fn draw(
        &self,
        stereo: &mut Stereo,
        overlay: impl Fn(&View, Canvas) -> stereon::Result<()>,
    ) -> Result<()> {
        self.frame(stereo, overlay, |stereo, projection, draw| stereo.draw(projection, draw))
    }

    /// Draws a frame, and gives each eye at the full size.
    pub fn screenshot(&self, stereo: &mut Stereo) -> Result<[Picture; 2]> {
        self.frame(
            stereo,
            |_, _| Ok(()),
            |stereo, projection, draw| stereo.screenshot(projection, draw),
        )
    }

    fn frame<T>(
        &self,
        stereo: &mut Stereo,
        overlay: impl Fn(&View, Canvas) -> stereon::Result<()>,
        run: impl FnOnce(
            &mut Stereo,
            &stereon::Projection,
            &mut dyn FnMut(&View, Canvas),
        ) -> stereon::Result<T>,
    ) -> Result<T> {
        let size = stereo.size().map(|extent| extent.max(1));
        let camera = match self {
            Self::Model { orbit, .. } => {
                let [width, height] = seen_size(stereo);
                orbit.camera(width / height)
            }
            // Pictures bring their own parallax, so any camera will do.
            Self::Flat(_) => Camera::new([0.0, 0.0, 1.0], [0.0; 3], [0.0, 1.0, 0.0], 30.0),
        };
        let projection =
            camera.projection(f64::from(size[0]) / f64::from(size[1]), ClipSpace::Gl)?;
        let (model_view, mut fault) = (camera.view_matrix()?, None);
        let outcome = run(stereo, &projection, &mut |view, canvas| {
            let drawn = match self {
                Self::Model { mesh, .. } => mesh.draw(view, canvas, model_view),
                Self::Flat(flat) => flat.draw(view, canvas, size),
            };
            fault = fault.take().or(drawn.and_then(|()| overlay(view, canvas)).err());
        });
        Ok(fault.map_or(outcome, Err)?)
    }
}

/// The size at which each eye will see the next frame, once the display has stretched it.
pub fn seen_size(stereo: &Stereo) -> [f64; 2] {
    let [width, height] = stereo.size().map(|extent| extent as i32);
    let size = match stereo.controller().settings().mode().layout() {
        Layout::Split(split) if !split.squeezed => split.parts(width, height)[0].end(),
        _ => [width, height],
    };
    size.map(|extent| f64::from(extent.max(1)))
}
