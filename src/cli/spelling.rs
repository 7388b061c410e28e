//! The library's options as this program's flags.

use crate::{Mention, Message};

/// A flag's name without its dashes.
pub fn long_name(option: &str) -> String {
    option.replace('_', "-")
}

pub fn spell(message: &Message) -> String {
    message.spell(flag)
}

fn flag(option: &Mention) -> String {
    let flag = match option.name() {
        "output" => "-o".to_owned(),
        name => format!("--{}", long_name(name)),
    };
    match option.value() {
        Some(value) => format!("{flag} {value}"),
        None => flag,
    }
}
