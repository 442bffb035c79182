/* Times libcerf's interface as we serve it, and as the libcerfcpp named by the argument does. */

#include <cerf.h>
#include <dlfcn.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum { POINTS = 1 << 18, ROUNDS = 9 };

/* C passes a complex number as C++ does, so one type serves both libraries. */
typedef double complex (*Function)(double complex);

static double complex points[POINTS], results[2][POINTS];

static double uniform(double low, double high) { return low + (high - low) * drand48(); }

static double nanoseconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return 1e9 * (double)now.tv_sec + (double)now.tv_nsec;
}

/* The two take turns, so that both meet the same disturbances. */
static void race(const char *name, const Function functions[2]) {
    double best[2] = {INFINITY, INFINITY}, difference = 0;
    for (int turn = 0; turn < 2 * ROUNDS; turn++) {
        const int side = turn % 2;
        const double start = nanoseconds();
        for (int k = 0; k < POINTS; k++)
            results[side][k] = functions[side](points[k]);
        best[side] = fmin(best[side], (nanoseconds() - start) / POINTS);
    }
    for (int k = 0; k < POINTS; k++)
        difference = fmax(difference, cabs(results[0][k] / results[1][k] - 1));
    printf("%-6s %8.1f %8.1f %7.2fx %11.1e\n", name, best[0], best[1], best[1] / best[0],
           difference);
}

int main(int count, char **arguments) {
    void *library = dlopen(arguments[count - 1], RTLD_NOW);
    Function functions[2] = {w_of_z, NULL};
    if (!library || !(*(void **)&functions[1] = dlsym(library, "_Z6w_of_zSt7complexIdE"))) {
        fprintf(stderr, "%s\n", dlerror());
        return 1;
    }
    puts("w_of_z ours, ns  libcerf speed-up  difference");
    for (int k = 0; k < POINTS; k++)
        points[k] = uniform(0, 22) + I * pow(10, uniform(-10, -1));
    race("strip", functions);
    for (int k = 0; k < POINTS; k++)
        points[k] = uniform(22, 4000) + I * pow(10, uniform(-10, -1));
    race("wing", functions);
    for (int k = 0; k < POINTS; k++)
        points[k] = uniform(0, 10) + I * uniform(0, 10);
    race("box", functions);
    return 0;
}
