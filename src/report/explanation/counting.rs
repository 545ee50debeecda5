//! Why a proof by counting is a proof.

use super::document::{Document, MAX_ROWS, formula, listed};
use super::terms::{self, LEFT_OUT, MAX_SYMBOLS, joined};
use crate::proof::counting::{CountingClaim, Lemma, Reason};
use crate::report::latex::typeset::RAISED;
use crate::rewriting::System;
use crate::rewriting::notation::View;
use crate::rewriting::pattern::{Context, Count, Counter, HOLE, Pattern, Top};
use crate::syntax::patterns::{COUNTERS, HOLE_TEXT, count_text};

pub const STEPS: &[&str] = &["by", "term"];
/// How far below a copy of a context its counter is sought.
const MAX_COPIES: usize = 64;

pub struct Patterns<'a> {
    system: &'a System,
    variables: &'a [String],
    /// Those that are repeated, with their names.
    contexts: Vec<(Context, String)>,
}

impl<'a> Patterns<'a> {
    pub fn new(system: &'a System, claim: &'a CountingClaim) -> Self {
        let placements = claim.lemmas.iter().flat_map(|lemma| &lemma.steps).map(|(_, placement)| placement);
        let placed = placements.chain([&claim.instance]).flat_map(|placement| {
            placement.substitution.values.iter().map(|(_, value)| value).chain([&placement.context])
        });
        let sides = claim.lemmas.iter().flat_map(|lemma| [&lemma.left, &lemma.right]);
        let mut contexts: Vec<Context> = Vec::new();
        for part in sides.chain(placed).flat_map(Pattern::subpatterns) {
            if let Top::Tower(context, ..) = part.form()
                && !contexts.contains(context)
            {
                contexts.push(context.clone());
            }
        }
        let names = system.signature.unused_names("C").filter(|name| !claim.variables.contains(name));
        Self { system, variables: &claim.variables, contexts: contexts.into_iter().zip(names).collect() }
    }

    pub fn text(&self, pattern: &Pattern) -> String {
        self.within(pattern, MAX_SYMBOLS)
    }

    fn within(&self, pattern: &Pattern, symbols: usize) -> String {
        terms::abridged(self.system, pattern, symbols, |pattern| match (self.power(pattern), pattern.form()) {
            (Some((name, count, inner)), _) => {
                let inner = if symbols > 1 { self.within(inner, symbols / 2) } else { LEFT_OUT.into() };
                View::Text(format!("{name}{}{}{}[{inner}]", RAISED[0], count_text(&count), RAISED[1]))
            }
            (_, Top::Var(HOLE)) => View::Text(HOLE_TEXT.into()),
            (_, Top::Var(variable)) => View::Text(self.system.quoted(&self.variables[*variable]).into()),
            (_, Top::App(symbol, args)) => View::App(*symbol, args.iter().collect()),
            (_, Top::Tower(..)) => View::Text(LEFT_OUT.into()),
        })
    }

    /// A context's name, how often it stands at the top if that is no fixed number, and what is inside.
    fn power<'p>(&self, pattern: &'p Pattern) -> Option<(&str, Count, &'p Pattern)> {
        self.contexts.iter().find_map(|(context, name)| {
            let (mut count, mut rest) = (Count::default(), pattern);
            while let Some(inner) = rest.peeled(context).filter(|_| count.constant < MAX_COPIES) {
                (count.constant, rest) = (count.constant + 1, inner);
            }
            while let Top::Tower(own, counter, inner) = rest.form()
                && own == context
            {
                count.counters.push(*counter);
                rest = inner;
            }
            (!count.counters.is_empty()).then_some((&name[..], count, rest))
        })
    }
}

pub fn explain(document: &mut Document, system: &System, claim: &CountingClaim) {
    let patterns = Patterns::new(system, claim);
    let hole = formula(HOLE_TEXT);
    document.heading("Families of terms");
    document.say(format!(
        "The proof follows infinitely many terms at once. A *context* is a term with a hole {hole}, which may occur \
         several times."
    ));
    if let Some((_, name)) = patterns.contexts.first() {
        let [power, x, n] = [&format!("{name}{}n{}[x]", RAISED[0], RAISED[1]), "x", "n"].map(formula);
        document.add(format!(
            "{power} is {x} wrapped {n} times in the context {}, so for 0 it is {x} itself. A letter in such an exponent \
             is a *count*, and stands for any of 0, 1, 2 and so on. The contexts are:",
            formula(name)
        ));
        document.show(
            patterns
                .contexts
                .iter()
                .take(2 * MAX_ROWS)
                .map(|(context, name)| joined(name, "=", terms::term_with(system, context, |_| HOLE_TEXT.into()))),
        );
    }
    document.say(format!(
        "Each lemma says that one term rewrites to another in some number of steps, written {}. It holds for all counts, \
         and for all terms in place of its variables. So it can be used like a rule, on any part of a term.",
        formula("->*")
    ));
    // The last lemma is the one that loops.
    let skipped = claim.lemmas.len().saturating_sub(MAX_ROWS);
    for (place, lemma) in claim.lemmas.iter().enumerate() {
        if skipped == 0 || place + 1 < MAX_ROWS || place + 1 == claim.lemmas.len() {
            prove(document, &patterns, claim, place, lemma);
        } else if place + 1 == MAX_ROWS {
            document.say(format!(
                "Of the {} lemmas, {skipped} are left out here. The checker has gone through all.",
                claim.lemmas.len()
            ));
        }
    }

    let (last, substitution) = (&claim.lemmas[claim.lemmas.len() - 1], &claim.instance.substitution);
    let (variables, counters) = crate::rewriting::towers::names([&last.left]);
    let value = |variable| {
        let variable = Pattern::variable(variable);
        let value = variable.instance(substitution).filter(|value| *value != variable)?;
        Some(format!("{} for {}", patterns.text(&value), patterns.text(&variable)))
    };
    let count = |counter: Counter| {
        let count = Some(substitution.count_of(counter)).filter(|count| *count != Count::of(counter, 0))?;
        Some(format!("{} for {}", formula(count_text(&count)), formula(COUNTERS[counter.index()])))
    };
    let changes = Vec::from_iter(counters.into_iter().filter_map(count).chain(variables.into_iter().filter_map(value)));
    document.heading("Why it never ends");
    document.say(format!(
        "The right side of lemma {} is its left side again{}{}. So the lemma applies to its own result, and then to the \
         next, for ever. Each use takes at least one step. The term of the claim is the left side with 0 for every count.",
        claim.lemmas.len(),
        if changes.is_empty() { String::new() } else { format!(", with {}", listed(changes, "and")) },
        match &claim.instance.context {
            context if *context == Pattern::variable(HOLE) => String::new(),
            context => format!(", inside the context {}", patterns.text(context)),
        }
    ));
}

fn prove(document: &mut Document, patterns: &Patterns, claim: &CountingClaim, place: usize, lemma: &Lemma) {
    document.heading(format!("Lemma {}", place + 1));
    document.show([joined(patterns.text(&lemma.left), "->*", patterns.text(&lemma.right))]);
    let [n, next] = ["n", "n+1"].map(formula);
    if lemma.is_inductive {
        document.say(format!(
            "The proof is by induction on {n}. For 0, the two sides are the same term. Suppose that the lemma holds for \
             {n}. Then it holds for {next}:"
        ));
    }
    let [start, _] = lemma.ends().expect("the claim has been checked");
    let steps = lemma.steps.iter().map(|(reason, placement)| {
        let result = claim.sides(patterns.system, *reason).and_then(|[_, right]| placement.of(&right));
        let by = match *reason {
            Reason::Rule(rule) => format!("rule {rule}"),
            Reason::Lemma(used) if used == place => format!("this lemma for {n}"),
            Reason::Lemma(used) => format!("lemma {}", used + 1),
        };
        vec![by, patterns.text(&result.expect("the claim has been checked"))]
    });
    let rows = [vec!["start".into(), patterns.text(&start)]].into_iter().chain(steps);
    document.first_rows(STEPS, rows, (MAX_ROWS, 1 + lemma.steps.len()));
}
