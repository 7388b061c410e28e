//! Captured samples, as the real programs dump them.

use crate::sandbox::Sandbox;

/// `od`, `xxd`, `hexdump` and `base64` in their modes.
#[cfg(target_os = "linux")]
const DUMPS: &str = "od; od -x; od -b; od -d; od -s; od -tx1; od -tx1z; od -tx2z; od -tx4; od -tx8; od -to4;
    od -tu1; od -tu4; od -tu8; od -td1; od -td4; od -td8; od -Ax -tx1z -v; od -Ad -tu4; od -Ad -tx1 -w32;
    od -Ax -tx4 -w4; od -tx4z --endian=big; od -An -tx1 -v; od -An -tx4 -v; od -An -tu4 -v;
    xxd; xxd -a; xxd -u; xxd -b; xxd -d; xxd -e; xxd -g1;
    xxd -g4; xxd -g0 -c32; xxd -c7; xxd -c256; xxd -p; xxd -p -c1; xxd -p -c32; xxd -p -u -c25; hexdump; hexdump -v; hexdump -C;
    hexdump -Cv; hexdump -x; hexdump -d; hexdump -o; hexdump -b; base64; base64 -w0; base64 -w50";

/// Random bytes, with stretches that a dump shows as `*`.
#[cfg(target_os = "linux")]
fn noise(sandbox: &Sandbox, len: usize) -> Vec<u8> {
    let mut bytes = sandbox.run(&format!("generate mt19937 --count {len}")).ok().stdout;
    bytes.truncate(len);
    bytes[len / 4..len / 3].fill(0);
    bytes[len / 2..len / 2 + len / 8].fill(b' ');
    bytes
}

#[cfg(target_os = "linux")]
#[test]
fn every_dump_gives_its_bytes_back() {
    let sandbox = Sandbox::new();
    // The last is past the point where the offsets of `od` gain a digit.
    for len in [1000, 1001, 1002, 1003, 1007, 2_200_005] {
        let bytes = noise(&sandbox, len);
        sandbox.write("noise", &bytes);
        for dump in DUMPS.split(';').map(str::trim).filter(|dump| len < 2000 || !dump.contains("-t")) {
            let words =
                sandbox.shell(&format!("LC_ALL=C {dump} noise > dump; leapstream convert dump")).ok().stdout;
            // Without offsets, nothing shows that `od` has filled up its last number.
            if dump.starts_with("od -An") && !len.is_multiple_of(8) {
                assert!(words.starts_with(&bytes[..len / 4 * 4]) && words.len() < len + 8, "{dump}, {len}");
                continue;
            }
            assert!(words == bytes[..len / 4 * 4], "{dump}, {len} bytes");
            if len < 2000 && !["od -An -tx4 -v", "od -An -tu4 -v"].contains(&dump) {
                let samples = sandbox.run("convert dump --from u8 --bits 32").ok().stdout;
                assert!(samples.iter().step_by(4).eq(&bytes), "{dump}, {len} bytes one by one");
            }
        }
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_dump_reads_as_the_file_that_was_dumped() {
    let sandbox = Sandbox::new();
    sandbox.run("generate vax --count 500 --emit f64 -o doubles").ok();
    sandbox.run("generate vax --count 500 --format npy -o array").ok();
    let words = sandbox.run("generate vax --count 500").ok().stdout;
    for dump in [
        "hexdump -C array",
        "base64 array",
        "xxd doubles | sed 's/$/\\r/' | iconv -t UTF-16",
        "base64 doubles | tr +/ -_ | tr -d =",
    ] {
        assert!(sandbox.shell(&format!("{dump} | leapstream convert")).ok().stdout == words, "{dump}");
    }
    sandbox.shell("gzip < array | base64 | leapstream convert").refused("read as base64: its format is gz");
    sandbox.shell("base64 array | xxd | leapstream convert").refused("decode it first");
    sandbox
        .shell("od -x array | sed 20d | leapstream convert -o out")
        .refused("does not follow from the row before");
    let endless_line = "leapstream generate vax --count 300k | xxd -p | tr -d '\\n' | leapstream convert";
    assert!(sandbox.shell(endless_line).ok().stdout == sandbox.run("generate vax --count 300k").ok().stdout);
}

#[cfg(target_os = "linux")]
#[test]
fn what_python_saves_is_read() {
    let sandbox = Sandbox::new();
    let script = "
import json, wave, numpy
samples = numpy.random.default_rng(1).integers(-128, 128, 4000)
samples.astype('i1').tofile('expected')
json.dump({'rate': 8000, 'data': samples.tolist()}, open('reply.json', 'w'), indent=1)
for width in (2, 4):
    with wave.open(f'{width}.wav', 'wb') as file:
        file.setparams((1, width, 8000, 0, 'NONE', ''))
        file.writeframes(samples.astype(f'<i{width}').tobytes())
for kind in ('i1', 'u1', '>i2', 'u2', '>u4', 'i8', '>u8'):
    numpy.save(kind.replace('>', 'big-'), samples.astype(kind))
";
    sandbox.write("save.py", script);
    sandbox.shell("python3 save.py").ok();
    let files: Vec<_> =
        sandbox.names().into_iter().filter(|name| !["save.py", "expected"].contains(&&**name)).collect();
    assert_eq!(files.len(), 10);
    for file in files {
        let joined = sandbox.run(&format!("convert {file} --bits 8 --format binary-be")).ok().stdout;
        assert!(joined == sandbox.read("expected"), "{file}");
        sandbox.run(&format!("test --file {file} --bits 8")).ok().prints("all of its 4000 values");
    }
}

#[test]
fn dice_are_judged_as_dice() {
    let sandbox = Sandbox::new();
    sandbox.run("generate pcg32 --dist integer:low=1,high=6 --count 3000 --format text -o dice").ok();
    sandbox
        .run("test --file dice")
        .refused("only from 1 to 6")
        .says("--range LOW..HIGH for")
        .says("or --bits N for");
    let report = sandbox.run("test --file dice --range 1..6 --long").ok().prints("6 cells").prints("PASSED");
    report.prints("Left out: runs-up needs 400000 values, but the data has 3000");
    sandbox.run("test --file dice --range 0..6").exits(1);
    sandbox.run("test --file dice --range 1..6 --tests opso").refused("have 6 possible values");
    let results = |args| sandbox.run(args).ok().json()["results"].clone();
    assert_eq!(results("test file:dice,range=1..6 --json"), results("test --file dice --range 1..6 --json"));
    sandbox.run("convert dice --bits 1 -o dice").refused("the bits that are not picked");
}

#[test]
fn a_pass_says_how_much_was_read() {
    let sandbox = Sandbox::new();
    let samples = "generate pcg32 --dist integer:low=0,high=15 --count 262152 --format text";
    sandbox.pipe(samples, "test --file - --bits 4 --tests frequency").ok().prints("its first 262144 values");
    sandbox.pipe(samples, "test --file - --bits 4").ok().prints("all of its 262152 values");
}

#[test]
fn stuck_bits_fail_and_no_advice_hides_them() {
    let sandbox = Sandbox::new();
    let bytes = sandbox.run("generate pcg32 --count 2000").ok().stdout;
    sandbox.write("stuck", Vec::from_iter(bytes.iter().map(|byte| byte | 8)));
    sandbox.run("test --file stuck").exits(1).never_says("--range");
    sandbox.run("test --file stuck --from u8 --bits 2..7 --tests bit-balance").exits(1).prints("bit 3");

    sandbox.write("low", String::from_iter(bytes.iter().map(|byte| format!("{}\n", byte & 127))));
    sandbox.run("test --file low").refused("such as 8 for bytes");
    sandbox.run("test --file low --bits 8").exits(1);
}

#[test]
fn too_little_data_is_no_pass() {
    let sandbox = Sandbox::new();
    sandbox.run("generate pcg32 --count 400 -o short").ok();
    sandbox.run("test --file short").exits(2).prints("too little data").says("--from u8 judges single bytes");
    let report = sandbox.run("test --file short --json").exits(2).json();
    assert_eq!((&report["passed"], &report["verdict"]), (&false.into(), &"too little data".into()));
    sandbox.run("test --file short --from u8").ok();
    sandbox.run("generate pcg32 --count 9 -o tiny").ok();
    sandbox.run("test --file tiny").refused("too little data");
}

#[test]
fn the_picture_of_the_bits_names_the_one_that_is_off() {
    let sandbox = Sandbox::new();
    let mut bytes = sandbox.run("generate pcg32 --count 1000").ok().stdout;
    bytes.iter_mut().step_by(4).for_each(|byte| *byte |= 0x20);
    sandbox.write("adc", bytes);
    let picture = sandbox.run("plot bit-balance --file adc --from u8 --bits 2..7 --format svg").ok();
    picture.prints("4000 values; outside the band: bit 5");
    sandbox.run("plot bit-balance pcg32 --count 10000 --format svg").ok().prints("every bit lies within");
    sandbox.run("plot bit-balance --file adc --count 1001 --format svg").refused("only 1000");
}
