//! A proof by counting, as JSON and text store it.

use crate::index::Numbered;
use crate::proof::counting::{CountingClaim, Lemma, Placement, Reason};
use crate::rewriting::pattern::{HOLE, Pattern, Substitution};
use crate::rewriting::{System, Term, Variables};
use crate::syntax::patterns::{self, COUNTERS};
use crate::wording::excerpt;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

#[derive(Default, Serialize, Deserialize)]
pub struct StoredCounting {
    pub lemmas: Vec<StoredLemma>,
    pub instance: StoredStep,
}

#[derive(Default, Serialize, Deserialize)]
pub struct StoredLemma {
    pub left: String,
    pub right: String,
    pub induction: bool,
    pub steps: Vec<StoredStep>,
}

#[derive(Default, Serialize, Deserialize)]
pub struct StoredStep {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rule: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lemma: Option<usize>,
    /// Without it, the step is at the root.
    #[serde(rename = "in", skip_serializing_if = "Option::is_none")]
    pub context: Option<String>,
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub values: BTreeMap<String, String>,
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub counts: BTreeMap<String, String>,
}

impl StoredCounting {
    pub fn new(system: &System, claim: &CountingClaim) -> Self {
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

    pub fn resolve(&self, system: &System) -> Result<CountingClaim, String> {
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
