/* Stereo in a Vulkan program. All of it is in this file; the others are plain Vulkan.
 *
 * Stereon begins each view's render pass, so the program needs no framebuffer or depth image of its
 * own, and a resize only changes what it passes to stereon_vk_begin_frame. Escape quits.
 */

#include <stereon.h>

#include <stdio.h>
#include <stdlib.h>

#include "scene.h"
#include "vulkan_setup.h"

static void require(bool success)
{
    if (success) return;
    fprintf(stderr, "%s\n", stereon_last_error());
    exit(EXIT_FAILURE);
}

static stereon_context *create_stereo(App *app)
{
    stereon_vk_device device = {
        .size = sizeof device,
        .frames_in_flight = FRAMES_IN_FLIGHT,
        .instance = app->instance,
        .physical_device = app->physical_device,
        .loader = vkGetInstanceProcAddr,
        .depth_format = VK_FORMAT_D16_UNORM,
    };

    /* Stereon has a say in the device and the swapchain, so ask before making them. */
    stereon_vk_requirements needs = {.size = sizeof needs};
    require(stereon_vk_get_requirements(&device, app->api_version, &needs) == STEREON_OK);
    app->image_usage |= needs.image_usage;
    app_create_device(app, needs.extension_count, needs.extensions, NULL);
    device.device = app->device;

    /* The promise is to draw after stereon_vk_begin_pass. */
    stereon_desc desc = {.size = sizeof desc, .promises = STEREON_PROMISE_TARGET};
    stereon_context *stereo = stereon_vk_create(&device, &desc);
    require(stereo != NULL);
    return stereo;
}

static void record_frame(const App *app, stereon_context *stereo)
{
    float projection[16];
    perspective_vulkan(projection, (float)app->extent.width / app->extent.height);
    stereon_set_projection(stereo, projection);

    /* With no layouts given, the image's old contents are dropped and it ends ready to present. */
    stereon_vk_frame frame = {
        .size = sizeof frame,
        .command_buffer = app->commands,
        .target = {.image = app->images[app->image], .view = app->views[app->image]},
        .format = app->format.format,
        .width = app->extent.width,
        .height = app->extent.height,
        .clear_color = {background[0], background[1], background[2], background[3]},
        .generation = app->swapchains_made,
    };
    require(stereon_vk_begin_frame(stereo, &frame) == STEREON_OK);

    stereon_view view = {.size = sizeof view};
    while (stereon_next_view(stereo, &view)) {
        require(stereon_vk_begin_pass(stereo) == STEREON_OK);
        cards_draw(app, view.projection);
    }
}

int main(void)
{
    App app;
    app_open(&app, "Cards in Vulkan", 640, 480);
    stereon_context *stereo = create_stereo(&app);

    VkRenderPass pass;
    require(stereon_vk_get_render_pass(stereo, app.format.format, &pass) == STEREON_OK);
    cards_create_pipeline(&app, pass, NULL);

    while (app_begin_frame(&app)) {
        record_frame(&app, stereo);
        app_end_frame(&app);
    }

    /* No frame is in flight now, and the device still exists. */
    stereon_destroy(stereo);
    app_close(&app);
    return EXIT_SUCCESS;
}
