//! A loop in CPF.

use super::terms::Cpf;
use crate::proof::looping::Loop;
use crate::rewriting::{Relation, Term};

impl Cpf<'_> {
    pub fn looping(&mut self, looping: &Loop) {
        let (system, variables) = (self.context.system, &looping.variables[..]);
        let mut rules = looping.steps.iter().map(|step| &system.rules[step.rule]);
        if system.relation == Relation::Full && rules.any(|rule| !rule.is_usable()) {
            return self.empty("variableConditionViolated");
        }
        self.block("loop", |cpf| {
            let steps = looping.steps.iter().map(|step| (step.rule, &step.position[..], &step.result));
            cpf.rewrite_sequence(&looping.start, steps, variables);
            let binding = looping.path().instance_binding().unwrap_or_default().into_iter().enumerate();
            cpf.substitution(binding.filter_map(|(variable, value)| Some((variable, value?))), variables);
            cpf.around(looping.path().last_term(), &looping.instance_at, variables);
        });
    }

    fn around(&mut self, term: &Term, hole: &[usize], variables: &[String]) {
        let (Some((&index, rest)), Term::App(symbol, args)) = (hole.split_first(), term) else {
            return self.empty("box");
        };
        self.element("funContext", |cpf| {
            cpf.name(*symbol);
            cpf.element("before", |cpf| args[..index].iter().for_each(|arg| cpf.term(arg, variables)));
            cpf.around(&args[index], rest, variables);
            cpf.element("after", |cpf| args[index + 1..].iter().for_each(|arg| cpf.term(arg, variables)));
        });
    }
}
