//! Proofs under each relation, held against real steps. This file has its own terms, parser and rewriting, so that it
//! shares nothing with the checker.

use neverhalt::{Format, Options, Problem, Relation, Stop, Verdict};
use serde_json::Value;
use std::collections::HashMap;

const SYMBOLS: [(&str, usize); 6] = [("a", 0), ("b", 0), ("f", 1), ("g", 1), ("h", 2), ("k", 2)];
/// The arguments that the replacement map freezes.
const FROZEN: [(&str, usize); 2] = [("g", 0), ("h", 1)];
const RELATIONS: [&str; 4] = ["innermost", "outermost", "context-sensitive", "relative"];
const TURNS: usize = 25;
/// Symbols. Copying rules pass it after some ten turns.
const LARGE: usize = 2000;

#[derive(Clone, PartialEq, Eq, Hash)]
struct Term(String, Vec<Term>);

impl Term {
    fn parse(text: &str) -> Self {
        let mut open = vec![Vec::<Term>::new()];
        for word in text.replace('(', "( ").replace(')', " )").split(' ') {
            let term = match word {
                "(" => {
                    open.push(Vec::new());
                    continue;
                }
                ")" => open.pop().map(|mut parts| Term(parts.remove(0).0, parts)).unwrap(),
                name => Term(name.into(), Vec::new()),
            };
            open.last_mut().unwrap().push(term);
        }
        open.remove(0).remove(0)
    }

    fn size(&self) -> usize {
        1 + self.1.iter().map(Self::size).sum::<usize>()
    }

    /// In a rule, any name that is no symbol is a variable.
    fn matches<'a>(&'a self, term: &'a Term, values: &mut HashMap<&'a str, &'a Term>) -> bool {
        if SYMBOLS.iter().all(|(name, _)| *name != self.0) {
            return *values.entry(&self.0).or_insert(term) == term;
        }
        self.0 == term.0 && self.1.iter().zip(&term.1).all(|(pattern, part)| pattern.matches(part, values))
    }

    fn with(&self, values: &HashMap<&str, &Term>) -> Term {
        let built = || Term(self.0.clone(), self.1.iter().map(|arg| arg.with(values)).collect());
        values.get(&*self.0).map_or_else(built, |&value| value.clone())
    }
}

struct World {
    /// The last one is weak, if the relation is relative.
    rules: Vec<[Term; 2]>,
    relation: &'static str,
}

impl World {
    fn is_redex(&self, term: &Term) -> bool {
        self.rules.iter().any(|[left, _]| left.matches(term, &mut HashMap::new()))
    }

    fn is_normal(&self, term: &Term) -> bool {
        !self.is_redex(term) && term.1.iter().all(|arg| self.is_normal(arg))
    }

    fn is_strict(&self, rule: usize) -> bool {
        self.relation != "relative" || rule + 1 < self.rules.len()
    }

    fn may_enter(&self, term: &Term, place: usize) -> bool {
        match self.relation {
            "outermost" => !self.is_redex(term),
            "context-sensitive" => !FROZEN.contains(&(&term.0, place)),
            _ => true,
        }
    }

    /// `None` unless the step is there, and allowed.
    fn step(&self, term: &Term, rule: usize, position: &[usize]) -> Option<Term> {
        let Some((&place, below)) = position.split_first() else {
            let ([left, right], mut values) = (&self.rules[rule], HashMap::new());
            let is_allowed = self.relation != "innermost" || term.1.iter().all(|arg| self.is_normal(arg));
            return (is_allowed && left.matches(term, &mut values)).then(|| right.with(&values));
        };
        let changed = self.step(term.1.get(place).filter(|_| self.may_enter(term, place))?, rule, below)?;
        Some(Term(term.0.clone(), [&term.1[..place], &[changed], &term.1[place + 1..]].concat()))
    }

    /// Returns how many turns it took before the term was large.
    fn unroll(&self, proof: &Value) -> Option<usize> {
        let numbers = |list: &Value| {
            list.as_array().unwrap().iter().map(|number| number.as_u64().unwrap() as usize - 1).collect::<Vec<_>>()
        };
        let (mut term, mut at) = (Term::parse(proof["term"].as_str().unwrap()), Vec::new());
        for (turn, path) in proof.get("lead_in").into_iter().chain([&proof["loop"]; TURNS]).enumerate() {
            let mut has_strict_step = turn == 0 && proof.get("lead_in").is_some();
            for step in path["steps"].as_array().unwrap() {
                let rule = step["rule"].as_u64().unwrap() as usize - 1;
                term = self.step(&term, rule, &[at.clone(), numbers(&step["position"])].concat())?;
                has_strict_step |= self.is_strict(rule);
            }
            at.extend(numbers(&path["instance_at"]));
            if !has_strict_step || term.size() > LARGE {
                return has_strict_step.then_some(turn);
            }
        }
        Some(TURNS)
    }

    fn reducts(&self, term: &Term, position: Vec<usize>, part: &Term, found: &mut Vec<(Term, bool)>) {
        let at_root =
            (0..self.rules.len()).filter_map(|rule| Some((self.step(term, rule, &position)?, self.is_strict(rule))));
        found.extend(at_root);
        for (place, arg) in part.1.iter().enumerate() {
            self.reducts(term, [&position[..], &[place]].concat(), arg, found);
        }
    }

    /// Whether its reducts are few, and no strict step among them is on a cycle.
    fn surely_ends(&self, start: Term) -> bool {
        let (mut terms, mut edges, mut next) = (vec![start], Vec::new(), 0);
        while let Some(term) = terms.get(next).cloned() {
            if term.size() > 40 || terms.len() > 100 {
                return false;
            }
            let mut reducts = Vec::new();
            self.reducts(&term, Vec::new(), &term, &mut reducts);
            for (reduct, is_strict) in reducts {
                let place = terms.iter().position(|known| *known == reduct).unwrap_or(terms.len());
                terms.extend((place == terms.len()).then_some(reduct));
                edges.push((next, place, usize::from(is_strict)));
            }
            next += 1;
        }
        // The most strict steps on a way to each term settle, unless one is on a cycle.
        let mut most = vec![0; terms.len()];
        (0..=terms.len()).any(|_| {
            let before = most.clone();
            edges.iter().for_each(|&(from, to, strict)| most[to] = most[to].max(most[from] + strict));
            most == before
        })
    }
}

fn random_term(random: &mut fastrand::Rng, depth: usize, variables: &[&str], is_root: bool) -> String {
    if !is_root && !variables.is_empty() && random.u8(..3) <= u8::from(depth == 0) {
        return variables[random.usize(..variables.len())].into();
    }
    match SYMBOLS[random.usize(..if depth == 0 { 2 } else { SYMBOLS.len() })] {
        (name, 0) => name.into(),
        (name, arity) => {
            format!(
                "({name} {})",
                (0..arity).map(|_| random_term(random, depth - 1, variables, false)).collect::<Vec<_>>().join(" ")
            )
        }
    }
}

fn random_rules(random: &mut fastrand::Rng) -> Vec<[String; 2]> {
    let rule = |_| {
        let depth = random.usize(1..=2);
        let left = random_term(random, depth, &["x", "y"], true);
        let variables: Vec<&str> = ["x", "y"].into_iter().filter(|name| left.contains(name)).collect();
        let right = random_term(random, 3, &variables, false);
        [left, right]
    };
    (0..3).map(rule).collect()
}

fn problem(rules: &[[String; 2]], relation: &'static str) -> (World, Problem) {
    let world =
        World { rules: rules.iter().map(|sides| sides.each_ref().map(|side| Term::parse(side))).collect(), relation };
    let has_map = relation == "context-sensitive";
    let mut text = format!("(format {})", if has_map { "CSTRS" } else { "TRS" });
    for (name, arity) in SYMBOLS {
        let active =
            (0..arity).filter(|&place| !FROZEN.contains(&(name, place))).map(|place| format!(" {}", place + 1));
        let map = if has_map { format!(" :replacement-map ({})", active.collect::<String>()) } else { String::new() };
        text += &format!("(fun {name} {arity}{map})");
    }
    for (rule, [left, right]) in rules.iter().enumerate() {
        text += &format!("(rule {left} {right}{})", if world.is_strict(rule) { "" } else { " :cost 0" });
    }
    let problem = Problem::parse(&text).unwrap();
    let problem = match relation {
        "innermost" => problem.with_rewriting(Relation::Innermost).unwrap(),
        "outermost" => problem.with_rewriting(Relation::Outermost).unwrap(),
        _ => problem,
    };
    (world, problem)
}

/// Returns whether the proof is a loop that was unrolled for all turns.
fn confirm(world: &World, outcome: &neverhalt::Outcome) -> bool {
    let text = outcome.render(Format::Json).unwrap();
    let proof: Value = serde_json::from_str(&text).unwrap();
    assert_eq!(proof["rewriting"], world.relation);
    assert!(!world.surely_ends(Term::parse(proof["term"].as_str().unwrap())), "{text}");
    proof.get("loop").is_some() && proof.get("carried_by").is_none() && world.unroll(&proof).expect(&text) == TURNS
}

#[test]
fn every_accepted_proof_has_its_allowed_steps() {
    let mut random = fastrand::Rng::with_seed(21);
    let (mut unrolled, mut automata, mut changed) = ([0; 4], 0, [0; 2]);
    for round in 0..900 {
        let rules = random_rules(&mut random);
        let (world, problem) = problem(&rules, RELATIONS[round % 4]);
        let mut options = Options::default();
        options.effort = 0.0001;
        options.term = (round / 4 % 3 == 1).then(|| random_term(&mut random, 3, &[], true));
        let is_linear = |[left, _]: &[String; 2]| left.matches('x').count() < 2 && left.matches('y').count() < 2;
        options.states = (round / 4 % 3 == 2 && is_linear(&rules[0])).then_some(1..=4);
        let outcome =
            neverhalt::prove(&problem, &options, &Stop::new()).unwrap_or_else(|error| panic!("{problem}: {error}"));
        if let Some(normal_form) = outcome.normal_form().map(|text| Term::parse(&text)) {
            let mut reducts = Vec::new();
            world.reducts(&normal_form, Vec::new(), &normal_form, &mut reducts);
            assert!(reducts.is_empty(), "{problem}");
        }
        if outcome.verdict() != Verdict::NonTerminating {
            continue;
        }
        unrolled[round % 4] += usize::from(confirm(&world, &outcome));
        automata += usize::from(outcome.states().is_some());

        let mut proof: Value = serde_json::from_str(&outcome.render(Format::Json).unwrap()).unwrap();
        for relation in RELATIONS {
            let (world, other) = self::problem(&rules, relation);
            (proof["system"], proof["rewriting"]) = (other.to_string().into(), relation.into());
            let checked = neverhalt::check(&proof.to_string(), None);
            checked.iter().for_each(|outcome| _ = confirm(&world, outcome));
            changed[usize::from(checked.is_ok())] += 1;
        }
    }
    assert!(
        unrolled.iter().chain(&changed).chain([&automata]).all(|&count| count > 25),
        "{unrolled:?} {changed:?} {automata}"
    );
}
