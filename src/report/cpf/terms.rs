//! The elements that all proofs share: terms, rules, positions and substitutions.

use super::xml::Xml;
use crate::proof::termination::{Origin, Symbols};
use crate::rewriting::{Relation, Rule, RuleId, Signature, Symbol, System, Term};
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
    /// Within a proof of termination, whose steps add symbols.
    pub symbols: Option<&'a Symbols>,
}

impl<'a> Input<'a> {
    pub fn signature(self) -> &'a Signature {
        self.symbols.map_or(&self.system.signature, |symbols| &symbols.signature)
    }
}

pub type Cpf<'a> = Xml<Input<'a>>;

impl Cpf<'_> {
    /// An element that version 3 has dropped, such as those around arguments and sides.
    pub fn wrapped(&mut self, name: &str, content: impl FnOnce(&mut Self)) {
        if self.context.version == Version::Two { self.element(name, content) } else { content(self) }
    }

    pub fn name(&mut self, symbol: Symbol) {
        match self.context.symbols.map_or(&Origin::Plain, |symbols| symbols.origin(symbol)) {
            Origin::Plain => self.text("name", self.context.signature().name(symbol)),
            Origin::Marked(plain) => self.element("sharp", |cpf| cpf.name(*plain)),
            Origin::Labelled(plain, values) => self.element("labeledSymbol", |cpf| {
                cpf.name(*plain);
                cpf.element("numberLabel", |cpf| values.iter().for_each(|value| cpf.text("number", value)));
            }),
        }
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
        self.sides(&rule.lhs, &rule.rhs, &rule.variables);
    }

    pub fn sides(&mut self, lhs: &Term, rhs: &Term, variables: &[String]) {
        self.element("rule", |cpf| {
            cpf.wrapped("lhs", |cpf| cpf.term(lhs, variables));
            cpf.wrapped("rhs", |cpf| cpf.term(rhs, variables));
        });
    }

    /// The critical pairs join in at most so many steps on each side.
    pub fn joining(&mut self, steps: usize) {
        let name = if self.context.version == Version::Two { "joinableCriticalPairsBFS" } else { "joinAutoBfs" };
        self.element("wcrProof", |cpf| cpf.text(name, steps));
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
        let Input { system, version, .. } = self.context;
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
