//! The renderer's calls on OpenGL 2.1, core 3.3 and OpenGL ES 3.

use std::rc::Rc;

use stereon::gl::Device;
use stereon::gl::glow::{self, HasContext};
use stereon::{Canvas, Error, ErrorKind, Result};

use super::mipmaps::Level;
use super::{ATTRIBUTES, Arrays, Call, Style, foreign_canvas};
use crate::model::{Topology, Vertex};

const VERTEX: &str = include_str!("../../shaders/vertex.glsl");
/// For meshes, then for sprites.
const FRAGMENTS: [&str; 2] =
    [include_str!("../../shaders/mesh.glsl"), include_str!("../../shaders/sprite.glsl")];

/// What the vertex and the fragment bodies expect, in GLSL 1.20 and in later versions.
const OLD_DIALECT: [&str; 2] = [
    "#define ATTRIBUTE(at) attribute\n#define VARYING(at) varying",
    "#define VARYING(at) varying\n#define SAMPLE texture2D\n#define RESULT gl_FragColor",
];
const NEW_DIALECT: [&str; 2] = [
    "#define ATTRIBUTE(at) in\n#define VARYING(at) out",
    "#define VARYING(at) in\n#define SAMPLE texture\nout vec4 RESULT;",
];

fn failed(cause: String) -> Error {
    let message = format!("The GL driver failed: {}. Try the other backend.", cause.trim());
    Error::new(ErrorKind::Driver, message)
}

/// Whether the context has GLSL 3.30 or ES 3.00, vertex arrays and sampler objects.
fn is_modern(gl: &glow::Context) -> bool {
    gl.version().is_embedded || (gl.version().major, gl.version().minor) >= (3, 3)
}

pub(super) struct Programs {
    device: Rc<Device>,
    /// In the order of [`FRAGMENTS`], with the place of the parameters.
    programs: Vec<(glow::Program, Option<glow::UniformLocation>)>,
    vertex_array: Option<glow::VertexArray>,
}

impl Programs {
    pub fn new(device: &Rc<Device>) -> Result<Rc<Self>> {
        device.make_current()?;
        let mut made = Self { device: device.clone(), programs: Vec::new(), vertex_array: None };
        if is_modern(device.gl()) {
            // SAFETY: the context is current, and has vertex arrays.
            made.vertex_array = Some(unsafe { device.gl().create_vertex_array() }.map_err(failed)?);
        }
        FRAGMENTS.into_iter().try_for_each(|fragment| made.link(fragment)).map_err(failed)?;
        Ok(Rc::new(made))
    }

    fn link(&mut self, fragment: &str) -> Result<(), String> {
        let gl = self.device.gl();
        let (version, dialect) = match (gl.version().is_embedded, is_modern(gl)) {
            (true, _) => {
                ("300 es\nprecision highp float;\nprecision highp sampler2D;", NEW_DIALECT)
            }
            (false, true) => ("330", NEW_DIALECT),
            (false, false) => ("120", OLD_DIALECT),
        };
        let stages = [(glow::VERTEX_SHADER, VERTEX), (glow::FRAGMENT_SHADER, fragment)];
        let uniforms = "uniform vec4 parameters[8];\nuniform sampler2D picture;";
        // SAFETY: `new` has made the context current, and the objects are made here.
        unsafe {
            let program = gl.create_program()?;
            let index = self.programs.len();
            self.programs.push((program, None));
            for ((stage, body), dialect) in stages.into_iter().zip(dialect) {
                let shader = gl.create_shader(stage)?;
                gl.shader_source(
                    shader,
                    &format!("#version {version}\n{dialect}\n{uniforms}\n{body}"),
                );
                gl.compile_shader(shader);
                gl.attach_shader(program, shader);
                // It lasts as long as the program that it is attached to.
                gl.delete_shader(shader);
                if !gl.get_shader_compile_status(shader) {
                    return Err(gl.get_shader_info_log(shader));
                }
            }
            for (location, (name, ..)) in (0..).zip(ATTRIBUTES) {
                gl.bind_attrib_location(program, location, name);
            }
            gl.link_program(program);
            if !gl.get_program_link_status(program) {
                return Err(gl.get_program_info_log(program));
            }
            self.programs[index].1 = gl.get_uniform_location(program, "parameters");
        }
        Ok(())
    }
}

impl Drop for Programs {
    fn drop(&mut self) {
        if self.device.make_current().is_ok() {
            let gl = self.device.gl();
            // SAFETY: the context is current, and the objects are ours.
            unsafe {
                self.programs.iter().for_each(|&(program, _)| gl.delete_program(program));
                self.vertex_array.iter().for_each(|&array| gl.delete_vertex_array(array));
            }
        }
    }
}

pub(super) struct Upload {
    programs: Rc<Programs>,
    /// Vertices, then indices.
    buffers: Vec<glow::Buffer>,
    textures: Vec<glow::Texture>,
}

impl Upload {
    pub fn new(programs: &Rc<Programs>, arrays: &Arrays) -> Result<Self> {
        // A draw call takes its offset in bytes as an `i32`.
        if i32::try_from(size_of_val(arrays.indices)).is_err() {
            return Err(failed(format!("{} indices are too many", arrays.indices.len())));
        }
        programs.device.make_current()?;
        let mut made = Self { programs: programs.clone(), buffers: vec![], textures: vec![] };
        let gl = programs.device.gl();
        for bytes in [bytemuck::cast_slice(arrays.vertices), bytemuck::cast_slice(arrays.indices)] {
            // SAFETY: the context is current, and the size is the slice's.
            unsafe {
                made.buffers.push(gl.create_buffer().map_err(failed)?);
                gl.bind_buffer(glow::ARRAY_BUFFER, made.buffers.last().copied());
                gl.buffer_data_u8_slice(glow::ARRAY_BUFFER, bytes, glow::STATIC_DRAW);
                gl.bind_buffer(glow::ARRAY_BUFFER, None);
            }
        }
        for levels in &arrays.textures {
            made.add_texture(levels, arrays.repeats)?;
        }
        // Drawing from a buffer that the driver had no memory for would read out of bounds.
        programs.device.check()?;
        Ok(made)
    }

    fn add_texture(&mut self, levels: &[Level], repeats: bool) -> Result<()> {
        let gl = self.programs.device.gl();
        let wrap = if repeats { glow::REPEAT } else { glow::CLAMP_TO_EDGE };
        // SAFETY: `new` has made the context current, and unpacking is set so that each level is
        // read from exactly its bytes.
        unsafe {
            self.textures.push(gl.create_texture().map_err(failed)?);
            gl.bind_texture(glow::TEXTURE_2D, self.textures.last().copied());
            gl.bind_buffer(glow::PIXEL_UNPACK_BUFFER, None);
            gl.pixel_store_i32(glow::UNPACK_ALIGNMENT, 4);
            for name in [glow::UNPACK_ROW_LENGTH, glow::UNPACK_SKIP_ROWS, glow::UNPACK_SKIP_PIXELS]
            {
                gl.pixel_store_i32(name, 0);
            }
            for (number, Level { size: [width, height], rgba }) in (0..).zip(levels) {
                gl.tex_image_2d(
                    glow::TEXTURE_2D,
                    number,
                    glow::RGBA8 as i32,
                    *width as i32,
                    *height as i32,
                    0,
                    glow::RGBA,
                    glow::UNSIGNED_BYTE,
                    glow::PixelUnpackData::Slice(Some(rgba)),
                );
            }
            for (name, value) in [
                (glow::TEXTURE_MIN_FILTER, glow::LINEAR_MIPMAP_LINEAR),
                (glow::TEXTURE_WRAP_S, wrap),
                (glow::TEXTURE_WRAP_T, wrap),
            ] {
                gl.tex_parameter_i32(glow::TEXTURE_2D, name, value as i32);
            }
        }
        Ok(())
    }

    pub fn draw(&self, canvas: Canvas, calls: impl Iterator<Item = Call>) -> Result<()> {
        let Programs { device, vertex_array, .. } = &*self.programs;
        if !matches!(canvas, Canvas::Gl(given) if Rc::ptr_eq(given, device)) {
            return Err(foreign_canvas());
        }
        device.make_current()?;
        let gl = device.gl();
        // SAFETY: the context is current, and the attributes lie within a `Vertex` of the buffer.
        unsafe {
            if vertex_array.is_some() {
                gl.bind_vertex_array(*vertex_array);
                gl.bind_sampler(0, None);
            }
            if !gl.version().is_embedded {
                gl.enable(glow::PROGRAM_POINT_SIZE);
            }
            gl.disable(glow::CULL_FACE);
            gl.enable(glow::BLEND);
            gl.blend_equation(glow::FUNC_ADD);
            gl.blend_func(glow::ONE, glow::ONE_MINUS_SRC_ALPHA);
            gl.active_texture(glow::TEXTURE0);
            gl.bind_buffer(glow::ARRAY_BUFFER, Some(self.buffers[0]));
            gl.bind_buffer(glow::ELEMENT_ARRAY_BUFFER, Some(self.buffers[1]));
            for (location, (_, floats, offset)) in (0..).zip(ATTRIBUTES) {
                let [floats, stride, offset] =
                    [floats, size_of::<Vertex>(), offset].map(|n| n as i32);
                gl.vertex_attrib_pointer_f32(location, floats, glow::FLOAT, false, stride, offset);
                gl.enable_vertex_attrib_array(location);
            }
        }
        calls.for_each(|call| self.call(&call));
        // SAFETY: the context is current, and these take no pointer.
        unsafe {
            (0..ATTRIBUTES.len() as u32).for_each(|at| gl.disable_vertex_attrib_array(at));
            gl.bind_buffer(glow::ARRAY_BUFFER, None);
            gl.use_program(None);
            gl.disable(glow::BLEND);
        }
        Ok(())
    }

    fn call(&self, call: &Call) {
        let gl = self.programs.device.gl();
        let (program, parameters) =
            &self.programs.programs[usize::from(call.style == Style::Sprite)];
        let topology = match call.topology {
            Topology::Triangles => glow::TRIANGLES,
            Topology::Lines => glow::LINES,
            Topology::Points => glow::POINTS,
        };
        let [red, green, blue, alpha] = call.color_mask;
        let (first, count) = (call.indices.start as i32, call.indices.len() as i32);
        // SAFETY: `draw` has bound the arrays, and a model's ranges and indices lie within them.
        unsafe {
            if let Style::Mesh { reversed_depth } = call.style {
                gl.enable(glow::DEPTH_TEST);
                gl.depth_mask(true);
                gl.depth_func(if reversed_depth { glow::GEQUAL } else { glow::LEQUAL });
            } else {
                gl.disable(glow::DEPTH_TEST);
            }
            gl.color_mask(red, green, blue, alpha);
            gl.use_program(Some(*program));
            gl.uniform_4_f32_slice(parameters.as_ref(), call.parameters.as_flattened());
            gl.bind_texture(glow::TEXTURE_2D, Some(self.textures[call.texture]));
            gl.draw_elements(topology, count, glow::UNSIGNED_INT, first * 4);
        }
    }
}

impl Drop for Upload {
    fn drop(&mut self) {
        if self.programs.device.make_current().is_ok() {
            let gl = self.programs.device.gl();
            // SAFETY: the context is current, and the objects are ours.
            unsafe {
                self.buffers.iter().for_each(|&buffer| gl.delete_buffer(buffer));
                self.textures.iter().for_each(|&texture| gl.delete_texture(texture));
            }
        }
    }
}
