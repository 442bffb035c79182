//! From the async form of a call to its blocking form.

use std::pin::{Pin, pin};
use std::task::{Context, Poll, Waker};

use crate::Error;

/// In a browser no thread may block on a GPU, whose answers come through the event loop.
#[cfg(feature = "gpu")]
pub(crate) const IN_BROWSER: bool = cfg!(target_family = "wasm");

/// The outcome of `work`, or [`Error::WouldBlock`] if that would take a wait in a browser.
pub(crate) fn block_on<T, E: From<Error>>(
    work: impl Future<Output = Result<T, E>>,
) -> Result<T, E> {
    let mut work: Pin<&mut dyn Future<Output = _>> = pin!(work);
    match poll_once(work.as_mut()) {
        Poll::Ready(outcome) => outcome,
        #[cfg(all(feature = "gpu", not(target_family = "wasm")))]
        Poll::Pending => pollster::block_on(work),
        #[cfg(not(all(feature = "gpu", not(target_family = "wasm"))))]
        Poll::Pending => Err(Error::WouldBlock.into()),
    }
}

pub(crate) fn poll_once<T>(work: Pin<&mut (dyn Future<Output = T> + '_)>) -> Poll<T> {
    work.poll(&mut Context::from_waker(Waker::noop()))
}
