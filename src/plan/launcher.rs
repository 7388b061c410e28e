//! The shard of a process, from what its launchers put in the environment.
//!
//! The tasks of a Slurm array are shards, and each is cut again among its ranks. Variables are
//! inherited, so the ranks of several launchers may be there, with nothing to say which is innermost:
//!
//! 1. An MPI rank counts before Slurm's, because mpirun runs in Slurm's jobs, and starts its daemons
//!    with srun. It is refused beside a Slurm rank that neither of these explains.
//! 2. Slurm's rank counts in a step, which srun starts. A batch script or a shell is rank 0 too, but
//!    has no other ranks beside it, so it is refused unless the job has just one task.
//! 3. A rank with no size is that of a launcher that we cannot follow, unless it repeats a known rank.
//!
//! A launcher is there if its rank is set. An empty variable counts as unset.

use std::fmt::Display;
use std::io::IsTerminal;
use std::str::FromStr;

use super::shard::Shard;
use crate::error::{Error, Result, refuse};
use crate::number::{clip, parse_count};

/// The variables for a process's rank and for the number of ranks.
#[derive(Clone, Copy)]
struct RankVariables {
    rank: &'static str,
    size: &'static str,
}

const OPEN_MPI: RankVariables = RankVariables { rank: "OMPI_COMM_WORLD_RANK", size: "OMPI_COMM_WORLD_SIZE" };
const PMI: RankVariables = RankVariables { rank: "PMI_RANK", size: "PMI_SIZE" };
const SLURM_STEP: RankVariables = RankVariables { rank: "SLURM_PROCID", size: "SLURM_STEP_NUM_TASKS" };
const SLURM_JOB: RankVariables = RankVariables { rank: "SLURM_PROCID", size: "SLURM_NTASKS" };

const START_RANKS: &str = "start under mpirun or srun";
const UNSET_OUTER: &str = "unset the outer launcher's variables";

/// The variables that a refusal lists.
const REPORTED: [&str; 19] = [
    "OMPI_COMM_WORLD_RANK",
    "OMPI_COMM_WORLD_SIZE",
    "PMI_RANK",
    "PMI_SIZE",
    "PMI_ID",
    "PMIX_RANK",
    "MPI_LOCALNRANKS",
    "SLURM_PROCID",
    "SLURM_GTIDS",
    "SLURM_STEP_NUM_TASKS",
    "SLURM_STEP_NUM_NODES",
    "SLURM_NTASKS",
    "SLURM_NTASKS_PER_NODE",
    "SLURM_JOB_NUM_NODES",
    "SLURM_ARRAY_TASK_ID",
    "SLURM_ARRAY_TASK_MIN",
    "SLURM_ARRAY_TASK_MAX",
    "SLURM_ARRAY_TASK_STEP",
    "SLURM_ARRAY_TASK_COUNT",
];

impl Shard {
    /// This process's part, by its task in a Slurm job array and its rank under Open MPI, MPICH or Slurm.
    ///
    /// # Errors
    /// If the environment gives no rank, or leaves it in doubt. The message lists what was found.
    pub fn from_launcher() -> Result<Self> {
        Environment::of_this_process().shard()
    }
}

// Parsing is in this file because `auto` asks the launcher.
impl FromStr for Shard {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.split_once('/') {
            Some((index, count)) => Self::new(parse_count(index)?, parse_count(count)?),
            None if text.eq_ignore_ascii_case("auto") => Self::from_launcher(),
            None => refuse!(Number, "'{}' is not a shard; write I/N, as in 0/4, or auto", clip(text)),
        }
    }
}

/// All that decides a process's shard.
struct Environment<'a> {
    lookup: &'a dyn Fn(&str) -> Option<String>,
    /// The process reads a terminal, and Slurm did not start it directly.
    typed_in_shell: bool,
}

impl Environment<'_> {
    fn of_this_process() -> Self {
        fn lookup(name: &str) -> Option<String> {
            std::env::var_os(name).map(|value| value.to_string_lossy().into_owned())
        }
        let is_slurm_task = lookup("SLURM_TASK_PID") == Some(std::process::id().to_string());
        let typed_in_shell = std::io::stdin().is_terminal() && !is_slurm_task;
        Self { lookup: &lookup, typed_in_shell }
    }

    fn shard(&self) -> Result<Shard> {
        let task = self.array_task()?;
        let rank = match self.rank()? {
            Some(rank) => rank,
            None if task.is_some() || self.has("SLURM_PROCID") => self.only_task_of_job()?,
            None => {
                return Err(self.refusal("found no rank from Open MPI, MPICH or Slurm", START_RANKS));
            }
        };
        let Some(task) = task else { return Ok(rank) };
        let Some(count) = task.count().checked_mul(rank.count()) else {
            return Err(self.refusal("the tasks times their ranks are over 2^64-1", "use fewer"));
        };
        Shard::new(task.index() * rank.count() + rank.index(), count)
    }

    /// The place of this task in its Slurm array.
    fn array_task(&self) -> Result<Option<Shard>> {
        let Some(id) = self.number("SLURM_ARRAY_TASK_ID")? else { return Ok(None) };
        let first = self.required_number("SLURM_ARRAY_TASK_MIN")?;
        let last = self.required_number("SLURM_ARRAY_TASK_MAX")?;
        let count = self.required_number("SLURM_ARRAY_TASK_COUNT")?;
        // Slurm gives the step of the first range, and 1 for a list. It is not inferred from the
        // bounds, or two failed tasks that are submitted again would pass for a whole array.
        let step = self.number("SLURM_ARRAY_TASK_STEP")?.unwrap_or(1);

        let place_of = |id: u64| {
            let distance = id.checked_sub(first)?;
            (distance.checked_rem(step)? == 0).then(|| distance / step)
        };
        let is_range = place_of(last).is_some_and(|place| place.checked_add(1) == Some(count));
        let Some(index) = place_of(id).filter(|&index| is_range && index < count) else {
            let cause = "the job array is not one range, so this task's place in it is unknown";
            return Err(self.refusal(cause, "submit it as --array=FIRST-LAST:STEP"));
        };
        // A script for N tasks gives 0-0 or 1-1 when N is 1.
        if count == 1 && id > 1 {
            let cause = "this looks like one task of a larger job array, whose size is unknown";
            return Err(self.refusal(cause, "unset SLURM_ARRAY_TASK_ID for the whole output"));
        }
        Shard::new(index, count).map(Some)
    }

    /// The rank among the processes that mpirun or srun started together.
    fn rank(&self) -> Result<Option<Shard>> {
        let step = self.shard_from(SLURM_STEP)?;
        let open_mpi = self.shard_from(OPEN_MPI)?;
        let pmi = if self.pmi_is_from_srun() { None } else { self.shard_from(PMI)? };
        let mpi = match (open_mpi, pmi) {
            (Some(one), Some(other)) if one == other || other.count() == 1 => Some(one),
            (Some(one), Some(other)) if one.count() == 1 => Some(other),
            (Some(_), Some(_)) => return Err(self.refusal("two MPI launchers disagree", UNSET_OUTER)),
            _ => open_mpi.or(pmi),
        };
        let rank = match (mpi, step) {
            (Some(mpi), Some(step)) if !self.may_run_in(mpi, step)? => {
                return Err(self.refusal("MPI and srun disagree", UNSET_OUTER));
            }
            (Some(mpi), _) => Some(mpi),
            (None, Some(step)) => Some(self.running_step(step)?),
            (None, None) => self.rank_without_step()?,
        };
        self.check_ranks_without_size(&[rank, open_mpi, pmi, step])?;
        Ok(rank)
    }

    /// `srun --mpi=pmi2` repeats its ranks for PMI. They say nothing new, and outlive their step.
    fn pmi_is_from_srun(&self) -> bool {
        self.has("SLURM_STEP_NUM_TASKS") && self.has("PMI_JOBID") && !self.has("MPI_LOCALNRANKS")
    }

    /// Whether the step can be a shell that ran mpirun, or mpirun's daemons, one on each of its nodes.
    fn may_run_in(&self, mpi: Shard, step: Shard) -> Result<bool> {
        let is_one_a_node = self.number("SLURM_STEP_NUM_NODES")? == Some(step.count());
        Ok(mpi == step || step.index() == 0 || (is_one_a_node && step.index() < mpi.count()))
    }

    /// The step, unless its variables were only handed down to a process that runs alone.
    fn running_step(&self, step: Shard) -> Result<Shard> {
        if step.index() > 0 || step.count() == 1 {
            return Ok(step);
        }
        if self.typed_in_shell && self.has("SLURM_PTY_PORT") {
            return Err(self.refusal("this shell is only the first of srun's tasks", START_RANKS));
        }
        // A batch script that was submitted from a step keeps its variables, but has its own
        // nodes, and is the only task on the first.
        let layout = self.text("SLURM_STEP_TASKS_PER_NODE");
        let has_no_lone_task = layout.is_some_and(|layout| !has_node_with_one_task(&layout));
        let is_lone_task = self.text("SLURM_GTIDS").is_some_and(|tasks| tasks == "0");
        let step_nodes = self.number("SLURM_STEP_NUM_NODES")?;
        let job_nodes = self.number("SLURM_JOB_NUM_NODES")?;
        let lacks_nodes = job_nodes.zip(step_nodes).is_some_and(|(job, step)| job < step);
        if (is_lone_task && has_no_lone_task) || lacks_nodes {
            return Err(self.refusal("the rank is inherited from another job's srun", START_RANKS));
        }
        Ok(step)
    }

    /// A rank that was passed on without its step, as into a container. Rank 0 of a job is its script.
    fn rank_without_step(&self) -> Result<Option<Shard>> {
        let rank = self.shard_from(SLURM_JOB)?;
        let is_script = self.number("SLURM_PROCID")? == Some(0) && self.has("SLURM_JOB_ID");
        Ok(rank.filter(|_| !is_script))
    }

    /// The whole, for a batch script whose job has no other task.
    fn only_task_of_job(&self) -> Result<Shard> {
        if self.number("SLURM_PROCID")?.is_some_and(|rank| rank > 0) {
            return Err(self.without_size("SLURM_PROCID"));
        }
        // SLURM_TASKS_PER_NODE is no guide: on a whole node it counts the cores.
        let tasks = match self.number("SLURM_NTASKS")? {
            Some(tasks) => Some(tasks),
            None => self.number("SLURM_JOB_NUM_NODES")?.max(self.number("SLURM_NTASKS_PER_NODE")?),
        };
        match tasks {
            Some(2..) => Err(self.refusal("the job has several tasks, but only this one runs", START_RANKS)),
            None if !self.has("SLURM_ARRAY_TASK_ID") => Err(self.without_size("SLURM_PROCID")),
            _ => Shard::new(0, 1),
        }
    }

    fn check_ranks_without_size(&self, known: &[Option<Shard>]) -> Result<()> {
        let pmix_is_from_srun = self.text("PMIX_NAMESPACE").is_some_and(|name| name.starts_with("slurm."));
        let candidates = [
            (OPEN_MPI.rank, true),
            (PMI.rank, !self.pmi_is_from_srun()),
            ("PMIX_RANK", !pmix_is_from_srun),
            ("PMI_ID", true),
        ];
        for (name, counts) in candidates {
            if !counts {
                continue;
            }
            let Some(rank) = self.number(name)? else { continue };
            if !known.iter().flatten().any(|shard| shard.index() == rank) {
                return Err(self.without_size(name));
            }
        }
        // Ranks of MPICH that share a node share their daemon's rank, which one of them repeats by chance.
        if self.has("PMI_ID") && self.number("MPI_LOCALNRANKS")? > Some(1) {
            return Err(self.without_size("PMI_ID"));
        }
        Ok(())
    }

    /// `None` unless both variables are set.
    fn shard_from(&self, RankVariables { rank, size }: RankVariables) -> Result<Option<Shard>> {
        let index = self.number(rank)?;
        let count = self.number(size)?;
        let Some((index, count)) = index.zip(count) else { return Ok(None) };
        match Shard::new(index, count) {
            Ok(shard) => Ok(Some(shard)),
            Err(cause) => Err(self.refusal(format!("{rank} and {size}: {cause}"), "correct them")),
        }
    }

    /// A variable that Slurm always sets beside one that was found.
    fn required_number(&self, name: &str) -> Result<u64> {
        let missing = || self.refusal(format!("{name} is not set"), "pass on all of Slurm's variables");
        self.number(name)?.ok_or_else(missing)
    }

    fn number(&self, name: &str) -> Result<Option<u64>> {
        let Some(text) = self.text(name) else { return Ok(None) };
        match parse_count(&text) {
            Ok(number) => Ok(Some(number)),
            Err(cause) => Err(self.refusal(format!("{name}: {cause}"), "correct it")),
        }
    }

    fn has(&self, name: &str) -> bool {
        self.text(name).is_some()
    }

    fn text(&self, name: &str) -> Option<String> {
        (self.lookup)(name).filter(|text| !text.is_empty())
    }

    fn without_size(&self, rank: &str) -> Error {
        let remedy =
            if rank == "PMI_ID" { "leave out -pmi-port" } else { "start directly under mpirun or srun" };
        self.refusal(format!("{rank} gives a rank, but nothing gives the number of ranks"), remedy)
    }

    fn refusal(&self, cause: impl Display, remedy: &str) -> Error {
        let mut settings = String::new();
        for name in REPORTED {
            if let Some(value) = (self.lookup)(name) {
                settings += &format!(" {name}={}", clip(&value));
            }
        }
        let found = if settings.is_empty() { settings } else { format!(". Found{settings}") };
        Error::request(format!("{cause}; {remedy}, or give the shard as I/N{found}"))
    }
}

/// Slurm's `layout` reads like `4(x2),1`: two nodes with four tasks each, and then a node with one.
fn has_node_with_one_task(layout: &str) -> bool {
    layout.split(',').any(|nodes| nodes == "1" || nodes.starts_with("1("))
}
