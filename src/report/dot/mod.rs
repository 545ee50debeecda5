//! Pictures, in DOT: the automaton, and the term with its subterms shared.

mod automaton;
mod flow;
mod lines;
mod looping;
mod painter;
mod processors;
mod term;

use crate::automaton::shortest::ShortestTerms;
use crate::certificate::{combinator_termination, counting, derived, text, transport};
use crate::report::{Certificate, Claim};
use crate::wording::counted;
use painter::Painter;

/// In the title of a proof by processors, which is about all rules of a system, however many.
const MAX_RULES: usize = 30;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Picture {
    /// The two side by side
    Both,
    /// The transitions, as a table with a colour for each state
    Automaton,
    /// The term with its subterms shared, coloured by the states of its run
    Term,
}

/// For Graphviz's HTML-like labels. A backslash would start one of its own escapes.
fn escape(text: &str) -> String {
    text.chars()
        .map(|c| {
            if c == '\\' {
                r"\\".into()
            } else if "<>&\"'[]".contains(c) {
                format!("&#{};", c as u32)
            } else {
                c.to_string()
            }
        })
        .collect()
}

pub fn write(certificate: &Certificate, picture: Picture) -> String {
    let is_by_processors = matches!(certificate.claim(), Claim::Processors(_));
    let written = is_by_processors.then(|| certificate.system().as_written());
    let (system, used) = (written.as_deref().unwrap_or(certificate.system()), certificate.rules_used());
    let shown = if is_by_processors { used.len().min(MAX_RULES) } else { used.len() };
    let rules = used[..shown].iter().map(|&rule| escape(&system.rule_text(rule).replacen(" -> ", " → ", 1)));
    let rules = rules.chain((shown < used.len()).then(|| format!("and {}", counted(used.len() - shown, "more rule"))));
    let rules = rules.chain(text::relation_lines(certificate).into_iter().map(|line| escape(&line)));
    let title =
        format!("<b>{}</b><br/>{}<br/> ", rules.collect::<Vec<_>>().join("<br/>"), certificate.claim().summary());
    let body = body(certificate, picture);
    format!(
        "digraph proof {{\n  graph [label=<{title}>, labelloc=t, fontname=Helvetica, bgcolor=white, pad=0.2, pack=20, packmode=\"array_ut2\", nodesep=0.35, ranksep=0.22];\n  \
         node [fontname=Helvetica, fontsize=12];\n  edge [fontname=Helvetica, fontsize=10, arrowsize=0.6];\n{body}}}\n"
    )
}

fn body(certificate: &Certificate, picture: Picture) -> String {
    let system = &**certificate.system();
    match certificate.claim() {
        Claim::Derived(claim) => {
            // Its nodes have names of their own.
            let steps = lines::graph(derived::argument(system, claim)).replacen("  n0 ", "  derived ", 1);
            steps + &body(&claim.known, picture)
        }
        Claim::Loop(looping) => looping::graph(system, looping),
        Claim::Counting(claim) => lines::graph(counting::argument(system, claim)),
        Claim::Transport(claim) => lines::graph(transport::argument(system, claim)),
        Claim::Termination(claim) => lines::graph(combinator_termination::argument(system, claim)),
        Claim::Processors(claim) => processors::graph(&system.as_written(), claim),
        Claim::Flow(claim) => flow::graph(system, claim, picture),
        Claim::Automaton(claim) => {
            let shortest = ShortestTerms::new(&claim.automaton);
            let painter = Painter { system, claim, shortest: &shortest };
            let automaton = (picture != Picture::Term).then(|| painter.automaton());
            automaton.into_iter().chain((picture != Picture::Automaton).then(|| painter.term(&claim.term()))).collect()
        }
    }
}
