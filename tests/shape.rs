//! The rules of docs/architecture.md that the compiler does not keep.

use std::path::{Path, PathBuf};

/// A module may use only those before it.
const LAYERS: [&str; 26] = [
    "os",
    "message",
    "error",
    "number",
    "spec",
    "format",
    "sample_kind",
    "content",
    "simd",
    "backend",
    "math",
    "generator",
    "encode",
    "inline",
    "manifest",
    "input",
    "family",
    "spectral",
    "plan",
    "engine",
    "sink",
    "stream",
    "quality",
    "verify",
    "plot",
    "lib",
];

fn rust_files(path: &Path) -> Vec<PathBuf> {
    match path.read_dir() {
        Ok(entries) => entries.flat_map(|entry| rust_files(&entry.unwrap().path())).collect(),
        Err(_) => Vec::from_iter(path.extension().filter(|ending| *ending == "rs").map(|_| path.to_owned())),
    }
}

/// Each line of the library outside its tests and comments, with its top module and its file.
fn code() -> Vec<(String, PathBuf, String)> {
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let mut lines = Vec::new();
    for file in rust_files(&source) {
        let inside = file.strip_prefix(&source).unwrap().with_extension("");
        if inside
            .iter()
            .any(|name| ["cli", "main", "tests", "laws"].map(std::ffi::OsStr::new).contains(&name))
        {
            continue;
        }
        let module = inside.iter().next().unwrap().to_str().unwrap();
        let text = std::fs::read_to_string(&file).unwrap();
        let before_tests = text.lines().take_while(|line| *line != "mod tests {");
        for line in before_tests.filter(|line| !line.trim_start().starts_with("//")) {
            lines.push((module.to_owned(), inside.clone(), line.to_owned()));
        }
    }
    assert!(lines.len() > 10_000);
    lines
}

#[test]
fn a_module_uses_only_the_layers_below_it_and_none_names_a_family() {
    let layer = |module: &str| LAYERS.iter().position(|&layer| layer == module);
    for (module, file, line) in code() {
        let own = layer(&module).unwrap_or_else(|| panic!("{module} has no layer"));
        for path in line.split("crate::").skip(1) {
            let used = path.split(|letter: char| !letter.is_alphanumeric() && letter != '_').next().unwrap();
            let is_below = layer(used).is_some_and(|layer| layer <= own);
            // A macro's paths are followed where it is called.
            let is_in_macro = line.contains("$crate");
            assert!(
                (is_below || is_in_macro) && (used != "family" || module == "family"),
                "{file:?}: {line}"
            );
        }
    }
}

#[test]
fn the_library_names_no_flag_of_the_program() {
    // These are Slurm's.
    let is_foreign = |flag: &str| flag.starts_with("array=");
    for (_, file, line) in code() {
        let mut after_dashes = line.split("--").skip(1);
        let flag = after_dashes.find(|rest| rest.starts_with(char::is_alphabetic) && !is_foreign(rest));
        assert_eq!(flag, None, "{file:?}");
    }
}

#[test]
fn only_entry_points_without_a_backend_ask_for_the_best_level() {
    let asks = |line: &str| line.contains("Level::best") || line.contains("Level::available");
    let mut files: Vec<_> =
        code().into_iter().filter(|(.., line)| asks(line)).map(|(_, file, _)| file).collect();
    files.sort();
    files.dedup();
    assert_eq!(
        files,
        ["backend", "plan/mod", "plan/start", "quality/data/mod", "stream/streams"].map(PathBuf::from)
    );
}
