/* The ways to ask GLX for stereo, and not to. */

#include "support.h"

#define LOAD(type, name) ((type)glXGetProcAddressARB((const GLubyte *)name))

static void check_window(Window window, GLXDrawable drawable, GLXContext context, int is_stereo)
{
    CHECK(glXMakeCurrent(display, drawable, context));
    EQUAL(integer(GL_STEREO), is_stereo);
    fill(GL_BACK, 10);
    if (is_stereo) fill(GL_BACK_RIGHT, 20);
    glXSwapBuffers(display, drawable);
    SHOWS(window, 10, is_stereo ? 20 : 10);
    EQUAL(glGetError(), GL_NO_ERROR);
}

static void check_visual(int *list, int is_stereo)
{
    XVisualInfo *visual = glXChooseVisual(display, 0, list);
    Window window = window_of(visual);
    int value = -1;
    EQUAL(glXGetConfig(display, visual, GLX_STEREO, &value), Success);
    EQUAL(value, is_stereo);
    check_window(window, window, glXCreateContext(display, visual, NULL, True), is_stereo);
}

static void flag_form(void)
{
    check_visual((int[]){GLX_STEREO, GLX_RGBA, GLX_DOUBLEBUFFER, None}, 1);
    /* The value of this size is that of GLX_STEREO. */
    check_visual((int[]){GLX_RGBA, GLX_RED_SIZE, 6, GLX_DOUBLEBUFFER, None}, 0);
    check_visual((int[]){GLX_RGBA, GLX_LEVEL, 0, GLX_DOUBLEBUFFER, GLX_STEREO, None}, 1);
}

static void check_config(GLXFBConfig config, int is_stereo)
{
    int value = -1;
    EQUAL(glXGetFBConfigAttrib(display, config, GLX_STEREO, &value), Success);
    EQUAL(value, is_stereo);
    Window window = window_of(glXGetVisualFromFBConfig(display, config));
    GLXContext context = glXCreateNewContext(display, config, GLX_RGBA_TYPE, NULL, True);
    check_window(window, glXCreateWindow(display, config, window, NULL), context, is_stereo);
}

static void pair_form(void)
{
    const int wishes[] = {True, False, (int)GLX_DONT_CARE};
    for (int i = 0; i < 3; i++) {
        int count, list[] = {GLX_RED_SIZE, 6, GLX_STEREO, wishes[i], GLX_DOUBLEBUFFER, True, None};
        check_config(glXChooseFBConfig(display, 0, list, &count)[0], wishes[i] == True);
    }
    int count = 0;
    CHECK(glXChooseFBConfig(display, 0, NULL, &count) && count > 0);
}

static void sgix(void)
{
    int count, value = 0, list[] = {GLX_STEREO, True, GLX_DOUBLEBUFFER, True, None};
    PFNGLXCHOOSEFBCONFIGSGIXPROC choose =
        LOAD(PFNGLXCHOOSEFBCONFIGSGIXPROC, "glXChooseFBConfigSGIX");
    /* Behind libglvnd, Mesa's finds nothing even for a mono list. */
    if (!choose(display, 0, list + 2, &count))
        choose = (PFNGLXCHOOSEFBCONFIGSGIXPROC)glXChooseFBConfig;
    GLXFBConfig config = choose(display, 0, list, &count)[0];
    LOAD(PFNGLXGETFBCONFIGATTRIBSGIXPROC, "glXGetFBConfigAttribSGIX")
    (display, config, GLX_STEREO, &value);
    EQUAL(value, 1);
    Window window = window_of(LOAD(PFNGLXGETVISUALFROMFBCONFIGSGIXPROC,
                                   "glXGetVisualFromFBConfigSGIX")(display, config));
    GLXContext context = LOAD(PFNGLXCREATECONTEXTWITHCONFIGSGIXPROC,
                              "glXCreateContextWithConfigSGIX")(display, config, GLX_RGBA_TYPE,
                                                                NULL, True);
    check_window(window, window, context, 1);
}

static int attribute(GLXFBConfig config, int name)
{
    int value = 0;
    glXGetFBConfigAttrib(display, config, name, &value);
    return value;
}

static void enumerating(void)
{
    int count;
    GLXFBConfig *configs = glXGetFBConfigs(display, 0, &count);
    for (int is_stereo = 1; is_stereo >= 0; is_stereo--) {
        int i = 0;
        while (i < count
               && !(attribute(configs[i], GLX_STEREO) == is_stereo
                    && attribute(configs[i], GLX_DOUBLEBUFFER)
                    && attribute(configs[i], GLX_RED_SIZE) == 8
                    && attribute(configs[i], GLX_VISUAL_ID)))
            i++;
        CHECK(i < count);
        check_config(configs[i], is_stereo);
        XVisualInfo *visual = glXGetVisualFromFBConfig(display, configs[i]);
        Window window = window_of(visual);
        check_window(window, window, glXCreateContext(display, visual, NULL, True), is_stereo);
    }
    XFree(configs);
}

const Case visual_cases[] = {
    {"a_visual_is_stereo_by_a_bare_attribute", flag_form},
    {"a_configuration_is_stereo_by_the_attributes_value", pair_form},
    {"an_sgix_configuration_is_stereo", sgix},
    {"the_list_of_all_configurations_has_stereo_ones", enumerating},
    {0},
};
