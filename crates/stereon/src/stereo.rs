//! Stereo for a program that has no window or device of its own.

use std::fmt;
use std::rc::Rc;
use std::str::FromStr;

use ash::vk;
use stereon_core::{
    Controller, DepthOrder, Descriptor, Error, ErrorKind, Picture, Projection, Result, View,
};
#[cfg(feature = "window")]
use winit::{
    event_loop::ActiveEventLoop,
    window::{Window, WindowAttributes},
};

use crate::{gl, vulkan};

/// A graphics API.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Backend {
    /// OpenGL or OpenGL ES.
    Gl,
    /// Vulkan.
    Vulkan,
}

impl Backend {
    /// Every backend, in the order in which they are tried. Quad buffers are mostly OpenGL's.
    pub const ALL: &[Self] = &[Self::Gl, Self::Vulkan];
}

impl fmt::Display for Backend {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.pad(if *self == Self::Gl { "gl" } else { "vulkan" })
    }
}

impl FromStr for Backend {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        match name.trim().to_ascii_lowercase().as_str() {
            "gl" | "opengl" => Ok(Self::Gl),
            "vulkan" | "vk" => Ok(Self::Vulkan),
            _ => {
                let message = format!("There is no backend {name:?}. Choose gl or vulkan.");
                Err(Error::new(ErrorKind::Argument, message))
            }
        }
    }
}

/// How a [`Stereo`] starts.
#[derive(Default)]
#[non_exhaustive]
pub struct Options {
    /// The backend to use, or `None` for the first that works.
    pub backend: Option<Backend>,
    /// The samples for each pixel. The most that the driver has, up to this, are used.
    pub samples: u32,
    /// The kind of OpenGL context, or `None` for the first of core, embedded and compatibility.
    pub gl_profile: Option<gl::Profile>,
    /// Makes `draw` fail on a GL error or a message of Vulkan's validation layer, which must then
    /// be installed.
    pub debug: bool,
    /// Settings and promises. Drawing always keeps to the view's target.
    pub descriptor: Descriptor,
}

/// The device that a [`Stereo`] draws with. A clone keeps it alive for the program's own objects.
#[derive(Clone)]
#[non_exhaustive]
pub enum Gpu {
    /// An OpenGL context.
    Gl(Rc<gl::Device>),
    /// A Vulkan device and queue.
    Vulkan(Rc<vulkan::Device>),
}

/// What a view is drawn with. Its colour and depth are cleared, and its viewport is set.
///
/// The target is 8-bit and converts nothing, so shaders write sRGB-encoded values.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub enum Canvas<'a> {
    /// The context is current, with the view's framebuffer bound.
    Gl(&'a Rc<gl::Device>),
    /// The command buffer is inside the view's render pass. The previous frame has finished.
    #[non_exhaustive]
    Vulkan {
        /// The device.
        device: &'a Rc<vulkan::Device>,
        /// Where to record.
        command_buffer: vk::CommandBuffer,
        /// For pipelines, whose viewport and scissor must be dynamic. It has one colour and one
        /// depth attachment, and is the same for the life of the [`Stereo`].
        render_pass: vk::RenderPass,
        /// The samples of those attachments.
        samples: vk::SampleCountFlags,
    },
}

/// What the options come to for one backend. The descriptor is taken once the device works.
pub(crate) struct Setup<'a> {
    pub samples: u32,
    pub gl_profile: Option<gl::Profile>,
    pub debug: bool,
    descriptor: &'a mut Option<Descriptor>,
}

impl Setup<'_> {
    pub fn descriptor(&mut self) -> Descriptor {
        let mut descriptor = self.descriptor.take().unwrap_or_default();
        descriptor.promises.target = true;
        descriptor
    }
}

pub(crate) type DrawView<'a> = &'a mut dyn FnMut(&View, Canvas);

/// One backend with its target.
pub(crate) trait Presenter {
    fn gpu(&self) -> Gpu;
    fn controller(&self) -> &Controller;
    fn controller_mut(&mut self) -> &mut Controller;
    fn size(&self) -> [u32; 2];
    fn resize(&mut self, size: [u32; 2]) -> Result<()>;
    fn draw(&mut self, projection: &Projection, background: [f32; 4], draw: DrawView)
    -> Result<()>;
    /// Waits for the last frame, and takes in what it read back.
    fn finish(&mut self) -> Result<()>;
    fn read_pixels(&mut self) -> Result<Picture>;
    #[cfg(feature = "window")]
    fn windows(&self) -> &[Rc<Window>];
}

/// A window or a headless picture, on a backend chosen at start-up, that shows stereo.
///
/// ```no_run
/// use stereon::{Camera, ClipSpace, Options, Stereo};
///
/// let mut stereo = Stereo::headless([800, 600], Options::default())?;
/// let camera = Camera::new([0.0, 0.0, 10.0], [0.0; 3], [0.0, 1.0, 0.0], 45.0);
/// stereo.draw(&camera.projection(800.0 / 600.0, ClipSpace::Gl)?, |view, canvas| {
///     // Draw with `view.projection()` through `canvas`.
/// })?;
/// let picture = stereo.read_pixels()?;
/// # Ok::<(), stereon::Error>(())
/// ```
pub struct Stereo {
    presenter: Box<dyn Presenter>,
    backend: Backend,
    skipped: Vec<(Backend, Error)>,
    background: [f32; 4],
}

impl Stereo {
    /// A picture of this width and height, which needs no display.
    pub fn headless(size: [u32; 2], options: Options) -> Result<Self> {
        check_size(size)?;
        Self::open(options, |backend, setup| match backend {
            Backend::Gl => Ok(Box::new(gl::Screen::headless(size, setup)?)),
            Backend::Vulkan => Ok(Box::new(vulkan::Screen::headless(size, setup)?)),
        })
    }

    /// A window, with a quad buffer if the system has one.
    #[cfg(feature = "window")]
    pub fn window(
        event_loop: &ActiveEventLoop,
        attributes: WindowAttributes,
        options: Options,
    ) -> Result<Self> {
        Self::windowed(event_loop, &[attributes], options)
    }

    /// A window for the left eye and one for the right, as a pair of projectors needs. Modes `auto`
    /// and `quad-buffer` use both. While they differ in size, the picture fits both.
    #[cfg(feature = "window")]
    pub fn window_pair(
        event_loop: &ActiveEventLoop,
        attributes: [WindowAttributes; 2],
        options: Options,
    ) -> Result<Self> {
        Self::windowed(event_loop, &attributes, options)
    }

    #[cfg(feature = "window")]
    fn windowed(
        event_loop: &ActiveEventLoop,
        attributes: &[WindowAttributes],
        options: Options,
    ) -> Result<Self> {
        Self::open(options, |backend, setup| match backend {
            Backend::Gl => Ok(Box::new(gl::Screen::windowed(event_loop, attributes, setup)?)),
            Backend::Vulkan => {
                Ok(Box::new(vulkan::Screen::windowed(event_loop, attributes, setup)?))
            }
        })
    }

    fn open(
        options: Options,
        open: impl Fn(Backend, Setup) -> Result<Box<dyn Presenter>>,
    ) -> Result<Self> {
        let Options { backend: asked, samples, gl_profile, debug, descriptor } = options;
        let (mut descriptor, mut skipped) = (Some(descriptor), Vec::new());
        for &backend in
            Backend::ALL.iter().filter(|&&backend| asked.is_none_or(|asked| asked == backend))
        {
            match open(
                backend,
                Setup { samples: samples.max(1), gl_profile, debug, descriptor: &mut descriptor },
            ) {
                Ok(presenter) => {
                    return Ok(Self {
                        presenter,
                        backend,
                        skipped,
                        background: [0.0, 0.0, 0.0, 1.0],
                    });
                }
                Err(error) if asked.is_some() || descriptor.is_none() => return Err(error),
                Err(error) => skipped.push((backend, error)),
            }
        }
        let causes: Vec<String> = skipped.iter().map(|(_, error)| error.to_string()).collect();
        Err(Error::new(ErrorKind::Unsupported, format!("No backend works. {}", causes.join(" "))))
    }

    /// The backend in use.
    pub fn backend(&self) -> Backend {
        self.backend
    }

    /// The backends that were tried before it, and why each did not work.
    pub fn skipped(&self) -> &[(Backend, Error)] {
        &self.skipped
    }

    /// The device, for making the program's own objects.
    pub fn gpu(&self) -> Gpu {
        self.presenter.gpu()
    }

    /// Its windows: none, one, or the left and the right eye's.
    #[cfg(feature = "window")]
    pub fn windows(&self) -> impl Iterator<Item = &Window> {
        self.presenter.windows().iter().map(|window| &**window)
    }

    /// Settings, status and picking.
    pub fn controller(&self) -> &Controller {
        self.presenter.controller()
    }

    /// Settings and the frame's other inputs.
    pub fn controller_mut(&mut self) -> &mut Controller {
        self.presenter.controller_mut()
    }

    /// The picture's width and height in pixels. That of a minimized window may be zero.
    pub fn size(&self) -> [u32; 2] {
        self.presenter.size()
    }

    /// Changes a headless picture's size, or asks for a window's to change. A window that its user
    /// resizes is followed without this.
    pub fn resize(&mut self, size: [u32; 2]) -> Result<()> {
        check_size(size)?;
        #[cfg(feature = "window")]
        for window in self.windows() {
            let _ = window.request_inner_size(winit::dpi::PhysicalSize::<u32>::from(size));
        }
        self.presenter.resize(size)
    }

    /// Sets the sRGB-encoded colour that each view is cleared to. It starts as opaque black.
    pub fn set_background(&mut self, rgba: [f32; 4]) {
        self.background = rgba;
    }

    /// Draws and shows one frame, calling `draw` for each view.
    ///
    /// The projection may be for any clip space; the views' are for the backend's. An error says
    /// what kept the frame from being stereo, or from being drawn.
    pub fn draw(
        &mut self,
        projection: &Projection,
        mut draw: impl FnMut(&View, Canvas),
    ) -> Result<()> {
        self.frame(projection, false, &mut draw)
    }

    /// As [`draw`](Self::draw), and also gives the left and the right eye at full size.
    pub fn screenshot(
        &mut self,
        projection: &Projection,
        mut draw: impl FnMut(&View, Canvas),
    ) -> Result<[Picture; 2]> {
        self.frame(projection, true, &mut draw)?;
        self.presenter.finish()?;
        let eyes = self.controller().eyes().map(|eyes| eyes.map(Picture::clone));
        eyes.ok_or_else(|| {
            Error::new(ErrorKind::Order, "The window shows nothing. Restore it first.")
        })
    }

    /// The headless picture as the last frame left it.
    pub fn read_pixels(&mut self) -> Result<Picture> {
        self.presenter.read_pixels()
    }

    fn frame(&mut self, projection: &Projection, wants_eyes: bool, draw: DrawView) -> Result<()> {
        if self.size().contains(&0) {
            return Ok(());
        }
        #[cfg(feature = "window")]
        {
            let place = self.windows().next().map(Window::inner_position);
            let origin =
                place.map_or(Some([0, 0]), |place| place.ok().map(|place| [place.x, place.y]));
            self.controller_mut().set_window_origin(origin);
        }
        #[cfg(not(feature = "window"))]
        self.controller_mut().set_window_origin(Some([0, 0]));
        // A frame that was drawn before its depth was known is drawn once more.
        for _ in 0..2 {
            if wants_eyes {
                self.controller_mut().request_eyes();
            }
            self.presenter.draw(projection, self.background, draw)?;
            if !self.controller().status().provisional {
                break;
            }
            self.presenter.finish()?;
        }
        self.controller().error().cloned().map_or(Ok(()), Err)
    }
}

fn check_size([width, height]: [u32; 2]) -> Result<()> {
    if width > 0 && height > 0 {
        return Ok(());
    }
    let message =
        format!("The picture's size is {width}x{height}. Give a width and a height above zero.");
    Err(Error::new(ErrorKind::Argument, message))
}

pub(crate) fn check_limit([width, height]: [u32; 2], limit: u32, backend: Backend) -> Result<()> {
    if width.max(height) <= limit {
        return Ok(());
    }
    let message = format!(
        "The picture is {width}x{height}, and the {backend} driver's images end at {limit}x{limit}. \
         Ask for a smaller one."
    );
    Err(Error::new(ErrorKind::Unsupported, message))
}

/// The largest size that fits in each of the windows.
#[cfg(feature = "window")]
pub(crate) fn common_size(windows: &[Rc<Window>]) -> Option<[u32; 2]> {
    let sizes = windows.iter().map(|window| <[u32; 2]>::from(window.inner_size()));
    sizes.reduce(|one, other| [one[0].min(other[0]), one[1].min(other[1])])
}

pub(crate) fn window_has_no_pixels() -> Error {
    Error::new(
        ErrorKind::Order,
        "A window's pixels cannot be read back. Take a screenshot of both eyes.",
    )
}

/// Carries what the projection knows across the backend's bare matrix.
pub(crate) fn depth_order(projection: &Projection) -> DepthOrder {
    if projection.is_reversed() { DepthOrder::Reversed } else { DepthOrder::Forward }
}
