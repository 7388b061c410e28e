//! The command that starts each battery, within the limits of its program.

use leapstream::Format;

use super::input::{BatteryInput, Opening};
use super::{Battery, DIEHARD_BLOCK, DIEHARD_LEAST, NIST_CUSTOMARY, NIST_SEQUENCE, SMALL_CRUSH, shell};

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
/// dieharder calls a file of fewer words too small.
const DIEHARDER_FILE_LEAST: u64 = 16;
/// It times the generator on 10^7 words, and its first test takes nearly 4 million more.
const DIEHARDER_PIPE_LEAST: u64 = 14_000_000;
/// Its generators that read a file: of raw words, and in its own format.
const DIEHARDER_RAW_FILE: u32 = 201;
const DIEHARDER_TEXT_FILE: u32 = 202;
const DIEHARDER_LONGEST_NAME: usize = 128;
/// PractRand counts in kibibytes.
const PRACTRAND_BLOCK: u64 = 256;
/// Rabbit asks for 500 bits.
const RABBIT_LEAST: u64 = 16;
/// dieharder's `count:` and the number of NIST's sequences are read into an `int`.
const INT_MAX: u64 = i32::MAX as u64;

impl Battery {
    /// Whether it reads files of its own from the working folder.
    pub(super) fn needs_own_folder(self) -> bool {
        matches!(self, Self::Diehard | Self::Nist)
    }

    /// With fewer words the program stops before it has a result.
    pub(super) fn fewest_words(self, input: &BatteryInput) -> u64 {
        match self {
            Self::Diehard => DIEHARD_SHORTEST_PASS.next_multiple_of(DIEHARD_BLOCK),
            Self::Dieharder if input.is_file() => DIEHARDER_FILE_LEAST,
            Self::Dieharder => DIEHARDER_PIPE_LEAST,
            Self::Practrand => PRACTRAND_BLOCK,
            Self::Testu01 => RABBIT_LEAST,
            Self::Nist => NIST_SEQUENCE,
        }
    }

    /// `words` is `None` for an endless pipe.
    pub(super) fn command(self, format: Format, words: Option<u64>, input: &BatteryInput) -> String {
        match self {
            Self::Diehard => diehard(format, words.unwrap_or(DIEHARD_LEAST), input),
            Self::Dieharder => dieharder(format, words, input),
            Self::Practrand => input.piped_to(&practrand(words)),
            Self::Testu01 => testu01(words, input),
            Self::Nist => nist(format, words.unwrap_or(NIST_CUSTOMARY), input),
        }
    }

    /// The same for cmd.exe, where one program does all. PowerShell 5 would garble binary on its way.
    pub(super) fn cmd_command(
        self,
        format: Format,
        words: Option<u64>,
        input: &BatteryInput,
    ) -> Option<String> {
        match (self, format, input) {
            (Self::Practrand | Self::Dieharder, Format::Binary, BatteryInput::Pipe(writer))
                if writer.is_empty() =>
            {
                Some(self.command(format, words, input))
            }
            (Self::Practrand, _, BatteryInput::File(path)) => {
                Some(format!("{} < {}", practrand(words), shell::cmd_word(path)?))
            }
            (Self::Dieharder, Format::Binary, BatteryInput::File(path)) => {
                let name = shell::cmd_word(path).filter(|name| name.len() <= DIEHARDER_LONGEST_NAME)?;
                Some(dieharder_on_file(DIEHARDER_RAW_FILE, &name))
            }
            _ => None,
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

fn dieharder(format: Format, words: Option<u64>, input: &BatteryInput) -> String {
    const FROM_PIPE: &str = "dieharder -g 200 -a";
    let from_file = |generator: u32| {
        let opening = Opening { longest_name: DIEHARDER_LONGEST_NAME, rewinds: true };
        input.opened_by(opening, |name| dieharder_on_file(generator, name))
    };
    match format {
        Format::Binary if input.is_file() => from_file(DIEHARDER_RAW_FILE),
        Format::Binary => input.piped_to(FROM_PIPE),
        _ if input.is_file() && words.is_some_and(|words| words <= INT_MAX) => from_file(DIEHARDER_TEXT_FILE),
        _ => input.converted(format).piped_to(FROM_PIPE),
    }
}

fn dieharder_on_file(generator: u32, name: &str) -> String {
    format!("dieharder -g {generator} -f {name} -a")
}

/// It reads standard input.
fn practrand(words: Option<u64>) -> String {
    let limit = words.map(|words| format!(" -tlmax {}KB", words / PRACTRAND_BLOCK));
    format!("RNG_test stdin32{}", limit.unwrap_or_default())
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
