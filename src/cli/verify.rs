//! `leapstream verify`.

use std::path::{Path, PathBuf};

use serde_json::json;

use super::args::{EngineArgs, SeedArgs};
use super::battery::Battery;
use super::request_args::RequestArgs;
use super::{Outcome, console, progress};
use crate::input::{Options, Reader};
use crate::verify::{Manifest, Verdict, plan_to_fit};
use crate::{Error, Format, Plan, Request, Result};

const EXAMPLES: &str = "\
Examples:
  leapstream generate mrg32k3a --size 1GiB --manifest -o run.bin
  leapstream verify run.bin
  leapstream verify draws.txt minstd --seed 42 --emit raw --format text

Without --count or --size, the file's own length is taken. Exit status 1 means that the file is wrong.";

#[derive(clap::Args)]
#[command(
    after_help = EXAMPLES,
    mut_arg("count", |count| count.help("Items in each stream, as 1000, 1e6, 4M or 2^20 [default: from the file's length]")),
    mut_arg("layout", |layout| layout.help("How several streams are arranged [default: blocks]"))
)]
pub struct Args {
    /// The file to check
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
    console::check_not_stdout([&*args.file])?;
    let (verdict, hash) = match &args.generator {
        Some(name) => {
            let plan = args.plan(name)?;
            let verdict = progress::watch(&plan, true, || engine.verify(&plan, &args.file))?;
            (verdict, None)
        }
        None => {
            let manifest = args.manifest()?;
            console::check_not_stdout([manifest.path()])?;
            console::check_not_stdout(manifest.plan().generator().recording())?;
            let verdict =
                progress::watch(manifest.plan(), true, || engine.verify_manifest(&manifest, &args.file))?;
            (verdict, Some(manifest.blake3()))
        }
    };
    report(args, &verdict, hash)?;
    let first_word_is_wrong = verdict.fault.is_some() && verdict.good_bytes < 4;
    if first_word_is_wrong && args.generator.is_some() && args.request.format.is_none() {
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
    fn plan(&self, name: &str) -> Result<Plan> {
        if self.seed.is_random() {
            return Err(Error::request(
                "a new random seed cannot match a file; give the seed that was printed",
            ));
        }
        let generator = self.seed.generator(name)?;
        let options = Battery::complete(self.battery, &self.request, &generator, Some(&self.file))?;
        let has_length = options.count.is_some() || options.size.is_some();
        let plan = plan_to_fit(&Request::with_options(&generator, options), &self.file)?;
        if !has_length && let Some(count) = plan.count() {
            console::notice(format_args!(
                "took --count {count} from the file; give the true count to check its length too"
            ));
        }
        Ok(plan)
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
        match &self.manifest {
            Some(path) => Manifest::open(path),
            None => Manifest::beside(&self.file),
        }
    }
}

fn report(args: &Args, verdict: &Verdict, hash: Option<String>) -> Result<()> {
    let name = args.file.display();
    let bytes = verdict.good_bytes;
    let fault = verdict.fault;
    let message = match (fault, &hash) {
        (Some(fault), _) => fault.to_string(),
        (None, Some(_)) => format!("all {bytes} bytes match the manifest's request and hash"),
        (None, None) => format!("all {bytes} bytes match the request"),
    };
    if !args.json {
        let outcome = if fault.is_none() { "OK" } else { "FAILED" };
        return console::print(format_args!("{name}: {outcome}: {message}\n"));
    }
    let decimal = |number: u64| number.to_string();
    console::print_json(&json!({
        "file": name.to_string(),
        "passed": fault.is_none(),
        "good_bytes": decimal(bytes),
        "fault": fault.map(|fault| fault.kind.name()),
        "offset": fault.and_then(|fault| fault.offset).map(decimal),
        "item": fault.and_then(|fault| fault.item).map(decimal),
        "line": fault.and_then(|fault| fault.line).map(decimal),
        "blake3": hash,
        "message": message,
    }))
}
