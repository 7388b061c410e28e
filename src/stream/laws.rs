//! Any mix of calls on a stream reads the scalar sequence, as a plain model of the rules does.

use std::collections::VecDeque;
use std::sync::LazyLock;

use proptest::prelude::*;
use rand_core::Rng;

use crate::{Backend, Emit, Engine, Generator, Item, Request, Stream, Streams};

/// With the bits that a value adds to packed words, and whether `next_uniform` is `next_f64`.
const GENERATORS: [(&str, u32, bool); 13] = [
    ("mrg32k3a", 32, true),
    ("mt19937", 32, false),
    ("philox4x32", 32, false),
    ("pcg32", 32, false),
    ("minstd", 31, false),
    ("lcg:m=2^48,a=25214903917,c=11", 48, false),
    ("lcg:m=1000003,a=2,c=0", 19, false),
    ("eicg61", 61, true),
    ("mmix", 64, true),
    ("pcg64", 64, true),
    ("xoshiro256ss", 64, true),
    ("sfmt19937", 32, false),
    ("ranlux24", 24, false),
];
const NUMBER: u8 = 1;
const SPACING: u32 = 400_000;
/// More than the longest list of calls can read.
const KNOWN_VALUES: u64 = 400_000;
const MOST_CALLS: usize = 16;

#[derive(Clone, Copy, Debug)]
enum Draw {
    Value,
    F64,
    F53,
    Uniform,
    Word,
    Pair,
    CheckedWord,
    CheckedF64,
}

#[derive(Clone, Debug)]
enum Call {
    /// These draws in turn, so many in all.
    Draws(Vec<Draw>, usize),
    Fill(Emit, usize),
    FillBytes(usize),
    DiscardWords(usize),
    /// So many of the buffered words at most, as a wrapper in another language reads them.
    ReadInPlace(usize),
    Advance(isize),
    Reset,
    Mirror(bool),
    Copy,
    SaveAndRestore,
}

fn call() -> impl Strategy<Value = Call> {
    use Draw::*;
    let draw = prop::sample::select(vec![Value, F64, F53, Uniform, Word, Pair, CheckedWord, CheckedF64]);
    let count = || prop_oneof![0..4usize, 0..70usize, 0..6000usize];
    prop_oneof![
        6 => (prop::collection::vec(draw, 1..4), count()).prop_map(|(draws, count)| Call::Draws(draws, count)),
        2 => (prop::sample::select(Emit::ALL), count()).prop_map(|(emit, count)| Call::Fill(emit, count)),
        1 => count().prop_map(Call::FillBytes),
        1 => (0..12_000usize).prop_map(Call::DiscardWords),
        1 => count().prop_map(Call::ReadInPlace),
        1 => (-3000..3000isize).prop_map(Call::Advance),
        1 => Just(Call::Reset),
        1 => any::<bool>().prop_map(Call::Mirror),
        1 => Just(Call::Copy),
        1 => Just(Call::SaveAndRestore),
    ]
}

/// A stream's first values, from the scalar engine.
struct Known {
    streams: Streams,
    range: u128,
    bits: u32,
    fine_doubles: bool,
    values: Vec<u64>,
    doubles: Vec<f64>,
}

impl Known {
    fn new((name, bits, fine_doubles): (&str, u32, bool)) -> Self {
        let generator = Generator::new(name).unwrap();
        let range = generator.range();
        let request = Request::new(&generator).spacing(SPACING).stream(NUMBER).count(KNOWN_VALUES);
        let plan = |emit| request.clone().emit(emit).plan().unwrap();
        let engine = Engine::new(Backend::Scalar).unwrap();
        let values = if range > 1 << 32 {
            engine.collect(&plan(Emit::Raw)).unwrap()
        } else {
            engine.collect::<u32>(&plan(Emit::Raw)).unwrap().into_iter().map(u64::from).collect()
        };
        let doubles = engine.collect(&plan(Emit::F64)).unwrap();
        let streams = Streams::new(&generator).with_spacing(SPACING).unwrap();
        Self { streams, range, bits, fine_doubles, values, doubles }
    }
}

static KNOWN: LazyLock<[Known; GENERATORS.len()]> = LazyLock::new(|| GENERATORS.map(Known::new));

/// Each method gives the bits of an item.
struct Model {
    known: &'static Known,
    position: usize,
    spare: VecDeque<bool>,
    antithetic: bool,
}

impl Model {
    fn take(&mut self) -> u64 {
        self.position += 1;
        self.known.values[self.position - 1]
    }

    fn top_bits(&mut self, bits: u32) -> u64 {
        ((u128::from(self.take()) << bits) / self.known.range) as u64
    }

    fn plain_word(&mut self) -> u64 {
        while self.spare.len() < 32 {
            let bits = self.top_bits(self.known.bits);
            self.spare.extend((0..self.known.bits).rev().map(|place| bits >> place & 1 == 1));
        }
        self.spare.drain(..32).fold(0, |word, bit| 2 * word + u64::from(bit))
    }

    fn mirrored(&self, integer: u64, largest: u64) -> u64 {
        if self.antithetic { largest - integer } else { integer }
    }

    fn mirrored_uniform(&self, uniform: f64) -> f64 {
        if self.antithetic { 1.0 - uniform } else { uniform }
    }

    fn item(&mut self, emit: Emit) -> u64 {
        match emit {
            Emit::Raw => {
                let value = self.take();
                self.mirrored(value, (self.known.range - 1) as u64)
            }
            Emit::Scaled => {
                let word = self.top_bits(32);
                self.mirrored(word, u32::MAX.into())
            }
            Emit::Packed => {
                let word = self.plain_word();
                self.mirrored(word, u32::MAX.into())
            }
            Emit::F64 => {
                self.position += 1;
                self.mirrored_uniform(self.known.doubles[self.position - 1]).to_bits()
            }
            Emit::F32 => {
                let uniform = self.top_bits(24) as f64 / 2f64.powi(24);
                (self.mirrored_uniform(uniform) as f32).to_bits().into()
            }
            Emit::F53 => {
                let high = self.plain_word() >> 5;
                let low = self.plain_word() >> 6;
                self.mirrored_uniform((high << 26 | low) as f64 / 2f64.powi(53)).to_bits()
            }
            Emit::Native if self.known.fine_doubles => self.item(Emit::F64),
            Emit::Native => self.item(Emit::F53),
        }
    }

    fn items(&mut self, emit: Emit, count: usize) -> Vec<u64> {
        (0..count).map(|_| self.item(emit)).collect()
    }

    fn move_to(&mut self, position: usize) {
        self.position = position;
        self.spare.clear();
    }
}

/// What the stream gives, and what the model does.
fn draw(stream: &mut Stream, model: &mut Model, draw: Draw) -> (u64, u64) {
    match draw {
        Draw::Value => (stream.next_value(), model.item(Emit::Raw)),
        Draw::F64 => (stream.next_f64().to_bits(), model.item(Emit::F64)),
        Draw::F53 => (stream.next_f53().to_bits(), model.item(Emit::F53)),
        Draw::Uniform => {
            let emit = if model.known.fine_doubles { Emit::F64 } else { Emit::F53 };
            (stream.next_uniform().to_bits(), model.item(emit))
        }
        Draw::Word => (stream.next_u32().into(), model.item(Emit::Packed)),
        Draw::Pair => (stream.next_u64(), model.item(Emit::Packed) << 32 | model.item(Emit::Packed)),
        Draw::CheckedWord => (stream.try_u32().unwrap().into(), model.item(Emit::Packed)),
        Draw::CheckedF64 => (stream.try_f64().unwrap().to_bits(), model.item(Emit::F64)),
    }
}

fn fill(stream: &mut Stream, emit: Emit, count: usize) -> Vec<u64> {
    fn filled<T: Item>(stream: &mut Stream, emit: Emit, count: usize, bits: fn(T) -> u64) -> Vec<u64> {
        let mut items = vec![T::zeroed(); count];
        stream.fill(emit, &mut items).unwrap();
        items.into_iter().map(bits).collect()
    }
    match emit {
        Emit::F64 | Emit::F53 | Emit::Native => filled(stream, emit, count, f64::to_bits),
        Emit::F32 => filled(stream, emit, count, |item: f32| item.to_bits().into()),
        Emit::Raw if stream.generator().range() > 1 << 32 => filled::<u64>(stream, emit, count, u64::from),
        _ => filled::<u32>(stream, emit, count, u64::from),
    }
}

fn make(call: &Call, stream: &mut Stream, model: &mut Model) {
    match *call {
        Call::Draws(ref draws, count) => {
            for (index, &kind) in draws.iter().cycle().take(count).enumerate() {
                let (given, expected) = draw(stream, model, kind);
                assert_eq!(given, expected, "draw {index}");
            }
        }
        Call::Fill(Emit::Native, count) if stream.generator().native().is_err() => {
            assert!(stream.fill(Emit::Native, &mut vec![0.0; count]).is_err());
        }
        Call::Fill(emit, count) => assert!(fill(stream, emit, count) == model.items(emit, count)),
        Call::FillBytes(count) => {
            let mut bytes = vec![0; count];
            stream.fill_bytes(&mut bytes);
            let words = model.items(Emit::Packed, count.div_ceil(4));
            assert!(words.iter().flat_map(|&word| (word as u32).to_le_bytes()).take(count).eq(bytes));
        }
        Call::DiscardWords(count) => {
            stream.discard_words(count as u64).unwrap();
            model.items(Emit::Packed, count);
        }
        Call::ReadInPlace(most) => {
            let words: Vec<u64> =
                stream.buffered_words().iter().take(most).map(|&word| word.into()).collect();
            stream.discard_words(words.len() as u64).unwrap();
            assert!(words == model.items(Emit::Packed, words.len()));
        }
        Call::Advance(values) => {
            let position = model.position.saturating_add_signed(values);
            stream.advance(position as i64 - model.position as i64).unwrap();
            model.move_to(position);
        }
        Call::Reset => {
            stream.reset_stream();
            model.move_to(0);
        }
        Call::Mirror(antithetic) => {
            stream.set_antithetic(antithetic);
            model.antithetic = antithetic;
        }
        Call::Copy => *stream = stream.clone(),
        Call::SaveAndRestore => {
            *stream = serde_json::from_value(serde_json::to_value(&*stream).unwrap()).unwrap()
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 1000, failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn any_mix_of_calls_reads_the_scalar_sequence(
        subject in 0..GENERATORS.len(),
        backend in prop::sample::select(Backend::on_this_cpu()),
        calls in prop::collection::vec(call(), 1..MOST_CALLS),
    ) {
        let known = &KNOWN[subject];
        let mut stream = known.streams.with_backend(backend).unwrap().open(NUMBER).unwrap();
        let mut model = Model { known, position: 0, spare: VecDeque::new(), antithetic: false };
        for call in &calls {
            make(call, &mut stream, &mut model);
            assert_eq!(stream.position(), model.position.into());
            assert!(!stream.overran());
        }
    }
}
