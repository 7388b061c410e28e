//! Memory that starts on a cache line. A vector that straddles two lines costs two accesses.

use std::cell::RefCell;
use std::marker::PhantomData;
use std::ops::{Deref, DerefMut};

use bytemuck::{Pod, Zeroable, cast_slice, cast_slice_mut};

#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C, align(64))]
struct CacheLine([u8; super::CACHE_LINE]);

/// A slice that starts on a cache line.
#[derive(Clone, Debug, Default)]
pub(crate) struct Aligned<T> {
    lines: Vec<CacheLine>,
    len: usize,
    item: PhantomData<T>,
}

impl<T: Pod> Aligned<T> {
    pub fn zeroed(len: usize) -> Self {
        let count = (len * size_of::<T>()).div_ceil(size_of::<CacheLine>());
        let lines = vec![CacheLine::zeroed(); count];
        Self { lines, len, item: PhantomData }
    }

    /// Makes it `len` long, with any contents.
    pub fn reset(&mut self, len: usize) {
        if len * size_of::<T>() > size_of_val(&self.lines[..]) {
            *self = Self::zeroed(len);
        }
        self.len = len;
    }
}

impl<T: Pod> FromIterator<T> for Aligned<T> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        let items: Vec<T> = items.into_iter().collect();
        let mut aligned = Self::zeroed(items.len());
        aligned.copy_from_slice(&items);
        aligned
    }
}

impl<T: Pod> Deref for Aligned<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        &cast_slice(&self.lines)[..self.len]
    }
}

impl<T: Pod> DerefMut for Aligned<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T] {
        &mut cast_slice_mut(&mut self.lines)[..self.len]
    }
}

thread_local! {
    static SPARE: RefCell<Vec<Aligned<u8>>> = const { RefCell::new(Vec::new()) };
}

/// Lends `len` aligned items with any contents. The thread keeps the memory for the next call, so
/// this is for tiles, not for whole outputs. Calls may nest.
#[inline(always)]
pub(crate) fn with_scratch<T: Pod, R>(len: usize, work: impl FnOnce(&mut [T]) -> R) -> R {
    // The thread's store is gone while its other destructors run.
    let spare = SPARE.try_with(|spare| spare.borrow_mut().pop());
    let mut buffer = spare.ok().flatten().unwrap_or_default();
    buffer.reset(len * size_of::<T>());
    let result = work(cast_slice_mut(&mut buffer));
    let _ = SPARE.try_with(|spare| spare.borrow_mut().push(buffer));
    result
}
