//! The rules of a census, in their order.

use crate::automaton::State;
use crate::error::{Error, Result};
use crate::wording::counted;

const VARIABLES: [&str; 8] = ["x", "y", "z", "w", "v", "u", "t", "s"];
/// They are all listed in memory each time the census is opened.
const MAX_RIGHT_SIDES: f64 = 5e6;

/// The binary trees with this many leaves, each leaf written `_`.
fn shapes(leaves: usize) -> Vec<String> {
    if leaves == 1 {
        return vec!["_".into()];
    }
    let joined = |on_right: usize| {
        let arguments: Vec<String> =
            shapes(on_right).into_iter().map(|shape| if on_right > 1 { format!("({shape})") } else { shape }).collect();
        shapes(leaves - on_right).into_iter().flat_map(move |function| {
            arguments.clone().into_iter().map(move |argument| format!("{function} {argument}"))
        })
    };
    (1..leaves).flat_map(joined).collect()
}

pub fn rules(variables: usize, max_leaves: usize) -> Result<Vec<String>> {
    let catalan = (1..max_leaves.min(100)).map(|n| (4 * n - 2) as f64 / (n + 1) as f64).product::<f64>();
    if !(1..=VARIABLES.len()).contains(&variables) || max_leaves < variables {
        return Err(Error::input(format!(
            "a census needs 1 to {} variables, and at least as many leaves, since no variable is erased",
            VARIABLES.len()
        )));
    }
    if catalan * (variables as f64).powf(max_leaves as f64) > MAX_RIGHT_SIDES {
        return Err(Error::input(format!(
            "this census is too large: the limit is {} to look at",
            counted(MAX_RIGHT_SIDES as u64, "right side")
        )));
    }
    let mut rules = Vec::new();
    for leaves in variables..=max_leaves {
        let labellings = crate::encoding::tuples::Tuples::new(leaves, variables, None);
        for shape in shapes(leaves) {
            for labels in
                labellings.iter().filter(|labels| (0..variables).all(|variable| labels.contains(&State::new(variable))))
            {
                let rhs =
                    labels.iter().fold(shape.clone(), |rhs, &label| rhs.replacen('_', VARIABLES[label.index()], 1));
                rules.push(format!("Z {} -> {rhs}", VARIABLES[..variables].join(" ")));
            }
        }
    }
    Ok(rules)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn counts_trees_times_surjections() {
        assert_eq!(rules(1, 3).unwrap(), ["Z x -> x", "Z x -> x x", "Z x -> x x x", "Z x -> x (x x)"]);
        assert_eq!(rules(3, 4).unwrap().len(), 2 * 6 + 5 * 36);
        assert_eq!(rules(4, 5).unwrap().len(), 5 * 24 + 14 * 240);
        assert!(rules(3, 2).is_err() && rules(4, 40).is_err() && rules(1, usize::MAX).is_err());
    }
}
