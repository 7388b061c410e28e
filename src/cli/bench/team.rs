//! Threads that work side by side, timed as one.

use std::sync::{Mutex, OnceLock};
use std::time::{Duration, Instant};

use super::rate::Undisturbed;
use crate::cli::forecast::cpu_time;
use crate::{Engine, Result};

/// Threads that ran for less than this share of a repeat had to share their cores with other work.
const LEAST_SHARE: f64 = 0.85;

/// A thread's part in one repeat.
struct Shift {
    start: Instant,
    end: Instant,
    rounds: u64,
}

/// A member for each of an engine's threads.
pub struct Team<'a, M> {
    engine: &'a Engine,
    members: Vec<Mutex<M>>,
    /// The cores that the threads can keep busy.
    cores: usize,
}

impl<'a, M: Send> Team<'a, M> {
    pub fn new(engine: &'a Engine, member: impl Fn() -> Result<M> + Sync) -> Result<Self> {
        let members = engine.on_each_thread(|_| member().map(Mutex::new))?;
        let cores = engine.threads().min(Engine::default().threads());
        Ok(Self { engine, cores, members: members.into_iter().collect::<Result<_>>()? })
    }

    /// Has each member do `round` over and over until `time` is up, and at least once. Gives the
    /// rounds a second of all together.
    pub fn rate(
        &self,
        time: Duration,
        round: impl Fn(&mut M) -> Result<()> + Sync,
    ) -> Result<(f64, Undisturbed)> {
        let (started, cpu_before) = (Instant::now(), cpu_time());
        let deadline = OnceLock::new();
        let shifts = self.engine.on_each_thread(|index| {
            let mut member = self.members[index].lock().expect("no member panics");
            let start = Instant::now();
            let deadline = *deadline.get_or_init(|| start + time);
            let mut shift = Shift { start, end: start, rounds: 0 };
            while shift.rounds == 0 || shift.end < deadline {
                round(&mut member)?;
                shift.rounds += 1;
                shift.end = Instant::now();
            }
            Ok(shift)
        })?;
        let cpu_spent = cpu_time().zip(cpu_before).map(|(now, before)| now.saturating_sub(before));
        let cpu_due = started.elapsed().mul_f64(LEAST_SHARE * self.cores as f64);
        let rate = joint_rate(&shifts.into_iter().collect::<Result<Vec<_>>>()?);
        Ok((rate, cpu_spent.is_none_or(|spent| spent >= cpu_due)))
    }

    pub fn into_members(self) -> impl Iterator<Item = M> {
        self.members.into_iter().map(|member| member.into_inner().expect("no member panics"))
    }
}

/// From the first start to the last end. A sum of the threads' own rates would count a core again
/// for each thread that had a turn on it.
fn joint_rate(shifts: &[Shift]) -> f64 {
    let start = shifts.iter().map(|shift| shift.start).min().expect("a team has a thread");
    let end = shifts.iter().map(|shift| shift.end).max().expect("a team has a thread");
    let rounds: u64 = shifts.iter().map(|shift| shift.rounds).sum();
    rounds as f64 / (end - start).as_secs_f64()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn threads_that_take_turns_are_no_faster_than_one() {
        let origin = Instant::now();
        let shift = |second| Shift {
            start: origin + Duration::from_secs(second),
            end: origin + Duration::from_secs(second + 1),
            rounds: 100,
        };
        assert_eq!(joint_rate(&[2, 0, 3, 1].map(shift)), 100.0);
        assert_eq!(joint_rate(&[0, 0, 1, 1].map(shift)), 200.0);
    }

    #[test]
    fn a_team_on_one_core_gets_no_more_than_that_core_gives() {
        let core = Mutex::new(());
        let hundredth_of_a_second = |(): &mut ()| {
            let _held = core.lock().unwrap();
            std::thread::sleep(Duration::from_millis(10));
            Ok(())
        };
        let engine = Engine::default().with_threads(8).unwrap();
        let team = Team::new(&engine, || Ok(())).unwrap();
        let (rate, _) = team.rate(Duration::from_millis(1), hundredth_of_a_second).unwrap();
        assert!(rate > 0.0 && rate <= 100.0, "{rate}");
    }
}
