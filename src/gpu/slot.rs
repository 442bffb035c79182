//! The buffers that a device keeps from one batch to the next.

use wgpu::Buffer;

/// The buffers that shaders see.
pub(super) struct Storage {
    pub input: Buffer,
    pub output: Buffer,
    pub uniforms: Vec<Buffer>,
}

/// The buffers for one batch. At rest, `upload` is mapped and `download` is not.
pub(super) struct Slot {
    pub storage: Storage,
    /// Where memory is shared, these are the storage buffers themselves.
    pub upload: Buffer,
    pub download: Buffer,
}
