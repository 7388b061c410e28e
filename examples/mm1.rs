//! Replications of an M/M/1 queue on rayon: `cargo run --release --example mm1`.
//!
//! Replication r draws from stream r and from nothing else, so the number of threads never shows in
//! the result. An inversive generator, which has no lattice, then checks the linear one.

use std::error::Error;

use leapstream::{Generator, Stream, Streams};
use rayon::prelude::*;

const ARRIVAL_RATE: f64 = 0.8;
const SERVICE_RATE: f64 = 1.0;
const LOAD: f64 = ARRIVAL_RATE / SERVICE_RATE;
/// The mean wait in the queue, in the steady state.
const THEORY: f64 = LOAD / (SERVICE_RATE - ARRIVAL_RATE);

const CUSTOMERS: u32 = 20_000;
const REPLICATIONS: u64 = 200;
const GENERATORS: [&str; 2] = ["mrg32k3a", "eicg61"];
const THREADS: [usize; 3] = [1, 3, 16];

#[derive(Debug, PartialEq)]
struct Estimate {
    mean: f64,
    standard_error: f64,
}

fn exponential(stream: &mut Stream, rate: f64) -> leapstream::Result<f64> {
    Ok(-(1.0 - stream.try_f64()?).ln() / rate)
}

/// One replication, by Lindley's recursion. The first customer's wait has the steady state's law, so
/// no warm-up is needed.
fn mean_wait(mut stream: Stream) -> leapstream::Result<f64> {
    let server_is_busy = stream.try_f64()? < LOAD;
    let mut wait = if server_is_busy { exponential(&mut stream, SERVICE_RATE - ARRIVAL_RATE)? } else { 0.0 };
    let mut total = 0.0;
    for _ in 0..CUSTOMERS {
        total += wait;
        let service = exponential(&mut stream, SERVICE_RATE)?;
        let gap = exponential(&mut stream, ARRIVAL_RATE)?;
        wait = (wait + service - gap).max(0.0);
    }
    Ok(total / f64::from(CUSTOMERS))
}

fn estimate(generator: &str, threads: usize) -> Result<Estimate, Box<dyn Error>> {
    let replications = Streams::new(&Generator::new(generator)?).par_iter(0..REPLICATIONS)?;
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build()?;
    // Collected in order and then summed: a parallel sum would round differently with each split.
    let waits: Vec<f64> = pool.install(|| replications.map(mean_wait).collect::<Result<_, _>>())?;
    let count = waits.len() as f64;
    let mean = waits.iter().sum::<f64>() / count;
    let variance = waits.iter().map(|wait| (wait - mean).powi(2)).sum::<f64>() / (count - 1.0);
    Ok(Estimate { mean, standard_error: (variance / count).sqrt() })
}

fn main() -> Result<(), Box<dyn Error>> {
    println!("generator  threads  mean wait          95% interval");
    for generator in GENERATORS {
        for threads in THREADS {
            let Estimate { mean, standard_error } = estimate(generator, threads)?;
            println!("{generator:9}  {threads:7}  {mean:.15}  +-{:.3}", 1.96 * standard_error);
        }
    }
    println!("theory              {THEORY:.3}");
    Ok(())
}

#[test]
fn any_number_of_threads_gives_one_estimate_that_agrees_with_theory() {
    let estimates = GENERATORS.map(|generator| {
        let [one, three, sixteen] = THREADS.map(|threads| estimate(generator, threads).unwrap());
        assert_eq!([&three, &sixteen], [&one; 2], "{generator}");
        assert!(one.standard_error < 0.03, "{generator}: {one:?}");
        assert!((one.mean - 4.0).abs() < 3.0 * one.standard_error, "{generator}: {one:?}");
        one.mean
    });
    assert_ne!(estimates[0], estimates[1]);
}
