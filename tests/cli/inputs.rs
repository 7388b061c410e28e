//! An output never destroys an input.

use crate::sandbox::Sandbox;

#[test]
fn an_output_that_is_the_input_is_refused_under_any_name() {
    let sandbox = Sandbox::new();
    let prepare = "leapstream generate mt19937 -n 20000 --manifest -o rec
        ln -s rec link; ln rec hard; ln -s rec picture.svg; ln rec part-1
        leapstream generate file:rec -n 5 --manifest -o copy";
    sandbox.shell(prepare).ok();
    let contents = || (sandbox.names(), sandbox.read("rec"), sandbox.read("rec.json"));
    let before = contents();
    for command in [
        "generate file:rec -n 5 -o rec",
        "generate file:rec -n 5 -o link",
        "generate file:link -n 5 -o ./hard",
        "generate file:rec -n 5 >> rec",
        "generate file:rec -n 5 -o /dev/fd/3 3>> rec",
        "generate file:rec -n 5 --shard 0/2 -o rec",
        "generate file:rec -n 5 --shard 1/2 -o 'part-{shard}'",
        "generate file:rec -n 5 --streams 2 --layout files -o 'part-{stream}'",
        "plot pairs --file rec --format png -o rec",
        "plot pairs --file rec -o picture.svg",
        "plot pairs --file - -o picture.svg < rec",
        "plot pairs file:rec -o picture.svg",
        "plot pairs --file rec >> rec",
        "convert rec >> rec",
        "convert < rec >> link",
        "convert rec -o /dev/fd/3 3>> rec",
        "test --file rec --tests frequency -n 1000 >> rec",
        "info file:rec >> rec",
        "verify rec >> rec",
        "verify rec >> rec.json",
        "verify copy >> rec",
    ] {
        // The limit ends a run that feeds on itself.
        sandbox.shell(&format!("ulimit -f 2000; leapstream {command}")).refused("the same file");
        assert!(contents() == before, "{command}");
    }
}

#[test]
fn a_benchmark_record_is_not_replaced_by_its_chart() {
    let sandbox = Sandbox::new();
    let record = include_str!("../data/bench-v1.json");
    sandbox.write("a.json", record);
    sandbox.shell("ln -s a.json a.svg; leapstream bench --compare a.json --chart a.svg").refused("same file");
    sandbox.shell("leapstream bench --compare a.json >> a.json").refused("same file");
    assert_eq!(sandbox.read("a.json"), record.as_bytes());
}

#[test]
fn a_file_is_converted_onto_itself_only_if_nothing_is_dropped() {
    let sandbox = Sandbox::new();
    let doubles: Vec<u8> = (1..=20).flat_map(|n| (1.0 / f64::from(n + 2)).to_le_bytes()).collect();
    let fair_bits = b"10 01\n".repeat(16);
    for (content, options, lost) in [
        (&b"11;50\n33;2000000000\n"[..], "--column 2", "other columns"),
        (&fair_bits, "--from bits --debias", "debiasing"),
        (b"5000000000\n", "--range 2^40", "digits"),
        (b"0.123456789012\n", "", "digits"),
        (&doubles, "", "digits"),
        (b"\x81\x92\xa3\xb4\xc5", "--from binary", "left out"),
    ] {
        sandbox.write("in", content);
        sandbox.run(&format!("convert in {options} -o in")).refused(lost);
        sandbox.shell(&format!("leapstream convert {options} -o in < in")).refused(lost);
        assert_eq!(sandbox.read("in"), content);
        sandbox.run(&format!("convert in {options} -o other")).ok();
    }
    for (content, options) in [("0.5\n0.25\n", ""), ("50\n25\n", "--range 100")] {
        sandbox.write("in", content);
        sandbox.run(&format!("convert in {options} --format hex -o in")).ok();
        assert_eq!(sandbox.read("in"), b"80000000\n40000000\n");
    }
}
