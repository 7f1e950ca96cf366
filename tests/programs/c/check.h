/* Checks that end the program with the line that failed, and pictures left for the Rust side. */

#ifndef CHECK_H
#define CHECK_H

#include <stereon.h>

#include <math.h>
#include <string.h>

#define HERE __FILE__, __LINE__
#define CHECK(truth) check(HERE, #truth, (truth) != 0)
#define OK(call) CHECK((call) == STEREON_OK)
#define NEAR(value, expected, tolerance) check_near(HERE, #value, value, expected, tolerance)
/* The latest failure has this code, and its message has these words. */
#define FAILED(code, words) check_failure(HERE, STEREON_ERROR_##code, words)
#define FAILS(call, code, words) (CHECK((call) == STEREON_ERROR_##code), FAILED(code, words))

void check(const char *file, int line, const char *text, int truth);
void check_near(const char *file, int line, const char *text, double value, double expected,
                double tolerance);
void check_failure(const char *file, int line, stereon_result code, const char *words);

/* Leaves RGBA rows, from the top down, that must show the cards in this mode with a separation of
 * 0.8 and a convergence of 10. */
void save_picture(const char *mode, int width, int height, const uint8_t *rgba);

/* Leaves both eyes of a screenshot. */
void save_eyes(const stereon_eyes *eyes);

#endif
