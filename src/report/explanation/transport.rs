//! Why a transport system is a proof.

use super::document::{Document, MAX_ROWS, formula};
use super::terms::{self, LEFT_OUT, MAX_SYMBOLS};
use crate::index::numbered;
use crate::proof::transport::TransportClaim;
use crate::report::latex::typeset::RAISED;
use crate::rewriting::{Symbol, System};
use crate::syntax::patterns::word_text;
use crate::wording::counted;

pub const BLOCKS: &[&str] = &["block", "letters", "steps", "image, as blocks"];
pub const STEPS: &[&str] = &["rule", "from letter", "string after the step"];
pub const ROUNDS: &[&str] = &["pivots passed", "blocks left behind"];
/// Blocks of one string, which fill a line or two.
const MAX_BLOCKS: usize = 40;

pub fn explain(document: &mut Document, system: &System, claim: &TransportClaim) {
    let string = |word: &[Symbol]| match word.split_at_checked(MAX_SYMBOLS) {
        Some((start, [_, ..])) => formula(format!("{} {LEFT_OUT}", word_text(system, start))),
        _ if word.is_empty() => "(empty)".into(),
        _ => formula(word_text(system, word)),
    };
    let pivot = claim.spelled(&claim.pivot);
    document.heading("A string that moves through others");
    document.say(
        "The symbols of these rules have one argument each. So a term is a *string* of letters, from the outermost \
         symbol inward, and a step replaces a piece of it. The proof describes a loop that is too long to write out.",
    );
    if claim.is_mirrored {
        document.add("All strings below are written backward, so turn both sides of each rule round to follow them.");
    }
    document.say(format!(
        "It cuts strings into numbered pieces, the *blocks*. The *pivot* is the string {}, or {} in \
         blocks. It can pass each block from right to left: the block followed by the pivot rewrites to the pivot followed \
         by some blocks, which are the block's *image*.",
        string(&pivot),
        blocks(&claim.pivot)
    ));
    let rows = claim.blocks.iter().zip(1usize..).map(|(block, number)| {
        vec![number.to_string(), string(&block.word), block.steps.len().to_string(), blocks(&block.image)]
    });
    document.first_rows(BLOCKS, rows, (2 * MAX_ROWS, claim.blocks.len()));

    let &example = claim.start.iter().find(|&&block| !claim.blocks[block].steps.is_empty()).expect("it was checked");
    let block = &claim.blocks[example];
    let mut word = [&block.word[..], &pivot].concat();
    document.say(format!(
        "For example, block {} followed by the pivot is {}. It rewrites so:",
        example + 1,
        string(&word)
    ));
    let rows = block.steps.iter().map(|&(rule, at)| {
        claim.step(system, &mut word, (rule, at));
        vec![rule.to_string(), (at + 1).to_string(), string(&word)]
    });
    document.first_rows(STEPS, rows, (MAX_ROWS, block.steps.len()));
    come_round(document, claim);
}

fn blocks(blocks: &[usize]) -> String {
    let more = if blocks.len() > MAX_BLOCKS { format!(" {LEFT_OUT}") } else { String::new() };
    if blocks.is_empty() { "(empty)".into() } else { numbered(blocks.iter().take(MAX_BLOCKS), " ") + &more }
}

fn come_round(document: &mut Document, claim: &TransportClaim) {
    let exponent = claim.exponent;
    let start = formula(format!("w p{}{exponent}{}", RAISED[0], RAISED[1]));
    let [w, p] = ["w", "p"].map(formula);
    document.heading("Why that gives a loop");
    document.say(format!(
        "Write {p} for the pivot, and {w} for the string that is {} in blocks. The term of the claim is {start}, which is {w} \
         followed by {}. Let them pass {w} one after another. Each replaces every block by its image:",
        blocks(&claim.start),
        counted(exponent, "pivot")
    ));
    // An image may be empty, so only a whole string tells how the next one starts.
    let strings = std::iter::successors(Some(claim.start.clone()), |string| {
        let images = string.iter().flat_map(|&block| claim.blocks[block].image.iter().copied());
        (string.len() <= MAX_BLOCKS).then(|| images.collect())
    });
    let rows =
        strings.zip(0..=exponent.min(MAX_ROWS)).map(|(string, passed)| vec![passed.to_string(), blocks(&string)]);
    document.table(ROUNDS, rows);
    let found = claim.pivots_after_start();
    document.say(format!(
        "When all have passed, the blocks left behind contain {w} again, and further right the checker counts {}{}, \
         where {exponent} would do. Only blocks lie between them, so these pivots can move left until they stand next to \
         {w}. Hence {}, in at least one step and with some strings {} and {} around it. The same steps then apply again, \
         for ever.",
        if found == usize::MAX { "at least " } else { "" },
        counted(found, "pivot"),
        terms::joined(&start, "->*", format!("u {start} v")),
        formula("u"),
        formula("v"),
    ));
}
