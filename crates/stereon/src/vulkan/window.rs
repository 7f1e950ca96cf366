//! A window's surface and swapchain, with a layer for each eye where the surface allows that.

use std::rc::Rc;

use ash::{khr, vk};
use stereon_core::Result;
use stereon_vk::{HostImage, Options, Requirements};
use winit::event_loop::ActiveEventLoop;
use winit::raw_window_handle::{HasDisplayHandle, HasWindowHandle};
use winit::window::{Window, WindowAttributes};

use super::Device;
use super::device::{Instance, failed, unavailable};
use super::memory::create_view;

struct Surface {
    handle: vk::SurfaceKHR,
    functions: khr::surface::Instance,
    window: Rc<Window>,
    _instance: Rc<Instance>,
}

impl Drop for Surface {
    fn drop(&mut self) {
        // SAFETY: its swapchain is gone, and its window and instance are not.
        unsafe { self.functions.destroy_surface(self.handle, None) };
    }
}

/// One of a swapchain's images: its layers, and what its presentation waits for.
struct Link {
    layers: Vec<HostImage>,
    drawn: vk::Semaphore,
}

pub(super) struct Swapchain {
    device: Rc<Device>,
    functions: khr::swapchain::Device,
    handle: vk::SwapchainKHR,
    links: Vec<Link>,
    pub acquired: vk::Semaphore,
    pub format: vk::SurfaceFormatKHR,
    pub extent: vk::Extent2D,
    /// How often it has been made.
    pub generation: u64,
    /// The window's size when it was, or `None` if it is out of date.
    made_for: Option<[u32; 2]>,
    current: u32,
    most_layers: u32,
    surface: Surface,
}

/// A device, and a swapchain for each of the windows.
pub(super) fn open(
    event_loop: &ActiveEventLoop,
    attributes: &[WindowAttributes],
    debug: bool,
) -> Result<(Rc<Device>, Vec<Swapchain>)> {
    let display = event_loop.display_handle().map_err(unavailable)?.as_raw();
    let extensions = ash_window::enumerate_required_extensions(display).map_err(unavailable)?;
    let instance = Rc::new(Instance::new(extensions, debug)?);
    let functions = khr::surface::Instance::new(&instance.entry, &instance.handle);
    let mut surfaces = Vec::new();
    for attributes in attributes {
        let window = Rc::new(event_loop.create_window(attributes.clone()).map_err(unavailable)?);
        let raw = window.window_handle().map_err(unavailable)?.as_raw();
        // SAFETY: `Surface` keeps the window and the instance alive.
        let handle = unsafe {
            ash_window::create_surface(&instance.entry, &instance.handle, display, raw, None)
        };
        surfaces.push(Surface {
            handle: handle.map_err(failed)?,
            functions: functions.clone(),
            window,
            _instance: instance.clone(),
        });
    }
    let presents = |device, family| {
        // SAFETY: the handles are this instance's.
        let support = |surface: &Surface| unsafe {
            functions.get_physical_device_surface_support(device, family, surface.handle)
        };
        surfaces.iter().all(|surface| support(surface) == Ok(true))
    };
    let device = Rc::new(Device::new(instance, &[khr::swapchain::NAME.as_ptr()], presents)?);
    let most_layers = if surfaces.len() == 1 { 2 } else { 1 };
    let swapchains =
        surfaces.into_iter().map(|surface| Swapchain::new(&device, surface, most_layers));
    Ok((device.clone(), swapchains.collect::<Result<_>>()?))
}

impl Swapchain {
    fn new(device: &Rc<Device>, surface: Surface, most_layers: u32) -> Result<Self> {
        // SAFETY: the handles are this instance's.
        unsafe {
            let formats = surface
                .functions
                .get_physical_device_surface_formats(device.physical_device(), surface.handle);
            let plain = |format: &vk::SurfaceFormatKHR| {
                matches!(format.format, vk::Format::B8G8R8A8_UNORM | vk::Format::R8G8B8A8_UNORM)
                    && format.color_space == vk::ColorSpaceKHR::SRGB_NONLINEAR
            };
            let format = formats.map_err(failed)?.into_iter().find(plain);
            Ok(Self {
                format: format
                    .ok_or_else(|| unavailable("the window has no 8-bit UNORM format"))?,
                functions: khr::swapchain::Device::new(device.instance(), device.device()),
                acquired: device
                    .device()
                    .create_semaphore(&Default::default(), None)
                    .map_err(failed)?,
                device: device.clone(),
                handle: vk::SwapchainKHR::null(),
                links: Vec::new(),
                extent: vk::Extent2D::default(),
                generation: 0,
                made_for: None,
                current: 0,
                most_layers,
                surface,
            })
        }
    }

    pub fn window(&self) -> &Rc<Window> {
        &self.surface.window
    }

    /// The layers of the next image, whose use must wait for `acquired`. `None` while the window
    /// has no pixels.
    pub fn acquire(&mut self) -> Result<Option<&[HostImage]>> {
        // The window can change again between making a swapchain and using it.
        for _ in 0..3 {
            let size: [u32; 2] = self.window().inner_size().into();
            if self.made_for != Some(size) && !self.remake(size).map_err(failed)? {
                break;
            }
            // SAFETY: the last frame has finished, so the semaphore is free.
            match unsafe {
                self.functions.acquire_next_image(
                    self.handle,
                    u64::MAX,
                    self.acquired,
                    vk::Fence::null(),
                )
            } {
                Ok((index, _)) => {
                    self.current = index;
                    return Ok(Some(&self.links[index as usize].layers));
                }
                Err(vk::Result::ERROR_OUT_OF_DATE_KHR) => self.made_for = None,
                Err(result) => return Err(failed(result)),
            }
        }
        Ok(None)
    }

    /// What the frame's submission must signal.
    pub fn drawn(&self) -> vk::Semaphore {
        self.links[self.current as usize].drawn
    }

    pub fn present(&mut self) -> Result<()> {
        let (drawn, handles, indices) = ([self.drawn()], [self.handle], [self.current]);
        let info = vk::PresentInfoKHR::default()
            .wait_semaphores(&drawn)
            .swapchains(&handles)
            .image_indices(&indices);
        self.window().pre_present_notify();
        // SAFETY: the image is acquired, and the submission leaves it in the present layout.
        match unsafe { self.functions.queue_present(self.device.queue(), &info) } {
            Ok(false) => {}
            Ok(true) | Err(vk::Result::ERROR_OUT_OF_DATE_KHR) => self.made_for = None,
            Err(result) => return Err(failed(result)),
        }
        Ok(())
    }

    /// Says whether the window has pixels to make it for.
    fn remake(&mut self, [width, height]: [u32; 2]) -> Result<bool, vk::Result> {
        self.destroy();
        let (device, surface) = (self.device.device(), &self.surface);
        let needs = Requirements::new(vk::API_VERSION_1_1, &Options::default());
        // SAFETY: the swapchain is made within the surface's capabilities.
        unsafe {
            let can = surface.functions.get_physical_device_surface_capabilities(
                self.device.physical_device(),
                surface.handle,
            )?;
            let (least, most) = (can.min_image_extent, can.max_image_extent);
            self.extent = match can.current_extent.width {
                u32::MAX => vk::Extent2D {
                    width: width.max(least.width).min(most.width),
                    height: height.max(least.height).min(most.height),
                },
                _ => can.current_extent,
            };
            if self.extent.width.min(self.extent.height) == 0 {
                return Ok(false);
            }
            let layers = can.max_image_array_layers.min(self.most_layers);
            let alphas = can.supported_composite_alpha.as_raw();
            let info = vk::SwapchainCreateInfoKHR::default()
                .surface(surface.handle)
                .min_image_count(can.min_image_count)
                .image_format(self.format.format)
                .image_color_space(self.format.color_space)
                .image_extent(self.extent)
                .image_array_layers(layers)
                .image_usage((needs.image_usage | needs.pair_usage) & can.supported_usage_flags)
                .pre_transform(can.current_transform)
                // The lowest bit, which is OPAQUE where there is that.
                .composite_alpha(vk::CompositeAlphaFlagsKHR::from_raw(
                    alphas & alphas.wrapping_neg(),
                ))
                .present_mode(vk::PresentModeKHR::FIFO);
            self.handle = self.functions.create_swapchain(&info, None)?;
            for image in self.functions.get_swapchain_images(self.handle)? {
                let mut link = Link {
                    layers: Vec::new(),
                    drawn: device.create_semaphore(&Default::default(), None)?,
                };
                let made = (0..layers).try_for_each(|layer| {
                    let view = create_view(
                        device,
                        image,
                        self.format.format,
                        vk::ImageAspectFlags::COLOR,
                        layer,
                    );
                    view.map(|view| link.layers.push(HostImage { image, view, layer }))
                });
                self.links.push(link);
                made?;
            }
        }
        self.generation += 1;
        self.made_for = Some([width, height]);
        Ok(true)
    }

    fn destroy(&mut self) {
        self.device.wait_idle();
        let device = self.device.device();
        // SAFETY: the objects are ours or null, and the GPU is idle.
        unsafe {
            for link in self.links.drain(..) {
                link.layers.iter().for_each(|layer| device.destroy_image_view(layer.view, None));
                device.destroy_semaphore(link.drawn, None);
            }
            self.functions.destroy_swapchain(std::mem::take(&mut self.handle), None);
        }
        self.made_for = None;
    }
}

impl Drop for Swapchain {
    fn drop(&mut self) {
        self.destroy();
        // SAFETY: the semaphore is ours, and the GPU is idle.
        unsafe { self.device.device().destroy_semaphore(self.acquired, None) };
    }
}
