//! A question, classified once: by what its rules are, its relation, its subject and its goal.
//!
//! `K a (S I I (S I I))` has the normal form `a`, and an infinite reduction too. So what counts as an answer about a
//! term depends on the `Goal`.

use super::agenda::{Agenda, Wanted};
use super::flow::sweep::SharedSighting;
use super::plan::{IMPROVING_WORK, Plan, Sought, WORK, WORK_AFTER_NORMAL_FORM};
use super::termination;
use crate::automaton::{MAX_STATES, Method};
use crate::encoding::Question;
use crate::error::{Error, Result};
use crate::proof::{Certificate, Claim, carrying};
use crate::rewriting::{Combinators, Ground, Notation, Relation, RuleId, Strategy, System, measuring};
use crate::sat::embedded;
use crate::stop::Stop;
use std::sync::{Arc, OnceLock};

/// Rules. Choosing among more would take longer than a search, so then it is all or none.
const MAX_RULES_TO_CHOOSE_FROM: usize = 100;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Subject {
    Rules,
    Term,
    /// The automata of one formula,
    Formula,
    /// or a skeleton under which it has one.
    Skeleton,
}

/// What the rules rewrite, in whichever notation they came.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Material {
    Combinators,
    Strings,
    Terms,
}

/// What a proof about a term must show.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Goal {
    /// The rules may erase, so an infinite reduction is not enough.
    NoNormalForm,
    /// Any proof will do, and there is none once the evaluator has finished.
    EndlessEvaluation,
    /// Any proof will do, and there may be one though the evaluator finishes.
    InfiniteReduction,
}

pub struct Query<'a> {
    pub system: &'a Arc<System>,
    /// The same rules under full rewriting.
    pub full: Arc<System>,
    pub is_full: bool,
    pub material: Material,
    pub subject: Subject,
    pub term: Option<&'a Arc<Ground>>,
    pub goal: Goal,
    /// The evaluator's.
    pub strategy: Strategy,
    pub sought: Sought,
    pub plan: &'a Plan,
    pub stop: &'a Stop,
    pub rules: Vec<RuleId>,
    /// The search leaves here what became of the smallest terms, if the rules are those of combinators.
    pub sighting: SharedSighting,
    carried_rules: OnceLock<Vec<RuleId>>,
}

impl<'a> Query<'a> {
    pub fn new(system: &'a Arc<System>, term: Option<&'a Arc<Ground>>, plan: &'a Plan, stop: &'a Stop) -> Self {
        let (sought, is_full) = (plan.sought(), system.relation == Relation::Full);
        let combinators = Combinators::in_any_notation(system)
            .ok()
            .filter(|all| term.is_none_or(|term| all.is_applicative_ground(term)));
        let material = match combinators {
            Some(_) => Material::Combinators,
            None if system.is_string_system() => Material::Strings,
            None => Material::Terms,
        };
        let never_erases = is_full && combinators.is_some_and(|all| !all.erases());
        // A default that scripts rely on: unasked, only combinators that are written as such get the outermost strategy.
        let is_outermost = never_erases || is_full && material == Material::Combinators && is_typed(system);
        let can_deny_normal_form =
            matches!(sought, Sought::Any | Sought::Flow) || plan.method() == Some(Method::Ez) && plan.rules.is_none();
        let goal = match plan.strategy {
            _ if never_erases => Goal::EndlessEvaluation,
            Some(Strategy::Innermost) if is_full => Goal::EndlessEvaluation,
            Some(Strategy::Outermost) => Goal::NoNormalForm,
            None if is_outermost && can_deny_normal_form => Goal::NoNormalForm,
            _ => Goal::InfiniteReduction,
        };
        Self {
            system,
            full: if is_full { system.clone() } else { system.unrestricted().into() },
            is_full,
            material,
            subject: if term.is_some() { Subject::Term } else { Subject::Rules },
            term,
            goal,
            strategy: plan.strategy.unwrap_or(if is_outermost { Strategy::Outermost } else { Strategy::Innermost }),
            sought,
            plan,
            stop,
            rules: system.rule_ids().collect(),
            sighting: Arc::default(),
            carried_rules: OnceLock::new(),
        }
    }

    pub fn term(&self) -> &'a Arc<Ground> {
        self.term.expect("the subject is a term")
    }

    /// Whether the engines for combinators lead. A loop is sought as for any rules.
    pub fn is_of_combinators(&self) -> bool {
        self.material == Material::Combinators && self.sought != Sought::Loop
    }

    /// Whether one set of rules is aimed at, so that its least automaton is of interest.
    pub fn has_one_target(&self) -> bool {
        self.term.is_some() || self.plan.rules.is_some() || self.is_lone_combinator()
    }

    pub fn is_lone_combinator(&self) -> bool {
        self.is_full && self.is_of_combinators() && self.rules.len() == 1
    }

    /// Whether every endless reduction by these rules shows one under the relation.
    pub fn carries_over(&self, rules: &[RuleId]) -> bool {
        carrying::for_reduction(self.system, rules, self.system.symbols_of(rules).into_iter().collect(), None).is_ok()
    }

    /// The rules for which a theorem would carry a proof over from full rewriting.
    pub fn carried_rules(&self) -> &[RuleId] {
        self.carried_rules.get_or_init(|| match self.system.relation {
            Relation::Relative => measuring::without_endless_weak_rules(self.system, self.rules.clone()),
            _ if self.carries_over(&self.rules) => self.rules.clone(),
            _ if self.rules.len() > MAX_RULES_TO_CHOOSE_FROM => Vec::new(),
            _ => self.rules.iter().fold(Vec::new(), |chosen, &rule| {
                Some([&chosen[..], &[rule]].concat()).filter(|more| self.carries_over(more)).unwrap_or(chosen)
            }),
        })
    }

    /// The kinds of automaton that are sought, with the one that a bound is about first.
    pub fn methods(&self) -> Vec<Method> {
        let (Self { system, plan, is_full, .. }, is_term) = (self, self.term.is_some());
        // Another such default: sizes that are asked for are those of sink automata only for combinators written as such.
        let has_sink = self.is_of_combinators() && *is_full && (is_typed(system) || self.sought == Sought::Any);
        match plan.method() {
            _ if matches!(self.sought, Sought::Flow | Sought::Loop) => Vec::new(),
            // Where rules may erase, only an EZ automaton for all of them shows that there is no normal form.
            method if self.goal == Goal::NoNormalForm && is_term && *is_full => {
                let has_all_rules = system.automaton_rules() == self.rules && plan.rules.is_none();
                Vec::from_iter(method.or(Some(Method::Ez)).filter(|&method| method == Method::Ez && has_all_rules))
            }
            Some(method) => vec![method],
            None if self.goal == Goal::NoNormalForm && is_term => vec![Method::Ez],
            None if has_sink && (is_term || self.rules.len() == 1) => vec![Method::Sink],
            None if is_term && *is_full => vec![Method::Weak, Method::Sink, Method::Ez],
            None => vec![Method::Weak],
        }
    }

    /// One for each method. That no automaton suits is an error only where nothing else is sought.
    pub fn automata(&self) -> Result<Vec<Question>> {
        let question = |method| {
            embedded::require("this search for an automaton")?;
            let question =
                Question::new(self.system, self.plan.rules.clone(), method, 1)?.with_term(self.term.cloned());
            Ok(Question { width: question.width.filter(|_| self.material != Material::Combinators), ..question })
        };
        let questions: Result<Vec<_>> = self.methods().into_iter().map(question).collect();
        let refuse = |what| {
            Err(Error::input(format!(
                "{what} shows only an infinite reduction, so it does not go with --strategy outermost"
            )))
        };
        match self.sought {
            Sought::Automata if self.methods().is_empty() => refuse("such an automaton"),
            Sought::Loop if self.goal == Goal::NoNormalForm => refuse("a loop"),
            Sought::Automata => questions,
            _ => Ok(questions.unwrap_or_default()),
        }
    }

    pub fn termination(&self) -> termination::Setting {
        termination::Setting { for_ceta: self.plan.for_ceta, stop: self.stop.clone() }
    }

    /// With no task on it.
    pub fn agenda(&self) -> Agenda {
        let Self { plan, stop, .. } = *self;
        let mut filters = vec![plan.is_wanted];
        if self.goal == Goal::NoNormalForm && !self.is_full {
            filters.push(Certificate::excludes_normal_form);
        }
        if self.sought == Sought::Loop {
            filters.push(|proof| matches!(proof.claim(), Claim::Loop(_)));
        }
        let minimises = self.term.is_none() && self.has_one_target();
        let wanted = Wanted {
            sizes: plan.sizes.clone().unwrap_or(1..=MAX_STATES),
            filters,
            termination_filter: plan.for_ceta.then_some(plan.is_wanted),
            improving_work: if minimises { plan.minimising_work(stop) } else { plan.scaled(IMPROVING_WORK) },
            work_after_normal_form: match self.sought {
                _ if self.is_full && self.goal != Goal::InfiniteReduction => 0,
                Sought::Automata => plan.scaled(WORK),
                _ => plan.scaled(WORK_AFTER_NORMAL_FORM),
            },
            ..Wanted::any(self.system)
        };
        wanted.agenda(plan.limit(WORK, stop))
    }
}

fn is_typed(system: &System) -> bool {
    system.notation == Notation::Combinator
}
