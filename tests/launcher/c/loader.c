/* A stereo program that reaches GL in the way that its argument names. Built with LINKED it links
   GL, and built as a library it is a plug-in, which another build of it opens. */

#define _GNU_SOURCE
#include <EGL/egl.h>
#include <GL/glx.h>
#include <dlfcn.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static void *library;
static const char *way;

void *find(const char *name);

#ifdef LINKED
#define CALL(name) name
#else
#define CALL(name) ((__typeof__(&name))find(#name))
#endif

void *find(const char *name)
{
    void *(*load)(const char *) = NULL;
    if (strcmp(way, "glXGetProcAddress") == 0) load = dlsym(library, way);
    if (strcmp(way, "eglGetProcAddress") == 0 && strncmp(name, "glX", 3) != 0)
        load = dlsym(dlopen("libEGL.so.1", RTLD_NOW), way);
    void *address = load ? load(name) : dlsym(library, name);
    if (!address) abort();
    return address;
}

/* The left eye is red and the right eye is blue. */
int show(const char *how)
{
    way = how;
    library = strcmp(way, "plug-in") ? dlopen("libGL.so.1", RTLD_NOW | RTLD_LOCAL) : RTLD_DEFAULT;
    Display *display = XOpenDisplay(NULL);
    int list[] = {GLX_RGBA, GLX_DOUBLEBUFFER, GLX_STEREO, None};
    XVisualInfo *visual = CALL(glXChooseVisual)(display, 0, list);
    if (!visual) return EXIT_FAILURE;
    Window root = DefaultRootWindow(display);
    XSetWindowAttributes attributes = {
        .colormap = XCreateColormap(display, root, visual->visual, AllocNone),
    };
    Window window = XCreateWindow(display, root, 0, 0, 64, 64, 0, visual->depth, InputOutput,
                                  visual->visual, CWColormap | CWBorderPixel, &attributes);
    XMapWindow(display, window);
    CALL(glXMakeCurrent)(display, window, CALL(glXCreateContext)(display, visual, NULL, True));
    for (;; usleep(30000)) {
        for (int eye = 0; eye < 2; eye++) {
            CALL(glDrawBuffer)(eye ? GL_BACK_RIGHT : GL_BACK_LEFT);
            CALL(glClearColor)(!eye, 0, eye, 1);
            CALL(glClear)(GL_COLOR_BUFFER_BIT);
        }
        CALL(glXSwapBuffers)(display, window);
    }
}

int main(int argc, char **argv)
{
    if (argc < 3) return show(argv[1]);
    return ((int (*)(const char *))dlsym(dlopen(argv[2], RTLD_NOW | RTLD_LOCAL), "show"))(argv[1]);
}
