//! Timing several jobs side by side.

use anyhow::Result;

/// A sample repeats its job for about this many seconds, so that reading the clock does not count.
const SAMPLE: f64 = 0.02;
/// A slow job cuts the rounds short, to about this many seconds of it.
const PATIENCE: f64 = 4.0;
const FEWEST_ROUNDS: usize = 5;

/// Runs so many passes of the job with this number, and gives the CPU seconds of one.
pub type Jobs<'j> = dyn FnMut(usize, u32) -> Result<f64> + 'j;

#[derive(Debug)]
pub struct Timing {
    /// The median.
    pub seconds: f64,
    /// The distance between the quartiles, as a share of the median.
    pub spread: f64,
    rounds: Vec<f64>,
}

impl Timing {
    pub fn of(rounds: Vec<f64>) -> Self {
        let mut samples = rounds.clone();
        samples.sort_by(f64::total_cmp);
        let quantile = |share: f64| {
            let at = share * (samples.len() - 1) as f64;
            let (low, high) = (samples[at.floor() as usize], samples[at.ceil() as usize]);
            low + (high - low) * at.fract()
        };
        let seconds = quantile(0.5);
        Self { seconds, spread: (quantile(0.75) - quantile(0.25)) / seconds, rounds }
    }

    /// Compares round by round, because the host's speed can change in the middle of a comparison.
    pub fn lead_over(&self, other: &Self) -> f64 {
        let ratios = self.rounds.iter().zip(&other.rounds).map(|(own, other)| other / own);
        Self::of(ratios.collect()).seconds
    }
}

/// Each round samples every job once, in a new order, so that a busy spell hits all alike.
pub fn interleave(count: usize, rounds: usize, jobs: &mut Jobs) -> Result<Vec<Timing>> {
    let mut estimate = |job| {
        let first = jobs(job, 1)?;
        if first < SAMPLE { jobs(job, passes(first, SAMPLE)) } else { Ok(first) }
    };
    let estimates = (0..count).map(&mut estimate).collect::<Result<Vec<f64>>>()?;
    let slowest = estimates.iter().copied().fold(SAMPLE, f64::max);
    let rounds = rounds.min(((PATIENCE / slowest) as usize).max(FEWEST_ROUNDS));
    let mut samples = vec![Vec::new(); count];
    let mut order: Vec<usize> = (0..count).collect();
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..rounds {
        random.shuffle(&mut order);
        for &job in &order {
            // One untimed pass pays for the state in which the last job left the caches and heap.
            if estimates[job] < 10.0 * SAMPLE {
                jobs(job, 1)?;
            }
            samples[job].push(jobs(job, passes(estimates[job], SAMPLE))?);
        }
    }
    Ok(samples.into_iter().map(Timing::of).collect())
}

/// Runs a job for a second at a time until a just-in-time compiler has stopped improving it.
pub fn warm_up(mut job: impl FnMut(u32) -> Result<f64>) -> Result<()> {
    const MOST_SECONDS: f64 = 15.0;
    let (mut best, mut spent, mut stalls) = (job(1)?, 0.0, 0);
    while stalls < 3 && spent < MOST_SECONDS {
        let passes = passes(best, 1.0);
        let seconds = job(passes)?;
        spent += seconds * f64::from(passes);
        stalls = if seconds < 0.97 * best { 0 } else { stalls + 1 };
        best = best.min(seconds);
    }
    Ok(())
}

/// How many passes of `each` seconds take about `total`.
pub fn passes(each: f64, total: f64) -> u32 {
    (total / each.max(1e-7)).ceil() as u32
}
