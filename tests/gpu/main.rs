//! The library's calls for work that stays on a device. They need an adapter, and fail without one.
#![cfg(feature = "gpu")]

use std::sync::LazyLock;

use leapstream::gpu::{Gpu, MRG32K3A_WGSL, wgpu};
use leapstream::inline::WGSL;
use leapstream::{Emit, Engine, Generator, Layout, Request};
use wgpu::BufferUsages;

static GPU: LazyLock<Gpu> = LazyLock::new(|| Gpu::open(None).unwrap());

fn buffer(size: u64, usage: BufferUsages) -> wgpu::Buffer {
    GPU.device().create_buffer(&wgpu::BufferDescriptor {
        label: None,
        size,
        usage,
        mapped_at_creation: false,
    })
}

fn storage(words: u64) -> wgpu::Buffer {
    buffer(4 * words, BufferUsages::STORAGE | BufferUsages::COPY_SRC)
}

fn read(source: &wgpu::Buffer) -> Vec<u32> {
    let copy = buffer(source.size(), BufferUsages::MAP_READ | BufferUsages::COPY_DST);
    let mut encoder = GPU.device().create_command_encoder(&Default::default());
    encoder.copy_buffer_to_buffer(source, 0, &copy, 0, source.size());
    let (sender, mapped) = std::sync::mpsc::channel();
    encoder
        .map_buffer_on_submit(&copy, wgpu::MapMode::Read, .., move |outcome| sender.send(outcome).unwrap());
    GPU.queue().submit([encoder.finish()]);
    GPU.device().poll(wgpu::PollType::wait_indefinitely()).unwrap();
    mapped.recv().unwrap().unwrap();
    bytemuck::pod_collect_to_vec(&copy.get_mapped_range(..).unwrap())
}

fn request(name: &str) -> Request {
    Request::new(&Generator::new(name).unwrap())
}

#[test]
fn a_filler_writes_its_items_and_nothing_else() {
    // The last three have items before the first quad and after the last, and quads in between.
    for (name, emit, layout, streams, skipped_words) in [
        ("vax", Emit::F32, Layout::Interleaved, 7, 101),
        ("xorshift64", Emit::Raw, Layout::Blocks, 7, 101),
        ("minstd", Emit::F53, Layout::Blocks, 7, 101),
        ("mrg32k3a", Emit::F64, Layout::Blocks, 1, 100),
        ("minstd", Emit::Packed, Layout::Interleaved, 8, 102),
        ("philox4x32", Emit::Scaled, Layout::Blocks, 1, 102),
    ] {
        let plan = request(name).emit(emit).layout(layout).streams(streams).count(7001).plan().unwrap();
        let item_words = plan.item_type().width() / 4;
        let mut bytes = Vec::new();
        Engine::default().write_to(&plan, &mut bytes).unwrap();
        let words = &bytemuck::pod_collect_to_vec::<u8, u32>(&bytes)[10 * item_words..6003 * item_words];
        let out = storage(words.len() as u64 + 200);
        GPU.filler(&plan).unwrap().fill(10..6003, &out, 4 * skipped_words as u64).unwrap();
        let margins = [0; 200];
        let (before, after) = margins.split_at(skipped_words);
        assert!(read(&out) == [before, words, after].concat(), "{name}");
    }
}

#[test]
fn threads_that_open_an_adapter_at_once_share_its_device() {
    let opened: Vec<_> = (0..4).map(|_| std::thread::spawn(|| Gpu::open(None).unwrap())).collect();
    for gpu in opened {
        assert!(gpu.join().unwrap().device() == GPU.device());
    }
}

#[test]
fn a_filler_refuses_what_it_cannot_do() {
    let mut filler = GPU.filler(&request("vax").count(100).plan().unwrap()).unwrap();
    let small = storage(50);
    let uniform = buffer(400, BufferUsages::UNIFORM);
    for (error, words) in [
        (filler.fill(60..101, &small, 0).err(), "items 0..100"),
        (filler.fill(0..50, &small, 4).err(), "end at byte 204"),
        (filler.fill(0..1, &small, 2).err(), "multiple of 4"),
        (filler.fill(0..1, &uniform, 0).err(), "STORAGE"),
        (GPU.filler(&request("wichmann-hill").emit(Emit::F64).plan().unwrap()).err(), "finished on the CPU"),
        (GPU.filler(&request("mt19937").plan().unwrap()).err(), "no shader"),
    ] {
        let error = error.expect(words);
        assert!(error.is_bad_request() && error.to_string().contains(words), "{error}");
    }
}

#[test]
fn a_plan_can_be_timed_if_it_ends() {
    let timing = GPU.time(&request("vax").count(1_000_000).plan().unwrap()).unwrap();
    assert!([timing.on_device, timing.read_back, timing.constant].iter().all(|time| !time.is_zero()));
    assert!(GPU.time(&request("vax").plan().unwrap()).unwrap_err().is_bad_request());
}

/// What one invocation gets from `draw`, 2000 times over, from the state `start`.
fn drawn(start: &str, draw: &str) -> Vec<u32> {
    drawn_with(MRG32K3A_WGSL, start, draw)
}

fn drawn_with(include: &str, start: &str, draw: &str) -> Vec<u32> {
    let source = format!(
        "{include}
        @group(0) @binding(0) var<storage, read_write> out: array<u32>;
        @compute @workgroup_size(1)
        fn main() {{
            var stream = {start};
            for (var i = 0; i < 2000; i++) {{
                out[i] = {draw};
            }}
        }}"
    );
    let device = GPU.device();
    let out = storage(2000);
    let source = wgpu::ShaderSource::Wgsl(source.into());
    let pipeline = device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
        label: None,
        layout: None,
        module: &device.create_shader_module(wgpu::ShaderModuleDescriptor { label: None, source }),
        entry_point: None,
        compilation_options: Default::default(),
        cache: None,
    });
    let entries = &[wgpu::BindGroupEntry { binding: 0, resource: out.as_entire_binding() }];
    let layout = &pipeline.get_bind_group_layout(0);
    let bindings = device.create_bind_group(&wgpu::BindGroupDescriptor { label: None, layout, entries });
    let mut encoder = device.create_command_encoder(&Default::default());
    let mut pass = encoder.begin_compute_pass(&Default::default());
    pass.set_pipeline(&pipeline);
    pass.set_bind_group(0, &bindings, &[]);
    pass.dispatch_workgroups(1, 1, 1);
    drop(pass);
    GPU.queue().submit([encoder.finish()]);
    read(&out)
}

#[test]
fn the_included_generator_is_mrg32k3a() {
    let expected = |request: Request, emit| {
        Engine::default().collect::<u32>(&request.emit(emit).count(2000).plan().unwrap()).unwrap()
    };
    let far = "mrg32k3a_substream(mrg32k3a_stream(MRG32K3A_DEFAULT_SEED, 0xffffffffu), 1000003)";
    let request = request("mrg32k3a").stream(u32::MAX).substream(1_000_003u32);
    assert!(drawn(far, "mrg32k3a_raw(&stream)") == expected(request.clone(), Emit::Raw));
    assert!(drawn(far, "mrg32k3a_u32(&stream)") == expected(request, Emit::Scaled));

    // The first values of these are at the ends of the range, and the last has the largest operands.
    for state in [
        [2810706030u32, 2527984882, 1770958369, 210490322, 327827728, 2860274049],
        [2559358592, 2419678658, 2308391606, 1179181451, 272851425, 3382635751],
        [3087217110, 942729114, 1861670298, 1922793567, 3140029348, 875054616],
        [4294967086, 4294967086, 4294967086, 4294944442, 4294944442, 4294944442],
    ] {
        let [a, b, c, d, e, f] = state;
        let found =
            drawn(&format!("Mrg32k3a(vec3({a}, {b}, {c}), vec3({d}, {e}, {f}))"), "mrg32k3a_u32(&stream)");
        let generator = Generator::with_state("mrg32k3a", state).unwrap();
        assert!(found == expected(Request::new(&generator), Emit::Scaled), "{state:?}");
    }
}

#[test]
fn the_include_seeds_jumps_and_draws_by_address() {
    let pair = |number: u64| format!("vec2({}u, {}u)", number as u32, number >> 32);
    for (seed, stream, skip) in
        [(0, 0, 0), (42, (1 << 32) + 7, 1 << 34), (u64::MAX, u64::MAX >> 1, u64::MAX << 32)]
    {
        let request = |name| {
            let generator = Generator::parse(name, Some(&seed.to_string()), None).unwrap();
            Request::new(&generator).stream(stream).skip(skip).count(2000)
        };
        let words = |request: Request| Engine::default().collect::<u32>(&request.plan().unwrap()).unwrap();
        let address = format!("{}, stream, {} + vec2(u32(i), 0)", pair(seed), pair(skip));
        let found = drawn_with(WGSL, &pair(stream), &format!("leapstream_philox_u32({address})"));
        assert!(found == words(request("philox")), "{seed}");
        let found =
            drawn_with(WGSL, &pair(stream), &format!("u32(leapstream_philox_f32({address}) * 0x1p24f)"));
        assert!(found.into_iter().eq(words(request("philox")).iter().map(|word| word >> 8)), "{seed}");

        let start = format!("mrg32k3a_stream64(mrg32k3a_seed({}), {})", pair(seed), pair(stream));
        let start =
            format!("mrg32k3a_jump(mrg32k3a_substream64({start}, {}), {})", pair(skip >> 14), pair(skip));
        let expected = words(request("mrg32k3a").substream(skip >> 14).emit(Emit::Raw));
        assert!(drawn_with(WGSL, &start, "mrg32k3a_raw(&stream)") == expected, "{seed}");
    }
}

#[test]
fn variates_on_the_device_are_those_of_the_cpu() {
    for name in ["normal", "exponential"] {
        let plan =
            request("mrg32k3a").dist(format!("{name}:type=f32").parse().unwrap()).count(2000).plan().unwrap();
        let expected: Vec<u32> = bytemuck::cast_vec(Engine::default().collect::<f32>(&plan).unwrap());
        let draw = format!("bitcast<u32>(leapstream_{name}(mrg32k3a_u32(&stream)))");
        assert!(drawn("MRG32K3A_DEFAULT_SEED", &draw) == expected, "{name}");
        let out = storage(2000);
        GPU.filler(&plan).unwrap().fill(0..2000, &out, 0).unwrap();
        assert!(read(&out) == expected, "{name}");
    }
}
