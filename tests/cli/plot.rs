//! `plot`: the files are read back, and the ink is where the numbers say.

use std::io::Cursor;

use crate::sandbox::{Sandbox, run};

const KINDS: [&str; 6] =
    ["pairs", "triples", "histogram", "autocorrelation", "p-values --tests frequency", "bitmap"];

fn svg(args: &str) -> String {
    run(&format!("plot {args} --format svg")).ok().text().to_owned()
}

/// The rows of a PNG's red channel.
fn pixels(png: &[u8]) -> Vec<Vec<u8>> {
    let mut reader = png::Decoder::new(Cursor::new(png)).read_info().unwrap();
    let mut bytes = vec![0; reader.output_buffer_size().unwrap()];
    let row_bytes = reader.next_frame(&mut bytes).unwrap().line_size;
    bytes.chunks(row_bytes).map(|row| row.iter().copied().step_by(3).collect()).collect()
}

/// The centres of an SVG's dots. Each is a path of no length: `Mx yh0`.
fn dots(svg: &str) -> Vec<[f64; 2]> {
    let mut dots = Vec::new();
    for path in svg.split('M') {
        if let Some((place, _)) = path.split_once("h0")
            && let Some((x, y)) = place.split_once(' ')
        {
            dots.push([x.parse().unwrap(), y.parse().unwrap()]);
        }
    }
    dots
}

/// The title of an SVG file, as Python's XML parser reads it.
#[cfg(target_os = "linux")]
fn title(sandbox: &Sandbox, name: &str) -> String {
    let script =
        format!("from xml.etree import ElementTree as t; print(t.parse('{name}').find('{{*}}text').text)");
    let printed = sandbox.shell(&format!("python3 -X utf8 -c \"{script}\"")).ok();
    printed.text().trim_end().to_owned()
}

/// The frame's left and top edges, in pixels.
const LEFT: usize = 92;
const TOP: usize = 72;

#[test]
fn every_kind_is_drawn_of_streams_and_of_files_in_both_formats() {
    let sandbox = Sandbox::new();
    sandbox.run("generate mrg32k3a --count 300k -o words.bin").ok();
    for kind in KINDS {
        sandbox.run(&format!("plot {kind} mrg32k3a --streams 3 -o picture.PNG")).ok();
        let inked = pixels(&sandbox.read("picture.PNG")).concat().iter().filter(|&&red| red < 200).count();
        assert!(inked > 3000, "{kind}");
        sandbox.run(&format!("plot {kind} --file words.bin -o picture.svg")).ok();
        #[cfg(target_os = "linux")]
        assert!(title(&sandbox, "picture.svg").ends_with(" of words.bin"), "{kind}");
    }
}

#[test]
fn a_bitmap_holds_the_very_bits() {
    let words = run("generate vax --count 8192 --format binary-be").ok().stdout;
    let picture = pixels(&run("plot bitmap vax").ok().stdout);
    let rows = picture[TOP..][..512].iter().map(|row| &row[LEFT..][..512]);
    let byte = |pixels: &[u8]| pixels.iter().fold(0, |byte, &red| byte << 1 | u8::from(red < 128));
    assert!(rows.flat_map(|row| row.chunks(8).map(byte)).eq(words));
}

#[test]
fn pairs_lie_at_their_uniforms() {
    let sandbox = Sandbox::new();
    sandbox.write("few.txt", "0.25\n0.5\n0.125\n0.75\n");
    let picture = sandbox.run("plot pairs --file few.txt --zoom 1,0.625 --format svg").ok();
    let at = |x: f64, y: f64| [LEFT as f64 + 600.0 * x, TOP as f64 + 600.0 - 960.0 * y];
    assert_eq!(dots(picture.text()), [at(0.25, 0.5), at(0.5, 0.125)]);
    picture.prints("the 2 of 3 pairs");
}

#[test]
fn a_zoom_shows_the_whole_period_of_any_full_lcg() {
    let sorted = |args: &str| {
        let mut dots = dots(&svg(args));
        dots.sort_by(|a, b| a.partial_cmp(b).unwrap());
        dots
    };
    let searched = sorted("pairs vb6 --zoom 0.01 --count 2^24+1");
    assert!(searched.len() > 1600);
    assert!(searched == sorted("pairs vb6 --zoom 0.01"));
    assert!((1900..2100).contains(&sorted("pairs mmix --zoom auto").len()));
}

#[test]
fn randus_triples_fall_on_fifteen_lines_also_from_a_file() {
    let picture = svg("triples randu --count 20k");
    assert!(picture.contains("15 planes with the normal (9, -6, 1)"));
    // Seen in the direction of the lines, the dots fall in bunches with wide gaps between.
    let dots = dots(&picture);
    let lines_at = |slope: f64| {
        let mut across: Vec<f64> = dots.iter().map(|[x, y]| x + slope * y).collect();
        across.sort_by(f64::total_cmp);
        across.chunk_by(|a, b| b - a < 25.0).count()
    };
    let slopes = (-30..=30).map(|percent| f64::from(percent) / 100.0);
    assert_eq!(slopes.map(lines_at).max(), Some(15));

    let piped = Sandbox::new()
        .pipe("generate randu --count 5000 --emit scaled", "plot triples --file - --format svg");
    piped.ok().prints("normal (9, -6, 1)");
    assert!(svg("triples mrg32k3a").contains("too close to show"));
}

#[test]
fn threads_do_not_change_a_picture() {
    for args in
        ["pairs pcg32 --zoom 0.05 --count 400k", "histogram pcg32 --dist normal:method=km --count 800k"]
    {
        assert!(svg(&format!("{args} --threads 1")) == svg(&format!("{args} --threads 3")), "{args}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_file_name_stays_text() {
    let sandbox = Sandbox::new();
    let name = "<b>&amp;]]>\"\u{1}é漢.txt";
    sandbox.write(name, "0.25\n0.5\n0.75\n");
    let mut command = sandbox.leapstream("plot pairs -o out.svg --file");
    crate::sandbox::Run::of("plot pairs", command.arg(name)).ok();
    assert_eq!(title(&sandbox, "out.svg"), format!("Pairs of {}", name.replace('\u{1}', "?")));
}

#[test]
fn constant_data_is_drawn_without_nan() {
    let sandbox = Sandbox::new();
    sandbox.write("zeros.bin", vec![0; 1 << 20]);
    for kind in KINDS {
        let picture = sandbox.run(&format!("plot {kind} --file zeros.bin --from binary --format svg"));
        let picture = picture.ok().prints("</svg>");
        assert!(!picture.text().contains("NaN") && !picture.text().contains("inf"), "{kind}");
    }
}

#[test]
fn refusals_name_the_cause_and_leave_no_file() {
    let sandbox = Sandbox::new();
    sandbox.write("two.txt", "0.25\n0.5\n");
    for (args, cause) in [
        ("pairs", "name a generator"),
        ("triples --file two.txt", "needs 3 values, but there are only 2"),
        ("bitmap --file two.txt --count 100", "needs 100 values"),
        ("pairs minstd --count 1", "2 or more"),
        ("pairs minstd --count 1e18", "up to 1000000 points"),
        ("histogram minstd --streams 2 --count 2M", "starts 648055 values after"),
        ("pairs minstd --zoom 2", "from 1e-18 to 1"),
        ("pairs minstd --zoom wide", "such as 0.001"),
        ("pairs pcg32 --zoom 1e-6", "hardly a pair"),
        ("pairs mt19937 --zoom auto", "known period below"),
        ("triples minstd --zoom 0.1", "only for `plot pairs`"),
        ("histogram minstd --bins 0", "1 to 700 bins"),
        ("histogram minstd --dist normal:mean=1,sd=1e-300", "too narrow"),
        ("bitmap minstd --count 1M", "up to 65536 words"),
    ] {
        sandbox.run(&format!("plot {args} -o out.png")).refused(cause);
    }
    sandbox.run("plot pairs minstd -o out.jpg").refused("neither .png nor .svg");
    assert_eq!(sandbox.names(), ["two.txt"]);
}
