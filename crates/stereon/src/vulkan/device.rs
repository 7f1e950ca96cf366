//! A Vulkan instance, device and queue of stereon's own making.

use std::any::Any;
use std::cell::RefCell;
use std::ffi::{CStr, c_char, c_void};
use std::fmt::Display as Cause;
use std::io::Write;
use std::rc::Rc;
use std::sync::Mutex;

use ash::{ext, vk};
use stereon_core::{Descriptor, Error, ErrorKind, Result};
use stereon_vk::{Context, DriverInfo, Options};

const VALIDATION_LAYER: &CStr = c"VK_LAYER_KHRONOS_validation";

/// A window can change size between asking for its extent and making a swapchain of it, which no
/// program can prevent. The rule has had two names.
const RESIZE_RACES: [&str; 2] =
    ["VkSwapchainCreateInfoKHR-imageExtent-01274", "VkSwapchainCreateInfoKHR-pNext-07781"];

pub(super) fn unavailable(cause: impl Cause) -> Error {
    let message = format!(
        "Vulkan is not available: {cause}. Install a driver (on Debian libvulkan1 and mesa-vulkan-drivers)."
    );
    Error::new(ErrorKind::Unsupported, message)
}

pub(super) fn failed(result: vk::Result) -> Error {
    Error::new(ErrorKind::Driver, format!("The Vulkan driver failed with {result:?}."))
}

type Messages = Mutex<Vec<String>>;

pub(super) struct Instance {
    pub entry: ash::Entry,
    pub handle: ash::Instance,
    version: u32,
    messenger: vk::DebugUtilsMessengerEXT,
    messages: Box<Messages>,
}

impl Instance {
    pub fn new(extensions: &[*const c_char], debug: bool) -> Result<Self> {
        // SAFETY: the Vulkan loader is sound to load, and each structure lives through its call.
        // The messages outlive the messenger.
        unsafe {
            let entry = ash::Entry::load().map_err(unavailable)?;
            let version = entry.try_enumerate_instance_version().map_err(unavailable)?;
            let version = version
                .ok_or_else(|| unavailable("the loader is of Vulkan 1.0"))?
                .min(vk::API_VERSION_1_3);
            let application =
                vk::ApplicationInfo::default().engine_name(c"stereon").api_version(version);
            let (mut extensions, layers) = (extensions.to_vec(), [VALIDATION_LAYER.as_ptr()]);
            let checks = [vk::ValidationFeatureEnableEXT::SYNCHRONIZATION_VALIDATION];
            let mut features =
                vk::ValidationFeaturesEXT::default().enabled_validation_features(&checks);
            let mut info = vk::InstanceCreateInfo::default().application_info(&application);
            if debug {
                extensions.extend(
                    [ext::debug_utils::NAME, ext::validation_features::NAME].map(CStr::as_ptr),
                );
                info = info.enabled_layer_names(&layers).push_next(&mut features);
            }
            let handle = entry.create_instance(&info.enabled_extension_names(&extensions), None).map_err(|result| {
                if result != vk::Result::ERROR_LAYER_NOT_PRESENT {
                    return unavailable(format!("{result:?}"));
                }
                let message = "Vulkan's validation layer is missing. Install it (on Debian vulkan-validationlayers).";
                Error::new(ErrorKind::Unsupported, message)
            })?;
            let mut instance = Self {
                entry,
                handle,
                version,
                messenger: Default::default(),
                messages: Box::default(),
            };
            if debug {
                use vk::{
                    DebugUtilsMessageSeverityFlagsEXT as Severity,
                    DebugUtilsMessageTypeFlagsEXT as Type,
                };
                let info = vk::DebugUtilsMessengerCreateInfoEXT::default()
                    .message_severity(Severity::WARNING | Severity::ERROR)
                    .message_type(Type::VALIDATION | Type::PERFORMANCE)
                    .pfn_user_callback(Some(collect))
                    .user_data(std::ptr::from_ref(&*instance.messages).cast_mut().cast());
                instance.messenger = instance
                    .debug_utils()
                    .create_debug_utils_messenger(&info, None)
                    .map_err(failed)?;
            }
            Ok(instance)
        }
    }

    fn debug_utils(&self) -> ext::debug_utils::Instance {
        ext::debug_utils::Instance::new(&self.entry, &self.handle)
    }

    fn check(&self) -> Result<()> {
        let messages = self
            .messages
            .lock()
            .map(|mut messages| std::mem::take(&mut *messages))
            .unwrap_or_default();
        if messages.is_empty() {
            Ok(())
        } else {
            Err(Error::new(ErrorKind::Driver, messages.join("\n")))
        }
    }
}

unsafe extern "system" fn collect(
    _: vk::DebugUtilsMessageSeverityFlagsEXT,
    _: vk::DebugUtilsMessageTypeFlagsEXT,
    data: *const vk::DebugUtilsMessengerCallbackDataEXT,
    messages: *mut c_void,
) -> vk::Bool32 {
    // SAFETY: the layer passes valid data, and the pointer that `Instance::new` gave it.
    let (text, messages) = unsafe { ((*data).message_as_c_str(), &*messages.cast::<Messages>()) };
    let text = text.unwrap_or_default().to_string_lossy();
    if !RESIZE_RACES.iter().any(|rule| text.contains(rule))
        && let Ok(mut messages) = messages.lock()
    {
        messages.push(text.into());
    }
    vk::FALSE
}

impl Drop for Instance {
    fn drop(&mut self) {
        // What destroying the device brought up has nobody left to be returned to.
        if let Err(error) = self.check() {
            drop(writeln!(std::io::stderr(), "stereon: {error}"));
        }
        // SAFETY: everything made from the instance is gone.
        unsafe {
            if self.messenger != vk::DebugUtilsMessengerEXT::null() {
                self.debug_utils().destroy_debug_utils_messenger(self.messenger, None);
            }
            self.handle.destroy_instance(None);
        }
    }
}

/// A Vulkan device with one graphics queue. It has `largePoints` where the driver does, and on
/// Vulkan 1.3 `dynamicRendering`.
pub struct Device {
    device: ash::Device,
    physical_device: vk::PhysicalDevice,
    queue: vk::Queue,
    pub(super) pool: vk::CommandPool,
    pub(super) instance: Rc<Instance>,
    /// What the frame in flight uses. The screen empties it, since it holds the device in turn.
    pub(super) kept: RefCell<Vec<Rc<dyn Any>>>,
}

impl Device {
    /// On the fastest kind of device that has a graphics queue which `presents`.
    pub(super) fn new(
        instance: Rc<Instance>,
        extensions: &[*const c_char],
        presents: impl Fn(vk::PhysicalDevice, u32) -> bool,
    ) -> Result<Self> {
        use vk::PhysicalDeviceType as Type;
        let handle = &instance.handle;
        // SAFETY: the instance is alive, and each structure lives through its call.
        unsafe {
            let devices = handle
                .enumerate_physical_devices()
                .map_err(|result| unavailable(format!("{result:?}")))?;
            let usable = devices.into_iter().filter_map(|device| {
                let properties = handle.get_physical_device_properties(device);
                let families = handle.get_physical_device_queue_family_properties(device);
                let (family, _) = (0..).zip(families).find(|(index, family)| {
                    family.queue_flags.contains(vk::QueueFlags::GRAPHICS)
                        && presents(device, *index)
                })?;
                (properties.api_version >= vk::API_VERSION_1_1)
                    .then_some((device, family, properties))
            });
            let rank = |kind| {
                [Type::DISCRETE_GPU, Type::INTEGRATED_GPU, Type::VIRTUAL_GPU]
                    .iter()
                    .position(|&known| known == kind)
            };
            let (physical_device, family, properties) = usable
                .min_by_key(|(.., properties)| rank(properties.device_type).unwrap_or(usize::MAX))
                .ok_or_else(|| {
                    unavailable("no device has Vulkan 1.1 and a queue that can draw here")
                })?;

            let queues = [vk::DeviceQueueCreateInfo::default()
                .queue_family_index(family)
                .queue_priorities(&[1.0])];
            let mut features =
                vk::PhysicalDeviceVulkan13Features::default().dynamic_rendering(true);
            let large_points = handle.get_physical_device_features(physical_device).large_points;
            let basic = vk::PhysicalDeviceFeatures { large_points, ..Default::default() };
            let mut info = vk::DeviceCreateInfo::default()
                .enabled_features(&basic)
                .queue_create_infos(&queues)
                .enabled_extension_names(extensions);
            if instance.version.min(properties.api_version) >= vk::API_VERSION_1_3 {
                info = info.push_next(&mut features);
            }
            let device = handle.create_device(physical_device, &info, None).map_err(failed)?;
            let queue = device.get_device_queue(family, 0);
            let mut made = Self {
                device,
                physical_device,
                queue,
                pool: vk::CommandPool::null(),
                instance,
                kept: RefCell::default(),
            };
            let info = vk::CommandPoolCreateInfo::default()
                .flags(vk::CommandPoolCreateFlags::RESET_COMMAND_BUFFER);
            made.pool = made
                .device
                .create_command_pool(&info.queue_family_index(family), None)
                .map_err(failed)?;
            Ok(made)
        }
    }

    /// The instance's functions.
    pub fn instance(&self) -> &ash::Instance {
        &self.instance.handle
    }

    /// The physical device.
    pub fn physical_device(&self) -> vk::PhysicalDevice {
        self.physical_device
    }

    /// The device's functions.
    pub fn device(&self) -> &ash::Device {
        &self.device
    }

    /// The graphics queue.
    pub fn queue(&self) -> vk::Queue {
        self.queue
    }

    /// What the device is and can do.
    pub fn info(&self) -> Result<DriverInfo> {
        let mut descriptor = Descriptor::default();
        descriptor.ignore_user_settings = true;
        Ok(self.stereo_context(Options::default(), descriptor)?.driver_info())
    }

    /// Takes the validation layer's messages, if it is on and there are any.
    pub fn check(&self) -> Result<()> {
        self.instance.check()
    }

    /// Runs the commands that `record` records, and waits for them: for uploads.
    pub fn run<T>(&self, record: impl FnOnce(vk::CommandBuffer) -> T) -> Result<T> {
        let commands = [self.command_buffer()?];
        // SAFETY: the command buffer is ours, and is freed once the queue is idle.
        unsafe {
            let outcome = self.begin(commands[0]).map(|()| record(commands[0])).and_then(|value| {
                self.device.end_command_buffer(commands[0])?;
                let submit = vk::SubmitInfo::default().command_buffers(&commands);
                self.device.queue_submit(self.queue, &[submit], vk::Fence::null())?;
                self.device.queue_wait_idle(self.queue).map(|()| value)
            });
            self.device.free_command_buffers(self.pool, &commands);
            outcome.map_err(failed)
        }
    }

    /// Holds something that the frame being drawn uses until that frame has finished, so that its
    /// owner may drop it at any time. Call it only while drawing a view.
    pub fn keep_for_frame(&self, object: Rc<dyn Any>) {
        self.kept.borrow_mut().push(object);
    }

    /// Waits until the GPU has done all that it was given. A lost device counts as idle.
    pub fn wait_idle(&self) {
        // SAFETY: the device is not shared between threads.
        let _ = unsafe { self.device.device_wait_idle() };
    }

    pub(super) fn command_buffer(&self) -> Result<vk::CommandBuffer> {
        let info = vk::CommandBufferAllocateInfo::default()
            .command_pool(self.pool)
            .command_buffer_count(1);
        // SAFETY: the pool is alive.
        Ok(unsafe { self.device.allocate_command_buffers(&info) }.map_err(failed)?[0])
    }

    /// # Safety
    ///
    /// The command buffer is of this device's pool, and not in flight.
    pub(super) unsafe fn begin(&self, commands: vk::CommandBuffer) -> Result<(), vk::Result> {
        let once = vk::CommandBufferBeginInfo::default()
            .flags(vk::CommandBufferUsageFlags::ONE_TIME_SUBMIT);
        // SAFETY: passed on from the caller.
        unsafe {
            self.device.reset_command_buffer(commands, vk::CommandBufferResetFlags::empty())?;
            self.device.begin_command_buffer(commands, &once)
        }
    }

    /// It must be dropped before the device, with no frame in flight.
    pub(super) fn stereo_context(
        &self,
        options: Options,
        descriptor: Descriptor,
    ) -> Result<Context> {
        // SAFETY: the handles belong together, and the callers keep to the rest.
        unsafe {
            Context::new(self.instance(), self.physical_device, &self.device, options, descriptor)
        }
    }
}

impl Drop for Device {
    fn drop(&mut self) {
        self.wait_idle();
        // SAFETY: whatever was made from the device has held it alive until now.
        unsafe {
            self.device.destroy_command_pool(self.pool, None);
            self.device.destroy_device(None);
        }
    }
}
