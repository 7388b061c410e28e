//! The manual is true: its commands run, its links lead somewhere, and its table is the catalogue.

use std::path::{Path, PathBuf};

use crate::sandbox::Sandbox;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

fn pages() -> Vec<(PathBuf, String)> {
    let (mut pending, mut pages) =
        (vec![Path::new(ROOT).join("README.md"), Path::new(ROOT).join("docs")], Vec::new());
    while let Some(path) = pending.pop() {
        if path.is_dir() {
            pending.extend(path.read_dir().unwrap().map(|entry| entry.unwrap().path()));
        } else if path.extension().is_some_and(|extension| extension == "md") {
            pages.push((path.clone(), std::fs::read_to_string(path).unwrap()));
        }
    }
    pages
}

/// For what is not here or takes hours: `cargo run` starts the program that is already built,
/// `dieharder -a` runs one test, a Slurm job has one task, and other readers take a few bytes.
const STAND_INS: &str = r#"
    cargo() { [ "$1 $2 $3" = "run --release --" ] && leapstream "${@:4}"; }
    dieharder() { command dieharder "${@/#-a/-d100}"; }
    sbatch() (
        range=$(sed -n 's/^#SBATCH --array=//p' "$1")
        [ -n "$range" ] || { source "$1"; return; }
        IFS=-: read -r first last step <<< "$range"
        for id in $(seq $first $step $last); do export SLURM_ARRAY_TASK_ID=$id; source "$1"; done
    )
    srun() { [[ $1 = -* ]] && shift; SLURM_PROCID=0 SLURM_NTASKS=1 "$@"; }
    RNG_test() { head -c 1000 > /dev/null; }
    echo 'cat > /dev/null' > consumer; chmod +x consumer
    export SCRATCH=. OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_rmaps_base_oversubscribe=1
"#;

const SMALLER: [(&str, &str); 4] = [
    ("--size 1PB", "--size 1MB"),
    ("--size 300GiB", "--size 3MiB"),
    ("--streams 10000 ", "--streams 100 "),
    ("bench --backend gpu", "bench --backend gpu vax --size 1MiB"),
];

/// Each page's `sh` blocks run as one script in an empty folder. The `console` blocks build things,
/// and are left to the tests of the examples and the bindings.
#[test]
fn every_command_runs() {
    let mut blocks = 0;
    for (path, text) in pages() {
        let own: Vec<_> =
            text.split("```sh\n").skip(1).map(|rest| rest.split("```").next().unwrap()).collect();
        blocks += own.len();
        let script = SMALLER.iter().fold(own.concat(), |script, (large, small)| script.replace(large, small));
        let outcome = Sandbox::new().shell(&format!("{STAND_INS}\nset -x\n{script}"));
        assert_eq!(outcome.status, Some(0), "{}:\n{}", path.display(), outcome.stderr);
    }
    assert!(blocks > 20);
}

#[test]
fn every_link_leads_to_a_file_and_every_page_has_one() {
    let mut linked = vec![Path::new(ROOT).join("README.md").canonicalize().unwrap()];
    for (path, text) in pages() {
        for link in text.split("](").skip(1).map(|rest| rest.split([')', '#']).next().unwrap()) {
            let target = path.with_file_name(link).canonicalize();
            linked.extend((!link.is_empty() && !link.contains("://")).then(|| target.expect(link)));
        }
    }
    for (path, _) in pages() {
        assert!(linked.contains(&path.canonicalize().unwrap()), "nothing links to {}", path.display());
    }
}

#[test]
fn the_table_of_generators_is_the_catalogue() {
    let mut page = String::from(
        "# The catalogue\n\n\
         This is what `leapstream list --long` shows. A period is that from the default seed. For a name that takes\n\
         parameters, the jump and the backends are those of its usual case. [Generators](generators.md) has the definitions.\n\n\
         | Generator | Bits | Period | Jump | Backends | Matches | Known weaknesses |\n|---|--:|---|---|---|---|---|\n",
    );
    for paragraph in Sandbox::new().run("list --long").ok().text().replace('|', "\\|").split("\n\n") {
        let fact = |label| {
            paragraph.lines().find_map(|line| line.strip_prefix(&format!("  {label:12}"))).unwrap_or("")
        };
        let aliases =
            if fact("aliases").is_empty() { String::new() } else { format!(" ({})", fact("aliases")) };
        let facts = ["bits", "period", "jump", "backends", "matches", "weaknesses"].map(fact).join(" | ");
        page += &format!("| `{}`{aliases} | {facts} |\n", paragraph.lines().next().unwrap());
    }
    let fresh = Path::new(env!("CARGO_TARGET_TMPDIR")).join("catalogue.md");
    std::fs::write(&fresh, &page).unwrap();
    assert!(
        page == include_str!("../../docs/catalogue.md"),
        "replace docs/catalogue.md with {}",
        fresh.display()
    );
}
