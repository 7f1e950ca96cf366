/* What needs no context: the rig, the compositor and Vulkan's requirements. */

#include "cases.h"

/* At 800x600, with a field of view of 60 degrees, e = 0.4 and C = 10, right minus left is
 * 300 / tan(30 degrees) * e * (1/C - 1/w) pixels. */
static const double worked[3][2] = {{5, -20.78}, {10, 0}, {20, 10.39}};

static stereon_rig worked_rig(void)
{
    return (stereon_rig){.size = sizeof(stereon_rig), .separation = 0.4, .convergence = 10};
}

static stereon_frustum worked_frustum(void)
{
    double top = 1 / sqrt(3), right = top * 4 / 3;
    return (stereon_frustum){sizeof(stereon_frustum), -right, right, -top, top, 1, 100};
}

static stereon_rig_eye eye_of(const stereon_rig *rig, int32_t which)
{
    stereon_rig_eye eye = {.size = sizeof eye};
    OK(stereon_rig_get_eye(rig, which, &eye));
    for (int i = 0; i < 16; i++) {
        CHECK(eye.projection[i] == (float)eye.projection_d[i]);
        CHECK(eye.infinity_projection[i] == (float)eye.infinity_projection_d[i]);
        CHECK(eye.culling_projection[i] == (float)eye.culling_projection_d[i]);
        CHECK(eye.view_matrix[i] == (float)eye.view_matrix_d[i]);
    }
    return eye;
}

/* Right minus left along an axis, in pixels of 800x600. */
static double disparity(const stereon_rig *rig, const double point[3], int axis)
{
    stereon_rig_eye left = eye_of(rig, STEREON_EYE_LEFT), right = eye_of(rig, STEREON_EYE_RIGHT);
    double from[3], to[3];
    project(left.projection_d, point, from);
    project(right.projection_d, point, to);
    return (to[axis] - from[axis]) * (axis == 0 ? 400 : 300);
}

static void check_worked_values(const stereon_rig *rig)
{
    for (int i = 0; i < 3; i++) {
        double distance = worked[i][0], point[3] = {1, 2, -distance}, parallax;
        NEAR(disparity(rig, point, 0), worked[i][1], 0.005);
        NEAR(disparity(rig, point, 1), 0, 1e-9);
        OK(stereon_rig_get_parallax(rig, distance, 800, &parallax));
        NEAR(parallax, worked[i][1], 0.005);
        OK(stereon_rig_get_parallax(rig, distance, 0, &parallax));
        NEAR(parallax, 0.4 * (1 - 10 / distance), 1e-6);
    }
}

CASE(a_rig_from_a_matrix_has_the_worked_parallax)
{
    for (int vulkan = 0; vulkan < 2; vulkan++) {
        float single[16];
        double twice[16];
        (vulkan ? perspective_vulkan : perspective_gl)(single, 4.0f / 3);
        for (int i = 0; i < 16; i++) twice[i] = single[i];
        stereon_rig rig = worked_rig();
        rig.clip_space = vulkan ? STEREON_CLIP_VULKAN : STEREON_CLIP_GL;
        rig.projection = single;
        check_worked_values(&rig);
        rig.projection = NULL;
        rig.projection_d = twice;
        check_worked_values(&rig);
        stereon_rig_eye middle = eye_of(&rig, STEREON_EYE_MIDDLE);
        for (int i = 0; i < 16; i++) NEAR(middle.projection_d[i], twice[i], 1e-12);
    }
}

CASE(a_rig_from_a_camera_converges_on_its_target)
{
    stereon_camera camera = {
        .size = sizeof camera,
        .position = {11, 2, 3},
        .target = {1, 2, 3},
        .fov_y_degrees = 60,
        .aspect = 4.0 / 3,
    };
    stereon_rig rig = {.size = sizeof rig, .camera = &camera, .separation = 0.4};
    check_worked_values(&rig);

    rig.separation = 0;
    stereon_rig_eye eye = eye_of(&rig, STEREON_EYE_LEFT);
    NEAR(eye.convergence, 10, 1e-12);
    NEAR(eye.separation, 10.0 / 30, 1e-12);
    /* Looking down -x, the world's -z is to the right. */
    double seen[3];
    project(eye.view_matrix_d, (double[3]){1, 4, 2}, seen);
    for (int i = 0; i < 3; i++) NEAR(seen[i], ((double[3]){1, 2, -10})[i], 1e-12);
}

CASE(a_rig_gives_each_eyes_frustum_edges)
{
    stereon_frustum host = worked_frustum(), left = {.size = sizeof left}, right = left;
    stereon_rig rig = worked_rig();
    rig.frustum = &host;
    check_worked_values(&rig);

    OK(stereon_rig_get_frustum(&rig, STEREON_EYE_LEFT, &left));
    OK(stereon_rig_get_frustum(&rig, STEREON_EYE_RIGHT, &right));
    /* With a = C * aspect * tan(fovy/2), the left eye spans -(a - e/2) N/C to (a + e/2) N/C. */
    double a = 10 * host.right;
    NEAR(left.left, -(a - 0.2) / 10, 1e-12);
    NEAR(left.right, (a + 0.2) / 10, 1e-12);
    NEAR(right.left, -left.right, 1e-12);
    NEAR(right.right, -left.left, 1e-12);
    NEAR(left.bottom, host.bottom, 1e-12);
    NEAR(left.top, host.top, 1e-12);
    NEAR(left.z_near, 1, 1e-12);
    NEAR(left.z_far, 100, 1e-9);
}

CASE(an_orthographic_rig_has_depth)
{
    /* glOrtho(-4, 4, -3, 3, 0, 40), with 100 pixels to the unit: e (w - C) / C is 20 at 15. */
    const double ortho[16] = {0.25, [5] = 1.0 / 3, [10] = -0.05, [14] = -1, 1};
    stereon_rig rig = worked_rig();
    rig.projection_d = ortho;
    NEAR(disparity(&rig, (double[3]){1, 2, -15}, 0), 20, 1e-9);
    NEAR(disparity(&rig, (double[3]){1, 2, -5}, 0), -20, 1e-9);
    double parallax;
    OK(stereon_rig_get_parallax(&rig, -5, 800, &parallax));
    NEAR(parallax, -60, 1e-9);
    stereon_frustum edges = {.size = sizeof edges};
    FAILS(stereon_rig_get_frustum(&rig, STEREON_EYE_LEFT, &edges), PROJECTION, "orthographic");
}

CASE(a_rig_serves_the_sky_and_culling)
{
    stereon_frustum host = worked_frustum();
    stereon_rig rig = worked_rig();
    rig.frustum = &host;
    for (int side = -1; side <= 1; side += 2) {
        stereon_rig_eye eye = eye_of(&rig, side < 0 ? STEREON_EYE_LEFT : STEREON_EYE_RIGHT);
        double seen[3];
        project(eye.infinity_projection_d, (double[3]){0, 0, -2}, seen);
        NEAR(seen[0], side * 0.2 / 10 / host.right, 1e-12);

        /* At 50 this eye sees (e/2)(w/C - 1) = 0.8 past one edge of the host's frustum. */
        double point[3] = {-side * (50 * host.right + 0.79), 0, -50};
        project(eye.culling_projection_d, point, seen);
        CHECK(fabs(seen[0]) <= 1);
        for (int i = 0; i < 6; i++) {
            const double *plane = eye.culling_planes[i];
            CHECK(plane[0] * point[0] + plane[2] * point[2] + plane[3] >= 0);
            double twice_as_wide = plane[0] * 2 * point[0] + plane[2] * point[2] + plane[3];
            CHECK((twice_as_wide < 0) == (i == (side < 0)));
        }
    }
}

CASE(toe_in_has_the_vertical_parallax_of_its_geometry)
{
    stereon_frustum host = worked_frustum();
    stereon_rig rig = worked_rig();
    rig.frustum = &host;
    rig.toe_in = 1;
    /* An eye at t that is turned to the convergence point sees (x, y, -w) at this distance. */
    double x = 5, y = 4, w = 10, distances[2];
    for (int i = 0; i < 2; i++) {
        double t = i ? 0.2 : -0.2;
        distances[i] = (w * 10 - (x - t) * t) / hypot(t, 10);
    }
    double expected = 300 * sqrt(3) * y * (1 / distances[1] - 1 / distances[0]);
    NEAR(disparity(&rig, (double[3]){x, y, -w}, 1), expected, 1e-6);
    NEAR(disparity(&rig, (double[3]){0, 0, -10}, 0), 0, 1e-9);
}

CASE(a_tracked_rig_sees_through_its_screen)
{
    stereon_frustum host = worked_frustum();
    stereon_head head = head_at(3);
    stereon_rig rig = {.size = sizeof rig, .frustum = &host, .head = &head};
    stereon_rig_eye eye = eye_of(&rig, STEREON_EYE_RIGHT);
    NEAR(eye.separation, SEPARATION, 1e-12);
    double seen[3];
    project(eye.projection_d, head.upper_left, seen);
    NEAR(seen[0], -1, 1e-12);
    NEAR(seen[1], 1, 1e-12);
    /* The line from the eye to a point twice as far as the screen crosses it half way. */
    project(eye.projection_d, (double[3]){0, 0, -2 * CONVERGENCE}, seen);
    NEAR(seen[0], head.right_eye[0] / 2 / head.lower_right[0], 1e-12);
}

CASE(compose_mixes_and_places_two_pictures)
{
    const uint8_t red[8] = {255, 0, 0, 255, 255, 0, 0, 255};
    const uint8_t blue[8] = {0, 0, 255, 255, 0, 0, 255, 255};
    stereon_eyes eyes = {sizeof eyes, 2, 1, red, red};
    uint8_t rgba[16];
    /* Dubois's red column sums to 0.426, 0.315 and below 0, which encode to 175, 152 and 0. */
    OK(stereon_compose(NULL, &eyes, 2, 1, rgba));
    for (int i = 0; i < 3; i++) NEAR(rgba[i], ((int[3]){175, 152, 0})[i], 1);

    eyes.right = blue;
    const char *settings[] = {"mode", "top-bottom-half", "swap-eyes", "true", NULL};
    OK(stereon_compose(settings, &eyes, 2, 2, rgba));
    CHECK(memcmp(rgba, blue, 8) == 0 && memcmp(rgba + 8, red, 8) == 0);
}

CASE(vulkan_requirements_follow_the_api_version)
{
    const uint32_t vulkan_1 = 1 << 22, minor = 1 << 12;
    stereon_vk_requirements needs = {.size = sizeof needs};
    OK(stereon_vk_get_requirements(NULL, vulkan_1 + minor, &needs));
    CHECK(needs.api_version == vulkan_1 + minor && needs.extension_count == 0);

    stereon_vk_device device = {.size = sizeof device, .dynamic_rendering = 1};
    OK(stereon_vk_get_requirements(&device, vulkan_1 + 2 * minor, &needs));
    CHECK(needs.extension_count == 1 && !strcmp(needs.extensions[0], "VK_KHR_dynamic_rendering"));
    OK(stereon_vk_get_requirements(&device, vulkan_1 + 3 * minor, &needs));
    CHECK(needs.extension_count == 0 && needs.dynamic_rendering);
}
