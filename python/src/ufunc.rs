//! Makes NumPy ufuncs of our kernels.
//!
//! scipy's functions are ufuncs, and only a real one behaves as they do in every respect:
//! broadcasting, casting, `out=`, `where=`, subclasses, and dispatch to pandas, xarray and Dask.
//! NumPy makes them through its C API alone, hence the `unsafe` here.
#![allow(unsafe_code)]

use std::ffi::{CString, c_char, c_int, c_void};
use std::hint::black_box;
use std::sync::OnceLock;
use std::sync::atomic::AtomicBool;
use std::{ptr, slice};

use numpy::npyffi::{PY_ARRAY_API, PY_UFUNC_API, PyUFuncGenericFunction, npy_intp};
use numpy::{Complex32, Complex64, Element, PyArrayDescrMethods};
use pyo3::prelude::*;
use pyo3::types::PyCapsule;

use crate::block::Block;
use crate::schedule::Plan;
use crate::signals;

/// `PyUFunc_None`: a reduction has no identity and may not be reordered.
const NO_IDENTITY: c_int = -1;
/// Where `PyUFunc_getfperr` stands in NumPy's table of functions.
const TAKE_FLAGS_SLOT: usize = 28;
/// `NPY_FPE_INVALID`.
const INVALID_FLAG: c_int = 8;

/// Returns and clears the floating-point flags, which NumPy would turn into warnings. The kernels
/// raise them in lanes that they discard, and scipy's functions do not warn either. The `numpy`
/// crate's wrapper asks for the GIL, which a loop does not hold and the function does not need.
static TAKE_FLAGS: OnceLock<extern "C" fn() -> c_int> = OnceLock::new();

/// A ufunc being put together.
pub struct Ufunc<'py> {
    py: Python<'py>,
    inputs: usize,
    outputs: usize,
    functions: Vec<PyUFuncGenericFunction>,
    loops: Vec<*mut c_void>,
    types: Vec<c_char>,
}

/// What NumPy passes back to [`inner_loop`].
struct Loop<I, O> {
    inputs: usize,
    operands: usize,
    plan: Plan<I, O>,
}

/// A number type whose every bit pattern is a value, and whose NumPy dtype has its layout.
pub trait Number: Element + Copy + Default + 'static {}

impl Number for f32 {}
impl Number for f64 {}
impl Number for Complex32 {}
impl Number for Complex64 {}

impl<'py> Ufunc<'py> {
    pub fn new(py: Python<'py>, inputs: usize, outputs: usize) -> Self {
        Self { py, inputs, outputs, functions: Vec::new(), loops: Vec::new(), types: Vec::new() }
    }

    /// Adds a loop. The order of the loops decides which one serves any other dtype.
    pub fn with<I: Number, O: Number>(mut self, plan: Plan<I, O>) -> Self {
        let (inputs, operands) = (self.inputs, self.inputs + self.outputs);
        let (input, output) = (I::get_dtype(self.py).num(), O::get_dtype(self.py).num());
        self.types.extend((0..operands).map(|k| if k < inputs { input } else { output } as c_char));
        self.functions.push(Some(inner_loop::<I, O>));
        self.loops.push(Box::into_raw(Box::new(Loop { inputs, operands, plan })).cast());
        self
    }

    /// Adds the ufunc to `module` under its own name, which is how pickle finds it.
    pub fn add_to(self, module: &Bound<'py, PyModule>, name: &str, doc: &str) -> PyResult<()> {
        module.add(name, self.finish(name, doc)?)
    }

    pub fn finish(self, name: &str, doc: &str) -> PyResult<Bound<'py, PyAny>> {
        find_take_flags(self.py)?;
        let count = self.functions.len() as c_int;
        // SAFETY: the three arrays have an entry for each loop (`types` for each of its operands).
        // NumPy keeps the pointers, so all are leaked. It returns a new reference, or null with an
        // exception set.
        unsafe {
            let ufunc = PY_UFUNC_API.PyUFunc_FromFuncAndData(
                self.py,
                self.functions.leak().as_mut_ptr(),
                self.loops.leak().as_mut_ptr(),
                self.types.leak().as_mut_ptr(),
                count,
                self.inputs as c_int,
                self.outputs as c_int,
                NO_IDENTITY,
                CString::new(name)?.into_raw(),
                CString::new(doc)?.into_raw(),
                0,
            );
            Bound::from_owned_ptr_or_err(self.py, ufunc)
        }
    }
}

/// A `numpy.complex128`, made as a ufunc makes its scalar result.
pub fn complex_scalar(py: Python<'_>, mut value: Complex64) -> PyResult<Bound<'_, PyAny>> {
    let dtype = Complex64::get_dtype(py);
    // SAFETY: NumPy copies one element of `dtype` from the pointer, and borrows `dtype`. It returns
    // a new reference, or null with an exception set.
    unsafe {
        let data = (&raw mut value).cast();
        let scalar = PY_ARRAY_API.PyArray_Scalar(py, data, dtype.as_dtype_ptr(), ptr::null_mut());
        Bound::from_owned_ptr_or_err(py, scalar)
    }
}

fn find_take_flags(py: Python<'_>) -> PyResult<()> {
    let capsule = py.import("numpy._core.umath")?.getattr("_UFUNC_API")?;
    let table = capsule.cast::<PyCapsule>()?.pointer_checked(None)?;
    // SAFETY: the table is static, and NumPy's ABI fixes this slot as a `int (*)(void)`.
    TAKE_FLAGS.get_or_init(|| unsafe { table.cast().add(TAKE_FLAGS_SLOT).read() });
    Ok(())
}

/// Evaluates one run of elements. NumPy has released the GIL, unless the arrays are small.
unsafe extern "C" fn inner_loop<I: Number, O: Number>(
    starts: *mut *mut c_char,
    len: *mut npy_intp,
    steps: *mut npy_intp,
    data: *mut c_void,
) {
    let take_flags = || TAKE_FLAGS.get().map_or(0, |take| take());
    // One call may be many runs, and NumPy reads the flags after the last.
    let invalid = AtomicBool::new(take_flags() & INVALID_FLAG != 0);
    // SAFETY: NumPy passes the `Loop` that `with` registered beside this instance of the function,
    // and for each operand `*len` elements of the registered type, alive until we return. As with
    // any ufunc, it is for the caller not to write to them from another thread meanwhile.
    let (plan, mut block) = unsafe {
        let Loop { inputs, operands, ref plan } = *data.cast::<Loop<I, O>>();
        let starts = slice::from_raw_parts(starts.cast(), operands);
        let steps = slice::from_raw_parts(steps, operands);
        (plan, Block::new(starts, steps, inputs, len.read() as usize, &invalid))
    };
    signals::raise_from_loop(|| plan.run(&mut block));
    take_flags();
    if invalid.into_inner() {
        // Raises the flag, for which Rust has no function.
        black_box(black_box(f64::INFINITY) * 0.0);
    }
}
