use super::*;
use crate::Generator;
use crate::family::dice::RandomName;

/// It takes no parameters, but this gives the laws any key and counter.
pub(in crate::family) const RANDOM_NAMES: &[RandomName] = &[|_| "jax".into()];

#[test]
fn blocks_are_those_of_random123() {
    assert_eq!(block([0, 0], [0, 0]), [0x6b20_0159, 0x99ba_4efe]);
    assert_eq!(block([0x1319_8a2e, 0x0370_7344], [0x243f_6a88, 0x85a3_08d3]), [0xc492_3a9c, 0x483d_f7a0]);
}

#[test]
fn a_key_is_taken_as_jax_prints_it() {
    for printed in
        ["7,42", "[ 7 42]", "Array([ 7, 42], dtype=uint32)", "Array((), dtype=key<fry>) overlaying:\n[ 7 42]"]
    {
        assert_eq!(Generator::parse("jax", None, Some(printed)).unwrap().start(), [7, 42, 0], "{printed}");
    }
}
