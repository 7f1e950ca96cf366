/* The scene of the C examples: three cards before a camera that looks down -z. No stereo here. */

#ifndef SCENE_H
#define SCENE_H

#include <string.h>

typedef struct {
    float place[4]; /* The centre's x, y and z, and half the side. */
    float color[4];
} Card;

enum { CARD_COUNT = 3 };

static const Card cards[CARD_COUNT] = {
    {{-1.1f, -0.7f, -5, 0.8f}, {1.0f, 0.8f, 0.6f, 1}},
    {{0.0f, 0.0f, -10, 1.9f}, {0.6f, 0.8f, 0.6f, 1}},
    {{4.2f, 2.9f, -20, 4.1f}, {0.4f, 0.4f, 0.8f, 1}},
};

static const float background[4] = {0.2f, 0.2f, 0.2f, 1};

/* A vertical field of view of 60 degrees, from distance 1 to 100, column by column. */
static inline void perspective_gl(float matrix[16], float aspect)
{
    const float focal = 1.7320508f, z_near = 1, z_far = 100;
    memset(matrix, 0, 16 * sizeof *matrix);
    matrix[0] = focal / aspect;
    matrix[5] = focal;
    matrix[10] = (z_near + z_far) / (z_near - z_far);
    matrix[11] = -1;
    matrix[14] = 2 * z_near * z_far / (z_near - z_far);
}

/* The same with y down and depth from 0 to 1. */
static inline void perspective_vulkan(float matrix[16], float aspect)
{
    perspective_gl(matrix, aspect);
    matrix[5] = -matrix[5];
    matrix[10] = (matrix[10] - 1) / 2;
    matrix[14] /= 2;
}

#endif
