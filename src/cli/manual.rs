//! `leapstream completions` and `leapstream man`, both made from the options themselves.

use std::io;

use clap::{Command, CommandFactory};
use clap_complete::Shell;

use super::{Cli, Outcome, console};
use crate::{Error, Result};

#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  leapstream completions bash > ~/.local/share/bash-completion/completions/leapstream"
)]
pub struct Completions {
    /// The shell
    shell: Shell,
}

impl Completions {
    pub fn run(&self) -> Result<Outcome> {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Cli::command(), "leapstream", &mut script);
        console::print(String::from_utf8_lossy(&script))?;
        Ok(Outcome::Done)
    }
}

#[derive(clap::Args)]
#[command(after_help = "Example:\n  leapstream man | man -l -")]
pub struct Man {}

impl Man {
    pub fn run(&self) -> Result<Outcome> {
        let page = one_page().map_err(|cause| Error::io("cannot make the manual page", &cause))?;
        console::print(page)?;
        Ok(Outcome::Done)
    }
}

/// The program's page, with a section for each command in place of a page for each.
fn one_page() -> io::Result<String> {
    let mut program = Cli::command().disable_help_subcommand(true);
    program.build();
    let mut page = opening_sections(&program)?;
    page += &examples(&program);
    for command in program.get_subcommands() {
        page += &command_section(command)?;
        page += &examples(command);
    }
    Ok(page)
}

fn opening_sections(program: &Command) -> io::Result<String> {
    let man = clap_mangen::Man::new(program.clone());
    let mut roff = Vec::new();
    man.render_title(&mut roff)?;
    man.render_name_section(&mut roff)?;
    man.render_synopsis_section(&mut roff)?;
    man.render_options_section(&mut roff)?;
    Ok(String::from_utf8_lossy(&roff).into_owned())
}

/// The sections of the command's own page become subsections.
fn command_section(command: &Command) -> io::Result<String> {
    let man = clap_mangen::Man::new(command.clone());
    let mut roff = Vec::new();
    man.render_description_section(&mut roff)?;
    man.render_options_section(&mut roff)?;
    let body = String::from_utf8_lossy(&roff).replace(".SH DESCRIPTION\n", "").replace(".SH ", ".SS ");
    Ok(format!(".SH \"LEAPSTREAM {}\"\n{body}", command.get_name().to_uppercase()))
}

/// The text at the end of the command's help, with its lines kept as they are.
fn examples(command: &Command) -> String {
    let Some(text) = command.get_after_help() else { return String::new() };
    let escaped = text.to_string().replace('\\', "\\e").replace('-', "\\-").replace('\'', "\\(aq");
    format!(".PP\n.nf\n{escaped}\n.fi\n")
}
