//! Transport systems (Waldmann), for loops of strings that are too long to write out.
//!
//! Each block b lets the pivot p pass: `b p ->* p φ(b)`. So `w pᵏ ->* pᵏ φᵏ(w)`. If φᵏ(w) holds w, and k
//! pivots to the right of it, these can pass on until they are next to w, and the loop closes.
//!
//! With the rule `b a a -> a a a b b`, the pivot `a a` passes the blocks a and b, where φ(a) = a and φ(b) = a b b.
//! φ⁵(b) holds a b with five pivots after it, so `b (a a)⁵` loops.
//!
//! The checker replays the short derivations, and counts pivots without writing φᵏ(w) out, so its time is linear in k.

use super::{Conclusion, Kind, Rank, Start, invalid};
use crate::error::{Error, Result};
use crate::rewriting::word::{self, Word};
use crate::rewriting::{MAX_PROOF_DEPTH, RuleId, System};
use crate::wording::counted;

/// These bound the work of counting the pivots. The search stays far below them.
const MAX_SPELLING: usize = 200;
const MAX_BLOCKS: usize = 1000;
const MAX_EXPONENT: usize = 200;

#[derive(Clone, Debug)]
pub struct Block {
    pub word: Word,
    /// Blocks are named by their places.
    pub image: Vec<usize>,
    /// Each with the number of letters before its redex.
    pub steps: Vec<(RuleId, usize)>,
}

#[derive(Clone, Debug)]
pub struct TransportClaim {
    /// Then all of it is about the rules read from right to left.
    pub is_mirrored: bool,
    pub blocks: Vec<Block>,
    pub pivot: Vec<usize>,
    pub start: Vec<usize>,
    pub exponent: usize,
}

impl TransportClaim {
    pub fn spelled(&self, blocks: &[usize]) -> Word {
        blocks.iter().flat_map(|&block| self.blocks[block].word.clone()).collect()
    }

    /// Turns a word round if the proof is mirrored.
    pub fn oriented(&self, mut word: Word) -> Word {
        if self.is_mirrored {
            word.reverse();
        }
        word
    }

    /// The string that loops, under the rules as they are.
    pub fn looping_word(&self) -> Word {
        self.oriented([self.spelled(&self.start), self.spelled(&self.pivot).repeat(self.exponent)].concat())
    }

    /// `None` if the rule does not apply there.
    pub fn step(&self, system: &System, word: &mut Word, (rule, at): (RuleId, usize)) -> Option<()> {
        let [left, right] = word::sides(&system.rules[rule])?.map(|side| self.oriented(side));
        word.get(at..)?.starts_with(&left).then(|| drop(word.splice(at..at + left.len(), right)))
    }

    /// How many pivots follow the start in φᵏ(start), without writing that out.
    ///
    /// A finite automaton finds the start, and then counts pivots. What it does on φʲ⁺¹(b) follows from what it does on
    /// φʲ of each block in φ(b), so k rounds give its run on φᵏ(start).
    pub fn pivots_after_start(&self) -> usize {
        let states = 0..self.start.len() + self.pivot.len();
        let on_block = |block| states.clone().map(|state| self.read_block(state, block)).collect();
        let mut runs: Vec<Vec<Run>> = (0..self.blocks.len()).map(on_block).collect();
        for _ in 0..self.exponent {
            let on_image = |block: &Block| states.clone().map(|state| run_on(&runs, &block.image, state)).collect();
            runs = self.blocks.iter().map(on_image).collect();
        }
        run_on(&runs, &self.start, 0).pivots
    }

    /// The automaton's state is how much of the start it has just read, or past that, how much of a pivot.
    fn read_block(&self, state: usize, block: usize) -> Run {
        let (offset, wanted) =
            if state < self.start.len() { (0, &self.start) } else { (self.start.len(), &self.pivot) };
        let seen = [&wanted[..state - offset], &[block]].concat();
        let matched = (0..=seen.len()).rev().find(|&length| seen.ends_with(&wanted[..length])).unwrap_or(0);
        if matched == wanted.len() {
            Run { state: self.start.len(), pivots: usize::from(offset > 0) }
        } else {
            Run { state: offset + matched, pivots: 0 }
        }
    }
}

/// Where the counting automaton ends, and what it has counted.
#[derive(Clone, Copy)]
struct Run {
    state: usize,
    pivots: usize,
}

/// `runs` are by block, and then by first state.
fn run_on(runs: &[Vec<Run>], blocks: &[usize], state: usize) -> Run {
    blocks.iter().fold(Run { state, pivots: 0 }, |so_far, &block| {
        let Run { state, pivots } = runs[block][so_far.state];
        Run { state, pivots: so_far.pivots.saturating_add(pivots) }
    })
}

impl Kind for TransportClaim {
    fn check(&self, system: &System) -> Result<()> {
        check(system, self)
    }

    fn conclusion(&self, _: &System) -> Conclusion {
        Conclusion::InfiniteReduction
    }

    fn rules_used(&self, _: &System) -> Vec<RuleId> {
        self.blocks.iter().flat_map(|block| &block.steps).map(|&(rule, _)| rule).collect()
    }

    fn start(&self, system: &System) -> Start {
        Start::Open(word::term(&self.looping_word()), system.signature.unused_names("x").take(1).collect())
    }

    fn is_about_given_term(&self) -> bool {
        false
    }

    fn summary(&self) -> String {
        format!("a transport system with {}", counted(self.blocks.len(), "block"))
    }

    fn rank(&self) -> Rank {
        Rank::Indirect
    }
}

fn check(system: &System, claim: &TransportClaim) -> Result<()> {
    let TransportClaim { blocks, pivot, start, exponent, .. } = claim;
    let spellings = || blocks.iter().map(|block| &block.image).chain([pivot, start]);
    if spellings().flatten().any(|&block| block >= blocks.len()) || pivot.is_empty() || *exponent == 0 {
        return invalid("transport", "it names a block that it lacks, or its pivot or its exponent is empty");
    }
    let is_long = |word: &Word| word.len() >= MAX_PROOF_DEPTH;
    if spellings().any(|spelling| spelling.len() > MAX_SPELLING)
        || blocks.len() > MAX_BLOCKS
        || *exponent > MAX_EXPONENT
        || blocks.iter().any(|block| is_long(&block.word))
        || is_long(&claim.spelled(pivot))
        || is_long(&claim.looping_word())
    {
        return Err(Error::input(
            "too large to check: the transport system is past a limit on its blocks, exponent or length",
        ));
    }
    if start.iter().all(|&block| blocks[block].steps.is_empty()) {
        return invalid("transport", "the pivot passes the start without any step");
    }
    for (block, name) in blocks.iter().zip(1..) {
        let mut word = [block.word.clone(), claim.spelled(pivot)].concat();
        if let Some(place) = block.steps.iter().position(|&step| claim.step(system, &mut word, step).is_none()) {
            return invalid("transport", format!("step {} of block {name} does not apply", place + 1));
        }
        if word != [claim.spelled(pivot), claim.spelled(&block.image)].concat() {
            return invalid("transport", format!("the steps of block {name} do not end in the pivot and its image"));
        }
    }
    match claim.pivots_after_start() {
        found if found < *exponent => {
            invalid("transport", format!("after {exponent} rounds, only {found} pivots follow the start"))
        }
        _ => Ok(()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::proof::Claim;
    use crate::proof::tests::{assert_says, verdict};
    use crate::testing::system;

    /// With the pivot `a a`, φ(a) = a and φ(b) = a b b.
    fn claim(system: &System) -> TransportClaim {
        let letter = |name| vec![system.signature.find(name).unwrap()];
        let blocks = vec![
            Block { word: letter("a"), image: vec![0], steps: Vec::new() },
            Block { word: letter("b"), image: vec![0, 1, 1], steps: vec![(RuleId::FIRST, 0)] },
        ];
        TransportClaim { is_mirrored: false, blocks, pivot: vec![0, 0], start: vec![1], exponent: 5 }
    }

    fn judge(rules: &str, change: fn(&mut TransportClaim)) -> String {
        let system = system(rules);
        let mut claim = claim(&system);
        change(&mut claim);
        verdict(&system, Claim::Transport(claim))
    }

    const RULE: &str = "(RULES b a a -> a a a b b)";

    #[test]
    fn the_pivot_must_pass_each_block() {
        assert_eq!(judge(RULE, |_| {}), "valid");
        assert_eq!(judge("(RULES a a b -> b b a a a)", |claim| claim.is_mirrored = true), "valid");
        assert_says(judge(RULE, |claim| claim.is_mirrored = true), "does not apply");
        assert_says(judge(RULE, |claim| claim.blocks[1].steps[0].1 = 1), "does not apply");
        assert_says(judge(RULE, |claim| claim.blocks[1].steps[0].1 = 9), "does not apply");
        assert_says(judge("(VAR x) (RULES b(a(a(x))) -> a(a(a(b(b(c))))))", |_| {}), "does not apply");
        assert_says(judge(RULE, |claim| claim.blocks[1].steps[0].0 = RuleId::new(1)), "no rule 2");
        assert_says(judge(RULE, |claim| claim.blocks[0].image.push(0)), "do not end in");
        assert_says(judge(RULE, |claim| claim.start = vec![0]), "without any step");
        assert_says(judge(RULE, |claim| claim.start.clear()), "without any step");
    }

    #[test]
    fn the_string_that_loops_is_the_start_and_its_pivots() {
        let system = system(RULE);
        let [a, b] = ["a", "b"].map(|name| system.signature.find(name).unwrap());
        let claim = TransportClaim { exponent: 2, ..claim(&system) };
        assert_eq!(claim.looping_word(), [b, a, a, a, a]);
        assert_eq!(TransportClaim { is_mirrored: true, ..claim }.looping_word(), [a, a, a, a, b]);
    }

    #[test]
    fn a_malformed_system_is_refused() {
        assert_says(judge(RULE, |claim| claim.start.push(2)), "a block that it lacks");
        assert_says(judge(RULE, |claim| claim.pivot.clear()), "is empty");
        assert_says(judge(RULE, |claim| claim.exponent = 0), "is empty");
        assert_eq!(judge(RULE, |claim| claim.exponent = MAX_EXPONENT), "valid");
        assert_says(judge(RULE, |claim| claim.exponent = MAX_EXPONENT + 1), "too large");
        assert_says(judge(RULE, |claim| claim.exponent = 3), "only 1 pivots");
    }

    #[test]
    fn a_system_past_any_limit_is_refused() {
        assert_eq!(judge(RULE, |claim| claim.blocks.resize(MAX_BLOCKS, claim.blocks[0].clone())), "valid");
        assert_says(judge(RULE, |claim| claim.blocks.resize(MAX_BLOCKS + 1, claim.blocks[0].clone())), "too large");
        assert_says(judge(RULE, |claim| claim.blocks[0].image = vec![0; MAX_SPELLING]), "do not end in");
        assert_says(judge(RULE, |claim| claim.blocks[0].image = vec![0; MAX_SPELLING + 1]), "too large");
        fn lengthen(claim: &mut TransportClaim, block: usize, letters: usize) {
            claim.blocks[block].word = claim.blocks[block].word.repeat(letters);
        }
        let unused_block = |claim: &mut TransportClaim| {
            claim.blocks.push(claim.blocks[0].clone());
            lengthen(claim, 2, MAX_PROOF_DEPTH);
        };
        assert_says(judge(RULE, unused_block), "too large");
        assert_says(judge(RULE, |claim| lengthen(claim, 0, MAX_PROOF_DEPTH / 4)), "too large");
    }

    #[test]
    fn counting_agrees_with_writing_out() {
        let mut random = fastrand::Rng::with_seed(5);
        for _ in 0..500 {
            let mut spelling =
                |least: usize| (0..random.usize(least..4)).map(|_| random.usize(..2)).collect::<Vec<_>>();
            let blocks = (0..2).map(|_| Block { word: Vec::new(), image: spelling(0), steps: Vec::new() }).collect();
            let claim =
                TransportClaim { is_mirrored: false, blocks, pivot: spelling(1), start: spelling(1), exponent: 4 };
            let text = |blocks: &[usize]| blocks.iter().map(usize::to_string).collect::<String>();
            let whole = (0..4).fold(claim.start.clone(), |word, _| {
                word.iter().flat_map(|&block| claim.blocks[block].image.clone()).collect()
            });
            let expected = text(&whole)
                .split_once(&text(&claim.start))
                .map_or(0, |(_, rest)| rest.matches(&text(&claim.pivot)).count());
            assert_eq!(claim.pivots_after_start(), expected);
        }
    }
}
