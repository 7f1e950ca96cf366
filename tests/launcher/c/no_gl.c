/* Prints what a program without GL can learn from the dynamic loader. Its argument is a library
   that has a function with one of GL's names: this file again. */

#define _GNU_SOURCE
#include <dlfcn.h>
#include <stdio.h>
#include <string.h>

#ifdef LIBRARY
int glFlush(void)
{
    return 42;
}
#else
int main(int argc, char **argv)
{
    const char *names[] = {"puts", "main", "glClear", "glXSwapBuffers", "eglGetProcAddress",
                           "vkCreateInstance", "glob", "missing"};
    void *handles[] = {RTLD_DEFAULT, RTLD_NEXT, dlopen(NULL, RTLD_NOW)};
    printf("error at the start: %d\n", dlerror() != NULL);
    for (int handle = 0; handle < 3; handle++) {
        for (size_t name = 0; name < sizeof names / sizeof *names; name++) {
            Dl_info info = {.dli_fname = "nowhere"};
            dladdr(dlsym(handles[handle], names[name]), &info);
            const char *error = dlerror();
            printf("%d %s: %s, %s\n", handle, names[name], info.dli_fname,
                   error ? strstr(error, "undefined") : "no error");
        }
    }
    if (argc > 1) printf("%d\n", ((int (*)(void))dlsym(dlopen(argv[1], RTLD_NOW), "glFlush"))());
    char line[4096];
    for (FILE *maps = fopen("/proc/self/maps", "r"); fgets(line, sizeof line, maps);)
        if (strstr(line, "libGL") || strstr(line, "libEGL") || strstr(line, "libX")) puts(line);
}
#endif
