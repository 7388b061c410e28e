//! The text of a state: our own list, or what R, Python, NumPy, JAX, PyTorch or C++ prints.
//!
//! Those programs differ in their brackets and separators. So once the brackets are seen to pair up, the text is
//! cut into tokens, and only their order counts.

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_traits::Signed;

use super::{Owner, Pasted, Style, TWISTER_WORDS};
use crate::error::{Result, refuse};
use crate::number::{clip, parse_integer, parse_integers};

/// The largest state that a program prints takes under 50 kB.
const MOST_BYTES: usize = 1 << 20;

const PYTHON: Owner = Owner { title: "Python's random", preset: "python" };
/// The version with which Python's state starts.
const PYTHON_VERSION: &str = "3";

const TORCH: Owner = Owner { title: "PyTorch's generator on the CPU", preset: "torch" };
/// The bytes of `torch.get_rng_state()`.
const TORCH_BYTES: usize = 5056;

/// What stands around the numbers of a list in R, NumPy, JAX and PyTorch, and in a line that assigns them.
const WRAPPERS: [&str; 15] = [
    "c",
    "as.integer",
    ".Random.seed",
    "<-",
    "=",
    "array",
    "np.array",
    "dtype",
    "uint32",
    "np.uint32",
    "Array",
    "key<fry>",
    "overlaying",
    "tensor",
    "torch.uint8",
];

pub(in crate::family) fn read(text: &str) -> Result<Pasted> {
    let pasted = read_numbers(text)?;
    let bytes = pasted.numbers.iter().map(u8::try_from).collect::<Result<Vec<_>, _>>();
    Ok(bytes.ok().filter(|bytes| bytes.len() == TORCH_BYTES).map_or(pasted, |bytes| of_torch(&bytes)))
}

/// PyTorch keeps the seed, a count of the words that are left plus one, a flag, an index, and each word in 8 bytes.
fn of_torch(bytes: &[u8]) -> Pasted {
    let (fields, _) = bytes.as_chunks::<4>();
    let field = |index: usize| BigInt::from(u32::from_le_bytes(fields[index]));
    let words = (0..TWISTER_WORDS).map(|word| field(6 + 2 * word));
    Pasted::printed(words.chain([TWISTER_WORDS + 1 - field(2)]).collect(), TORCH)
}

fn read_numbers(text: &str) -> Result<Pasted> {
    // Numbers with blanks between them read as one sum if all but the first are negative. No state is that.
    let own_list = parse_integers(text);
    let style = if text.contains("0x") { Style::Raw } else { Style::List };
    let listed = |numbers| Pasted { numbers, owner: None, style };
    if own_list.as_ref().is_ok_and(|numbers| numbers.len() > 1 || !numbers[0].is_negative()) {
        return own_list.map(listed);
    }
    let is_printed = text.trim().contains(|letter: char| letter.is_whitespace() || "([{;\"".contains(letter));
    if !is_printed && !text.contains("NA") && !text.trim().is_empty() {
        return own_list.map(listed);
    }
    if text.len() > MOST_BYTES {
        refuse!(Seed, "no program prints a state of over {MOST_BYTES} bytes");
    }
    if text.contains("...") {
        refuse!(Seed, "the '...' shows that numbers were left out; print the state in full");
    }
    check_brackets(text)?;

    // libstdc++ prints one line of numbers with blanks between them.
    let is_of_cpp = text.trim().bytes().all(|byte| byte.is_ascii_digit() || byte == b' ');
    let text = without_places(text)?;
    let tokens = tokens(&text);
    match tokens[..] {
        _ if tokens.contains(&"bit_generator") => of_numpy(&tokens),
        // RandomState's tuple ends with a spare normal variate, and whether it has one.
        [name @ "MT19937", ref words @ .., _, _] => Ok(Pasted::printed(integers(words)?, numpy(name)?)),
        // So does Python's, which is None if it has none.
        [PYTHON_VERSION, ref words @ .., spare]
            if words.len() == TWISTER_WORDS + 1 && integer(spare).is_err() =>
        {
            Ok(Pasted::printed(integers(words)?, PYTHON))
        }
        _ if is_of_cpp => Ok(Pasted { style: Style::Printed, ..listed(integers(&tokens)?) }),
        _ => integers(&tokens).map(listed),
    }
}

/// A text that was cut short at either end has a bracket without its partner.
fn check_brackets(text: &str) -> Result<()> {
    for (opening, closing) in [('(', ')'), ('[', ']'), ('{', '}')] {
        match text.matches(opening).count().cmp(&text.matches(closing).count()) {
            Ordering::Greater => refuse!(Seed, "a '{opening}' is never closed, so its end is missing"),
            Ordering::Less => refuse!(Seed, "a '{closing}' was never opened, so its start is missing"),
            Ordering::Equal => {}
        }
    }
    Ok(())
}

fn tokens(text: &str) -> Vec<&str> {
    let is_separator = |letter: char| letter.is_whitespace() || "()[]{},:;='\"".contains(letter);
    text.split(is_separator).filter(|token| !token.is_empty() && !WRAPPERS.contains(token)).collect()
}

/// R starts each line with the place of its first number, as `[13]`. Those show whether a line is missing.
fn without_places(text: &str) -> Result<String> {
    if !text.trim_start().starts_with("[1] ") {
        return Ok(text.to_owned());
    }
    let mut numbers = Vec::new();
    for word in text.split_whitespace() {
        let Some(place) = word.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')) else {
            numbers.push(word);
            continue;
        };
        if place.parse() != Ok(numbers.len() + 1) {
            refuse!(
                Seed,
                "the line that starts with {} comes after {} numbers",
                clip(word),
                numbers.len().to_string()
            );
        }
    }
    Ok(numbers.join(" "))
}

fn numpy(name: &str) -> Result<Owner> {
    Ok(match name {
        "MT19937" => Owner { title: "NumPy's MT19937", preset: "mt19937" },
        "PCG64" => Owner { title: "NumPy's PCG64", preset: "pcg64" },
        "PCG64DXSM" => Owner { title: "NumPy's PCG64DXSM", preset: "pcg64dxsm" },
        _ => refuse!(
            Seed,
            "of NumPy's bit generators MT19937, PCG64 and PCG64DXSM are here, but not {}",
            clip(name)
        ),
    })
}

/// A dictionary, whose keys may come in any order.
fn of_numpy(tokens: &[&str]) -> Result<Pasted> {
    // PCG64's `state` lies within another.
    let after = |key: &str| match tokens.iter().rposition(|&token| token == key) {
        Some(at) if at + 1 < tokens.len() => Ok(&tokens[at + 1..]),
        _ => refuse!(Seed, "this state of NumPy's has no '{key}'"),
    };
    let owner = numpy(after("bit_generator")?[0])?;
    let words = if owner.preset == "mt19937" {
        let is_number = |token: &&&str| token.starts_with(|letter: char| letter.is_ascii_digit());
        let mut words: Vec<_> = after("key")?.iter().take_while(is_number).copied().collect();
        if words.len() != TWISTER_WORDS {
            refuse!(Seed, "the 'key' of MT19937 has {TWISTER_WORDS} words, not {}", words.len().to_string());
        }
        words.push(after("pos")?[0]);
        words
    } else {
        vec![after("state")?[0], after("inc")?[0]]
    };
    Ok(Pasted::printed(integers(&words)?, owner))
}

fn integers(tokens: &[&str]) -> Result<Vec<BigInt>> {
    if tokens.is_empty() {
        refuse!(Seed, "it holds no numbers");
    }
    tokens.iter().copied().map(integer).collect()
}

/// Only plain digits: 1.2e+09 would have lost some.
fn integer(token: &str) -> Result<BigInt> {
    // R's missing value is the lowest integer, and an integer may end in L.
    if matches!(token, "NA" | "NA_integer_") {
        return Ok(i32::MIN.into());
    }
    let number = token.strip_suffix('L').unwrap_or(token);
    let digits = number.strip_prefix('-').unwrap_or(number);
    if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        refuse!(Number, "'{}' is not a whole number, as a program prints one in a state", clip(token));
    }
    parse_integer(number)
}
