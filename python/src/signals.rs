//! Ctrl-C and exceptions, for code that runs without the GIL.

use std::cell::Cell;
use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use pyo3::exceptions::PyRuntimeError;
use pyo3::ffi;
use pyo3::prelude::*;
use voigt_gpu::linelist::{self, Progress, Stage};

use crate::process::Process;

/// Taking the GIL can mean a wait of 5 ms, so it is taken no more often than this.
const CHECK_INTERVAL: Duration = Duration::from_millis(50);
/// The clock is read once in this many points, so that scalar calls do not pay for it.
const POINTS_PER_LOOK: usize = 4096;
/// A watcher hears of no smaller advance.
const PROGRESS_STEP: f64 = 0.01;

thread_local! {
    static LAST_CHECK: Cell<Option<Instant>> = const { Cell::new(None) };
    static POINTS_SINCE_LOOK: Cell<usize> = const { Cell::new(0) };
    static HAS_RAISED: Cell<bool> = const { Cell::new(false) };
    static IS_MAIN: Cell<Option<bool>> = const { Cell::new(None) };
}

/// Whether this is the one thread on which Python handles signals.
pub fn is_main_thread() -> PyResult<bool> {
    if let Some(known) = IS_MAIN.get() {
        return Ok(known);
    }
    let is_main = with_gil(|py| {
        let threading = py.import("threading")?;
        let main = threading.call_method0("main_thread")?.getattr("ident")?;
        main.eq(threading.call_method0("get_ident")?)
    })?;
    IS_MAIN.set(Some(is_main));
    Ok(is_main)
}

/// Runs Python's signal handlers if that is due, and returns what they raise.
fn check() -> PyResult<()> {
    if LAST_CHECK.get().is_some_and(|last| last.elapsed() < CHECK_INTERVAL) {
        return Ok(());
    }
    LAST_CHECK.set(Some(Instant::now()));
    with_gil(|py| py.check_signals())
}

/// As [`check`], for callers that may have done very little work.
pub fn check_after(points: usize) -> PyResult<()> {
    let total = POINTS_SINCE_LOOK.take() + points;
    if total < POINTS_PER_LOOK {
        POINTS_SINCE_LOOK.set(total);
        return Ok(());
    }
    check()
}

/// Runs `work` in the pool while this thread, which must not hold the GIL, watches for signals.
/// `work` is given the progress callback through which it is cancelled.
pub fn interruptible<R: Send>(
    work: impl FnOnce(&dyn Fn(Progress) -> ControlFlow<()>) -> linelist::Result<R> + Send,
) -> PyResult<R> {
    watched(None, work)
}

/// The same, and calls `watcher` on this thread with the fraction of the sums that is done. If it
/// raises, the work is cancelled.
pub fn watched<R: Send>(
    watcher: Option<&Py<PyAny>>,
    work: impl FnOnce(&dyn Fn(Progress) -> ControlFlow<()>) -> linelist::Result<R> + Send,
) -> PyResult<R> {
    enum Message<R> {
        Summed(f64),
        Ended(linelist::Result<R>),
    }
    let process = Process::current();
    let cancelled = &AtomicBool::new(false);
    let (sender, receiver) = mpsc::channel();
    process.pool()?.in_place_scope(|scope| {
        scope.spawn(move |_| {
            let told = Cell::new(0.0);
            let progress = |Progress { stage, fraction, .. }| {
                let is_news = (told.get() + PROGRESS_STEP..1.0).contains(&fraction);
                if watcher.is_some() && stage == Stage::Summing && is_news {
                    told.set(fraction);
                    drop(sender.send(Message::Summed(fraction)));
                }
                match cancelled.load(Ordering::Relaxed) {
                    true => ControlFlow::Break(()),
                    false => ControlFlow::Continue(()),
                }
            };
            drop(sender.send(Message::Ended(work(&progress))));
        });
        loop {
            let called = match (receiver.recv_timeout(CHECK_INTERVAL), watcher) {
                (Ok(Message::Ended(outcome)), _) => {
                    return outcome.map_err(|error| process.failure(error));
                }
                (Ok(Message::Summed(done)), Some(watcher)) => {
                    with_gil(|py| watcher.call1(py, (done,)).map(drop))
                }
                (Err(RecvTimeoutError::Disconnected), _) => return Err(panicked()),
                _ => Ok(()),
            };
            called
                .and_then(|()| check())
                .inspect_err(|_| cancelled.store(true, Ordering::Relaxed))?;
        }
    })
}

fn panicked() -> PyErr {
    PyRuntimeError::new_err("voigt_gpu panicked; this is a bug")
}

/// Runs the body of a ufunc's inner loop, which can neither return an error nor unwind.
///
/// NumPy notices an exception only after its last call of the loop, so the calls that follow a
/// failure are skipped for as long as the exception is pending.
pub fn raise_from_loop(body: impl FnOnce() -> PyResult<()>) {
    if HAS_RAISED.get() && with_gil(PyErr::occurred) {
        return;
    }
    let outcome = catch_unwind(AssertUnwindSafe(body)).unwrap_or_else(|_| Err(panicked()));
    HAS_RAISED.set(outcome.is_err());
    if let Err(error) = outcome {
        with_gil(|py| error.restore(py));
    }
}

/// `Python::attach` alone trusts PyO3's own record of whether this thread holds the GIL, and NumPy
/// releases the GIL without telling it.
#[allow(unsafe_code)]
pub fn with_gil<R>(work: impl FnOnce(Python<'_>) -> R) -> R {
    // SAFETY: the interpreter is running, since it called us.
    let state = unsafe { ffi::PyGILState_Ensure() };
    let result = Python::attach(work);
    // SAFETY: `state` is from the matching call on this thread.
    unsafe { ffi::PyGILState_Release(state) };
    result
}
