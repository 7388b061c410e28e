//! `convert`.

use crate::sandbox::Sandbox;

const FORMATS: [&str; 8] =
    ["binary", "binary-be", "text", "hex", "diehard-ascii", "dieharder", "bits", "npy"];

#[test]
fn any_format_converts_to_what_generate_writes() {
    // Beside and on the edges of a line, a block and a batch. Each count pairs the formats in another way.
    for (count, rotation) in [(11, 4), (65_536, 2), (70_001, 1)] {
        let folder = Sandbox::new();
        for format in FORMATS {
            folder.run(&format!("generate mrg32k3a --count {count} --format {format} -o {format}")).ok();
        }
        for (from, to) in FORMATS.iter().zip(FORMATS.iter().cycle().skip(rotation)) {
            let named = if *from == "binary-be" { "--from binary-be" } else { "" };
            let notice = format!("read as {from}:");
            folder.run(&format!("convert {from} {named} --format {to} -o out")).ok().says(&notice);
            assert!(folder.read("out") == folder.read(to), "{count} words from {from} to {to}");
            let writer = format!("generate mrg32k3a --count {count} --format {from}");
            let piped = folder.pipe(&writer, &format!("convert - {named} --format {to}")).ok();
            assert!(piped.stdout == folder.read(to), "{count} piped words from {from} to {to}");
        }
    }
}

#[test]
fn values_and_fractions_become_the_scaled_words() {
    let folder = Sandbox::new();
    for (name, emit, file, options) in
        [("minstd", "raw", "raw.txt", "--range 2^31-1"), ("vax", "f64", "u.txt", "")]
    {
        folder.run(&format!("generate {name} -n 9000 --emit {emit} --format text -o {file}")).ok();
        let words = folder.run(&format!("convert {file} {options}")).ok().stdout;
        assert!(words == folder.run(&format!("generate {name} -n 9000 --emit scaled")).ok().stdout, "{name}");
    }
    folder.run("convert raw.txt -o out").refused("--range LOW..HIGH");
}

#[test]
fn a_table_from_powershell_gives_its_column() {
    let folder = Sandbox::new();
    let table = "\u{feff}#TYPE Draw\r\n\"Nr\";\"Größe\"\r\n\"1\";\"0,5\"\r\n\"2\";\"2,5E-01\"\r\n";
    folder.write("in.csv", table.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
    let run = folder.run("convert in.csv --column größe --format hex").ok();
    assert_eq!(run.text(), "80000000\n40000000\n");
    run.says("decimal commas").says("skipped 1 header line");
    assert_eq!(folder.run("convert in.csv --column 2 -o out --quiet").ok().stderr, "");
}

#[test]
fn a_bad_line_leaves_no_output_and_an_older_file_whole() {
    let folder = Sandbox::new();
    folder.write("in.txt", "4000000000\n2000000000\n".repeat(100_000) + "oops\n5\n");
    folder.write("old", "precious");
    for options in ["-o old", "-o new", "-o new --format npy"] {
        folder.run(&format!("convert in.txt {options}")).refused("in.txt: line 200001: \"oops\"");
    }
    assert_eq!(folder.names(), ["in.txt", "old"]);
    assert_eq!(folder.read("old"), b"precious");
    folder.run("convert absent -o new").refused("cannot read absent");
    folder.run("convert . -o new").refused("cannot read");
    folder.run("convert -o new").refused("standard input: it is empty");
}

#[test]
fn a_file_can_be_converted_onto_itself() {
    let folder = Sandbox::new();
    folder.write("words", "-2000000000\n0x1F\n");
    folder.run("convert words -o words --format hex").ok();
    assert_eq!(folder.read("words"), b"88ca6c00\n0000001f\n");
}

#[test]
fn debiasing_reports_its_yield() {
    let folder = Sandbox::new();
    folder.write("in", "10 11 01 00\n".repeat(16));
    let run = folder.run("convert in --from bits --debias --format hex").ok().says("kept 32 of 128 bits");
    assert_eq!(run.text(), "aaaaaaaa\n");
}

#[cfg(target_os = "linux")]
#[test]
fn pipes_and_devices() {
    let folder = Sandbox::new();
    let endless = folder.shell("leapstream generate vax | leapstream convert --format text | head -n 1").ok();
    assert_eq!(endless.text(), "69070\n");
    folder.shell("echo 55 | leapstream convert -o /dev/full").exits(3).says("/dev/full");
    folder.shell("leapstream convert --from text -o out < /dev/zero").refused("longer than the limit");
}

#[test]
fn our_own_floats_and_big_endian_words_are_read_as_they_were_meant() {
    let folder = Sandbox::new();
    let words =
        |options: &str| folder.run(&format!("generate {options} --count 5000 --emit scaled")).ok().stdout;
    for (generator, options) in [
        ("vax", "--emit f64"),
        ("msvc", "--emit f64"),
        ("vb6", "--emit f32"),
        ("vax", "--format binary-be --manifest"),
    ] {
        folder.run(&format!("generate {generator} {options} --count 5000 -o in")).ok();
        assert!(folder.run("convert in").ok().stdout == words(generator), "{generator} {options}");
        assert!(folder.run("convert in --from binary").ok().stdout == folder.read("in"));
    }
    folder.run("test in").refused("in is a file");
    folder.run("verify in.json").refused("name the file that it describes, in");
}

#[test]
fn a_named_list_and_a_stuck_source_are_refused() {
    let folder = Sandbox::new();
    for first in ["x = 4000000001 4000000002", "c(0.51, 0.25,", "array([5, 6,"] {
        folder.write("in", format!("{first}\n4000000003 2000000004\n"));
        folder.run("convert in").refused("give --header 1");
        assert_eq!(folder.run("convert in --header 1").ok().stdout.len(), 8);
    }
    folder.run("convert /dev/zero --debias").refused("the source is stuck");
}
