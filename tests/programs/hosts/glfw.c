/* A three-line host in a GLFW window: on GLX, or with the argument `egl` on EGL. */

#include <GLFW/glfw3.h>
#include <stereon.h>

#include <stdlib.h>

#include "fixed_function.h"

int main(int argc, char **argv)
{
    if (!glfwInit()) return EXIT_FAILURE;
    if (argc > 1 && strcmp(argv[1], "egl") == 0)
        glfwWindowHint(GLFW_CONTEXT_CREATION_API, GLFW_EGL_CONTEXT_API);
    GLFWwindow *window = glfwCreateWindow(WIDTH, HEIGHT, "host", NULL, NULL);
    if (!window) return EXIT_FAILURE;
    glfwSetInputMode(window, GLFW_STICKY_KEYS, GLFW_TRUE);
    glfwMakeContextCurrent(window);

    stereon_context *stereo = stereon_gl_create(NULL);
    while (glfwGetKey(window, GLFW_KEY_ESCAPE) != GLFW_PRESS) {
        int width, height;
        glfwGetFramebufferSize(window, &width, &height);
        set_camera(width, height);
        while (stereon_next_view(stereo, NULL)) draw_scene();
        glfwSwapBuffers(window);
        glfwWaitEventsTimeout(0.03);
    }
    stereon_destroy(stereo);
    GLenum error = glGetError();
    glfwTerminate();
    return error == GL_NO_ERROR ? EXIT_SUCCESS : EXIT_FAILURE;
}
