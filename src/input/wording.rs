//! Pieces of the messages about a file.

/// "1 line", "2 lines".
pub(super) fn counted(count: u64, noun: &str) -> String {
    let plural = if count == 1 { "" } else { "s" };
    format!("{count} {noun}{plural}")
}

/// A piece of the file, made safe and short enough for a message.
pub(super) fn quoted(text: &[u8]) -> String {
    const MAX_CHARS: usize = 48;
    // A character has at most four bytes, and one byte more shows that the text goes on.
    const MAX_BYTES: usize = 4 * MAX_CHARS + 1;
    let text = String::from_utf8_lossy(&text[..text.len().min(MAX_BYTES)]);
    let shown: String = text.chars().take(MAX_CHARS).collect();
    let ellipsis = if shown.len() < text.len() { "..." } else { "" };
    format!("{shown:?}{ellipsis}")
}
