//! A device that goes wrong is caught, and leaves no file.

use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};
use std::time::Duration;

use wgpu::CommandEncoder;

use super::{device, storage};
use crate::engine::gpu::Gpu;
use crate::engine::gpu::commands::Command;
use crate::engine::gpu::device::{Fault, Integers};
use crate::engine::gpu::tuning::Tuning;
use crate::{Engine, Generator, Output, Plan, Request};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Harm {
    Zeroed,
    /// The shader does not run, so the buffer keeps the chunk before.
    Stale,
    /// The last workgroup of the last chunk does not run.
    CutShort,
    /// No workgroup runs, in this submission or any later one.
    Idle,
    Destroyed,
    Panic,
    /// Only buffers below this size can be had.
    Memory(u64),
}

/// Harms one of the submissions that run a shader. The known-answer check's is number 0.
#[derive(Debug)]
pub(in crate::engine::gpu) struct Sabotage {
    harm: Harm,
    submission: u32,
    seen: AtomicU32,
}

/// Refuses the buffers that a saboteur has no memory for.
pub(in crate::engine::gpu) fn ration(gpu: &Gpu, bytes: u64) -> Result<(), Fault> {
    match gpu.sabotage.as_ref().map(|sabotage| sabotage.harm) {
        Some(Harm::Memory(limit)) if bytes >= limit => Err(Fault::OutOfMemory),
        _ => Ok(()),
    }
}

/// The commands of a submission after any harm that is due, and what is to follow them.
pub(in crate::engine::gpu) fn sabotaged(
    gpu: &Gpu,
    mut commands: Vec<Command>,
) -> (Vec<Command>, impl FnOnce(&mut CommandEncoder)) {
    let mut zeroed = None;
    if let Some(Sabotage { harm, submission, seen }) = gpu.sabotage.as_deref() {
        let number = seen.fetch_add(1, Ordering::Relaxed);
        let last = commands.len() - 1;
        match harm {
            Harm::Idle if number >= *submission => commands.iter_mut().for_each(|each| each.groups[0] = 0),
            _ if number != *submission => {}
            Harm::Zeroed => zeroed = Some(commands[last].out.clone()),
            Harm::Stale => commands.clear(),
            Harm::CutShort => commands[last].groups[0] -= 1,
            Harm::Destroyed => gpu.device.destroy(),
            Harm::Panic => panic!("a fault of our own"),
            Harm::Idle | Harm::Memory(_) => {}
        }
    }
    (commands, move |encoder: &mut CommandEncoder| {
        zeroed.iter().for_each(|out| encoder.clear_buffer(out, 0, None))
    })
}

pub(super) fn with_harm(mut gpu: Gpu, harm: Harm, submission: u32) -> Gpu {
    gpu.sabotage = Some(Arc::new(Sabotage { harm, submission, seen: AtomicU32::new(0) }));
    gpu
}

fn submissions(gpu: &Gpu) -> u32 {
    gpu.sabotage.as_ref().unwrap().seen.load(Ordering::Relaxed)
}

fn harmed(harm: Harm, chunk: u32) -> Engine {
    Engine::on_gpu(&with_harm(device(false, 1 << 20, 64), harm, chunk))
}

/// Eight chunks of values with one bit each, which are the hardest to tell from wrong ones.
fn plan() -> Plan {
    Request::new(&Generator::new("vax:bits=31..31").unwrap()).count(2_000_000u64).plan().unwrap()
}

#[test]
fn a_harmed_chunk_is_a_system_error_and_leaves_no_file() {
    let folder = tempfile::tempdir().unwrap();
    for (harm, words) in
        [(Harm::Zeroed, "it made 0x0 for item"), (Harm::Stale, "it made"), (Harm::Destroyed, "failed")]
    {
        // wgpu lets nobody destroy a device while threads read its buffers.
        for chunk in [0, 2, if harm == Harm::Destroyed { 3 } else { 8 }] {
            let error =
                harmed(harm, chunk).write(&plan(), &Output::file(folder.path().join("out"))).unwrap_err();
            assert!(!error.is_bad_request(), "{harm:?} in chunk {chunk}");
            assert!(error.to_string().contains(words), "{harm:?} in chunk {chunk}: {error}");
            assert_eq!(folder.path().read_dir().unwrap().count(), 0);
        }
    }
}

#[test]
fn a_reader_that_has_failed_gives_no_more() {
    let mut reader = harmed(Harm::Zeroed, 1).reader(&plan()).unwrap();
    let mut items = [0u32; 8];
    for _ in 0..2 {
        assert!(!reader.fill(&mut items).unwrap_err().is_bad_request());
    }
}

#[test]
fn chunks_shrink_until_they_fit_in_memory() {
    let expected: Vec<u32> = Engine::default().collect(&plan()).unwrap();
    assert!(harmed(Harm::Memory(200_000), 0).collect::<u32>(&plan()).unwrap() == expected);
    let error = harmed(Harm::Memory(1000), 0).collect::<u32>(&plan()).unwrap_err();
    assert!(!error.is_bad_request() && error.to_string().contains("out of memory"), "{error}");
}

#[test]
#[should_panic = "a fault of our own"]
fn our_own_panic_is_not_blamed_on_the_driver() {
    let _ = harmed(Harm::Panic, 1).collect::<u32>(&plan());
}

#[test]
fn a_shader_that_fails_with_64_bit_integers_gives_way_to_the_portable_one() {
    let mut gpu = with_harm(device(true, 1 << 20, 64), Harm::Zeroed, 0);
    assert!(Engine::on_gpu(&gpu).collect::<u32>(&plan()).is_err());
    gpu = with_harm(gpu, Harm::Zeroed, 0);
    gpu.integers = Integers::Auto;
    let expected: Vec<u32> = Engine::default().collect(&plan()).unwrap();
    assert!(Engine::on_gpu(&gpu).collect::<u32>(&plan()).unwrap() == expected);

    let asked = std::sync::Mutex::new(Vec::new());
    let note = |native| {
        asked.lock().unwrap().push(native);
        Ok(())
    };
    gpu.with_fitting_integers(note).unwrap();
    gpu.portable().with_fitting_integers(note).unwrap();
    assert_eq!(*asked.lock().unwrap(), [true, false]);
}

#[test]
fn a_filler_reports_work_that_was_not_done_and_then_does_no_more() {
    for harm in [Harm::Stale, Harm::CutShort] {
        let gpu = with_harm(device(false, 1 << 20, 64), harm, 2);
        let out = storage(&gpu, 400_000);
        let mut filler = gpu.filler(&plan()).unwrap();
        filler.fill(0..100_000, &out, 0).unwrap();
        filler.submit(100_000..200_000, &out, 0).unwrap();
        filler.submit(200_000..300_000, &out, 0).unwrap();
        for error in [filler.wait().unwrap_err(), filler.fill(0..4, &out, 0).unwrap_err()] {
            assert!(!error.is_bad_request() && error.to_string().contains("undone"), "{error}");
        }
        let fresh = with_harm(gpu, harm, 1).filler(&plan()).unwrap().fill(0..100_000, &out, 0);
        assert!(fresh.unwrap_err().to_string().contains("undone"));
    }
}

#[test]
fn the_chunks_of_a_long_fill_share_submissions() {
    let gpu = with_harm(device(false, 1 << 20, 64), Harm::Stale, u32::MAX)
        .tuned(Tuning { chunk: 1 << 10, ..Default::default() });
    let out = storage(&gpu, 1 << 20);
    gpu.filler(&plan()).unwrap().fill(0..1 << 18, &out, 0).unwrap();
    // There are 1024 chunks. A machine that is busy enough to take 50 ms for a few has more submissions.
    assert!((1024 / 64..1024 / 2).contains(&submissions(&gpu)), "{}", submissions(&gpu));
}

#[test]
fn a_timer_checks_what_it_timed() {
    let time = |gpu: &Gpu| gpu.timer(&plan()).unwrap().time(1000, Duration::ZERO);
    let gpu = with_harm(device(false, 1 << 20, 64), Harm::Stale, u32::MAX);
    time(&gpu).unwrap();
    // Two read-backs come last.
    let timed_on_device = submissions(&gpu) - 3;
    for (harm, words) in [(Harm::Stale, "undone"), (Harm::Zeroed, "it made 0x0 for item")] {
        let error = time(&with_harm(gpu.clone(), harm, timed_on_device)).unwrap_err();
        assert!(error.to_string().contains(words), "{error}");
    }
}

#[test]
fn a_device_that_gives_no_answer_is_not_waited_for_again() {
    let mut gpu = device(false, 8 << 20, 64);
    let other = gpu.clone();
    gpu.time_out = Duration::ZERO;
    let slow = Request::new(&Generator::new("icg:m=2^61-1,a=3,b=1").unwrap()).plan().unwrap();
    let mut filler = other.filler(&slow).unwrap();
    let out = storage(&gpu, 2 << 20);
    // A card may have finished before it is asked.
    let unanswered = (0..1000).find_map(|_| {
        filler.submit(0..1 << 19, &out, 0).unwrap();
        gpu.run(|| gpu.finish()).err()
    });
    let error = unanswered.unwrap();
    assert!(error.to_string().contains("no answer in"), "{error}");
    assert!(other.filler(&plan()).unwrap_err().to_string().contains("no answer in"));

    // Only the drop of the last handle waits for the device.
    let queue = Arc::downgrade(&other.queue.as_core().unwrap());
    drop((gpu, other, filler));
    assert!(queue.upgrade().is_some());
}
