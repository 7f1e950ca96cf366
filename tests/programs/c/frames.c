/* The view loop on OpenGL, and a context's life. */

#include "cases.h"

CASE(a_view_describes_its_eye_and_its_place)
{
    open_window();
    stereon_desc desc = rigged("cross-eyed");
    desc.promises = STEREON_PROMISE_TARGET | STEREON_PROMISE_MASKS;
    desc.gl_loader = glfwGetProcAddress;
    stereon_context *stereo = stereon_gl_create(&desc);
    double host[16];
    glGetDoublev(GL_PROJECTION_MATRIX, host);
    OK(stereon_set_projection_d(stereo, host));

    stereon_view view = {.size = sizeof view};
    for (int slot = 0; slot < 2; slot++) {
        CHECK(stereon_next_view(stereo, &view));
        CHECK(view.slot == slot && view.eye == (slot ? STEREON_EYE_LEFT : STEREON_EYE_RIGHT));
        CHECK(!memcmp(view.viewport, (int32_t[4]){slot * WIDTH / 2, 0, WIDTH / 2, HEIGHT}, 16));
        CHECK(view.color_mask == 0xf);
        double point[3] = {0, 0, -20}, direct[3], clip[3], sky[3], side = slot ? -1 : 1;
        project(view.projection_d, point, direct);
        NEAR(direct[0] * WIDTH / 4, side * PARALLAX(20) / 2, 1e-4);
        project(view.infinity_projection_d, point, sky);
        NEAR(sky[0] * WIDTH / 4, side * PARALLAX(INFINITY) / 2, 1e-4);
        project(host, point, clip);
        project(view.clip_matrix_d, clip, clip);
        for (int i = 0; i < 3; i++) NEAR(clip[i], direct[i], 1e-9);
    }
    CHECK(!stereon_next_view(stereo, &view));

    OK(stereon_set(stereo, "mode", "red-cyan-color"));
    CHECK(draw_views(stereo, &view) == 2 && (view.color_mask & 7) == 6);
    CHECK(status_of(stereo).route == STEREON_ROUTE_DIRECT);
    expect("red-cyan-color");
    stereon_destroy(stereo);
}

CASE(the_host_gets_its_projection_back)
{
    stereon_context *stereo = start("red-cyan");
    float before[16], after[16];
    glGetFloatv(GL_PROJECTION_MATRIX, before);
    while (stereon_next_view(stereo, NULL)) {
        set_camera(WIDTH, HEIGHT);
        for (int twice = 0; twice < 2; twice++) OK(stereon_gl_apply_view(stereo));
        draw_scene();
    }
    expect("red-cyan");
    glGetFloatv(GL_PROJECTION_MATRIX, after);
    CHECK(memcmp(before, after, sizeof before) == 0);
    stereon_destroy(stereo);
}

CASE(a_loop_may_be_left_early)
{
    open_window();
    stereon_desc desc = rigged("red-cyan");
    desc.promises = STEREON_PROMISE_TARGET;
    stereon_context *stereo = stereon_gl_create(&desc);
    GLint framebuffer;
    CHECK(stereon_next_view(stereo, NULL));
    glGetIntegerv(GL_DRAW_FRAMEBUFFER_BINDING, &framebuffer);
    CHECK(framebuffer != 0);
    for (int twice = 0; twice < 2; twice++) OK(stereon_end_frame(stereo));
    draw_scene();
    expect("mono");
    expect_next(stereo, "red-cyan");

    CHECK(stereon_next_view(stereo, NULL));
    stereon_destroy(stereo);
    draw_scene();
    expect("mono");
}

CASE(frame_sequential_follows_the_refresh_count)
{
    stereon_context *stereo = start("frame-sequential");
    /* The refreshes 102 and 104 are missed. */
    const uint64_t refreshes[] = {100, 101, 103, 105, 106, UINT64_MAX};
    for (int i = 0; i < 6; i++) {
        OK(stereon_set_refresh(stereo, refreshes[i]));
        CHECK(draw_frame(stereo) == 1);
        expect(refreshes[i] % 2 ? "right-sync" : "left-sync");
    }
    OK(stereon_set(stereo, "sync-line", "off"));
    OK(stereon_set_refresh(stereo, 2));
    expect_next(stereo, "left");
    stereon_destroy(stereo);
}

CASE(a_host_may_give_its_windows_place)
{
    stereon_context *stereo = start("rows");
    OK(stereon_set_window_origin(stereo, 7, -3));
    expect_next(stereo, "irr");
    OK(stereon_set_window_origin(stereo, 7, 4));
    expect_next(stereo, "rows");
    stereon_destroy(stereo);
}

CASE(a_screenshot_holds_both_eyes_in_any_mode)
{
    stereon_context *stereo = start("mono");
    const char *modes[] = {"mono", "red-cyan", "side-by-side-half"};
    for (int i = 0; i < 3; i++) {
        stereon_eyes eyes = {.size = sizeof eyes};
        OK(stereon_set(stereo, "mode", modes[i]));
        OK(stereon_request_eyes(stereo));
        FAILS(stereon_get_eyes(stereo, &eyes), ORDER, "stereon_request_eyes");
        CHECK(draw_frame(stereo) == (i == 0 ? 3 : 4));
        expect(modes[i]);
        OK(stereon_get_eyes(stereo, &eyes));
        CHECK(eyes.width == WIDTH && eyes.height == HEIGHT);
        save_eyes(&eyes);
    }
    stereon_destroy(stereo);
}

CASE(a_context_may_outlive_its_gl_context)
{
    stereon_context *stereo = start("red-cyan");
    expect_next(stereo, "red-cyan");
    glfwTerminate();
    stereon_destroy(stereo);
    OK(stereon_last_result());
}

/* A new GL context often has the address of one that is gone, and its names start again at 1. */
CASE(a_context_that_outlives_its_gl_context_leaves_a_later_one_alone)
{
    for (int attempt = 0; attempt < 8; attempt++) {
        stereon_context *stereo = start("red-cyan");
        draw_frame(stereo);
        glfwDestroyWindow(glfwGetCurrentContext());

        GLFWwindow *later = open_window();
        GLuint textures[8];
        glGenTextures(8, textures);
        for (int i = 0; i < 8; i++) glBindTexture(GL_TEXTURE_2D, textures[i]);
        stereon_destroy(stereo);
        for (int i = 0; i < 8; i++) CHECK(glIsTexture(textures[i]));
        CHECK(glGetError() == GL_NO_ERROR);
        glfwDestroyWindow(later);
    }
}
