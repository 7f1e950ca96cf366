/* Settings, status, the log, and auto values. */

#include "cases.h"

#include <stdlib.h>

CASE(a_call_wins_over_the_environment_and_reads_back)
{
    open_window();
    setenv("STEREON_MODE", "left", 1);
    stereon_desc desc = rigged("rows");
    desc.settings = (const char *[]){"swap-eyes", "true", "far-parallax", "3", NULL};
    stereon_context *stereo = stereon_gl_create(&desc);
    CHECK(reads(stereo, "mode", "left") && reads(stereo, "far-parallax", "3"));
    expect_next(stereo, "right");

    OK(stereon_set(stereo, "mode", "green-magenta"));
    OK(stereon_set(stereo, "swap-eyes", "false"));
    CHECK(reads(stereo, "mode", "green-magenta"));
    expect_next(stereo, "green-magenta");
    OK(stereon_set_number(stereo, "separation", 0.125));
    CHECK(reads(stereo, "separation", "0.125"));
    draw_frame(stereo);
    NEAR(status_of(stereo).separation, 0.125, 1e-12);
    OK(stereon_last_result());
    CHECK(strcmp(stereon_last_error(), "") == 0);
    stereon_destroy(stereo);
}

CASE(status_and_reason_tell_of_a_fallback)
{
    stereon_context *stereo = start("quad-buffer");
    expect_next(stereo, "red-cyan");
    stereon_status status = status_of(stereo);
    CHECK(strcmp(status.mode, "red-cyan") == 0 && status.route == STEREON_ROUTE_COPY);
    CHECK(status.settled && !status.provisional && !status.has_parallax);
    NEAR(status.separation, SEPARATION, 1e-12);
    NEAR(status.convergence, CONVERGENCE, 1e-12);
    CHECK(strstr(stereon_reason(stereo), "GL_STEREO"));
    CHECK(strstr(stereon_reason(stereo), "GLFW_STEREO"));

    OK(stereon_set(stereo, "mode", "rows"));
    OK(stereon_set(stereo, "measure-depth", "true"));
    OK(stereon_set(stereo, "floating-window", "false"));
    expect_next(stereo, "rows");
    CHECK(strcmp(stereon_reason(stereo), "") == 0);
    status = status_of(stereo);
    CHECK(status.has_parallax);
    NEAR(status.nearest_parallax, PARALLAX(5), 0.05);
    NEAR(status.farthest_parallax, PARALLAX(20), 0.05);
    stereon_destroy(stereo);
}

CASE(the_log_callback_gets_each_line_once_at_its_level)
{
    stereon_context *stereo = start("quad-buffer");
    draw_frame(stereo);
    CHECK(strstr(logged, "2 quad-buffer is not available") == logged);
    logged[0] = 0;
    draw_frame(stereo);
    CHECK(logged[0] == 0);

    OK(stereon_set(stereo, "log", "info"));
    OK(stereon_set(stereo, "mode", "rows"));
    draw_frame(stereo);
    CHECK(strcmp(logged, "3 Showing rows by the copy route.\n") == 0);
    stereon_destroy(stereo);
}

static stereon_status frame_at(stereon_context *stereo, double seconds)
{
    OK(stereon_set_time(stereo, seconds));
    draw_frame(stereo);
    return status_of(stereo);
}

/* The budget is 1% of the width before the screen and 2% behind it. */
static void check_fills_budget(stereon_status status, double nearest, double farthest)
{
    CHECK(status.has_parallax && status.settled);
    NEAR(status.nearest_parallax, -0.01 * WIDTH, 0.01);
    NEAR(status.farthest_parallax, 0.02 * WIDTH, 0.01);
    NEAR(3 / status.convergence, 2 / nearest + 1 / farthest, 1e-3);
}

CASE(auto_values_follow_bounds_over_time_and_jump_at_a_cut)
{
    open_window();
    stereon_context *stereo = stereon_gl_create(NULL);
    OK(stereon_set_depth_bounds(stereo, 4, 40));
    stereon_status last = frame_at(stereo, 0);
    check_fills_budget(last, 4, 40);

    OK(stereon_set_depth_bounds(stereo, 2, INFINITY));
    OK(stereon_set_depth_bounds(stereo, 2, 40));
    stereon_status now = frame_at(stereo, 0);
    CHECK(!now.settled && now.nearest_parallax < 2 * last.nearest_parallax);
    NEAR(now.separation, last.separation, 1e-9);
    for (int frame = 1; frame <= 4; frame++) {
        last = now;
        now = frame_at(stereo, frame / 30.0);
        CHECK(last.nearest_parallax < now.nearest_parallax && now.nearest_parallax < -0.01 * WIDTH);
    }
    OK(stereon_cut(stereo));
    check_fills_budget(frame_at(stereo, 5 / 30.0), 2, 40);

    OK(stereon_set_depth_bounds(stereo, 0, 0));
    OK(stereon_cut(stereo));
    check_fills_budget(frame_at(stereo, 6 / 30.0), 5, 20);
    stereon_destroy(stereo);
}
