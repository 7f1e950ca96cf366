//! An OpenGL host with shaders, on EGL.

use std::ffi::CStr;
use std::num::NonZeroU32;
use std::rc::Rc;

use glutin::api::egl::{
    context::PossiblyCurrentContext, device::Device, display::Display, surface::Surface,
};
use glutin::config::{ConfigSurfaceTypes, ConfigTemplateBuilder};
use glutin::context::{ContextApi, ContextAttributesBuilder, GlProfile, Version};
use glutin::display::GetGlDisplay;
use glutin::prelude::*;
use glutin::surface::{PbufferSurface, SurfaceAttributesBuilder};
use stereon::gl::Context;
use stereon::gl::glow::{self, HasContext};
use stereon::{Controller, Matrix, Picture, Rect, View};

use super::{Format, Host, Setup};
use crate::scene::{Card, Layer, encode, vertices};
use crate::target::Target;

pub struct GlHost {
    pub stereo: Context,
    pub setup: Setup,
    pub gl: Rc<glow::Context>,
    pub program: glow::Program,
    pub buffer: glow::Buffer,
    pub outputs: [Option<glow::Framebuffer>; 2],
    context: PossiblyCurrentContext,
    surface: Surface<PbufferSurface>,
    config: glutin::api::egl::config::Config,
}

fn pixel_buffer(
    config: &glutin::api::egl::config::Config,
    size: [u32; 2],
) -> Surface<PbufferSurface> {
    let [width, height] = size.map(|extent| NonZeroU32::new(extent).unwrap());
    let attributes = SurfaceAttributesBuilder::<PbufferSurface>::new().build(width, height);
    // SAFETY: no native object is involved.
    unsafe { config.display().create_pbuffer_surface(config, &attributes) }.unwrap()
}

impl GlHost {
    pub fn new(setup: Setup) -> Self {
        let (api, profile, version) = match setup.target {
            Target::Gles30 => {
                (ContextApi::Gles(Some(Version::new(3, 0))), GlProfile::Core, "OpenGL ES 3.0")
            }
            Target::Gles32 => {
                (ContextApi::Gles(Some(Version::new(3, 2))), GlProfile::Core, "OpenGL ES 3.2")
            }
            Target::Core33 => {
                (ContextApi::OpenGl(Some(Version::new(3, 3))), GlProfile::Core, "3.3 (Core")
            }
            Target::Compatibility45 => {
                (ContextApi::OpenGl(Some(Version::new(4, 5))), GlProfile::Compatibility, "4.")
            }
            _ => (ContextApi::OpenGl(Some(Version::new(2, 1))), GlProfile::Compatibility, "2.1"),
        };
        let mut devices = Device::query_devices().expect("no EGL driver");
        let device = devices
            .find(|device| device.extensions().contains("EGL_MESA_device_software"))
            .expect("no llvmpipe");
        let samples = if setup.window && setup.samples > 1 { setup.samples as u8 } else { 0 };
        // SAFETY: no native object is involved, and the context is current when GL is called.
        unsafe {
            let display = Display::with_device(&device, None).unwrap();
            let template =
                ConfigTemplateBuilder::new().with_surface_type(ConfigSurfaceTypes::PBUFFER);
            let mut configs = display.find_configs(template.build()).unwrap();
            let config = configs
                .find(|config| config.num_samples() == samples && config.alpha_size() == 8)
                .unwrap();
            let attributes = ContextAttributesBuilder::new()
                .with_context_api(api)
                .with_profile(profile)
                .build(None);
            let surface = pixel_buffer(&config, setup.size);
            let context = display
                .create_context(&config, &attributes)
                .unwrap()
                .make_current(&surface)
                .unwrap();
            let gl = Rc::new(glow::Context::from_loader_function_cstr(|name| {
                display.get_proc_address(name)
            }));
            assert!(gl.get_parameter_string(glow::VERSION).starts_with(version));
            if setup.target == Target::Core33 {
                gl.bind_vertex_array(gl.create_vertex_array().ok());
            }
            let mut host = Self {
                stereo: Context::new(setup.descriptor()).unwrap(),
                program: link(&gl, setup.target),
                buffer: gl.create_buffer().unwrap(),
                outputs: [None; 2],
                setup,
                gl,
                context,
                surface,
                config,
            };
            host.resize(setup.size);
            host
        }
    }

    pub fn make_current(&self) {
        self.context.make_current(&self.surface).unwrap();
    }

    /// # Safety
    ///
    /// `F` is the function's type.
    pub unsafe fn function<F>(&self, name: &CStr) -> F {
        // SAFETY: passed on from the caller.
        unsafe { std::mem::transmute_copy(&self.context.display().get_proc_address(name)) }
    }

    fn framebuffer(&self, [width, height]: [u32; 2], samples: u32) -> glow::Framebuffer {
        let color = match self.setup.format {
            Format::Plain => glow::RGBA8,
            Format::Srgb => glow::SRGB8_ALPHA8,
            Format::TenBit => glow::RGB10_A2,
            Format::Float => glow::RGBA16F,
        };
        let (gl, samples) = (&self.gl, if samples > 1 { samples as i32 } else { 0 });
        let depth = [glow::DEPTH_ATTACHMENT, glow::STENCIL_ATTACHMENT];
        // SAFETY: the context is current.
        unsafe {
            let framebuffer = gl.create_framebuffer().unwrap();
            gl.bind_framebuffer(glow::FRAMEBUFFER, Some(framebuffer));
            for (format, points) in
                [(color, &[glow::COLOR_ATTACHMENT0][..]), (glow::DEPTH24_STENCIL8, &depth)]
            {
                let storage = gl.create_renderbuffer().ok();
                gl.bind_renderbuffer(glow::RENDERBUFFER, storage);
                gl.renderbuffer_storage_multisample(
                    glow::RENDERBUFFER,
                    samples,
                    format,
                    width as i32,
                    height as i32,
                );
                points.iter().for_each(|&point| {
                    gl.framebuffer_renderbuffer(
                        glow::FRAMEBUFFER,
                        point,
                        glow::RENDERBUFFER,
                        storage,
                    )
                });
            }
            assert_eq!(gl.check_framebuffer_status(glow::FRAMEBUFFER), glow::FRAMEBUFFER_COMPLETE);
            framebuffer
        }
    }

    /// What a host does before its loop. Outside its area the target is magenta.
    pub fn bind_target(&self) {
        let (gl, [width, height]) = (&self.gl, self.setup.size.map(|extent| extent as i32));
        let area = self.setup.area.unwrap_or(Rect::new(0, 0, width, height));
        let y = height - area.y - area.height;
        // SAFETY: the context is current.
        unsafe {
            gl.bind_framebuffer(glow::FRAMEBUFFER, self.outputs[0]);
            gl.disable(glow::SCISSOR_TEST);
            gl.clear_color(1.0, 0.0, 1.0, 1.0);
            gl.clear(glow::COLOR_BUFFER_BIT);
            gl.viewport(area.x, y, area.width, area.height);
            if self.setup.area.is_some() {
                gl.enable(glow::SCISSOR_TEST);
                gl.scissor(area.x, y, area.width, area.height);
            }
        }
    }

    pub fn upload(&self, cards: &[Card]) {
        // SAFETY: the context is current.
        unsafe {
            self.gl.bind_buffer(glow::ARRAY_BUFFER, Some(self.buffer));
            let vertices = vertices(cards, self.setup.is_linear());
            self.gl.buffer_data_u8_slice(
                glow::ARRAY_BUFFER,
                bytemuck::cast_slice(&vertices),
                glow::STATIC_DRAW,
            );
        }
    }

    /// Clears, and draws the uploaded cards with the matrix that each one's layer has.
    pub fn draw(&mut self, cards: &[Card], mut matrix: impl FnMut(&mut Context, Layer) -> Matrix) {
        let gl = &self.gl;
        // SAFETY: the context is current, and the buffer holds the cards.
        unsafe {
            if self.setup.format == Format::Srgb && !self.setup.target.is_embedded() {
                gl.enable(glow::FRAMEBUFFER_SRGB);
            }
            gl.clear_color(0.0, 0.0, 0.0, 1.0);
            gl.clear_depth(if self.setup.reversed { 0.0 } else { 1.0 });
            gl.clear(glow::COLOR_BUFFER_BIT | glow::DEPTH_BUFFER_BIT);
            gl.enable(glow::DEPTH_TEST);
            gl.disable(glow::DITHER);
            gl.depth_func(if self.setup.reversed { glow::GREATER } else { glow::LESS });
            gl.use_program(Some(self.program));
            gl.bind_buffer(glow::ARRAY_BUFFER, Some(self.buffer));
            for attribute in 0..2 {
                gl.enable_vertex_attrib_array(attribute);
                gl.vertex_attrib_pointer_f32(
                    attribute,
                    3,
                    glow::FLOAT,
                    false,
                    24,
                    12 * attribute as i32,
                );
            }
            let (place, mut first) = (gl.get_uniform_location(self.program, "projection"), 0);
            for run in cards.chunk_by(|a, b| a.layer == b.layer) {
                gl.uniform_matrix_4_f32_slice(
                    place.as_ref(),
                    false,
                    &matrix(&mut self.stereo, run[0].layer).to_f32(),
                );
                gl.draw_arrays(glow::TRIANGLES, first, 6 * run.len() as i32);
                first += 6 * run.len() as i32;
            }
        }
    }

    pub fn draw_view(&mut self, cards: &[Card], view: &View) {
        self.draw(cards, |stereo, layer| match layer {
            Layer::Scene => view.projection(),
            Layer::Sky => view.infinity_projection(),
            Layer::Overlay(distance) => stereo.begin_overlay(distance).unwrap(),
        });
    }

    pub fn error(&self) -> u32 {
        // SAFETY: the context is current.
        unsafe { self.gl.get_error() }
    }

    fn read_framebuffer(&self, framebuffer: Option<glow::Framebuffer>, size: [u32; 2]) -> Picture {
        let (gl, [width, height]) = (&self.gl, size.map(|extent| extent as i32));
        let mut rgba = vec![0; (width * height * 4) as usize];
        // SAFETY: the context is current, and the slices have room for the pixels.
        unsafe {
            gl.disable(glow::SCISSOR_TEST);
            let resolved = (self.setup.samples > 1).then(|| self.framebuffer(size, 1));
            gl.bind_framebuffer(glow::READ_FRAMEBUFFER, framebuffer);
            if resolved.is_some() {
                gl.blit_framebuffer(
                    0,
                    0,
                    width,
                    height,
                    0,
                    0,
                    width,
                    height,
                    glow::COLOR_BUFFER_BIT,
                    glow::NEAREST,
                );
                gl.bind_framebuffer(glow::READ_FRAMEBUFFER, resolved);
            }
            let read = |kind, bytes| {
                gl.read_pixels(
                    0,
                    0,
                    width,
                    height,
                    glow::RGBA,
                    kind,
                    glow::PixelPackData::Slice(Some(bytes)),
                )
            };
            if self.setup.format == Format::Float {
                let mut floats = vec![0.0_f32; rgba.len()];
                read(glow::FLOAT, bytemuck::cast_slice_mut(&mut floats));
                rgba = floats.into_iter().map(|light| encode(light.into())).collect();
            } else {
                read(glow::UNSIGNED_BYTE, &mut rgba);
            }
        }
        assert_eq!(self.error(), glow::NO_ERROR);
        Picture::new(size[0], size[1], rgba).unwrap().flipped()
    }
}

impl Host for GlHost {
    fn controller(&mut self) -> &mut Controller {
        self.stereo.controller_mut()
    }

    fn resize(&mut self, size: [u32; 2]) {
        self.setup.size = size;
        if self.setup.window {
            let surface = pixel_buffer(&self.config, size);
            self.context.make_current(&surface).unwrap();
            self.surface = surface;
            return;
        }
        self.outputs[0] = Some(self.framebuffer(size, self.setup.samples));
        if self.setup.pair {
            self.outputs[1] = Some(self.framebuffer(size, self.setup.samples));
            let (gl, outputs) = (self.gl.clone(), self.outputs);
            // SAFETY: the context is current while stereon runs.
            let select = move |output: usize| unsafe {
                gl.bind_framebuffer(glow::FRAMEBUFFER, outputs[output])
            };
            self.stereo.set_outputs(Some(Box::new(select)));
        }
    }

    fn run(&mut self, cards: &[Card], projection: [f64; 16]) {
        self.make_current();
        self.upload(cards);
        self.bind_target();
        drop(self.stereo.set_projection(projection));
        while let Some(view) = self.stereo.next_view() {
            self.draw_view(cards, &view);
        }
        assert_eq!(self.error(), glow::NO_ERROR);
    }

    fn read(&mut self, output: usize) -> Picture {
        self.read_framebuffer(self.outputs[output], self.setup.size)
    }

    fn draw_plainly(&mut self, cards: &[Card], projection: [f64; 16], size: [u32; 2]) -> Picture {
        // A window's rows run the other way inside the driver, which moves its samples.
        let framebuffer = (!self.setup.window).then(|| self.framebuffer(size, self.setup.samples));
        self.upload(cards);
        // SAFETY: the context is current.
        unsafe {
            self.gl.bind_framebuffer(glow::FRAMEBUFFER, framebuffer);
            self.gl.disable(glow::SCISSOR_TEST);
            self.gl.viewport(0, 0, size[0] as i32, size[1] as i32);
        }
        self.draw(cards, |_, _| projection.into());
        self.read_framebuffer(framebuffer, size)
    }
}

/// Builds a program from the two shaders' bodies, in the target's dialect.
pub fn link(gl: &glow::Context, target: Target) -> glow::Program {
    let version = if target.is_embedded() { "100\nprecision highp float;" } else { "120" };
    let modern = "330\n#define attribute in\n#define gl_FragColor result";
    let [vertex, fragment] = match target {
        Target::Core33 => [
            format!("{modern}\n#define varying out"),
            format!("{modern}\n#define varying in\nout vec4 result;"),
        ],
        _ => [version.into(), version.into()],
    };
    let bodies = [
        "attribute vec3 position, tint; varying vec3 color; uniform mat4 projection;
         void main() { color = tint; gl_Position = projection * vec4(position, 1.0); }",
        "varying vec3 color; void main() { gl_FragColor = vec4(color, 1.0); }",
    ];
    link_sources(
        gl,
        [
            format!("#version {vertex}\n{}", bodies[0]),
            format!("#version {fragment}\n{}", bodies[1]),
        ],
        |_| {},
    )
}

pub fn link_sources(
    gl: &glow::Context,
    sources: [String; 2],
    prepare: impl Fn(glow::Program),
) -> glow::Program {
    // SAFETY: the context is current.
    unsafe {
        let program = gl.create_program().unwrap();
        for (stage, source) in [glow::VERTEX_SHADER, glow::FRAGMENT_SHADER].into_iter().zip(sources)
        {
            let shader = gl.create_shader(stage).unwrap();
            gl.shader_source(shader, &source);
            gl.compile_shader(shader);
            assert!(gl.get_shader_compile_status(shader), "{}", gl.get_shader_info_log(shader));
            gl.attach_shader(program, shader);
        }
        gl.bind_attrib_location(program, 0, "position");
        gl.bind_attrib_location(program, 1, "tint");
        prepare(program);
        gl.link_program(program);
        assert!(gl.get_program_link_status(program), "{}", gl.get_program_info_log(program));
        program
    }
}
