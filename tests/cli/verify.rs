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
fn without_a_count_the_file_gives_the_length() {
    let folder = Sandbox::new();
    for format in ["binary", "text", "hex", "diehard-ascii", "dieharder", "bits", "npy"] {
        let request = format!("minstd --streams 3 --format {format}");
        folder.run(&format!("generate {request} -n 5001 -o out")).ok();
        folder.run(&format!("verify out {request}")).ok().says("--count 5001");
        folder.run(&format!("verify out {request} --seed 2")).exits(1).prints("first wrong byte");
        let good = folder.read("out");
        folder.write("out", &good[..good.len() - 3]);
        assert_eq!(folder.run(&format!("verify out {request} --json")).exits(1).json()["fault"], "truncated");
    }
    folder.write("out", "");
    folder.run("verify out minstd").refused("is empty");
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
