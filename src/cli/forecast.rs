//! When to say that a run will take long, and in what words.

use std::time::{Duration, Instant};

use indicatif::{HumanCount, HumanDuration};

/// The work after which a rate is trusted.
const SETTLED: Duration = Duration::from_secs(1);
/// The work that passes in silence where there is no estimate.
const PATIENCE: Duration = Duration::from_secs(2);
/// The work still to come that deserves a notice.
const LONG: Duration = Duration::from_secs(10);
/// Past this, an estimate's digits mean nothing.
const CENTURY: Duration = Duration::from_secs(100 * 365 * 24 * 3600);

/// How many steps some work has.
#[derive(Clone, Copy, PartialEq)]
pub enum Total {
    Known(u64),
    Unknown,
    /// The work goes on as long as its reader or its input does.
    Endless,
}

#[derive(Clone, Copy)]
pub struct Spent {
    wall: Duration,
    /// The part of it that was not mere waiting, as for a pipe.
    busy: Duration,
}

pub struct Stopwatch {
    start: Instant,
    cpu_at_start: Option<Duration>,
}

impl Stopwatch {
    pub fn start() -> Self {
        Self { start: Instant::now(), cpu_at_start: cpu_time() }
    }

    pub fn spent(&self) -> Spent {
        let wall = self.start.elapsed();
        let cpu = cpu_time().zip(self.cpu_at_start).map(|(now, start)| now.saturating_sub(start));
        Spent { wall, busy: cpu.map_or(wall, |cpu| cpu.min(wall)) }
    }
}

/// The CPU time of all the process's threads together.
#[cfg(any(target_os = "linux", target_os = "macos"))]
pub fn cpu_time() -> Option<Duration> {
    rustix::time::clock_gettime(rustix::time::ClockId::ProcessCPUTime).try_into().ok()
}

#[cfg(not(any(target_os = "linux", target_os = "macos")))]
pub fn cpu_time() -> Option<Duration> {
    None
}

/// The notice for work that has no step to show yet.
pub fn slow_start(done: u64, spent: Spent) -> Option<String> {
    (done == 0 && spent.busy >= PATIENCE).then(|| {
        format!(
            "this may take long: there is no result after {}. The usual causes are a far jump, very many \
             streams, and other large numbers or files",
            HumanDuration(spent.wall)
        )
    })
}

/// The notice for work on a GPU that has no step to show yet. The driver may compile in another process, so waiting counts too.
pub fn slow_compiler(done: u64, spent: Spent) -> Option<String> {
    (done == 0 && spent.wall >= PATIENCE).then(|| {
        format!(
            "this may take long: there is no result after {}. The usual cause is the GPU's driver, which can \
             need a minute to compile a shader",
            HumanDuration(spent.wall)
        )
    })
}

/// The notice for work that is under way, and far from its end.
pub fn long_run(done: u64, total: Total, spent: Spent) -> Option<String> {
    match total {
        _ if done == 0 => None,
        Total::Known(total) if spent.busy >= SETTLED => {
            let still_to_do = total.saturating_sub(done) as f64 / done as f64;
            let is_long = spent.busy.as_secs_f64() * still_to_do >= LONG.as_secs_f64();
            let left = rough(spent.wall.as_secs_f64() * still_to_do);
            is_long.then(|| format!("this will take long: {left} more, at the rate so far"))
        }
        Total::Unknown if spent.busy >= PATIENCE => {
            Some(format!("this may take long: {} items took {}", HumanCount(done), HumanDuration(spent.wall)))
        }
        _ => None,
    }
}

fn rough(seconds: f64) -> String {
    if seconds > CENTURY.as_secs_f64() {
        return "a century or".into();
    }
    format!("about {}", HumanDuration(Duration::from_secs_f64(seconds)))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn spent(wall_seconds: f64, busy_seconds: f64) -> Spent {
        Spent { wall: Duration::from_secs_f64(wall_seconds), busy: Duration::from_secs_f64(busy_seconds) }
    }

    #[test]
    fn the_estimate_is_the_rest_at_the_rate_by_the_wall_clock() {
        let notice = |total| long_run(100, Total::Known(total), spent(3.0, 1.5)).unwrap();
        assert!(notice(10_100).contains("about 5 minutes more"));
        assert!(notice(u64::MAX).contains("a century or more"));
    }

    #[test]
    fn short_endless_and_waiting_runs_get_no_notice() {
        assert_eq!(long_run(100, Total::Known(300), spent(3.0, 3.0)), None);
        assert_eq!(long_run(100, Total::Endless, spent(60.0, 60.0)), None);
        assert_eq!(long_run(100, Total::Known(300), spent(600.0, 2.0)), None);
        assert_eq!(slow_start(0, spent(600.0, 0.1)), None);
        assert_eq!(slow_start(1, spent(60.0, 60.0)), None);
    }

    #[test]
    fn work_without_an_estimate_gets_a_notice_too() {
        assert!(slow_start(0, spent(3.0, 3.0)).unwrap().contains("no result after 3 seconds"));
        assert!(slow_compiler(0, spent(3.0, 0.1)).unwrap().contains("compile a shader"));
        assert!(long_run(7, Total::Unknown, spent(3.0, 3.0)).unwrap().contains("7 items took 3 seconds"));
    }
}
