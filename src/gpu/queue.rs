//! Giving a device work: buffers, dispatches, submissions, and waiting for results.

use std::future::poll_fn;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex, mpsc};
use std::task::{Poll, Waker};
use std::time::Duration;

use bytemuck::Pod;
use wgpu::{Buffer, BufferUsages, CommandEncoder, ComputePipeline};

use super::device::Gpu;
use crate::tasks::lock;
use crate::waiting::IN_BROWSER;
use crate::{Error, Result};

/// Submissions take milliseconds, so a device that is silent for this long has hung.
const PATIENCE: Duration = Duration::from_secs(120);

/// A dispatch with its bindings made, so that recording it cannot fail.
pub(super) struct Dispatch {
    pipeline: ComputePipeline,
    bindings: wgpu::BindGroup,
    groups: [u32; 2],
}

impl Dispatch {
    /// Records `dispatches` as one pass.
    pub(super) fn record(dispatches: &[Self], encoder: &mut CommandEncoder) {
        let mut pass = encoder.begin_compute_pass(&Default::default());
        for Self { pipeline, bindings, groups } in dispatches {
            pass.set_pipeline(pipeline);
            pass.set_bind_group(0, bindings, &[]);
            pass.dispatch_workgroups(groups[0], groups[1], 1);
        }
    }
}

/// Work that the queue has accepted. A browser gives it no number.
pub(crate) struct Submission(Option<wgpu::SubmissionIndex>);

/// A request to map a buffer, granted when the work that uses the buffer is done.
pub(super) struct Mapping {
    outcome: mpsc::Receiver<Result<(), wgpu::BufferAsyncError>>,
    waiter: Arc<Mutex<Waker>>,
}

/// A copy of a buffer, on its way to the host.
pub(crate) struct Download {
    staging: Buffer,
    submission: Submission,
    mapping: Mapping,
}

impl Gpu {
    /// A zeroed buffer of `size` bytes.
    pub(crate) fn buffer(&self, label: &str, size: u64, usage: BufferUsages) -> Buffer {
        let label = Some(label);
        let descriptor = wgpu::BufferDescriptor { label, size, usage, mapped_at_creation: false };
        self.device().create_buffer(&descriptor)
    }

    /// A buffer that holds `data`, whose size is a multiple of four bytes.
    ///
    /// Unlike wgpu's `create_buffer_init`, this does not panic on a lost device.
    pub(crate) fn upload<P: Pod>(&self, label: &str, data: &[P], usage: BufferUsages) -> Buffer {
        let size = size_of_val(data).max(size_of::<P>()) as u64;
        let buffer = self.buffer(label, size, usage | BufferUsages::COPY_DST);
        self.queue().write_buffer(&buffer, 0, bytemuck::cast_slice(data));
        buffer
    }

    pub(crate) fn encoder(&self) -> CommandEncoder {
        self.device().create_command_encoder(&Default::default())
    }

    /// Binds `buffers[i]` at `@group(0) @binding(i)`.
    pub(super) fn bind(
        &self,
        pipeline: &ComputePipeline,
        buffers: &[wgpu::BufferSlice<'_>],
        groups: [u32; 2],
    ) -> Dispatch {
        let entries: Vec<_> = (0..)
            .zip(buffers)
            .map(|(binding, slice)| wgpu::BindGroupEntry {
                binding,
                resource: wgpu::BindingResource::Buffer(wgpu::BufferBinding {
                    buffer: slice.buffer(),
                    offset: slice.offset(),
                    size: wgpu::BufferSize::new(slice.size()),
                }),
            })
            .collect();
        let bindings = self.device().create_bind_group(&wgpu::BindGroupDescriptor {
            label: None,
            layout: &pipeline.get_bind_group_layout(0),
            entries: &entries,
        });
        Dispatch { pipeline: pipeline.clone(), bindings, groups }
    }

    pub(crate) fn submit(&self, encoder: CommandEncoder) -> Result<Submission> {
        self.count(0, 1);
        match self.queue().submit([encoder.finish()]) {
            None if !IN_BROWSER => Err(self.lost()),
            index => Ok(Submission(index)),
        }
    }

    /// Blocks until `submission` is done. In a browser it returns at once.
    pub(crate) fn wait(&self, submission: &Submission) -> Result<()> {
        let Some(index) = submission.0.clone() else { return Ok(()) };
        let request =
            wgpu::PollType::Wait { submission_index: Some(index), timeout: Some(PATIENCE) };
        // wgpu has no other way than a panic to report a device that is lost during the wait.
        match catch_unwind(AssertUnwindSafe(|| self.device().poll(request))) {
            Ok(Ok(_)) => Ok(()),
            Ok(Err(wgpu::PollError::Timeout)) => Err(self.hung()),
            Ok(Err(error)) => Err(Error::Driver { message: error.to_string() }),
            Err(_) => Err(self.lost()),
        }
    }

    fn hung(&self) -> Error {
        let reason = format!("it did not answer for {} seconds", PATIENCE.as_secs());
        Error::DeviceLost { adapter: self.name().to_owned(), reason }
    }

    /// Asks for `buffer` to be mapped. Call it after submitting the work that uses the buffer.
    pub(super) fn request_mapping(buffer: &Buffer, mode: wgpu::MapMode) -> Mapping {
        let (sender, outcome) = mpsc::channel();
        let waiter = Arc::new(Mutex::new(Waker::noop().clone()));
        let mapping = Mapping { outcome, waiter: Arc::clone(&waiter) };
        buffer.map_async(mode, .., move |outcome| {
            // The receiver is gone only if its caller has already failed.
            let _ = sender.send(outcome);
            lock(&waiter).wake_by_ref();
        });
        mapping
    }

    /// Waits until `submission` is done and `mapping`, which was requested after it, is granted.
    pub(super) async fn arrival(&self, submission: &Submission, mapping: Mapping) -> Result<()> {
        self.late_faults().await?;
        let outcome = if IN_BROWSER {
            let answer = poll_fn(|context| {
                lock(&mapping.waiter).clone_from(context.waker());
                match mapping.outcome.try_recv() {
                    Err(mpsc::TryRecvError::Empty) => Poll::Pending,
                    other => Poll::Ready(other.map_err(|_| mpsc::RecvTimeoutError::Disconnected)),
                }
            });
            answer.await
        } else {
            self.guarded(|| self.wait(submission))?;
            // Another thread's wait may be the one that runs the callback.
            mapping.outcome.recv_timeout(PATIENCE)
        };
        match outcome {
            Ok(Ok(())) => Ok(()),
            Err(mpsc::RecvTimeoutError::Timeout) => Err(self.hung()),
            _ => Err(self.lost()),
        }
    }

    /// Starts to copy `source` (usage `COPY_SRC`), as the work submitted so far leaves it.
    pub(crate) fn download(&self, source: &Buffer) -> Result<Download> {
        let usage = BufferUsages::MAP_READ | BufferUsages::COPY_DST;
        let (staging, mut encoder) =
            (self.buffer("readback", source.size(), usage), self.encoder());
        encoder.copy_buffer_to_buffer(source, 0, &staging, 0, source.size());
        let submission = self.submit(encoder)?;
        let mapping = Self::request_mapping(&staging, wgpu::MapMode::Read);
        Ok(Download { staging, submission, mapping })
    }

    /// Waits for `download`, and shows `look` its bytes.
    pub(crate) async fn inspect(&self, download: Download, look: impl FnOnce(&[u8])) -> Result<()> {
        let Download { staging, submission, mapping } = download;
        self.arrival(&submission, mapping).await?;
        self.guarded(|| {
            look(&staging.get_mapped_range(..).map_err(|_| self.lost())?);
            // A browser would keep the memory until it next collects garbage.
            staging.destroy();
            Ok(())
        })
    }
}
