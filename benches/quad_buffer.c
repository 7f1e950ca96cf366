/* The bunny in red-cyan at 1920x1080, in one of two ways:

       quad_buffer quad-buffer MODEL.obj     into a quad buffer, for `stereon run` to simulate
       quad_buffer by-hand MODEL.obj         into two framebuffers, merged by its own shader

   It answers each line of input: `time` with the milliseconds of a frame, and `save` by writing
   the window's pixels to the file that follows. */

#define GL_GLEXT_PROTOTYPES
#include <GL/glx.h>
#include <X11/Xutil.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { WIDTH = 1920, HEIGHT = 1080, MOST = 1 << 18 };

static const char merge_shader[] =
    "#version 120\n"
    "uniform sampler2D left, right;\n"
    "vec3 linear(sampler2D eye) {\n"
    "    vec3 c = texture2D(eye, gl_FragCoord.xy / vec2(1920, 1080)).rgb;\n"
    "    return mix(c / 12.92, pow((c + 0.055) / 1.055, vec3(2.4)), step(0.04045, c));\n"
    "}\n"
    "void main() {\n"
    "    vec3 c = linear(left) * mat3(.437, .449, .164, -.062, -.062, -.024, -.048, -.05, -.017)\n"
    "      + linear(right) * mat3(-.011, -.032, -.007, .377, .761, .009, -.026, -.093, 1.234);\n"
    "    c = clamp(c, 0.0, 1.0);\n"
    "    c = mix(c * 12.92, 1.055 * pow(c, vec3(1.0 / 2.4)) - 0.055, step(0.0031308, c));\n"
    "    gl_FragColor = vec4(c, 1);\n"
    "}\n";

static Display *display;
static Window window;
static GLsizei index_count;
static GLuint framebuffers[2], merge;

static void fail(const char *message)
{
    fprintf(stderr, "%s\n", message);
    exit(EXIT_FAILURE);
}

static void open_window(int by_hand)
{
    /* The hand-written window needs no depth of its own. */
    int list[] = {GLX_RGBA, GLX_DOUBLEBUFFER, GLX_RED_SIZE, 8, by_hand ? None : GLX_STEREO,
                  GLX_DEPTH_SIZE, 24, None};
    display = XOpenDisplay(NULL);
    XVisualInfo *visual = display ? glXChooseVisual(display, DefaultScreen(display), list) : NULL;
    if (!visual) fail("There is no such visual.");
    Window root = DefaultRootWindow(display);
    XSetWindowAttributes attributes = {
        .colormap = XCreateColormap(display, root, visual->visual, AllocNone),
    };
    window = XCreateWindow(display, root, by_hand * WIDTH, 0, WIDTH, HEIGHT, 0, visual->depth,
                           InputOutput, visual->visual, CWColormap | CWBorderPixel, &attributes);
    XMapWindow(display, window);
    glXMakeCurrent(display, window, glXCreateContext(display, visual, NULL, True));
}

static void upload(GLenum target, size_t size, const void *data)
{
    GLuint buffer;
    glGenBuffers(1, &buffer);
    glBindBuffer(target, buffer);
    glBufferData(target, size, data, GL_STATIC_DRAW);
}

static void load_model(const char *path)
{
    /* A position, then a normal. */
    static GLfloat vertices[MOST][6];
    static GLuint indices[MOST];
    GLuint count = 0;
    char line[256];
    FILE *file = fopen(path, "r");
    if (!file) fail("The model is missing.");
    while (fgets(line, sizeof line, file) && count + 2 < MOST && index_count + 3 < MOST) {
        GLfloat *v = vertices[count + 1];
        GLuint *f = indices + index_count;
        count += sscanf(line, "v %f %f %f", v, v + 1, v + 2) == 3;
        if (sscanf(line, "f %u %u %u", f, f + 1, f + 2) != 3) continue;
        if (f[0] > count || f[1] > count || f[2] > count) fail("The model has a bad face.");
        const GLfloat *p = vertices[f[0]], *q = vertices[f[1]], *r = vertices[f[2]];
        for (int i = 0; i < 3; i++) {
            int j = (i + 1) % 3, k = (i + 2) % 3;
            GLfloat cross = (q[j] - p[j]) * (r[k] - p[k]) - (q[k] - p[k]) * (r[j] - p[j]);
            for (int corner = 0; corner < 3; corner++) vertices[f[corner]][3 + i] += cross;
        }
        index_count += 3;
    }
    fclose(file);
    upload(GL_ARRAY_BUFFER, (count + 1) * sizeof *vertices, vertices);
    upload(GL_ELEMENT_ARRAY_BUFFER, index_count * sizeof *indices, indices);
    glVertexPointer(3, GL_FLOAT, sizeof *vertices, NULL);
    glNormalPointer(GL_FLOAT, sizeof *vertices, (void *)(3 * sizeof(GLfloat)));
    glEnableClientState(GL_VERTEX_ARRAY);
    glEnableClientState(GL_NORMAL_ARRAY);
    glEnable(GL_NORMALIZE);
    glEnable(GL_LIGHTING);
    glEnable(GL_LIGHT0);
    glClearColor(0.12f, 0.12f, 0.16f, 1);
}

static void make_targets(void)
{
    GLuint textures[2], depth, shader = glCreateShader(GL_FRAGMENT_SHADER);
    glGenFramebuffers(2, framebuffers);
    glGenTextures(2, textures);
    glGenRenderbuffers(1, &depth);
    glBindRenderbuffer(GL_RENDERBUFFER, depth);
    glRenderbufferStorage(GL_RENDERBUFFER, GL_DEPTH_COMPONENT24, WIDTH, HEIGHT);
    for (int eye = 0; eye < 2; eye++) {
        glActiveTexture(GL_TEXTURE0 + eye);
        glBindTexture(GL_TEXTURE_2D, textures[eye]);
        glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, WIDTH, HEIGHT, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL);
        glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
        glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, GL_NEAREST);
        glBindFramebuffer(GL_FRAMEBUFFER, framebuffers[eye]);
        glFramebufferTexture(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, textures[eye], 0);
        glFramebufferRenderbuffer(GL_FRAMEBUFFER, GL_DEPTH_ATTACHMENT, GL_RENDERBUFFER, depth);
    }
    glShaderSource(shader, 1, (const char *[]){merge_shader}, NULL);
    glCompileShader(shader);
    merge = glCreateProgram();
    glAttachShader(merge, shader);
    glLinkProgram(merge);
    glProgramUniform1i(merge, glGetUniformLocation(merge, "right"), 1);
}

/* The eyes are 0.12 apart and converge at distance 3.5, where the bunny is. */
static void draw_eye(double offset)
{
    const double top = 0.4142, side = top * WIDTH / HEIGHT, skew = -offset / 3.5;
    glEnable(GL_DEPTH_TEST);
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    glMatrixMode(GL_PROJECTION);
    glLoadIdentity();
    glFrustum(skew - side, skew + side, -top, top, 1, 10);
    glTranslated(-offset, 0, -3.5);
    glDrawElements(GL_TRIANGLES, index_count, GL_UNSIGNED_INT, NULL);
}

static void draw_frame(void)
{
    for (int eye = 0; eye < 2; eye++) {
        if (merge) glBindFramebuffer(GL_FRAMEBUFFER, framebuffers[eye]);
        else glDrawBuffer(eye ? GL_BACK_RIGHT : GL_BACK_LEFT);
        draw_eye(eye ? 0.06 : -0.06);
    }
    if (merge) {
        glBindFramebuffer(GL_FRAMEBUFFER, 0);
        glDisable(GL_DEPTH_TEST);
        glDisable(GL_LIGHTING);
        glLoadIdentity();
        glUseProgram(merge);
        glRectf(-1, -1, 1, 1);
        glUseProgram(0);
        glEnable(GL_LIGHTING);
    }
    glXSwapBuffers(display, window);
    glFinish();
    XSync(display, False);
}

static double milliseconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec * 1e3 + now.tv_nsec / 1e6;
}

static void save(const char *path)
{
    XImage *image = XGetImage(display, window, 0, 0, WIDTH, HEIGHT, AllPlanes, ZPixmap);
    FILE *file = fopen(path, "wb");
    if (!image || !file) fail("The picture cannot be saved.");
    for (int pixel = 0; pixel < WIDTH * HEIGHT; pixel++)
        fwrite(image->data + 4 * pixel, 3, 1, file);
    fclose(file);
    XDestroyImage(image);
}

int main(int argc, char **argv)
{
    if (argc != 3) fail("Give quad-buffer or by-hand, and a model.");
    int by_hand = strcmp(argv[1], "by-hand") == 0;
    open_window(by_hand);
    load_model(argv[2]);
    if (by_hand) make_targets();
    for (char line[4096]; fgets(line, sizeof line, stdin); fflush(stdout)) {
        double start = milliseconds();
        line[strcspn(line, "\n")] = 0;
        if (strncmp(line, "save ", 5) == 0) save(line + 5);
        else draw_frame();
        printf("%f\n", milliseconds() - start);
    }
}
