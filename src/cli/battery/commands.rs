//! The command that starts each battery, within the limits of its program.

use super::input::{BatteryInput, Opening};
use super::{
    Battery, DIEHARD_BLOCK, DIEHARD_LEAST, NIST_CUSTOMARY, NIST_SEQUENCE, SMALL_CRUSH, Words, shell,
};
use crate::Format;

/// The words that a pass of each of Diehard's tests reads. Squeeze and craps vary, and have a margin.
const DIEHARD_PASSES: [u64; 15] = [
    256_000,
    1_000_005,
    1_280_000,
    600_000,
    1_310_721,
    2_097_162,
    1_280_003,
    256_005,
    240_020,
    1_600_000,
    240_000,
    DIEHARD_LEAST,
    DIEHARD_SHORTEST_PASS,
    200_000,
    1_370_000,
];
const DIEHARD_SHORTEST_PASS: u64 = 199_000;
/// dieharder times the generator on 10^7 words, and its first test takes nearly 4 million more.
const DIEHARDER_LEAST: u64 = 14_000_000;
/// With a file it would start again at the end, and a good generator would fail. A pipe just ends.
const DIEHARDER: &str = "dieharder -g 200 -a";
/// PractRand counts in kibibytes.
const PRACTRAND_BLOCK: u64 = 256;
/// Rabbit asks for 500 bits.
const RABBIT_LEAST: u64 = 16;
/// The number of NIST's sequences is read into an `int`.
const INT_MAX: u64 = i32::MAX as u64;

impl Battery {
    /// Whether it reads files of its own from the working folder.
    pub(super) fn needs_own_folder(self) -> bool {
        matches!(self, Self::Diehard | Self::Nist)
    }

    /// With fewer words the program stops before it has a result.
    pub(super) fn fewest_words(self) -> u64 {
        match self {
            Self::Diehard => DIEHARD_SHORTEST_PASS.next_multiple_of(DIEHARD_BLOCK),
            Self::Dieharder => DIEHARDER_LEAST,
            Self::Practrand => PRACTRAND_BLOCK,
            Self::Testu01 => RABBIT_LEAST,
            Self::Nist => NIST_SEQUENCE,
        }
    }

    pub(super) fn command(self, words: Words, input: &BatteryInput) -> String {
        let Words { format, count, .. } = words;
        match self {
            Self::Diehard => diehard(format, count.unwrap_or(DIEHARD_LEAST), input),
            Self::Dieharder if format == Format::Binary => input.piped_to(DIEHARDER),
            Self::Dieharder => input.converted(format).piped_to(DIEHARDER),
            Self::Practrand => input.piped_to(&practrand(words)),
            Self::Testu01 => testu01(count, input),
            Self::Nist => nist(format, count.unwrap_or(NIST_CUSTOMARY), input),
        }
    }

    /// The command for cmd.exe, if the battery is a single program. PowerShell 5 would garble binary in a pipe.
    pub(super) fn cmd_command(self, words: Words, input: &BatteryInput) -> Option<String> {
        let program = match (self, words.format) {
            (Self::Practrand, _) => practrand(words),
            (Self::Dieharder, Format::Binary) => DIEHARDER.to_owned(),
            _ => return None,
        };
        match input {
            BatteryInput::File(path) => Some(format!("{program} < {}", shell::cmd_word(path)?)),
            BatteryInput::Pipe(writer) => writer.is_empty().then(|| input.piped_to(&program)),
        }
    }
}

/// The answers are the input, a file for a copy of what it prints, and a 1 for each test to run.
fn diehard(format: Format, words: u64, input: &BatteryInput) -> String {
    // Marsaglia's asc2bin takes no length but 700 blocks.
    let input = if format == Format::Binary { input } else { &input.converted(format) };
    let readable = words - words % DIEHARD_BLOCK;
    let tests = String::from_iter(DIEHARD_PASSES.map(|pass| if pass <= readable { '1' } else { '0' }));
    input.opened_by(Opening { longest_name: 15, rewinds: true }, |name| {
        format!("printf '%s\\n' {name} /dev/null {tests} | diehard")
    })
}

/// PractRand's command, which reads standard input.
fn practrand(words: Words) -> String {
    let limit = words.count.map(|count| format!(" -tlmax {}KB", count / PRACTRAND_BLOCK));
    format!("RNG_test stdin{}{}", if words.are_paired { 64 } else { 32 }, limit.unwrap_or_default())
}

/// TestU01 is a library, so the command compiles a call. Its headers have no fixed place, and are not used.
fn testu01(words: Option<u64>, input: &BatteryInput) -> String {
    let rabbit_bits = words.filter(|&words| words < SMALL_CRUSH).map(|words| 32 * words);
    input.opened_by(Opening { longest_name: usize::MAX, rewinds: rabbit_bits.is_some() }, |name| {
        let program = match rabbit_bits {
            Some(bits) => format!(
                "void bbattery_RabbitFile(char *, double); \
                 int main(void) {{ bbattery_RabbitFile(\"{name}\", {bits}.0); }}"
            ),
            None => format!(
                "void *ufile_CreateReadBin(char *, long), bbattery_SmallCrush(void *); \
                 int main(void) {{ bbattery_SmallCrush(ufile_CreateReadBin(\"{name}\", 1 << 20)); }}"
            ),
        };
        format!(
            r#"(p=$(mktemp) && trap 'rm -f "$p"' EXIT && echo '{program}' | cc -xc - -ltestu01 -o "$p" && "$p")"#
        )
    })
}

/// The answers are: a file, its name, all tests, their usual parameters, how many sequences, and 1 for binary.
fn nist(format: Format, words: u64, input: &BatteryInput) -> String {
    let sequences = (words / NIST_SEQUENCE).min(INT_MAX);
    let mode = u8::from(format != Format::Bits);
    input.opened_by(Opening { longest_name: 199, rewinds: false }, |name| {
        format!("printf '%s\\n' 0 {name} 1 0 {sequences} {mode} | ./assess {}", 32 * NIST_SEQUENCE)
    })
}
