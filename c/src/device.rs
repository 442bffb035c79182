//! Devices, on which batches and models run. Threads may share one.

use std::ffi::{CString, c_char, c_int};

use voigt_gpu::absorption::{DeviceChoice, Opened};
use voigt_gpu::spectrum::{self, Precision};

use crate::pointers::{hand_over, object, string, take_back};
use crate::status::{c_string, one_a_line, report};

/// The CPU or a GPU.
pub struct Device {
    pub(crate) inner: spectrum::Device,
    name: CString,
    notes: CString,
}

/// Opens "cpu", "gpu" (the best adapter, even a software driver) or "auto" (a hardware GPU that has
/// double precision, else the CPU). After a failure, *device is null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn voigt_gpu_device_open(
    choice: *const c_char,
    device: *mut *mut Device,
) -> c_int {
    // SAFETY: the caller's promise.
    report(|| unsafe {
        hand_over("device", device, || {
            let choice: DeviceChoice = string("choice", choice)?.to_string_lossy().parse()?;
            let needed = (choice == DeviceChoice::Auto).then_some(Precision::F64);
            let Opened { device: inner, notes, .. } = choice.open_with_notes(needed)?;
            let name = if let spectrum::Device::Gpu(gpu) = &inner { gpu.name() } else { "CPU" };
            Ok(Device { name: c_string(name), notes: one_a_line(&notes), inner })
        })
    })
}

/// "CPU", or the adapter's name. The text lasts as long as the device. Null gives null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn voigt_gpu_device_name(device: *const Device) -> *const c_char {
    // SAFETY: the caller's promise.
    unsafe { object("device", device) }.map_or(std::ptr::null(), |device| device.name.as_ptr())
}

/// A warning, one a line, for each GPU that "auto" tried and gave up. Null gives null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn voigt_gpu_device_notes(device: *const Device) -> *const c_char {
    // SAFETY: the caller's promise.
    unsafe { object("device", device) }.map_or(std::ptr::null(), |device| device.notes.as_ptr())
}

/// Frees a device, or does nothing with null. Its models go on working.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn voigt_gpu_device_free(device: *mut Device) {
    // SAFETY: the caller's promise.
    report(|| unsafe { take_back(device) });
}
