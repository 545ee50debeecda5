//! Hands a solver only the part of a compact formula that is asked for, with constants folded away.
//!
//! A left, right or pick variable is implied in one direction only, so it may be replaced by just what its
//! clauses say. Under a cube or a skeleton that is mostly a constant or another literal.

use super::tuning::{LISTED_VARIABLES, WORK_PER_DEFINITION};
use crate::encoding::Formula;
use crate::sat::embedded::Embedded;
use crate::sat::{ClauseOutput, Lit};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::ops::Range;

const TRUE: Lit = Lit(i64::MAX);
const FALSE: Lit = Lit(-i64::MAX);

/// Clauses, end to end.
#[derive(Default)]
struct Clauses {
    literals: Vec<Lit>,
    ends: Vec<usize>,
}

impl Clauses {
    fn get(&self, index: usize) -> &[Lit] {
        &self.literals[index.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[index]]
    }

    fn clear(&mut self) {
        self.literals.clear();
        self.ends.clear();
    }
}

impl ClauseOutput for Clauses {
    fn add(&mut self, clause: &[Lit]) {
        self.literals.extend_from_slice(clause);
        self.ends.push(self.literals.len());
    }
}

pub struct Folding<'a> {
    formula: &'a Formula,
    pub solver: Embedded,
    /// What stands for each of the formula's variables that has turned up: a constant, or a literal of the solver.
    listed: Vec<Option<Lit>>,
    others: FxHashMap<u64, Lit>,
    variables: i64,
    definitions: u64,
    spare_buffers: Vec<Clauses>,
}

impl<'a> Folding<'a> {
    /// The `units` must be about transitions.
    pub fn new(formula: &'a Formula, solver: Embedded, units: &[Lit]) -> Self {
        let mut folding = Self {
            formula,
            solver,
            listed: vec![None; LISTED_VARIABLES.min(formula.layout.variables + 1) as usize],
            others: FxHashMap::default(),
            variables: 0,
            definitions: 0,
            spare_buffers: Vec::new(),
        };
        for &unit in units {
            if folding.known(unit) == Some(FALSE) {
                folding.solver.add(&[]);
            }
            folding.remember(unit, TRUE);
        }
        folding
    }

    pub fn work(&self) -> u64 {
        self.solver.work() + WORK_PER_DEFINITION * self.definitions
    }

    /// Right after a satisfiable answer only.
    pub fn is_true(&mut self, variable: Lit) -> bool {
        self.stand_in(variable).is_some_and(|value| value == TRUE || (value != FALSE && self.solver.is_true(value)))
    }

    /// Whether it is true in every model, as far as the solver knows.
    pub fn is_settled(&self, literal: Lit) -> bool {
        self.known(literal) == Some(TRUE)
    }

    #[inline]
    fn stand_in(&self, literal: Lit) -> Option<Lit> {
        let variable = literal.variable();
        let value = self.listed.get(variable as usize).copied().unwrap_or_else(|| self.others.get(&variable).copied());
        value.map(|value| value.with_sign(literal.is_positive()))
    }

    fn known(&self, literal: Lit) -> Option<Lit> {
        self.stand_in(literal).map(|value| match value {
            TRUE | FALSE => value,
            _ => self.solver.fixed(value).map_or(value, |holds| TRUE.with_sign(holds)),
        })
    }

    fn remember(&mut self, literal: Lit, value: Lit) {
        let value = value.with_sign(literal.is_positive());
        match self.listed.get_mut(literal.variable() as usize) {
            Some(place) => *place = Some(value),
            None => drop(self.others.insert(literal.variable(), value)),
        }
    }

    fn fresh(&mut self) -> Lit {
        self.variables += 1;
        Lit(self.variables)
    }

    fn resolve(&mut self, literal: Lit) -> Lit {
        if let Some(value) = self.known(literal) {
            return value;
        }
        let mut clauses = self.spare_buffers.pop().unwrap_or_default();
        // A closed solver answers nothing, so a huge definition need not be finished.
        let is_open = !self.solver.is_closed();
        let owner = self.formula.compact().define(&self.formula.frame, literal.variable(), &mut clauses);
        let (used, value) = match owner.filter(|_| is_open) {
            Some(owner) => (!owner, self.fold_definition(owner, &clauses)),
            None => (Lit(literal.variable() as i64), self.fresh()),
        };
        clauses.clear();
        self.spare_buffers.push(clauses);
        self.remember(used, value);
        value.with_sign(used == literal)
    }

    /// Returns what stands for `!owner`.
    fn fold_definition(&mut self, owner: Lit, clauses: &Clauses) -> Lit {
        self.definitions += 1;
        let (count, mut start) = (clauses.ends.len(), 0);
        let mut picks = SmallVec::<[(Lit, Lit); 16]>::new();
        while start < count && !clauses.get(start).contains(&owner) {
            let unpicked = clauses.get(start)[0];
            let end = (start..count).find(|&index| clauses.get(index)[0] != unpicked).unwrap_or(count);
            picks.push((!unpicked, self.all_of(unpicked, clauses, start..end, &[])));
            start = end;
        }
        self.all_of(owner, clauses, start..count, &picks)
    }

    /// A literal that implies each of these clauses without its `owner`.
    fn all_of(&mut self, owner: Lit, clauses: &Clauses, range: Range<usize>, picks: &[(Lit, Lit)]) -> Lit {
        let rest = |index| clauses.get(index).iter().copied().filter(move |&literal| literal != owner);
        // Looking first saves defining variables that would not matter.
        if range.clone().any(|index| picks.is_empty() && rest(index).all(|literal| self.known(literal) == Some(FALSE)))
        {
            return FALSE;
        }
        let mut open = self.spare_buffers.pop().unwrap_or_default();
        let mut is_false = false;
        for index in range {
            if let Some(clause) = self.fold_clause(rest(index), picks) {
                is_false = clause.is_empty();
                open.add(&clause);
            }
            if is_false {
                break;
            }
        }
        let value = match open.literals[..] {
            _ if is_false => FALSE,
            [] => TRUE,
            [only] => only,
            _ => {
                // The variable keeps its meaning, since the solver tries false first.
                let guard = self.fresh().with_sign(owner.is_positive());
                for index in 0..open.ends.len() {
                    self.solver.add(&open.get(index).iter().copied().chain([guard]).collect::<SmallVec<[Lit; 16]>>());
                }
                !guard
            }
        };
        open.clear();
        self.spare_buffers.push(open);
        value
    }

    /// `None` if the clause is true.
    fn fold_clause(
        &mut self,
        clause: impl Iterator<Item = Lit> + Clone,
        picks: &[(Lit, Lit)],
    ) -> Option<SmallVec<[Lit; 16]>> {
        if picks.is_empty() && clause.clone().any(|literal| matches!(self.stand_in(literal), Some(TRUE))) {
            return None;
        }
        let mut open = SmallVec::new();
        for literal in clause {
            let picked = picks.iter().find(|&&(pick, _)| pick == literal);
            match picked.map_or_else(|| self.resolve(literal), |&(_, value)| value) {
                TRUE => return None,
                FALSE => {}
                value => open.push(value),
            }
        }
        Some(open)
    }
}

impl ClauseOutput for Folding<'_> {
    fn add(&mut self, clause: &[Lit]) {
        if let Some(open) = self.fold_clause(clause.iter().copied(), &[]) {
            self.solver.add(&open);
        }
    }

    fn is_closed(&self) -> bool {
        self.solver.is_closed()
    }
}
