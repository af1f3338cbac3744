//! Runs criterion, and keeps each benchmark's time so that it can be printed beside its peer's.

use std::{
    collections::HashMap,
    hint::black_box,
    time::{Duration, Instant},
};

use criterion::Criterion;

/// A shared machine's speed drifts from second to second, so for the ratios all benchmarks take turns this often.
const LAPS: usize = 20;

pub struct Race {
    /// Only the first lap runs under criterion.
    criterion: Option<Criterion>,
    /// The fastest pass of each benchmark that was selected.
    fastest: HashMap<String, Duration>,
    lines: Vec<String>,
}

/// What the ratio of our time to the peer's should be.
#[derive(Clone, Copy)]
pub enum Goal {
    None,
    AtMost(f64),
    TimesFaster(f64),
}

impl Race {
    /// Runs `benchmarks` for every lap, and prints what they compare.
    pub fn run(mut benchmarks: impl FnMut(&mut Self)) {
        let criterion = Criterion::default()
            .warm_up_time(Duration::from_millis(50))
            .measurement_time(Duration::from_millis(200))
            .sample_size(10)
            .nresamples(2000);
        let mut race =
            Self { criterion: Some(criterion.configure_from_args()), fastest: HashMap::new(), lines: Vec::new() };
        benchmarks(&mut race);
        race.criterion.take().inspect(Criterion::final_summary);
        for _ in 0..if race.fastest.is_empty() { 0 } else { LAPS } {
            race.lines.clear();
            benchmarks(&mut race);
        }
        println!("\n{}", race.lines.join("\n"));
    }

    /// The seconds that `routine` takes for each of `inputs`, or nothing if it was filtered out.
    ///
    /// It is the fastest pass over all of them, since a busy machine only ever adds time.
    pub fn time<I, O>(&mut self, name: &str, inputs: &[I], mut routine: impl FnMut(&I) -> O) -> Option<f64> {
        let mut pass = |_| {
            let start = Instant::now();
            for input in inputs.iter() {
                drop(black_box(routine(black_box(input))));
            }
            start.elapsed()
        };
        if let Some(criterion) = &mut self.criterion {
            let mut passes = 0;
            criterion.bench_function(name, |bencher| {
                bencher.iter_custom(|rounds| {
                    passes += rounds;
                    (0..rounds).map(&mut pass).sum()
                });
            });
            // Criterion makes a single pass when it only checks that a benchmark works.
            self.fastest.extend((passes > 1).then(|| (name.into(), Duration::MAX)));
        }
        let fastest = self.fastest.get_mut(name)?;
        *fastest = (0..2).map(pass).fold(*fastest, Duration::min);
        Some(fastest.as_secs_f64() / inputs.len() as f64)
    }

    /// Adds a line to the closing table, if both were timed.
    pub fn compare(&mut self, what: &str, ours: Option<f64>, peer_name: &str, peer: Option<f64>, goal: Goal) {
        let (Some(ours), Some(peer)) = (ours, peer) else { return };
        let verdict = |met| if met { "met" } else { "MISSED" };
        let ratio = match goal {
            Goal::None => format!("{:.2}× its time", ours / peer),
            Goal::AtMost(most) => {
                format!("{:.2}× its time (at most {most}: {})", ours / peer, verdict(ours <= peer * most))
            }
            Goal::TimesFaster(least) => {
                format!("{:.1}× as fast (at least {least}: {})", peer / ours, verdict(peer >= ours * least))
            }
        };
        self.lines.push(format!("{what:<34}{:>8.1} µs   {peer_name:<28}{:>8.1} µs   {ratio}", ours * 1e6, peer * 1e6));
    }

    pub fn note(&mut self, line: String) {
        self.lines.push(line);
    }
}
