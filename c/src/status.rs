//! Errors. A function that returns int returns one of these codes.

use std::cell::RefCell;
use std::ffi::{CString, c_char, c_int};
use std::panic::{AssertUnwindSafe, catch_unwind};

use voigt_gpu::{Error, linelist};

/// The call succeeded.
pub const VOIGT_GPU_OK: c_int = 0;
/// A pointer is null. Only an array of no elements may be.
pub const VOIGT_GPU_NULL_POINTER: c_int = 1;
/// A value or an option is out of range, or an output overlaps an input.
pub const VOIGT_GPU_INVALID_ARGUMENT: c_int = 2;
/// A file cannot be opened or read.
pub const VOIGT_GPU_UNREADABLE_FILE: c_int = 3;
/// A file is damaged, or is not a line list.
pub const VOIGT_GPU_DAMAGED_FILE: c_int = 4;
/// There is no GPU, or it lacks double precision or memory, or it has failed.
pub const VOIGT_GPU_DEVICE_ERROR: c_int = 5;
/// A bug in this library.
pub const VOIGT_GPU_INTERNAL_ERROR: c_int = 6;

thread_local! {
    static MESSAGE: RefCell<CString> = RefCell::default();
}

/// Why this thread's latest failed call failed. The text lasts until its next failure.
#[unsafe(no_mangle)]
pub extern "C" fn voigt_gpu_last_error() -> *const c_char {
    // While a thread ends, its message may be gone already.
    MESSAGE.try_with(|message| message.borrow().as_ptr()).unwrap_or(c"".as_ptr())
}

pub(crate) struct Failure(pub c_int, pub String);

pub(crate) type Result<T = ()> = std::result::Result<T, Failure>;

impl Failure {
    pub fn invalid(reason: impl ToString) -> Self {
        Self(VOIGT_GPU_INVALID_ARGUMENT, reason.to_string())
    }
}

impl<E: Into<linelist::Error>> From<E> for Failure {
    fn from(error: E) -> Self {
        let error = error.into();
        let code = match error {
            linelist::Error::Io { .. } => VOIGT_GPU_UNREADABLE_FILE,
            linelist::Error::Format { .. } => VOIGT_GPU_DAMAGED_FILE,
            linelist::Error::Sum(
                Error::NoAdapter { .. }
                | Error::F64Unsupported { .. }
                | Error::OutOfMemory { .. }
                | Error::DeviceLost { .. }
                | Error::Driver { .. },
            ) => VOIGT_GPU_DEVICE_ERROR,
            _ => VOIGT_GPU_INVALID_ARGUMENT,
        };
        Self(code, error.to_string())
    }
}

/// Turns the outcome of `work`, a panic included, into a code and a message.
pub(crate) fn report(work: impl FnOnce() -> Result) -> c_int {
    let outcome = catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let cause = panic.downcast_ref::<String>().map(String::as_str);
        let cause = cause.or(panic.downcast_ref::<&str>().copied()).unwrap_or("a panic");
        Err(Failure(VOIGT_GPU_INTERNAL_ERROR, format!("a bug in voigt-gpu: {cause}")))
    });
    let Err(Failure(code, message)) = outcome else { return VOIGT_GPU_OK };
    let _ = MESSAGE.try_with(|last| last.replace(c_string(&message)));
    code
}

pub(crate) fn c_string(text: &str) -> CString {
    CString::new(text.replace('\0', "\\0")).unwrap_or_default()
}

pub(crate) fn one_a_line(notes: &[linelist::Note]) -> CString {
    c_string(&notes.iter().map(|note| format!("{note}\n")).collect::<String>())
}

#[test]
fn a_panic_becomes_a_code_and_a_message() {
    assert_eq!(report(|| panic!("in\0jured")), VOIGT_GPU_INTERNAL_ERROR);
    MESSAGE.with_borrow(|message| assert_eq!(&**message, c"a bug in voigt-gpu: in\\0jured"));
}
