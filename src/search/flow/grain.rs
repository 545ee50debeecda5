//! Classes by shape: a small term is its own class, and a large one is cut off at some depth.

use super::fixpoint::Classifier;
use crate::proof::flow::{Class, Part};
use crate::rewriting::Spine;
use rustc_hash::FxHashMap;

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
}

pub fn grains() -> Vec<Grain> {
    let mut grains = Vec::new();
    for (level, exact) in [1, 2, 3, 4, 5, 6, 8, 10, 14, 20, 40, 100].into_iter().enumerate() {
        for depth in 0..=6 {
            for (keeps_small_parts, counts_spine) in [(true, true), (false, true), (true, false), (false, false)] {
                if depth > 0 || keeps_small_parts && counts_spine {
                    grains.push((
                        level + 3 * usize::from(depth),
                        Grain { depth, exact, keeps_small_parts, counts_spine },
                    ));
                }
            }
        }
    }
    grains.sort_by_key(|&(rank, _)| rank);
    grains.into_iter().map(|(_, grain)| grain).collect()
}

/// A term with some subterms cut off. `None` is one that was cut off whole.
type Shape = (Option<Part>, Spine);

pub struct Shapes {
    grain: Grain,
    /// With its leaves. One that was cut has as many as can be.
    shapes: Vec<(Shape, u32)>,
    names: FxHashMap<Shape, Class>,
    cuts: FxHashMap<(Class, u8), Class>,
}

impl Shapes {
    pub fn new(grain: Grain) -> Self {
        Self { grain, shapes: Vec::new(), names: FxHashMap::default(), cuts: FxHashMap::default() }
    }

    fn name(&mut self, shape: Shape) -> Class {
        *self.names.entry(shape).or_insert_with(|| {
            let leaves = match shape.0 {
                None => u32::MAX,
                Some(Part::Constant(_)) => 1,
                Some(Part::Apply(function, argument)) => {
                    self.shapes[function].1.saturating_add(self.shapes[argument].1)
                }
            };
            self.shapes.push((shape, leaves));
            Class::new(self.shapes.len() - 1)
        })
    }

    fn cut(&mut self, name: Class, depth: u8) -> Class {
        let ((part, spine), leaves) = self.shapes[name];
        let Some(Part::Apply(function, argument)) = part else { return name };
        if leaves <= self.grain.exact && self.grain.keeps_small_parts {
            return name;
        }
        if depth == 0 {
            return self.name((None, spine));
        }
        if let Some(&known) = self.cuts.get(&(name, depth)) {
            return known;
        }
        // An active or free spine may grow without end, so it always counts.
        let counts = self.grain.counts_spine || !matches!(self.shapes[function].0.1, Spine::Waiting { .. });
        let part = Part::Apply(self.cut(function, depth - u8::from(counts)), self.cut(argument, depth - 1));
        let cut = self.name((Some(part), spine));
        self.cuts.insert((name, depth), cut);
        cut
    }
}

impl Classifier for Shapes {
    fn classify(&mut self, part: Part, spine: Spine) -> Class {
        let whole = self.name((Some(part), spine));
        if self.shapes[whole].1 <= self.grain.exact { whole } else { self.cut(whole, self.grain.depth) }
    }
}
