//! A verdict, as text or as JSON.

use std::path::Path;

use serde_json::json;

use crate::Result;
use crate::cli::{console, layout};
use crate::verify::{Damage, DamageKind, ReadFrom, Verdict};

/// The JSON has more.
const STRETCHES_SHOWN: usize = 20;

/// Of the file at `path`, or else of standard input.
pub(super) fn print(
    path: Option<&Path>,
    verdict: &Verdict,
    hash: Option<String>,
    as_json: bool,
) -> Result<()> {
    let name = path.unwrap_or(Path::new("standard input")).display();
    let bytes = verdict.good_bytes;
    let fault = verdict.fault;
    let mut message = match (fault, &hash) {
        (Some(fault), _) => fault.to_string(),
        (None, Some(_)) => format!("all {bytes} bytes match the manifest's request and hash"),
        (None, None) => format!("all {bytes} bytes match the request"),
    };
    if verdict.read_from == ReadFrom::Cache {
        message += "; the bytes may have come from a cache, so this says nothing of the disk";
    }
    if !as_json {
        let outcome = if fault.is_none() { "OK" } else { "FAILED" };
        return console::print(format_args!("{name}: {outcome}: {message}\n{}", damage_table(verdict)));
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
        "damage": verdict.damage.iter().map(damage_json).collect::<Vec<_>>(),
        "damaged_stretches": decimal(verdict.damaged_stretches),
        "damaged_bytes": decimal(verdict.damaged_bytes),
        "read_from": verdict.read_from.name(),
        "blake3": hash,
        "message": message,
    }))
}

fn damage_json(damage: &Damage) -> serde_json::Value {
    let mut object = json!({ "offset": damage.offset.to_string(), "length": damage.length.to_string(), "kind": damage.kind.name() });
    match damage.kind {
        DamageKind::FlippedBits(bits) => object["bits"] = bits.to_string().into(),
        DamageKind::Misplaced(source) => object["source"] = source.to_string().into(),
        _ => {}
    }
    object
}

/// Nothing, where the verdict's own sentence has said all.
fn damage_table(verdict: &Verdict) -> String {
    if verdict.damage.iter().all(|damage| damage.kind == DamageKind::Missing) {
        return String::new();
    }
    let shown = &verdict.damage[..verdict.damage.len().min(STRETCHES_SHOWN)];
    let mut rows = vec![layout::heading(&["offset", "length", "holds"])];
    for damage in shown {
        rows.push(vec![damage.offset.to_string(), damage.length.to_string(), damage.kind.to_string()]);
    }
    let mut text = layout::table(&rows, &[0, 1]);
    if verdict.damaged_stretches > shown.len() as u64 {
        text += &format!(
            "These are the first of {} damaged stretches, of {} bytes in all; --json lists {}.\n",
            verdict.damaged_stretches,
            verdict.damaged_bytes,
            verdict.damage.len()
        );
    }
    if verdict.damage.iter().any(|damage| matches!(damage.kind, DamageKind::Misplaced(_))) {
        text += "Data in the wrong place is the mark of a drive that is smaller than it claims, or of a faulty copy.\n";
    }
    text
}
