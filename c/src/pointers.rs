//! Turns the caller's pointers into references, refusing whatever can be seen to be wrong.
//!
//! The rest is the caller's promise: each pointer that is not null leads to as many elements as its
//! count says, or to a terminated string, and no other thread writes to them during the call.

use std::ffi::{CStr, c_char};
use std::slice;

use crate::status::{Failure, Result, VOIGT_GPU_NULL_POINTER};

fn check<T>(name: &str, start: *const T, count: usize) -> Result {
    if start.is_null() {
        Err(Failure(VOIGT_GPU_NULL_POINTER, format!("`{name}` is a null pointer")))
    } else if !start.is_aligned() {
        Err(Failure::invalid(format!("`{name}` is not aligned for its type")))
    } else if count > isize::MAX as usize / size_of::<T>() {
        Err(Failure::invalid(format!("`{name}` cannot have {count} elements")))
    } else {
        Ok(())
    }
}

pub unsafe fn input<'a, T>(name: &str, start: *const T, count: usize) -> Result<&'a [T]> {
    if count == 0 {
        return Ok(&[]);
    }
    check(name, start, count)?;
    // SAFETY: the checks, and the caller's promise.
    Ok(unsafe { slice::from_raw_parts(start, count) })
}

/// An array to write to, which must lie apart from the call's `inputs`.
pub unsafe fn output<'a, T, I>(
    name: &str,
    start: *mut T,
    count: usize,
    inputs: &[&[I]],
) -> Result<&'a mut [T]> {
    if count == 0 {
        return Ok(&mut []);
    }
    check(name, start, count)?;
    let (low, high) = (start.addr(), start.wrapping_add(count).addr());
    let mut spans = inputs.iter().map(|input| input.as_ptr_range());
    if spans.any(|span| span.start.addr() < high && low < span.end.addr()) {
        return Err(Failure::invalid(format!("`{name}` overlaps an input")));
    }
    // SAFETY: the checks, and the caller's promise.
    Ok(unsafe { slice::from_raw_parts_mut(start, count) })
}

pub unsafe fn object<'a, T>(name: &str, pointer: *const T) -> Result<&'a T> {
    // SAFETY: the caller's promise.
    Ok(&unsafe { input(name, pointer, 1) }?[0])
}

pub unsafe fn string<'a>(name: &str, start: *const c_char) -> Result<&'a CStr> {
    check(name, start, 1)?;
    // SAFETY: the check, and the caller's promise.
    Ok(unsafe { CStr::from_ptr(start) })
}

pub unsafe fn strings<'a>(
    name: &str,
    start: *const *const c_char,
    count: usize,
) -> Result<Vec<&'a CStr>> {
    // SAFETY: the caller's promise.
    unsafe {
        let starts = input(name, start, count)?.iter().enumerate();
        starts.map(|(i, &start)| string(&format!("{name}[{i}]"), start)).collect()
    }
}

/// Hands the caller a new object, or null if it cannot be made.
pub unsafe fn hand_over<T>(
    name: &str,
    place: *mut *mut T,
    make: impl FnOnce() -> Result<T>,
) -> Result {
    check(name, place, 1)?;
    // SAFETY: the check, and the caller's promise.
    unsafe {
        place.write(std::ptr::null_mut());
        place.write(Box::into_raw(Box::new(make()?)));
    }
    Ok(())
}

/// Frees what [`hand_over`] made. Like `free`, it does nothing with null.
pub unsafe fn take_back<T>(pointer: *mut T) -> Result {
    if !pointer.is_null() {
        // SAFETY: the caller returns each object once.
        drop(unsafe { Box::from_raw(pointer) });
    }
    Ok(())
}
