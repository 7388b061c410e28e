//! `--shard auto` in the environments that launchers make. Those with a command above them were taken
//! from Slurm 22.05, Open MPI 4.1 and MPICH 4.0, which tools/check-slurm runs.

use crate::sandbox::{Run, Sandbox, run};

/// Enough items that all the shards below differ.
const REQUEST: &str = "generate vax --count 240 --format text";

/// The script of a job that asks for nothing.
const SCRIPT: &str = "SLURM_JOB_ID=13 SLURM_JOB_NUM_NODES=1 SLURM_PROCID=0 SLURM_GTIDS=0";

/// A task of `srun --nodes=NODES --ntasks=TASKS`, in blocks of equal size.
fn step(rank: u32, tasks: u32, nodes: u32) -> String {
    let each = tasks / nodes;
    let layout = if nodes == 1 { each.to_string() } else { format!("{each}(x{nodes})") };
    let first = rank / each * each;
    let neighbours: Vec<_> = (first..first + each).map(|task| task.to_string()).collect();
    format!(
        "SLURM_JOB_ID=12 SLURM_JOB_NUM_NODES={nodes} SLURM_NTASKS={tasks} SLURM_PROCID={rank} SLURM_GTIDS={} \
         SLURM_STEP_NUM_TASKS={tasks} SLURM_STEP_NUM_NODES={nodes} SLURM_STEP_TASKS_PER_NODE={layout}",
        neighbours.join(",")
    )
}

fn array(id: u32, first: u32, last: u32, step: u32, count: u64) -> String {
    format!(
        "SLURM_ARRAY_TASK_ID={id} SLURM_ARRAY_TASK_MIN={first} SLURM_ARRAY_TASK_MAX={last} \
         SLURM_ARRAY_TASK_STEP={step} SLURM_ARRAY_TASK_COUNT={count}"
    )
}

fn open_mpi(rank: u32, size: u32) -> String {
    format!("OMPI_COMM_WORLD_RANK={rank} OMPI_COMM_WORLD_SIZE={size} PMIX_RANK={rank}")
}

fn mpich(rank: u32, size: u32) -> String {
    format!("PMI_RANK={rank} PMI_SIZE={size} MPI_LOCALNRANKS={size}")
}

/// Runs with only these variables. The outer launcher's come first, and later ones replace them.
fn under(layers: &[&str]) -> Run {
    let variables = layers.join(" ");
    let settings = variables.split_whitespace().map(|setting| setting.split_once('=').unwrap());
    let sandbox = Sandbox::new();
    let mut command = sandbox.leapstream(&format!("{REQUEST} --shard auto"));
    Run::of(&variables, command.env_clear().envs(settings))
}

#[track_caller]
fn gives(shard: &str, layers: &[&str]) {
    let expected = run(&format!("{REQUEST} --shard {shard}")).ok();
    assert_eq!(under(layers).ok().text(), expected.text(), "{layers:?} is not shard {shard}");
}

#[test]
fn one_launcher_gives_its_rank() {
    gives("2/3", &[&open_mpi(2, 3)]);
    gives("2/3", &[&mpich(2, 3)]);
    gives("0/4", &[&step(0, 4, 1)]);
    gives("0/2", &[&step(0, 2, 2)]);
    gives("3/4", &[&step(3, 4, 2)]);
    // srun --preserve-env -n2, in a job of four
    gives("1/2", &[&step(1, 2, 1), "SLURM_NTASKS=4"]);
    // srun --mpi=pmi2 -n2
    gives("1/2", &[&step(1, 2, 1), "PMI_JOBID=1.5 PMI_RANK=1 PMI_SIZE=2"]);
    // srun --mpi=pmix -n2
    gives("1/2", &[&step(1, 2, 1), "PMIX_NAMESPACE=slurm.pmix.4.2 PMIX_RANK=1"]);
    // srun -n1 : -n2
    let heterogeneous = "SLURM_JOB_NUM_NODES=2 SLURM_STEP_NUM_NODES=2 SLURM_STEP_TASKS_PER_NODE=1,2";
    gives("0/3", &[&step(0, 3, 1), heterogeneous, "SLURM_GTIDS=0"]);
    gives("2/3", &[&step(2, 3, 1), heterogeneous, "SLURM_GTIDS=1,2"]);
}

#[test]
fn a_pair_that_is_passed_on_alone_is_enough() {
    gives("2/3", &["PMI_RANK=2 PMI_SIZE=3"]);
    gives("0/3", &["SLURM_PROCID=0 SLURM_NTASKS=3"]);
    gives("2/3", &["SLURM_PROCID=2 SLURM_NTASKS=3"]);
    gives("2/3", &["SLURM_PROCID=2 SLURM_STEP_NUM_TASKS=3 SLURM_NTASKS=6"]);
    gives("1/4", &[&array(12, 10, 16, 2, 4)]);
}

#[test]
fn the_tasks_of_an_array_are_cut_among_their_ranks() {
    // sbatch --array=10-16:2
    for (id, shard) in [(10, "0/4"), (12, "1/4"), (14, "2/4"), (16, "3/4")] {
        gives(shard, &[SCRIPT, &array(id, 10, 16, 2, 4)]);
    }
    let task = array(14, 10, 16, 2, 4);
    gives("7/12", &[&task, &step(1, 3, 1)]);
    gives("5/8", &[&task, &step(0, 1, 1), &open_mpi(1, 2)]);
    gives("4/8", &[&task, &step(0, 1, 1), &mpich(0, 2)]);
    // sbatch --array=0-2%1
    gives("2/3", &[SCRIPT, &array(2, 0, 2, 1, 3)]);
    // sbatch --array=0-1 --exclusive
    gives("1/2", &[SCRIPT, &array(1, 0, 1, 1, 2), "SLURM_TASKS_PER_NODE=16"]);
    gives("0/1", &[SCRIPT, &array(0, 0, 0, 1, 1)]);
    gives("1/3", &[&array(1, 1, 1, 1, 1), &step(1, 3, 1)]);
    gives("1/3", &[&task, &step(1, 3, 1), "SLURM_ARRAY_TASK_ID="]);
}

#[test]
fn an_array_that_is_no_range_is_refused() {
    // sbatch --array=1,3,7
    for id in [1, 3, 7] {
        under(&[SCRIPT, &array(id, 1, 7, 1, 3)]).refused("not one range").says("SLURM_ARRAY_TASK_MAX=7");
    }
    // sbatch --array=0-4:2,5
    under(&[SCRIPT, &array(2, 0, 5, 2, 4)]).refused("not one range");
    // sbatch --array=0-2:2,3,6
    under(&[SCRIPT, &array(3, 0, 6, 2, 4)]).refused("not one range");
    // sbatch --array=12,14
    under(&[SCRIPT, &array(12, 12, 14, 1, 2)]).refused("not one range");
    // sbatch --array=12
    under(&[SCRIPT, &array(12, 12, 12, 1, 1)]).refused("one task of a larger job array");
}

#[test]
fn a_script_without_srun_is_whole_or_refused() {
    gives("0/1", &[SCRIPT]);
    gives("0/1", &[SCRIPT, "SLURM_NTASKS=1"]);
    // sbatch --ntasks=4
    under(&[SCRIPT, "SLURM_NTASKS=4"]).refused("only this one runs").says("SLURM_NTASKS=4");
    under(&[SCRIPT, "SLURM_NTASKS=4", &array(0, 0, 1, 1, 2)]).refused("only this one runs");
    // sbatch --nodes=2
    under(&[SCRIPT, "SLURM_JOB_NUM_NODES=2"]).refused("only this one runs");
    // sbatch --ntasks-per-node=2
    under(&[SCRIPT, "SLURM_NTASKS=2 SLURM_NTASKS_PER_NODE=2"]).refused("only this one runs");
    under(&[SCRIPT, "SLURM_NTASKS_PER_NODE=2"]).refused("only this one runs");
    // salloc --ntasks=4, without and with an interactive step
    under(&["SLURM_JOB_ID=36 SLURM_JOB_NUM_NODES=1 SLURM_NTASKS=4"]).refused("found no rank");
    gives("0/1", &[&step(0, 1, 1), "SLURM_NTASKS=4 SLURM_PTY_PORT=46159"]);
    // srun -n2 sbatch
    under(&[&step(1, 2, 1), SCRIPT]).refused("inherited from another job");
    // srun -N2 sbatch -N1 -n1
    under(&[&step(1, 2, 2), SCRIPT, "SLURM_NTASKS=1"]).refused("inherited from another job");
}

#[test]
fn mpi_inside_slurm_gives_the_mpi_rank() {
    for mpi in [open_mpi(2, 3), mpich(2, 3)] {
        gives("2/3", &[SCRIPT, "SLURM_NTASKS=6", &mpi]);
        gives("2/3", &["SLURM_PROCID=0 SLURM_NTASKS=6", &mpi]);
        // Under the daemons that mpirun starts with srun.
        gives("2/3", &[&step(0, 1, 1), &mpi]);
        gives("2/3", &[&step(1, 2, 2), &mpi]);
        gives("2/3", &[&step(1, 2, 2), "PMI_JOBID=1.5 PMI_RANK=1 PMI_SIZE=2", &mpi]);
        gives("2/3", &[&step(1, 2, 2), "PMIX_NAMESPACE=slurm.pmix.4.2 PMIX_RANK=1", &mpi]);
        // In the shell of a step.
        gives("2/3", &[&step(0, 4, 1), "SLURM_PTY_PORT=39429", &mpi]);
    }
}

#[test]
fn launchers_that_disagree_are_refused() {
    // mpirun -n 2 srun -n3
    under(&[&open_mpi(0, 2), &step(1, 3, 1)])
        .refused("MPI and srun disagree")
        .says("OMPI_COMM_WORLD_RANK=0")
        .says("SLURM_PROCID=1");
    under(&[&mpich(1, 2), &step(2, 3, 1)]).refused("MPI and srun disagree");
    // mpirun -n 1 srun -N2 -n2
    under(&[&open_mpi(0, 1), &step(1, 2, 2)]).refused("MPI and srun disagree");
    // mpirun.openmpi -n 2 mpiexec.mpich -n 3
    under(&[&open_mpi(1, 2), &mpich(1, 3)]).refused("two MPI launchers disagree");
    // A launcher of one rank divides nothing.
    gives("1/3", &[&open_mpi(0, 1), &mpich(1, 3)]);
    gives("1/3", &[&mpich(0, 1), &open_mpi(1, 3)]);
    // What an earlier srun left for MPI is no launcher's.
    gives("1/2", &["PMI_JOBID=1.5 PMI_RANK=0 PMI_SIZE=1", &step(1, 2, 2)]);
    gives("1/2", &["PMIX_NAMESPACE=slurm.pmix.4.2 PMIX_RANK=0", &step(1, 2, 2)]);
}

#[test]
fn a_rank_without_a_size_is_refused() {
    // mpiexec.mpich -pmi-port -n 3: alone, in a job, and under mpiexec.mpich -n 2
    for outer in ["", &step(0, 1, 1), &mpich(0, 2)] {
        for rank in ["PMI_ID=0", "PMI_ID=2"] {
            under(&[outer, rank, "MPI_LOCALNRANKS=3"]).refused("leave out -pmi-port").says(rank);
        }
    }
    // mpiexec.mpich -pmi-port -n 2, in a job of two nodes
    gives("1/2", &[&step(1, 2, 2), "PMI_ID=1 MPI_LOCALNRANKS=1"]);

    for rank in ["PMIX_RANK", "PMI_RANK", "OMPI_COMM_WORLD_RANK", "SLURM_PROCID"] {
        under(&[&format!("{rank}=0")]).refused(&format!("{rank} gives a rank"));
        under(&[SCRIPT, &format!("{rank}=1")]).refused(&format!("{rank} gives a rank"));
    }
    under(&[&step(0, 1, 1), "PMIX_RANK=1"]).refused("PMIX_RANK gives a rank");
    gives("1/2", &[&step(1, 2, 1), "PMI_RANK=1"]);
}

#[test]
fn broken_variables_are_named() {
    under(&[]).refused("found no rank");
    under(&["PMI_RANK= PMI_SIZE=3"]).refused("found no rank").says("Found PMI_RANK= PMI_SIZE=3");
    under(&["PMI_RANK=1 PMI_SIZE="]).refused("PMI_RANK gives a rank");
    under(&["PMI_RANK=3 PMI_SIZE=3"]).refused("PMI_RANK and PMI_SIZE");
    under(&["PMI_RANK=one PMI_SIZE=3"]).refused("PMI_RANK: 'one' is not a number");
    under(&[SCRIPT, "SLURM_ARRAY_TASK_ID=3"]).refused("SLURM_ARRAY_TASK_MIN is not set");
    for broken in [array(0, 1, 4, 1, 4), array(5, 1, 4, 1, 4), array(1, 1, 4, 0, 4), array(1, 1, 4, 1, 0)] {
        under(&[SCRIPT, &broken]).refused("not one range");
    }
    under(&[&array(1, 0, 1, 1, 2), "PMI_RANK=0 PMI_SIZE=9223372036854775808"]).refused("over 2^64-1");
}
