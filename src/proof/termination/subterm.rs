//! The subterm criterion (Hirokawa and Middeldorp, 2004). Choose one argument of each marked symbol. If each pair takes it to
//! a subterm, a minimal chain takes it to a proper subterm only finitely often.

use super::order::Comparison;
use super::{Number, Problem};
use crate::error::Result;
use crate::proof::{Budget, invalid};
use crate::rewriting::Term;
use std::collections::BTreeMap;

/// A term is greater than its proper subterms.
pub fn compare(large: &Term, small: &Term) -> Comparison {
    match large.subterms().position(|part| part == small) {
        None => Comparison::Unknown,
        Some(0) => Comparison::AtLeast,
        Some(_) => Comparison::Greater,
    }
}

pub(super) fn remove(
    problem: &Problem,
    projection: &BTreeMap<String, usize>,
    removed: &[Number],
    budget: &Budget,
) -> Result<Problem> {
    const NAME: &str = "subterm criterion";
    let (pairs, projection) = (problem.needs_pairs(NAME)?, problem.symbols.resolve(projection)?);
    problem.needs_minimal_chains(NAME)?;
    for pair in pairs {
        budget.spend(pair.lhs.size() + removed.len() / 8)?;
        let [large, small] =
            [&pair.lhs, &pair.rhs].map(|side| side.args().get(projection.get(&side.root()?)?.checked_sub(1)?));
        match large.zip(small).map(|(large, small)| compare(large, small)) {
            Some(Comparison::Greater) => {}
            Some(Comparison::AtLeast) if !removed.contains(&pair.number) => {}
            Some(_) => return invalid(NAME, format!("pair {} does not go to such a subterm", pair.number)),
            None => return invalid(NAME, format!("a side of pair {} has no chosen argument", pair.number)),
        }
    }
    projection.iter().try_for_each(|(&symbol, &&number)| problem.symbols.argument(symbol, number).map(drop))?;
    problem.without(removed, false)
}
