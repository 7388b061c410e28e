//! Every shader is fit for Vulkan, Metal and DirectX 12, though only one of them runs here.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::process::Command;

use naga::back::{hlsl, msl, spv};
use naga::valid::{Capabilities, ValidationFlags, Validator};

use crate::engine::gpu::MRG32K3A_WGSL;
use crate::engine::gpu::job::{GpuJob, ShaderOutput};
use crate::engine::gpu::shaders::Target;
use crate::generator::shader::Shader;
use crate::generator::shader::wgsl::Wgsl;
use crate::{Generator, Layout, OptionSpec, Request, RequestOptions};

/// A generator for each set of files that a shader joins.
const KERNELS: &[&str] = &[
    "minstd",
    "mmix",
    "wichmann-hill",
    "extended-congruential",
    "mrg:m=2^63-25,a=1/2/3/4/5/6/7",
    "mrg:m=2^31-1,a=1/2/3/4/5/6/7/8/9/10/11",
    "mrg32k3a",
    "cmrg:m=2^31-1/2^61-1,a=3/4,b=5",
    "eicg",
    "eicg61",
    "eicg:m=2147483647/2147483629,a=1/1,b=0/0",
    "hellekalek1995",
    "icg:m=2^61-1,a=3,b=1",
    "icg:m=1039/2027,a=173/579,b=1/1",
    "icg:m=5/7/11/13/17/19/23/29,a=1/1/1/1/1/1/1/1,b=1/1/1/1/1/1/1/1",
    "icg:m=4294967311/1039,a=3/173,b=1/1",
    "pcg32",
    "philox4x32",
    "xorshift32",
    "xorshift64",
    "xorshift128",
    "xorwow",
    "taus88",
    "lfsr113",
    "xoshiro256pp",
    "xoshiro256ss",
    "pcg64",
    "pcg64dxsm",
    "splitmix64",
];

/// Checks the translations, and gives the one for DirectX 12.
fn translate(name: &str, source: &str, native: bool) -> String {
    let module = naga::front::wgsl::parse_str(source)
        .unwrap_or_else(|error| panic!("{}", error.emit_to_string(source)));
    let capabilities = if native { Capabilities::SHADER_INT64 } else { Capabilities::empty() };
    let info = Validator::new(ValidationFlags::all(), capabilities).validate(&module).expect(name);

    let words = spv::write_vec(&module, &info, &spv::Options::default(), None).expect(name);
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(file.path(), bytemuck::cast_slice(&words)).unwrap();
    let check = Command::new("spirv-val").args(["--target-env", "vulkan1.1"]).arg(file.path()).output();
    let check = check.expect("spirv-val is on PATH");
    assert!(check.status.success(), "{name}: {}", String::from_utf8_lossy(&check.stderr));

    let options = msl::Options { lang_version: if native { (2, 3) } else { (2, 0) }, ..Default::default() };
    let (_, metal) = msl::write_string(&module, &info, &options, &Default::default()).expect(name);
    assert!(matches!(metal.entry_point_names[..], [Ok(_)]), "{name}");

    // As wgpu has them for our pipelines.
    let options = hlsl::Options {
        shader_model: if native { hlsl::ShaderModel::V6_0 } else { hlsl::ShaderModel::V5_1 },
        special_constants_binding: Some(hlsl::BindTarget { space: 1, ..Default::default() }),
        force_loop_bounding: false,
        zero_initialize_workgroup_memory: false,
        ..Default::default()
    };
    let mut text = String::new();
    let pipeline = Default::default();
    let direct = hlsl::Writer::new(&mut text, &options, &pipeline).write(&module, &info, None).expect(name);
    assert!(matches!(direct.entry_point_names[..], [Ok(_)]), "{name}");
    text
}

/// A request as the program takes it, and those of its shaders that no earlier one has.
struct Case {
    request: String,
    native: bool,
    sources: Vec<String>,
}

/// Each shader with each arithmetic and each way of storing. The kinds of item and the leapfrog only
/// change constants, and take turns.
fn cases() -> Vec<Case> {
    let emits = ["raw", "scaled", "f32", "packed", "f53"].map(|emit| ("emit", emit));
    let dists = ["normal:mean=1,sd=3,type=f32", "exponential:type=f32"].map(|dist| ("dist", dist));
    let mut items = emits.into_iter().chain(dists).cycle();
    let mut seen = BTreeSet::new();
    let mut cases = Vec::new();
    for name in KERNELS {
        for (native, layout, stride) in [
            (false, Layout::Blocks, 1u32),
            (false, Layout::Interleaved, 3),
            (true, Layout::Blocks, 3),
            (true, Layout::Interleaved, 1),
        ] {
            let (option, item) = items.next().unwrap();
            let mut options = RequestOptions::default();
            OptionSpec::named(option).unwrap().set(&mut options, item).unwrap();
            let request = Request::with_options(&Generator::new(name).unwrap(), options)
                .layout(layout)
                .leapfrog(stride);
            // Enough for three chunks.
            let plan =
                request.streams(64).spacing(1_000_000u32).count(13_000).allow_overlap(true).plan().unwrap();
            let request = format!(
                "{name} --{option} {item} --layout {layout} --leapfrog {stride} \
                 --streams 64 --spacing 1M --count 13k --allow-overlap"
            );

            let job = GpuJob::new(&plan, ShaderOutput::of(&plan).unwrap());
            let target = Target { native, group: 128 };
            let mut sources = vec![target.generating(&job, &job.shader().unwrap())];
            if *name == KERNELS[0] {
                sources.push(target.generating(&job, &Shader::constant()));
            }
            sources.extend(target.packing(&job));
            let sources =
                sources.iter().map(Wgsl::text).filter(|source| seen.insert(source.clone())).collect();
            cases.push(Case { request, native, sources });
        }
    }
    cases
}

#[test]
fn every_shader_translates_to_spirv_msl_and_hlsl() {
    for Case { request, native, sources } in cases() {
        for source in sources {
            translate(&request, &source, native);
        }
    }
}

#[test]
#[ignore = "it is a step of tools/check-shaders"]
fn write_out() {
    let folder = PathBuf::from(std::env::var_os("SHADER_FOLDER").unwrap());
    let mut cases = cases();
    cases[0].sources.push([MRG32K3A_WGSL, CALLER].concat());
    let mut index = Vec::new();
    for (number, Case { request, native, sources }) in cases.into_iter().enumerate() {
        let stems: Vec<_> = (0..sources.len()).map(|place| format!("{number}-{place}")).collect();
        for (stem, source) in stems.iter().zip(sources) {
            std::fs::write(folder.join(format!("{stem}.hlsl")), translate(&request, &source, native))
                .unwrap();
            std::fs::write(folder.join(format!("{stem}.wgsl")), source).unwrap();
        }
        index.push(serde_json::json!({ "request": request, "native": native, "stems": stems }));
    }
    std::fs::write(folder.join("index.json"), serde_json::to_vec(&index).unwrap()).unwrap();
}

const CALLER: &str = "
    @group(0) @binding(0) var<storage, read_write> out: array<f32>;
    @compute @workgroup_size(64)
    fn main(@builtin(global_invocation_id) id: vec3<u32>) {
        var stream = mrg32k3a_substream(mrg32k3a_stream(MRG32K3A_DEFAULT_SEED, id.x), id.y);
        out[id.x] = mrg32k3a_f32(&stream) + leapstream_normal(mrg32k3a_u32(&stream));
        out[id.y] = leapstream_exponential(mrg32k3a_u32(&stream));
    }";

#[test]
fn the_file_for_callers_translates_too() {
    translate("mrg32k3a.wgsl", &[MRG32K3A_WGSL, CALLER].concat(), false);
}
