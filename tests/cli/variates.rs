//! `--dist`, against stored SciPy quantiles and against Python itself.

use leapstream::Backend;

use crate::cases::check_all;
use crate::sandbox::run;

#[test]
fn variates_are_scipys_quantiles_of_the_uniforms() {
    for backend in Backend::on_this_cpu() {
        check_all(include_str!("../data/quantiles.jsonl"), &format!("--backend {backend}"));
        check_all(include_str!("../data/distributions.jsonl"), &format!("--backend {backend}"));
    }
}

#[cfg(target_os = "linux")]
#[test]
fn the_ratio_method_is_pythons_normalvariate_on_any_threads_and_shards() {
    let sandbox = crate::sandbox::Sandbox::new();
    sandbox.write(
        "normalvariate.py",
        "import array, random, sys
reader = random.Random()
reader.random = iter(array.array('d', sys.stdin.buffer.read())).__next__
sys.stdout.buffer.write(array.array('d', (reader.normalvariate(1.5, 3) for _ in range(600_000))))",
    );
    let stream = "generate mrg32k3a --stream 3 --skip 7 --leapfrog 2";
    let script = format!("leapstream {stream} --count 1800k --emit f64 | python3 normalvariate.py");
    let expected = sandbox.shell(&script).ok().stdout;
    // Enough of them that a second thread has work.
    let variates = |options: &str| {
        run(&format!("{stream} --count 600k --dist normal:mean=1.5,sd=3,method=km {options}")).ok().stdout
    };
    for options in ["--threads 1", "--threads 3", "--backend scalar"] {
        assert!(variates(options) == expected, "{options}");
    }
    let shards = [0, 1, 2].map(|shard| variates(&format!("--shard {shard}/3")));
    assert!(shards.concat() == expected);
}

#[test]
fn every_listed_distribution_is_pinned_and_can_be_drawn() {
    let pinned = include_str!("../data/pinned-variates.txt").lines();
    let dists: Vec<_> = pinned.map(|line| line.split(' ').next().unwrap()).collect();
    let table = run("list").ok();
    for row in run("list --json").ok().json()["distributions"].as_array().unwrap() {
        assert!(table.text().contains(row["usage"].as_str().unwrap()));
        assert!(dists.iter().any(|dist| dist.split(':').next() == row["name"].as_str()), "{row}");
    }
    for dist in dists.iter().filter(|dist| !dist.starts_with("beta:a=0.001")) {
        let picture =
            run(&format!("plot histogram pcg64 -n 20k --dist {dist} --format svg")).ok().prints(dist);
        assert!(!picture.text().contains("NaN"), "{dist}");
    }
}
