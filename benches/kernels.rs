//! Every preset on every backend of this CPU, into 256 KiB, and the cost of opening a stream.
//! `cargo bench -- mrg32k3a/avx2` picks by name.

use std::hint::black_box;
use std::time::Duration;

use criterion::{Criterion, Throughput};
use leapstream::{Backend, Engine, Generator, Preset, Request, Streams};

fn generators() -> impl Iterator<Item = Generator> {
    Preset::all().filter_map(Preset::example).map(|name| Generator::new(&name).unwrap())
}

fn fills(criterion: &mut Criterion) {
    let mut words = vec![0u32; 1 << 16];
    let mut group = criterion.benchmark_group("fill");
    group.throughput(Throughput::Elements(words.len() as u64));
    group.bench_function("memset", |bencher| bencher.iter(|| black_box(&mut words).fill(0)));
    for generator in generators() {
        let plan = Request::new(&generator).plan().unwrap();
        for backend in Backend::on_this_cpu() {
            let mut reader = Engine::new(backend).unwrap().reader(&plan).unwrap();
            let name = format!("{}/{backend}", generator.preset().name());
            group
                .bench_function(name, |bencher| bencher.iter(|| reader.fill(black_box(&mut words)).unwrap()));
        }
    }
    group.finish();
}

fn streams(criterion: &mut Criterion) {
    let streams = Streams::new(&Generator::new("mrg32k3a").unwrap());
    let mut stream = streams.open(0u8).unwrap();
    let mut following = streams.iter(0..1 << 60).unwrap();
    criterion.bench_function("stream/next_f64", |bencher| bencher.iter(|| stream.next_f64()));
    criterion
        .bench_function("stream/open", |bencher| bencher.iter(|| streams.open(black_box(10u64.pow(15)))));
    criterion.bench_function("stream/open_next", |bencher| bencher.iter(|| following.next()));
}

fn main() {
    let brief = Criterion::default()
        .warm_up_time(Duration::from_millis(100))
        .measurement_time(Duration::from_millis(500));
    let mut criterion = brief.sample_size(10).configure_from_args();
    fills(&mut criterion);
    streams(&mut criterion);
    criterion.final_summary();
}
