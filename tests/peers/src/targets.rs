//! What rdgen aims for, and whether the figures of this run meet it.

use std::fmt;

use crate::speed::{RDGEN, Race};
use crate::workload::{Language, SMALL};

#[derive(Clone, Copy)]
pub enum Bound {
    AtLeast(f64),
    AtMost(f64),
}

pub struct Target {
    pub work: &'static str,
    pub bound: Bound,
    pub unit: &'static str,
    pub measured: Option<f64>,
}

impl Target {
    pub fn ratio(work: &'static str, bound: Bound, measured: Option<f64>) -> Self {
        Self { work, bound, unit: "×", measured }
    }

    pub fn holds(&self) -> Option<bool> {
        self.measured.map(|measured| match self.bound {
            Bound::AtLeast(least) => measured >= least,
            Bound::AtMost(most) => measured <= most,
        })
    }
}

impl fmt::Display for Target {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let unit = self.unit;
        let bound = match self.bound {
            Bound::AtLeast(least) => format!("≥ {least}{unit}"),
            Bound::AtMost(most) => format!("≤ {most}{unit}"),
        };
        let measured = self.measured.map_or("-".into(), |figure| format!("{figure:.2}{unit}"));
        let verdict = match self.holds() {
            Some(true) => "holds",
            Some(false) => "MISSED",
            None => "not measured",
        };
        write!(f, "  {:<56} {bound:>10} {measured:>11}  {verdict}", self.work)
    }
}

pub fn of_speed(races: &[Race]) -> Vec<Target> {
    let (small, large): (Vec<_>, Vec<_>) = races.iter().partition(|race| race.workload == SMALL);
    let of = |language| -> Vec<_> {
        large.iter().copied().filter(|race| race.language == language).collect()
    };
    let (json, script, lua) = (of(Language::Json), of(Language::Script), of(Language::Lua));
    let json_peers = Language::Json.contenders().iter().map(|contender| contender.name);
    let json_peers: Vec<_> = json_peers.filter(|name| ![RDGEN, "limit"].contains(name)).collect();
    let lead = |work, least, races: &[&Race], peers: &[&str]| {
        Target::ratio(work, Bound::AtLeast(least), lead_over_fastest(races, peers))
    };
    vec![
        lead(
            "JSON, against the fastest of peg, winnow and LALRPOP",
            2.5,
            &json,
            &["peg", "winnow", "lalrpop"],
        ),
        lead("JSON, against serde_json", 2.5, &json, &["serde_json"]),
        lead("JSON, against lelwel", 1.5, &json, &["lelwel"]),
        lead("JSON, against the limit", 0.75, &json, &["limit"]),
        lead("script, against the faster of peg and LALRPOP", 2.0, &script, &["peg", "lalrpop"]),
        lead("Lua, against full_moon (which also keeps trivia)", 5.0, &lua, &["full_moon"]),
        lead("100 bytes, against the fastest peer (not the limit)", 1.0, &small, &json_peers),
        Target::ratio(
            "Peak memory on JSON, against serde_json, worst file",
            Bound::AtMost(1.0),
            worst_memory(&json),
        ),
    ]
}

/// The least, over `peers`, of the geometric mean of rdgen's lead.
fn lead_over_fastest(races: &[&Race], peers: &[&str]) -> Option<f64> {
    let mean = |peer: &&str| {
        let logarithms = races.iter().map(|race| race.lead_over(peer).map(f64::ln));
        let sum = logarithms.sum::<Option<f64>>().filter(|_| !races.is_empty())?;
        Some((sum / races.len() as f64).exp())
    };
    peers.iter().map(mean).collect::<Option<Vec<_>>>()?.into_iter().reduce(f64::min)
}

fn worst_memory(races: &[&Race]) -> Option<f64> {
    let peak = |race: &Race, parser| Some(race.entry(parser)?.peak_bytes? as f64);
    let ratios = races.iter().map(|race| Some(peak(race, RDGEN)? / peak(race, "serde_json")?));
    ratios
        .collect::<Option<Vec<_>>>()?
        .into_iter()
        .filter(|ratio| ratio.is_finite())
        .reduce(f64::max)
}
