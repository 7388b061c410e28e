//! The generator `file:PATH`.

use leapstream::Backend;

use crate::sandbox::Sandbox;

/// Word n of the files is n.
fn recordings(words: u32) -> Sandbox {
    let folder = Sandbox::new();
    folder.write("Noise,1.bin", (0..words).flat_map(u32::to_le_bytes).collect::<Vec<_>>());
    folder.write("big", (0..words).flat_map(u32::to_be_bytes).collect::<Vec<_>>());
    folder.write("table", (0..words).map(|word| format!("0.5;{word}\n")).collect::<String>());
    folder
}

#[test]
fn streams_and_strides_read_their_positions() {
    let folder = recordings(100_000);
    let cases: [(&str, Vec<u32>); 6] = [
        ("-n 100000", (0..100_000).collect()),
        ("-n 25000 --streams 4", (0..100_000).collect()),
        ("-n 2 --streams 3 --layout interleaved", vec![0, 33_333, 66_666, 1, 33_334, 66_667]),
        ("-n 2 --stream 7 --spacing 1000 --skip 5", vec![7005, 7006]),
        ("-n 14286 --skip 4 --leapfrog 7", (4..100_000).step_by(7).collect()),
        ("-n 4 --leapfrog 33333", vec![0, 33_333, 66_666, 99_999]),
    ];
    for name in ["Noise,1.bin", "big,from=binary-be", "table,column=2,bits=32"] {
        for (options, expected) in &cases {
            let expected: Vec<u8> = expected.iter().flat_map(|word| word.to_le_bytes()).collect();
            for backend in [Backend::Scalar, Backend::Auto] {
                let run = folder.run(&format!("generate file:{name} {options} --backend {backend}")).ok();
                assert!(run.stdout == expected, "{}", run.what);
            }
        }
    }
}

#[test]
fn its_end_is_an_error() {
    let folder = recordings(1000);
    for (options, most) in
        [("-n 1001", 1000), ("-n 251 --streams 4", 250), ("-n 2 --skip 999 --allow-overlap", 1)]
    {
        folder.run(&format!("generate file:big {options} -o out")).refused(&format!("that fits is {most}"));
    }
    folder.run("generate file:big -n 1 --skip 2^70").refused("big holds 1000 words");
    let endless = folder.run("generate file:big").exits(2).says("big holds 1000 words");
    assert_eq!(endless.stdout, folder.read("big"));
    folder.run("generate vax -n 1000 -o noise").ok();
    folder
        .run("generate file:noise -n 365 --dist normal:method=km --skip 300 -o out")
        .refused("noise holds 1000 words");
    assert!(!folder.path("out").exists());
}

#[test]
fn what_it_cannot_do_is_refused_with_the_cause() {
    let folder = recordings(1000);
    for (args, cause) in [
        ("file", "file:PATH"),
        ("file:absent", "cannot read absent"),
        ("file:.", "not a regular file"),
        ("file:table", "file:PATH,column="),
        ("file:big --seed 5", "has no seed"),
        ("file:big --skip -1", "backwards"),
        ("file:big --streams 1001", "big holds 1000 words"),
        ("file:big --stream 1", "give their length as --spacing"),
    ] {
        folder.run(&format!("generate {args} -n 1")).refused(cause);
    }
}
