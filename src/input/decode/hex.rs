//! Bytes as pairs of hex digits, and nothing else: `xxd -p`, `od -An -tx1`, a serial log.

use super::{Decoder, Wrapping};
use crate::input::lines::{Line, LineEnd};
use crate::input::number::value_in;

pub(in crate::input) struct PlainHex {
    /// `None` where each pair stands apart, and lines may have any number of them.
    wrapping: Option<Wrapping>,
}

impl PlainHex {
    pub fn new(pairs_stand_apart: bool) -> Self {
        Self { wrapping: (!pairs_stand_apart).then(Wrapping::default) }
    }
}

impl Decoder for PlainHex {
    fn decode(&mut self, line: &Line, out: &mut Vec<u8>) -> Result<(), &'static str> {
        const FAULT: &str = "is not made of pairs of hex digits";
        let mut text = line.text.trim_ascii();
        if text == b"*" {
            return Err("does not say how many rows it stands for; dump the file with -v");
        }
        if let Some(wrapping) = &mut self.wrapping {
            wrapping.check(text.len())?;
            if line.end == LineEnd::Missing {
                text = &text[..text.len() / 2 * 2];
            }
        }
        for run in text.split(u8::is_ascii_whitespace) {
            let (pairs, odd) = run.as_chunks::<2>();
            if !odd.is_empty() || (self.wrapping.is_none() && pairs.len() > 1) {
                return Err(FAULT);
            }
            for pair in pairs {
                out.push(value_in(16, pair).ok_or(FAULT)? as u8);
            }
        }
        Ok(())
    }

    fn describe(&self) -> String {
        "a dump of plain hex".into()
    }
}
