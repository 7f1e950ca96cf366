/* A window gives a shader's first colour to every buffer that one name has chosen. */

#include "support.h"

static GLuint program;

static void attach(GLenum stage, const char *source)
{
    GLuint shader = glCreateShader(stage);
    glShaderSource(shader, 1, &source, NULL);
    glCompileShader(shader);
    glAttachShader(program, shader);
}

/* Triangle n covers the window at depth n / 4, with level 50 + 10 n, and 100 as a second colour. */
static Window start(int traits)
{
    Window window = open_window(traits);
    program = glCreateProgram();
    attach(GL_VERTEX_SHADER,
           "#version 330 core\n"
           "out float level;\n"
           "void main() {\n"
           "    int n = gl_VertexID / 3, corner = gl_VertexID % 3;\n"
           "    level = float(50 + 10 * n) / 255.0;\n"
           "    gl_Position = vec4(vec2(corner % 2, corner / 2) * 4.0 - 1.0, n / 4.0, 1);\n"
           "}\n");
    attach(GL_FRAGMENT_SHADER,
           "#version 330 core\n"
           "in float level;\n"
           "layout(location = 0) out vec4 first;\n"
           "layout(location = 1) out vec4 second;\n"
           "void main() { first = vec4(level); second = vec4(100.0 / 255.0); }\n");
    glTransformFeedbackVaryings(program, 1, (const char *[]){"level"}, GL_INTERLEAVED_ATTRIBS);
    glLinkProgram(program);
    glUseProgram(program);
    GLuint array;
    glGenVertexArrays(1, &array);
    glBindVertexArray(array);
    fill_all(1, 2, 3, 4);
    return window;
}

static void overlay(int traits)
{
    Window window = start(traits);
    glEnable(GL_BLEND);
    glBlendFunc(GL_ONE, GL_ONE);
    glDrawBuffer(GL_BACK);
    glDrawArrays(GL_TRIANGLES, 0, 3);
    HOLDS(1, 2, 53, 54);
    glXSwapBuffers(display, window);
    SHOWS(window, 53, 54);
    glDrawBuffer(GL_FRONT);
    glDrawArraysInstanced(GL_TRIANGLES, 0, 3, 2);
    glFlush();
    SHOWS(window, 153, 154);
}

static void core_overlay(void)
{
    overlay(CORE);
}

static void compatibility_overlay(void)
{
    overlay(0);
}

static void depth_and_stencil(void)
{
    start(CORE);
    glEnable(GL_DEPTH_TEST);
    glEnable(GL_STENCIL_TEST);
    glStencilFunc(GL_EQUAL, 0, 0xff);
    glStencilOp(GL_KEEP, GL_KEEP, GL_INCR);
    const GLenum orders[] = {GL_LESS, GL_LEQUAL, GL_ALWAYS};
    for (int i = 0; i < 3; i++) {
        fill(GL_BACK, 0);
        glDepthFunc(orders[i]);
        glDrawArrays(GL_TRIANGLES, 0, orders[i] == GL_ALWAYS ? 3 : 6);
        HOLDS(1, 2, 50, 50);
        GLubyte stencil = 0;
        glReadPixels(0, 0, 1, 1, GL_STENCIL_INDEX, GL_UNSIGNED_BYTE, &stencil);
        EQUAL(stencil, 1);
        EQUAL(integer(GL_DEPTH_FUNC), orders[i]);
        CHECK(integer(GL_DEPTH_WRITEMASK) && glIsEnabled(GL_STENCIL_TEST));
    }
}

static void two_outputs(void)
{
    start(CORE);
    glDrawBuffers(2, (const GLenum[]){GL_BACK_RIGHT, GL_BACK_LEFT});
    EQUAL(integer(GL_DRAW_BUFFER0), GL_BACK_RIGHT);
    EQUAL(integer(GL_DRAW_BUFFER1), GL_BACK_LEFT);
    glDrawArrays(GL_TRIANGLES, 0, 3);
    HOLDS(1, 2, 100, 50);
    glClearBufferfv(GL_COLOR, 1, (const GLfloat[]){0.2f, 0.2f, 0.2f, 1});
    HOLDS(1, 2, 51, 50);
}

static void feedback(void)
{
    start(CORE);
    GLuint buffer, query, written = 0;
    glGenBuffers(1, &buffer);
    glBindBufferBase(GL_TRANSFORM_FEEDBACK_BUFFER, 0, buffer);
    glBufferData(GL_TRANSFORM_FEEDBACK_BUFFER, 256, NULL, GL_STREAM_READ);
    glGenQueries(1, &query);
    glDrawBuffer(GL_BACK);
    glBeginQuery(GL_TRANSFORM_FEEDBACK_PRIMITIVES_WRITTEN, query);
    glBeginTransformFeedback(GL_TRIANGLES);
    glDrawArrays(GL_TRIANGLES, 0, 3);
    glEndTransformFeedback();
    glEndQuery(GL_TRANSFORM_FEEDBACK_PRIMITIVES_WRITTEN);
    glGetQueryObjectuiv(query, GL_QUERY_RESULT, &written);
    EQUAL(written, 1);
    HOLDS(1, 2, 50, 50);
}

const Case shader_cases[] = {
    {"a_core_profile_overlay_reaches_both_eyes", core_overlay},
    {"a_compatibility_shaders_overlay_reaches_both_eyes", compatibility_overlay},
    {"a_draw_to_both_eyes_writes_depth_and_stencil_once", depth_and_stencil},
    {"a_draw_to_both_eyes_records_its_vertices_once", feedback},
    {"two_shader_outputs_go_to_two_eyes", two_outputs},
    {0},
};
