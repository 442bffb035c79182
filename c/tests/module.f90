! The Fortran module. Expected values are from mpmath, at 30 digits.
program test_module
    use, intrinsic :: iso_fortran_env, only: sp => real32, dp => real64
    ! allow(use-all)
    use voigt_gpu
    implicit none (type, external)

    complex(dp), parameter :: w = (0.3549003328675779_dp, 0.3428717191311007_dp)
    real(dp), parameter :: x(3) = [0, 1, 2], y(2) = [0.1_dp, 0.5_dp], grid(2) = [2100, 2101]
    character(20), parameter :: paths(1) = ["line.par"]
    type(c_ptr) :: device, model
    type(voigt_gpu_gradient) :: gradient
    complex(dp) :: table(3, 2)
    complex(sp) :: single(3, 2)
    real(dp) :: profile(3), sigma(2)
    integer :: passed = 0

    profile = voigt_gpu_profile(x, 2.0_dp, 0.5_dp)
    gradient = voigt_gpu_profile_gradient(1.0_dp, 2.0_dp, 0.5_dp)
    call check(abs(voigt_gpu_w((1.0_dp, 0.5_dp)) - w) < 1e-15_dp)
    call check(abs(profile(2) - 0.14910622852086758_dp) < 1e-15_dp)
    call check(abs(gradient%dsigma + 0.04754349010109631_dp) < 1e-15_dp)

    call check(voigt_gpu_device_open("cuda", device) == VOIGT_GPU_INVALID_ARGUMENT)
    call check(index(voigt_gpu_last_error(), "cuda") > 0)
    call check(voigt_gpu_device_name(device) == "")
    call check(voigt_gpu_device_open("cpu  ", device) == VOIGT_GPU_OK)
    call check(voigt_gpu_device_name(device) == "CPU")
    call check(voigt_gpu_device_notes(device) == "")
    call check(voigt_gpu_w_grid(device, 3_c_size_t, x, 2_c_size_t, y, table) == 0)
    call check(abs(table(2, 2) - w) < 1e-15_dp)
    call check(voigt_gpu_w_grid_f32(device, 3_c_size_t, real(x, sp), 2_c_size_t, real(y, sp), &
        single) == 0)
    call check(abs(single(2, 2) - w) < 1e-6_dp)

    call check(voigt_gpu_model_open(device, ["absent"], grid, model) == VOIGT_GPU_UNREADABLE_FILE)
    call check(voigt_gpu_model_open(device, paths, grid, model, ["wing=0.5   ", "molecule=CO"]) == 0)
    call check(index(voigt_gpu_model_notes(model), "warning") == 0)
    call check(voigt_gpu_model_cross_section(model, 296.0_dp, 1.0_dp, 0.0_dp, 2_c_size_t, sigma) == 0)
    call check(abs(sigma(1) / 1.0597661318e-18_dp - 1) < 1e-7_dp .and. sigma(2) < tiny(sigma))
    call voigt_gpu_model_free(model)
    call voigt_gpu_device_free(device)
    print "(i0, a)", passed, " passed, 0 failed"

contains

    subroutine check(holds)
        logical, intent(in) :: holds
        if (.not. holds) then
            print "(a, i0, 2a)", "check ", passed + 1, " failed; ", voigt_gpu_last_error()
            error stop
        end if
        passed = passed + 1
    end subroutine check

end program test_module
