//! What the search and the exports ask about patterns. The checker needs none of it.

use super::Term;
use super::pattern::{Context, Count, Counter, HOLE, Pattern, Substitution, Top};

/// The variables and the counters of some patterns, each in the order of their first occurrence.
pub fn names<'a>(patterns: impl IntoIterator<Item = &'a Pattern>) -> (Vec<usize>, Vec<Counter>) {
    let (mut variables, mut counters) = (Vec::new(), Vec::new());
    for part in patterns.into_iter().flat_map(Pattern::subpatterns) {
        match part.form() {
            Top::Var(variable) if *variable != HOLE && !variables.contains(variable) => variables.push(*variable),
            Top::Tower(_, counter, _) if !counters.contains(counter) => counters.push(*counter),
            _ => {}
        }
    }
    (variables, counters)
}

/// One after the other. `first` must list all that matters.
pub fn composed(first: &Substitution, then: &Substitution) -> Option<Substitution> {
    let count = |count: &Count| {
        let parts: Vec<Count> = count.counters.iter().map(|&counter| then.count_of(counter)).collect();
        Count {
            constant: count.constant + parts.iter().map(|part| part.constant).sum::<usize>(),
            counters: parts.into_iter().flat_map(|part| part.counters).collect(),
        }
    };
    Some(Substitution {
        values: first
            .values
            .iter()
            .map(|(variable, value)| Some((*variable, value.instance(then)?)))
            .collect::<Option<_>>()?,
        counts: first.counts.iter().map(|(counter, own)| (*counter, count(own))).collect(),
    })
}

/// A context around a variable, as so many copies of one that is no power itself.
#[derive(Clone, PartialEq)]
pub struct Wrapping {
    pub variable: usize,
    pub context: Context,
    pub copies: usize,
}

/// The term's variables must all be one.
pub fn wrapping(term: &Pattern, variable: usize) -> Option<Wrapping> {
    fn without(term: &Term, part: &Term) -> Term {
        match term {
            Term::App(symbol, args) if term != part => {
                Term::App(*symbol, args.iter().map(|arg| without(arg, part)).collect())
            }
            _ => Term::Var(0),
        }
    }
    let whole = term.least_term();
    let mut path =
        std::iter::successors(Some(&whole), |part| part.args().iter().find(|arg| arg.occurrences().next().is_some()))
            .skip(1);
    path.find_map(|part| {
        let context = without(&whole, part);
        let layers: Vec<&Pattern> = std::iter::successors(Some(term), |layer| layer.peeled(&context)).collect();
        (*layers.last()?.form() == Top::Var(variable)).then(|| Wrapping {
            variable,
            context: context.into(),
            copies: layers.len() - 1,
        })
    })
}
