//! With no option to ask for it, the program does the right thing or refuses. `CHANGELOG.md` has the step to the
//! numbers of the release before.

use crate::cases::check_all;
use crate::sandbox::{Sandbox, run};

#[test]
fn words_are_full_variates_are_fine_and_poor_streams_are_refused() {
    check_all(include_str!("../data/defaults.jsonl"), "");
}

#[test]
fn each_upgrade_step_gives_the_bytes_of_the_release_before() {
    check_all(include_str!("../data/upgrades.jsonl"), "");
    for battery in ["diehard", "practrand --count 256"] {
        let words = run(&format!("generate mmix --for {battery} --emit scaled")).ok().stdout;
        assert_eq!(words[..8], [1817669548u32, 2187888307].map(u32::to_le_bytes).concat());
    }
    let sandbox = Sandbox::new();
    sandbox.run("generate vax --count 1 --format binary -o u.npy").ok();
    assert_eq!(sandbox.read("u.npy"), 69070u32.to_le_bytes());
}

#[test]
fn a_battery_gets_every_bit_of_a_generator_and_no_other() {
    let words = |args: &str| run(&format!("generate {args} --count 256k")).ok();
    for generator in ["ranlux24", "mmix", "eicg61"] {
        let packed = words(&format!("{generator} --emit packed")).stdout;
        assert!(words(&format!("{generator} --for diehard")).stdout == packed, "{generator}");
    }
    let whole = words("mmix --for practrand").says("RNG_test stdin64 -tlmax 2000KB");
    assert!(whole.stdout == words("mmix --emit raw").stdout);
    words("eicg61 --for practrand").says("RNG_test stdin32 -tlmax 1000KB");
}

fn variates(request: &str) -> Vec<u64> {
    bytemuck::pod_collect_to_vec(&run(&format!("generate {request}")).ok().stdout)
}

/// The bounds are five standard deviations.
#[test]
fn variates_have_the_distribution_that_was_asked_for() {
    let mut counts = [0u32; 3];
    for integer in variates("mt19937 --dist integer:low=0,high=3221225471 --count 900k") {
        counts[(integer % 3) as usize] += 1;
    }
    assert!(counts.iter().all(|count| count.abs_diff(300_000) < 2236), "{counts:?}");
    let ones: u64 = variates("msvc --dist bernoulli:p=2e-5 --count 10M").iter().sum();
    assert!(ones.abs_diff(200) < 71, "{ones}");
}

#[test]
fn a_seed_that_is_changed_says_so() {
    for (request, notice) in [
        ("lfsr113 --seed 0", "so 1 is taken"),
        ("ranlux24 --seed 0", "so 19780503 is taken"),
        ("ranlux48 --seed 2147483563", "so 1 is taken"),
        ("minstd --seed -1", "mod 2^64, and then mod 2147483647, as 3"),
    ] {
        run(&format!("generate {request} --count 1")).ok().says(notice);
    }
}

#[test]
fn a_name_picks_the_format() {
    let sandbox = Sandbox::new();
    sandbox.run("generate vax --count 3 -o words.bin").ok();
    for (name, format) in [("u.npy", "npy"), ("u.TXT", "text"), ("u.csv", "text"), ("u.hex", "hex")] {
        let expected = run(&format!("generate vax --count 3 --format {format}")).ok().stdout;
        for command in ["convert words.bin --from binary", "generate vax --count 3 --manifest"] {
            sandbox.run(&format!("{command} -o {name}")).ok();
            assert!(sandbox.read(name) == expected, "{command} -o {name}");
        }
        sandbox.run(&format!("verify {name}")).ok();
        sandbox.run(&format!("verify {name} vax")).ok();

        let plan =
            leapstream::Request::new(&leapstream::Generator::new("vax").unwrap()).count(3).plan().unwrap();
        let path = sandbox.path(&format!("library-{name}"));
        leapstream::Engine::default().write(&plan, &leapstream::Output::file(&path)).unwrap();
        assert!(std::fs::read(path).unwrap() == expected, "{name}");
    }
    sandbox.run("generate vax --for nist --count 31250 -o bits.txt").ok();
    assert_eq!(sandbox.read("bits.txt")[..33], *format!("{:032b}\n", 69070).as_bytes());
    sandbox.run("generate vax --for diehard -o d.npy").refused("give the file another name");
}

#[cfg(target_os = "linux")]
#[test]
fn a_file_that_is_converted_in_place_is_on_the_disk_before_it_takes_the_name() {
    let script = "echo 0.5 > x; strace -f -o calls -e trace=fsync,fdatasync,rename,renameat,renameat2 \
                  leapstream convert -q x -o x; grep -oE 'sync|rename' calls | xargs";
    assert_eq!(Sandbox::new().shell(script).ok().text(), "sync rename sync\n");
}

#[test]
fn unfinished_shards_are_in_sight_and_keep_other_requests_away() {
    let sandbox = Sandbox::new();
    let shard =
        |part: &str, name: &str| sandbox.run(&format!("generate vax --size 1MiB --shard {part} -o {name}"));
    for name in ["whole.bin".to_owned(), "long".repeat(if cfg!(windows) { 8 } else { 62 })] {
        shard("0/2", &name).ok();
        let [folder] = &sandbox.names()[..] else { panic!("{:?}", sandbox.names()) };
        assert!(folder.starts_with(&name[..9]) && folder.ends_with(".unfinished"), "{folder}");
        for other in ["1/3", "1/2 --seed 5"] {
            shard(other, &name).refused("shards of another request").says(folder);
        }
        shard("1/2", &name).ok();
        assert_eq!(sandbox.names(), [&*name]);
        std::fs::remove_file(sandbox.path(&name)).unwrap();
    }
}

#[test]
fn a_part_never_replaces_one_of_another_cut() {
    // Of ten items, part 1 of 3 is as long as part 1 of 4.
    for (request, other_cut) in [("--count 1000", 2), ("--count 1000 --format text", 2), ("--count 10", 3)] {
        let sandbox = Sandbox::new();
        let shard =
            |count: u32| sandbox.run(&format!("generate vax {request} --shard 1/{count} -o {{shard}}"));
        shard(4).ok();
        let part = sandbox.read("1");
        shard(other_cut).refused("so it is kept");
        assert!(sandbox.read("1") == part, "{request}");
        shard(4).ok();
    }
}
