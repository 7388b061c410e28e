//! Items into memory, a piece at a time.

use std::ops::Range;

use bytemuck::cast_slice_mut;

use super::job::Producer;
use crate::error::{Error, Reason, Result, refuse};
use crate::format::ItemType;
use crate::plan::Plan;

/// A type that items have: `u32`, `u64`, `i64`, `f32` or `f64`.
pub trait Item: sealed::Typed {}

mod sealed {
    pub trait Typed: bytemuck::Pod + Send {
        const TYPE: super::ItemType;
    }
}

macro_rules! item {
    ($($type:ty = $variant:ident),+) => {$(
        impl Item for $type {}
        impl sealed::Typed for $type {
            const TYPE: ItemType = ItemType::$variant;
        }
    )+};
}
item!(u32 = U32, u64 = U64, i64 = I64, f32 = F32, f64 = F64);

/// `out` as bytes, if it holds such items.
#[inline]
pub(crate) fn bytes_of<T: Item>(item: ItemType, out: &mut [T]) -> Result<&mut [u8]> {
    if T::TYPE != item {
        refuse!("the items are {item}, but the buffer holds {}", T::TYPE);
    }
    Ok(cast_slice_mut(out))
}

/// Reads a plan's items in order on the calling thread, from [`Engine::reader`](super::Engine::reader).
pub struct Reader {
    pub(super) plan: Plan,
    pub(super) producer: Box<dyn Producer>,
    /// The items not yet read, numbered through the whole output.
    pub(super) rest: Range<u64>,
}

impl Reader {
    /// Fills `out` with the next items.
    ///
    /// # Errors
    /// If fewer are left, they have another type, or the backend fails.
    pub fn fill<T: Item>(&mut self, out: &mut [T]) -> Result<()> {
        let count = out.len() as u64;
        let out = bytes_of(self.plan.item_type(), out)?;
        if count > self.remaining() {
            return Err(self.past_end());
        }
        if count > 0 {
            self.producer.seek(self.rest.start)?;
            self.producer.fill(out)?;
            self.rest.start += count;
        }
        Ok(())
    }

    /// Goes to an item, counted from the first that the plan makes.
    ///
    /// # Errors
    /// If the item lies past the end, or too far for a generator that has to step.
    pub fn seek(&mut self, item: u64) -> Result<()> {
        let span = &self.plan.span;
        if item > span.end - span.start {
            return Err(self.past_end());
        }
        let distance = item.abs_diff(self.rest.start - span.start);
        self.plan.generator().check_steps(&(self.plan.leapfrog() * distance))?;
        self.rest.start = span.start + item;
        Ok(())
    }

    /// The items that are left. An endless plan ends where its streams would overlap.
    pub fn remaining(&self) -> u64 {
        self.rest.end - self.rest.start
    }

    fn past_end(&self) -> Error {
        match self.plan.items() {
            Some(items) => Error::request(format!("the plan has only {items} items"))
                .because(Reason::TooLong { most: self.remaining() }),
            None => self.plan.past_limit(self.rest.end / self.plan.streams()),
        }
    }
}

impl std::fmt::Debug for Reader {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Reader").field("plan", &self.plan).field("rest", &self.rest).finish()
    }
}
