//! `leapstream verify`.

mod report;

use std::path::{Path, PathBuf};

use super::args::{EngineArgs, SeedArgs};
use super::battery::Battery;
use super::request_args::RequestArgs;
use super::{Outcome, console, progress};
use crate::input::{Options, Reader};
use crate::verify::{Length, Manifest, Source, plan_to_fit};
use crate::{Error, Format, Plan, Request, Result};

const EXAMPLES: &str = "\
Examples:
  leapstream generate mrg32k3a --size 1GiB --manifest -o run.bin
  leapstream verify run.bin
  leapstream verify draws.txt minstd --seed 42 --count 1000 --emit raw --format text
  leapstream verify /dev/sdx philox
  ssh far cat run.bin | leapstream verify - --manifest run.bin.json

It reads the disk, and not the cache. Exit status 1 means that the file is wrong.";

#[derive(clap::Args)]
#[command(
    after_help = EXAMPLES,
    mut_arg("count", |count| count.help("Items in each stream, as 1000, 1e6, 4M or 2^20 [default: from a manifest, a header, or the size of a drive]")),
    mut_arg("layout", |layout| layout.help("How several streams are arranged [default: blocks]"))
)]
pub struct Args {
    /// The file or drive to check, or - for standard input
    file: PathBuf,

    /// The generator, with the options that `generate` was given [default: as FILE.json says]
    generator: Option<String>,

    /// The manifest, if it is not FILE.json
    #[arg(long, value_name = "PATH", conflicts_with = "generator")]
    manifest: Option<PathBuf>,

    /// Report in JSON
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    request: RequestArgs,

    /// The file was made for this battery
    #[arg(
        long = "for",
        value_name = "BATTERY",
        ignore_case = true,
        requires = "generator",
        help_heading = "Items"
    )]
    battery: Option<Battery>,

    #[command(flatten)]
    seed: SeedArgs,

    #[command(flatten)]
    engine: EngineArgs,
}

pub fn run(args: &Args) -> Result<Outcome> {
    let engine = args.engine.engine()?;
    console::check_not_stdout(args.path())?;
    let manifest = if args.generator.is_none() { Some(args.manifest()?) } else { None };
    let mut source = args.path().map_or_else(Source::stdin, Source::open)?;
    let (plan, length) = match (&manifest, &args.generator) {
        (Some(manifest), _) => {
            console::check_not_stdout([manifest.path()])?;
            console::check_not_stdout(manifest.plan().generator().recording())?;
            (manifest.plan().clone(), Length::Known)
        }
        (None, name) => args.plan(name.as_deref().unwrap_or_default(), &mut source)?,
    };
    let verdict = progress::watch(&plan, true, || engine.verify_source(&plan, manifest.as_ref(), source))?;
    if verdict.fault.is_none() && length == Length::OfTheFile {
        return Err(Error::request(format!(
            "the {} bytes of {} are right, but nothing says how many there should be, so it may have been cut short; \
             give --count or --size",
            verdict.good_bytes,
            args.file.display()
        )));
    }
    report::print(args.path(), &verdict, manifest.map(|manifest| manifest.blake3()), args.json)?;
    let first_word_is_wrong = verdict.fault.is_some() && verdict.good_bytes < 4;
    if first_word_is_wrong && args.generator.is_some() && args.request.format.is_none() && args.file.is_file()
    {
        suggest_format(&args.file);
    }
    Ok(Outcome::of_check(verdict.fault.is_none()))
}

/// For a file whose format was taken from its name, since none was given.
fn suggest_format(file: &Path) {
    let Ok(reader) = Reader::open(file, &Options::default()) else { return };
    let found = reader.format();
    if found != Format::of_name(file).unwrap_or_default() {
        console::notice(format_args!("the file looks like {found}; give --format {found}"));
    }
}

impl Args {
    /// `None` for standard input.
    fn path(&self) -> Option<&Path> {
        Some(&*self.file).filter(|path| path.as_os_str() != "-")
    }

    fn plan(&self, name: &str, source: &mut Source) -> Result<(Plan, Length)> {
        if self.seed.is_random() {
            return Err(Error::request(
                "a new random seed cannot match a file; give the seed that was printed",
            ));
        }
        let generator = self.seed.generator(name)?;
        let options = Battery::complete(self.battery, &self.request, &generator, self.path())?;
        plan_to_fit(&Request::with_options(&generator, options), source, self.path())
    }

    fn manifest(&self) -> Result<Manifest> {
        if self.request.any() || self.seed != SeedArgs::default() {
            return Err(Error::request(
                "a manifest holds the whole request; to give options, name the generator too",
            ));
        }
        if self.file.extension().is_some_and(|extension| extension == "json")
            && Manifest::open(&self.file).is_ok()
        {
            let manifest = self.file.display();
            let data = self.file.with_extension("");
            return Err(Error::request(format!(
                "{manifest} is the manifest; name the file that it describes, {}",
                data.display()
            )));
        }
        match (&self.manifest, self.path()) {
            (Some(manifest), _) => Manifest::open(manifest),
            (None, Some(path)) => Manifest::beside(path),
            (None, None) => Err(Error::request("for standard input, give --manifest or name the generator")),
        }
    }
}
