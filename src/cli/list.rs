//! `leapstream list`.

use serde_json::{Value, json};

use super::{Outcome, console, layout};
use crate::encode::dist::{DistKind, KINDS};
use crate::{BigUint, Generator, Preset, Result};

#[derive(clap::Args)]
pub struct Args {
    /// Show each generator's jump, seeding and known weaknesses too, and each distribution's limits
    #[arg(short, long)]
    long: bool,

    /// Print JSON
    #[arg(long)]
    json: bool,
}

/// An entry of the catalogue. One that needs parameters is judged by its example, if it has one.
struct Entry {
    preset: &'static Preset,
    example: Option<Generator>,
}

impl Entry {
    fn of(preset: &'static Preset) -> Result<Self> {
        let example = preset.example().as_deref().map(Generator::new).transpose()?;
        Ok(Self { preset, example })
    }

    /// The generator, if the name alone fixes it.
    fn fixed(&self) -> Option<&Generator> {
        self.example.as_ref().filter(|_| self.preset.usage().is_none())
    }

    fn name(&self) -> String {
        self.preset.usage().unwrap_or_else(|| self.preset.name().to_owned())
    }

    fn bits(&self) -> Option<u32> {
        self.fixed().map(|generator| (generator.range() - 1).ilog2() + 1)
    }

    fn period(&self) -> Option<&BigUint> {
        self.fixed()?.period().length.as_ref()
    }

    fn jump(&self) -> String {
        self.example.as_ref().map_or("explicit index, O(1)".into(), Generator::jump_method)
    }

    fn backends(&self) -> Vec<&'static str> {
        #[cfg(feature = "gpu")]
        if self.example.as_ref().is_some_and(crate::gpu::has_shader) {
            return vec!["cpu", "gpu"];
        }
        vec!["cpu"]
    }

    fn cells(&self) -> Vec<String> {
        let unknown = || if self.fixed().is_some() { "unknown" } else { "-" }.to_owned();
        let bits = self.bits().map_or_else(unknown, |bits| bits.to_string());
        let period = self.period().map_or_else(unknown, layout::power_of_two);
        vec![self.name(), bits, period, self.backends().join(" "), self.preset.matches().to_owned()]
    }

    fn paragraph(&self) -> String {
        let [name, bits, period, backends, matches] = self.cells().try_into().expect("five columns");
        let facts = [
            ("aliases", self.preset.aliases().join(", ")),
            ("example", self.preset.example().filter(|_| self.fixed().is_none()).unwrap_or_default()),
            ("bits", bits),
            ("period", period),
            ("jump", self.jump()),
            ("seed", self.preset.seeding()),
            ("backends", backends),
            ("matches", matches),
            ("weaknesses", self.preset.weaknesses().to_owned()),
        ];
        paragraph(&name, facts)
    }

    fn json(&self) -> Value {
        json!({
            "name": self.preset.name(),
            "aliases": self.preset.aliases(),
            "usage": self.name(),
            "example": self.preset.example(),
            "bits": self.bits(),
            "quasi_random": self.example.as_ref().is_some_and(Generator::is_quasi_random),
            "period": self.period().map(BigUint::to_string),
            "jump": self.jump(),
            "seeding": self.preset.seeding(),
            "backends": self.backends(),
            "matches": self.preset.matches(),
            "weaknesses": self.preset.weaknesses(),
        })
    }
}

fn distribution_paragraph(kind: &DistKind) -> String {
    let facts = [("type", kind.item.to_string()), ("variate", kind.about.into()), ("limits", kind.limits())];
    paragraph(&format!("--dist {}", kind.usage()), facts)
}

fn distribution_json(kind: &DistKind) -> Value {
    json!({
        "name": kind.name,
        "usage": kind.usage(),
        "type": kind.item.name(),
        "variate": kind.about,
        "limits": kind.limits(),
    })
}

fn paragraph(title: &str, facts: impl IntoIterator<Item = (&'static str, String)>) -> String {
    let mut text = format!("{title}\n");
    for (label, fact) in facts {
        if !fact.is_empty() && fact != "-" {
            text += &format!("  {label:12}{fact}\n");
        }
    }
    text
}

/// What `list --json` prints.
pub fn catalogue() -> Result<Value> {
    let generators = Preset::all().map(|preset| Ok(Entry::of(preset)?.json())).collect::<Result<Vec<_>>>()?;
    let distributions: Vec<_> = KINDS.iter().copied().map(distribution_json).collect();
    Ok(json!({ "generators": generators, "distributions": distributions }))
}

pub fn run(args: &Args) -> Result<Outcome> {
    if args.json {
        console::print_json(&catalogue()?)?;
        return Ok(Outcome::Done);
    }
    let entries = Preset::all().map(Entry::of).collect::<Result<Vec<_>>>()?;
    if args.long {
        let mut paragraphs: Vec<_> = entries.iter().map(Entry::paragraph).collect();
        paragraphs.extend(KINDS.iter().copied().map(distribution_paragraph));
        console::print(paragraphs.join("\n"))?;
    } else {
        let mut rows = vec![layout::heading(&["generator", "bits", "period", "backends", "matches"])];
        rows.extend(entries.iter().map(Entry::cells));
        console::print(layout::table(&rows, &[1]))?;
        let mut rows = vec![layout::heading(&["--dist", "type", "variate"])];
        rows.extend(
            KINDS.iter().copied().map(|kind| vec![kind.usage(), kind.item.to_string(), kind.about.into()]),
        );
        console::print(format_args!("\n{}", layout::table(&rows, &[])))?;
        console::notice(
            "`list --long` adds jumps, seeding, known weaknesses and limits; `info GENERATOR` has the theory",
        );
    }
    Ok(Outcome::Done)
}
