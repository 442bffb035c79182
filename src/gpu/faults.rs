//! wgpu's failures as typed errors.
//!
//! A native driver finds a fault at once. A browser tells of it later, so its verdicts are kept
//! until a result is awaited, and no result is given before they are in.

use std::pin::Pin;
use std::sync::{Arc, Mutex};
use std::task::Poll;

use wgpu::{BufferUsages, ErrorFilter};

use super::device::Gpu;
use crate::tasks::lock;
use crate::waiting::poll_once;
use crate::{Error, Result};

/// What an error scope caught.
trait Verdict: Future<Output = Option<wgpu::Error>> + wgpu::WasmNotSend {}
impl<F: Future<Output = Option<wgpu::Error>> + wgpu::WasmNotSend> Verdict for F {}
type Awaited = Pin<Box<dyn Verdict>>;

/// The verdicts that are still to come, oldest first.
#[derive(Clone, Default)]
pub(super) struct Outstanding(Arc<Mutex<Vec<Awaited>>>);

impl Gpu {
    /// Runs `work`, returning the errors that wgpu raises on this thread meanwhile.
    ///
    /// Outside such a scope they are panics, so every use of the device goes inside one.
    pub(crate) fn guarded<R>(&self, work: impl FnOnce() -> Result<R>) -> Result<R> {
        let scopes = self.open_scopes()?;
        let result = work();
        self.close_scopes(scopes).and(result)
    }

    fn open_scopes(&self) -> Result<[wgpu::ErrorScopeGuard; 3]> {
        self.judge(None)?;
        let filters = [ErrorFilter::Internal, ErrorFilter::Validation, ErrorFilter::OutOfMemory];
        Ok(filters.map(|filter| self.device().push_error_scope(filter)))
    }

    fn close_scopes(&self, scopes: [wgpu::ErrorScopeGuard; 3]) -> Result<()> {
        let (mut outstanding, mut cause) = (lock(&self.outstanding().0), None);
        // Out of memory is looked at first: it leaves invalid objects, which fail validation.
        for scope in scopes.into_iter().rev() {
            outstanding.push(Box::pin(scope.pop()));
        }
        outstanding.retain_mut(|verdict| {
            let Poll::Ready(fault) = poll_once(verdict.as_mut()) else { return true };
            cause = cause.take().or(fault);
            false
        });
        drop(outstanding);
        self.judge(cause)
    }

    /// Awaits the verdicts on all that was [`guarded`](Self::guarded) so far.
    pub(super) async fn late_faults(&self) -> Result<()> {
        let (outstanding, mut cause) = (std::mem::take(&mut *lock(&self.outstanding().0)), None);
        for verdict in outstanding {
            cause = cause.or(verdict.await);
        }
        self.judge(cause)
    }

    fn judge(&self, cause: Option<wgpu::Error>) -> Result<()> {
        match cause {
            Some(wgpu::Error::OutOfMemory { .. }) => Err(self.out_of_memory()),
            _ if self.loss().is_some() => Err(self.lost()),
            // On a lost device, too, what fails validation is only a consequence.
            Some(_) if self.is_lost() => Err(self.lost()),
            Some(error) => Err(Error::Driver { message: error.to_string() }),
            None => Ok(()),
        }
    }

    /// Asks without the device-lost callback: a lost device refuses even a tiny buffer, silently.
    fn is_lost(&self) -> bool {
        let _quiet = self.device().push_error_scope(ErrorFilter::OutOfMemory);
        let probe = self.device().create_buffer(&wgpu::BufferDescriptor {
            label: Some("probe"),
            size: wgpu::MAP_ALIGNMENT,
            usage: BufferUsages::MAP_WRITE,
            mapped_at_creation: true,
        });
        probe.get_mapped_range_mut(..).is_err()
    }

    pub(super) fn lost(&self) -> Error {
        let reason = self.loss().unwrap_or("it was reset, removed or destroyed");
        // wgpu gives up a device when the driver runs out of memory in mid-flight.
        if reason.eq_ignore_ascii_case("out of memory") {
            return self.out_of_memory();
        }
        Error::DeviceLost { adapter: self.name().to_owned(), reason: reason.to_owned() }
    }

    fn out_of_memory(&self) -> Error {
        Error::OutOfMemory { adapter: self.name().to_owned() }
    }
}
