//! Draws meshes and flat pictures. This module decides what is drawn with which parameters, and
//! `gl` and `vulkan` make the calls.

mod gl;
mod mipmaps;
mod vulkan;

use std::mem::offset_of;
use std::ops::Range;
use std::rc::Rc;

use glam::{DMat4, DVec3, DVec4};
use stereon::{
    Canvas, ClipSpace, Error, ErrorKind, Gpu, Matrix, Picture, Projection, Result, View,
};

use crate::model::{Part, Topology, Vertex};
use crate::{Bounds, Model};
use mipmaps::Level;

/// The name, number of floats and offset of each vertex attribute, by location.
const ATTRIBUTES: [(&str, usize, usize); 4] = [
    ("position", 3, offset_of!(Vertex, position)),
    ("normal", 3, offset_of!(Vertex, normal)),
    ("uv", 2, offset_of!(Vertex, uv)),
    ("color", 4, offset_of!(Vertex, color)),
];
/// Ranges of alpha. What is fainter than both would only hide things by its depth.
const OPAQUE: [f64; 2] = [0.98, 2.0];
const TRANSLUCENT: [f64; 2] = [0.02, OPAQUE[0]];
/// A point is as wide as this share of the picture's shorter side.
const POINT_SIZE: f64 = 1.0 / 250.0;

/// The shaders and how they meet the depth buffer.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Style {
    Mesh { reversed_depth: bool },
    Sprite,
}

/// One draw call.
struct Call {
    style: Style,
    topology: Topology,
    indices: Range<u32>,
    texture: usize,
    color_mask: [bool; 4],
    /// As `shaders/vertex.glsl` lays them out.
    parameters: [[f32; 4]; 8],
}

/// What is uploaded: arrays, and every level of each texture.
struct Arrays<'a> {
    vertices: &'a [Vertex],
    indices: &'a [u32],
    textures: Vec<Vec<Level<'a>>>,
    repeats: bool,
}

enum Programs {
    Gl(Rc<gl::Programs>),
    Vulkan(Rc<vulkan::Programs>),
}

enum Upload {
    Gl(gl::Upload),
    Vulkan(Rc<vulkan::Upload>),
}

/// Uploads things to draw on one device. They may outlive it.
pub struct Renderer {
    programs: Programs,
    max_size: u32,
}

/// A [`Model`] on the GPU.
pub struct Mesh {
    upload: Upload,
    /// Opaque parts first, so that they show through the others.
    parts: Vec<(Part, [f64; 2])>,
    /// The index of the texture for parts that have none.
    white: usize,
    bounds: Bounds,
}

/// A flat picture on the GPU, for photos and text.
pub struct Sprite(Upload);

impl Renderer {
    /// Prepares the shaders.
    pub fn new(gpu: &Gpu) -> Result<Self> {
        let (max_size, programs) = match gpu {
            Gpu::Gl(device) => (device.info()?.max_size, Programs::Gl(gl::Programs::new(device)?)),
            Gpu::Vulkan(device) => {
                (device.info()?.max_size, Programs::Vulkan(vulkan::Programs::new(device)?))
            }
            _ => {
                let message = "This renderer does not know the backend. Choose gl or vulkan.";
                return Err(Error::new(ErrorKind::Unsupported, message));
            }
        };
        Ok(Self { programs, max_size })
    }

    /// Uploads a model. A texture that is too large for the driver is scaled down.
    pub fn mesh(&self, model: &Model) -> Result<Mesh> {
        let Model { vertices, indices, .. } = model;
        let levels = model.textures.iter().map(|it| Level::new([it.width, it.height], &it.rgba));
        let levels = levels.chain([Level::new([1, 1], &[255; 4])]);
        let textures = levels.map(|level| level.chain(self.max_size)).collect();
        let upload = self.upload(&Arrays { vertices, indices, textures, repeats: true })?;

        let has_alpha = |part: &&Part| {
            let used = &indices[part.indices.start as usize..part.indices.end as usize];
            let texels = part.texture.map_or(&[][..], |at| model.textures[at].rgba.as_chunks().0);
            used.iter().any(|&index| vertices[index as usize].color[3] < 1.0)
                || texels.iter().any(|texel: &[u8; 4]| texel[3] < 255)
        };
        let opaque = model.parts.iter().map(|part| (part.clone(), OPAQUE));
        let others = model.parts.iter().filter(has_alpha).map(|part| (part.clone(), TRANSLUCENT));
        let parts = opaque.chain(others).collect();
        Ok(Mesh { upload, parts, white: model.textures.len(), bounds: model.bounds() })
    }

    /// Uploads a picture with straight alpha. One that is too large for the driver is scaled down.
    pub fn sprite(&self, picture: &Picture) -> Result<Sprite> {
        let corner = |[u, v]: [f32; 2]| Vertex {
            position: [2.0 * u - 1.0, 1.0 - 2.0 * v, 0.0],
            normal: [0.0; 3],
            uv: [u, v],
            color: [1.0; 4],
        };
        let level = Level::new([picture.width(), picture.height()], picture.rgba());
        let arrays = Arrays {
            vertices: &[[0.0, 0.0], [0.0, 1.0], [1.0, 0.0], [1.0, 1.0]].map(corner),
            indices: &[0, 1, 2, 2, 1, 3],
            textures: vec![level.chain(self.max_size)],
            repeats: false,
        };
        self.upload(&arrays).map(Sprite)
    }

    fn upload(&self, arrays: &Arrays) -> Result<Upload> {
        match &self.programs {
            Programs::Gl(programs) => gl::Upload::new(programs, arrays).map(Upload::Gl),
            Programs::Vulkan(programs) => vulkan::Upload::new(programs, arrays).map(Upload::Vulkan),
        }
    }
}

impl Mesh {
    /// Draws it, lit from both sides. `model_view` takes the coordinates of the model's file to the
    /// middle eye's, and scales all axes alike.
    ///
    /// # Errors
    ///
    /// Fails, and draws nothing, on a canvas of another device.
    pub fn draw(&self, view: &View, canvas: Canvas, model_view: Matrix) -> Result<()> {
        let (clip_space, up) = self.upload.conventions();
        let projection = Projection::new(view.projection(), clip_space);
        let style = Style::Mesh { reversed_depth: projection.is_ok_and(|it| it.is_reversed()) };
        let to_eye = columns(model_view)
            * DMat4::from_translation(self.bounds.center.into())
            * DMat4::from_scale(DVec3::splat(self.bounds.radius));
        // Neither clip space nor a direction changes with scale, and single precision has no room
        // for every model's.
        let to_eye = to_eye / to_eye.x_axis.abs().max_element();
        let to_clip = columns(view.projection()) * to_eye;
        let shorter = view.viewport.width.min(view.viewport.height);
        let point_size = (f64::from(shorter) * POINT_SIZE).round().max(2.0);
        let calls = self.parts.iter().map(|(part, [least, most])| {
            let up = if part.topology == Topology::Triangles { up } else { 0.0 };
            Call {
                style,
                topology: part.topology,
                indices: part.indices.clone(),
                texture: part.texture.unwrap_or(self.white),
                color_mask: view.color_mask,
                parameters: parameters(to_clip, to_eye, DVec4::new(*least, *most, point_size, up)),
            }
        });
        self.upload.draw(canvas, calls)
    }
}

impl Sprite {
    /// Blends it over the view, and neither tests nor writes depth. It is the square from -1 to 1
    /// with y up, which `matrix` takes to OpenGL's clip space, on either backend.
    ///
    /// # Errors
    ///
    /// Fails, and draws nothing, on a canvas of another device.
    pub fn draw(&self, view: &View, canvas: Canvas, matrix: Matrix) -> Result<()> {
        let (_, up) = self.0.conventions();
        let to_clip = DMat4::from_scale(DVec3::new(1.0, up, 0.0)) * columns(matrix);
        let call = Call {
            style: Style::Sprite,
            topology: Topology::Triangles,
            indices: 0..6,
            texture: 0,
            color_mask: view.color_mask,
            parameters: parameters(to_clip, DMat4::IDENTITY, DVec4::ONE),
        };
        self.0.draw(canvas, [call].into_iter())
    }
}

impl Upload {
    /// The backend's clip space, and the sign of its y at the picture's top.
    fn conventions(&self) -> (ClipSpace, f64) {
        match self {
            Self::Gl(_) => (ClipSpace::Gl, 1.0),
            Self::Vulkan(_) => (ClipSpace::Vulkan, -1.0),
        }
    }

    fn draw(&self, canvas: Canvas, calls: impl Iterator<Item = Call>) -> Result<()> {
        match self {
            Self::Gl(upload) => upload.draw(canvas, calls),
            Self::Vulkan(upload) => upload.draw(canvas, calls),
        }
    }
}

fn columns(matrix: Matrix) -> DMat4 {
    DMat4::from_cols_array(&matrix.to_f64())
}

fn parameters(to_clip: DMat4, to_eye: DMat4, last: DVec4) -> [[f32; 4]; 8] {
    std::array::from_fn(|index| match index {
        0..4 => to_clip.col(index).as_vec4().into(),
        4..7 => to_eye.row(index - 4).as_vec4().into(),
        _ => last.as_vec4().into(),
    })
}

fn foreign_canvas() -> Error {
    let message = "The canvas is of another device than the one that this was uploaded to. Make a \
                   Renderer from the gpu() of the Stereo that draws.";
    Error::new(ErrorKind::Argument, message)
}
