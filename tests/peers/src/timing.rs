//! Timing several jobs side by side.

use std::time::{Duration, Instant};

use anyhow::Result;

/// A sample repeats its job for about this long, so that reading the clock does not count.
const SAMPLE: Duration = Duration::from_millis(20);

pub type Job<'a> = Box<dyn Fn() -> Result<()> + 'a>;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Timing {
    /// The median.
    pub seconds: f64,
    /// The distance between the quartiles, as a share of the median.
    pub spread: f64,
}

impl Timing {
    pub fn of(mut samples: Vec<f64>) -> Self {
        samples.sort_by(f64::total_cmp);
        let quantile = |share: f64| {
            let at = share * (samples.len() - 1) as f64;
            let (low, high) = (samples[at.floor() as usize], samples[at.ceil() as usize]);
            low + (high - low) * at.fract()
        };
        let seconds = quantile(0.5);
        Self { seconds, spread: (quantile(0.75) - quantile(0.25)) / seconds }
    }
}

/// Each round samples every job once, in a new order, so that a busy spell hits all alike.
pub fn interleave(jobs: &[Job], rounds: usize) -> Result<Vec<Timing>> {
    let repeats = jobs.iter().map(repeats_per_sample).collect::<Result<Vec<_>>>()?;
    let mut samples = vec![Vec::new(); jobs.len()];
    let mut order: Vec<usize> = (0..jobs.len()).collect();
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..rounds {
        random.shuffle(&mut order);
        for &index in &order {
            // One untimed run pays for the state in which the last job left the caches and heap.
            jobs[index]()?;
            let elapsed = time(&jobs[index], repeats[index])?;
            samples[index].push(elapsed.as_secs_f64() / f64::from(repeats[index]));
        }
    }
    Ok(samples.into_iter().map(Timing::of).collect())
}

fn repeats_per_sample(job: &Job) -> Result<u32> {
    let mut repeats = 1;
    while time(job, repeats)? < SAMPLE {
        repeats *= 2;
    }
    Ok(repeats)
}

fn time(job: &Job, repeats: u32) -> Result<Duration> {
    let start = Instant::now();
    (0..repeats).try_for_each(|_| job())?;
    Ok(start.elapsed())
}
