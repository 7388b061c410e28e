//! The options of the commands that judge numbers: a generator's streams, or a file.

use std::path::{Path, PathBuf};

use super::args::{EngineArgs, SeedArgs, choice};
use super::console;
use super::input_args::InputArgs;
use super::request_args::StreamArgs;
use crate::quality::Data;
use crate::{Emit, Error, Generator, Result};

#[derive(clap::Args)]
#[command(next_help_heading = "Data")]
pub struct DataArgs {
    /// Read this file instead of a generator; - is standard input
    #[arg(long, value_name = "FILE")]
    pub file: Option<PathBuf>,

    /// What is made of each value [default: f64 for uniforms, packed for words]
    #[arg(long, value_name = "FORM", ignore_case = true, value_parser = choice(Emit::ALL, Emit::name))]
    pub emit: Option<Emit>,

    #[command(flatten)]
    pub seed: SeedArgs,

    #[command(flatten)]
    pub streams: StreamArgs,

    #[command(flatten)]
    pub input: InputArgs,

    #[command(flatten)]
    pub engine: EngineArgs,
}

/// The generator or the file that the options name.
pub struct Subject {
    /// The name of the generator or the file.
    pub name: String,
    /// The file that is read, if any.
    pub path: Option<PathBuf>,
    pub generator: Option<Generator>,
    pub data: Data<'static>,
}

impl DataArgs {
    pub fn subject(&self, generator: Option<&str>) -> Result<Subject> {
        match (generator, &self.file) {
            (None, None) => Err(Error::request("name a generator, or give --file")),
            (Some(name), Some(_)) => Err(Error::request(format!(
                "give the generator {name:?} or --file, not both; a list of tests takes commas"
            ))),
            (Some(_), None) if self.input.any() => {
                Err(Error::request("the options for reading a file need --file"))
            }
            (Some(name), None) => self.generator_subject(name),
            (None, Some(_)) if self.shapes_a_generator() => Err(Error::request(
                "--file takes no seed, stream options or --emit; the generator file:PATH takes stream options",
            )),
            (None, Some(path)) => self.file_subject(path),
        }
    }

    fn generator_subject(&self, name: &str) -> Result<Subject> {
        let generator = self.seed.generator(name)?;
        let request = self.streams.request_of(&generator, self.emit);
        let data = Data::from_request(&request, &self.engine.engine()?)?;
        let path = generator.recording().map(Path::to_owned);
        Ok(Subject { name: name.to_owned(), path, generator: Some(generator), data })
    }

    fn file_subject(&self, path: &Path) -> Result<Subject> {
        let name = if path.as_os_str() == "-" { "standard input".into() } else { path.display().to_string() };
        let reader = self.input.open(path)?;
        let path = reader.path.clone();
        Ok(Subject {
            name,
            path,
            generator: None,
            data: Data::from_reader(reader, self.engine.backend.level()?),
        })
    }

    fn shapes_a_generator(&self) -> bool {
        self.emit.is_some() || self.seed != SeedArgs::default() || self.streams.any()
    }
}

/// Shows what there is to say about the data that has been read.
pub fn advise(data: &Data) {
    data.notices().iter().for_each(console::message);
    data.warnings().iter().for_each(console::warning);
}
