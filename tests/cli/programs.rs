//! Real programs give our numbers, we read the states that they print, and they load ours.
//!
//! Each script in `programs/` prints lines of two parts with a tab between: our options, and the program's numbers.

use crate::sandbox::Sandbox;

/// Runs the script after `streams` with each of these options has written its file.
fn assert_agrees(states: &[(&str, &str)], command: &str, claims: usize) {
    let folder = Sandbox::new();
    for (file, options) in states {
        folder.write(
            file,
            folder.run(&format!("streams {options} --seed 7 --stream 5 --streams 2")).ok().stdout,
        );
    }
    let scripts = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cli/programs");
    let printed = folder.shell(&format!("scripts='{scripts}'; {command}")).ok();
    assert_eq!(printed.text().lines().count(), claims);
    for line in printed.text().lines() {
        let (options, numbers) = line.split_once('\t').unwrap();
        let theirs: Vec<_> = numbers.split_whitespace().map(canonical).collect();
        assert!(theirs.len() >= 100, "{options}");
        let ours = folder.run(&format!("generate {options} --count {} --format text", theirs.len())).ok();
        assert!(ours.text().lines().map(canonical).eq(theirs), "{options}");
    }
}

/// An integer, or the bits of a double.
fn canonical(number: &str) -> u64 {
    number.parse().unwrap_or_else(|_| number.parse::<f64>().unwrap().to_bits())
}

#[test]
fn python() {
    let states = [("json", "python --for python --json"), ("csv", "python --for python --format csv")];
    assert_agrees(&states, r#"python3 "$scripts/of_python.py""#, 19);
}

#[test]
fn numpy() {
    let states = [
        ("pcg64", "numpy --for numpy"),
        ("pcg64dxsm", "pcg64dxsm --for numpy"),
        ("mt19937", "mt19937 --for numpy"),
    ];
    assert_agrees(&states, r#"python3 "$scripts/of_numpy.py""#, 49);
}

#[test]
fn r() {
    let states = [("r-mt", "r-mt --for r --format csv"), ("r-lecuyer", "r-lecuyer --for r --format csv")];
    assert_agrees(&states, r#"Rscript "$scripts/of_r.R""#, 25);
}

#[test]
fn cpp() {
    assert_agrees(&[], r#"g++ -O1 "$scripts/of_cpp.cpp" -o of_cpp && ./of_cpp"#, 72);
}

#[test]
fn a_state_file_is_read_as_windows_saves_it_and_is_never_overwritten() {
    let folder = Sandbox::new();
    let text = "\u{feff}[1] 10407 1 2 3\r\n[5] 4 5 6\r\n";
    let utf_16: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    folder.write("state", &utf_16);
    let expected = folder.run("generate r-lecuyer --state 1,2,3,4,5,6 -n 9").ok().stdout;
    assert_eq!(folder.run("generate r-lecuyer --state @state -n 9").ok().stdout, expected);

    folder.run("generate r-lecuyer --state @state -n 9 -o state").refused("same file");
    folder.run("plot pairs r-lecuyer --state @state --format svg -o state").refused("same file");
    assert_eq!(folder.read("state"), utf_16);
    folder.run("generate r-lecuyer --state @missing -n 9").refused("cannot read missing");
    folder.run("generate r-lecuyer --state @/dev/zero -n 9").refused("too large for a state");
}
