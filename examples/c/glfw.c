/* Stereo in a core-profile OpenGL program. M steps through the display modes, and Escape quits. */

#define GL_GLEXT_PROTOTYPES
#define GLFW_INCLUDE_GLCOREARB
#include <GLFW/glfw3.h>
#include <stereon.h>

#include <stdio.h>
#include <stdlib.h>

#include "scene.h"

static const char vertex_shader[] =
    "#version 330 core\n"
    "uniform mat4 projection;\n"
    "uniform vec4 place;\n"
    "void main() {\n"
    "    vec2 corner = vec2(gl_VertexID % 2, gl_VertexID / 2) * 2.0 - 1.0;\n"
    "    gl_Position = projection * vec4(place.xy + corner * place.w, place.z, 1.0);\n"
    "}\n";

static const char fragment_shader[] =
    "#version 330 core\n"
    "uniform vec4 color;\n"
    "out vec4 pixel;\n"
    "void main() { pixel = color; }\n";

static void attach_shader(GLuint program, GLenum stage, const char *source)
{
    GLuint shader = glCreateShader(stage);
    glShaderSource(shader, 1, &source, NULL);
    glCompileShader(shader);
    glAttachShader(program, shader);
    glDeleteShader(shader);
}

static GLuint init_gl(void)
{
    GLuint program = glCreateProgram(), vertex_array;
    attach_shader(program, GL_VERTEX_SHADER, vertex_shader);
    attach_shader(program, GL_FRAGMENT_SHADER, fragment_shader);
    glLinkProgram(program);
    /* State set here stays set: stereon puts back whatever it changes. */
    glUseProgram(program);
    glGenVertexArrays(1, &vertex_array);
    glBindVertexArray(vertex_array);
    glEnable(GL_DEPTH_TEST);
    glClearColor(background[0], background[1], background[2], background[3]);
    return program;
}

static void draw_scene(GLuint program, const float projection[16])
{
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    glUniformMatrix4fv(glGetUniformLocation(program, "projection"), 1, GL_FALSE, projection);
    for (int i = 0; i < CARD_COUNT; i++) {
        glUniform4fv(glGetUniformLocation(program, "place"), 1, cards[i].place);
        glUniform4fv(glGetUniformLocation(program, "color"), 1, cards[i].color);
        glDrawArrays(GL_TRIANGLE_STRIP, 0, 4);
    }
}

static void on_key(GLFWwindow *window, int key, int scancode, int action, int modifiers)
{
    static uint32_t mode;
    (void)scancode, (void)modifiers;
    if (action != GLFW_PRESS) return;
    if (key == GLFW_KEY_ESCAPE) glfwSetWindowShouldClose(window, GLFW_TRUE);
    if (key == GLFW_KEY_M) {
        mode = stereon_mode_name(mode + 1) ? mode + 1 : 0;
        stereon_set(glfwGetWindowUserPointer(window), "mode", stereon_mode_name(mode));
        glfwSetWindowTitle(window, stereon_mode_name(mode));
    }
}

static GLFWwindow *open_window(int quad_buffer)
{
    glfwWindowHint(GLFW_CONTEXT_VERSION_MAJOR, 3);
    glfwWindowHint(GLFW_CONTEXT_VERSION_MINOR, 3);
    glfwWindowHint(GLFW_OPENGL_PROFILE, GLFW_OPENGL_CORE_PROFILE);
    glfwWindowHint(GLFW_STEREO, quad_buffer);
    return glfwCreateWindow(640, 480, "Cards in OpenGL", NULL, NULL);
}

int main(void)
{
    /* Only the program can ask for a quad buffer. Most screens have none. */
    GLFWwindow *window = glfwInit() ? open_window(GLFW_TRUE) : NULL;
    if (!window) window = open_window(GLFW_FALSE);
    if (!window) {
        fputs("There is no display with OpenGL 3.3.\n", stderr);
        return EXIT_FAILURE;
    }
    glfwMakeContextCurrent(window);
    GLuint program = init_gl();

    /* draw_scene leaves framebuffer, viewport, masks and scissor alone, which saves copies. */
    stereon_desc desc = {
        .size = sizeof desc,
        .promises = STEREON_PROMISE_TARGET | STEREON_PROMISE_MASKS,
    };
    stereon_context *stereo = stereon_gl_create(&desc);
    glfwSetWindowUserPointer(window, stereo);
    glfwSetKeyCallback(window, on_key);

    while (!glfwWindowShouldClose(window)) {
        int width, height;
        glfwWaitEventsTimeout(1.0 / 60);
        glfwGetFramebufferSize(window, &width, &height);
        if (width == 0 || height == 0) continue;
        glViewport(0, 0, width, height);

        float projection[16];
        perspective_gl(projection, (float)width / height);
        stereon_set_projection(stereo, projection);
        stereon_view view = {.size = sizeof view};
        while (stereon_next_view(stereo, &view)) draw_scene(program, view.projection);
        glfwSwapBuffers(window);
    }

    stereon_destroy(stereo);
    glfwTerminate();
    return EXIT_SUCCESS;
}
