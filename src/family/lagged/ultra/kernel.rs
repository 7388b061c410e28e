//! ULTRA on lanes: the table's window, plus the words of an LCG.

use bytemuck::cast_slice_mut;

use super::{MWC, TABLE, Ultra, Y, is_settled};
use crate::family::lagged::window::Window;
use crate::family::lcg::{self, Affine};
use crate::generator::family::{Family, Kernel};
use crate::math::Modulus;
use crate::simd::{Level, dispatch, with_scratch};

/// Two steps settle any state, but a cache line of them keeps the rest of the output aligned.
const SETTLING_STEPS: usize = 16;

pub(super) fn choose(level: Level) -> Option<Box<dyn Kernel>> {
    let mwc_step = Affine { m: Modulus::new(MWC.modulus().into()), a: MWC.a.into(), c: 0 };
    let mwc = lcg::lanes(mwc_step, level)?;
    let window = Window::new::<u32>(level, TABLE);
    Some(Box::new(UltraKernel { level, window, mwc }))
}

struct UltraKernel {
    level: Level,
    window: Window,
    /// On its cycle, the multiply-with-carry is an LCG.
    mwc: Box<dyn Kernel>,
}

impl Kernel for UltraKernel {
    fn granule(&self) -> usize {
        self.window.granule()
    }

    fn fill(&self, state: &mut [u64], out: &mut [u8]) {
        let steps = if is_settled(state) { 0 } else { SETTLING_STEPS };
        let (head, rest) = cast_slice_mut(out).split_at_mut(steps);
        head.fill_with(|| Ultra.step(state) as u32);
        let (table, y) = state[..=Y].split_at_mut(Y);
        y[0] %= u64::from(MWC.modulus());
        self.window.fill(table, rest, |products| {
            with_scratch(products.len(), |words: &mut [u32]| {
                self.mwc.fill(y, cast_slice_mut(words));
                dispatch!(self.level, _simd => for (product, word) in products.iter_mut().zip(&*words) {
                    *product = product.wrapping_add(*word);
                });
            });
        });
    }
}
