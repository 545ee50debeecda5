//! From a meaning back to its variable. The meaning is matched against each block's template, so no variable is visited.

use super::layout::{Description, Layout};
use crate::automaton::State;
use crate::rewriting::APPLY;
use regex::Regex;
use std::sync::LazyLock;

static IN_TEMPLATE: LazyLock<Regex> = LazyLock::new(|| Regex::new(r"\{\{|\{\d+\}|\w+|\S").expect("a constant"));
static IN_MEANING: LazyLock<Regex> = LazyLock::new(|| Regex::new(r"\w+|\S").expect("a constant"));

impl Layout {
    /// The variables with this meaning, in order. Spaces do not matter. Nor does the punctuation of a transition, so
    /// `@(1,2) -> 3` and `1 2 -> 3` find `[1] [2] -> 3`, and `f(1,2) -> 3` finds `(f [1] [2]) -> 3`.
    pub fn find(&self, meaning: &str) -> impl Iterator<Item = u64> {
        let mut found = self.matching(meaning, false);
        let loose = meaning.replace(['→', '⇝'], "->").replace("~>", "->");
        for spelling in [&loose[..], loose.trim_start().trim_start_matches(APPLY)] {
            if found.is_empty() {
                found = self.matching(spelling, true);
            }
        }
        found.into_iter().flat_map(|(block, numbers)| variables(block, numbers))
    }

    fn matching(&self, meaning: &str, is_loose: bool) -> Vec<(&Description, Vec<Option<usize>>)> {
        let words = tokens(&IN_MEANING, meaning, is_loose);
        let blocks = self.blocks.iter().filter(|block| !is_loose || block.name == "transition");
        blocks.filter_map(|block| Some((block, numbers(block, &words, is_loose)?))).collect()
    }
}

fn tokens<'a>(token: &Regex, text: &'a str, is_loose: bool) -> Vec<&'a str> {
    let matters = |token: &&str| !is_loose || !["(", ")", "[", "]", ",", "|"].contains(token);
    token.find_iter(text).map(|found| found.as_str()).filter(matters).collect()
}

/// How many values each slot has.
fn sizes(block: &Description) -> Vec<usize> {
    [vec![block.key.states; block.key.length], block.axes.clone()].concat()
}

/// What the words put in each slot, from 0, if they fit the template. It may lack some slots.
fn numbers(block: &Description, words: &[&str], is_loose: bool) -> Option<Vec<Option<usize>>> {
    let (template, sizes) = (tokens(&IN_TEMPLATE, &block.meaning, is_loose), sizes(block));
    let mut numbers = vec![None; sizes.len()];
    let mut fits = |(token, word): (&&str, &&str)| {
        let slot = token.strip_prefix('{').and_then(|rest| rest.strip_suffix('}')?.parse::<usize>().ok());
        let Some(slot) = slot else { return token.replace("{{", "{") == *word };
        let number = word.parse().ok().filter(|number| (1..=sizes[slot - 1]).contains(number));
        number.is_some_and(|number: usize| *numbers[slot - 1].get_or_insert(number - 1) == number - 1)
    };
    (template.len() == words.len() && template.iter().zip(words).all(&mut fits)).then_some(numbers)
}

/// A slot without a number takes each of its values.
fn variables(block: &Description, numbers: Vec<Option<usize>>) -> impl Iterator<Item = u64> {
    let sizes = sizes(block);
    let open = sizes.iter().zip(&numbers).filter(|(_, number)| number.is_none());
    let choices = open.fold(1usize, |choices, (&size, _)| choices.saturating_mul(size));
    (0..choices).filter_map(move |mut choice| {
        let mut filled = vec![0; sizes.len()];
        for slot in (0..sizes.len()).rev() {
            filled[slot] = numbers[slot].unwrap_or(choice % sizes[slot]);
            choice /= if numbers[slot].is_none() { sizes[slot] } else { 1 };
        }
        let (key, offsets) = filled.split_at(block.key.length);
        let rank = block.key.rank(&Vec::from_iter(key.iter().copied().map(State::new)))?;
        let index = offsets.iter().zip(&block.axes).fold(rank, |index, (&at, &size)| index * size as u64 + at as u64);
        Some(block.first + index)
    })
}

#[cfg(test)]
mod tests {
    use crate::pipeline::posed::Loaded;

    #[test]
    fn each_meaning_leads_back_to_the_variables_that_have_it() {
        let maps = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/format-1/maps")).unwrap();
        for map in maps.map(|entry| entry.unwrap().path()).filter(|path| path.extension().unwrap() == "json") {
            let formula = Loaded::read(&map).unwrap().formula;
            let layout = formula.layout();
            for block in &layout.blocks {
                for variable in [0, block.count / 3, block.count - 1].map(|offset| block.first + offset) {
                    let meaning = layout.explain(variable).unwrap().1;
                    let found: Vec<u64> = layout.find(&meaning).collect();
                    assert!(found.contains(&variable), "{map:?}: {meaning}");
                    assert!(found.iter().take(20).all(|&other| layout.explain(other).unwrap().1 == meaning));
                }
            }
        }
    }
}
