/* The functions of one point, and the batches on the device named by the argument. */

#include <complex.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <voigt_gpu.h>

#include "check.h"

static void scalars(void) {
    const double complex z = 1 + 0.5 * I;
    CLOSE_PARTS(voigt_gpu_w(z), 0.3549003328675779, 0.3428717191311007);
    CLOSE_PARTS(voigt_gpu_w_derivative(z), -0.36692894660405506, 0.08773539596573325);
    CLOSE_PARTS(voigt_gpu_plasma_dispersion(z), -0.6077242989405139, 0.6290444616787879);
    CLOSE(voigt_gpu_erf(0.75), 0.7111556336535151);
    CLOSE(voigt_gpu_erfc(0.75), 0.28884436634648486);
    const voigt_gpu_gradient gradient = voigt_gpu_profile_gradient(1, 2, 0.5);
    CLOSE(gradient.value, 0.14910622852086758);
    CLOSE(gradient.dx, -0.030413104479236123);
    CLOSE(gradient.dsigma, -0.04754349010109631);
    CLOSE(gradient.dgamma, -0.047212287678877675);
    CHECK(isnan(voigt_gpu_profile(1, 2, -0.5)));
}

/* Every batch of one precision, against the functions of one point. A grid has 2 rows of 3. */
#define BATCHES(real, suffix, tolerance)                                                           \
    static void batches##suffix(const voigt_gpu_device *device) {                                  \
        const real x[] = {1, -3, 20}, a[] = {2, 0.25, 1}, b[] = {0.5, 0.125, 4};                   \
        voigt_gpu_complex##suffix w[3], slope[3], w_grid[6];                                       \
        real profile[3], profile_grid[6];                                                          \
        voigt_gpu_gradient##suffix gradient[3], gradient_grid[6];                                  \
        CHECK(!voigt_gpu_w_points##suffix(device, 3, x, a, w));                                    \
        CHECK(!voigt_gpu_w_derivative_points##suffix(device, 3, x, a, slope));                     \
        CHECK(!voigt_gpu_profile_points##suffix(device, 3, x, a, b, profile));                     \
        CHECK(!voigt_gpu_gradient_points##suffix(device, 3, x, a, b, gradient));                   \
        CHECK(!voigt_gpu_w_grid##suffix(device, 3, x, 2, a, w_grid));                              \
        CHECK(!voigt_gpu_profile_grid##suffix(device, 3, x, 2, a, b, profile_grid));               \
        CHECK(!voigt_gpu_gradient_grid##suffix(device, 3, x, 2, a, b, gradient_grid));             \
        for (int k = 0; k < 3; k++) {                                                              \
            const double complex z = x[k] + a[k] * I;                                              \
            const voigt_gpu_gradient own = voigt_gpu_profile_gradient(x[k], a[k], b[k]);           \
            const voigt_gpu_gradient row = voigt_gpu_profile_gradient(x[k], a[1], b[1]);           \
            CHECK(cabs(w[k] / voigt_gpu_w(z) - 1) < tolerance);                                    \
            CHECK(cabs(slope[k] / voigt_gpu_w_derivative(z) - 1) < 100 * tolerance);               \
            CHECK(cabs(w_grid[3 + k] / voigt_gpu_w(x[k] + a[1] * I) - 1) < tolerance);             \
            CHECK(is_close(profile[k], own.value, tolerance));                                     \
            CHECK(is_close(profile_grid[3 + k], row.value, tolerance));                            \
            CHECK(is_close(gradient[k].dgamma, own.dgamma, 100 * tolerance));                      \
            CHECK(is_close(gradient_grid[3 + k].dx, row.dx, 100 * tolerance));                     \
        }                                                                                          \
    }

BATCHES(double, , 4e-15)
BATCHES(float, _f32, 1e-6)

static void enough_for_threads(const voigt_gpu_device *device) {
    const size_t n = 70001;
    const double sigma = 2, gamma = 0.5;
    double *x = malloc(n * sizeof *x), *out = malloc(n * sizeof *out);
    for (size_t k = 0; k < n; k++)
        x[k] = (double)k / (double)(n - 1);
    CHECK(!voigt_gpu_profile_grid(device, n, x, 1, &sigma, &gamma, out));
    CLOSE(out[n - 1], 0.14910622852086758);
    free(x);
    free(out);
}

static int says(const char *text) { return strstr(voigt_gpu_last_error(), text) != NULL; }

static void refusals(voigt_gpu_device *device) {
    double x[] = {1, 2, 3};
    double complex out[2] = {7, 7};
    const int null = VOIGT_GPU_NULL_POINTER, invalid = VOIGT_GPU_INVALID_ARGUMENT;
    CHECK(voigt_gpu_w_points(NULL, 2, x, x, out) == null && says("`device`"));
    CHECK(voigt_gpu_w_points(device, 2, NULL, x, out) == null && says("`x`"));
    CHECK(voigt_gpu_w_points(device, 2, x, NULL, out) == null && says("`y`"));
    CHECK(voigt_gpu_w_points(device, 2, x, x, NULL) == null && says("`out`"));
    CHECK(voigt_gpu_w_points(device, SIZE_MAX, x, x, out) == invalid && says("elements"));
    CHECK(voigt_gpu_profile_points(device, 2, x, x, x, x + 1) == invalid && says("overlaps"));
    CHECK(out[0] == 7 && x[1] == 2);
    CHECK(voigt_gpu_profile_points(device, 1, x, x, x, x + 1) == VOIGT_GPU_OK);
    CHECK(voigt_gpu_w_points(device, 0, NULL, NULL, NULL) == VOIGT_GPU_OK);

    CHECK(voigt_gpu_device_open("cpu", NULL) == null);
    CHECK(voigt_gpu_device_open(NULL, &device) == null && !device);
    CHECK(voigt_gpu_device_open("cuda", &device) == invalid && says("cuda"));
    CHECK(!voigt_gpu_device_name(NULL));
    voigt_gpu_device_free(NULL);
}

int main(int count, char **arguments) {
    voigt_gpu_device *device;
    const int status = voigt_gpu_device_open(arguments[count - 1], &device);
    if (status) {
        fprintf(stderr, "%s\n", voigt_gpu_last_error());
        return status;
    }
    CHECK(!strcmp(voigt_gpu_device_name(device), "CPU") == !strcmp(arguments[1], "cpu"));
    scalars();
    batches(device);
    batches_f32(device);
    enough_for_threads(device);
    refusals(device);
    voigt_gpu_device_free(device);
    return summary();
}
