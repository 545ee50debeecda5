//! Closure under flat contexts, semantic labelling, and match-bounds.

use super::At;
use crate::proof::termination::bounds::{Bounds, State};
use crate::proof::termination::contexts::{context_variables, flat_contexts};
use crate::proof::termination::labelling::Labelling;
use crate::report::cpf::terms::Cpf;
use std::ops::Range;

impl<'a> Cpf<'a> {
    pub(super) fn close_under_contexts(&mut self, at: At<'a>) {
        let contexts = flat_contexts(at.problem());
        let widest = contexts.iter().map(|&(_, hole)| hole + 1).max().unwrap_or(0);
        let names: Vec<String> = context_variables(at.problem()).take(widest).collect();
        let variables =
            |cpf: &mut Self, places: Range<usize>| names[places].iter().for_each(|name| cpf.text("var", name));
        self.processor("flatContextClosure", at, |cpf| {
            cpf.block("flatContexts", |cpf| {
                for (symbol, hole) in contexts {
                    cpf.element("funContext", |cpf| {
                        cpf.name(symbol);
                        cpf.element("before", |cpf| variables(cpf, 0..hole));
                        cpf.empty("box");
                        cpf.element("after", |cpf| variables(cpf, hole + 1..at.problem().symbols.arity(symbol)));
                    });
                }
            });
            cpf.listed("trs", at.child(0).rules());
        });
    }

    pub(super) fn label(&mut self, Labelling { values, model }: &Labelling, at: At<'a>) {
        self.processor("semlab", at, |cpf| {
            cpf.element("model", |cpf| {
                cpf.block("finiteModel", |cpf| {
                    cpf.text("carrierSize", values);
                    for (name, table) in model {
                        cpf.entry("interpret", cpf.named(name), |cpf| cpf.table(table, *values, 1));
                    }
                })
            });
            cpf.listed("trs", at.child(0).rules());
        });
    }

    fn arithmetic(&mut self, name: &str, parts: impl FnOnce(&mut Self)) {
        self.element("arithFunction", |cpf| cpf.element(name, parts));
    }

    fn operand(&mut self, name: &str, number: usize) {
        self.element("arithFunction", |cpf| cpf.text(name, number));
    }

    /// A function of this argument and the later ones. CeTA computes modulo `values`.
    fn table(&mut self, table: &[usize], values: usize, argument: usize) {
        if table.iter().all(|&value| value == table[0]) {
            return self.operand("natural", table[0]);
        }
        let slope = (table[1] + values - table[0]) % values;
        if table.len() > values || table.windows(2).any(|two| two[1] != (two[0] + slope) % values) {
            return self.cases(table, 0, values, argument);
        }
        self.arithmetic("sum", |cpf| {
            cpf.operand("natural", table[0]);
            cpf.arithmetic("product", |cpf| {
                cpf.operand("natural", slope);
                cpf.operand("variable", argument);
            });
        });
    }

    /// The same, where the argument is known to be at least `value`.
    fn cases(&mut self, table: &[usize], value: usize, values: usize, argument: usize) {
        let length = table.len() / values;
        let own = &table[value * length..][..length];
        if table[value * length..].chunks(length).all(|later| later == own) {
            return self.table(own, values, argument + 1);
        }
        self.arithmetic("ifEqual", |cpf| {
            cpf.operand("variable", argument);
            cpf.operand("natural", value);
            cpf.table(own, values, argument + 1);
            cpf.cases(table, value + 1, values, argument);
        });
    }

    pub(super) fn match_bounds(&mut self, bounds: &Bounds) {
        let finals = |cpf: &mut Self| cpf.element("finalStates", |cpf| cpf.text("state", 0));
        let transition = |cpf: &mut Self, lhs: &dyn Fn(&mut Self), to: State| {
            cpf.element("transition", |cpf| {
                cpf.element("lhs", lhs);
                cpf.element("rhs", |cpf| cpf.text("state", to));
            })
        };
        let transitions = |cpf: &mut Self| {
            for one in &bounds.transitions {
                let lhs = |cpf: &mut Self| {
                    cpf.name(cpf.named(&one.symbol));
                    cpf.text("height", one.height);
                    one.from.iter().for_each(|state| cpf.text("state", state));
                };
                transition(cpf, &lhs, one.to);
            }
            bounds.empty_moves.iter().for_each(|&[from, to]| transition(cpf, &|cpf| cpf.text("state", from), to));
        };
        self.block("bounds", |cpf| {
            cpf.element("type", |cpf| cpf.empty("match"));
            cpf.text("bound", bounds.bound());
            finals(cpf);
            cpf.block("treeAutomaton", |cpf| {
                finals(cpf);
                cpf.block("transitions", transitions);
            });
        });
    }
}
