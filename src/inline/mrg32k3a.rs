//! MRG32k3a as six words.

use super::uniform_f32;
use crate::generator::splitmix::SplitMix;

const MODULI: [u64; 2] = [4_294_967_087, 4_294_944_443];
const RANGE: u64 = MODULI[0] + 1;

/// A power of each component's matrix.
type Jump = [[[u64; 3]; 3]; 2];

const STEP: Jump = [
    [[0, 1, 0], [0, 0, 1], [MODULI[0] - 810_728, 1_403_580, 0]],
    [[0, 1, 0], [0, 0, 1], [MODULI[1] - 1_370_589, 0, 527_612]],
];
const SUBSTREAM: Jump = doubled(STEP, 76);
const STREAM: Jump = doubled(STEP, 127);

/// A place in the sequence of `mrg32k3a`. Unlike a [`Stream`](crate::Stream), it is `Copy`, has no buffer, and does not
/// know where its stream ends. Its words are those of `--state`.
///
/// ```
/// use leapstream::inline::Mrg32k3aState;
///
/// assert_eq!(Mrg32k3aState::default().stream(1000).next_f64(), 0.8305098092523499);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(C)]
pub struct Mrg32k3aState(pub [[u32; 3]; 2]);

impl Default for Mrg32k3aState {
    /// The state of RngStreams, and of `mrg32k3a` without a seed.
    fn default() -> Self {
        Self([[12345; 3]; 2])
    }
}

impl Mrg32k3aState {
    /// The state of `mrg32k3a --seed SEED`.
    pub fn from_seed(seed: u64) -> Self {
        let mut words = SplitMix::new(seed);
        Self(MODULI.map(|m| [(); 3].map(|()| (words.next() % m) as u32)))
    }

    /// So many streams on, of 2^127 values each.
    #[must_use]
    pub fn stream(self, streams: u64) -> Self {
        self.moved(STREAM, streams)
    }

    /// So many substreams on, of 2^76 values each.
    #[must_use]
    pub fn substream(self, substreams: u64) -> Self {
        self.moved(SUBSTREAM, substreams)
    }

    /// So many values on.
    #[must_use]
    pub fn jump(self, values: u64) -> Self {
        self.moved(STEP, values)
    }

    fn moved(self, mut jump: Jump, mut times: u64) -> Self {
        let mut state = self.0.map(|words| words.map(u64::from));
        while times != 0 {
            if times & 1 == 1 {
                state = [0, 1].map(|part| jump[part].map(|row| dot(row, state[part], MODULI[part])));
            }
            jump = doubled(jump, 1);
            times >>= 1;
        }
        Self(state.map(|words| words.map(|word| word as u32)))
    }

    /// The next value, from 1 to 4294967087.
    #[inline]
    pub fn next_raw(&mut self) -> u32 {
        let [m1, m2] = MODULI;
        let [[x0, x1, x2], [y0, y1, y2]] = self.0;
        let x = (1_403_580 * u64::from(x1) + 810_728 * (2 * m1 - u64::from(x0))) % m1;
        let y = (527_612 * u64::from(y2) + 1_370_589 * (2 * m2 - u64::from(y0))) % m2;
        self.0 = [[x1, x2, x as u32], [y1, y2, y as u32]];
        (if x > y { x - y } else { x + m1 - y }) as u32
    }

    /// The next value as a scaled word.
    #[inline]
    pub fn next_u32(&mut self) -> u32 {
        ((u64::from(self.next_raw()) << 32) / RANGE) as u32
    }

    /// The next value as [`Emit::F32`](crate::Emit::F32).
    #[inline]
    pub fn next_f32(&mut self) -> f32 {
        uniform_f32(self.next_u32())
    }

    /// The next value as [`Emit::F64`](crate::Emit::F64).
    #[inline]
    pub fn next_f64(&mut self) -> f64 {
        f64::from(self.next_raw()) * (1.0 / RANGE as f64)
    }
}

#[inline(always)]
const fn dot(a: [u64; 3], b: [u64; 3], m: u64) -> u64 {
    (a[0] * b[0] % m + a[1] * b[1] % m + a[2] * b[2] % m) % m
}

#[inline(always)]
const fn squared(rows: [[u64; 3]; 3], m: u64) -> [[u64; 3]; 3] {
    let mut square = rows;
    let mut entry = 0;
    while entry < 9 {
        let (row, column) = (entry / 3, entry % 3);
        square[row][column] = dot(rows[row], [rows[0][column], rows[1][column], rows[2][column]], m);
        entry += 1;
    }
    square
}

/// The jump that goes 2^`times` as far.
const fn doubled(mut jump: Jump, mut times: u32) -> Jump {
    while times > 0 {
        jump = [squared(jump[0], MODULI[0]), squared(jump[1], MODULI[1])];
        times -= 1;
    }
    jump
}
