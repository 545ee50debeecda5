//! Which proofs of termination CeTA 2.42 can check. The export refuses the others, and `--ceta` takes no other step.
//!
//! CeTA estimates the graph, usable rules and narrowings just as our checker does, so those steps need no test here.

use crate::error::{Error, Result};
use crate::proof::Budget;
use crate::proof::termination::order::{Arithmetic, Comparison, Expression, Interpretation, Order, Sum, Value};
use crate::proof::termination::uncurrying::Uncurrying;
use crate::proof::termination::{MAX_WORK, Node, Number, Problem, Proof, Step, subterm};
use crate::rewriting::{Relation, Symbol, System, Term};
use rustc_hash::{FxHashMap, FxHashSet};

/// CPF 2 lists a whole problem at each step, with up to 100 bytes for a symbol.
const MAX_SYMBOLS: usize = 5_000_000;
/// Each step is nested in the one before it.
const MAX_STEPS: usize = 10_000;
/// So is each case in the table of a model.
const MAX_VALUES: usize = 1_000;

/// Why CeTA cannot check this proof.
pub fn obstacle(system: &System, proof: &Proof) -> Option<String> {
    tree(system, proof).err().map(|refusal| refusal.to_string())
}

/// The tree of a proof that CeTA can check.
pub fn tree<'a>(system: &System, proof: &'a Proof) -> Result<Vec<Node<'a>>> {
    let relation = system.relation;
    if matches!(relation, Relation::Outermost | Relation::ContextSensitive) {
        return lacks(&format!("termination under {relation} rewriting"));
    }
    proof.steps.iter().try_for_each(admit_kind)?;
    let nodes = proof.tree(system).or_else(|_| lacks(&format!("taking this proof to {relation} rewriting")))?;
    let mut symbols = 0;
    for Node { problem, step, .. } in &nodes {
        symbols += problem.pairs_and_rules().map(|one| one.lhs.size() + one.rhs.size()).sum::<usize>();
        if symbols > MAX_SYMBOLS || proof.steps.len() > MAX_STEPS {
            return too_large();
        }
        step.map_or(Ok(()), |step| admit(step, problem))?;
    }
    Ok(nodes)
}

fn too_large<T>() -> Result<T> {
    Err(Error::input("the proof is too large for CeTA"))
}

fn lacks<T>(what: &str) -> Result<T> {
    Err(Error::input(format!("CeTA has no rule for {what}")))
}

fn lacks_if(is_so: bool, what: &str) -> Result<()> {
    if is_so { lacks(what) } else { Ok(()) }
}

/// What can be told without the problem.
fn admit_kind(step: &Step) -> Result<()> {
    match step {
        Step::ForwardClosures(_) => lacks("match-bounds on forward closures"),
        Step::Drop(_) => lacks("dropping letters from both sides of a rule"),
        Step::Tile(_) => lacks("sparse tiling"),
        Step::Invert => lacks("inverting rules"),
        Step::Disjoint { .. } => lacks("setting apart rules with symbols of their own"),
        Step::Label(labelling) if labelling.values > MAX_VALUES => too_large(),
        Step::BoundedIncrease(step) if step.derivations.iter().flat_map(|one| &one.inferences).count() > MAX_STEPS => {
            too_large()
        }
        _ => Ok(()),
    }
}

/// Fails unless CeTA accepts this step, given that our checker does.
pub fn admit(step: &Step, problem: &Problem) -> Result<()> {
    admit_kind(step)?;
    match step {
        Step::Pairs => lacks_if(problem.has_weak_rules(), "dependency pairs of a system with weak rules"),
        Step::Uncurry { application, arities } => {
            let (uncurrying, _) = Uncurrying::new(problem, application, arities)?;
            let mut copies = problem.rules.iter().map(|rule| uncurrying.saturated([&rule.lhs, &rule.rhs], 0).len());
            lacks_if(copies.any(|copies| copies > 2), "uncurrying a rule that lacks several arguments")
        }
        Step::Subterm { projection, removed } => {
            let projection = problem.symbols.resolve(projection)?;
            let stays_and_falls = problem.pairs.iter().flatten().any(|pair| {
                let [large, small] =
                    [&pair.lhs, &pair.rhs].map(|side| side.args().get(projection.get(&side.root()?)?.checked_sub(1)?));
                large.zip(small).is_some_and(|(large, small)| subterm::compare(large, small) == Comparison::Greater)
                    && !removed.contains(&pair.number)
            });
            lacks_if(stays_and_falls, "keeping a pair that the subterm criterion can remove")
        }
        Step::CloseUnderContexts(_) | Step::Label(_) => {
            lacks_if(mixes_strengths(problem), "labelling where a weak rule is a strict one, bare or in a context")
        }
        Step::RemoveRules { order, .. } => {
            let Some(interpretation) = &order.interpretation else { return Ok(()) };
            lacks_if(has_negative_constant(interpretation), "removing rules with a negative constant")?;
            admit_maxima(interpretation)
        }
        Step::RemovePairs { order, usable_only, removed } => match &order.interpretation {
            Some(interpretation) if has_negative_constant(interpretation) => {
                lacks_if(has_maxima(interpretation), "maxima with a negative constant")?;
                lacks_if(order.path.is_some(), "a weighted path order with a negative constant")?;
                admit_estimates(problem, (order, interpretation), *usable_only, removed)
            }
            other => other.as_ref().map_or(Ok(()), admit_maxima),
        },
        _ => Ok(()),
    }
}

/// CPF does not say which of the new rules are weak. CeTA tells by their origin, which may be in doubt.
fn mixes_strengths(problem: &Problem) -> bool {
    let all: FxHashSet<_> = problem.rules.iter().map(|rule| (&rule.lhs, &rule.rhs, rule.is_weak)).collect();
    problem.rules.iter().any(|rule| {
        let is_inside = |lhs, rhs| all.contains(&(lhs, rhs, !rule.is_weak));
        is_inside(&rule.lhs, &rule.rhs)
            || rule.is_weak
                && rule.lhs.root() == rule.rhs.root()
                && matches!((rule.lhs.args(), rule.rhs.args()), ([lhs], [rhs]) if is_inside(lhs, rhs))
    })
}

/// Those of a natural expression that can be above 0.
pub fn telling_sums(expression: &Expression) -> impl Iterator<Item = &Sum> {
    expression.0.iter().filter(|sum| sum.constant > 0 || !sum.summands.is_empty())
}

fn natural_entries(interpretation: &Interpretation) -> impl Iterator<Item = &Expression> {
    interpretation.symbols.values().flatten().filter(|_| interpretation.arithmetic == Arithmetic::Natural)
}

pub fn has_maxima(interpretation: &Interpretation) -> bool {
    natural_entries(interpretation).any(|entry| telling_sums(entry).count() > 1)
}

fn has_negative_constant(interpretation: &Interpretation) -> bool {
    natural_entries(interpretation).flat_map(telling_sums).any(|sum| sum.constant < 0)
}

fn admit_maxima(interpretation: &Interpretation) -> Result<()> {
    lacks_if(has_maxima(interpretation) && interpretation.dimension > 1, "maxima in a vector")
}

/// Our checker cuts values off at 0 exactly. CeTA estimates a left side from below and a right side from above, so with
/// `p(x) = x - 1` it cannot tell that `p(x)` is at least `p(x)`. Only the constant parts differ.
fn admit_estimates(
    problem: &Problem,
    (order, interpretation): (&Order, &Interpretation),
    usable_only: bool,
    removed: &[Number],
) -> Result<()> {
    let (budget, removed) = (Budget::of(MAX_WORK), FxHashSet::from_iter(removed));
    let (scale, values) = (order.scale(&problem.symbols, &budget)?, problem.symbols.resolve(&interpretation.symbols)?);
    for one in problem.pairs.iter().flatten().chain(problem.rules_to_orient(&scale, usable_only, &budget)?) {
        let [left, right] = [(&one.lhs, false), (&one.rhs, true)].map(|(side, is_from_above)| {
            Estimate::of(&scale.filtered(side), &values, interpretation.dimension, is_from_above).constants
        });
        if left.iter().zip(&right).any(|(left, right)| left < right)
            || removed.contains(&one.number) && left[0] == right[0]
        {
            return Err(Error::input("CeTA estimates negative constants too roughly for an order of this proof"));
        }
    }
    Ok(())
}

struct Estimate {
    constants: Vec<i128>,
    has_variable: bool,
}

impl Estimate {
    fn of(term: &Term, values: &FxHashMap<Symbol, &Value>, dimension: usize, is_from_above: bool) -> Self {
        let mut whole = Self { constants: vec![0; dimension], has_variable: false };
        let Some(value) = term.root().and_then(|root| values.get(&root)) else {
            return Self { has_variable: true, ..whole };
        };
        let parts: Vec<Self> = term.args().iter().map(|arg| Self::of(arg, values, dimension, is_from_above)).collect();
        for (constant, entry) in whole.constants.iter_mut().zip(*value) {
            let Some(sum) = telling_sums(entry).next() else { continue };
            *constant = sum.constant;
            for summand in &sum.summands {
                let (part, factor) = (&parts[summand.argument - 1], summand.factor.try_into().unwrap_or(i128::MAX));
                *constant = constant.saturating_add(part.constants[summand.entry - 1].saturating_mul(factor));
                whole.has_variable |= part.has_variable;
            }
        }
        if is_from_above || !whole.has_variable {
            whole.constants.iter_mut().for_each(|constant| *constant = 0.max(*constant));
        }
        whole
    }
}
