//! Uncurrying. CeTA wants the copies of rules with one more argument as they are before it.

use super::{At, again};
use crate::proof::termination::uncurrying::Uncurrying;
use crate::report::cpf::terms::Cpf;
use std::collections::BTreeMap;

impl<'a> Cpf<'a> {
    pub(super) fn uncurry(&mut self, application: &str, arities: &BTreeMap<String, usize>, at: At<'a>) {
        let (mut uncurrying, _) = again(|_| Uncurrying::new(at.problem(), application, arities));
        // The new rules are each old one with its copies, and then those that uncurry.
        let (mut new, mut copies) = (at.child(0).rules().iter(), Vec::new());
        for rule in at.rules() {
            let saturated = uncurrying.saturated([&rule.lhs, &rule.rhs], rule.variables.len());
            copies.extend(saturated.into_iter().zip(&mut new).skip(1));
        }
        // The schema demands an entry.
        if uncurrying.forms.is_empty() {
            uncurrying.forms.insert(uncurrying.application, vec![uncurrying.application]);
        }
        self.processor("uncurry", at, |cpf| {
            cpf.block("uncurryInformation", |cpf| {
                cpf.name(uncurrying.application);
                cpf.block("uncurriedSymbols", |cpf| {
                    for (&symbol, forms) in &uncurrying.forms {
                        cpf.entry("uncurriedSymbolEntry", symbol, |cpf| forms.iter().for_each(|&form| cpf.name(form)));
                    }
                });
                cpf.listed("uncurryRules", new);
                cpf.element("etaRules", |cpf| {
                    cpf.block("rules", |cpf| {
                        for (sides, uncurried) in copies {
                            let mut seen = Vec::new();
                            let [lhs, rhs] = sides.map(|side| side.renumber(&mut seen));
                            cpf.sides(&lhs, &rhs, &uncurried.variables);
                        }
                    })
                });
            });
            cpf.listed("trs", at.child(0).rules());
        });
    }
}
