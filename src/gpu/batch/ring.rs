//! Streaming batches through a ring of reusable buffers.
//!
//! While the device works on one batch, the host empties and refills the other slots of the ring.

use std::collections::VecDeque;

use wgpu::{BufferUsages, BufferViewMut, MapMode};

use crate::Result;
use crate::gpu::device::Gpu;
use crate::gpu::queue::{Dispatch, Mapping, Submission};
use crate::gpu::slot::{Slot, Storage};
use crate::waiting::IN_BROWSER;

/// One for the device, one for the host, and one to absorb their unevenness.
const SLOTS: usize = 3;

/// Work on the host's slices, cut into batches.
pub(super) trait Job {
    type Batch;

    /// The bytes that `batch` sends, and those that it receives.
    fn sizes(&self, batch: &Self::Batch) -> [u64; 2];
    fn fill(&self, batch: &Self::Batch, input: &mut BufferViewMut);
    fn plan(&self, gpu: &Gpu, batch: &Self::Batch, on: &mut Storage) -> Result<Vec<Dispatch>>;
    fn drain(&mut self, batch: &Self::Batch, output: &[u8]);
}

/// A batch that the device has.
struct Flight<B> {
    batch: B,
    slot: Slot,
    submission: Submission,
    mappings: [Mapping; 2],
}

impl Gpu {
    /// Runs `job`. Callers on other threads wait their turn, so device memory stays bounded.
    #[expect(clippy::await_holding_lock, reason = "only a browser suspends, and it holds none")]
    pub(super) async fn stream<J: Job>(
        &self,
        job: J,
        batches: impl Iterator<Item = J::Batch>,
    ) -> Result<()> {
        let mut kept = self.idle_slots();
        let idle = std::mem::take(&mut *kept);
        // A browser's tasks share one thread, which cannot wait for itself.
        let turn = (!IN_BROWSER).then_some(kept);
        // A failure gives the memory back, in case that was what ran out.
        let idle = self.apart().circulate(job, batches, idle).await?;
        *turn.unwrap_or_else(|| self.idle_slots()) = idle;
        Ok(())
    }

    /// Sends the batches through the `idle` slots and any new ones, and returns them all.
    async fn circulate<J: Job>(
        &self,
        mut job: J,
        batches: impl Iterator<Item = J::Batch>,
        mut idle: Vec<Slot>,
    ) -> Result<Vec<Slot>> {
        let mut flights = VecDeque::with_capacity(SLOTS);
        for batch in batches {
            if flights.len() == SLOTS
                && let Some(oldest) = flights.pop_front()
            {
                idle.push(self.land(&mut job, oldest).await?);
            }
            flights.push_back(self.guarded(|| {
                let slot = self.slot_for(job.sizes(&batch), idle.pop());
                self.launch(&job, batch, slot)
            })?);
        }
        for flight in flights {
            idle.push(self.land(&mut job, flight).await?);
        }
        Ok(idle)
    }

    /// `used` if it is large enough, else a new slot that is no smaller than it.
    fn slot_for(&self, sizes: [u64; 2], used: Option<Slot>) -> Slot {
        let had = used.as_ref().map_or([0; 2], |slot| [slot.upload.size(), slot.download.size()]);
        let [sent, received] = [0, 1].map(|i| sizes[i].next_power_of_two().max(had[i]));
        match used {
            Some(slot) if had == [sent, received] => slot,
            _ => self.new_slot(sent, received),
        }
    }

    fn new_slot(&self, sent: u64, received: u64) -> Slot {
        use BufferUsages as Usage;
        let shared = self.maps_storage();
        let upload = self.device().create_buffer(&wgpu::BufferDescriptor {
            label: Some("upload"),
            size: sent,
            usage: Usage::MAP_WRITE | if shared { Usage::STORAGE } else { Usage::COPY_SRC },
            mapped_at_creation: true,
        });
        let usage = Usage::MAP_READ | if shared { Usage::STORAGE } else { Usage::COPY_DST };
        let download = self.buffer("download", received, usage);
        let (input, output) = if shared {
            (upload.clone(), download.clone())
        } else {
            (
                self.buffer("input", sent, Usage::STORAGE | Usage::COPY_DST),
                self.buffer("output", received, Usage::STORAGE | Usage::COPY_SRC),
            )
        };
        Slot { storage: Storage { input, output, uniforms: Vec::new() }, upload, download }
    }

    fn launch<J: Job>(&self, job: &J, batch: J::Batch, mut slot: Slot) -> Result<Flight<J::Batch>> {
        let [sent, received] = job.sizes(&batch);
        job.fill(&batch, &mut slot.upload.get_mapped_range_mut(..sent).map_err(|_| self.lost())?);
        slot.upload.unmap();
        let dispatches = job.plan(self, &batch, &mut slot.storage)?;

        let staged = slot.upload != slot.storage.input;
        let mut encoder = self.encoder();
        if staged {
            encoder.copy_buffer_to_buffer(&slot.upload, 0, &slot.storage.input, 0, sent);
        }
        Dispatch::record(&dispatches, &mut encoder);
        if staged {
            encoder.copy_buffer_to_buffer(&slot.storage.output, 0, &slot.download, 0, received);
        }
        let submission = self.submit(encoder)?;
        let mappings = [
            Self::request_mapping(&slot.upload, MapMode::Write),
            Self::request_mapping(&slot.download, MapMode::Read),
        ];
        Ok(Flight { batch, slot, submission, mappings })
    }

    async fn land<J: Job>(&self, job: &mut J, flight: Flight<J::Batch>) -> Result<Slot> {
        for mapping in flight.mappings {
            self.arrival(&flight.submission, mapping).await?;
        }
        let download = &flight.slot.download;
        self.guarded(|| {
            job.drain(&flight.batch, &download.get_mapped_range(..).map_err(|_| self.lost())?);
            download.unmap();
            Ok(())
        })?;
        Ok(flight.slot)
    }
}
