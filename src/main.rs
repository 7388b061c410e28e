//! The `leapstream` program. Its code is in the library, so that the Python package can run it too.

use std::process::ExitCode;

use leapstream::cli;

#[global_allocator]
static ALLOCATOR: cli::ExitWhenFull = cli::ExitWhenFull;

fn main() -> ExitCode {
    ExitCode::from(cli::main(std::env::args_os()))
}
