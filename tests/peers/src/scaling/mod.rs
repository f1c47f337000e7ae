//! Whether rdgen's time and memory stay linear, on the inputs most likely to break that.

use anyhow::{Result, ensure};
use rdgen_runtime::Arena;

use crate::contender::Contender;
use crate::probe::{self, Cost};
use crate::random::Random;
use crate::speed::{cell, megabytes};
use crate::workload::MEGABYTE;
use crate::{json, lua};

pub const GROUP: &str = "scaling";
const SIZES: [usize; 2] = [10 * MEGABYTE, 100 * MEGABYTE];
const RUNS: usize = 3;

pub struct Case {
    pub contender: Contender,
    /// Makes an input of about so many bytes.
    pub input: fn(usize) -> String,
}

mod list {
    include!(concat!(env!("OUT_DIR"), "/list.rs"));
}

mod recover {
    include!(concat!(env!("OUT_DIR"), "/recover.rs"));
}

mod rescan {
    include!(concat!(env!("OUT_DIR"), "/rescan.rs"));
}

pub const CASES: &[Case] = &[
    Case {
        contender: Contender::new("json", json::CONTENDERS[0].run),
        input: json::input::records,
    },
    Case { contender: Contender::new("lua", lua::CONTENDERS[0].run), input: lua::input::module },
    Case {
        contender: Contender::new("right-recursion", |source, goal| {
            goal.finish(&list::parse(&Arena::new(), source)?, |_| Ok(String::new()))
        }),
        input: |bytes| Random::fill(bytes, |random| random.name() + "\n"),
    },
    Case {
        contender: Contender::new("rescanning", |source, goal| {
            goal.finish(&rescan::parse(&Arena::new(), source)?, |_| Ok(String::new()))
        }),
        input: |bytes| "a".repeat(bytes),
    },
    Case {
        contender: Contender::new("error-on-each-line", |source, _| {
            let errors = recover::parse_recovering(&Arena::new(), source).errors;
            ensure!(errors.len() == source.lines().count(), "{} errors", errors.len());
            Ok(String::new())
        }),
        input: |bytes| Random::fill(bytes, |random| format!("let {}_x = ;\n", random.name())),
    },
];

pub const HEADING: &str = "\
Scaling, in a fresh process, the median of three runs; linear growth is 10
  input               10 MB: s   peak MB  100 MB: s   peak MB   growth: time   memory";

impl Case {
    /// A line of the table under [`HEADING`].
    pub fn measure(&self) -> Result<String> {
        let (small, large) = (self.cost(SIZES[0])?, self.cost(SIZES[1])?);
        let [small_peak, large_peak] = [small, large].map(|cost| cost.peak_bytes.map(megabytes));
        Ok(format!(
            "  {:<18} {:>9.3} {:>9} {:>10.3} {:>9} {:>14.2} {:>8}",
            self.contender.name,
            small.seconds,
            cell(small_peak),
            large.seconds,
            cell(large_peak),
            large.seconds / small.seconds,
            cell(large_peak.zip(small_peak).map(|(large, small)| large / small)),
        ))
    }

    fn cost(&self, bytes: usize) -> Result<Cost> {
        let source = (self.input)(bytes);
        let runs = (0..RUNS).map(|_| probe::measure(GROUP, self.contender.name, &source));
        let mut costs = runs.collect::<Result<Vec<_>>>()?;
        costs.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
        Ok(costs[RUNS / 2])
    }
}
