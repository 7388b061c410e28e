//! Joins the WGSL of one job.

use super::job::{GpuJob, ShaderOutput};
use super::shape::{Cell, Order, Shape};
use super::table::Places;
use crate::generator::shader::Advance;
use crate::generator::shader::wgsl::{Divisor, Wgsl, wgsl};
use crate::generator::value_type::{UniformRule, nearest_inverse};
use crate::math::Modulus;

/// The most products of a trip that is written out, with 64-bit integers and without. Beyond them a loop's own
/// instructions hardly count, and compilers take seconds.
const MOST_NATIVE_PRODUCTS: u32 = 100;
const MOST_PORTABLE_PRODUCTS: u32 = 24;
const MOST_UNROLLED_VALUES: u32 = 16;

/// The job's shader, with the device's 64-bit integers if `native`.
pub(super) fn source(job: &GpuJob, shape: &Shape, native: bool) -> Wgsl {
    let places = Places::new(job);
    let is_unrolled = is_unrolled(job, shape, native);
    Wgsl::with_integers(native)
        .file(wgsl!("arithmetic/modulus"))
        .constant("INTERLEAVED", job.interleaved)
        .constant("LEAPFROG", job.has_leapfrog())
        .constant("JUMP_WORDS", places.jump_words)
        .constant("CUBICS", places.cubics)
        .constant("OWN_TABLE", places.own_table)
        .constant("VALUE_JUMPS", places.value_jumps)
        .file(wgsl!("walk"))
        .append(&job.shader.source)
        .append(&advancing(job, shape, is_unrolled))
        .append(&items(job))
        .append(&trip(job, shape, is_unrolled))
        .append(&stores(shape))
}

/// Whether the values of a trip are straight-line code.
pub(super) fn is_unrolled(job: &GpuJob, shape: &Shape, native: bool) -> bool {
    let most_products = if native { MOST_NATIVE_PRODUCTS } else { MOST_PORTABLE_PRODUCTS };
    shape.trip_values() <= MOST_UNROLLED_VALUES
        && shape.trip_values() * job.value_work().products <= most_products
}

/// How an invocation gets from value to value.
fn advancing(job: &GpuJob, shape: &Shape, is_unrolled: bool) -> Wgsl {
    let source = Wgsl::default()
        .constant("IS_BATCHED", shape.batch.is_some())
        .constant("BATCH_TRIPS", shape.batch_trips());
    if let Advance::BySteps { .. } = job.shader.advance {
        return source.file(wgsl!("stepping"));
    }
    let source = source
        .constant("STATE_WORDS", job.shader.state_words(&job.first) as u32)
        .constant("VALUES_WRITTEN_OUT", is_unrolled)
        .bound("TRIP_VALUES", shape.trip_values(), is_unrolled)
        .unrolled_bound("LATER_HELD_JUMPS", if is_unrolled { shape.trip_values() - 1 } else { 0 })
        .file(wgsl!("jumping"));
    match (shape.batch, job.shader.advance) {
        (Some(batch), _) => source
            .unrolled_bound("DEPTH", batch.depth)
            .file(wgsl!("arithmetic/field"))
            .file(wgsl!("arithmetic/stack")),
        (None, Advance::ByBlocks { .. }) => source.constant("WHOLE_BLOCKS", shape.has_whole_blocks),
        (None, _) => source.file(wgsl!("unbatched")),
    }
}

/// Defines `encode`, which makes the words of an item of one value, and `can_encode`.
fn items(job: &GpuJob) -> Wgsl {
    let range = Modulus::new(job.generator.range());
    let (whole, rest) = range.div_rem(1 << 32);
    let (places, _) = range.div_rem(u128::from(rest) << 64);
    let source = Wgsl::default()
        .constant("RANGE", Divisor { m: range, wide: job.is_wide() })
        .constant("WIDE_RANGE", job.is_wide())
        .constant("SCALE_WHOLE", whole as u32)
        .constant("SCALE_PLACES", places + 1)
        .unrolled_bound("ITEM_WORDS", job.item_words())
        .file(wgsl!("items/fraction"))
        .file(wgsl!("items/double"));
    let encoding = |source: Wgsl, item: &str| {
        let is_variate = matches!(job.output, ShaderOutput::Variate(_));
        let source = source.file(if is_variate { "" } else { "fn can_encode() -> bool { return true; }\n" });
        source.file(&format!("fn encode(x: U64) -> U64 {{ return {item}; }}\n"))
    };
    match (job.output, job.generator.uniform_rule()) {
        (ShaderOutput::Raw | ShaderOutput::Packed { .. } | ShaderOutput::F53 { .. }, _) => {
            encoding(source, "x")
        }
        (ShaderOutput::Scaled, _) => encoding(source, "fraction(x).yx"),
        (ShaderOutput::F32, UniformRule::Odd24) => encoding(source, "exact_single((x.x >> 7) | 1)"),
        (ShaderOutput::F32, _) => encoding(source, "exact_single(fraction(x).y >> 8)"),
        (ShaderOutput::Field { shift, bits }, _) => encoding(
            source,
            &format!("exact_single(((x.x >> {shift}) & {}u) << {})", (1u32 << bits) - 1, 24 - bits),
        ),
        (ShaderOutput::F64, UniformRule::Odd24) => {
            encoding(source, "exact_double(U64((x.x >> 7) | 1, 0), -24)")
        }
        (ShaderOutput::F64, UniformRule::Product) => {
            let inverse = nearest_inverse(range.get()).to_bits();
            let with_inverse = source
                .constant("INVERSE", inverse << 11 | 1 << 63)
                .constant("INVERSE_EXPONENT", (inverse >> 52) as i32 - 1023 - 63);
            encoding(with_inverse.file(wgsl!("items/product_double")), "product_double(x)")
        }
        (ShaderOutput::F64, _) => encoding(source, "ratio_double(x)"),
        (ShaderOutput::Variate(single), _) => encoding(source, "variate(fraction(x).y)")
            .constant("IS_NORMAL", single.is_normal)
            .constant("OFFSET", single.offset.cast_unsigned())
            .constant("FACTOR", single.factor)
            .constant("EXPONENT", single.exponent)
            .file(wgsl!("variates"))
            .file(wgsl!("items/variate")),
    }
}

fn trip(job: &GpuJob, shape: &Shape, is_unrolled: bool) -> Wgsl {
    let runs = shape.runs;
    let words = runs.count * runs.words;
    let is_packed = job.packed_bits.is_some();
    // The loops of the other kind of item are left empty, which spares the compilers.
    let if_packed = |count| if is_packed { count } else { 0 };
    let first_bits = match job.output {
        ShaderOutput::F53 { first_bits } => first_bits,
        _ => 32,
    };
    Wgsl::default()
        .constant("PACKED", is_packed)
        .constant("BITS", job.packed_bits.unwrap_or(32))
        .constant("FIRST_BITS", first_bits)
        .constant("MOST_SPENT_BITS", runs.most_spent_bits)
        .constant("CARRIES", runs.carries)
        .unrolled_bound("TRIP_WORDS", words)
        .unrolled_bound("WORD_PAIRS", if_packed(words / 2))
        .bound("UNPACKED_VALUES", runs.count - if_packed(runs.count), is_unrolled || is_packed)
        .bound("RUNS", if_packed(runs.count), is_unrolled || !is_packed)
        .bound("RUN_VALUES", runs.values, is_unrolled)
        .unrolled_bound("RUN_WORDS", runs.words)
        .unrolled_bound("WINDOW_WORDS", runs.words + 2)
        .file(wgsl!("trip"))
}

fn stores(shape: &Shape) -> Wgsl {
    let source = Wgsl::default()
        .constant("GROUP", shape.group)
        .constant("CELL_ITEMS", shape.cell_items)
        .unrolled_bound("TRIP_CELLS", shape.trip_cells)
        .file(if shape.cell == Cell::Quad { wgsl!("stores/quads") } else { wgsl!("stores/items") });
    match shape.order {
        Order::Jumping { .. } | Order::DownColumns => source.file(wgsl!("stores/direct")),
        Order::Staged { team, team_stride } => {
            source.constant("TEAM", team).constant("TEAM_STRIDE", team_stride).file(wgsl!("stores/staged"))
        }
    }
}
