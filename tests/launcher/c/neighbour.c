/* Another preloaded library, which says once that it has seen a swap. It finds the real function
   by RTLD_NEXT; with OPENS by dlopen and dlsym; and with HOOKS_DLSYM it also answers lookups,
   which it passes to the C library's dlsym (1) or to the next in line (2). */

#define _GNU_SOURCE
#include <GL/glx.h>
#include <dlfcn.h>
#include <stdio.h>
#include <string.h>

typedef void Swap(Display *, GLXDrawable);

static Swap *next;

static void swap(Display *display, GLXDrawable drawable)
{
    static int said;
    if (!said++) fputs("neighbour\n", stderr);
    next(display, drawable);
}

#ifdef HOOKS_DLSYM
static void *look_up(void *handle, const char *name)
{
    void *(*real)(void *, const char *) = dlvsym(RTLD_NEXT, "dlsym", "GLIBC_2.2.5");
    if (!real) real = dlvsym(RTLD_NEXT, "dlsym", "GLIBC_2.17");
    if (HOOKS_DLSYM == 2) real = real(RTLD_NEXT, "dlsym");
    return real(handle, name);
}

void *dlsym(void *handle, const char *name)
{
    void *address = look_up(handle, name);
    if (!address || handle == RTLD_NEXT || strcmp(name, "glXSwapBuffers") != 0) return address;
    if (!next && handle != RTLD_DEFAULT) next = address;
    return swap;
}
#else
#define look_up dlsym
#endif

void glXSwapBuffers(Display *display, GLXDrawable drawable)
{
#ifdef OPENS
    if (!next) next = look_up(dlopen("libGL.so.1", RTLD_NOW), "glXSwapBuffers");
#else
    if (!next) next = look_up(RTLD_NEXT, "glXSwapBuffers");
#endif
    swap(display, drawable);
}
