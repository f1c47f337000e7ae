//! `rdgen sample`.

use std::io::Write;

use super::Failure;
use super::args::Sample;
use super::assume::Assumed;
use super::console::Console;
use super::grammar_file::{load_with_start, start_rule};
use crate::advice::Shown;
use crate::json::{Quoted, steers_terminal};
use crate::report::counted;
use crate::report::sample::Sampler;

pub fn run(args: &Sample, console: &mut Console) -> Result<(), Failure> {
    let (analysis, findings) =
        load_with_start(&args.grammar, args.start.clone(), Shown::Count, console)?;
    let start = start_rule(&analysis.grammar, args.start.as_deref())?;
    let max_tokens = args.max_tokens as usize;
    if analysis.sets.shortest[start] > max_tokens {
        let most = counted(max_tokens, "token");
        let help = "help: allow more with `--max-tokens`";
        return Err(Failure::Unable(format!("no sentence has at most {most}\n{help}")));
    }
    let assumed = Assumed::new((&analysis, &findings), &args.assume, console)?;
    let analysis = assumed.analysis(&analysis);
    let mut sampler = Sampler::new(analysis, start, max_tokens, args.seed).assuming(&assumed.hooks);
    let mut has_quoted = false;
    for _ in 0..args.count {
        let Some(sentence) = sampler.next() else {
            let note = match analysis.grammar.semantics.conditions[..] {
                [] => "",
                _ => {
                    "\nnote: the conditions may allow none, or only a few that chance does not find"
                }
            };
            console.error(&format!("the parser rejects every sentence that was tried{note}"));
            return Err(Failure::Rejected);
        };
        if !sentence.contains(|it| it != '\t' && steers_terminal(it)) {
            writeln!(console.out, "{sentence}")?;
            continue;
        }
        if !std::mem::replace(&mut has_quoted, true) {
            console.note("a sentence with a line break or control character is a JSON string");
        }
        writeln!(console.out, "{}", Quoted(&sentence))?;
    }
    Ok(())
}
