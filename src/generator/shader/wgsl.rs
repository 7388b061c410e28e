//! Joins the files of `shaders/` into one shader. Constants are generated, and short loops written out.

use crate::math::Modulus;

/// The text of a file in `shaders/`.
macro_rules! wgsl {
    ($name:literal) => {
        include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/shaders/", $name, ".wgsl"))
    };
}
pub(crate) use wgsl;

#[derive(Clone, Default)]
pub(crate) struct Wgsl {
    text: String,
    /// The constants up to which loops are written out.
    bounds: Vec<(&'static str, u32)>,
}

impl Wgsl {
    /// A shader that starts with 64-bit arithmetic, `native` or made of 32-bit integers.
    pub fn with_integers(native: bool) -> Self {
        let integers = if native { wgsl!("arithmetic/native") } else { wgsl!("arithmetic/portable") };
        Self::default().file(integers).file(wgsl!("arithmetic/wide"))
    }

    pub fn file(mut self, text: &str) -> Self {
        self.text += text;
        self
    }

    pub fn constant(self, name: &str, value: impl Literal) -> Self {
        self.file(&format!("const {name} = {};\n", value.literal()))
    }

    /// A constant whose loops may be written out.
    pub fn bound(self, name: &'static str, count: u32, is_unrolled: bool) -> Self {
        if is_unrolled { self.unrolled_bound(name, count) } else { self.constant(name, count) }
    }

    /// A constant whose loops are written out, so that the state that they index stays in registers and
    /// the moduli fold: not every driver unrolls, and it halves MRG32k3a's time.
    pub fn unrolled_bound(mut self, name: &'static str, count: u32) -> Self {
        self.bounds.push((name, count));
        self.constant(name, count)
    }

    pub fn append(mut self, other: &Self) -> Self {
        self.bounds.extend(&other.bounds);
        self.text += &other.text;
        self
    }

    pub fn text(&self) -> String {
        self.unrolled(&self.text.lines().collect::<Vec<_>>())
    }

    /// The lines, with each short loop replaced by a block for each of its trips. Inner loops go first.
    fn unrolled(&self, mut lines: &[&str]) -> String {
        let mut text = String::new();
        while let [line, rest @ ..] = lines {
            lines = rest;
            let Some(ShortLoop { indent, variable, count }) = self.short_loop(line) else {
                text.extend([line, "\n"]);
                continue;
            };
            let end = lines.iter().position(|line| line.strip_prefix(indent) == Some("}"));
            let end = end.expect("a loop ends at its own indentation");
            let body = self.unrolled(&lines[..end]);
            for index in 0..count {
                text += &format!("{indent}{{ let {variable} = {index}u;\n{body}{indent}}}\n");
            }
            lines = &lines[end + 1..];
        }
        text
    }

    /// The loop that the line opens, if it is `for (var i = 0u; i < BOUND; i++) {`.
    fn short_loop<'a>(&self, line: &'a str) -> Option<ShortLoop<'a>> {
        let (indent, rest) = line.split_once("for (var ")?;
        let (variable, rest) = rest.split_once(" = 0u; ")?;
        for &(bound, count) in &self.bounds {
            if rest == format!("{variable} < {bound}; {variable}++) {{") {
                return Some(ShortLoop { indent, variable, count });
            }
        }
        None
    }
}

/// The head of a loop that is written out.
struct ShortLoop<'a> {
    indent: &'a str,
    variable: &'a str,
    count: u32,
}

/// A value that WGSL can spell.
pub(crate) trait Literal {
    fn literal(&self) -> String;
}

/// The name of another constant.
impl Literal for &str {
    fn literal(&self) -> String {
        (*self).to_owned()
    }
}

impl Literal for bool {
    fn literal(&self) -> String {
        self.to_string()
    }
}

impl Literal for u32 {
    fn literal(&self) -> String {
        format!("{self}u")
    }
}

impl Literal for i32 {
    fn literal(&self) -> String {
        format!("{self}i")
    }
}

impl Literal for u64 {
    fn literal(&self) -> String {
        format!("U64({}u, {}u)", *self as u32, self >> 32)
    }
}

impl<T: Literal> Literal for Vec<T> {
    fn literal(&self) -> String {
        let elements: Vec<_> = self.iter().map(T::literal).collect();
        format!("array({})", elements.join(", "))
    }
}

/// The `Modulus` of `modulus.wgsl`, for words of 64 bits if `wide` and else of 32.
pub(crate) struct Divisor {
    pub m: Modulus,
    pub wide: bool,
}

impl Literal for Divisor {
    fn literal(&self) -> String {
        let width = if self.wide { 64 } else { 32 };
        let shift = self.m.max().leading_zeros() - (64 - width);
        // With the modulus shifted to fill a word, (2^(2 width) - 1) over it has one bit more than a
        // word. That top bit is always set, and is left out.
        let normalised = self.m.get() << shift;
        let double_word_max = u128::MAX >> (128 - 2 * width);
        let word_max = u64::MAX >> (64 - width);
        let reciprocal = (double_word_max / normalised) as u64 & word_max;
        let value = (self.m.get() as u64).literal();
        let power_of_two = self.m.is_power_of_two();
        let mersenne = shift > 0 && (self.m.get() + 1).is_power_of_two();
        format!("Modulus({value}, {power_of_two}, {mersenne}, {shift}, {})", reciprocal.literal())
    }
}
