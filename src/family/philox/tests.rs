use bytemuck::cast_slice_mut;

use super::*;
use crate::Generator;
use crate::family::dice::RandomName;
use crate::family::laws::stepped;
use crate::generator::jump::moved;

pub(in crate::family) const RANDOM_NAMES: &[RandomName] = &[];

#[test]
fn the_last_block_is_that_of_random123() {
    assert_eq!(block(u64::MAX, u128::MAX), [0x408f_276d, 0x41c8_3b0e, 0xa20b_c7c6, 0x6d54_51fd]);
}

#[test]
fn lanes_carry_into_every_word_of_the_counter() {
    for bits in [32, 64, 96, 128] {
        let counter = (u128::MAX >> (128 - bits)) - 100;
        let state = [0x0123_4567_89ab_cdef, counter as u64, (counter >> 64) as u64, 3];
        let generator = Generator::with_state("philox4x32", state).unwrap();
        for &level in Level::available() {
            let mut out = [0u32; 1000];
            PhiloxKernel { level }.fill(&mut state.clone(), cast_slice_mut(&mut out));
            assert!(out.map(u64::from) == *stepped(&generator, &state, 1000), "2^{bits} on {level:?}");
        }
    }
}

#[test]
fn bands_of_any_heights_follow_each_other_across_a_carry() {
    use crate::generator::family::StreamLanes;

    let (streams, heights) = (70, [8, 4, 4, 3, 8, 1, 12, 6]);
    for (words, first_index) in (0..4u8).flat_map(|words| (0..4).map(move |index| (words, index))) {
        // The counter's low half carries between streams, and within the first one.
        let spacing = (BigUint::from(u64::MAX / 3) << 2u8) + words;
        let first = [7, u64::MAX - 5, 9, first_index];
        let generator = Generator::with_state("philox4x32", first).unwrap();
        let values = |stream: usize| stepped(&generator, &moved(&Philox, &first, &(&spacing * stream)), 46);
        let columns = Vec::from_iter((0..streams).map(values));
        let wanted = Vec::from_iter((0..46).flat_map(|row| columns.iter().map(move |own| own[row] as u32)));
        for &level in Level::available() {
            let (strided, mut lanes) = (Strided::new(level, &spacing), Default::default());
            strided.start(&first, streams, &mut lanes);
            let made = heights.map(|rows| {
                let mut band = vec![0u32; rows * streams];
                StreamLanes::fill_rows(&strided, &mut lanes, streams, cast_slice_mut(&mut band));
                band
            });
            assert!(made.concat() == wanted, "{words} words from index {first_index} on {level:?}");
        }
    }
}

#[test]
fn a_stream_of_philox_starts_on_the_counter_that_curand_gives_its_subsequence() {
    let streams = crate::Streams::new(&Generator::with_seed("philox", [9]).unwrap());
    let mut stream = streams.open(5).unwrap();
    stream.advance(4 * 3).unwrap();
    let words = [0; 4].map(|_| stream.next_value() as u32);
    assert_eq!(words, block(9, 5 << 64 | 3));
}
