/* Cases that run one to a process, and the OpenGL host that most of them play. */

#ifndef CASES_H
#define CASES_H

#define GL_GLEXT_PROTOTYPES
#include <GLFW/glfw3.h>

#include "../hosts/fixed_function.h"
#include "check.h"

#define CASE(name)                                                                                 \
    static void name(void);                                                                        \
    __attribute__((constructor)) static void add_##name(void) { add_case(#name, name); }           \
    static void name(void)

void add_case(const char *name, void (*body)(void));

/* The rig that saved pictures are judged by. */
#define SEPARATION 0.8
#define CONVERGENCE 10.0
/* The scene's focal length in pixels. */
#define FOCAL (HEIGHT / 2 * sqrt(3))
#define PARALLAX(distance) (FOCAL * SEPARATION * (1 / CONVERGENCE - 1.0 / (distance)))

/* Every line that has been logged through `rigged`, each after its level's number. */
extern char logged[];

/* Opens a window, makes its context current, and sets the scene's camera. */
GLFWwindow *open_window(void);

/* A descriptor with that rig, which logs to `logged`. */
stereon_desc rigged(const char *mode);

/* Opens a window, and makes a context from `rigged`. */
stereon_context *start(const char *mode);

/* Draws the scene as a three-line host does, and gives the number of views. */
int draw_frame(stereon_context *stereo);

/* Draws it as a host that takes its projection from each view, and leaves the last in `view`. */
int draw_views(stereon_context *stereo, stereon_view *view);

/* Saves the window's picture, which must show this mode. */
void expect(const char *mode);

/* Draws a frame, which must have no error and show this mode. */
void expect_next(stereon_context *stereo, const char *mode);

/* The centre of the window's pure white pixels, from its top left corner, and their number. */
int find_white(double centre[2]);

stereon_status status_of(stereon_context *stereo);

/* Whether a setting reads as this text. */
int reads(stereon_context *stereo, const char *key, const char *value);

/* A screen at the convergence distance that fills the scene's field of view, and the rig's eyes
 * moved `aside`. */
stereon_head head_at(double aside);

/* Gives a point's normalized device coordinates. */
void project(const double matrix[16], const double point[3], double result[3]);

#endif
