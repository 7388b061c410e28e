//! The formats, as the programs that they are meant for read them.

use crate::sandbox::{Sandbox, run};

#[test]
fn dieharder_reads_the_same_words_from_both_formats() {
    let folder = Sandbox::new();
    for format in ["binary", "dieharder"] {
        folder.run(&format!("generate mrg32k3a -n 100k --format {format} -o {format}")).ok();
    }
    // Naming what it shows keeps dieharder from timing the generator on the first words.
    let dieharder =
        |options: &str| folder.shell(&format!("dieharder -D test_name -D pvalues {options}")).ok();
    let echoed = dieharder("-g 200 -o -t 1000 < binary | tail -n 1000 | tr -d ' '");
    assert_eq!(echoed.text(), run("generate mrg32k3a -n 1000 --format text").ok().text());
    // It echoes no file by name, so its p-values of every bit stand in for the words.
    let [piped, raw, text] = ["200 < binary", "201 -f binary", "202 -f dieharder"]
        .map(|source| dieharder(&format!("-d 102 -p 2 -t 20000 -g {source}")));
    assert_eq!(piped.text().matches("sts_serial|").count(), 30);
    assert_eq!(raw.text(), piped.text());
    assert_eq!(text.text(), piped.text());
}

#[test]
fn numpy_loads_every_layout_and_type() {
    let folder = Sandbox::new();
    let items = [
        ("uint32", "vax"),
        ("uint64", "mmix --emit raw"),
        ("int64", "vax --dist integer:low=-9,high=9"),
        ("float32", "vax --emit f32"),
        ("float64", "vax --emit f64"),
    ];
    for (dtype, request) in items {
        let generate =
            |options: String| folder.run(&format!("generate {request} -n 5 --streams 3 {options}")).ok();
        generate(format!("--format text -o {dtype}.txt"));
        generate(format!("--format npy -o {dtype}-blocks.npy"));
        generate(format!("--format npy --layout interleaved -o {dtype}-interleaved.npy"));
        generate(format!("--format npy --layout files -o {dtype}-{{stream}}.npy"));
    }
    let script = "
import sys, numpy as np
for dtype in sys.argv[1:]:
    rows = np.loadtxt(f'{dtype}.txt', dtype).reshape(3, 5)
    for name, expected in {'blocks': rows, 'interleaved': rows.T, 0: rows[0], 2: rows[2]}.items():
        np.testing.assert_array_equal(np.load(f'{dtype}-{name}.npy'), expected, strict=True)
";
    folder.write("check.py", script);
    let dtypes = items.map(|(dtype, _)| dtype).join(" ");
    folder.shell(&format!("python3 check.py {dtypes}")).ok();
}

#[test]
fn what_numpy_saves_converts_to_its_words() {
    let folder = Sandbox::new();
    let script = "
import numpy as np
u = np.random.default_rng(1).random((2000, 3))
words = np.floor(u * 2.0**32).astype('<u4')
words.tofile('expected')
np.save('u.npy', u)
np.save('signed.npy', words.view('<i4').astype('>i8'))
np.savetxt('u.txt', u, header='a b c')
np.savetxt('words.csv', words, '%d', delimiter=',', newline='\\r\\n')
np.savetxt('words.hex', words, '%08X')
";
    folder.write("save.py", script);
    folder.shell("python3 save.py").ok();
    for name in ["u.npy", "signed.npy", "u.txt", "words.csv", "words.hex"] {
        assert!(folder.run(&format!("convert {name}")).ok().stdout == folder.read("expected"), "{name}");
    }
}
