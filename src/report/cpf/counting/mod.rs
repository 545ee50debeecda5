//! A proof by counting as CeTA's `nonLoop`, where it fits.

mod calculus;
mod one_counter;
mod translate;

use super::terms::Cpf;
use crate::proof::counting::CountingClaim;
use crate::rewriting::System;
use calculus::{Component, Family, Inference, Mapping, NonLoop, PatternRule, Side};

/// Instances that are translated. Each is costly, and one that fits mostly comes early.
const MAX_ATTEMPTS: usize = 20;

pub struct Translation {
    proof: NonLoop,
    variables: Vec<String>,
}

impl Translation {
    pub fn new(system: &System, claim: &CountingClaim) -> Option<Self> {
        let mut instances = one_counter::instances(claim).take(MAX_ATTEMPTS);
        let (proof, variables) = instances.find_map(|instance| translate::translate(system, claim, instance))?;
        Some(Self { proof, variables })
    }
}

impl Cpf<'_> {
    pub fn non_loop(&mut self, Translation { proof, variables }: &Translation) {
        self.block("nonLoop", |cpf| {
            cpf.pattern_rule(&proof.rule, variables);
            cpf.mappings(&proof.rest, variables);
            cpf.text("natural", proof.factor);
            cpf.text("natural", proof.offset);
            cpf.position(&proof.position);
        });
    }

    fn mappings<'m>(&mut self, mappings: impl IntoIterator<Item = &'m Mapping>, variables: &[String]) {
        for mapping in mappings {
            self.substitution(mapping.0.iter().map(|(&variable, value)| (variable, value)), variables);
        }
    }

    fn pattern_rule(&mut self, rule: &PatternRule, variables: &[String]) {
        self.block("patternRule", |cpf| {
            for Family { base, pumping, closing } in [&rule.left, &rule.right] {
                cpf.element("patternTerm", |cpf| {
                    cpf.term(base, variables);
                    cpf.mappings([pumping, closing], variables);
                });
            }
            let name = match rule.inference {
                Inference::Rule(_) => "originalRule",
                Inference::Pump(_) => "initialPumping",
                Inference::PumpContext(..) => "initialPumpingContext",
                Inference::Irrelevant(..) | Inference::Simplify(..) => "equivalence",
                Inference::Narrow(_) => "narrowing",
                Inference::Instantiate(..) => "instantiation",
                Inference::Rewrite { .. } => "rewriting",
            };
            cpf.block(name, |cpf| {
                rule.premises.iter().for_each(|premise| cpf.pattern_rule(premise, variables));
                cpf.inference(&rule.inference, variables);
            });
        });
    }

    fn inference(&mut self, inference: &Inference, variables: &[String]) {
        match inference {
            Inference::Rule(rule) => {
                self.rule(*rule);
                self.text("isPair", false);
            }
            Inference::Pump(mappings) => self.mappings(mappings, variables),
            Inference::PumpContext(mapping, position, hole) => {
                self.mappings([mapping], variables);
                self.position(position);
                self.text("var", &variables[*hole]);
            }
            Inference::Irrelevant(side, mappings) => self.equivalence("irrelevant", *side, mappings, variables),
            Inference::Simplify(side, mappings) => self.equivalence("simplification", *side, mappings, variables),
            Inference::Narrow(position) => self.position(position),
            Inference::Instantiate(part, mapping) => {
                self.mappings([mapping], variables);
                self.empty(match part {
                    Component::Base => "base",
                    Component::Pumping => "pumping",
                    Component::Closing => "closing",
                });
            }
            Inference::Rewrite { variable, start, rule, position, result } => {
                self.rewrite_sequence(start, [(*rule, &position[..], result)], variables);
                match variable {
                    Some(variable) => self.element("closing", |cpf| cpf.text("var", &variables[*variable])),
                    None => self.empty("base"),
                }
            }
        }
    }

    fn equivalence(&mut self, kind: &str, side: Side, mappings: &[Mapping; 2], variables: &[String]) {
        self.empty(if side == Side::Left { "left" } else { "right" });
        self.element("patternEquivalence", |cpf| cpf.element(kind, |cpf| cpf.mappings(mappings, variables)));
    }
}
