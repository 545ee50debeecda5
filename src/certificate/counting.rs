//! A proof by counting, as JSON and text store it.

use super::bound::Bound;
use super::envelope::Envelope;
use super::form::{self, Entry, Form, Line, formula, words};
use crate::error::{Parsed, Result};
use crate::index::Numbered;
use crate::proof::counting::{CountingClaim, Lemma, Placement, Reason};
use crate::rewriting::pattern::{HOLE, Pattern, Substitution};
use crate::rewriting::{System, Term, Variables};
use crate::syntax::patterns::{self, COUNTERS};
use crate::wording::excerpt;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

#[derive(Default, Serialize, Deserialize)]
pub struct CountingForm {
    counting: Option<StoredCounting>,
    /// In a text, the lines that place a term are then about the last lemma's right side.
    #[serde(skip)]
    is_past_lemmas: bool,
}

#[derive(Default, Serialize, Deserialize)]
struct StoredCounting {
    lemmas: Vec<StoredLemma>,
    instance: StoredStep,
}

#[derive(Default, Serialize, Deserialize)]
struct StoredLemma {
    left: String,
    right: String,
    induction: bool,
    steps: Vec<StoredStep>,
}

#[derive(Default, Serialize, Deserialize)]
struct StoredStep {
    #[serde(skip_serializing_if = "Option::is_none")]
    rule: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    lemma: Option<usize>,
    /// Without it, the step is at the root.
    #[serde(rename = "in", skip_serializing_if = "Option::is_none")]
    context: Option<String>,
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    values: BTreeMap<String, String>,
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    counts: BTreeMap<String, String>,
}

impl Form for CountingForm {
    type Claim = CountingClaim;
    const NAME: &str = "counting";
    const FIELDS: &[&str] = &["lemma", "from", "to", "starting with", "use", "in", "put", "count", "gives", "again"];

    fn new(system: &System, claim: &CountingClaim) -> Self {
        Self { counting: Some(StoredCounting::new(system, claim)), is_past_lemmas: false }
    }

    fn resolve(&self, system: &System, _: &Envelope) -> Option<Result<CountingClaim, String>> {
        Some(self.counting.as_ref()?.resolve(system).map_err(|cause| format!("counting: {cause}")))
    }

    fn check_term(system: &System, claim: &CountingClaim, term: &str) -> Result<()> {
        form::check_instance_of_start(system, claim, term)
    }

    fn write(system: &System, claim: &CountingClaim, _: Option<&Bound>) -> Vec<String> {
        form::argument_text(system, claim, argument(system, claim))
    }

    fn read(&mut self, entry: Entry, _: &mut Envelope) -> Parsed<()> {
        self.field(entry.name, entry.value).map_or_else(|| entry.malformed(), Ok)
    }
}

impl CountingForm {
    /// `None` if the line is malformed or out of place.
    fn field(&mut self, name: &str, value: &str) -> Option<()> {
        match name {
            "starting with" | "gives" => {}
            "lemma" | "from" | "to" | "use" if self.is_past_lemmas => return None,
            "again" => self.is_past_lemmas = true,
            "lemma" => self
                .counting
                .get_or_insert_default()
                .lemmas
                .push(StoredLemma { induction: value.contains("induction"), ..StoredLemma::default() }),
            "from" | "to" | "use" => lemma_field(self.counting.as_mut()?.lemmas.last_mut()?, name, value)?,
            _ => {
                let counting = self.counting.as_mut()?;
                let step = if self.is_past_lemmas {
                    &mut counting.instance
                } else {
                    counting.lemmas.last_mut()?.steps.last_mut()?
                };
                let earlier = match name {
                    "in" => step.context.replace(value.into()),
                    "put" => assignment(value).map(|(name, value)| step.values.insert(name, value))?,
                    _ => assignment(value).map(|(name, value)| step.counts.insert(name, value))?,
                };
                return earlier.is_none().then_some(());
            }
        }
        Some(())
    }
}

/// `x = …` or `|a b| = …`
fn assignment(text: &str) -> Option<(String, String)> {
    let (name, value) = text.strip_prefix('|').map_or_else(|| text.split_once(' '), |quoted| quoted.split_once('|'))?;
    Some((name.into(), value.trim_start().strip_prefix('=')?.trim().into()))
}

fn lemma_field(lemma: &mut StoredLemma, name: &str, value: &str) -> Option<()> {
    match (name, value.split_once(' ')) {
        ("from", _) => lemma.left = value.into(),
        ("to", _) => lemma.right = value.into(),
        (_, Some(("rule", number))) => {
            lemma.steps.push(StoredStep { rule: Some(number.parse().ok()?), ..StoredStep::default() })
        }
        (_, Some(("lemma", number))) => {
            lemma.steps.push(StoredStep { lemma: Some(number.parse().ok()?), ..StoredStep::default() })
        }
        _ => return None,
    }
    Some(())
}

impl StoredCounting {
    fn new(system: &System, claim: &CountingClaim) -> Self {
        let text = |pattern: &Pattern| patterns::text(system, pattern, &claim.variables);
        let placed = |Placement { context, substitution }: &Placement, names: &[String]| {
            // The first entry for a name is the one that counts.
            let values =
                substitution.values.iter().rev().map(|(variable, value)| (names[*variable].clone(), text(value)));
            let counts = substitution
                .counts
                .iter()
                .rev()
                .map(|(counter, count)| (COUNTERS[counter.index()].into(), patterns::count_text(count)));
            StoredStep {
                context: (*context != Pattern::variable(HOLE)).then(|| text(context)),
                values: values.collect(),
                counts: counts.collect(),
                ..StoredStep::default()
            }
        };
        let step = |(reason, placement): &(Reason, Placement)| match *reason {
            Reason::Rule(rule) => {
                StoredStep { rule: Some(rule.number()), ..placed(placement, &system.rules[rule].variables) }
            }
            Reason::Lemma(place) => StoredStep { lemma: Some(place + 1), ..placed(placement, &claim.variables) },
        };
        let lemma = |lemma: &Lemma| StoredLemma {
            left: text(&lemma.left),
            right: text(&lemma.right),
            induction: lemma.is_inductive,
            steps: lemma.steps.iter().map(step).collect(),
        };
        Self { lemmas: claim.lemmas.iter().map(lemma).collect(), instance: placed(&claim.instance, &claim.variables) }
    }

    fn resolve(&self, system: &System) -> Result<CountingClaim, String> {
        let (mut variables, mut lemmas) = (Variables::default(), Vec::new());
        for StoredLemma { left, right, induction, steps } in &self.lemmas {
            let [left, right] = [left, right].map(|side| patterns::read(system, side, &mut variables));
            let steps = steps.iter().map(|step| step.resolve(system, &mut variables)).collect::<Result<_, _>>()?;
            lemmas.push(Lemma { left: left?, right: right?, is_inductive: *induction, steps });
        }
        let instance = self.instance.placement(system, None, &mut variables)?;
        Ok(CountingClaim { variables: variables.names, lemmas, instance })
    }
}

impl StoredStep {
    fn resolve(&self, system: &System, variables: &mut Variables) -> Result<(Reason, Placement), String> {
        match (self.rule, self.lemma) {
            (Some(number), None) => {
                let rule = system.rule_indices(&[number])?[0];
                Ok((Reason::Rule(rule), self.placement(system, Some(&system.rules[rule].variables), variables)?))
            }
            (None, Some(number @ 1..)) => Ok((Reason::Lemma(number - 1), self.placement(system, None, variables)?)),
            _ => Err("a step needs either a `rule` or a `lemma`, numbered from 1".into()),
        }
    }

    /// A rule has names of its own, and each needs a value.
    fn placement(
        &self,
        system: &System,
        of_rule: Option<&[String]>,
        variables: &mut Variables,
    ) -> Result<Placement, String> {
        if let Some(name) = of_rule.into_iter().flatten().find(|name| !self.values.contains_key(*name)) {
            return Err(format!("a step gives no value for {}", excerpt(name)));
        }
        let mut substitution = Substitution::default();
        for (name, value) in &self.values {
            let variable = match of_rule {
                Some(names) => names.iter().position(|own| own == name),
                None if system.signature.find(name).is_some()
                    || name.is_empty()
                    || name.contains(|c: char| c.is_control() || c == '|') =>
                {
                    None
                }
                None => Term::occurrences(&variables.term(name)).next(),
            };
            substitution.values.push((
                variable.ok_or(format!("{} is no variable there", excerpt(name)))?,
                patterns::read(system, value, variables)?,
            ));
        }
        for (name, count) in &self.counts {
            substitution.counts.push((patterns::read_counter(name)?, patterns::read_count(count)?));
        }
        Ok(Placement {
            context: patterns::read(system, self.context.as_deref().unwrap_or(patterns::HOLE_TEXT), variables)?,
            substitution,
        })
    }
}

fn placement(system: &System, step: &StoredStep) -> Vec<Line> {
    let values =
        step.values.iter().map(|(name, value)| formula(2, "put", format!("{} = {value}", system.quoted(name))));
    let counts = step.counts.iter().map(|(name, count)| formula(2, "count", format!("{name} = {count}")));
    step.context.iter().map(|context| formula(2, "in", context)).chain(values).chain(counts).collect()
}

/// The claim must have been checked.
pub fn argument(system: &System, claim: &CountingClaim) -> Vec<Line> {
    let (stored, mut lines) = (StoredCounting::new(system, claim), Vec::new());
    let text = |pattern: &_| patterns::text(system, pattern, &claim.variables);
    for ((lemma, written), number) in claim.lemmas.iter().zip(&stored.lemmas).zip(1..) {
        let how = if lemma.is_inductive { " by induction on n; for 0 the sides are equal, and for n+1:" } else { "" };
        lines.extend([
            words(0, "", ""),
            words(0, "lemma", format!("{number}, for all counts,{how}").trim_end_matches(',')),
        ]);
        lines.extend([formula(1, "from", &written.left), formula(1, "to", &written.right)]);
        lines.extend(
            lemma
                .ends()
                .iter()
                .filter(|_| lemma.is_inductive)
                .map(|[first, _]| formula(1, "starting with", text(first))),
        );
        for ((reason, placed), step) in lemma.steps.iter().zip(&written.steps) {
            lines.push(words(
                1,
                "use",
                step.rule.map_or_else(|| format!("lemma {}", step.lemma.unwrap_or(0)), |rule| format!("rule {rule}")),
            ));
            lines.extend(placement(system, step));
            lines.extend(
                claim
                    .sides(system, *reason)
                    .and_then(|[_, right]| placed.of(&right))
                    .iter()
                    .map(|result| formula(2, "gives", text(result))),
            );
        }
    }
    lines.extend([
        words(0, "", ""),
        words(0, "again", "the last lemma ends in a term that holds its first, so it repeats for ever"),
    ]);
    lines.extend(placement(system, &stored.instance));
    lines
}
