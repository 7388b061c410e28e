//! The font, and how much room a text takes in it.

use std::sync::LazyLock;

use ab_glyph::{Font, FontRef, PxScaleFont, ScaleFont};

/// The size of all text but titles.
pub(super) const LABEL_SIZE: f64 = 13.0;
/// From the middle of a label down to its baseline.
pub(super) const LABEL_DROP: f64 = 4.5;

/// The font that comes with the program, at a size as SVG measures it: in pixels to the em.
pub(super) fn font(size: f64) -> PxScaleFont<&'static FontRef<'static>> {
    static FONT: LazyLock<FontRef> = LazyLock::new(|| {
        FontRef::try_from_slice(include_bytes!("font/DejaVuSans-subset.ttf")).expect("the font is valid")
    });
    let em = FONT.units_per_em().expect("the font has an em");
    FONT.as_scaled(size as f32 * FONT.height_unscaled() / em)
}

pub(super) fn text_width(words: &str, size: f64) -> f64 {
    let font = font(size);
    words.chars().map(|c| f64::from(font.h_advance(font.glyph_id(c)))).sum()
}

/// The text, without as much of its middle as it takes to fit this width.
pub(super) fn shortened(words: &str, size: f64, width: f64) -> String {
    if text_width(words, size) <= width {
        return words.to_owned();
    }
    let letters: Vec<char> = words.chars().collect();
    // The width bounds the search, however long the text is.
    let too_many = (letters.len() / 2).min(width as usize / 4);
    for kept in (0..too_many).rev() {
        let head = &letters[..kept];
        let tail = &letters[letters.len() - kept..];
        let text: String = head.iter().chain(&['…']).chain(tail).collect();
        if text_width(&text, size) <= width {
            return text;
        }
    }
    String::new()
}
