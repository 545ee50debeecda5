//! The steps of a text. Their parameters give the proof, and every other item must be one that the checked proof prints.

use super::item::{goes_on, joined};
use super::parameters::{self, Draft};
use crate::error::{Error, Parsed, Result, fail};
use crate::proof::termination::Step;
use crate::wording::excerpt;
use rustc_hash::FxHashSet;

/// It follows the number of a step whose long parameters stand at the end.
pub const CONTINUED: &str = ", continued";

/// `step 3: title`, or `step 3, continued: title`
pub fn heading(row: &str) -> Option<(usize, bool, &str)> {
    let (name, title) = row.strip_prefix("step ")?.split_once(':')?;
    let number = name.strip_suffix(CONTINUED);
    Some((number.unwrap_or(name).trim().parse().ok()?, number.is_some(), title.trim()))
}

/// For each step, its title and its items, each with its line.
#[derive(Default)]
pub struct Written {
    steps: Vec<Vec<(String, usize)>>,
    current: usize,
}

impl Written {
    pub fn add(&mut self, row: &str, line: usize) -> Parsed<()> {
        let count = self.steps.len();
        match heading(row) {
            Some((number, false, title)) if number == count + 1 => {
                self.current = count;
                self.steps.push(vec![(title.into(), line)]);
            }
            Some((number, true, title)) if (1..=count).contains(&number) && self.steps[number - 1][0].0 == title => {
                self.current = number - 1;
            }
            Some((_, true, _)) => return fail(line, "no earlier step has this number and this title"),
            None if count > 0 => match &mut self.steps[self.current][1..] {
                [.., (item, _)] if goes_on(row) => item.extend([" ", row]),
                _ => self.steps[self.current].push((row.into(), line)),
            },
            _ => return fail(line, format!("expected `step {}:`, not {}", count + 1, excerpt(row))),
        }
        Ok(())
    }

    pub fn steps(&self) -> Parsed<Vec<Step>> {
        let step = |items: &Vec<(String, usize)>| {
            let mut draft = Draft::new(&items[0].0);
            items[1..].iter().try_for_each(|(item, line)| draft.read(item).or_else(|cause| fail(*line, cause)))?;
            draft.finish().or_else(|cause| fail(items[0].1, cause))
        };
        self.steps.iter().map(step).collect()
    }

    /// Each of `own` is the checked proof as we write it, in some notation.
    pub fn verify(&self, own: &[Self]) -> Result<()> {
        // A reason may stand on the line of its inequality, or on the next.
        let squeezed = |item: &str| joined(item.split_whitespace(), " ").replace(", as ", " as ");
        for (place, items) in self.steps.iter().enumerate() {
            let own = own.iter().flat_map(|own| own.steps.get(place)).flatten();
            let said: FxHashSet<String> = own.clone().map(|(item, _)| squeezed(item)).collect();
            let subjects: FxHashSet<String> = own.filter_map(|(item, _)| parameters::subject(item)).collect();
            let is_true = |item: &str| {
                said.contains(&squeezed(item)) || parameters::subject(item).is_some_and(|own| subjects.contains(&own))
            };
            if let Some((item, line)) = items.iter().find(|(item, _)| !is_true(item)) {
                return Err(Error::Invalid(format!(
                    "line {line}: {} does not follow from the proof; correct it or leave it out",
                    excerpt(item)
                )));
            }
        }
        Ok(())
    }
}
