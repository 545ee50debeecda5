//! Orders, which CPF calls reduction pairs.

use crate::certificate::ceta::{has_maxima, telling_sums};
use crate::proof::termination::order::{Arithmetic, Expression, Interpretation, Order, Precedence, Sum, Value};
use crate::report::cpf::terms::{Cpf, Version};
use crate::rewriting::Symbol;
use std::collections::{BTreeMap, BTreeSet};

type Path = BTreeMap<String, Precedence>;
/// `None` is minus infinity.
type Entry = Option<i128>;

/// The factor of an entry of an argument, or with `None` the constant. Arctic sums add where others multiply.
fn coefficient(expression: &Expression, is_arctic: bool, of: Option<(usize, usize)>) -> Entry {
    if is_arctic {
        let is_its_own = |sum: &&Sum| sum.summands.first().map(|one| (one.argument, one.entry)) == of;
        return expression.0.iter().filter(is_its_own).map(|sum| sum.constant).max();
    }
    Some(telling_sums(expression).next().map_or(0, |sum| {
        match of {
            None => sum.constant,
            Some(of) => (sum.summands.iter().filter(|one| (one.argument, one.entry) == of))
                .fold(0, |all: i128, one| all.saturating_add_unsigned(one.factor)),
        }
    }))
}

impl Cpf<'_> {
    pub(super) fn red_pair(&mut self, order: impl FnOnce(&mut Self)) {
        self.wrapped("orderingConstraintProof", |cpf| cpf.wrapped("redPair", order));
    }

    pub(super) fn order(&mut self, order: &Order) {
        let Some(interpretation) = &order.interpretation else { return self.path_order(order) };
        let unfiltered = |cpf: &mut Self| match &order.path {
            Some(path) => cpf.weighted_path_order(path, interpretation),
            None => cpf.interpretation(interpretation),
        };
        if order.collapsed.is_empty() {
            return unfiltered(self);
        }
        self.block("filteredRedPair", |cpf| {
            cpf.block("argumentFilter", |cpf| cpf.collapsed(order));
            unfiltered(cpf);
        });
    }

    /// An element that opens with a symbol and its arity.
    pub(super) fn entry(&mut self, name: &str, symbol: Symbol, content: impl FnOnce(&mut Self)) {
        self.element(name, |cpf| {
            cpf.name(symbol);
            cpf.text("arity", cpf.context.signature().arity(symbol));
            content(cpf);
        });
    }

    pub(super) fn named(&self, name: &str) -> Symbol {
        self.context.signature().find(name).expect("the checker has found it")
    }

    fn collapsed(&mut self, order: &Order) {
        for (name, argument) in &order.collapsed {
            self.entry("argumentFilterEntry", self.named(name), |cpf| cpf.text("collapsing", argument));
        }
    }

    fn positions(&mut self, name: &str, status: &[usize]) {
        self.element(name, |cpf| status.iter().for_each(|position| cpf.text("position", position)));
    }

    /// A status is a filter here.
    fn path_order(&mut self, order: &Order) {
        let path = || order.path.iter().flatten().filter(|(name, _)| !order.collapsed.contains_key(*name));
        self.block(if self.context.version == Version::Two { "pathOrder" } else { "recursivePathOrder" }, |cpf| {
            cpf.block("statusPrecedence", |cpf| {
                for (name, own) in path() {
                    cpf.entry("statusPrecedenceEntry", cpf.named(name), |cpf| {
                        cpf.text("precedence", own.level);
                        cpf.empty("lex");
                    });
                }
            });
            cpf.block("argumentFilter", |cpf| {
                cpf.collapsed(order);
                for (name, own) in path() {
                    cpf.entry("argumentFilterEntry", cpf.named(name), |cpf| {
                        cpf.positions("nonCollapsing", &own.status)
                    });
                }
            });
        });
    }

    fn weighted_path_order(&mut self, path: &Path, interpretation: &Interpretation) {
        self.block("weightedPathOrder", |cpf| {
            cpf.block("precedenceStatus", |cpf| {
                for (name, own) in path {
                    cpf.entry("precedenceStatusEntry", cpf.named(name), |cpf| {
                        cpf.text("precedence", own.level);
                        cpf.positions("status", &own.status);
                    });
                }
            });
            cpf.interpretation(interpretation);
        });
    }

    fn interpretation(&mut self, interpretation: &Interpretation) {
        let (is_arctic, dimension) = (interpretation.arithmetic == Arithmetic::Arctic, interpretation.dimension);
        let each = |cpf: &mut Self, write: &dyn Fn(&mut Self, &Value)| {
            for (name, value) in &interpretation.symbols {
                cpf.entry("interpret", cpf.named(name), |cpf| write(cpf, value));
            }
        };
        if has_maxima(interpretation) {
            return self.block("maxPoly", |cpf| each(cpf, &|cpf, value| cpf.maximum(&value[0])));
        }
        self.block("interpretation", |cpf| {
            cpf.element("type", |cpf| {
                cpf.element(if dimension == 1 { "polynomial" } else { "matrixInterpretation" }, |cpf| {
                    cpf.element("domain", |cpf| match is_arctic {
                        true => cpf.element("arctic", |cpf| cpf.element("domain", |cpf| cpf.empty("integers"))),
                        false => cpf.empty("naturals"),
                    });
                    if dimension == 1 {
                        return cpf.text("degree", 1);
                    }
                    cpf.text("dimension", dimension);
                    cpf.text("strictDimension", 1);
                })
            });
            each(cpf, &|cpf, value| cpf.linear(value, is_arctic));
        });
    }

    fn maximum(&mut self, expression: &Expression) {
        if telling_sums(expression).next().is_none() {
            return self.text("constant", 0);
        }
        self.element("max", |cpf| {
            for sum in telling_sums(expression) {
                cpf.element("sum", |cpf| {
                    cpf.text("constant", sum.constant);
                    for summand in &sum.summands {
                        cpf.element("product", |cpf| {
                            cpf.text("constant", summand.factor);
                            cpf.text("variable", summand.argument);
                        });
                    }
                });
            }
        });
    }

    fn linear(&mut self, value: &Value, is_arctic: bool) {
        let (dimension, lists_rows) = (value.len(), self.context.version == Version::Three);
        let constant = |cpf: &mut Self| {
            let entries = value.iter().map(|row| coefficient(row, is_arctic, None));
            if dimension == 1 { entries.for_each(|entry| cpf.number(entry)) } else { cpf.vector(entries) }
        };
        let factor = |cpf: &mut Self, argument: usize| {
            let at = |row: usize, column: usize| coefficient(&value[row], is_arctic, Some((argument, column + 1)));
            if dimension == 1 {
                return cpf.number(at(0, 0));
            }
            // Version 2 lists columns.
            let at = |line, place| if lists_rows { at(line, place) } else { at(place, line) };
            cpf.element("matrix", |cpf| {
                (0..dimension).for_each(|line| cpf.vector((0..dimension).map(|place| at(line, place))))
            });
        };
        self.polynomial("sum", |cpf| {
            cpf.coefficient(constant);
            for argument in BTreeSet::from_iter(value.iter().flat_map(Expression::summands).map(|one| one.argument)) {
                cpf.polynomial("product", |cpf| {
                    cpf.coefficient(|cpf| factor(cpf, argument));
                    cpf.variable(argument);
                });
            }
        });
    }

    /// A `sum` or a `product` of polynomials.
    pub(super) fn polynomial(&mut self, name: &str, parts: impl FnOnce(&mut Self)) {
        self.wrapped("polynomial", |cpf| cpf.element(name, parts));
    }

    /// Counted from 1.
    pub(super) fn variable(&mut self, argument: usize) {
        self.wrapped("polynomial", |cpf| cpf.text("variable", argument));
    }

    /// A number, a vector or a matrix as a polynomial.
    pub(super) fn coefficient(&mut self, content: impl FnOnce(&mut Self)) {
        self.wrapped("polynomial", |cpf| cpf.wrapped("coefficient", content));
    }

    pub(super) fn number(&mut self, entry: Entry) {
        match entry {
            Some(number) => self.text("integer", number),
            None => self.empty("minusInfinity"),
        }
    }

    fn vector(&mut self, entries: impl Iterator<Item = Entry>) {
        self.element("vector", |cpf| entries.for_each(|entry| cpf.wrapped("coefficient", |cpf| cpf.number(entry))));
    }
}
