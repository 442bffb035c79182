/* Cross-sections of line.par, one invented line, on the device named by the argument. */

#include <string.h>
#include <voigt_gpu.h>

#include "check.h"

static const double grid[] = {2100, 2101};
static voigt_gpu_device *device;
static voigt_gpu_model *model;

static int open_model(const char *path, const char *option) {
    voigt_gpu_model_free(model);
    return voigt_gpu_model_open(device, 1, &path, option != NULL, &option, 2, grid, &model);
}

static int gives(double pressure, double mole_fraction, double peak, double wing) {
    double out[2];
    return !voigt_gpu_model_cross_section(model, 296, pressure, mole_fraction, 2, out) &&
           is_close(out[0], peak, 1e-7) && is_close(out[1], wing, 1e-7);
}

static int says(const char *text) { return strstr(voigt_gpu_last_error(), text) != NULL; }

int main(int count, char **arguments) {
    const int null = VOIGT_GPU_NULL_POINTER, invalid = VOIGT_GPU_INVALID_ARGUMENT;
    CHECK(!voigt_gpu_device_open(arguments[count - 1], &device));

    CHECK(!open_model("line.par", NULL));
    CHECK(gives(1, 0, 1.0597661318e-18, 3.8060658161e-21));
    CHECK(gives(1, 0.5, 9.0865829643e-19, 4.4346655613e-21));
    CHECK(gives(0.1, 0, 9.6389288752e-18, 3.8196305551e-22));

    double out[3];
    CHECK(voigt_gpu_model_cross_section(model, -1, 1, 0, 2, out) == invalid && says("temperature"));
    CHECK(voigt_gpu_model_cross_section(model, 296, 1, NAN, 2, out) == invalid && says("fraction"));
    CHECK(voigt_gpu_model_cross_section(model, 296, 1, 0, 3, out) == invalid && says("grid 2"));
    CHECK(voigt_gpu_model_cross_section(model, 296, 1, 0, 2, NULL) == null);
    CHECK(voigt_gpu_model_cross_section(NULL, 296, 1, 0, 2, out) == null);

    CHECK(open_model("absent.par", NULL) == VOIGT_GPU_UNREADABLE_FILE && says("absent.par"));
    CHECK(!model && !voigt_gpu_model_notes(model));
    CHECK(open_model("damaged.par", NULL) == VOIGT_GPU_DAMAGED_FILE && says("line 1"));
    CHECK(open_model(NULL, NULL) == null && says("paths[0]"));
    CHECK(open_model("line.par", "colour=red") == invalid && says("colour"));
    CHECK(open_model("line.par", "wing=far") == invalid && says("wing=far"));
    CHECK(open_model("line.par", "remove-pedestal") == invalid && says("pedestal"));
    CHECK(!open_model("no_width.par", NULL) && strstr(voigt_gpu_model_notes(model), "width"));

    CHECK(!open_model("line.par", "wing=0.5"));
    voigt_gpu_device_free(device);
    CHECK(gives(1, 0, 1.0597661318e-18, 0));
    voigt_gpu_model_free(model);
    return summary();
}
