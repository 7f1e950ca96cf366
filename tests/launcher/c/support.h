/* A GLX window, and checks of what its buffers and the screen hold. Colours are grey levels. */

#ifndef SUPPORT_H
#define SUPPORT_H

#define GL_GLEXT_PROTOTYPES
#include <GL/glx.h>

#define CHECK(truth) check(truth, #truth, __FILE__, __LINE__)
#define EQUAL(actual, expected) equal(actual, expected, #actual, __FILE__, __LINE__)
/* The centre of the front left, front right, back left and back right buffer. */
#define HOLDS(fl, fr, bl, br) \
    (EQUAL(level_of(GL_FRONT_LEFT), fl), EQUAL(level_of(GL_FRONT_RIGHT), fr), \
     EQUAL(level_of(GL_BACK_LEFT), bl), EQUAL(level_of(GL_BACK_RIGHT), br))
/* Mode red-cyan-color puts the left eye's level into red, and the right eye's into green. */
#define SHOWS(window, left, right) CHECK(comes_to_show(window, left, right))

enum { SIDE = 64 };
enum { SINGLE = 1, CORE = 2, MULTISAMPLED = 4, ACCUMULATING = 8, MONO = 16 };

typedef struct {
    const char *name;
    void (*run)(void);
} Case;

extern const Case buffer_cases[], shader_cases[], visual_cases[], window_cases[];
extern Display *display;

void check(int truth, const char *text, const char *file, int line);
void equal(long actual, long expected, const char *text, const char *file, int line);

GLXFBConfig choose_config(int traits);
/* Each window lies to the right of the one before. */
Window window_of(XVisualInfo *visual);
Window new_window(int traits);
GLXContext new_context(int traits, GLXContext shares);
/* Makes a window and a context, and makes them current. */
Window open_window(int traits);

int integer(GLenum name);
void fill(GLenum buffer, int level);
void fill_all(int front_left, int front_right, int back_left, int back_right);
/* Covers the viewport in fixed function. */
void cover(int level);
int level_at(int x, int y);
int level_of(GLenum buffer);
/* A complete framebuffer object, which is left bound. */
GLuint new_framebuffer(void);
int comes_to_show(Window window, int left, int right);

#endif
