/* Compiled, never run: stereon.h in every language, and Vulkan's handles without casts. */

#ifdef VULKAN_BEFORE
#include <vulkan/vulkan.h>
#endif
#include <stereon.h>
#ifdef VULKAN_AFTER
#include <vulkan/vulkan.h>
#endif
/* A second time, for its guard. */
#include <stereon.h>

void draw_in_stereo(void (*draw_scene)(void))
{
    stereon_context *stereo = stereon_gl_create(NULL);
    while (stereon_next_view(stereo, NULL)) draw_scene();
    stereon_destroy(stereo);
}

#ifndef ALONE
void give_device(stereon_vk_device *to, VkInstance instance, VkPhysicalDevice gpu, VkDevice device)
{
    to->instance = instance;
    to->physical_device = gpu;
    to->device = device;
    to->loader = vkGetInstanceProcAddr;
    to->depth_format = VK_FORMAT_D16_UNORM;
    to->samples = VK_SAMPLE_COUNT_4_BIT;
}

void give_frame(stereon_vk_frame *to, VkCommandBuffer commands, VkImage image, VkImageView view)
{
    to->command_buffer = commands;
    to->target.image = image;
    to->target.view = view;
    to->final_layout = VK_IMAGE_LAYOUT_PRESENT_SRC_KHR;
}

stereon_result take_pass(stereon_context *stereo, VkFormat format, VkRenderPass *pass)
{
    return stereon_vk_get_render_pass(stereo, format, pass);
}
#endif
