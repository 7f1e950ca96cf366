/* A Vulkan host of the kind that its first argument names. A second names something that it does
 * before it settles down to draw. */

#include "../c/check.h"
#include "scene.h"
#include "vulkan_own_pass.h"

static const VkExtent2D size = {320, 240};

static App app;
static OwnPass own;
static stereon_vk_device device;
static stereon_context *stereo;

static void create_device(bool dynamic_rendering)
{
    /* With no loader given, stereon finds the process's own. */
    device = (stereon_vk_device){
        .size = sizeof device,
        .frames_in_flight = FRAMES_IN_FLIGHT,
        .instance = app.instance,
        .physical_device = app.physical_device,
        .dynamic_rendering = dynamic_rendering,
        .depth_format = DEPTH_FORMAT,
    };
    stereon_vk_requirements needs = {.size = sizeof needs};
    OK(stereon_vk_get_requirements(&device, app.api_version, &needs));
    CHECK(needs.api_version <= app.api_version && needs.dynamic_rendering == dynamic_rendering);
    VkPhysicalDeviceDynamicRenderingFeatures feature = {
        .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DYNAMIC_RENDERING_FEATURES,
        .dynamicRendering = VK_TRUE,
    };
    app.image_usage |= needs.image_usage;
    app_create_device(&app, needs.extension_count, needs.extensions,
                      needs.dynamic_rendering ? &feature : NULL);
    device.device = app.device;
}

static void create_pipeline(void)
{
    VkRenderPass pass = own.pass;
    if (!pass) OK(stereon_vk_get_render_pass(stereo, app.format.format, &pass));
    CHECK((pass == VK_NULL_HANDLE) == device.dynamic_rendering);
    VkPipelineRenderingCreateInfo formats = {
        .sType = VK_STRUCTURE_TYPE_PIPELINE_RENDERING_CREATE_INFO,
        .colorAttachmentCount = 1,
        .pColorAttachmentFormats = &app.format.format,
        .depthAttachmentFormat = DEPTH_FORMAT,
    };
    cards_create_pipeline(&app, pass, pass ? NULL : &formats);
}

static stereon_vk_frame this_frame(void)
{
    return (stereon_vk_frame){
        .size = sizeof(stereon_vk_frame),
        .command_buffer = app.commands,
        .target = {.image = app.images[app.image], .view = app.views[app.image]},
        .format = app.format.format,
        .width = app.extent.width,
        .height = app.extent.height,
        .clear_color = {background[0], background[1], background[2], background[3]},
        .depth = own.pass ? &own.depth : NULL,
        .eyes = own.has_eyes ? &own.eyes : NULL,
    };
}

static void give_projection(void)
{
    float projection[16];
    perspective_vulkan(projection, (float)size.width / size.height);
    OK(stereon_set_projection(stereo, projection));
}

/* Records and submits the frame that the app has begun, and gives the number of its views. */
static int draw_frame(void)
{
    stereon_vk_frame frame = this_frame();
    OK(stereon_vk_begin_frame(stereo, &frame));
    stereon_view view = {.size = sizeof view};
    int count = 0;
    for (; stereon_next_view(stereo, &view); count++) {
        if (own.pass) own_pass_begin(&own, &app, &view);
        else OK(stereon_vk_begin_pass(stereo));
        cards_draw(&app, view.projection);
        if (own.pass) vkCmdEndRenderPass(app.commands);
        else OK(stereon_vk_end_pass(stereo));
    }
    app_end_frame(&app);
    return count;
}

static void check_status(void)
{
    stereon_status status = {.size = sizeof status};
    OK(stereon_get_status(stereo, &status));
    OK(status.result);
    bool has_one_eye = strcmp(status.mode, "right") == 0;
    if (has_one_eye && !own.has_eyes) CHECK(status.route == STEREON_ROUTE_DIRECT);
    else if (own.pass && !own.has_eyes) CHECK(status.route == STEREON_ROUTE_COPY);
    else CHECK(status.route == STEREON_ROUTE_OFFSCREEN);
}

static void take_screenshot(void)
{
    stereon_eyes eyes = {.size = sizeof eyes};
    OK(stereon_request_eyes(stereo));
    FAILS(stereon_get_eyes(stereo, &eyes), ORDER, "no screenshot yet");
    CHECK(app_begin_frame(&app) && draw_frame() == 4);
    MUST(vkDeviceWaitIdle(app.device));
    OK(stereon_get_eyes(stereo, &eyes));
    CHECK(eyes.width == size.width && eyes.height == size.height);
    save_eyes(&eyes);
}

#define REFUSES_DEVICE(change, code, words)                                                        \
    do {                                                                                           \
        stereon_vk_device bad = device;                                                            \
        bad.change;                                                                                \
        CHECK(stereon_vk_create(&bad, NULL) == NULL);                                              \
        FAILED(code, words);                                                                       \
    } while (0)

#define REFUSES_FRAME(change, code, words)                                                         \
    do {                                                                                           \
        stereon_vk_frame bad = this_frame();                                                       \
        bad.change;                                                                                \
        FAILS(stereon_vk_begin_frame(stereo, &bad), code, words);                                  \
        CHECK(!stereon_next_view(stereo, NULL));                                                   \
        FAILED(code, words);                                                                       \
    } while (0)

static void give_bad_descriptions(void)
{
    CHECK(stereon_vk_create(NULL, NULL) == NULL);
    FAILED(ARGUMENT, "stereon_vk_device is NULL");
    REFUSES_DEVICE(device = NULL, ARGUMENT, "device is NULL");
    REFUSES_DEVICE(size = 13, ARGUMENT, "13");
    REFUSES_DEVICE(samples = 3, UNSUPPORTED, "3 samples");
    REFUSES_DEVICE(depth_format = VK_FORMAT_R8_UNORM, UNSUPPORTED, "R8_UNORM");
    REFUSES_DEVICE(depth_format = 987654, UNSUPPORTED, "987654");
    REFUSES_DEVICE(dynamic_rendering = 1, UNSUPPORTED, "vkCmdBeginRendering");

    VkRenderPass pass;
    FAILS(stereon_vk_get_render_pass(stereo, 987654, &pass), UNSUPPORTED, "987654");
    FAILS(stereon_vk_get_render_pass(stereo, app.format.format, NULL), ARGUMENT, "NULL");
    FAILS(stereon_gl_apply_view(stereo), ARGUMENT, "not for OpenGL");

    CHECK(app_begin_frame(&app));
    REFUSES_FRAME(command_buffer = NULL, ARGUMENT, "command buffer is null");
    REFUSES_FRAME(target.view = VK_NULL_HANDLE, ARGUMENT, "view is null");
    REFUSES_FRAME(width = 0, ARGUMENT, "0x240");
    REFUSES_FRAME(format = 987654, UNSUPPORTED, "987654");
    REFUSES_FRAME(area[2] = 999, ARGUMENT, "999");
    REFUSES_FRAME(size = 13, ARGUMENT, "13");
    REFUSES_FRAME(final_layout = 987654, ARGUMENT, "987654");
    REFUSES_FRAME(initial_layout = 987655, ARGUMENT, "987655");
    FAILS(stereon_vk_begin_frame(stereo, NULL), ARGUMENT, "stereon_vk_frame is NULL");
    CHECK(draw_frame() == 2);
}

static void call_out_of_order(void)
{
    CHECK(!stereon_next_view(stereo, NULL));
    FAILED(ORDER, "stereon_vk_begin_frame");
    FAILS(stereon_vk_begin_pass(stereo), ORDER, "No view");
    FAILS(stereon_begin_overlay(stereo, 0, NULL), ORDER, "No view");

    /* A loop that is left early, inside its pass, still gives an image that can be presented. */
    CHECK(app_begin_frame(&app));
    stereon_vk_frame frame = this_frame();
    OK(stereon_vk_begin_frame(stereo, &frame));
    CHECK(stereon_next_view(stereo, NULL));
    OK(stereon_vk_begin_pass(stereo));
    FAILS(stereon_vk_begin_pass(stereo), ORDER, "one pass for each view");
    OK(stereon_end_frame(stereo));
    app_end_frame(&app);
}

static void give_bad_projection(void)
{
    FAILS(stereon_set_projection(stereo, (float[16]){0}), PROJECTION, "singular");
    CHECK(app_begin_frame(&app) && draw_frame() == 1);
    FAILED(PROJECTION, "singular");
    give_projection();
}

int main(int argc, char **argv)
{
    const char *kind = argv[1], *errand = argc > 2 ? argv[2] : "";
    app_open(&app, "host", size.width, size.height);
    create_device(strcmp(kind, "dynamic-rendering") == 0);
    if (strncmp(kind, "own-", 4) == 0) own_pass_create(&own, &app, size, !strcmp(kind, "own-eyes"));
    stereon_desc promising = {.size = sizeof promising, .promises = STEREON_PROMISE_TARGET};
    CHECK(stereo = stereon_vk_create(&device, own.pass ? NULL : &promising));
    create_pipeline();
    give_projection();

    if (strcmp(errand, "screenshot") == 0) take_screenshot();
    if (strcmp(errand, "bad-input") == 0) {
        /* The right picture must come from a frame after these. */
        OK(stereon_set(stereo, "swap-eyes", "true"));
        give_bad_descriptions();
        call_out_of_order();
        give_bad_projection();
        OK(stereon_set(stereo, "swap-eyes", "false"));
    }
    while (app_begin_frame(&app)) {
        draw_frame();
        check_status();
    }

    stereon_destroy(stereo);
    own_pass_destroy(&own, &app);
    app_close(&app);
}
