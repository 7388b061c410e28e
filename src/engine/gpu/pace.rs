//! The items of the next submission, from the times of earlier ones.

use std::time::Duration;

use super::sizing::{FEWEST_ITEMS, Sizing};

#[derive(Clone, Copy, Debug)]
pub(super) struct Pace {
    least: u64,
    most: u64,
    pub items: u64,
    /// How many submissions may go before the next is timed.
    untimed: u32,
}

impl Pace {
    /// A fortieth of the 2 s after which Windows resets a GPU, and short enough for a desktop to draw.
    pub const AIM: Duration = Duration::from_millis(50);
    const MOST_GROWTH: u64 = 4;
    /// A device may have been slow only while its clock rose, or while others used it.
    const BETWEEN_TIMINGS: u32 = 64;

    /// For submissions of up to so many chunks.
    pub fn new(sizing: &Sizing, chunks: u64) -> Self {
        Self {
            least: sizing.first_items,
            most: chunks * sizing.most_items,
            items: sizing.first_items,
            untimed: 0,
        }
    }

    /// Counts a submission of `items`, and says whether it must be timed.
    pub fn is_due(&mut self, items: u64) -> bool {
        // The end of a row may be too short to tell anything.
        if Self::MOST_GROWTH * items < self.items {
            return false;
        }
        let is_due = self.untimed == 0 && self.items < self.most;
        self.untimed = self.untimed.saturating_sub(1);
        is_due
    }

    /// Takes in that `items` took `time`.
    pub fn observe(&mut self, items: u64, time: Duration) {
        let in_time = items as f64 * Self::AIM.div_duration_f64(time);
        let allowed = (in_time as u64).min(Self::MOST_GROWTH * self.items);
        // Powers of two keep the shape of the chunks, and so their anchors, as times wobble.
        let next = if allowed >= self.most { self.most } else { 1 << allowed.max(1).ilog2() };
        let next = next.max(self.least);
        self.untimed = if next > self.items { 0 } else { Self::BETWEEN_TIMINGS };
        self.items = next;
    }

    /// Keeps to half of `items`, which did not fit in memory. Gives false if that is too few.
    pub fn halve(&mut self, items: u64) -> bool {
        self.most = (items / 2).max(1);
        self.least = self.least.min(self.most);
        self.items = self.items.min(self.most);
        self.most >= FEWEST_ITEMS
    }
}
