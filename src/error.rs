//! The errors of evaluation and summation.

/// Why an evaluation could not be done.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A slice does not have the length that the other arguments imply.
    #[error("`{name}` has {found} elements, but the other arguments call for {expected}")]
    #[non_exhaustive]
    LengthMismatch {
        /// The argument's name.
        name: &'static str,
        /// The length that it should have.
        expected: usize,
        /// The length that it has.
        found: usize,
    },
    /// An argument is outside the domain or the limits of a function.
    #[error("{name} must be {valid}, but it is {value}")]
    #[non_exhaustive]
    OutOfDomain {
        /// The argument's name.
        name: &'static str,
        /// Its value.
        value: String,
        /// What it may be.
        valid: String,
    },
    /// A spectrum's grid is not one that can be used.
    #[error("invalid grid: {reason}")]
    #[non_exhaustive]
    InvalidGrid {
        /// What is wrong with it.
        reason: String,
    },
    /// A line cannot be summed.
    #[error(
        "line {index} (centre {:?}, strength {:?}, sigma {:?}, gamma {:?}) is invalid: {reason}",
        line.centre, line.strength, line.sigma, line.gamma
    )]
    #[non_exhaustive]
    InvalidLine {
        /// How many lines came before it.
        index: u64,
        /// The line.
        line: crate::spectrum::Line,
        /// What is wrong with it.
        reason: &'static str,
    },
    /// A sum was used again after its device had failed.
    #[error("this sum lost lines when its device failed; start a new one")]
    SumAbandoned,
    /// An option of a sum is out of range, or contradicts another.
    #[error("{reason}")]
    #[non_exhaustive]
    InvalidOption {
        /// What is wrong with it.
        reason: String,
    },
    /// No GPU or software driver could be opened.
    #[error("no GPU adapter: {reason}")]
    #[non_exhaustive]
    NoAdapter {
        /// What was looked for, and what to do about it.
        reason: String,
    },
    /// f64 was asked of a device without `SHADER_F64` and `SHADER_INT64`.
    #[error("{adapter} has no f64 in shaders (SHADER_F64 and SHADER_INT64): use f32, or the CPU")]
    #[non_exhaustive]
    F64Unsupported {
        /// The adapter's name.
        adapter: String,
    },
    /// The device has no room for the buffers.
    #[error("{adapter} is out of memory")]
    #[non_exhaustive]
    OutOfMemory {
        /// The adapter's name.
        adapter: String,
    },
    /// The device has stopped working. Open a new one to go on.
    #[error("the device on {adapter} was lost: {reason}")]
    #[non_exhaustive]
    DeviceLost {
        /// The adapter's name.
        adapter: String,
        /// The driver's account.
        reason: String,
    },
    /// A buffer that was passed for recording cannot be used.
    #[error("the buffer `{name}` cannot be used: {reason}")]
    #[non_exhaustive]
    InvalidBuffer {
        /// The argument's name.
        name: &'static str,
        /// What is wrong with it.
        reason: String,
    },
    /// wgpu or the driver refused a shader, a buffer or a command.
    #[error("the GPU driver refused the work: {message}")]
    #[non_exhaustive]
    Driver {
        /// wgpu's account.
        message: String,
    },
    /// A blocking call would have to wait for a GPU, which a browser does not allow.
    #[error("a browser cannot block on a GPU: call the form whose name ends in `_async`")]
    WouldBlock,
}

impl Error {
    pub(crate) fn out_of_domain(
        name: &'static str,
        value: impl ToString,
        valid: impl Into<String>,
    ) -> Self {
        Self::OutOfDomain { name, value: value.to_string(), valid: valid.into() }
    }
}

/// A result whose error is this crate's [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

pub(crate) fn check_length(name: &'static str, found: usize, expected: usize) -> Result<()> {
    if found == expected {
        return Ok(());
    }
    Err(Error::LengthMismatch { name, expected, found })
}

/// The lengths of a batch in which each point has all its own arguments.
pub(crate) fn check_points<T>(x: &[T], others: &[(&'static str, &[T])], out: usize) -> Result<()> {
    for (name, values) in others {
        check_length(name, values.len(), x.len())?;
    }
    check_length("out", out, x.len())
}

/// The lengths of a grid with one profile in each row.
pub(crate) fn check_profiles<T>(
    columns: usize,
    sigma: &[T],
    gamma: &[T],
    out: usize,
) -> Result<()> {
    check_length("gamma", gamma.len(), sigma.len())?;
    check_length("out", out, columns.saturating_mul(sigma.len()))
}
