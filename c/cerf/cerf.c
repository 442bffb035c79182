/* libcerf's names, in a library of their own so that only those who ask for them get them. */

#include "cerf.h"

#include <math.h>

_cerf_cmplx w_of_z(_cerf_cmplx z) { return voigt_gpu_w(z); }
_cerf_cmplx cerf(_cerf_cmplx z) { return voigt_gpu_cerf(z); }
_cerf_cmplx cerfc(_cerf_cmplx z) { return voigt_gpu_cerfc(z); }
_cerf_cmplx cerfcx(_cerf_cmplx z) { return voigt_gpu_cerfcx(z); }
_cerf_cmplx cerfi(_cerf_cmplx z) { return voigt_gpu_cerfi(z); }
_cerf_cmplx cdawson(_cerf_cmplx z) { return voigt_gpu_cdawson(z); }

/* x + I * y would spread an infinity to both parts, and not every compiler has CMPLX. */
static _cerf_cmplx point(double x, double y) {
    const union {
        double parts[2];
        _cerf_cmplx z;
    } both = {{x, y}};
    return both.z;
}

double re_w_of_z(double x, double y) { return creal(voigt_gpu_w(point(x, y))); }
double im_w_of_z(double x, double y) { return cimag(voigt_gpu_w(point(x, y))); }
double im_w_of_x(double x) { return cimag(voigt_gpu_w(point(x, 0))); }
double erfcx(double x) { return voigt_gpu_erfcx(x); }
double erfi(double x) { return voigt_gpu_erfi(x); }
double dawson(double x) { return voigt_gpu_dawson(x); }

double d_im_w_of_x(double x) { return cimag(voigt_gpu_w_derivative(point(x, 0))); }
double d_erfcx(double x) { return -cimag(voigt_gpu_w_derivative(point(0, x))); }

double voigt(double x, double sigma, double gamma) {
    return voigt_gpu_profile(x, fabs(sigma), fabs(gamma));
}

double voigt_hwhm(double sigma, double gamma) { return voigt_gpu_hwhm(fabs(sigma), fabs(gamma)); }
