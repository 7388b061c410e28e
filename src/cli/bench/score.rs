//! One figure for a core, for the CPU and for each GPU.

use serde::Serialize;

use super::record::{Record, Row};
use crate::{Backend, Emit};

/// Any change to [`WORK`], or to how it is measured, takes a new version. Only scores of one version compare.
pub const VERSION: u64 = 1;
/// Scaled words of each, made in the cache or on the device. All have lane kernels and a shader, and each stresses
/// another kind of arithmetic: a Mersenne prime, 64-bit products, two general moduli, inversion, and 32-bit mixing.
pub const WORK: [&str; 5] = ["minstd", "pcg32", "mrg32k3a", "eicg", "philox4x32"];

/// Each is the geometric mean of the work's GB/s, and `None` unless every part of it has a figure.
#[derive(Serialize)]
pub struct Scores {
    version: u64,
    pub core: Option<f64>,
    pub cpu: Option<f64>,
    /// For each adapter of the machine.
    pub gpus: Vec<Option<f64>>,
}

impl Scores {
    pub fn of(record: &Record) -> Self {
        let is_the_work = record.settings.emit == Emit::Scaled.name() && record.settings.streams.is_none();
        let score = |counts: &dyn Fn(&Row) -> bool| {
            let log_of_rate = |generator: &&str| {
                let row = record.rows.iter().find(|row| row.generator == *generator && counts(row))?;
                Some((row.bytes_per_second? / 1e9).ln())
            };
            let sum: f64 = WORK.iter().map(log_of_rate).sum::<Option<_>>().filter(|_| is_the_work)?;
            Some((sum / WORK.len() as f64).exp())
        };
        // The widest that was measured. No other stands in for it where it has no figure.
        let width = |name: &&str| Backend::ALL.iter().position(|backend| backend.name() == *name);
        let on_cpu = record.rows.iter().filter(|row| row.threads.is_some());
        let backend = on_cpu.map(|row| &*row.backend).max_by_key(width);
        let on_threads = |threads| {
            score(&|row| row.to == "cache" && row.threads == Some(threads) && Some(&*row.backend) == backend)
        };
        let on_gpu = |device| score(&|row| row.to == "device" && row.device == Some(device));
        Self {
            version: VERSION,
            core: on_threads(1),
            cpu: on_threads(record.machine.threads),
            gpus: (0..record.machine.adapters.len()).map(on_gpu).collect(),
        }
    }

    /// Each with its name.
    pub fn named(&self, record: &Record) -> Vec<(String, Option<f64>)> {
        let mut named = vec![("one core".to_owned(), self.core), ("whole CPU".to_owned(), self.cpu)];
        for (number, (adapter, &score)) in record.machine.adapters.iter().zip(&self.gpus).enumerate() {
            named.push((format!("gpu {number}{}", if adapter.software { " (software)" } else { "" }), score));
        }
        named
    }
}
