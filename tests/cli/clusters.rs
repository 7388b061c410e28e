//! Shards under a real MPI launcher on this machine, and ranks that fail.

use crate::sandbox::{Run, Sandbox, run};

/// On the scalar backend a third of it takes a second or more: time enough to stop a rank.
const REQUEST: &str = "generate eicg61 --streams 4 --count 3000001 --format npy";
const MPIRUN: &str = "mpirun --allow-run-as-root --oversubscribe --bind-to none -n 3";

/// `begin ARGS` starts the program slowly, and returns once `$!` has bytes in its output.
const BEGIN: &str = r#"
begin() {
    leapstream "$@" --backend scalar --threads 1 &
    until [ -n "$(find -L /proc/$!/fd -type f -size +1000k 2>/dev/null)" ]; do kill -0 $!; sleep 0.01; done
}"#;

/// Three ranks, of which the middle one is killed as it writes.
fn mpirun_with_a_kill(sandbox: &Sandbox, output: &str) -> Run {
    // mpirun ends all ranks when one fails, so the failure is held back until the others are done.
    let rank = format!(
        r#"{BEGIN}
        if [ $OMPI_COMM_WORLD_RANK = 1 ]; then
            begin {REQUEST} --shard auto -o {output}; kill -KILL $!; touch killed
            until [ -e rank-0 -a -e rank-2 ]; do sleep 0.01; done
            rm killed rank-0 rank-2; wait $!
        else
            until [ -e killed ]; do sleep 0.01; done
            leapstream {REQUEST} --shard auto -o {output}; touch rank-$OMPI_COMM_WORLD_RANK
        fi"#
    );
    sandbox.write("job", rank);
    sandbox.shell(&format!("trap 'rm job' EXIT; {MPIRUN} bash -e job")).exits(137)
}

fn joined_parts(sandbox: &Sandbox) -> Vec<u8> {
    assert_eq!(sandbox.names(), ["part-0", "part-1", "part-2"]);
    sandbox.names().iter().flat_map(|name| sandbox.read(name)).collect()
}

#[test]
fn three_ranks_give_the_bytes_of_one_run() {
    let whole = run(REQUEST).ok().stdout;
    let parts = Sandbox::new();
    parts.shell(&format!("{MPIRUN} leapstream {REQUEST} --shard auto -o 'part-{{shard}}'")).ok();
    assert!(joined_parts(&parts) == whole);

    let shared = Sandbox::new();
    shared.shell(&format!("{MPIRUN} leapstream {REQUEST} --shard auto -o out")).ok();
    assert_eq!(shared.names(), ["out"]);
    assert!(shared.read("out") == whole);
}

#[test]
fn a_killed_rank_leaves_no_part_and_is_run_again_alone() {
    let sandbox = Sandbox::new();
    mpirun_with_a_kill(&sandbox, "'part-{shard}'");
    assert_eq!(sandbox.names(), ["part-0", "part-2"]);
    sandbox.run(&format!("{REQUEST} --shard 1/3 -o part-{{shard}}")).ok();
    assert!(joined_parts(&sandbox) == run(REQUEST).ok().stdout);
}

#[test]
fn a_shared_file_waits_for_a_killed_rank() {
    let sandbox = Sandbox::new();
    sandbox.write("out", "old");
    mpirun_with_a_kill(&sandbox, "out").says("1 to go");
    sandbox.run(&format!("{REQUEST} --shard 2/3 -o out")).ok().says("wrote 0 bytes").says("1 to go");
    assert_eq!(sandbox.read("out"), b"old");
    sandbox.run(&format!("{REQUEST} --shard 1/3 -o out")).ok();
    assert_eq!(sandbox.names(), ["out"]);
    assert!(sandbox.read("out") == run(REQUEST).ok().stdout);
}

#[test]
fn a_rank_whose_folder_was_replaced_is_not_counted_as_done() {
    let sandbox = Sandbox::new();
    let script = format!(
        "{BEGIN}
        begin {REQUEST} --shard 0/3 -o out; kill -STOP $!; rm -r out.*.unfinished || kill -KILL $!
        for shard in 1 2; do leapstream {REQUEST} --shard $shard/3 -o out; done
        kill -CONT $!; wait $!"
    );
    sandbox.shell(&script).exits(3).says("was taken away while shard 0/3 wrote");
    assert!(!sandbox.path("out").exists());
}

#[test]
fn marks_without_their_data_are_refused() {
    let script = "leapstream generate vax --count 100 --shard 0/2 -o out; rm out.*.unfinished/data
        leapstream generate vax --count 100 --shard 1/2 -o out";
    Sandbox::new().shell(script).refused("has lost its data");
}

#[test]
fn a_changed_recording_is_another_request() {
    let sandbox = Sandbox::new();
    let request = "generate file:noise.bin --count 5000 -o out";
    let mut noise = run("generate mrg32k3a --count 5000").ok().stdout;
    sandbox.write("noise.bin", &noise);
    sandbox.run(&format!("{request} --shard 0/2")).ok();
    noise[9000] ^= 1;
    sandbox.write("noise.bin", &noise);
    sandbox.run(&format!("{request} --shard 1/2")).refused("shards of another request");
}

#[test]
fn no_two_shards_write_into_one_page() {
    let sandbox = Sandbox::new();
    // Lines of 9 bytes, so the thirds of this file meet at 300006 and 600012.
    let request = "generate vax --count 100002 --format hex";
    for (shard, bytes) in [(1, 5 << 16), (0, 5 << 16), (2, 900_018 - (10 << 16))] {
        sandbox
            .run(&format!("{request} --shard {shard}/3 -o out"))
            .ok()
            .says(&format!("wrote {bytes} bytes"));
    }
    assert!(sandbox.read("out") == run(request).ok().stdout);
}

#[test]
fn a_shared_file_is_whole_in_every_format_and_way_of_writing() {
    for format in ["binary", "npy", "hex", "bits", "diehard-ascii"] {
        for (count, io) in [(0, "auto"), (3, "mmap"), (40_001, "write"), (600_001, "mmap")] {
            let sandbox = Sandbox::new();
            let request =
                format!("generate minstd --emit packed --streams 2 --count {count} --format {format}");
            let script =
                format!("for i in 2 0 3 1; do leapstream {request} --io {io} --shard $i/4 -o out; done");
            sandbox.shell(&script).ok();
            assert!(sandbox.read("out") == run(&request).ok().stdout, "{request}");
        }
    }
}

#[test]
fn shards_know_each_other_without_reading_to_a_distant_end() {
    let sandbox = Sandbox::new();
    let request = "generate icg:m=2^62-57,a=1,b=313194303887224625 -n 90";
    sandbox
        .shell(&format!("for i in 1 0 2; do timeout 60 leapstream {request} --shard $i/3 -o out; done"))
        .ok();
    assert_eq!(sandbox.read("out"), run(request).ok().stdout);
}
