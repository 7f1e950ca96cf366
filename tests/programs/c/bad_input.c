/* Bad input gets a code and a message that names it, and the host goes on drawing. */

#include "cases.h"

#define WANTS_CONTEXT(call) FAILS(call, ARGUMENT, "The context is NULL")

CASE(a_null_context_is_refused_by_every_call)
{
    char buffer[64];
    stereon_status status = {0};
    stereon_pick_result pick = {0};
    stereon_eyes eyes = {0};
    stereon_vk_frame frame = {0};
    stereon_VkRenderPass pass;
    WANTS_CONTEXT(stereon_set_projection(NULL, (float[16]){0}));
    WANTS_CONTEXT(stereon_set_projection_d(NULL, (double[16]){0}));
    WANTS_CONTEXT(stereon_end_frame(NULL));
    WANTS_CONTEXT(stereon_set(NULL, "mode", "left"));
    WANTS_CONTEXT(stereon_set_number(NULL, "separation", 1));
    WANTS_CONTEXT(stereon_get(NULL, "mode", buffer, sizeof buffer));
    WANTS_CONTEXT(stereon_get_status(NULL, &status));
    WANTS_CONTEXT(stereon_set_depth_bounds(NULL, 1, 2));
    WANTS_CONTEXT(stereon_cut(NULL));
    WANTS_CONTEXT(stereon_set_time(NULL, 0));
    WANTS_CONTEXT(stereon_set_window_origin(NULL, 0, 0));
    WANTS_CONTEXT(stereon_set_refresh(NULL, 0));
    WANTS_CONTEXT(stereon_gl_apply_view(NULL));
    WANTS_CONTEXT(stereon_gl_set_outputs(NULL, NULL, NULL));
    WANTS_CONTEXT(stereon_begin_overlay(NULL, 0, NULL));
    WANTS_CONTEXT(stereon_set_cursor(NULL, NULL));
    WANTS_CONTEXT(stereon_pick(NULL, 0, 0, &pick));
    WANTS_CONTEXT(stereon_set_head(NULL, NULL));
    WANTS_CONTEXT(stereon_request_eyes(NULL));
    WANTS_CONTEXT(stereon_get_eyes(NULL, &eyes));
    WANTS_CONTEXT(stereon_vk_get_render_pass(NULL, 0, &pass));
    WANTS_CONTEXT(stereon_vk_begin_frame(NULL, &frame));
    WANTS_CONTEXT(stereon_vk_begin_pass(NULL));
    WANTS_CONTEXT(stereon_vk_end_pass(NULL));
    CHECK(strcmp(stereon_reason(NULL), "") == 0);
    stereon_destroy(NULL);
}

CASE(other_null_pointers_are_named)
{
    stereon_context *stereo = start("red-cyan");
    OK(stereon_request_eyes(stereo));
    draw_frame(stereo);
    char buffer[64];
    FAILS(stereon_set_projection(stereo, NULL), ARGUMENT, "projection is NULL");
    FAILS(stereon_set(stereo, NULL, "left"), ARGUMENT, "key is NULL");
    FAILS(stereon_set_projection_d(stereo, NULL), ARGUMENT, "projection is NULL");
    FAILS(stereon_set(stereo, "mode", NULL), ARGUMENT, "value is NULL");
    FAILS(stereon_set_number(stereo, NULL, 1), ARGUMENT, "key is NULL");
    FAILS(stereon_get(stereo, "mode", NULL, 64), ARGUMENT, "buffer is NULL");
    FAILS(stereon_get(stereo, NULL, buffer, sizeof buffer), ARGUMENT, "key is NULL");
    FAILS(stereon_get_status(stereo, NULL), ARGUMENT, "stereon_status is NULL");
    FAILS(stereon_pick(stereo, 0, 0, NULL), ARGUMENT, "stereon_pick_result is NULL");
    FAILS(stereon_get_eyes(stereo, NULL), ARGUMENT, "stereon_eyes is NULL");
    FAILS(stereon_vk_get_requirements(NULL, 0, NULL), ARGUMENT, "requirements is NULL");
    expect_next(stereo, "red-cyan");
    stereon_destroy(stereo);
}

CASE(without_a_gl_context_there_is_none_and_the_loop_draws_once)
{
    stereon_desc desc = rigged("red-cyan");
    stereon_context *stereo = stereon_gl_create(&desc);
    CHECK(stereo == NULL);
    FAILED(NO_CONTEXT, "No OpenGL context is current");
    CHECK(strstr(logged, "1 No OpenGL context is current"));

    open_window();
    for (int frame = 0; frame < 2; frame++) {
        CHECK(draw_frame(stereo) == 1);
        expect("mono");
    }
    float projection[16];
    stereon_view view;
    perspective_gl(projection, (float)WIDTH / HEIGHT);
    WANTS_CONTEXT(stereon_set_projection(stereo, projection));
    CHECK(draw_views(stereo, &view) == 1 && view.eye == STEREON_EYE_MIDDLE);
    FAILED(ARGUMENT, "No OpenGL context is current");
    expect("mono");
}

CASE(under_another_gl_context_the_loop_draws_once)
{
    stereon_context *stereo = start("red-cyan");
    GLFWwindow *first = glfwGetCurrentContext();
    draw_frame(stereo);
    open_window();
    CHECK(draw_frame(stereo) == 1);
    FAILED(NO_CONTEXT, "not current");
    expect("mono");
    glfwMakeContextCurrent(first);
    expect_next(stereo, "red-cyan");
    stereon_destroy(stereo);
}

CASE(a_bad_projection_gives_one_view_until_it_is_mended)
{
    stereon_context *stereo = start("red-cyan");
    float good[16], singular[16], not_finite[16];
    perspective_gl(good, (float)WIDTH / HEIGHT);
    perspective_gl(singular, INFINITY);
    perspective_gl(not_finite, NAN);
    for (int i = 0; i < 2; i++) {
        const float *bad = i ? not_finite : singular;
        const char *words = i ? "NaN" : "singular";
        glMatrixMode(GL_PROJECTION);
        glLoadMatrixf(bad);
        glMatrixMode(GL_MODELVIEW);
        CHECK(draw_frame(stereo) == 1 && status_of(stereo).result == STEREON_ERROR_PROJECTION);
        FAILED(PROJECTION, words);
        CHECK(strstr(logged, words));
        set_camera(WIDTH, HEIGHT);
        expect_next(stereo, "red-cyan");

        stereon_view view;
        FAILS(stereon_set_projection(stereo, bad), PROJECTION, words);
        CHECK(draw_views(stereo, &view) == 1 && view.projection[5] == bad[5]);
        OK(stereon_set_projection(stereo, good));
        CHECK(draw_views(stereo, &view) == 2);
        expect("red-cyan");
    }
    stereon_destroy(stereo);
}

CASE(a_core_profile_host_is_told_to_give_its_projection)
{
    CHECK(glfwInit());
    glfwWindowHint(GLFW_CONTEXT_VERSION_MAJOR, 3);
    glfwWindowHint(GLFW_CONTEXT_VERSION_MINOR, 3);
    glfwWindowHint(GLFW_OPENGL_PROFILE, GLFW_OPENGL_CORE_PROFILE);
    glfwMakeContextCurrent(glfwCreateWindow(WIDTH, HEIGHT, "core", NULL, NULL));
    stereon_desc desc = rigged("red-cyan");
    stereon_context *stereo = stereon_gl_create(&desc);
    CHECK(stereon_next_view(stereo, NULL) && !stereon_next_view(stereo, NULL));
    FAILED(PROJECTION, "stereon_set_projection");
    stereon_destroy(stereo);
    CHECK(glGetError() == GL_NO_ERROR);
}

CASE(an_empty_viewport_gives_one_view)
{
    stereon_context *stereo = start("red-cyan");
    glViewport(0, 0, WIDTH, 0);
    CHECK(draw_frame(stereo) == 1);
    FAILED(ARGUMENT, "320x0");
    glViewport(0, 0, WIDTH, HEIGHT);
    expect_next(stereo, "red-cyan");
    stereon_destroy(stereo);
}

CASE(a_bad_value_is_named_and_changes_nothing)
{
    stereon_context *stereo = start("red-cyan");
    char buffer[8] = "intact";
    FAILS(stereon_set(stereo, "mode", "hologram"), SETTING, "hologram");
    FAILS(stereon_set(stereo, "mode", "\xff\xfe"), SETTING, "no mode");
    FAILS(stereon_set(stereo, "seperation", "1"), SETTING, "seperation");
    FAILS(stereon_set_number(stereo, "convergence", -3), SETTING, "-3");
    FAILS(stereon_set_number(stereo, "separation", NAN), SETTING, "NaN");
    FAILS(stereon_get(stereo, "colour", buffer, sizeof buffer), SETTING, "colour");
    FAILS(stereon_get(stereo, "mode", buffer, sizeof buffer), ARGUMENT, "8 bytes. Give 9");
    CHECK(strcmp(buffer, "intact") == 0);
    FAILS(stereon_set_depth_bounds(stereo, 7, 2), ARGUMENT, "7 and 2");
    FAILS(stereon_set_time(stereo, INFINITY), ARGUMENT, "inf");
    FAILS(stereon_set_cursor(stereo, &(stereon_cursor){.position = {NAN, 0}}), ARGUMENT, "NaN");
    FAILS(stereon_set_head(stereo, &(stereon_head){0}), ARGUMENT, "corners");
    FAILS(stereon_begin_overlay(stereo, NAN, NULL), ARGUMENT, "NaN");
    FAILS(stereon_vk_begin_pass(stereo), ARGUMENT, "not for Vulkan");
    expect_next(stereo, "red-cyan");
    stereon_destroy(stereo);
}

CASE(a_bad_descriptor_value_is_logged_and_ignored)
{
    open_window();
    stereon_desc desc = rigged("hologram");
    desc.convergence = -3;
    desc.promises = 64;
    desc.depth_order = 17;
    desc.settings = (const char *[]){"convergence", "10", "colour", "red", "route", NULL};
    stereon_context *stereo = stereon_gl_create(&desc);
    const char *faults[] = {"hologram", "-3", "promises is 64", "order is 17", "colour", "route"};
    for (int i = 0; i < 6; i++) CHECK(strstr(logged, faults[i]));
    expect_next(stereo, "red-cyan");
    stereon_destroy(stereo);
}

CASE(a_bad_rig_is_named)
{
    float projection[16];
    perspective_gl(projection, 1);
    const stereon_rig good = {.size = sizeof good, .projection = projection};
    stereon_camera camera = {.target = {0, 0, -1}, .fov_y_degrees = 200, .aspect = 1};
    const struct {
        stereon_rig rig;
        stereon_result code;
        const char *words;
    } faults[] = {
        {{.size = sizeof good}, STEREON_ERROR_ARGUMENT, "exactly one"},
        {{.projection = projection, .camera = &camera}, STEREON_ERROR_ARGUMENT, "exactly one"},
        {{.projection = projection, .convergence = -3}, STEREON_ERROR_ARGUMENT, "-3"},
        {{.projection = projection, .separation = NAN}, STEREON_ERROR_ARGUMENT, "NaN"},
        {{.projection = projection, .clip_space = 9}, STEREON_ERROR_ARGUMENT, "clip_space is 9"},
        {{.projection = projection, .depth_order = -1}, STEREON_ERROR_ARGUMENT, "order is -1"},
        {{.projection = (float[16]){0}}, STEREON_ERROR_PROJECTION, "singular"},
        {{.projection_d = (double[16]){NAN}}, STEREON_ERROR_PROJECTION, "NaN"},
        {{.camera = &camera}, STEREON_ERROR_ARGUMENT, "200"},
    };
    stereon_rig_eye eye = {0};
    stereon_frustum edges = {0};
    double parallax;
    for (size_t i = 0; i < sizeof faults / sizeof *faults; i++) {
        stereon_result code = stereon_rig_get_eye(&faults[i].rig, STEREON_EYE_LEFT, &eye);
        check_failure(HERE, faults[i].code, faults[i].words);
        CHECK(code == faults[i].code);
    }
    FAILS(stereon_rig_get_eye(NULL, STEREON_EYE_LEFT, &eye), ARGUMENT, "stereon_rig is NULL");
    FAILS(stereon_rig_get_eye(&good, 3, &eye), ARGUMENT, "eye is 3");
    FAILS(stereon_rig_get_eye(&good, STEREON_EYE_LEFT, NULL), ARGUMENT, "stereon_rig_eye is NULL");
    FAILS(stereon_rig_get_frustum(NULL, STEREON_EYE_LEFT, &edges), ARGUMENT, "stereon_rig is NULL");
    FAILS(stereon_rig_get_frustum(&good, -1, &edges), ARGUMENT, "eye is -1");
    FAILS(stereon_rig_get_frustum(&good, STEREON_EYE_LEFT, NULL), ARGUMENT, "frustum is NULL");
    FAILS(stereon_rig_get_parallax(NULL, 5, 800, &parallax), ARGUMENT, "stereon_rig is NULL");
    FAILS(stereon_rig_get_parallax(&good, 5, 800, NULL), ARGUMENT, "result is NULL");
    FAILS(stereon_rig_get_parallax(&good, 5, -800, &parallax), ARGUMENT, "-800");
    FAILS(stereon_rig_get_parallax(&good, 0, 800, &parallax), ARGUMENT, "distance of 0");
    FAILS(stereon_rig_get_parallax(&good, -5, 800, &parallax), ARGUMENT, "distance of -5");
}

CASE(a_bad_picture_is_named)
{
    uint8_t pixel[4] = {0}, rgba[4];
    const stereon_eyes eyes = {sizeof eyes, 1, 1, pixel, pixel};
    const stereon_eyes empty = {sizeof eyes, 0, 1, pixel, pixel};
    const stereon_eyes half = {sizeof eyes, 1, 1, pixel, NULL};
    FAILS(stereon_compose(NULL, NULL, 1, 1, rgba), ARGUMENT, "stereon_eyes is NULL");
    FAILS(stereon_compose(NULL, &eyes, 1, 1, NULL), ARGUMENT, "output is NULL");
    FAILS(stereon_compose(NULL, &half, 1, 1, rgba), ARGUMENT, "eye is NULL");
    FAILS(stereon_compose(NULL, &empty, 1, 1, rgba), ARGUMENT, "0x1");
    FAILS(stereon_compose(NULL, &eyes, 1, 0, rgba), ARGUMENT, "1x0");
    const char *settings[] = {"mode", "hologram", NULL};
    FAILS(stereon_compose(settings, &eyes, 1, 1, rgba), SETTING, "hologram");
}

static int is_untouched(const void *bytes, size_t from, size_t to)
{
    while (from < to)
        if (((const uint8_t *)bytes)[from++] != 0xaa) return 0;
    return 1;
}

CASE(only_a_structures_own_size_is_read_and_written)
{
    open_window();
    /* An older host's descriptor, followed by bytes that would be bad pointers. */
    stereon_desc older = rigged("rows");
    older.size = offsetof(stereon_desc, settings);
    memset((char *)&older + older.size, 0xaa, sizeof older - older.size);
    stereon_context *stereo = stereon_gl_create(&older);
    expect_next(stereo, "rows");
    stereon_destroy(stereo);

    struct {
        stereon_desc desc;
        double later[4];
    } newer = {rigged("left"), {1, 2, 3, 4}};
    newer.desc.size = sizeof newer;
    stereo = stereon_gl_create(&newer.desc);
    expect_next(stereo, "left");

    const uint32_t sizes[] = {offsetof(stereon_status, route), sizeof(stereon_status) + 32, 0};
    for (int i = 0; i < 3; i++) {
        stereon_status status[2];
        memset(status, 0xaa, sizeof status);
        status->size = sizes[i];
        OK(stereon_get_status(stereo, status));
        CHECK(status->size == sizes[i] && strcmp(status->mode, "left") == 0);
        CHECK(is_untouched(status, i == 0 ? sizes[0] : sizeof *status, sizeof status));
    }
    stereon_view view;
    memset(&view, 0xaa, sizeof view);
    view.size = offsetof(stereon_view, viewport);
    CHECK(stereon_next_view(stereo, &view) && view.eye == STEREON_EYE_LEFT);
    CHECK(!stereon_next_view(stereo, &view) && is_untouched(&view, view.size, sizeof view));

    FAILS(stereon_get_status(stereo, &(stereon_status){.size = 13}), ARGUMENT, "is 13");
    newer.desc.size = 3;
    CHECK(stereon_gl_create(&newer.desc) == NULL);
    FAILED(ARGUMENT, "stereon_desc is 3");
    expect_next(stereo, "left");
    stereon_destroy(stereo);
}

CASE(calls_for_a_view_are_refused_outside_the_loop)
{
    stereon_context *stereo = start("red-cyan");
    for (int frame = 0; frame < 2; frame++) {
        FAILS(stereon_gl_apply_view(stereo), ORDER, "inside the view loop");
        FAILS(stereon_get_eyes(stereo, &(stereon_eyes){0}), ORDER, "stereon_request_eyes");
        FAILS(stereon_begin_overlay(stereo, 0, NULL), ORDER, "inside the view loop");
        expect_next(stereo, "red-cyan");
    }
    stereon_destroy(stereo);
}

static int callbacks;

static void call_back_in(void *user, int32_t output)
{
    stereon_context *stereo = *(stereon_context **)user;
    (void)output;
    FAILS(stereon_set(stereo, "mode", "mono"), ORDER, "callback");
    CHECK(!stereon_next_view(stereo, NULL));
    stereon_destroy(stereo);
    FAILED(ORDER, "callback");
    callbacks++;
}

static void log_back_in(void *user, int32_t level, const char *line)
{
    (void)line;
    call_back_in(user, level);
}

CASE(a_call_from_a_callback_is_refused)
{
    open_window();
    stereon_context *stereo;
    stereon_desc desc = rigged("quad-buffer");
    desc.log = log_back_in;
    desc.log_user = &stereo;
    stereo = stereon_gl_create(&desc);
    expect_next(stereo, "red-cyan");
    CHECK(callbacks == 1);

    OK(stereon_gl_set_outputs(stereo, call_back_in, &stereo));
    CHECK(draw_frame(stereo) == 2 && callbacks > 1);
    OK(stereon_gl_set_outputs(stereo, NULL, NULL));
    expect_next(stereo, "red-cyan");
    stereon_destroy(stereo);
}
