//! From steps on patterns with one counter to CeTA's pattern rules. Each tower becomes a variable,
//! which one pumping and one closing expand. So towers cannot be nested.

use super::calculus::{Mapping, NonLoop, PatternRule, Side, find};
use super::one_counter::{Action, Instance, Step, linear, unrolled};
use crate::proof::counting::{CountingClaim, Lemma};
use crate::rewriting::pattern::{Context, Counter, Pattern, Substitution, Top};
use crate::rewriting::towers::names;
use crate::rewriting::{RuleId, System, Term};

/// `copies·n` copies of the context, over a foot that has no tower.
#[derive(Clone, PartialEq)]
struct Tower {
    context: Context,
    copies: usize,
    foot: Pattern,
}

impl Tower {
    fn at_top_of(pattern: &Pattern) -> Option<Self> {
        let Top::Tower(context, _, inner) = pattern.form() else { return None };
        let below = Self::at_top_of(inner).filter(|below| below.context == *context);
        let (copies, foot) = below.map_or((0, inner.clone()), |below| (below.copies, below.foot));
        Some(Self { context: context.clone(), copies: copies + 1, foot })
    }

    fn around(&self, copies: usize, variable: usize) -> Term {
        (0..copies).fold(Term::Var(variable), |inner, _| self.context.substitute(&mut |_| inner.clone()))
    }
}

/// The towers, each with its variable.
#[derive(Clone, Default)]
struct Towers(Vec<(usize, Tower)>);

impl Towers {
    fn pumping(&self) -> Mapping {
        self.0.iter().map(|(variable, tower)| (*variable, tower.around(tower.copies, *variable))).collect()
    }

    fn closing(&self) -> Mapping {
        self.0.iter().map(|(variable, tower)| (*variable, tower.foot.least_term())).collect()
    }

    fn base(&self, pattern: &Pattern) -> Option<Term> {
        match pattern.form() {
            Top::Var(variable) => Some(Term::Var(*variable)),
            Top::App(symbol, args) => {
                Some(Term::App(*symbol, args.iter().map(|arg| self.base(arg)).collect::<Option<_>>()?))
            }
            Top::Tower(..) => {
                let wanted = Tower::at_top_of(pattern)?;
                self.0.iter().find(|(_, tower)| *tower == wanted).map(|(variable, _)| Term::Var(*variable))
            }
        }
    }

    /// The base for a variable that has this pumping and this closing.
    fn base_of(&self, variable: usize, pumped: &Term, closed: &Term) -> Option<Term> {
        if *pumped == Term::Var(variable) {
            return Some(closed.clone());
        }
        let closed = Pattern::from_term(closed, &Pattern::variable)?;
        self.0.iter().find_map(|(own, tower)| {
            let mut layers = std::iter::successors(Some(&closed), |layer| layer.peeled(&tower.context));
            let copies = layers.position(|layer| *layer == tower.foot)?;
            (*pumped == tower.around(tower.copies, variable)).then(|| tower.around(copies, *own))
        })
    }

    /// Writes one side of the rule with these towers' variables.
    fn adopt(&self, rule: PatternRule, side: Side) -> Option<PatternRule> {
        let own = rule.side(side);
        let variables = own.base.variables();
        let base_of = |&variable: &usize| {
            Some((variable, self.base_of(variable, &own.pumping.value(variable), &own.closing.value(variable))?))
        };
        let moved: Mapping = variables.iter().map(base_of).collect::<Option<_>>()?;
        let own_pumping = variables.iter().map(|&variable| (variable, own.pumping.value(variable)));
        let both = self.pumping().0.into_iter().chain(own_pumping).collect();
        rule.with_mappings(side, both, moved.then(&self.closing()))?
            .simplified(side, moved, self.closing())?
            .with_mappings(side, self.pumping(), self.closing())
    }
}

struct Translator<'a> {
    system: &'a System,
    claim: &'a CountingClaim,
    towers: Towers,
    names: Vec<String>,
}

/// With the names of its variables.
pub fn translate(system: &System, claim: &CountingClaim, instance: Instance) -> Option<(NonLoop, Vec<String>)> {
    let last = claim.lemmas.last()?;
    let start = last.left.instance(&instance.substitution)?;
    let steps = unrolled(system, claim, last, instance.substitution)?;
    let mut translator = Translator { system, claim, towers: Towers::default(), names: Vec::new() };
    claim.variables.iter().for_each(|_| _ = translator.fresh());
    translator.towers = translator.name_towers(steps.iter().map(|(_, result)| result).chain([&start]))?;
    let rule = translator.derive(&start, &steps, &translator.towers.clone())?;

    let (own, all) = (translator.name_towers([&start])?, &translator.towers);
    let faster = own
        .0
        .iter()
        .cloned()
        .map(|(variable, tower)| (variable, Tower { copies: tower.copies * instance.factor, ..tower }));
    let rule = Towers(faster.chain(all.0.clone()).collect()).adopt(own.adopt(rule, Side::Left)?, Side::Right)?;
    Some((NonLoop::new(rule, [all.pumping(), all.closing()], instance.factor, instance.offset)?, translator.names))
}

impl Translator<'_> {
    fn fresh(&mut self) -> usize {
        self.names.extend(self.system.signature.unused_names("x").nth(self.names.len()));
        self.names.len() - 1
    }

    /// `None` if some are nested.
    fn name_towers<'p>(&mut self, patterns: impl IntoIterator<Item = &'p Pattern>) -> Option<Towers> {
        let (mut towers, mut pending) = (Towers::default(), Vec::from_iter(patterns));
        while let Some(pattern) = pending.pop() {
            match Tower::at_top_of(pattern) {
                None => pending.extend(pattern.form().parts()),
                Some(tower) if !names([&tower.foot]).1.is_empty() => return None,
                Some(tower) if towers.base(pattern).is_none() => towers.0.push((self.fresh(), tower)),
                Some(_) => {}
            }
        }
        Some(towers)
    }

    /// The first step must be a rule's, at the root.
    fn derive(&mut self, start: &Pattern, steps: &[Step], towers: &Towers) -> Option<PatternRule> {
        let ((Action::Rule(first), _), later) = steps.split_first()? else { return None };
        let (rule, base, mut values) = (&self.system.rules[*first], towers.base(start)?, Vec::new());
        if !rule.lhs.matches(&base, &mut values) || rule.has_fresh_variable() {
            return None;
        }
        let values =
            values.into_iter().zip(self.names.len()..).filter_map(|(value, variable)| Some((variable, value?.clone())));
        let mut derived = PatternRule::of_rule(self.system, *first, self.names.len()).instance(values.collect());
        self.names.extend(rule.variables.clone());
        if !towers.0.is_empty() {
            derived = derived.extended(towers.pumping(), towers.closing())?;
        }
        for (action, result) in later {
            let goal = towers.base(result)?;
            derived = match action {
                Action::Rule(rule) => self.rewrite(derived, *rule, &goal, towers)?,
                Action::Lemma(lemma, values, rounds) => {
                    let (pumped, base) = (self.pump(lemma, values, *rounds)?, &derived.right.base);
                    let (position, ()) = find(base, |position, part| {
                        (*part == pumped.left.base && base.replace(position, pumped.right.base.clone()) == goal)
                            .then_some(())
                    })?;
                    derived.narrowed(pumped, position)?
                }
            };
        }
        Some(derived)
    }

    /// A step in the base, or in the foot of a tower.
    fn rewrite(&self, derived: PatternRule, id: RuleId, goal: &Term, towers: &Towers) -> Option<PatternRule> {
        let (rule, right) = (&self.system.rules[id], &derived.right);
        if let Some((position, _)) =
            find(&right.base, |position, _| rule.apply_at(&right.base, position).filter(|result| result == goal))
        {
            return derived.rewritten(self.system, id, None, position);
        }
        let (variable, position) = right.closing.0.iter().find_map(|(&variable, foot)| {
            let (position, ()) = find(foot, |position, _| {
                let base = towers.base_of(variable, &right.pumping.value(variable), &rule.apply_at(foot, position)?)?;
                (Mapping::from_iter([(variable, base)]).apply(&right.base) == *goal).then_some(())
            })?;
            Some((variable, position))
        })?;
        towers.adopt(derived.rewritten(self.system, id, Some(variable), position)?, Side::Right)
    }

    /// So many rounds of an induction, pumped.
    fn pump(&mut self, lemma: &Lemma, values: &Substitution, rounds: usize) -> Option<PatternRule> {
        let [consumed, produced] = [&lemma.left, &lemma.right].map(towers_on_variables);
        let (mut renaming, mut pumping, mut closing) =
            (Substitution::default(), Mapping::default(), self.towers.closing());
        let mut rounds_of = [Mapping::default(), Mapping::default()];
        for variable in names([&lemma.left]).0 {
            let base = self.towers.base(&Pattern::variable(variable).instance(values)?)?;
            let own = [&consumed, &produced].map(|towers| towers.iter().find(|(own, _)| *own == variable));
            let inner = base.occurrences().filter(|inner| closing.0.contains_key(inner)).collect::<Vec<_>>();
            let value = if own.iter().all(Option::is_none) {
                pumping.0.extend(inner.into_iter().map(|inner| (inner, self.towers.pumping().value(inner))));
                base
            } else {
                let fresh = self.fresh();
                for (mapping, tower) in rounds_of.iter_mut().zip(own) {
                    mapping.0.extend(tower.map(|(_, tower)| (fresh, tower.around(tower.copies * rounds, fresh))));
                }
                let pumped = |&inner: &usize| self.towers.pumping().value(inner).substitute(&mut |_| Term::Var(fresh));
                pumping.0.extend(inner.first().map(|inner| (fresh, pumped(inner))));
                closing.0.insert(fresh, closing.apply(&base));
                Term::Var(fresh)
            };
            renaming.values.push((variable, Pattern::from_term(&value, &Pattern::variable)?));
        }
        let with_count = |count| Substitution { counts: vec![(Counter::FIRST, linear(0, count))], ..renaming.clone() };
        let steps = unrolled(self.system, self.claim, lemma, with_count(rounds - 1))?;
        let plain = self.derive(&lemma.left.instance(&with_count(rounds))?, &steps, &Towers::default())?;
        let [consumed, produced] = rounds_of;
        let pumped = match lemma.right.form() {
            Top::Tower(..) => plain.pumped_in_context(consumed, self.fresh())?,
            _ => plain.pumped(consumed, produced)?,
        };
        self.towers.adopt(self.towers.adopt(pumped.extended(pumping, closing)?, Side::Left)?, Side::Right)
    }
}

/// The tallest tower on a variable comes first.
fn towers_on_variables(pattern: &Pattern) -> Vec<(usize, Tower)> {
    let on_variable = |tower: Tower| match *tower.foot.form() {
        Top::Var(variable) => Some((variable, tower)),
        _ => None,
    };
    pattern.subpatterns().filter_map(Tower::at_top_of).filter_map(on_variable).collect()
}
