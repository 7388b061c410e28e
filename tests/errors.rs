//! A caller can tell the cause of an error, and the options that it speaks of, without reading its text.

use leapstream::quality::Data;
use leapstream::{Backend, Dist, Emit, Engine, Error, Generator, Output, Reason, Request, Shard, Streams};

fn request(generator: &str) -> Request {
    Request::new(&Generator::new(generator).unwrap())
}

fn options_in(error: &Error) -> Vec<String> {
    error.message().options().map(ToString::to_string).collect()
}

#[test]
fn each_kind_of_mistake_has_its_reason_and_names_its_options() {
    let table = tempfile::NamedTempFile::new().unwrap().into_temp_path();
    std::fs::write(&table, "1,234\n5,678\n").unwrap();
    let ambiguous = Generator::new(&format!("file:{}", table.display()));
    let missing = Generator::new("file:no such file");
    let minstd = Streams::new(&Generator::new("minstd").unwrap());
    let both = request("vax").emit(Emit::Raw).dist("exponential:rate=2".parse().unwrap());
    let sharded = request("vax").shard(Shard::new(0, 2).unwrap());
    let shard_as_data = Data::from_request(&sharded, &Engine::default());
    let cases: [(Error, Reason, &[&str]); 14] = [
        (Generator::new("minstf").unwrap_err(), Reason::UnknownName, &[]),
        (Generator::parse("vax", Some("x"), None).unwrap_err(), Reason::Number, &["seed"]),
        (Generator::new("lcg:m=1,a=1,c=1").unwrap_err(), Reason::Parameter, &[]),
        (Generator::new("lcg:m=7,a=3,c=0,a=5").unwrap_err(), Reason::Parameter, &[]),
        (Dist::new("exponential", &[("rate", -1.0)]).unwrap_err(), Reason::Parameter, &[]),
        (Generator::with_seed("minstd", [1, 2]).unwrap_err(), Reason::Seed, &["state"]),
        (Generator::with_state("xorshift32", [0]).unwrap_err(), Reason::Seed, &[]),
        (both.plan().unwrap_err(), Reason::Options, &["dist=exponential:rate=2", "emit=raw"]),
        (
            Engine::select(Backend::Scalar, Some("0")).unwrap_err(),
            Reason::Options,
            &["device", "backend=scalar"],
        ),
        (shard_as_data.err().unwrap(), Reason::Options, &["dist", "shard"]),
        (sharded.plan().unwrap_err(), Reason::Endless, &["count", "size"]),
        (minstd.open(10_000u32).unwrap_err(), Reason::OutOfReach, &[]),
        (ambiguous.unwrap_err(), Reason::Input, &[]),
        (missing.unwrap_err(), Reason::Io(std::io::ErrorKind::NotFound), &[]),
    ];
    for (error, reason, options) in cases {
        assert_eq!(error.reason(), reason, "{error}");
        assert_eq!(options_in(&error), options, "{error}");
    }
}

#[test]
fn a_library_call_does_not_write_over_its_recording() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("recording");
    let engine = Engine::default();
    engine.write(&request("mt19937").count(100).plan().unwrap(), &Output::file(&path)).unwrap();
    let plan = request(&format!("file:{}", path.display())).count(5).plan().unwrap();
    assert_eq!(engine.write(&plan, &Output::file(&path)).unwrap_err().reason(), Reason::SameFile);
    assert_eq!(path.metadata().unwrap().len(), 400);
}
