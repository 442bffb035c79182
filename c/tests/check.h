/* What the tests share. Their expected values are from mpmath, at 30 digits. */

#include <math.h>
#include <stdio.h>

static int passed, failed;

static inline void check(int holds, const char *text, int line) {
    ++*(holds ? &passed : &failed);
    if (!holds)
        fprintf(stderr, "line %d: %s\n", line, text);
}

static inline int is_close(double found, double expected, double tolerance) {
    return fabs(found - expected) <= tolerance * fabs(expected);
}

static inline int summary(void) {
    printf("%d passed, %d failed\n", passed, failed);
    return failed != 0;
}

#define CHECK(condition) check(condition, #condition, __LINE__)
#define CLOSE(found, expected) CHECK(is_close(found, expected, 1e-14))
#define CLOSE_PARTS(found, re, im) (CLOSE(__real__(found), re), CLOSE(__imag__(found), im))
