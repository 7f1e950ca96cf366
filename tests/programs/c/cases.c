#include "cases.h"

#include <stdio.h>
#include <stdlib.h>

static struct {
    const char *name;
    void (*body)(void);
} cases[128];
static size_t case_count;

char logged[16384];

void add_case(const char *name, void (*body)(void))
{
    CHECK(case_count < sizeof cases / sizeof *cases);
    cases[case_count].name = name;
    cases[case_count++].body = body;
}

GLFWwindow *open_window(void)
{
    CHECK(glfwInit());
    GLFWwindow *window = glfwCreateWindow(WIDTH, HEIGHT, "case", NULL, NULL);
    CHECK(window);
    glfwMakeContextCurrent(window);
    set_camera(WIDTH, HEIGHT);
    return window;
}

static void append_line(void *user, int32_t level, const char *line)
{
    CHECK(user == logged);
    size_t used = strlen(logged);
    snprintf(logged + used, sizeof logged - used, "%d %s\n", level, line);
}

stereon_desc rigged(const char *mode)
{
    return (stereon_desc){
        .size = sizeof(stereon_desc),
        .mode = mode,
        .separation = SEPARATION,
        .convergence = CONVERGENCE,
        .log = append_line,
        .log_user = logged,
    };
}

stereon_context *start(const char *mode)
{
    open_window();
    stereon_desc desc = rigged(mode);
    stereon_context *stereo;
    CHECK(stereo = stereon_gl_create(&desc));
    return stereo;
}

int draw_frame(stereon_context *stereo)
{
    int count = 0;
    for (; stereon_next_view(stereo, NULL); count++) draw_scene();
    return count;
}

int draw_views(stereon_context *stereo, stereon_view *view)
{
    int count = 0;
    *view = (stereon_view){.size = sizeof *view};
    for (; stereon_next_view(stereo, view); count++) {
        CHECK(view->index == (uint32_t)count);
        glMatrixMode(GL_PROJECTION);
        glLoadMatrixf(view->projection);
        glMatrixMode(GL_MODELVIEW);
        draw_scene();
    }
    return count;
}

static uint8_t pixels[HEIGHT][WIDTH][4];

static void read_window(void)
{
    for (int y = 0; y < HEIGHT; y++)
        glReadPixels(0, HEIGHT - 1 - y, WIDTH, 1, GL_RGBA, GL_UNSIGNED_BYTE, pixels[y]);
    CHECK(glGetError() == GL_NO_ERROR);
}

void expect(const char *mode)
{
    read_window();
    save_picture(mode, WIDTH, HEIGHT, (const uint8_t *)pixels);
    /* So that this picture cannot pass for the next. */
    glClearColor(1, 0, 1, 1);
    glClear(GL_COLOR_BUFFER_BIT);
}

void expect_next(stereon_context *stereo, const char *mode)
{
    draw_frame(stereo);
    OK(status_of(stereo).result);
    expect(mode);
}

int find_white(double centre[2])
{
    read_window();
    int count = 0;
    centre[0] = centre[1] = 0;
    for (int y = 0; y < HEIGHT; y++)
        for (int x = 0; x < WIDTH; x++) {
            if (memcmp(pixels[y][x], "\xff\xff\xff", 3) != 0) continue;
            count++;
            centre[0] += (x + 0.5 - centre[0]) / count;
            centre[1] += (y + 0.5 - centre[1]) / count;
        }
    return count;
}

stereon_status status_of(stereon_context *stereo)
{
    stereon_status status = {.size = sizeof status};
    OK(stereon_get_status(stereo, &status));
    return status;
}

int reads(stereon_context *stereo, const char *key, const char *value)
{
    char buffer[64];
    OK(stereon_get(stereo, key, buffer, sizeof buffer));
    return strcmp(buffer, value) == 0;
}

stereon_head head_at(double aside)
{
    double x = WIDTH / 2 * CONVERGENCE / FOCAL, y = HEIGHT / 2 * CONVERGENCE / FOCAL;
    return (stereon_head){
        .size = sizeof(stereon_head),
        .lower_left = {-x, -y, -CONVERGENCE},
        .lower_right = {x, -y, -CONVERGENCE},
        .upper_left = {-x, y, -CONVERGENCE},
        .left_eye = {aside - SEPARATION / 2, 0, 0},
        .right_eye = {aside + SEPARATION / 2, 0, 0},
    };
}

void project(const double matrix[16], const double point[3], double result[3])
{
    double clip[4];
    for (int row = 0; row < 4; row++) {
        clip[row] = matrix[12 + row];
        for (int column = 0; column < 3; column++)
            clip[row] += matrix[4 * column + row] * point[column];
    }
    for (int row = 0; row < 3; row++) result[row] = clip[row] / clip[3];
}

/* The argument is a case to run, or something to list. */
int main(int argc, char **argv)
{
    CHECK(argc == 2);
    if (strcmp(argv[1], "version") == 0) {
        CHECK(puts(stereon_version()) >= 0);
    } else if (strcmp(argv[1], "modes") == 0) {
        for (uint32_t i = 0; stereon_mode_name(i); i++) puts(stereon_mode_name(i));
        CHECK(stereon_mode_name(UINT32_MAX) == NULL);
    } else if (strcmp(argv[1], "cases") == 0) {
        for (size_t i = 0; i < case_count; i++) puts(cases[i].name);
    } else {
        size_t i = 0;
        while (i < case_count && strcmp(argv[1], cases[i].name) != 0) i++;
        CHECK(i < case_count);
        cases[i].body();
        glfwTerminate();
    }
    return EXIT_SUCCESS;
}
