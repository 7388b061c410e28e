//! The maps from the state at a block's start to each of its items, and the loop over blocks.

use bytemuck::{Pod, cast_slice_mut};

use crate::family::lcg::Affine;
use crate::simd::Aligned;

/// Items made from one state.
pub(super) const BLOCK: usize = 512;
/// In the widest vector.
const MOST_LANES: usize = 16;

pub(super) struct BlockMaps {
    pub step: Affine,
    /// The moves by 0 to [`BLOCK`] items.
    pub moves: Vec<Affine>,
}

impl BlockMaps {
    pub fn new(step: Affine, stride: Affine) -> Self {
        let moves = std::iter::successors(Some(Affine::identity(step.m)), |map| Some(map.then(stride)));
        Self { step, moves: moves.take(BLOCK + 1).collect() }
    }

    /// An entry for each item of a block, made from the map that leads from the state to its value.
    pub fn table<T: Pod>(&self, entry: impl Fn(Affine) -> T) -> Aligned<T> {
        self.moves[..BLOCK].iter().map(|map| entry(map.then(self.step))).collect()
    }

    /// Has `write` make each block from the state at its start.
    #[inline(always)]
    pub fn for_blocks<T: Pod>(&self, state: &mut [u64], out: &mut [u8], write: impl Fn(u64, &mut [T])) {
        for block in cast_slice_mut(out).chunks_mut(BLOCK) {
            let x = state[0];
            state[0] = self.moves[block.len()].apply(x);
            write(x, block);
        }
    }
}

/// Has `write` make each vector of a block, given its place. A short block goes through a copy.
#[inline(always)]
pub(super) fn for_vectors<T: Pod>(block: &mut [T], lanes: usize, write: impl Fn(usize, &mut [T])) {
    if let Ok(block) = <&mut [T; BLOCK]>::try_from(&mut *block) {
        for index in 0..BLOCK / lanes {
            write(index * lanes, &mut block[index * lanes..][..lanes]);
        }
        return;
    }
    for (index, out) in block.chunks_mut(lanes).enumerate() {
        let mut whole = [T::zeroed(); MOST_LANES];
        write(index * lanes, &mut whole[..lanes]);
        // A copy of constant length is a single store.
        if out.len() == lanes {
            out[..lanes].copy_from_slice(&whole[..lanes]);
        } else {
            out.copy_from_slice(&whole[..out.len()]);
        }
    }
}
