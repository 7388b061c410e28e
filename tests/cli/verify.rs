//! `generate --manifest` and `verify`.

use leapstream::Preset;
use serde_json::{Value, json};

use crate::sandbox::Sandbox;

fn edit_manifest(folder: &Sandbox, name: &str, edit: impl FnOnce(&mut Value)) {
    let mut manifest = serde_json::from_slice(&folder.read(name)).unwrap();
    edit(&mut manifest);
    folder.write(name, manifest.to_string());
}

#[test]
fn a_manifest_of_version_1_stays_readable() {
    let folder = Sandbox::new();
    // The first four values of minstd from the seed 42, as two streams of two.
    folder.write("run.txt", "705894\n1579310009\n1126542223\n565444343\n");
    folder.write("run.txt.json", include_str!("../data/manifest-1.json"));
    folder.run("verify run.txt").ok();

    let request = "minstd --seed 42 --streams 2 --spacing 1 --leapfrog 2 -n 2 --emit raw --format text";
    folder.run(&format!("generate {request} --manifest -o new.txt")).ok();
    let without_writer = |name: &str| {
        edit_manifest(&folder, name, |manifest| {
            manifest["written_by"] = Value::Null;
            manifest["version"] = Value::Null;
        });
        folder.read(name)
    };
    assert_eq!(without_writer("new.txt.json"), without_writer("run.txt.json"));
}

#[test]
fn a_manifest_restores_any_generator_from_a_random_seed() {
    let folder = Sandbox::new();
    for name in Preset::all().filter_map(Preset::example) {
        folder.run(&format!("generate {name} --seed random --skip 3 -n 700 --manifest -o out")).ok();
        folder.run("verify out").ok();
    }
}

#[test]
fn a_manifest_holds_every_option() {
    let folder = Sandbox::new();
    for options in [
        "--stream 2^63 --substream 5 --skip 2^70 --streams 3 --size 12128 --format npy --emit f53",
        "--skip -9 --leapfrog 3 -n 99 --dist normal:mean=0.1,sd=1e-7,method=km --format text",
        "--streams 3 --spacing 2 --allow-overlap --layout interleaved -n 4099 --format diehard-ascii",
        "--state 1,2,3,4,5,6 -n 0 --format dieharder",
    ] {
        folder.run(&format!("generate mrg32k3a {options} --manifest -o out")).ok();
        folder.run("verify out --backend scalar").ok();
        folder.run(&format!("verify out mrg32k3a {options}")).ok();
    }
}

#[test]
fn every_file_of_a_run_has_its_manifest() {
    let folder = Sandbox::new();
    let generate =
        |options: &str| folder.run(&format!("generate kiss99 -n 999 --format npy --manifest {options}")).ok();
    generate("--stream 5 --streams 2 --layout files -o stream{stream}");
    for shard in ["1/2", "0/2"] {
        generate(&format!("--shard {shard} -o part{{shard}}"));
        assert!(!folder.path("shared.json").exists());
        generate(&format!("--shard {shard} -o shared"));
    }
    for name in ["stream5", "stream6", "part0", "part1", "shared"] {
        folder.run(&format!("verify {name}")).ok();
    }
    assert_eq!(folder.names().len(), 10);
}

#[test]
fn each_fault_is_named_with_its_offset() {
    let folder = Sandbox::new();
    folder.run("generate mrg32k3a -n 300000 --manifest -o out").ok();
    let good = folder.read("out");
    let reversed =
        |group| good.chunks(group).flat_map(|bytes| bytes.iter().rev().copied()).collect::<Vec<_>>();
    let flipped = |mut bytes: Vec<u8>| {
        bytes[1_000_001] ^= 1;
        bytes
    };
    for (bytes, fault, offset, words) in [
        (flipped(good.clone()), "differs", 1_000_001, "offset 1000001 (item 250000)"),
        (good[..1 << 18].to_vec(), "truncated", 1 << 18, "937856 more bytes"),
        (good[..7].to_vec(), "truncated", 7, "truncated"),
        (vec![], "truncated", 0, "truncated"),
        ([&good[..], b"\0"].concat(), "too-long", 1_200_000, "too long"),
        (reversed(4), "byte-swapped", 0, "every 4 bytes"),
        (reversed(2), "byte-swapped", 0, "every 2 bytes"),
        (reversed(4)[..1000].to_vec(), "byte-swapped", 0, "1199000 more bytes"),
        (flipped(reversed(4)), "differs", 0, "first wrong byte"),
        (vec![0], "differs", 0, "first wrong byte"),
    ] {
        folder.write("out", bytes);
        for request in ["", "mrg32k3a -n 300000"] {
            let report = folder.run(&format!("verify out {request} --json")).exits(1).json();
            assert_eq!(report["fault"], fault);
            assert_eq!(report["offset"], offset.to_string());
        }
        folder.run("verify out").exits(1).prints(words);
    }
    folder.write("text", "545508615\n1368065476\r\n");
    let crlf = folder.run("verify text mrg32k3a --format text").exits(1);
    crlf.prints("CR at offset 20 (line 2)");
}

#[test]
fn without_a_length_it_finds_faults_but_never_says_ok() {
    let folder = Sandbox::new();
    for format in ["binary", "text", "hex", "diehard-ascii", "dieharder", "bits", "npy"] {
        let request = format!("minstd --streams 3 --format {format}");
        folder.run(&format!("generate {request} -n 5001 --manifest -o out")).ok();
        folder.run(&format!("verify out {request}")).ok();
        // This run takes the manifest away.
        folder.run(&format!("generate {request} -n 5001 -o out")).ok();
        let whole = folder.run(&format!("verify out {request}"));
        if ["dieharder", "npy"].contains(&format) {
            whole.ok();
        } else {
            whole.refused("may have been cut short");
        }
        folder.run(&format!("verify out {request} --seed 2")).exits(1).prints("first wrong byte");
        let good = folder.read("out");
        folder.write("out", &good[..good.len() - 3]);
        assert_eq!(folder.run(&format!("verify out {request} --json")).exits(1).json()["fault"], "truncated");
    }
    folder.write("out", "");
    folder.run("verify out minstd").refused("is empty");
}

#[test]
fn all_the_damage_is_found_with_what_it_holds() {
    let folder = Sandbox::new();
    folder.run("generate philox --size 12MiB --manifest -o out").ok();
    let good = folder.read("out");
    let mut bytes = good.clone();
    bytes[70_001] ^= 0x10;
    bytes[70_900] ^= 0x03;
    // This one lies across two of the blocks in which the file is read, and the next adjoins it.
    bytes[4_190_000..4_202_496].fill(0);
    bytes[4_202_496..4_210_000].copy_from_slice(&good[11_000_003..11_007_507]);
    bytes[6_000_000..6_000_512].copy_from_slice(&good[good.len() - 512..]);
    bytes[7_000_000..7_000_400].fill(0xff);
    folder.write("out", &bytes[..12_000_000]);

    let report = folder.run("verify out --json").exits(1).json();
    let stretch = |offset: u64, length: u64, kind: &str, more: Option<(&str, u64)>| {
        let mut stretch = json!({ "offset": offset.to_string(), "length": length.to_string(), "kind": kind });
        more.inspect(|&(key, value)| stretch[key] = value.to_string().into());
        stretch
    };
    let expected = [
        stretch(70_001, 900, "flipped-bits", Some(("bits", 3))),
        stretch(4_190_000, 12_496, "zeros", None),
        stretch(4_202_496, 7504, "misplaced", Some(("source", 11_000_003))),
        stretch(6_000_000, 512, "misplaced", Some(("source", (12 << 20) - 512))),
        stretch(7_000_000, 400, "other-data", None),
        stretch(12_000_000, (12 << 20) - 12_000_000, "missing", None),
    ];
    assert_eq!(report["damage"], json!(expected));
    folder.run("verify out").exits(1).prints("the data of offset 11000003").prints("smaller than it claims");

    let mut bytes = good;
    bytes.iter_mut().step_by(8192).for_each(|byte| *byte ^= 1);
    folder.write("out", bytes);
    let report = folder.run("verify out --json").exits(1).json();
    assert_eq!(report["damage"].as_array().unwrap().len(), 1000);
    assert_eq!(report["damaged_stretches"], "1536");
}

#[test]
fn standard_input_is_verified_too() {
    let folder = Sandbox::new();
    folder.run("generate philox --size 5MiB --manifest -o out").ok();
    let report =
        folder.pipe("generate philox --size 5MiB", "verify - --manifest out.json --json").ok().json();
    assert_eq!(report["read_from"], "pipe");
    folder.pipe("generate philox -n 9", "verify - philox -n 10").exits(1).prints("truncated at offset 36");
    folder.pipe("generate philox -n 9 --format npy", "verify - philox --format npy").ok();
    folder.pipe("generate philox -n 9", "verify - philox").refused("nothing says how long");
}

#[test]
fn direct_writing_gives_the_same_bytes_and_manifest() {
    let folder = Sandbox::new();
    for request in ["-n 0", "-n 1", "-n 1048576", "-n 9500001 --format npy", "-n 500001 --format text"] {
        let generate = |more: &str| folder.run(&format!("generate philox {request} --manifest {more}")).ok();
        generate("-o cached");
        generate("-o direct --io direct");
        assert!(folder.read("direct") == folder.read("cached"), "{request}");
        assert_eq!(folder.read("direct.json"), folder.read("cached.json"));
        if !request.contains("text") {
            for shard in ["2/3", "0/3", "1/3"] {
                generate(&format!("-o shared --io direct --shard {shard}"));
            }
            assert!(folder.read("shared") == folder.read("cached"), "{request}");
        }
    }
}

#[test]
fn a_file_that_is_replaced_loses_its_manifest_and_nothing_else() {
    let folder = Sandbox::new();
    folder.write("in", "abcd");
    for replace in [
        "generate vax -n 9 -o out",
        "generate vax -n 9 --shard 0/1 -o out",
        "convert in --from binary -o out",
    ] {
        folder.run("generate vax -n 5 --manifest -o out").ok();
        folder.run(replace).ok();
        assert_eq!(folder.names(), ["in", "out"]);
    }
    folder.write("out.json", "{\"mine\": true}");
    folder.run("generate vax -n 9 -o out").ok();
    assert_eq!(folder.names(), ["in", "out", "out.json"]);
}

#[test]
fn a_changed_manifest_is_noticed() {
    let folder = Sandbox::new();
    let after = |edit: fn(&mut Value)| {
        folder.run("generate vax -n 9 --manifest -o out").ok();
        edit_manifest(&folder, "out.json", edit);
        folder.run("verify out --json")
    };
    assert_eq!(after(|all| all["blake3"] = json!("0".repeat(64))).exits(1).json()["fault"], "wrong-hash");
    assert_eq!(after(|all| all["request"]["skip"] = json!("1")).exits(1).json()["fault"], "wrong-request");
    after(|all| all["version"] = json!(3)).refused("version 3");
    after(|all| all["request"]["salt"] = json!("1")).refused("unknown field `salt`");
    after(|all| all["request"]["count"] = json!("many")).refused("out.json: count");
    folder.run("verify out --seed 3").refused("name the generator");
    folder.write("out.json", "{");
    folder.run("verify out").refused("not a manifest");
    folder.run("verify out.json").refused("no manifest out.json.json");
}

#[test]
fn a_manifest_that_cannot_be_written_is_refused_before_the_work() {
    let folder = Sandbox::new();
    folder.write("data.json", "{\"mine\": true}");
    folder.run("generate vax -n 9 --manifest -o data").refused("data.json exists");
    folder.run("generate vax -n 9 --manifest").refused("-o FILE");
    assert_eq!(folder.names(), ["data.json"]);
}
