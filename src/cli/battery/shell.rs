//! File names in the commands that are printed for a shell: a POSIX one, unless cmd.exe is named.

use std::path::Path;

/// The name, if it is so plain that neither a shell, a prompt nor C needs it quoted.
pub fn plain(path: &Path) -> Option<&str> {
    path.to_str().filter(|name| !name.starts_with('-') && name.bytes().all(is_plain))
}

fn is_plain(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || b"+-./_".contains(&byte)
}

/// `path` as one word, which no program takes for an option.
pub fn word(path: &Path) -> String {
    let name = path.as_os_str().as_encoded_bytes();
    let folder = if name.starts_with(b"-") { "./" } else { "" };
    format!("{folder}{}", quote(name))
}

/// `path` as one word for cmd.exe, if that can be. It replaces `%x%` and `!x!` even between quotes.
pub fn cmd_word(path: &Path) -> Option<String> {
    let is_special = |letter: char| letter.is_control() || "\"%!".contains(letter);
    let name = path.to_str().filter(|name| !name.contains(is_special))?;
    Some(format!("\"{name}\""))
}

/// Like `word`, with the value of the shell's `$i` wherever `mark` is.
pub fn word_with_index(path: &Path, mark: u8) -> String {
    let path = Path::new(".").join(path);
    let pieces = path.as_os_str().as_encoded_bytes().split(|&byte| byte == mark);
    pieces.map(quote).collect::<Vec<_>>().join("\"$i\"")
}

fn quote(bytes: &[u8]) -> String {
    match str::from_utf8(bytes) {
        Ok(text) if text.bytes().all(is_plain) => text.to_owned(),
        Ok(text) if !text.contains(char::is_control) => format!("'{}'", text.replace('\'', r"'\''")),
        _ => quote_unprintable(bytes),
    }
}

/// What a terminal would not give back to be pasted is spelled for printf, since dash lacks `$'..'`.
fn quote_unprintable(bytes: &[u8]) -> String {
    // A command's output loses its last newlines, so those stand for themselves.
    let newlines = bytes.iter().rev().take_while(|&&byte| byte == b'\n').count();
    let ending = if newlines == 0 { String::new() } else { format!("'{}'", "\n".repeat(newlines)) };
    let mut spelled = String::new();
    for &byte in &bytes[..bytes.len() - newlines] {
        // printf would take a first dash for an option.
        if is_plain(byte) && byte != b'-' {
            spelled.push(char::from(byte));
        } else {
            spelled += &format!("\\{byte:03o}");
        }
    }
    format!("\"$(printf '{spelled}')\"{ending}")
}
