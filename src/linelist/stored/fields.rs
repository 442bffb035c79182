//! Numbers, text and lists of them as little-endian bytes.

use bytemuck::Pod;

#[derive(Default)]
pub(super) struct Writer(pub Vec<u8>);

impl Writer {
    pub(super) fn whole(&mut self, number: u64) {
        self.0.extend(number.to_le_bytes());
    }

    pub(super) fn real(&mut self, number: f64) {
        self.whole(number.to_bits());
    }

    pub(super) fn text(&mut self, text: &str) {
        self.whole(text.len() as u64);
        self.0.extend(text.as_bytes());
    }

    pub(super) fn each<I: IntoIterator<IntoIter: ExactSizeIterator>>(
        &mut self,
        items: I,
        mut write: impl FnMut(&mut Self, I::Item),
    ) {
        let items = items.into_iter();
        self.whole(items.len() as u64);
        items.for_each(|item| write(self, item));
    }
}

/// Each method gives `None` if the bytes run out or make no sense.
pub(super) struct Reader<'a>(pub &'a [u8]);

impl<'a> Reader<'a> {
    /// A value in this machine's byte order.
    pub(super) fn native<T: Pod>(&mut self) -> Option<T> {
        self.bytes(size_of::<T>() as u64).map(bytemuck::pod_read_unaligned)
    }

    pub(super) fn bytes(&mut self, count: u64) -> Option<&'a [u8]> {
        self.0.split_off(..usize::try_from(count).ok()?)
    }

    pub(super) fn whole(&mut self) -> Option<u64> {
        self.native().map(u64::from_le_bytes)
    }

    pub(super) fn small(&mut self) -> Option<u32> {
        self.whole()?.try_into().ok()
    }

    pub(super) fn real(&mut self) -> Option<f64> {
        self.whole().map(f64::from_bits)
    }

    pub(super) fn text(&mut self) -> Option<String> {
        let count = self.whole()?;
        String::from_utf8(self.bytes(count)?.to_vec()).ok()
    }

    pub(super) fn each<T>(&mut self, item: impl Fn(&mut Self) -> Option<T>) -> Option<Vec<T>> {
        (0..self.whole()?).map(|_| item(self)).collect()
    }
}
