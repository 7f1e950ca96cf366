//! Changes GL state and puts it back.
//!
//! A [`Guard`] saves only what it changes, and restores it in reverse order when dropped. Indexed
//! state is changed at index 0 alone, since the plain calls would overwrite every index.

use std::num::NonZeroU32;

use arrayvec::ArrayVec;
use glow::HasContext;
use stereon_core::Rect;

use crate::driver::Driver;

const ALPHA_TEST: u32 = 0x0bc0;
const POLYGON_STIPPLE: u32 = 0x0b42;
const DEPTH_BOUNDS_TEST: u32 = 0x8890;
const PACK_INVERT: u32 = 0x8758;
/// `GL_MAP_COLOR`, and the scales and biases of red, green, blue, alpha and depth.
const PIXEL_TRANSFER: [(u32, f32); 11] = [
    (0x0d10, 0.0),
    (0x0d14, 1.0),
    (0x0d15, 0.0),
    (0x0d18, 1.0),
    (0x0d19, 0.0),
    (0x0d1a, 1.0),
    (0x0d1b, 0.0),
    (0x0d1c, 1.0),
    (0x0d1d, 0.0),
    (0x0d1e, 1.0),
    (0x0d1f, 0.0),
];

/// One piece of state with a value. Objects are their GL names.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum State {
    Enabled(u32, bool),
    DrawFramebuffer(u32),
    ReadFramebuffer(u32),
    Renderbuffer(u32),
    /// Of the bound draw framebuffer, which must be the window's.
    DrawBuffer(u32),
    /// Of the bound draw framebuffer, which must be an object.
    DrawBuffers([u16; 16]),
    /// Of the bound read framebuffer.
    ReadBuffer(u32),
    Viewport([f32; 4]),
    Scissor(Rect),
    ColorMask([bool; 4]),
    DepthMask(bool),
    DepthFunction(u32),
    /// Of `GL_FRONT` or `GL_BACK`.
    StencilMask(u32, u32),
    PolygonMode([u32; 2]),
    ActiveTexture(u32),
    /// On the active unit.
    Texture(u32),
    /// On the active unit, whose number comes first.
    Sampler(u32, u32),
    VertexArray(u32),
    PackBuffer(u32),
    UnpackBuffer(u32),
    PixelStore(u32, i32),
    PixelTransfer(u32, f32),
}

impl State {
    pub fn viewport(rect: Rect) -> Self {
        Self::Viewport([rect.x, rect.y, rect.width, rect.height].map(|value| value as f32))
    }

    /// The same piece of state, with the value that it has now.
    pub fn current(self, driver: &Driver) -> Self {
        let name = |binding: u32| driver.integer(binding) as u32;
        match self {
            Self::Enabled(capability, _) => {
                Self::Enabled(capability, driver.is_enabled(capability))
            }
            Self::DrawFramebuffer(_) => Self::DrawFramebuffer(name(glow::DRAW_FRAMEBUFFER_BINDING)),
            Self::ReadFramebuffer(_) => Self::ReadFramebuffer(name(glow::READ_FRAMEBUFFER_BINDING)),
            Self::Renderbuffer(_) => Self::Renderbuffer(name(glow::RENDERBUFFER_BINDING)),
            Self::DrawBuffer(_) => Self::DrawBuffer(name(glow::DRAW_BUFFER0)),
            Self::DrawBuffers(_) => Self::DrawBuffers(std::array::from_fn(|index| {
                let exists = (index as u32) < driver.has.max_draw_buffers;
                if exists { name(glow::DRAW_BUFFER0 + index as u32) as u16 } else { 0 }
            })),
            Self::ReadBuffer(_) => Self::ReadBuffer(name(glow::READ_BUFFER)),
            Self::Viewport(_) => Self::Viewport(driver.floats(glow::VIEWPORT)),
            Self::Scissor(_) => Self::Scissor(rectangle(driver, glow::SCISSOR_BOX)),
            Self::ColorMask(_) => Self::ColorMask(color_mask(driver)),
            Self::DepthMask(_) => Self::DepthMask(name(glow::DEPTH_WRITEMASK) != 0),
            Self::DepthFunction(_) => Self::DepthFunction(name(glow::DEPTH_FUNC)),
            Self::StencilMask(glow::BACK, _) => {
                Self::StencilMask(glow::BACK, name(glow::STENCIL_BACK_WRITEMASK))
            }
            Self::StencilMask(face, _) => Self::StencilMask(face, name(glow::STENCIL_WRITEMASK)),
            Self::PolygonMode(_) => {
                // A core profile may give one value.
                let [front, back, ..] = driver.integers(glow::POLYGON_MODE).map(|mode| mode as u32);
                Self::PolygonMode([front, if back == 0 { front } else { back }])
            }
            Self::ActiveTexture(_) => Self::ActiveTexture(name(glow::ACTIVE_TEXTURE)),
            Self::Texture(_) => Self::Texture(name(glow::TEXTURE_BINDING_2D)),
            Self::Sampler(unit, _) => Self::Sampler(unit, name(glow::SAMPLER_BINDING)),
            Self::VertexArray(_) => Self::VertexArray(name(glow::VERTEX_ARRAY_BINDING)),
            Self::PackBuffer(_) => Self::PackBuffer(name(glow::PIXEL_PACK_BUFFER_BINDING)),
            Self::UnpackBuffer(_) => Self::UnpackBuffer(name(glow::PIXEL_UNPACK_BUFFER_BINDING)),
            Self::PixelStore(parameter, _) => {
                Self::PixelStore(parameter, driver.integer(parameter))
            }
            Self::PixelTransfer(parameter, _) => {
                Self::PixelTransfer(parameter, driver.floats(parameter)[0])
            }
        }
    }

    pub fn apply(self, driver: &Driver) {
        let (gl, has) = (&driver.gl, &driver.has);
        let framebuffer = |name: u32| NonZeroU32::new(name).map(glow::NativeFramebuffer);
        let buffer = |name: u32| NonZeroU32::new(name).map(glow::NativeBuffer);
        // SAFETY: these calls take values and names alone, or slices of the length that they read.
        unsafe {
            match self {
                Self::Enabled(capability, on) => {
                    let indexed = (capability == glow::BLEND && has.indexed_color)
                        || (capability == glow::SCISSOR_TEST
                            && has.viewport_array
                            && has.indexed_color);
                    match (indexed, on) {
                        (true, true) => gl.enable_draw_buffer(capability, 0),
                        (true, false) => gl.disable_draw_buffer(capability, 0),
                        (false, true) => gl.enable(capability),
                        (false, false) => gl.disable(capability),
                    }
                }
                Self::DrawFramebuffer(name) => {
                    gl.bind_framebuffer(glow::DRAW_FRAMEBUFFER, framebuffer(name))
                }
                Self::ReadFramebuffer(name) => {
                    gl.bind_framebuffer(glow::READ_FRAMEBUFFER, framebuffer(name))
                }
                Self::Renderbuffer(name) => {
                    let renderbuffer = NonZeroU32::new(name).map(glow::NativeRenderbuffer);
                    gl.bind_renderbuffer(glow::RENDERBUFFER, renderbuffer);
                }
                Self::DrawBuffer(buffer) => gl.draw_buffer(buffer),
                Self::DrawBuffers(buffers) => {
                    gl.draw_buffers(&buffers.map(u32::from)[..has.max_draw_buffers as usize]);
                }
                Self::ReadBuffer(buffer) => gl.read_buffer(buffer),
                Self::Viewport(viewport) if has.viewport_array => {
                    gl.viewport_f32_slice(0, 1, &[viewport])
                }
                Self::Viewport(viewport) => {
                    let [x, y, width, height] = viewport.map(|value| value as i32);
                    gl.viewport(x, y, width, height);
                }
                Self::Scissor(Rect { x, y, width, height }) if has.viewport_array => {
                    gl.scissor_slice(0, 1, &[[x, y, width, height]]);
                }
                Self::Scissor(Rect { x, y, width, height }) => gl.scissor(x, y, width, height),
                Self::ColorMask([red, green, blue, alpha]) if has.indexed_color => {
                    gl.color_mask_draw_buffer(0, red, green, blue, alpha);
                }
                Self::ColorMask([red, green, blue, alpha]) => {
                    gl.color_mask(red, green, blue, alpha)
                }
                Self::DepthMask(on) => gl.depth_mask(on),
                Self::DepthFunction(order) => gl.depth_func(order),
                Self::StencilMask(face, mask) => gl.stencil_mask_separate(face, mask),
                Self::PolygonMode([front, back]) if front == back => {
                    gl.polygon_mode(glow::FRONT_AND_BACK, front);
                }
                Self::PolygonMode([front, back]) => {
                    gl.polygon_mode(glow::FRONT, front);
                    gl.polygon_mode(glow::BACK, back);
                }
                Self::ActiveTexture(unit) => gl.active_texture(unit),
                Self::Texture(name) => {
                    gl.bind_texture(
                        glow::TEXTURE_2D,
                        NonZeroU32::new(name).map(glow::NativeTexture),
                    );
                }
                Self::Sampler(unit, name) => {
                    gl.bind_sampler(unit, NonZeroU32::new(name).map(glow::NativeSampler));
                }
                Self::VertexArray(name) => {
                    gl.bind_vertex_array(NonZeroU32::new(name).map(glow::NativeVertexArray));
                }
                Self::PackBuffer(name) => gl.bind_buffer(glow::PIXEL_PACK_BUFFER, buffer(name)),
                Self::UnpackBuffer(name) => gl.bind_buffer(glow::PIXEL_UNPACK_BUFFER, buffer(name)),
                Self::PixelStore(parameter, value) => gl.pixel_store_i32(parameter, value),
                Self::PixelTransfer(parameter, value) => {
                    (driver.extra.pixel_transfer)(parameter, value)
                }
            }
        }
    }
}

/// The viewport or the scissor box.
pub fn rectangle(driver: &Driver, name: u32) -> Rect {
    let [x, y, width, height] = driver.integers(name);
    Rect::new(x, y, width, height)
}

pub fn color_mask(driver: &Driver) -> [bool; 4] {
    driver.integers(glow::COLOR_WRITEMASK).map(|channel| channel != 0)
}

pub struct Guard<'a> {
    pub driver: &'a Driver,
    /// Room for the most that one guard changes: `plain_rasterization` with 32 clip distances.
    saved: ArrayVec<State, 64>,
}

impl<'a> Guard<'a> {
    pub fn new(driver: &'a Driver) -> Self {
        Self { driver, saved: ArrayVec::new() }
    }

    pub fn set(&mut self, state: State) -> &mut Self {
        let before = state.current(self.driver);
        if before != state {
            self.saved.push(before);
            state.apply(self.driver);
        }
        self
    }

    /// Switches a capability off, if the context has it.
    pub fn disable(&mut self, exists: bool, capability: u32) -> &mut Self {
        if exists { self.set(State::Enabled(capability, false)) } else { self }
    }

    /// Binds a texture to a unit, to be read by its own parameters. That unit is left active.
    pub fn texture(&mut self, unit: u32, texture: glow::Texture) -> &mut Self {
        self.set(State::ActiveTexture(glow::TEXTURE0 + unit)).set(State::Texture(texture.0.get()));
        if self.driver.has.samplers { self.set(State::Sampler(unit, 0)) } else { self }
    }

    /// Lets every fragment through, with the value that its shader gave it.
    pub fn plain_rasterization(&mut self) -> &mut Self {
        let has = self.driver.has;
        let desktop = !has.embedded;
        for (exists, capability) in [
            (true, glow::BLEND),
            (true, glow::CULL_FACE),
            (true, glow::DEPTH_TEST),
            (true, glow::STENCIL_TEST),
            (true, glow::SCISSOR_TEST),
            (true, glow::DITHER),
            (true, glow::SAMPLE_ALPHA_TO_COVERAGE),
            (true, glow::SAMPLE_COVERAGE),
            (desktop, glow::SAMPLE_ALPHA_TO_ONE),
            (desktop, glow::COLOR_LOGIC_OP),
            (desktop, glow::POLYGON_SMOOTH),
            (has.fixed_function, ALPHA_TEST),
            (has.fixed_function, POLYGON_STIPPLE),
            (has.srgb_switch, glow::FRAMEBUFFER_SRGB),
            (has.rasterizer_discard, glow::RASTERIZER_DISCARD),
            (has.sample_mask, glow::SAMPLE_MASK),
            (has.primitive_restart, glow::PRIMITIVE_RESTART),
            (has.depth_bounds, DEPTH_BOUNDS_TEST),
        ] {
            self.disable(exists, capability);
        }
        for plane in 0..has.clip_distances {
            self.disable(true, glow::CLIP_DISTANCE0 + plane);
        }
        if desktop { self.set(State::PolygonMode([glow::FILL; 2])) } else { self }
    }

    /// Lets pixels be copied or read without scale, bias or lookup.
    pub fn plain_transfer(&mut self) -> &mut Self {
        if self.driver.has.fixed_function {
            for (parameter, neutral) in PIXEL_TRANSFER {
                self.set(State::PixelTransfer(parameter, neutral));
            }
        }
        self
    }

    /// Makes `glReadPixels` write tight rows, to a buffer or, for 0, to memory.
    pub fn plain_packing(&mut self, buffer: u32) -> &mut Self {
        self.plain_transfer()
            .set(State::PackBuffer(buffer))
            .set(State::PixelStore(glow::PACK_ALIGNMENT, 4));
        for parameter in [glow::PACK_ROW_LENGTH, glow::PACK_SKIP_ROWS, glow::PACK_SKIP_PIXELS] {
            self.set(State::PixelStore(parameter, 0));
        }
        if self.driver.has.pack_invert { self.set(State::PixelStore(PACK_INVERT, 0)) } else { self }
    }
}

impl Drop for Guard<'_> {
    fn drop(&mut self) {
        while let Some(state) = self.saved.pop() {
            state.apply(self.driver);
        }
    }
}
