/* A program for libcerf, in C, or in C++ as for libcerf 1. */

#include <cerf.h>

#include "check.h"

int main(void) {
    double _Complex z = 1;
    __imag__ z = 0.5;
    CLOSE_PARTS(w_of_z(z), 0.3549003328675779, 0.3428717191311007);
    CLOSE_PARTS(cerf(z), 0.9507097283189572, 0.18797346722338332);
    CLOSE_PARTS(cerfc(z), 0.04929027168104282, -0.18797346722338332);
    CLOSE_PARTS(cerfcx(z), 0.3912340214521361, -0.127202410884648);
    CLOSE_PARTS(cerfi(z), 1.0244008816084458, 1.204847558314218);
    CLOSE_PARTS(cdawson(z), 0.6561220634390936, -0.08833874119034134);
    CLOSE(re_w_of_z(1, 0.5), 0.3549003328675779);
    CLOSE(im_w_of_z(1, 0.5), 0.3428717191311007);
    CHECK(re_w_of_z(1, INFINITY) == 0);
    CLOSE(im_w_of_x(0.75), 0.5901567112478783);
    CLOSE(d_im_w_of_x(0.75), 0.24314410022369518);
    CLOSE(erfcx(0.75), 0.5069376502931449);
    CLOSE(d_erfcx(0.75), -0.3679726916557954);
    CLOSE(erfi(0.75), 1.035757284411963);
    CLOSE(dawson(0.75), 0.5230127677445182);
    CLOSE(voigt(1, 2, 0.5), 0.14910622852086758);
    CLOSE(voigt(1, -2, -0.5), 0.14910622852086758);
    CLOSE(voigt_hwhm(2, 0.5), 2.632997160635584);
    CLOSE(voigt_hwhm(-2, -0.5), 2.632997160635584);
    return summary();
}
