//! The weighted path order, with an unknown precedence, status and filter. `proof::termination::order` defines it.

use super::Formula;
use super::terms::{Content, Node};
use super::unknowns::Unknowns;
use crate::encoding::weights::circuit::TRUE;
use crate::rewriting::Symbol;
use crate::sat::Lit;

/// Two symbols may share a level in a comparison if their arities multiply to at most this. It takes that many clauses
/// for each place in the status.
const MAX_MIXED_ARGUMENTS: usize = 16;

impl Formula {
    /// Literals that promise that `left` is at least `right`, and that it is greater.
    pub(super) fn compare(&mut self, left: Node, right: Node) -> [Lit; 2] {
        if left == right || self.is_too_large() {
            return [TRUE.with_sign(left == right), !TRUE];
        }
        if let Some(&known) = self.comparisons.get(&(left, right)) {
            return known;
        }
        self.circuit.visits += 4;
        let promises = if self.shape.has_path { self.by_path(left, right) } else { self.compare_values(left, right) };
        *self.comparisons.entry((left, right)).or_insert(promises)
    }

    fn by_path(&mut self, left: Node, right: Node) -> [Lit; 2] {
        let [large, small] = [left, right].map(|node| match self.terms.contents[node].clone() {
            Content::Variable(_) => None,
            Content::Call(symbol, args) => Some((symbol, self.unknowns_of(symbol), args)),
        });
        if large.is_none() && small.is_none() {
            return [!TRUE; 2];
        }
        let promises = [self.circuit.fresh(), if large.is_some() { self.circuit.fresh() } else { !TRUE }];
        self.circuit.clause([!promises[1], promises[0]]);
        let [left_goes, right_goes] =
            [&large, &small].map(|side| side.as_ref().and_then(|side| side.1.gives_way).unwrap_or(!TRUE));
        let weights = self.compare_values(left, right);
        self.circuit.clause([!promises[0], left_goes, right_goes, weights[0]]);
        // Each is enough for `left` to be greater.
        let mut reasons = vec![left_goes, right_goes, weights[1]];
        if let Some((_, own, args)) = &large {
            for (index, &arg) in args.iter().enumerate() {
                let part = self.compare(arg, right);
                self.pass_on(promises, [!own.gives_way_to.get(index).copied().unwrap_or(!TRUE), !TRUE], part);
                reasons.push(self.both(own.in_status[index], part[0]));
            }
        }
        let mut by_roots = [!TRUE; 2];
        if let Some((other_symbol, other, smaller)) = &small {
            by_roots = [self.circuit.fresh(), if large.is_some() { self.circuit.fresh() } else { !TRUE }];
            self.circuit.clause([!by_roots[1], by_roots[0]]);
            for (index, &arg) in smaller.iter().enumerate() {
                let part = self.compare(left, arg);
                self.pass_on(promises, [!other.gives_way_to.get(index).copied().unwrap_or(!TRUE), left_goes], part);
                self.circuit.clause([!by_roots[0], !other.in_status[index], part[1]]);
            }
            match &large {
                Some((symbol, own, larger)) => {
                    let levels = self.compare_levels(*symbol, *other_symbol);
                    let lexically = match symbol == other_symbol || larger.len() * smaller.len() <= MAX_MIXED_ARGUMENTS
                    {
                        true => self.compare_lists((own, larger), (other, smaller)),
                        false => [!TRUE; 2],
                    };
                    self.circuit.clause([!by_roots[0], levels[0]]);
                    self.pass_on(by_roots, [levels[1], !TRUE], lexically);
                }
                // A variable is at least a constant of the lowest level.
                None => other.level.iter().for_each(|&bit| self.circuit.clause([!by_roots[0], !bit])),
            }
        }
        for gap in 0..2 {
            self.circuit.clause(reasons.iter().copied().chain([!promises[gap], by_roots[gap]]));
        }
        promises
    }

    /// Each promise needs its like in `parts`, unless one of `excuses` holds.
    fn pass_on(&mut self, promises: [Lit; 2], excuses: [Lit; 2], parts: [Lit; 2]) {
        (0..2).for_each(|gap| self.circuit.clause([!promises[gap], excuses[0], excuses[1], parts[gap]]));
    }

    /// It promises both.
    fn both(&mut self, one: Lit, other: Lit) -> Lit {
        if other.variable() == TRUE.variable() {
            return if other == TRUE { one } else { other };
        }
        let both = self.circuit.fresh();
        [one, other].into_iter().for_each(|part| self.circuit.clause([!both, part]));
        both
    }

    fn compare_lists(
        &mut self,
        (own, larger): (&Unknowns, &[Node]),
        (other, smaller): (&Unknowns, &[Node]),
    ) -> [Lit; 2] {
        let (common, is_same) = (larger.len().min(smaller.len()), std::ptr::eq(own, other));
        let is_filled = |unknowns: &Unknowns, place: usize| unknowns.is_filled.get(place).copied().unwrap_or(!TRUE);
        // From the last place to the first.
        let mut rest = [!is_filled(other, common), is_filled(own, common)];
        for place in (0..common).rev() {
            let (here, goes_on) = ([self.circuit.fresh(), self.circuit.fresh()], is_filled(other, place));
            self.circuit.clause([!here[1], here[0]]);
            self.circuit.clause([!here[1], is_filled(own, place)]);
            self.circuit.clause([!here[0], !goes_on, is_filled(own, place)]);
            for (index, &large) in larger.iter().enumerate() {
                for (other_index, &small) in smaller.iter().enumerate().filter(|one| !is_same || one.0 == index) {
                    let part = self.compare(large, small);
                    let apart = [!own.status[place][index], !other.status[place][other_index]];
                    self.circuit.clause([!here[0], apart[0], apart[1], part[0]]);
                    (0..2).for_each(|gap| self.circuit.clause([!here[gap], apart[0], apart[1], part[1], rest[gap]]));
                }
            }
            rest = here;
        }
        rest
    }

    fn compare_levels(&mut self, large: Symbol, small: Symbol) -> [Lit; 2] {
        if large == small {
            return [TRUE, !TRUE];
        }
        if let Some(&known) = self.precedences.get(&(large, small)) {
            return known;
        }
        let [own, other] = [large, small].map(|symbol| self.unknowns_of(symbol));
        let promises = [TRUE, !TRUE].map(|if_equal| {
            own.level.iter().zip(&other.level).fold(if_equal, |lower_bits, (&high, &low)| {
                let holds = self.circuit.fresh();
                for [one, other] in [[high, !low], [high, lower_bits], [!low, lower_bits]] {
                    self.circuit.clause([!holds, one, other]);
                }
                holds
            })
        });
        *self.precedences.entry((large, small)).or_insert(promises)
    }
}
