//! The elements that all proofs share: terms, rules, positions and substitutions.

use super::xml::Xml;
use crate::rewriting::{Relation, Rule, RuleId, Symbol, System, Term};
use rustc_hash::FxHashSet;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Version {
    Two,
    Three,
}

#[derive(Clone, Copy)]
pub struct Input<'a> {
    pub system: &'a System,
    pub version: Version,
}

pub type Cpf<'a> = Xml<Input<'a>>;

impl Cpf<'_> {
    /// Version 3 has dropped the wrappers around arguments and sides.
    fn wrapped(&mut self, name: &str, content: impl FnOnce(&mut Self)) {
        if self.context.version == Version::Two { self.element(name, content) } else { content(self) }
    }

    pub fn name(&mut self, symbol: Symbol) {
        self.text("name", self.context.system.signature.name(symbol));
    }

    pub fn term(&mut self, term: &Term, variables: &[String]) {
        match term {
            Term::Var(variable) => self.text("var", &variables[*variable]),
            Term::App(symbol, args) => self.element("funapp", |cpf| {
                cpf.name(*symbol);
                args.iter().for_each(|arg| cpf.wrapped("arg", |cpf| cpf.term(arg, variables)));
            }),
        }
    }

    pub fn rule(&mut self, index: RuleId) {
        let rule = &self.context.system.rules[index];
        self.element("rule", |cpf| {
            cpf.wrapped("lhs", |cpf| cpf.term(&rule.lhs, &rule.variables));
            cpf.wrapped("rhs", |cpf| cpf.term(&rule.rhs, &rule.variables));
        });
    }

    pub fn trs(&mut self, rules: impl Iterator<Item = RuleId>) {
        self.element("trs", |cpf| cpf.block("rules", |cpf| rules.for_each(|index| cpf.rule(index))));
    }

    pub fn problem(&mut self) {
        let system = self.context.system;
        self.trs(system.rule_ids().filter(|&rule| system.is_strict(rule)));
        match system.relation {
            Relation::Full => {}
            Relation::Innermost | Relation::Outermost => {
                self.element("strategy", |cpf| cpf.empty(system.relation.name()))
            }
            Relation::ContextSensitive => self.element("strategy", Self::replacement_map),
            Relation::Relative => self.element("relativeRules", |cpf| {
                cpf.block("rules", |cpf| system.weak_rules.iter().for_each(|&rule| cpf.rule(rule)))
            }),
        }
    }

    fn replacement_map(&mut self) {
        let system = self.context.system;
        self.block("contextSensitive", |cpf| {
            for symbol in system.signature.symbols().filter(|&symbol| Some(symbol) != system.spare_constant) {
                cpf.element("replacementMapEntry", |cpf| {
                    cpf.name(symbol);
                    cpf.text("arity", system.signature.arity(symbol));
                    system.replacement_map(symbol).for_each(|argument| cpf.text("position", argument + 1));
                });
            }
        });
    }

    /// Version 2 lists the rules that stay, and version 3 those that go.
    pub fn on_rules(&mut self, used: &[RuleId], proof: impl FnOnce(&mut Self)) {
        let Input { system, version } = self.context;
        let kept: FxHashSet<&Rule> = used.iter().map(|&index| &system.rules[index]).collect();
        let stays = |index: RuleId| kept.contains(&system.rules[index]);
        let strict = system.rule_ids().filter(|&index| system.is_strict(index));
        if strict.clone().all(stays) {
            return proof(self);
        }
        self.block("ruleRemoval", |cpf| {
            cpf.trs(strict.filter(|&index| stays(index) == (version == Version::Two)));
            cpf.block("trsNonterminationProof", proof);
        });
    }

    pub fn position(&mut self, position: &[usize]) {
        self.element("positionInTerm", |cpf| position.iter().for_each(|index| cpf.text("position", index + 1)));
    }

    /// Each step has its rule, its position and its result.
    pub fn rewrite_sequence<'t>(
        &mut self,
        start: &Term,
        steps: impl IntoIterator<Item = (RuleId, &'t [usize], &'t Term)>,
        variables: &[String],
    ) {
        self.block("rewriteSequence", |cpf| {
            cpf.element("startTerm", |cpf| cpf.term(start, variables));
            for (rule, position, result) in steps {
                cpf.element("rewriteStep", |cpf| {
                    cpf.position(position);
                    cpf.rule(rule);
                    if !cpf.context.system.is_strict(rule) {
                        cpf.empty("relative");
                    }
                    cpf.term(result, variables);
                });
            }
        });
    }

    pub fn substitution<'t>(&mut self, values: impl Iterator<Item = (usize, &'t Term)>, variables: &[String]) {
        self.block("substitution", |cpf| {
            for (variable, value) in values {
                cpf.element("substEntry", |cpf| {
                    cpf.text("var", &variables[variable]);
                    cpf.term(value, variables);
                });
            }
        });
    }
}
