// Both headers with std::complex, as a program for libcerf 2 or 3 uses it.

#include <cerf.h>
#include <vector>
#include <voigt_gpu.h>

#include "check.h"

int main() {
    const std::complex<double> I(0, 1), z = 1.0 + 0.5 * I;
    const std::complex<double> w(0.3549003328675779, 0.3428717191311007);
    _cerf_cmplx (*const function)(_cerf_cmplx) = w_of_z;
    CHECK(abs(function(z) - w) < 1e-15);
    CHECK(abs(cerfcx(-I * z) - w) < 1e-15);
    CLOSE(cerf(0.75).real(), 0.7111556336535151);

    voigt_gpu_device *device;
    const std::vector<double> x(5, z.real()), y(5, z.imag());
    std::vector<std::complex<double>> out(5);
    CHECK(voigt_gpu_device_open("cpu", &device) == VOIGT_GPU_OK);
    CHECK(voigt_gpu_w_points(device, x.size(), x.data(), y.data(), out.data()) == VOIGT_GPU_OK);
    CHECK(abs(out.back() - w) < 1e-15);
    voigt_gpu_device_free(device);
    return summary();
}
