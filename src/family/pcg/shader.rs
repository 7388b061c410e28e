//! What `pcg32.wgsl` and `pcg64.wgsl` need from the host. The first permutes the states of `lcg.wgsl`.

use num_bigint::BigUint;

use super::Pcg;
use super::affine::{Affine128, halves};
use crate::family::lcg::Affine;
use crate::family::lcg::shader::{self as lcg, AffineLayout};
use crate::generator::shader::wgsl::{Wgsl, wgsl};
use crate::generator::shader::{Advance, Cost, Shader, TableLayout, Work, modular};
use crate::math::Modulus;

pub(super) fn of(pcg: Pcg, step: Affine128) -> Shader {
    if pcg == Pcg::XshRr32 {
        let map = Affine { m: Modulus::new(1 << 64), a: step.a as u64, c: step.c as u64 };
        let source = modular(&[map.m])
            .constant("HAS_INCREMENT", true)
            .append(&lcg::source(0))
            .file(wgsl!("families/pcg32"));
        return Shader::single(
            AffineLayout { map, steps_first: false },
            source,
            Advance::ByJumps,
            Cost::LEAST,
        );
    }
    let source = Wgsl::default().constant("DXSM", pcg == Pcg::Dxsm64).file(wgsl!("families/pcg64"));
    let product = Work { products: 6, ..Work::LEAST };
    let cost = Cost { value: product, jump: product, ..Cost::LEAST };
    Shader::single(WideLayout { pcg, step }, source, Advance::ByJumps, cost)
}

struct WideLayout {
    pcg: Pcg,
    step: Affine128,
}

impl TableLayout for WideLayout {
    fn state(&self, state: &[u64]) -> Vec<u64> {
        halves(self.pcg.next_x(state)).to_vec()
    }

    fn jump(&self, distance: &BigUint) -> Vec<u64> {
        let power = self.step.power(distance);
        [halves(power.a), halves(power.c)].concat()
    }
}
