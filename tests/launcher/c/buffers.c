/* The four buffers of a window in a compatibility context, as the GL specification has them. */

#include "support.h"

/* Each name, the buffers that it draws to as bits in the order of HOLDS, and the one it reads. */
static const struct {
    GLenum name;
    int draws, reads;
} names[] = {
    {GL_FRONT_LEFT, 1, 0}, {GL_FRONT_RIGHT, 2, 1}, {GL_BACK_LEFT, 4, 2},
    {GL_BACK_RIGHT, 8, 3}, {GL_FRONT, 3, 0},       {GL_BACK, 12, 2},
    {GL_LEFT, 5, 0},       {GL_RIGHT, 10, 1},      {GL_FRONT_AND_BACK, 15, 0},
};
enum { NAME_COUNT = sizeof names / sizeof *names };

static void check_each_name(void (*paint)(void))
{
    for (int i = 0; i < NAME_COUNT; i++) {
        fill_all(1, 2, 3, 4);
        glDrawBuffer(names[i].name);
        EQUAL(integer(GL_DRAW_BUFFER), names[i].name);
        EQUAL(integer(GL_DRAW_BUFFER1), GL_NONE);
        paint();
        int bits = names[i].draws;
        HOLDS(bits & 1 ? 51 : 1, bits & 2 ? 51 : 2, bits & 4 ? 51 : 3, bits & 8 ? 51 : 4);
    }
}

static void by_triangle(void)
{
    cover(51);
}

static void by_clear(void)
{
    glClearColor(0.2f, 0.2f, 0.2f, 1);
    glClear(GL_COLOR_BUFFER_BIT);
}

static void by_clear_buffer(void)
{
    glClearBufferfv(GL_COLOR, 0, (const GLfloat[]){0.2f, 0.2f, 0.2f, 1});
}

static void by_named_clear(void)
{
    new_framebuffer();
    glClearNamedFramebufferfv(0, GL_COLOR, 0, (GLfloat[]){0.2f, 0.2f, 0.2f, 1});
    glBindFramebuffer(GL_FRAMEBUFFER, 0);
}

static void by_pixels(void)
{
    glWindowPos2i(SIDE / 2, SIDE / 2);
    glDrawPixels(1, 1, GL_RGBA, GL_UNSIGNED_BYTE, (const GLubyte[]){51, 51, 51, 255});
}

static void by_blit(void)
{
    new_framebuffer();
    by_clear();
    glBindFramebuffer(GL_DRAW_FRAMEBUFFER, 0);
    glBlitFramebuffer(0, 0, SIDE, SIDE, 0, 0, SIDE, SIDE, GL_COLOR_BUFFER_BIT, GL_NEAREST);
    glBindFramebuffer(GL_FRAMEBUFFER, 0);
}

static void drawing(void)
{
    open_window(0);
    void (*ways[])(void) = {by_triangle, by_clear,  by_clear_buffer,
                            by_pixels,   by_blit,   by_named_clear};
    for (int way = 0; way < 6; way++) check_each_name(ways[way]);
    fill_all(1, 2, 3, 4);
    fill(GL_NONE, 9);
    HOLDS(1, 2, 3, 4);
}

static void reading(void)
{
    open_window(0);
    fill_all(1, 2, 3, 4);
    for (int i = 0; i < NAME_COUNT - 1; i++) {
        glReadBuffer(names[i].name);
        EQUAL(integer(GL_READ_BUFFER), names[i].name);
        EQUAL(level_at(0, 0), names[i].reads + 1);
    }
    glReadBuffer(GL_FRONT_RIGHT);
    glDrawBuffer(GL_BACK_LEFT);
    glBlitFramebuffer(0, 0, SIDE, SIDE, 0, 0, SIDE, SIDE, GL_COLOR_BUFFER_BIT, GL_NEAREST);
    glReadBuffer(GL_BACK_RIGHT);
    glDrawBuffer(GL_FRONT_LEFT);
    glWindowPos2i(0, 0);
    glCopyPixels(0, 0, SIDE, SIDE, GL_COLOR);
    HOLDS(4, 2, 2, 4);
}

static void queries(void)
{
    open_window(0);
    GLboolean truth = 0;
    GLfloat single = 0;
    GLdouble twice = 0;
    GLint64 wide = 0;
    GLint value = 0;
    glGetBooleanv(GL_STEREO, &truth);
    glGetFloatv(GL_STEREO, &single);
    glGetDoublev(GL_STEREO, &twice);
    glGetInteger64v(GL_STEREO, &wide);
    CHECK(truth == GL_TRUE && single == 1 && twice == 1 && wide == 1);
    EQUAL(integer(GL_DOUBLEBUFFER), 1);
    EQUAL(integer(GL_DRAW_BUFFER), GL_BACK);
    EQUAL(integer(GL_READ_BUFFER), GL_BACK);
    EQUAL(integer(GL_DRAW_FRAMEBUFFER_BINDING) + integer(GL_READ_FRAMEBUFFER_BINDING), 0);
    EQUAL(integer(GL_TEXTURE_BINDING_2D) + integer(GL_RENDERBUFFER_BINDING), 0);
    EQUAL(integer(GL_DEPTH_BITS), 24);
    EQUAL(integer(GL_STENCIL_BITS), 8);
    EQUAL(glCheckFramebufferStatus(GL_FRAMEBUFFER), GL_FRAMEBUFFER_COMPLETE);
    glGetFramebufferAttachmentParameteriv(GL_FRAMEBUFFER, GL_BACK_RIGHT,
                                          GL_FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE, &value);
    EQUAL(value, GL_FRAMEBUFFER_DEFAULT);
    glGetFramebufferAttachmentParameteriv(GL_FRAMEBUFFER, GL_DEPTH,
                                          GL_FRAMEBUFFER_ATTACHMENT_DEPTH_SIZE, &value);
    EQUAL(value, 24);
    new_framebuffer();
    EQUAL(integer(GL_STEREO), 0);
    EQUAL(integer(GL_DRAW_BUFFER), GL_COLOR_ATTACHMENT0);
    glGetNamedFramebufferParameteriv(0, GL_STEREO, &value);
    EQUAL(value, 1);
}

static void attribute_stack(void)
{
    open_window(0);
    for (int i = 0; i < NAME_COUNT - 1; i++) {
        glDrawBuffer(names[i].name);
        glReadBuffer(names[i].name);
        glPushAttrib(GL_ALL_ATTRIB_BITS);
        glReadBuffer(GL_BACK_RIGHT);
        fill_all(1, 2, 3, 4);
        glPopAttrib();
        EQUAL(integer(GL_DRAW_BUFFER), names[i].name);
        EQUAL(integer(GL_READ_BUFFER), names[i].name);
        cover(9);
        int bits = names[i].draws;
        HOLDS(bits & 1 ? 9 : 1, bits & 2 ? 9 : 2, bits & 4 ? 9 : 3, bits & 8 ? 9 : 4);
    }
}

static void display_lists(void)
{
    Window window = open_window(0);
    fill_all(1, 2, 3, 4);
    glNewList(1, GL_COMPILE);
    fill(GL_BACK, 10);
    glDrawBuffer(GL_BACK_LEFT);
    cover(20);
    glReadBuffer(GL_FRONT_RIGHT);
    glEndList();
    HOLDS(1, 2, 3, 4);
    EQUAL(integer(GL_DRAW_BUFFER), GL_BACK_RIGHT);
    glCallList(1);
    HOLDS(1, 2, 20, 10);
    EQUAL(integer(GL_DRAW_BUFFER), GL_BACK_LEFT);
    EQUAL(integer(GL_READ_BUFFER), GL_FRONT_RIGHT);

    glNewList(2, GL_COMPILE_AND_EXECUTE);
    fill(GL_FRONT_RIGHT, 30);
    glDrawBuffer(GL_BACK);
    glEndList();
    glFlush();
    SHOWS(window, 1, 30);
    glXSwapBuffers(display, window);
    SHOWS(window, 20, 10);
    glCallList(2);
    glFlush();
    SHOWS(window, 20, 30);

    glNewList(3, GL_TRIANGLES);
    EQUAL(glGetError(), GL_INVALID_ENUM);
    fill(GL_BACK, 40);
    glXSwapBuffers(display, window);
    SHOWS(window, 40, 40);
}

static void front_overlay(void)
{
    Window window = open_window(0);
    fill_all(1, 2, 3, 4);
    glXSwapBuffers(display, window);
    SHOWS(window, 3, 4);
    EQUAL(level_of(GL_FRONT_RIGHT), 4);
    glDrawBuffer(GL_FRONT);
    cover(50);
    glFlush();
    SHOWS(window, 50, 50);
    cover(60);
    glDrawBuffer(GL_BACK);
    glFinish();
    SHOWS(window, 60, 60);
}

static void framebuffer_objects(void)
{
    Window window = open_window(0);
    fill_all(1, 2, 3, 4);
    GLuint framebuffer = new_framebuffer();
    fill(GL_COLOR_ATTACHMENT0, 9);
    glXSwapBuffers(display, window);
    SHOWS(window, 3, 4);
    EQUAL(integer(GL_FRAMEBUFFER_BINDING), framebuffer);
    EQUAL(level_at(0, 0), 9);
    glBindFramebufferEXT(GL_FRAMEBUFFER, 0);
    EQUAL(integer(GL_DRAW_BUFFER), GL_BACK_RIGHT);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glDeleteFramebuffers(1, &framebuffer);
    EQUAL(integer(GL_FRAMEBUFFER_BINDING), 0);
    EQUAL(integer(GL_STEREO), 1);
    fill_all(5, 6, 7, 8);
    HOLDS(5, 6, 7, 8);
}

static void errors(void)
{
    Window window = open_window(0);
    glEnable(GL_TRIANGLES);
    fill_all(1, 2, 3, 4);
    glXSwapBuffers(display, window);
    EQUAL(glGetError(), GL_INVALID_ENUM);
    EQUAL(glGetError(), GL_NO_ERROR);
    glDrawBuffer(GL_TRIANGLES);
    EQUAL(glGetError(), GL_INVALID_ENUM);
    glDrawBuffer(GL_COLOR_ATTACHMENT0);
    EQUAL(glGetError(), GL_INVALID_OPERATION);
    glReadBuffer(GL_COLOR_ATTACHMENT0);
    EQUAL(glGetError(), GL_INVALID_OPERATION);
    EQUAL(integer(GL_DRAW_BUFFER), GL_BACK_RIGHT);
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, 0, 0);
    EQUAL(glGetError(), GL_INVALID_OPERATION);
    EQUAL(level_of(GL_FRONT_LEFT), 3);
}

static void made_up_texture_names(void)
{
    Window window = open_window(0);
    fill_all(1, 2, 3, 4);
    CHECK(!glIsTexture(1));
    glDeleteTextures(1, (const GLuint[]){2});
    for (GLuint name = 1; name <= 600; name++) {
        glBindTexture(GL_TEXTURE_2D, name);
        glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 1, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, "abcd");
    }
    HOLDS(1, 2, 3, 4);
    glXSwapBuffers(display, window);
    SHOWS(window, 3, 4);
}

static void accumulation(void)
{
    Window window = open_window(ACCUMULATING);
    EQUAL(integer(GL_ACCUM_RED_BITS), 16);
    fill_all(10, 20, 30, 50);
    glAccum(GL_LOAD, 1);
    glClear(GL_ACCUM_BUFFER_BIT);
    /* Mesa sums in linear light, so only a mean of equal levels is the same on every driver. */
    glReadBuffer(GL_BACK_RIGHT);
    glAccum(GL_ACCUM, 1);
    glAccum(GL_ACCUM, 1);
    glAccum(GL_MULT, 0.5f);
    glDrawBuffer(GL_BACK_LEFT);
    glAccum(GL_RETURN, 1);
    HOLDS(10, 20, 50, 50);
    fill(GL_BACK_RIGHT, 40);
    glDrawBuffer(GL_FRONT);
    glEnable(GL_SCISSOR_TEST);
    glScissor(1, 1, SIDE, SIDE);
    glAccum(GL_RETURN, 1);
    HOLDS(50, 50, 50, 40);
    glReadBuffer(GL_FRONT_RIGHT);
    EQUAL(level_at(0, 0), 20);
    glXSwapBuffers(display, window);
    SHOWS(window, 50, 40);
}

const Case buffer_cases[] = {
    {"each_name_draws_clears_and_blits_to_its_buffers", drawing},
    {"each_name_reads_its_buffer", reading},
    {"queries_describe_a_stereo_window", queries},
    {"the_attribute_stack_keeps_the_buffers", attribute_stack},
    {"display_lists_choose_buffers_when_they_run", display_lists},
    {"a_front_overlay_shows_in_both_eyes_at_a_flush", front_overlay},
    {"leaving_a_framebuffer_object_returns_to_the_quad_buffer", framebuffer_objects},
    {"errors_are_the_programs_own", errors},
    {"made_up_texture_names_do_no_harm", made_up_texture_names},
    {"the_accumulation_buffer_serves_each_eye", accumulation},
    {0},
};
