//! Classes by shape: a small term is its own class, and a large one is cut off at some depth.
//! Only a head and its number of arguments remain at the cut, and a redex may take the shape of its result. A grain
//! fixes these choices. No one grain serves all terms, so each gets a growing budget in turn.

use super::fixpoint::Classifier;
use super::tuning::{
    BEST_DEPTH, BEST_EXACT, EXACT, GRAIN_FUELS, INNERMOST_OPENERS, JITTER, MAX_CONTRACTIONS, MAX_GRAIN_DEPTH,
    OUTERMOST_OPENERS, USUAL_FUEL, WARM_UP,
};
use crate::proof::flow::{Class, Part};
use crate::rewriting::{Combinators, Spine, Strategy, Term};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// 2³² over the golden ratio, whose multiples spread evenly.
const SCRAMBLER: u32 = 0x9e37_79b9;

/// How much of a term its class remembers. No one grain serves all terms.
#[derive(Clone, Copy, Debug)]
pub struct Grain {
    pub depth: u8,
    /// Terms with at most so many leaves are not cut.
    pub exact: u32,
    /// Nor are they as parts of a larger one.
    pub keeps_small_parts: bool,
    /// Going down to the function counts as depth, like going down to the argument.
    pub counts_spine: bool,
    /// A redex has the shape of its result, if that takes at most so many steps that copy.
    pub fuel: Option<u32>,
    /// Nothing is cut before there are so many shapes, for a term that takes long to settle into its pattern.
    pub warm_up: usize,
}

/// Those that give small proofs where they give any, coarsest first.
pub fn coarse_grains() -> impl Iterator<Item = Grain> {
    let by_exact = |depth| EXACT[..10].iter().map(move |&exact| (depth, exact));
    let styles = [(true, true), (true, false), (false, true)];
    (0..=3).flat_map(by_exact).flat_map(move |(depth, exact)| {
        let styles = styles.into_iter().take(if depth == 0 { 1 } else { styles.len() });
        styles.map(move |(keeps_small_parts, counts_spine)| Grain {
            depth,
            exact,
            keeps_small_parts,
            counts_spine,
            fuel: Some(0),
            warm_up: 0,
        })
    })
}

pub fn grains(strategy: Strategy) -> Vec<Grain> {
    let opener = |(depth, exact)| {
        (0, Grain { depth, exact, keeps_small_parts: true, counts_spine: true, fuel: USUAL_FUEL, warm_up: 0 })
    };
    let mut grains =
        Vec::from(if strategy == Strategy::Outermost { OUTERMOST_OPENERS } else { INNERMOST_OPENERS }.map(opener));
    let styles = [(true, true), (true, false), (false, true), (false, false)];
    for ((level, exact), depth) in
        EXACT.into_iter().enumerate().flat_map(|exact| (0..=MAX_GRAIN_DEPTH).map(move |depth| (exact, depth)))
    {
        for (style, (keeps_small_parts, counts_spine)) in
            styles.into_iter().enumerate().filter(|&(style, _)| depth > 0 || style == 0)
        {
            for ((fuel, for_fuel), (warm_up, for_warm_up)) in
                GRAIN_FUELS.into_iter().flat_map(|fuel| WARM_UP.map(|warm_up| (fuel, warm_up)))
            {
                let distance = level.abs_diff(BEST_EXACT)
                    + usize::from(depth.abs_diff(BEST_DEPTH))
                    + 2 * style
                    + for_fuel
                    + for_warm_up;
                let jitter = (grains.len() as u32).wrapping_mul(SCRAMBLER) as usize / (u32::MAX as usize / JITTER + 1);
                let grain = Grain { depth, exact, keeps_small_parts, counts_spine, fuel, warm_up };
                grains.push((distance + jitter, grain));
            }
        }
    }
    // An innermost proof classifies no redex, so fuel changes nothing.
    grains.retain(|(_, grain)| strategy == Strategy::Outermost || grain.fuel == USUAL_FUEL);
    grains.sort_by_key(|&(rank, _)| rank);
    grains.into_iter().map(|(_, grain)| grain).collect()
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Shape {
    Made(Part),
    CutOff(Spine),
    /// An active term that reduces to this waiting one.
    Delayed(Class),
}

pub struct Shapes<'a> {
    combinators: &'a Combinators,
    grain: Grain,
    /// With its leaves. One that was cut has as many as can be.
    shapes: Vec<(Shape, Spine, u32)>,
    names: FxHashMap<Shape, Class>,
    cuts: FxHashMap<(Class, u8), Class>,
}

impl<'a> Shapes<'a> {
    pub fn new(combinators: &'a Combinators, grain: Grain) -> Self {
        Self { combinators, grain, shapes: Vec::new(), names: FxHashMap::default(), cuts: FxHashMap::default() }
    }

    fn name(&mut self, shape: Shape) -> Class {
        *self.names.entry(shape).or_insert_with(|| {
            let (spine, leaves) = match shape {
                Shape::CutOff(spine) => (spine, u32::MAX),
                Shape::Delayed(_) => (Spine::Active, 0),
                Shape::Made(Part::Constant(symbol)) => (self.combinators.spine(symbol), 1),
                Shape::Made(Part::Apply(f, x)) => {
                    (self.shapes[f].1.applied(), self.shapes[f].2.saturating_add(self.shapes[x].2))
                }
            };
            self.shapes.push((shape, spine, leaves));
            Class::new(self.shapes.len() - 1)
        })
    }

    fn cut(&mut self, name: Class, depth: u8) -> Class {
        let (Shape::Made(Part::Apply(function, argument)), spine, leaves) = self.shapes[name] else { return name };
        if leaves <= self.grain.exact && self.grain.keeps_small_parts {
            return name;
        }
        if depth == 0 {
            return self.name(Shape::CutOff(spine));
        }
        if let Some(&known) = self.cuts.get(&(name, depth)) {
            return known;
        }
        // An active or free spine may grow without end, so it always counts.
        let counts = self.grain.counts_spine || !matches!(self.shapes[function].1, Spine::Waiting { .. });
        let part = Part::Apply(self.cut(function, depth - u8::from(counts)), self.cut(argument, depth - 1));
        let cut = self.name(Shape::Made(part));
        self.cuts.insert((name, depth), cut);
        cut
    }

    /// With all redexes contracted that this makes. `None` if `fuel`, for copying steps and for all, runs out.
    fn reduced(&mut self, function: Class, argument: Class, fuel: &mut [u32; 2]) -> Option<Class> {
        let (mut binding, mut rest) = (SmallVec::<[Class; 8]>::from_slice(&[argument]), function);
        let head = self.shapes[function].1.full();
        while head.is_some()
            && let Shape::Made(Part::Apply(function, argument)) = self.shapes[rest].0
        {
            binding.push(argument);
            rest = function;
        }
        let Some(head) = head.filter(|_| matches!(self.shapes[rest].0, Shape::Made(_))) else {
            return Some(self.name(Shape::Made(Part::Apply(function, argument))));
        };
        binding.reverse();
        *fuel = [fuel[0].checked_sub(self.combinators.copies(head).into())?, fuel[1].checked_sub(1)?];
        self.instance(&self.combinators.rule(head).rhs, &binding, fuel)
    }

    fn instance(&mut self, term: &Term, binding: &[Class], fuel: &mut [u32; 2]) -> Option<Class> {
        match (term, term.args()) {
            (Term::Var(variable), _) => Some(binding[*variable]),
            (_, [function, argument]) => {
                let [function, argument] =
                    [self.instance(function, binding, fuel)?, self.instance(argument, binding, fuel)?];
                self.reduced(function, argument, fuel)
            }
            (Term::App(constant, _), _) => Some(self.name(Shape::Made(Part::Constant(*constant)))),
        }
    }
}

impl Classifier for Shapes<'_> {
    fn classify(&mut self, part: Part, spine: Spine) -> Class {
        let Part::Apply(function, argument) = part else { return self.name(Shape::Made(part)) };
        let [function, argument] = [function, argument]
            .map(|name| if let Shape::Delayed(result) = self.shapes[name].0 { result } else { name });
        let reduced = self.grain.fuel.and_then(|fuel| self.reduced(function, argument, &mut [fuel, MAX_CONTRACTIONS]));
        let whole = reduced.unwrap_or_else(|| self.name(Shape::Made(Part::Apply(function, argument))));
        let name = if self.shapes[whole].2 <= self.grain.exact || whole.index() < self.grain.warm_up {
            whole
        } else {
            self.cut(whole, self.grain.depth)
        };
        if self.shapes[name].1 == spine { name } else { self.name(Shape::Delayed(name)) }
    }
}
