//! Bounded increase. CPF has the same inferences as our checker, and spells out the constraint that each leaves.

use super::{At, again};
use crate::proof::Budget;
use crate::proof::termination::increase::{Calculus, Constraint, Demand, Increase, Inference, Measure, Outcome, Sides};
use crate::report::cpf::terms::Cpf;
use crate::rewriting::Term;
use std::collections::BTreeSet;
use std::slice::Iter;

/// What all constraints of one derivation share.
#[derive(Clone, Copy)]
struct Setting<'a> {
    calculus: &'a Calculus<'a>,
    demand: Demand,
    /// The name of a new constant, whose value is the bound.
    bound: &'a str,
}

fn claim_alone(claim: Sides) -> Constraint {
    Constraint { general: Vec::new(), equations: Vec::new(), hypotheses: Vec::new(), claim }
}

impl<'a> Cpf<'a> {
    pub(super) fn bounded_increase(&mut self, step: &Increase, at: At<'a>) {
        let (problem, budget) = (at.problem(), Budget::of(usize::MAX));
        let (calculus, obligations) =
            (Calculus::new(problem, &budget), again(|budget| step.obligations(problem, budget)));
        let least = again(|budget| {
            let (measure, mut least) = (Measure::new(problem, &step.measure, budget)?, 0);
            for obligation in obligations.iter().filter(|obligation| obligation.demand == Demand::Bounded) {
                for inequality in step.inequalities(obligation, &calculus)? {
                    least = least.min(measure.least(&[(&inequality.claim[0], 1)])?.unwrap_or(0));
                }
            }
            Ok(least)
        });
        let mut bound = String::from("bound");
        while self.context.signature().find(&bound).is_some() {
            bound.push('\'');
        }
        self.processor("generalRedPairProc", at, |cpf| {
            cpf.red_pair(|cpf| cpf.measure(step, at, &bound, least));
            for (name, numbers) in [("strict", &step.strict), ("bound", &step.bounded)] {
                cpf.listed(name, at.pairs().iter().filter(|pair| numbers.contains(&pair.number)));
            }
            cpf.block("condRedPairProof", |cpf| {
                cpf.text("name", &bound);
                cpf.text("before", step.before);
                cpf.text("after", step.after);
                cpf.block("conditions", |cpf| {
                    for obligation in &obligations {
                        let setting = Setting { calculus: &calculus, demand: obligation.demand, bound: &bound };
                        let links = Constraint::links(&obligation.window);
                        let (start, inferences) = match obligation.inferences {
                            Some(inferences) => {
                                (again(|_| Constraint::of(&obligation.window, step.before)), inferences)
                            }
                            None => (claim_alone(links[step.before].clone()), &[Inference::Conclude][..]),
                        };
                        cpf.block("condition", |cpf| {
                            cpf.constraint(&start, setting);
                            cpf.element("dpSequence", |cpf| {
                                cpf.element("rules", |cpf| links.iter().for_each(|link| cpf.renamed_rule(link)))
                            });
                            cpf.derivation(&start, &mut inferences.iter(), setting);
                        });
                    }
                });
            });
        });
    }

    fn measure(&mut self, step: &Increase, at: At<'a>, bound: &str, least: i128) {
        let sides = at.problem().pairs_and_rules().flat_map(|one| [&one.lhs, &one.rhs]);
        self.block("interpretation", |cpf| {
            cpf.element("type", |cpf| {
                cpf.element("polynomial", |cpf| {
                    cpf.element("domain", |cpf| cpf.empty("integers"));
                    cpf.text("degree", 1);
                })
            });
            cpf.element("interpret", |cpf| {
                cpf.text("name", bound);
                cpf.text("arity", 0);
                cpf.coefficient(|cpf| cpf.number(Some(least)));
            });
            // CeTA has another value than 0 for a symbol that is not listed.
            for symbol in BTreeSet::from_iter(sides.flat_map(Term::subterms).filter_map(Term::root)) {
                let numbers = step.measure.get(at.problem().symbols.name(symbol)).map_or(&[0][..], Vec::as_slice);
                let summand = |cpf: &mut Self, argument: usize| {
                    cpf.coefficient(|cpf| cpf.number(Some(numbers[argument].into())));
                    (argument > 0).then(|| cpf.variable(argument));
                };
                let places = (0..numbers.len()).filter(|&place| place == 0 || numbers[place] != 0);
                cpf.entry("interpret", symbol, |cpf| {
                    cpf.polynomial("sum", |cpf| places.for_each(|at| cpf.polynomial("product", |cpf| summand(cpf, at))))
                });
            }
        });
    }

    /// Its variables go by their numbers.
    fn renamed(&mut self, term: &Term) {
        match term {
            Term::Var(variable) => self.text("var", format!("x{variable}")),
            Term::App(symbol, args) => self.element("funapp", |cpf| {
                cpf.name(*symbol);
                args.iter().for_each(|arg| cpf.wrapped("arg", |cpf| cpf.renamed(arg)));
            }),
        }
    }

    fn renamed_rule(&mut self, [lhs, rhs]: &Sides) {
        self.element("rule", |cpf| {
            cpf.wrapped("lhs", |cpf| cpf.renamed(lhs));
            cpf.wrapped("rhs", |cpf| cpf.renamed(rhs));
        });
    }

    fn conditional(&mut self, kind: &str, content: impl FnOnce(&mut Self)) {
        self.element("conditionalConstraint", |cpf| cpf.element(kind, content));
    }

    fn equation(&mut self, [left, right]: &Sides) {
        self.conditional("constraint", |cpf| {
            cpf.renamed(left);
            cpf.empty("rewrite");
            cpf.renamed(right);
        });
    }

    fn constraint(&mut self, constraint: &Constraint, setting: Setting) {
        if let [variable, rest @ ..] = &constraint.general[..] {
            return self.conditional("all", |cpf| {
                cpf.renamed(&Term::Var(*variable));
                cpf.constraint(&Constraint { general: rest.into(), ..constraint.clone() }, setting);
            });
        }
        let claim = |cpf: &mut Self| {
            cpf.conditional("constraint", |cpf| {
                cpf.renamed(&constraint.claim[0]);
                cpf.empty(if setting.demand == Demand::Strict { "strict" } else { "nonStrict" });
                match setting.demand {
                    Demand::Bounded => cpf.element("funapp", |cpf| cpf.text("name", setting.bound)),
                    _ => cpf.renamed(&constraint.claim[1]),
                }
            })
        };
        if constraint.equations.is_empty() && constraint.hypotheses.is_empty() {
            return claim(self);
        }
        self.conditional("implication", |cpf| {
            constraint.equations.iter().for_each(|equation| cpf.equation(equation));
            constraint.hypotheses.iter().for_each(|hypothesis| cpf.constraint(hypothesis, setting));
            claim(cpf);
        });
    }

    /// A constraint that an inference leaves, and the rest of the derivation for it.
    fn case(&mut self, case: &Constraint, rest: &mut Iter<Inference>, setting: Setting) {
        self.constraint(case, setting);
        self.derivation(case, rest, setting);
    }

    fn derivation(&mut self, old: &Constraint, rest: &mut Iter<Inference>, setting: Setting) {
        let Some(inference) = rest.next() else {
            return self.element("conditionalConstraintProof", |cpf| cpf.empty("final"));
        };
        let (cases, rest) = match again(|_| setting.calculus.infer(old, inference)) {
            Outcome::Cases(cases) => (cases, rest),
            Outcome::Inequality(inequality) => {
                let hypotheses = inequality.given.into_iter().map(claim_alone).collect();
                (vec![Constraint { hypotheses, ..claim_alone(inequality.claim) }], &mut [].iter())
            }
        };
        let equation = |number: usize| &old.equations[number - 1];
        let name = match inference {
            Inference::Clash(_) => "differentConstructor",
            Inference::Decompose(_) => "sameConstructor",
            Inference::Substitute(_) => "variableEquation",
            Inference::Name(..) => "funargIntoVar",
            Inference::Keep(_) | Inference::Conclude => "deleteCondition",
            Inference::Recall(..) => "simplifyCondition",
            Inference::Cases(_) | Inference::Induct(_) => "induction",
        };
        let content = |cpf: &mut Self| {
            match *inference {
                Inference::Clash(number) | Inference::Decompose(number) => cpf.equation(equation(number)),
                Inference::Substitute(number) => {
                    cpf.assignment(setting.calculus.solution(equation(number)).expect("the checker has found it"))
                }
                Inference::Name(number, argument) => {
                    cpf.equation(equation(number));
                    cpf.text("position", argument);
                    cpf.renamed(&Term::Var(old.first_new_variable()));
                }
                Inference::Keep(_) | Inference::Conclude => {}
                Inference::Recall(number, ref equations) => {
                    let (hypothesis, equations) =
                        (&old.hypotheses[number - 1], equations.iter().map(|&at| equation(at)));
                    cpf.constraint(hypothesis, setting);
                    let values = setting.calculus.match_equations(hypothesis, &Vec::from_iter(equations));
                    cpf.element("substitution", |cpf| {
                        for (variable, value) in values.iter().flatten() {
                            cpf.element("substEntry", |cpf| cpf.assignment((*variable, value)));
                        }
                    });
                }
                Inference::Cases(number) => return cpf.induction(old, (number - 1, false), &cases, rest, setting),
                Inference::Induct(number) => return cpf.induction(old, (number - 1, true), &cases, rest, setting),
            }
            cases.iter().for_each(|case| cpf.case(case, rest, setting));
        };
        self.element("conditionalConstraintProof", |cpf| cpf.block(name, content));
    }

    fn assignment(&mut self, (variable, value): (usize, &Term)) {
        self.renamed(&Term::Var(variable));
        self.renamed(value);
    }

    /// To CPF, mere cases are an induction that makes no hypothesis.
    fn induction(
        &mut self,
        old: &Constraint,
        (place, makes_hypotheses): (usize, bool),
        cases: &[Constraint],
        rest: &mut Iter<Inference>,
        setting: Setting,
    ) {
        let call = &old.equations[place][0];
        let entries = |cpf: &mut Self, case: &Constraint| {
            for hypothesis in case.hypotheses.iter().filter(|_| makes_hypotheses) {
                cpf.element("subtermVarEntry", |cpf| {
                    cpf.renamed(&hypothesis.equations[place][0]);
                    old.variables_beside(call).into_iter().for_each(|variable| cpf.renamed(&Term::Var(variable)));
                });
            }
        };
        self.equation(&old.equations[place]);
        self.element("conjuncts", |cpf| {
            old.equations[..place].iter().chain(&old.equations[place + 1..]).for_each(|other| cpf.equation(other));
            old.hypotheses.iter().filter(|_| !makes_hypotheses).for_each(|kept| cpf.constraint(kept, setting));
        });
        self.block("ruleConstraintProofs", |cpf| {
            for (rule, case) in setting.calculus.rules_of(call).iter().zip(cases) {
                cpf.block("ruleConstraintProof", |cpf| {
                    cpf.renamed_rule(&Constraint::apart(rule, old.first_new_variable()));
                    cpf.element("subtermVarEntries", |cpf| entries(cpf, case));
                    cpf.case(case, rest, setting);
                });
            }
        });
    }
}
