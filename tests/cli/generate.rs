//! `generate`: its sinks, streams, shards and messages.

use crate::sandbox::{Sandbox, run};

/// The VAX generator, from its definition.
fn vax(count: usize) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut x: u32 = 1;
    for _ in 0..count {
        x = x.wrapping_mul(69069).wrapping_add(1);
        bytes.extend(x.to_le_bytes());
    }
    bytes
}

#[test]
fn every_sink_gives_the_same_bytes_beside_window_edges() {
    let sandbox = Sandbox::new();
    for count in [0, 1, (1 << 16) - 1, 1 << 21, (1 << 21) + 1, (5 << 20) + 3] {
        let expected = vax(count);
        for (io, threads) in [("mmap", 3), ("write", 2), ("auto", 1)] {
            sandbox
                .run(&format!("generate vax --count {count} --io {io} --threads {threads} -o out.bin"))
                .ok();
            assert!(sandbox.read("out.bin") == expected, "{count} by {io}");
        }
        let piped = sandbox.run(&format!("generate vax --count {count} --threads 5")).ok();
        assert!(piped.stdout == expected, "{count} by pipe");
    }
    assert_eq!(sandbox.names(), ["out.bin"]);
}

#[test]
fn formats_keep_their_order_on_many_threads() {
    let sandbox = Sandbox::new();
    let bytes = vax(700_001);
    let (words, _) = bytes.as_chunks();
    let words = words.iter().copied().map(u32::from_le_bytes);
    let text: String = words.clone().map(|word| format!("{word}\n")).collect();
    let hex: String = words.clone().map(|word| format!("{word:08x}\n")).collect();
    let swapped: Vec<_> = words.flat_map(u32::to_be_bytes).collect();
    for (format, expected) in [("text", text.as_bytes()), ("hex", hex.as_bytes()), ("binary-be", &swapped)] {
        let request = format!("generate vax --count 700001 --threads 4 --format {format}");
        assert!(sandbox.run(&request).ok().stdout == expected, "{format} by pipe");
        sandbox.run(&format!("{request} -o out --sync")).ok();
        assert!(sandbox.read("out") == expected, "{format} by file");
    }
}

#[test]
fn each_stream_gets_a_file_under_its_number() {
    let sandbox = Sandbox::new();
    let request = "generate mrg32k3a --stream 7 --streams 3 --count 1000";
    sandbox.run(&format!("{request} --layout files -o s{{stream}}.bin")).ok();
    let names = ["s7.bin", "s8.bin", "s9.bin"];
    assert_eq!(sandbox.names(), names);
    let joined = names.map(|name| sandbox.read(name)).concat();
    assert!(joined == run(request).ok().stdout);
    sandbox.run(&format!("{request} --layout files -o same.bin")).refused("{stream}");
}

#[test]
fn a_million_short_streams_start_where_they_should() {
    let many = run("generate mrg32k3a --streams 1M --count 3").ok().stdout;
    assert_eq!(many.len(), 12_000_000);
    assert_eq!(many[many.len() - 12..], run("generate mrg32k3a --stream 999999 --count 3").ok().stdout);
}

#[test]
fn shards_join_to_the_whole_in_either_way() {
    for format in ["npy", "diehard-ascii", "binary"] {
        let sandbox = Sandbox::new();
        let request = format!("generate minstd --emit packed --streams 3 --count 5001 --format {format}");
        let whole = sandbox.run(&request).ok().stdout;
        for shard in [3, 0, 2, 2, 1] {
            assert!(!sandbox.path("shared").exists());
            sandbox.run(&format!("{request} --shard {shard}/4 -o part-{{shard}}")).ok();
            sandbox.run(&format!("{request} --shard {shard}/4 -o shared")).ok();
        }
        assert_eq!(sandbox.names(), ["part-0", "part-1", "part-2", "part-3", "shared"]);
        assert!(sandbox.read("shared") == whole, "{format}");
        let joined = (0..4).flat_map(|shard| sandbox.read(&format!("part-{shard}")));
        assert!(joined.eq(whole), "{format}");
    }
}

#[test]
fn an_endless_run_stops_where_streams_would_meet() {
    let stopped = run("generate lcgrand --emit raw --streams 2 --layout interleaved")
        .exits(2)
        .says("largest count that fits is 100000");
    assert_eq!(
        stopped.stdout,
        run("generate lcgrand --emit raw --streams 2 --layout interleaved --count 100000").ok().stdout
    );
}

#[test]
fn refusals_name_the_cause_and_what_would_be_right() {
    let long_order = format!("mrg:m=7,a={}1 --count 1", "1/".repeat(50_000));
    for (args, words) in [
        ("mrg32k3 --count 1", "did you mean mrg32k3a?"),
        ("lcg --count 1", "lcg:m=,a=,c="),
        ("minstd:x=1 --count 1", "it takes m, a, c, bits"),
        ("minstd:bits=1..5 --count 1", "power of two"),
        ("eicg:m=2^31 --count 1", "2147483647"),
        (&long_order, "the limit is 64"),
        ("lcg:m=16,a=2,c=0 --count 1", "stuck at 0"),
        ("minstd --seed 1,2 --count 1", "one number"),
        ("minstd --seed x --count 1", "--seed: 'x' is not a number"),
        ("minstd --count 10.000", "not a number"),
        ("mrg32k3a --substream 2^51 --count 1", "from 0 to 2251799813685247"),
        ("minstd --count -1", "0 or more"),
        ("minstd --count 1 --threads 0", "from 1 to 4096"),
        ("minstd --count 1 --substream 1", "no substreams"),
        ("minstd --count 1 --emit raw --dist normal", "leave out --emit"),
        ("minstd --streams 2", "--layout interleaved"),
        ("minstd --streams 0 --count 1", "1 or more"),
        ("minstd --streams 3 --size 16", "do not divide evenly"),
        ("mrg32k3a --streams 2^40 --count 2^40", "too many"),
        ("minstd --streams 2 --spacing 100 --count 101 --emit raw", "the largest count that fits is 100"),
        ("minstd --streams 2 --spacing 100 --count 97", "the largest count that fits is 96"),
        ("lcgrand --stream 3 --skip 10 --count 99991 --emit raw", "the largest count that fits is 99990"),
        ("lcgrand --stream 21475 --count 1", "only 21474 whole streams"),
        ("lcgrand --stream 1 --skip -1 --count 1", "negative skip"),
        ("mrg32k3a --substream 0 --skip 2^76-1 --count 2", "next substream"),
        ("lcg:m=100,a=6,c=1 --seed 2 --skip -1 --count 1", "cannot run backwards"),
        ("minstd -o endless.bin", "only a pipe"),
        ("minstd --count 1 -o nowhere/out.bin", "cannot write nowhere/out.bin"),
        ("minstd --count 1 -o .", "directory"),
        ("minstd --count 1 --shard 2/2", "count from 0"),
        ("minstd --count 1 --shard 0/2 --seed random", "same number"),
        ("minstd --count 1 --shard 0/2 --format text -o out", "{shard}"),
    ] {
        let sandbox = Sandbox::new();
        sandbox.run(&format!("generate {args}")).refused(words);
        assert_eq!(sandbox.names(), [""; 0]);
    }
    let missing = if cfg!(target_arch = "x86_64") { "neon" } else { "avx2" };
    run(&format!("generate minstd --count 1 --backend {missing}")).refused("it has scalar");
}

#[test]
fn advice_is_given_and_quiet_silences_it() {
    for (args, words) in [
        ("minstd --count 1 --emit scaled", "--emit packed"),
        ("minstd --count 1 --seed 2^31", "taken mod 2147483647, as 1"),
        ("lcg:m=16,a=5,c=1 --count 17 --emit raw", "period after 16 items"),
        ("mrg:m=2^61-1,a=3/0/0/0/0/0/0/0/0/0/0/0/5 --count 1", "not known"),
        ("msvc --count 1 --emit raw", "only the low 15 bits"),
        ("msvc --count 1 --dist normal", "only 32768 values"),
        ("vax --for diehard --streams 2 --stream 5 --spacing 12345679 --layout files -o k{stream}", " k5 "),
        ("vax --count 256", "wrote 1024 bytes"),
    ] {
        run(&format!("generate {args}")).ok().says(words);
        assert_eq!(run(&format!("generate {args} --quiet")).ok().stderr, "");
    }
    run("generate mrg32k3a --streams 9 --count 9").ok().never_says("note").never_says("warning");
    let twins = run("generate vax --streams 2 --spacing 0 --count 1 --allow-overlap").ok();
    assert_eq!(twins.stdout, vax(1).repeat(2));
}

#[test]
fn a_random_seed_is_printed_and_repeats_the_run() {
    let first = run("generate mrg32k3a --seed random --count 4 --quiet").ok();
    let seed = first.stderr.split_whitespace().last().unwrap();
    assert_eq!(run(&format!("generate mrg32k3a --seed {seed} --count 4")).ok().stdout, first.stdout);
    assert_ne!(run("generate mrg32k3a --seed random --count 4").ok().stdout, first.stdout);
}

#[cfg(target_os = "linux")]
#[test]
fn dieharder_reads_a_file_and_a_pipe_alike() {
    let p_value = |script: &str| {
        let report = Sandbox::new().shell(&format!("{script} -d 100 -p 20 -D test_name -D pvalues")).ok();
        let line = report.text().lines().find(|line| line.contains("sts_monobit")).unwrap();
        line.split('|').nth(1).unwrap().trim().parse::<f64>().unwrap()
    };
    let by_file =
        p_value("leapstream generate mrg32k3a --size 16MiB -o mrg.bin; dieharder -g 201 -f mrg.bin");
    assert_eq!(by_file, p_value("leapstream generate mrg32k3a | dieharder -g 200"));
    assert!((0.001..0.999).contains(&by_file), "{by_file}");
    // RANDU's scaled words have constant low bits.
    assert_eq!(p_value("leapstream generate randu --emit scaled | dieharder -g 200"), 0.0);
}
