/* One GL context on two GLX windows, one above the other, as for a pair of projectors. With an
 * argument it promises to keep to each view's target. */

#include <GL/glx.h>
#include <GLFW/glfw3.h>
#include <stereon.h>

#include <stdlib.h>

#include "fixed_function.h"

static void select_output(void *user, int32_t output)
{
    GLXDrawable drawable = ((GLXDrawable *)user)[output];
    glXMakeContextCurrent(glXGetCurrentDisplay(), drawable, drawable, glXGetCurrentContext());
}

int main(int argc, char **argv)
{
    (void)argv;
    if (!glfwInit()) return EXIT_FAILURE;
    GLFWwindow *windows[2];
    GLXDrawable drawables[2];
    /* The last to open has the keyboard, and its context serves both. */
    for (int output = 1; output >= 0; output--) {
        windows[output] = glfwCreateWindow(WIDTH, HEIGHT, "output", NULL, NULL);
        if (!windows[output]) return EXIT_FAILURE;
        glfwSetWindowPos(windows[output], 0, output * HEIGHT);
        glfwMakeContextCurrent(windows[output]);
        drawables[output] = glXGetCurrentDrawable();
    }
    glfwSetInputMode(windows[0], GLFW_STICKY_KEYS, GLFW_TRUE);
    set_camera(WIDTH, HEIGHT);

    stereon_desc desc = {.size = sizeof desc, .promises = argc > 1 ? STEREON_PROMISE_TARGET : 0};
    stereon_context *stereo = stereon_gl_create(&desc);
    if (stereon_gl_set_outputs(stereo, select_output, drawables) != STEREON_OK) return EXIT_FAILURE;
    while (glfwGetKey(windows[0], GLFW_KEY_ESCAPE) != GLFW_PRESS) {
        while (stereon_next_view(stereo, NULL)) draw_scene();
        for (int output = 1; output >= 0; output--) {
            select_output(drawables, output);
            glfwSwapBuffers(windows[output]);
        }
        glfwWaitEventsTimeout(0.03);
    }
    stereon_destroy(stereo);
    return glGetError() == GL_NO_ERROR ? EXIT_SUCCESS : EXIT_FAILURE;
}
