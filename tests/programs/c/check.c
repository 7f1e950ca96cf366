#include "check.h"

#include <stdio.h>
#include <stdlib.h>

void check(const char *file, int line, const char *text, int truth)
{
    if (truth) return;
    fprintf(stderr, "%s:%d: not so: %s\nThe last error is %d: %s\n", file, line, text,
            stereon_last_result(), stereon_last_error());
    exit(EXIT_FAILURE);
}

void check_near(const char *file, int line, const char *text, double value, double expected,
                double tolerance)
{
    char claim[256];
    snprintf(claim, sizeof claim, "%s, which is %.12g, is %.12g", text, value, expected);
    check(file, line, claim, fabs(value - expected) <= tolerance);
}

void check_failure(const char *file, int line, stereon_result code, const char *words)
{
    char claim[256];
    snprintf(claim, sizeof claim, "the last error is %d and says '%s'", code, words);
    check(file, line, claim, stereon_last_result() == code && strstr(stereon_last_error(), words));
}

void save_picture(const char *mode, int width, int height, const uint8_t *rgba)
{
    static int count;
    char name[128];
    snprintf(name, sizeof name, "%d %s %d %d.rgba", ++count, mode, width, height);
    FILE *file = fopen(name, "wb");
    CHECK(file && fwrite(rgba, 4 * width * height, 1, file) == 1 && fclose(file) == 0);
}

void save_eyes(const stereon_eyes *eyes)
{
    save_picture("left", eyes->width, eyes->height, eyes->left);
    save_picture("right", eyes->width, eyes->height, eyes->right);
}
