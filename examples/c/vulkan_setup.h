/* What any Vulkan program has: a window, a device, a swapchain and a pipeline. No stereo here. */

#ifndef VULKAN_SETUP_H
#define VULKAN_SETUP_H

#define GLFW_INCLUDE_VULKAN
#include <GLFW/glfw3.h>

#include <stdbool.h>

enum { FRAMES_IN_FLIGHT = 2, MAX_IMAGES = 16 };

typedef struct {
    GLFWwindow *window;
    VkInstance instance;
    VkSurfaceKHR surface;
    VkSurfaceFormatKHR format;
    VkPhysicalDevice physical_device;
    uint32_t api_version, queue_family;
    VkDevice device;
    VkQueue queue;

    VkSwapchainKHR swapchain;
    uint64_t swapchains_made;
    bool swapchain_is_stale;
    VkImageUsageFlags image_usage;
    VkExtent2D extent;
    uint32_t image_count;
    VkImage images[MAX_IMAGES];
    VkImageView views[MAX_IMAGES];
    VkSemaphore drawn[MAX_IMAGES];

    VkCommandPool pool;
    VkCommandBuffer command_buffers[FRAMES_IN_FLIGHT];
    VkSemaphore acquired[FRAMES_IN_FLIGHT];
    VkFence finished[FRAMES_IN_FLIGHT];

    /* The frame that is being recorded. */
    uint32_t slot, image;
    VkCommandBuffer commands;

    VkPipelineLayout pipeline_layout;
    VkPipeline pipeline;
} App;

/* Ends the program if a Vulkan call fails. */
#define MUST(call) must_succeed(call, #call)
void must_succeed(VkResult result, const char *call);

/* Opens a window, which Escape closes, and chooses a physical device for it. */
void app_open(App *app, const char *title, int width, int height);

/* Makes the device, with these extensions besides the swapchain's, and a chain of features. */
void app_create_device(App *app, uint32_t extension_count, const char *const *extensions,
                       const void *features);

/* Acquires an image and begins `commands`. It returns false once the window is closed and the
 * device is idle. */
bool app_begin_frame(App *app);

/* Submits and presents. */
void app_end_frame(App *app);

void app_close(App *app);

/* Makes the cards' pipeline for a render pass, or for dynamic rendering into `formats`. */
void cards_create_pipeline(App *app, VkRenderPass pass,
                           const VkPipelineRenderingCreateInfo *formats);

/* Draws the cards in a pass that has begun, with its viewport and scissor set. */
void cards_draw(const App *app, const float projection[16]);

#endif
