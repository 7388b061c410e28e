//! Every shader is fit for Vulkan, Metal and DirectX 12, though only one of them runs here.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::process::Command;

use naga::back::{hlsl, msl, spv};
use naga::valid::{Capabilities, ModuleInfo, ValidationFlags, Validator};
use naga::{Expression, TypeInner};

use super::{job_of, plan_of};
use crate::engine::gpu::job::GpuJob;
use crate::engine::gpu::shaders;
use crate::engine::gpu::shape::{Cell, Shape};
use crate::engine::gpu::target::Target;
use crate::inline::WGSL;

/// A generator for each set of files that a shader joins, and for each kind of modulus.
const GENERATORS: &str = include_str!("../../../../tests/data/shaders.txt");

pub(super) fn validated(source: &str, native: bool) -> (naga::Module, ModuleInfo) {
    let module = naga::front::wgsl::parse_str(source)
        .unwrap_or_else(|error| panic!("{}", error.emit_to_string(source)));
    let capabilities = if native { Capabilities::SHADER_INT64 } else { Capabilities::empty() };
    let info = Validator::new(ValidationFlags::all(), capabilities)
        .validate(&module)
        .unwrap_or_else(|error| panic!("{}", error.emit_to_string(source)));
    (module, info)
}

/// Checks the translations, and gives the one for DirectX 12.
fn translate(name: &str, source: &str, native: bool) -> String {
    let (module, info) = validated(source, native);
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

/// Each generator with each arithmetic and each layout. The kinds of item, the leapfrog and the cells take turns.
fn cases() -> Vec<Case> {
    let emits = ["raw", "scaled", "f32", "f64", "packed", "f53"].map(|emit| format!("--emit {emit}"));
    let dists = ["normal:mean=1,sd=3,type=f32", "exponential:type=f32"].map(|dist| format!("--dist {dist}"));
    // Nine, so that each meets every way below.
    let mut items = emits.into_iter().chain(dists).chain(["--emit packed".into()]).cycle();
    // Each is enough for three chunks. Quads do not fit the rows of the last.
    let sizes = ["--streams 64 --count 13k", "--streams 4 --count 208k", "--streams 63 --count 13001"];
    let mut sizes = sizes.into_iter().chain([sizes[0]; 2]).cycle();
    let mut requests = Vec::new();
    for name in GENERATORS.lines() {
        for (native, layout, stride) in
            [(false, "blocks", 1), (false, "interleaved", 3), (true, "blocks", 3), (true, "interleaved", 1)]
        {
            let (item, size) = (items.next().unwrap(), sizes.next().unwrap());
            let place = format!("--layout {layout} --leapfrog {stride} {size} --spacing 1M");
            requests.push((format!("{name} {item} {place}"), native));
        }
    }
    // Sobol's points refuse a spacing, a leapfrog and packing.
    for (native, layout) in [(false, "blocks"), (true, "interleaved")] {
        requests.push((format!("sobol --emit f32 --layout {layout} {}", sizes.next().unwrap()), native));
    }

    let mut seen = BTreeSet::new();
    let mut cases = Vec::new();
    for (request, native) in requests {
        let job = || job_of(&plan_of(&request));
        let source = |job: GpuJob| {
            let shape = Shape::new(&job, Cell::widest(&job), &Target::plain_card());
            shaders::source(&job, &shape, native).text()
        };
        let constant = (cases.len() < 4).then(|| source(job().constant()));
        let sources = [source(job())].into_iter().chain(constant);
        let sources = sources.filter(|source| seen.insert(source.clone())).collect();
        cases.push(Case { request: request + " --allow-overlap", native, sources });
    }
    cases
}

/// naga copies such an array at each index, and NVIDIA's compiler can take over 40 s for a shader that does so.
#[test]
fn no_function_indexes_an_array_that_is_its_argument() {
    for Case { native, sources, .. } in cases() {
        for (module, _) in sources.iter().map(|source| validated(source, native)) {
            for (_, function) in module.functions.iter() {
                for (_, expression) in function.expressions.iter() {
                    if let Expression::Access { base, .. } = *expression
                        && let Expression::FunctionArgument(place) = function.expressions[base]
                    {
                        let argument = &module.types[function.arguments[place as usize].ty];
                        assert!(!matches!(argument.inner, TypeInner::Array { .. }), "{:?}", function.name);
                    }
                }
            }
        }
    }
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
    cases[0].sources.push([WGSL, CALLER].concat());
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
        stream = mrg32k3a_jump(mrg32k3a_seed(id.xy), id.yz);
        out[id.z] = mrg32k3a_f32(&stream) + leapstream_philox_f32(id.xy, id.yz, id.zx);
    }";

#[test]
fn the_file_for_callers_translates_too() {
    translate("the include", &[WGSL, CALLER].concat(), false);
}
