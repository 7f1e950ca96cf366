/* What the mono test programs share: a window, their habits, and the cards that they show.
 * cards.rs has the same numbers. */
#ifndef SCENE_H
#define SCENE_H

#include <X11/Xlib.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { WIDTH = 800, HEIGHT = 600, CARDS = 3, TEXELS = 64 };

/* 60 degrees from top to bottom. */
#define FOCAL 1.7320508f
#define NEAR 1.0f
#define FAR 100.0f

/* Left, top, right and bottom, in pixels of a window of the first size. */
typedef struct {
    float box[4], distance, color[3];
} Card;

static const Card cards[CARDS] = {
    {{200, 100, 328, 200}, 5, {1, 0, 0}},
    {{300, 250, 428, 350}, 10, {0, 1, 0}},
    {{400, 400, 528, 500}, 20, {0, 0, 1}},
};
static const Card sky = {{0, 0, WIDTH, HEIGHT}, 50, {0.25f, 0.25f, 0.25f}};
/* It lies over the first card's right edge. */
static const Card label = {{290, 170, 418, 190}, 0, {1, 1, 0}};
static const Card weapon = {{600, 520, 728, 600}, 1.5f, {1, 0, 1}};

static char **habits;

static inline int has(const char *habit) {
    for (char **given = habits; *given; given++) {
        if (!strcmp(*given, habit)) return 1;
    }
    return 0;
}

static inline void require(int holds, const char *what) {
    if (holds) return;
    fprintf(stderr, "failed: %s\n", what);
    exit(1);
}

/* Upright stripes of uneven brightness, which match themselves at one offset only. */
static inline void stripes(unsigned char rgba[TEXELS * 4]) {
    for (int texel = 0; texel < TEXELS; texel++) {
        memset(rgba + texel * 4, 150 + texel * texel * 37 % 101, 3);
        rgba[texel * 4 + 3] = 255;
    }
}

/* A card's left, bottom, right and top, in the camera's space or else in device coordinates. */
static inline void edges(const Card *card, int perspective, float out[4]) {
    float up = perspective ? card->distance / FOCAL : 1;
    float across = perspective ? up * WIDTH / HEIGHT : 1;
    out[0] = (card->box[0] * 2 / WIDTH - 1) * across;
    out[1] = (1 - card->box[3] * 2 / HEIGHT) * up;
    out[2] = (card->box[2] * 2 / WIDTH - 1) * across;
    out[3] = (1 - card->box[1] * 2 / HEIGHT) * up;
}

static inline void perspective(float matrix[16]) {
    float order = has("reversed") ? -1 : 1;
    memset(matrix, 0, 16 * sizeof *matrix);
    matrix[0] = FOCAL * HEIGHT / WIDTH;
    matrix[5] = FOCAL;
    matrix[10] = order * (FAR + NEAR) / (NEAR - FAR);
    matrix[11] = -1;
    matrix[14] = order * 2 * FAR * NEAR / (NEAR - FAR);
}

static inline Window open_window(Display *display, Visual *visual, int depth) {
    Window root = DefaultRootWindow(display);
    XSetWindowAttributes attributes = {.colormap = XCreateColormap(display, root, visual, AllocNone)};
    Window window = XCreateWindow(display, root, 0, 0, WIDTH, HEIGHT, 0, depth, InputOutput, visual,
                                  CWColormap | CWBorderPixel, &attributes);
    XStoreName(display, window, "cards");
    XMapWindow(display, window);
    XSync(display, False);
    return window;
}

/* Leaves the processor to other tests, and gives the window's size for the next frame. */
static inline void next_frame(Display *display, Window window, int size[2]) {
    XWindowAttributes attributes;
    usleep(50000);
    XGetWindowAttributes(display, window, &attributes);
    size[0] = attributes.width;
    size[1] = attributes.height;
}

#endif
