//! LCG kernels. Item i of a block is `a[i] x + c[i]` for the state x at its start, so no lane waits
//! on another, and every stride costs the same. The kernels differ in how they reduce mod m.

mod binary;
mod maps;
mod packed;
mod relation;
mod shoup;

use self::maps::BlockMaps;
use self::shoup::{Shoup32, Shoup64};
use super::{Affine, Lcg};
use crate::generator::family::{Family, Kernel};
use crate::generator::kernel::linear::{self, StridedRecurrence};
use crate::generator::value_type::ValueType;
use crate::math::Matrix;
use crate::simd::Level;

/// `stride` is the move from one item to the next.
pub(super) fn choose(
    lcg: Lcg,
    level: Level,
    stride: Affine,
    value_type: ValueType,
) -> Option<Box<dyn Kernel>> {
    let m = lcg.map.m.get();
    let is_raw = value_type == ValueType::raw(lcg.range());
    let is_scaled = value_type == ValueType::Scaled;
    let maps = || BlockMaps::new(lcg.map, stride);
    if m.is_power_of_two() {
        binary::makes(lcg, value_type).then(|| binary::kernel(lcg, level, maps(), value_type))
    } else if Shoup32::MODULI.contains(&m) {
        let has_value_type = is_raw || (is_scaled && m % 2 == 1);
        has_value_type.then(|| Box::new(Shoup32::new(level, maps(), value_type)) as _)
    } else if Shoup64::MODULI.contains(&m) {
        is_raw.then(|| Box::new(Shoup64::new(level, maps())) as _)
    } else {
        as_linear(lcg.map, level, stride, value_type)
    }
}

/// Other moduli go to the kernel that all linear recurrences share.
fn as_linear(step: Affine, level: Level, stride: Affine, value_type: ValueType) -> Option<Box<dyn Kernel>> {
    let Affine { m, a, c } = step;
    if c == 0 {
        let stride = Matrix::from_rows(m, &[vec![stride.a]]);
        return linear::kernel(level, value_type, StridedRecurrence { value: vec![a], stride }, None);
    }
    let stride = Matrix::from_rows(m, &[vec![stride.a, stride.c], vec![0, 1]]);
    let kernel = linear::kernel(level, value_type, StridedRecurrence { value: vec![a, c], stride }, None)?;
    Some(Box::new(Homogeneous(kernel)))
}

/// An affine map is linear in the state (x, 1).
struct Homogeneous(Box<dyn Kernel>);

impl Kernel for Homogeneous {
    fn fill(&self, state: &mut [u64], out: &mut [u8]) {
        let mut longer = [state[0], 1];
        self.0.fill(&mut longer, out);
        state[0] = longer[0];
    }
}
