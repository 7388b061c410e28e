//! A command line for each number. Braces mark the number, and hold a usual value for it.

pub struct CommandLine {
    pub template: String,
}

impl CommandLine {
    pub fn usual(&self) -> String {
        self.template.replace(['{', '}'], "")
    }

    pub fn with(&self, number: &str) -> String {
        let (before, rest) = self.template.split_once('{').unwrap();
        let (_, after) = rest.split_once('}').unwrap();
        format!("{before}{number}{after}")
    }
}

const SEEDING: &[&str] = &["--seed {7}", "--state {7}"];
const STREAMS: &[&str] = &[
    "--skip {7}",
    "--skip -{7}",
    "--stream {7}",
    "--streams {2}",
    "--spacing {1e9} --streams 2",
    "--substream {7}",
    "--leapfrog {7}",
];
const ENGINE: &[&str] = &["--threads {2}", "--device {0}"];
const ITEMS: &[&str] = &["--count {4}", "--size {16}", "--count 4 --shard {1}/2", "--count 4 --shard 0/{2}"];
const READING: &[&str] = &[
    "--range {2^32}",
    "--range {0}..{2^32}",
    "--bits {32}",
    "--bits {0}..{31}",
    "--column {1}",
    "--header {2}",
];
const DISTRIBUTIONS: &[&str] = &[
    "--dist uniform:low=-{2}",
    "--dist uniform:high={2}",
    "--dist exponential:rate={2}",
    "--dist normal:mean={2}",
    "--dist normal:sd={2}",
    "--dist normal:sd={2},method=km",
    "--dist binomial:n={20},p=0.5",
    "--dist binomial:n=1e6,p={0.5}",
    "--dist integer:low=-{2},high=0",
    "--dist integer:low=0,high={2}",
    "--dist exponential:rate={2},type=f32",
    "--dist normal:mean={2},type=f32",
    "--dist normal:sd={2},type=f32",
    "--dist normal:low={2}",
    "--dist normal:high={2}",
    "--dist normal:sd={2},low=1",
    "--dist lognormal:mu={2}",
    "--dist lognormal:sigma={2}",
    "--dist gumbel:loc={2}",
    "--dist gumbel:scale={2}",
    "--dist logistic:loc={2}",
    "--dist logistic:scale={2}",
    "--dist laplace:loc={2}",
    "--dist laplace:scale={2}",
    "--dist cauchy:loc={2}",
    "--dist cauchy:scale={2}",
    "--dist weibull:shape={2}",
    "--dist weibull:shape=2,scale={2}",
    "--dist pareto:shape={2}",
    "--dist pareto:shape=2,scale={2}",
    "--dist log-logistic:shape={2}",
    "--dist log-logistic:shape=2,scale={2}",
    "--dist rayleigh:scale={2}",
    "--dist triangular:low=-{2},mode=0,high=1",
    "--dist triangular:low=0,mode={2},high=1e20",
    "--dist triangular:low=0,mode=0,high={2}",
    "--dist gamma:shape={2}",
    "--dist gamma:shape=2,scale={2}",
    "--dist inverse-gamma:shape={2}",
    "--dist inverse-gamma:shape=2,scale={2}",
    "--dist chi-square:df={2}",
    "--dist maxwell:scale={2}",
    "--dist beta:a={2},b=1",
    "--dist beta:a=1,b={2}",
    "--dist t:df={2}",
    "--dist f:df1={2},df2=1",
    "--dist f:df1=1,df2={2}",
    "--dist bernoulli:p={0.5}",
    "--dist geometric:p={0.5}",
    "--dist poisson:mean={2}",
    "--dist negative-binomial:n={2},p=0.5",
    "--dist negative-binomial:n=2,p={0.5}",
    "--dist hypergeometric:good={2},bad=1,draws=1",
    "--dist hypergeometric:good=1,bad={2},draws=1",
    "--dist hypergeometric:good=1,bad=1,draws={2}",
    "--dist discrete:weights={2}/1",
];
const GENERATORS: &[&str] = &[
    "lcg:m={2^31-1},a=5,c=1",
    "lcg:m=2^32,a={5},c=1",
    "lcg:m=2^32,a=5,c={1}",
    "lcg:m=2^32,a=5,c=1,bits={2}..31",
    "lcg:m=2^32,a=5,c=1,bits=0..{15}",
    "lcg:m=30269/{30307},a=171",
    "mrg:m={101},a=3/5",
    "mrg:m=101,a=3/{5}",
    "cmrg:m={103}/101,a=3/5,b=2/7",
    "cmrg:m=103/101,a=3/{5},b=2/7",
    "cmrg:m=103/101,a=3/5,b=2/{7}",
    "eicg:m={101}",
    "eicg:a={5}",
    "eicg:b={5}",
    "icg:m={1039},a=5,b=9",
    "icg:m=1039,a={5},b=9",
    "icg:m=1039,a=5,b={9}",
    "dicg:k={10},a=3,b=1",
    "dicg:k=10,a={3},b=1",
    "dicg:k=10,a=3,b={1}",
    "lfg:r={7},s=1,op=add",
    "lfg:r=7,s={3},op=add",
    "lfg:r=7,s=3,op=add,bits={8}",
    "mwc:a={1111111464}",
    "mwc:a=5,bits={8}",
    "qcg:m={2^16},d=2,a=3,c=1",
    "qcg:m=2^32,d={2},a=3,c=1",
    "qcg:m=2^32,d=2,a={3},c=1",
    "qcg:m=2^32,d=2,a=3,c={1}",
    "bbs:p={499},q=547",
    "bbs:p=499,q={547}",
];
/// One of each way to seed and to jump.
const FAMILIES: &[&str] = &[
    "minstd",
    "wichmann-hill",
    "eicg",
    "short-icg",
    "aachen",
    "r250",
    "ultra",
    "mother",
    "kiss99",
    "taus88",
    "mt19937",
    "coveyou",
    "pcg32",
    "philox4x32",
];
const FAR_STARTS: &[&str] = &["--seed {6}", "--skip {7}", "--leapfrog {7}"];

/// The start of a command line, and the lists of its endings.
const COMMANDS: &[(&str, &[&[&str]])] = &[
    ("generate mrg32k3a -n 4", &[SEEDING, STREAMS, ENGINE, DISTRIBUTIONS]),
    ("generate mrg32k3a -n 4 --allow-overlap --layout interleaved", &[STREAMS]),
    ("generate file:words.bin -n 4", &[&["--state {7}", "--skip {7}", "--streams {2}", "--leapfrog {7}"]]),
    ("generate pcg32", &[ITEMS]),
    ("generate pcg32 -n 4 -o shared.bin", &[&["--shard 0/{2}"]]),
    ("generate pcg32 --shard 2^60-1/2^60", &[&["-n {4} --format npy", "-n {4} --emit f53"]]),
    ("generate -n 4 --stream 1 --allow-overlap", &[GENERATORS]),
    ("convert words.txt", &[READING]),
    ("verify words.bin mrg32k3a", &[SEEDING, STREAMS, ENGINE, &["--dist normal:sd={2}"]]),
    ("verify words.bin pcg32", &[ITEMS]),
    ("info", &[GENERATORS]),
    (
        "info minstd",
        &[SEEDING, &["--spacing {7}", "--leapfrog {7}", "--dimensions {4}", "--dimensions {3}..4"]],
    ),
    ("streams mrg32k3a", &[SEEDING, STREAMS]),
    (
        "test mrg32k3a --tests frequency -n 1000",
        &[SEEDING, STREAMS, ENGINE, &["--cells {16}", "--alpha {0.01}"]],
    ),
    ("test mrg32k3a --tests autocorrelation", &[&["--count {1000}", "--lags {5}"]]),
    ("test philox --tests counts --size 1MiB", &[&["--time {1}"]]),
    ("test philox --tests counts --time 0.1", &[&["--size {4096}"]]),
    ("test --file words.txt --tests frequency -n 1000", &[READING]),
    ("screen mrg32k3a", &[SEEDING, STREAMS, ENGINE, &["--level {0.05}"]]),
    ("plot pairs mrg32k3a --format svg -n 100", &[SEEDING, STREAMS, ENGINE]),
    ("plot pairs sobol --format svg -n 100", &[&["--against {3}"]]),
    ("plot pairs mmix --format svg", &[&["--zoom {0.5}", "--zoom 0.5,{0.5}"]]),
    ("plot pairs --file words.txt --format svg", &[READING]),
    ("plot histogram pcg32 --format svg -n 1000", &[DISTRIBUTIONS, &["--bins {8}"]]),
    ("plot autocorrelation pcg32 --format svg -n 1000", &[&["--lags {5}"]]),
    (
        "plot --format svg --count {1000}",
        &[&[
            "pairs pcg32",
            "triples pcg32",
            "histogram pcg32",
            "autocorrelation pcg32",
            "p-values pcg32 --tests runs",
            "bitmap pcg32",
            "bit-balance pcg32",
        ]],
    ),
    ("bench vax --backend auto --to cache --repeats 1 --time 1 --size 1MiB", &[ENGINE]),
    (
        "bench vax --backend auto --to memory --threads 1",
        &[&["--size {1MiB}", "--size 1MiB --repeats {2}", "--size 1MiB --time {2}"]],
    ),
    ("bench vax --backend gpu --repeats 1 --time 1 --size 1MiB", &[&["--streams {2}"]]),
];

pub fn all() -> Vec<CommandLine> {
    let mut lines = Vec::new();
    let mut add = |start: &str, endings: &[&str]| {
        for ending in endings {
            lines.push(CommandLine { template: format!("{start} {ending}") });
        }
    };
    for (start, endings) in COMMANDS {
        add(start, &endings.concat());
    }
    for generator in FAMILIES {
        add(&format!("generate {generator} -n 2"), FAR_STARTS);
    }
    lines
}
