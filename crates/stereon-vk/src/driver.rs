//! The host's device, what stereon needs of it, and objects that must outlive their frames.

use std::ffi::CStr;

use ash::vk;
use stereon_core::{Error, ErrorKind, Result};

/// More than any swapchain keeps, so that a host which does not say is safe.
const DEFAULT_FRAMES_IN_FLIGHT: u32 = 8;
const MAX_FRAMES_IN_FLIGHT: u32 = 64;

/// How the host renders. The default is render passes, without depth or multisampling.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// When the host begins a frame, the one this many before it has finished. 0 means 8.
    pub frames_in_flight: u32,
    /// The host has enabled `dynamicRendering`, and stereon uses no render pass.
    pub dynamic_rendering: bool,
    /// The format of the depth attachment in `begin_pass`, or `UNDEFINED` for none.
    pub depth_format: vk::Format,
    /// The samples for each pixel in `begin_pass`. 0 means 1.
    pub samples: u32,
    /// The host's projection has y up, and it draws with a viewport of negative height.
    pub flipped_viewport: bool,
}

/// What to ask for when creating the device and the swapchain.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Requirements {
    /// The least API version.
    pub api_version: u32,
    /// The device extensions to enable.
    pub device_extensions: &'static [&'static CStr],
    /// Whether to enable the `dynamicRendering` feature.
    pub dynamic_rendering: bool,
    /// The usage of the target's images that serves every route.
    pub image_usage: vk::ImageUsageFlags,
    /// The usage to add when each eye has an output.
    pub pair_usage: vk::ImageUsageFlags,
}

impl Requirements {
    /// For a host that will use `options` at `api_version`: the lower of its instance's and its
    /// physical device's.
    pub fn new(api_version: u32, options: &Options) -> Self {
        static DYNAMIC: [&CStr; 3] = [
            ash::khr::dynamic_rendering::NAME,
            ash::khr::depth_stencil_resolve::NAME,
            ash::khr::create_renderpass2::NAME,
        ];
        let count = match api_version {
            _ if !options.dynamic_rendering => 0,
            vk::API_VERSION_1_3.. => 0,
            vk::API_VERSION_1_2.. => 1,
            _ => 3,
        };
        Self {
            api_version: vk::API_VERSION_1_1,
            device_extensions: &DYNAMIC[..count],
            dynamic_rendering: options.dynamic_rendering,
            image_usage: vk::ImageUsageFlags::COLOR_ATTACHMENT | vk::ImageUsageFlags::TRANSFER_SRC,
            pair_usage: vk::ImageUsageFlags::TRANSFER_DST,
        }
    }
}

/// What a device is and can do.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct DriverInfo {
    /// The device's name.
    pub renderer: String,
    /// Its API version.
    pub version: String,
    /// The most samples that a pixel can have.
    pub max_samples: u32,
    /// The largest width or height of a picture.
    pub max_size: u32,
}

/// An object that stereon has finished with, and the GPU may not have.
pub enum Garbage {
    Image(vk::Image),
    View(vk::ImageView),
    Buffer(vk::Buffer),
    Memory(vk::DeviceMemory),
    Event(vk::Event),
    Framebuffer(vk::Framebuffer),
}

pub struct Driver {
    pub instance: ash::Instance,
    pub physical_device: vk::PhysicalDevice,
    pub device: ash::Device,
    pub dynamic: Option<(vk::PFN_vkCmdBeginRendering, vk::PFN_vkCmdEndRendering)>,
    pub options: Options,
    pub properties: vk::PhysicalDeviceProperties,
    memory: vk::PhysicalDeviceMemoryProperties,
    /// The number of frames begun.
    pub frame: u64,
    retired: Vec<(u64, Garbage)>,
}

impl Driver {
    /// # Safety
    ///
    /// The device is of that physical device, which is of that instance.
    pub unsafe fn new(
        instance: &ash::Instance,
        physical_device: vk::PhysicalDevice,
        device: &ash::Device,
        mut options: Options,
    ) -> Result<Self> {
        options.samples = options.samples.max(1);
        if options.frames_in_flight == 0 {
            options.frames_in_flight = DEFAULT_FRAMES_IN_FLIGHT;
        }
        // SAFETY: the handles are valid, and the functions have the types that Vulkan gives them.
        let driver = unsafe {
            let load = |names: [&CStr; 2]| {
                names
                    .iter()
                    .find_map(|name| instance.get_device_proc_addr(device.handle(), name.as_ptr()))
            };
            let begin = load([c"vkCmdBeginRenderingKHR", c"vkCmdBeginRendering"]);
            let end = load([c"vkCmdEndRenderingKHR", c"vkCmdEndRendering"]);
            let dynamic = begin.zip(end).filter(|_| options.dynamic_rendering);
            Self {
                instance: instance.clone(),
                physical_device,
                device: device.clone(),
                dynamic: dynamic.map(|(begin, end)| {
                    (std::mem::transmute_copy(&begin), std::mem::transmute_copy(&end))
                }),
                options,
                properties: instance.get_physical_device_properties(physical_device),
                memory: instance.get_physical_device_memory_properties(physical_device),
                frame: 0,
                retired: Vec::new(),
            }
        };
        driver.check_options()?;
        Ok(driver)
    }

    fn check_options(&self) -> Result<()> {
        let Options { frames_in_flight, depth_format, samples, .. } = self.options;
        let depth = || {
            crate::target::depth_aspects(depth_format).is_some()
                && self
                    .features(depth_format)
                    .contains(vk::FormatFeatureFlags::DEPTH_STENCIL_ATTACHMENT)
        };
        let (kind, message) = if frames_in_flight > MAX_FRAMES_IN_FLIGHT {
            let limit = MAX_FRAMES_IN_FLIGHT;
            (
                ErrorKind::Argument,
                format!("frames_in_flight is {frames_in_flight}. Give {limit} or less."),
            )
        } else if self.options.dynamic_rendering && self.dynamic.is_none() {
            let message = "The device has no vkCmdBeginRendering. Enable the extensions and the \
                           feature that stereon's requirements name, or use render passes.";
            (ErrorKind::Unsupported, message.into())
        } else if !samples.is_power_of_two() || !self.sample_counts().contains(self.samples()) {
            let counts = self.sample_counts();
            (
                ErrorKind::Unsupported,
                format!("This device cannot draw with {samples} samples. It has {counts:?}."),
            )
        } else if depth_format != vk::Format::UNDEFINED && !depth() {
            let message = format!(
                "{depth_format:?} is no depth attachment on this device. D16_UNORM always is."
            );
            (ErrorKind::Unsupported, message)
        } else {
            return Ok(());
        };
        Err(Error::new(kind, message))
    }

    pub fn samples(&self) -> vk::SampleCountFlags {
        vk::SampleCountFlags::from_raw(self.options.samples)
    }

    fn sample_counts(&self) -> vk::SampleCountFlags {
        let limits = &self.properties.limits;
        let counts =
            limits.framebuffer_color_sample_counts & limits.framebuffer_depth_sample_counts;
        let aspects = crate::target::depth_aspects(self.options.depth_format).unwrap_or_default();
        match aspects.contains(vk::ImageAspectFlags::STENCIL) {
            true => counts & limits.framebuffer_stencil_sample_counts,
            false => counts,
        }
    }

    pub fn max_size(&self) -> u32 {
        let limits = &self.properties.limits;
        limits
            .max_image_dimension2_d
            .min(limits.max_framebuffer_width)
            .min(limits.max_framebuffer_height)
    }

    /// The format must be one of Vulkan 1.0's.
    pub fn features(&self, format: vk::Format) -> vk::FormatFeatureFlags {
        // SAFETY: the handles are valid.
        unsafe { self.instance.get_physical_device_format_properties(self.physical_device, format) }
            .optimal_tiling_features
    }

    pub fn info(&self) -> DriverInfo {
        let version = self.properties.api_version;
        let [major, minor, patch] =
            [vk::api_version_major, vk::api_version_minor, vk::api_version_patch]
                .map(|part| part(version));
        DriverInfo {
            renderer: self
                .properties
                .device_name_as_c_str()
                .unwrap_or_default()
                .to_string_lossy()
                .into(),
            version: format!("{major}.{minor}.{patch}"),
            max_samples: 1 << self.sample_counts().as_raw().max(1).ilog2(),
            max_size: self.max_size(),
        }
    }

    /// Memory with the `wanted` properties where there is any, and else with the `needed` ones.
    pub fn allocate(
        &self,
        requirements: vk::MemoryRequirements,
        [wanted, needed]: [vk::MemoryPropertyFlags; 2],
    ) -> Result<vk::DeviceMemory> {
        let find = |flags: vk::MemoryPropertyFlags| {
            (0..).zip(self.memory.memory_types_as_slice()).find_map(|(index, kind)| {
                (requirements.memory_type_bits >> index & 1 == 1
                    && kind.property_flags.contains(flags))
                .then_some(index)
            })
        };
        let index = find(wanted | needed).or_else(|| find(needed));
        let info =
            vk::MemoryAllocateInfo::default().allocation_size(requirements.size).memory_type_index(
                index.ok_or_else(|| failed(vk::Result::ERROR_OUT_OF_DEVICE_MEMORY))?,
            );
        // SAFETY: the type is one of the device's.
        unsafe { self.device.allocate_memory(&info, None) }.map_err(failed)
    }

    /// Destroys the objects, in this order, once the current frame has finished.
    pub fn retire(&mut self, garbage: impl IntoIterator<Item = Garbage>) {
        let frame = self.frame;
        self.retired.extend(garbage.into_iter().map(|object| (frame, object)));
    }

    pub fn has_finished(&self, frame: u64) -> bool {
        frame + u64::from(self.options.frames_in_flight) <= self.frame
    }

    pub fn begin_frame(&mut self) {
        self.frame += 1;
        let finished =
            self.retired.iter().take_while(|(frame, _)| self.has_finished(*frame)).count();
        self.destroy(finished);
    }

    fn destroy(&mut self, count: usize) {
        let device = &self.device;
        for (_, object) in self.retired.drain(..count) {
            // SAFETY: the object is ours or null, and no frame that uses it is in flight.
            unsafe {
                match object {
                    Garbage::Image(image) => device.destroy_image(image, None),
                    Garbage::View(view) => device.destroy_image_view(view, None),
                    Garbage::Buffer(buffer) => device.destroy_buffer(buffer, None),
                    Garbage::Memory(memory) => device.free_memory(memory, None),
                    Garbage::Event(event) => device.destroy_event(event, None),
                    Garbage::Framebuffer(framebuffer) => {
                        device.destroy_framebuffer(framebuffer, None)
                    }
                }
            }
        }
    }
}

impl Drop for Driver {
    fn drop(&mut self) {
        self.destroy(self.retired.len());
    }
}

pub fn failed(result: vk::Result) -> Error {
    Error::new(ErrorKind::Driver, format!("The Vulkan driver failed with {result:?}: {result}."))
}
