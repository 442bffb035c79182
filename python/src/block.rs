//! A safe view of the memory that NumPy hands to a ufunc's inner loop.
//!
//! All reading and writing through raw pointers is in this file. NumPy gives its loops nothing
//! else, and copying whole arrays into Rust's hands would cost more than evaluating w.
#![allow(unsafe_code)]

use std::array::from_fn;
use std::borrow::Cow;
use std::marker::PhantomData;
use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering};

/// One operand: equally spaced elements. The step is in bytes, and may be zero or negative.
#[derive(Clone, Copy, PartialEq)]
struct Column {
    start: *mut u8,
    step: isize,
}

impl Column {
    fn element<T>(self, index: usize) -> *mut T {
        self.start.wrapping_offset(self.step * index as isize).cast()
    }

    fn is_slice_of<T>(self) -> bool {
        self.step == size_of::<T>() as isize && self.start.cast::<T>().is_aligned()
    }

    /// The addresses from the lowest element to the end of the highest.
    fn span(self, len: usize, size: usize) -> Range<usize> {
        let (first, last) = (self.start.addr(), self.element::<u8>(len.saturating_sub(1)).addr());
        first.min(last)..first.max(last) + size
    }
}

/// How the outputs share memory with the other operands.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Overlap {
    None,
    /// Element by element, as in `f(a, out=a)`: inputs are copied before outputs are written.
    InPlace,
    /// In any other way, as in `f(a[1:], out=a[:-1])`: the elements must also be taken in order.
    Shifted,
}

/// A run of elements of every operand of one call, with inputs of type `I` and outputs of type `O`.
pub struct Block<'call, I, O> {
    /// The first element and the step of each input, then of each output.
    starts: &'call [*mut u8],
    steps: &'call [isize],
    inputs: usize,
    /// Where in the run this block begins.
    first: usize,
    len: usize,
    overlap: Overlap,
    /// Whether any block of the call has met an argument outside its function's domain.
    invalid: &'call AtomicBool,
    call: PhantomData<(&'call [I], &'call mut [O])>,
}

// SAFETY: a block stands for shared slices of `I` and exclusive slices of `O`. The blocks of one
// call write disjoint memory, except under `Overlap::Shifted`, where `independent_parts` refuses
// and `for_each_part` lends out one part at a time.
unsafe impl<I: Sync, O: Send> Send for Block<'_, I, O> {}

impl<'call, I: Copy, O: Copy + Default> Block<'call, I, O> {
    /// # Safety
    ///
    /// The first `inputs` operands must each hold `len` readable `I`, and the rest `len` writable
    /// `O`, for all of `'call`, with nothing else writing to them.
    pub unsafe fn new(
        starts: &'call [*mut u8],
        steps: &'call [isize],
        inputs: usize,
        len: usize,
        invalid: &'call AtomicBool,
    ) -> Self {
        let (overlap, call) = (Overlap::None, PhantomData);
        let block = Self { starts, steps, inputs, first: 0, len, overlap, invalid, call };
        let overlap = (inputs..starts.len()).map(|k| block.overlap_of(k)).fold(overlap, Ord::max);
        Self { overlap, ..block }
    }

    fn column(&self, operand: usize) -> Column {
        let whole = Column { start: self.starts[operand], step: self.steps[operand] };
        Column { start: whole.element(self.first), ..whole }
    }

    fn input_column(&self, k: usize) -> Column {
        assert!(k < self.inputs);
        self.column(k)
    }

    /// How an output overlaps itself and the operands before it.
    fn overlap_of(&self, output: usize) -> Overlap {
        let column = self.column(output);
        if self.len > 1 && column.step.unsigned_abs() < size_of::<O>() {
            return Overlap::Shifted;
        }
        let written = column.span(self.len, size_of::<O>());
        let overlaps = (0..output).map(|k| {
            let other = self.column(k);
            let size = if k < self.inputs { size_of::<I>() } else { size_of::<O>() };
            let span = other.span(self.len, size);
            if span.end <= written.start || written.end <= span.start {
                Overlap::None
            } else if other == column && size == size_of::<O>() {
                Overlap::InPlace
            } else {
                Overlap::Shifted
            }
        });
        overlaps.fold(Overlap::None, Ord::max)
    }

    pub fn len(&self) -> usize {
        self.len
    }

    /// Asks for NumPy's warning of an invalid value.
    pub fn mark_invalid(&self) {
        self.invalid.store(true, Ordering::Relaxed);
    }

    fn parts(&mut self, len: usize) -> impl Iterator<Item = Block<'_, I, O>> {
        let whole = &*self;
        (0..whole.len).step_by(len).map(move |offset| Block {
            first: whole.first + offset,
            len: len.min(whole.len - offset),
            ..*whole
        })
    }

    /// Visits consecutive parts of at most `len` elements, in order.
    pub fn for_each_part<E>(
        &mut self,
        len: usize,
        mut visit: impl FnMut(&mut Block<'_, I, O>) -> Result<(), E>,
    ) -> Result<(), E> {
        self.parts(len).try_for_each(|mut part| visit(&mut part))
    }

    /// The same parts, if they may be evaluated at the same time.
    pub fn independent_parts(&mut self, len: usize) -> Option<Vec<Block<'_, I, O>>> {
        (self.overlap != Overlap::Shifted).then(|| self.parts(len).collect())
    }

    /// The values of input `k`.
    pub fn values(&self, k: usize) -> impl Iterator<Item = I> {
        let column = self.input_column(k);
        // SAFETY: an input column holds `len` readable elements.
        (0..self.len).map(move |i| unsafe { column.element::<I>(i).read_unaligned() })
    }

    /// The one value of input `k`, if it is broadcast along the block.
    pub fn constant(&self, k: usize) -> Option<I> {
        self.values(k).next().filter(|_| self.steps[k] == 0)
    }

    /// Input `k` as a slice, borrowed where its layout allows.
    pub fn input(&self, k: usize) -> Cow<'call, [I]> {
        let column = self.input_column(k);
        if self.overlap != Overlap::None || !column.is_slice_of::<I>() {
            return self.values(k).collect();
        }
        // SAFETY: the elements are contiguous and aligned, and no output lies among them.
        Cow::Borrowed(unsafe { std::slice::from_raw_parts(column.element(0), self.len) })
    }

    /// Stores `values` in output `k`.
    pub fn write(&mut self, k: usize, values: impl IntoIterator<Item = O>) {
        let column = self.column(self.inputs + k);
        for (i, value) in (0..self.len).zip(values) {
            // SAFETY: an output column holds `len` writable elements, and none is borrowed.
            unsafe { column.element::<O>(i).write_unaligned(value) };
        }
    }

    /// Lets `fill` write the first output as a slice, in place where its layout allows.
    pub fn fill<E>(&mut self, fill: impl FnOnce(&mut [O]) -> Result<(), E>) -> Result<(), E> {
        let column = self.column(self.inputs);
        if column.is_slice_of::<O>() {
            // SAFETY: the elements are contiguous, aligned and this block's alone. `input` never
            // borrows what an output overlaps, and any bits are a valid floating-point number.
            return fill(unsafe { std::slice::from_raw_parts_mut(column.element(0), self.len) });
        }
        let mut values = vec![O::default(); self.len];
        fill(&mut values)?;
        self.write(0, values);
        Ok(())
    }

    /// Applies `function` to one element after another, as `reduce` and `accumulate` require.
    pub fn map<const N: usize>(&mut self, function: impl Fn([I; N]) -> O) {
        let inputs: [Column; N] = from_fn(|k| self.input_column(k));
        // SAFETY: `write` draws at most `len` values, and an input column holds that many.
        let read = |i| from_fn(|k| unsafe { inputs[k].element::<I>(i).read_unaligned() });
        self.write(0, (0..).map(read).map(function));
    }
}
