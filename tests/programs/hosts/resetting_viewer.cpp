// The stereo example, made to reset its framebuffer, viewport and colour mask while it draws.

#define GL_GLEXT_PROTOTYPES
#include <GL/glut.h>

static void reset_and_clear(GLbitfield buffers)
{
    glBindFramebuffer(GL_FRAMEBUFFER, 0);
    glViewport(0, 0, glutGet(GLUT_WINDOW_WIDTH), glutGet(GLUT_WINDOW_HEIGHT));
    glColorMask(GL_TRUE, GL_TRUE, GL_TRUE, GL_TRUE);
    glClear(buffers);
}

#define glClear reset_and_clear
#include "../../../examples/cpp/glut_stereo.cpp"
