//! A device that goes wrong is caught, and leaves no file.

use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

use super::device;
use crate::engine::gpu::Gpu;
use crate::engine::gpu::device::Fault;
use crate::{Engine, ErrorKind, Generator, Output, Plan, Request};

#[derive(Clone, Copy, Debug)]
enum Harm {
    Zeroed,
    /// The shader does not run, so the buffer keeps the chunk before.
    Stale,
    Destroyed,
    /// Only buffers below this size can be had.
    Memory(u64),
}

/// Harms one chunk. The known-answer check's is number 0.
#[derive(Debug)]
pub(in crate::engine::gpu) struct Sabotage {
    harm: Harm,
    chunk: u32,
    seen: AtomicU32,
}

impl Sabotage {
    pub fn strike(
        &self,
        gpu: &Gpu,
        encoder: &mut wgpu::CommandEncoder,
        out: &wgpu::Buffer,
    ) -> Result<(), Fault> {
        let due = self.seen.fetch_add(1, Ordering::Relaxed) == self.chunk;
        match self.harm {
            Harm::Memory(bytes) if out.size() >= bytes => return Err(Fault::OutOfMemory),
            Harm::Zeroed if due => encoder.clear_buffer(out, 0, None),
            Harm::Stale if due => *encoder = gpu.encoder(),
            Harm::Destroyed if due => gpu.device.destroy(),
            _ => {}
        }
        Ok(())
    }
}

fn harmed(harm: Harm, chunk: u32) -> Engine {
    let mut gpu = device(false, 1 << 20, 64);
    gpu.sabotage = Some(Arc::new(Sabotage { harm, chunk, seen: AtomicU32::new(0) }));
    Engine::on_gpu(&gpu)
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
        for chunk in [0, 2, 8] {
            let error =
                harmed(harm, chunk).write(&plan(), &Output::file(folder.path().join("out"))).unwrap_err();
            assert_eq!(error.kind(), ErrorKind::System, "{harm:?} in chunk {chunk}");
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
        assert_eq!(reader.fill(&mut items).unwrap_err().kind(), ErrorKind::System);
    }
}

#[test]
fn chunks_shrink_until_they_fit_in_memory() {
    let expected: Vec<u32> = Engine::default().collect(&plan()).unwrap();
    assert!(harmed(Harm::Memory(200_000), 0).collect::<u32>(&plan()).unwrap() == expected);
    let error = harmed(Harm::Memory(1000), 0).collect::<u32>(&plan()).unwrap_err();
    assert!(error.kind() == ErrorKind::System && error.to_string().contains("out of memory"), "{error}");
}
