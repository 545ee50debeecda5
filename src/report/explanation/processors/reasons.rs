//! Why each kind of step is enough, in plain words. A formula stands between backticks.

use crate::certificate::processors::Section;
use crate::proof::termination::Step;
use crate::proof::termination::order::{Arithmetic, Order};

const FORWARD_CLOSURES: &str = "The *forward closures* are the strings that come from the right sides, or from those of the pairs if \
    there are pairs, in two ways. One is rewriting. The other is *extension*: where a string ends in the first letters of a left \
    side, those are replaced by the right side. By a theorem of Dershowitz, if there is an infinite reduction, there is one from \
    a forward closure.";

/// The first says why the step is enough, and the others define what it uses.
pub fn of(section: &Section) -> Vec<&'static str> {
    let (problem, mut reasons) = (section.problem, Vec::new());
    reasons.push(match section.step {
        Step::Unrestricted => {
            "From here on every rule is strict, and no argument is frozen. That only adds steps which count. So an infinite \
             reduction would still be one, and it is enough to show that there is none now."
        }
        Step::RemoveRules { .. } => {
            "An *order* says when one term is greater than another, in such a way that terms cannot get smaller for ever. \
             In the one below, no rule makes a term greater, whatever is put for its variables, and the rules with `>` make \
             it smaller. The order is *strictly monotone*: where a step makes a part of a term smaller, the whole term gets \
             smaller. So a reduction can use the rules with `>` only finitely often, and they can be removed."
        }
        Step::Reverse => {
            "Write both sides of each rule backwards. A reduction of a string, seen in a mirror, is a reduction by the new \
             rules. So if they terminate, the old ones do."
        }
        Step::Invert => {
            "Every rule keeps the length of a string, and there are only finitely many strings of one length. So an infinite \
             reduction would go round in a cycle. With the two sides of each rule swapped, the same cycle runs backwards. Hence \
             it is enough that the swapped rules terminate."
        }
        Step::Disjoint { .. } => {
            "The rules that are set apart share no symbol with the others. None of them copies a variable, or has just a variable \
             as its right side. By a theorem of Middeldorp, the two sets then terminate together if each does alone."
        }
        Step::Uncurry { .. } => {
            "Here one symbol stands for applying a function to an argument. *Uncurrying* gives the functions their arguments \
             directly: `f` applied to two arguments becomes a new symbol `f_2` that has both. New rules do the same for \
             applications that come about later, and a rule whose left side could take one more argument gets a copy that \
             has it. Each old step is then one or more new steps, so if the new rules terminate, the old ones do."
        }
        Step::Innermost { .. } if problem.pairs.is_none() => {
            "An *innermost* step rewrites a redex that contains no other redex. Here no left side overlaps a proper part of \
             a left side, and where two rules apply at the root of one term, both results rewrite to a common term. By a \
             theorem of Gramlich, such rules terminate if their innermost reductions end. So only those count from here on."
        }
        Step::Innermost { .. } => {
            "An *innermost* step rewrites a redex that contains no other redex. Here no rule overlaps the left side of a pair, \
             and where two rules overlap, both results rewrite to a common term. So each term that terminates has just one \
             normal form, and the arguments in a chain can be rewritten to it first, without losing the next pair. \
             Hence only chains with innermost steps count from here on."
        }
        Step::Pairs => {
            "A symbol is *defined* if it is the root of a left side. Think of it as a function, and of its places on a right \
             side as calls. A *dependency pair* joins a rule's left side with one call on its right side, and marks both roots \
             with `#`. A *chain* is a sequence of pairs, with terms put for their variables, in which each right side rewrites \
             to the next left side. If there is an infinite reduction, take a smallest term that has one. Its arguments \
             terminate, so some step is at its root, and one of the calls that this step makes is endless again. That gives an \
             infinite chain. So it is enough to show that there is none."
        }
        Step::Graph => {
            "The *dependency graph* has an edge from one pair to another if the second may follow the first in a chain. An \
             edge is left out only where no rewriting could turn the first's right side into the second's left side. A \
             *component* is a largest set of pairs that lie on cycles through each other. An infinite chain cannot return to a \
             component that it has left, so in the end it stays in one. Each component is therefore a problem of its own, and a \
             pair on no cycle needs no more thought."
        }
        Step::Subterm { .. } => {
            "One argument of each marked symbol is chosen. Each pair either keeps that argument, or replaces it by a proper \
             part of it, and between two pairs it is only rewritten. A term that terminates cannot be rewritten and cut down \
             to a part for ever. So a chain uses the pairs with `>` only finitely often, and they can be removed."
        }
        Step::SizeChange => {
            "For each pair, note which arguments on its right are parts of which arguments on its left. The checker combines \
             these notes along all sequences of pairs. It finds that in each sequence which could repeat for ever, some argument \
             comes back as a proper part of itself. An argument that terminates cannot do so for ever, so there is no infinite \
             chain."
        }
        Step::RemovePairs { .. } => {
            "An *order* says when one term is greater than another, in such a way that terms cannot get smaller for ever. In \
             the one below, neither a pair nor a listed rule makes a term greater, and the pairs with `>` make it smaller. So \
             the terms of a chain never grow, a chain uses those pairs only finitely often, and they can be removed. A pair \
             applies only at the root, so this order may ignore some arguments."
        }
        Step::UsableRules => {
            "A rule is *usable* if it may apply to the right side of a pair, or to the right side of a usable rule. In an \
             innermost chain the variables stand for normal forms, so no other rule is ever applied. The others can go."
        }
        Step::Narrow { .. } => {
            "No pair can follow this one before a rule has been applied at or below the given position of its right side. So \
             the pair may as well take that step itself. *Narrowing* replaces it by one pair for each way in which a rule can \
             apply there, with the variables filled in as far as that rule needs. Each infinite chain then gives one with the \
             new pairs."
        }
        Step::Rewrite { .. } => {
            "In an innermost chain, the part of this pair's right side at the given position is rewritten to a normal form \
             before the next pair. The rules that may do so never give two different results, so it does not matter which step \
             comes first. Hence the pair may take one of those steps itself."
        }
        Step::Instantiate { .. } => {
            "After the start of a chain, this pair always comes after another. The parts of that one's right side that no rule \
             can change must then fit this pair's left side. So it can be replaced by its instances that fit, one for each pair \
             that may come before it."
        }
        Step::InstantiateForward { .. } => {
            "In an infinite chain, this pair is always followed by another. The parts of that one's left side that no rule can \
             produce must then be in this pair's right side already. So it can be replaced by its instances that have them, one \
             for each pair that may come after it."
        }
        Step::ForwardClosures(_) => {
            "Give each letter a *height*, which is 0 at first. Where the lowest letter of a redex has the height `h`, the step \
             writes letters of the height `h+1`, but never above the top height. A step whose redex has a letter below the top \
             trades that letter for higher ones, so such steps cannot go on for ever. Hence a rule can be removed if none of its \
             redexes ever has all its letters at the top. It is enough to show this for reductions from forward closures."
        }
        Step::Drop(_) => {
            "Where both sides of a rule start or end with the same letters, some of those are cut off. The shorter rule takes \
             every step that the old one took, and perhaps more. So it is enough to show termination with the shorter rules."
        }
        Step::Tile(_) => {
            "Put borders `<` and `>` at the ends of a string. Its *tiles* are its overlapping pieces of a fixed length, and each \
             tile becomes one new letter, such as `a.b`. A step on the string is then a step on its row of tiles, by a copy of the rule that \
             also spells the letters around the redex. So if the copies terminate, the old rules do. They can tell more \
             situations apart. Only tiles that occur in closures are needed, which is why the tiling is called *sparse*."
        }
        Step::Split(_) => {
            "The rules are split in two parts. The first problem shows that no reduction uses the first part infinitely often, \
             whatever the other rules do in between. There those are *weak*: they may be used, but their steps do not count. So \
             an infinite reduction would go on without the first part in the end, and the second problem rules that out."
        }
        Step::CloseUnderContexts(_) => {
            "Each listed rule is replaced by copies that have one more symbol around both sides, in every possible way. Put one \
             symbol around a term with an infinite reduction. Then each of its steps happens below some symbol, so it is a step \
             by one of the copies. Both sides of a copy have the same root, which helps with labelling."
        }
        Step::Label(_) => {
            "A *model* gives each term one of a few values. A symbol's table lists its value for all values of its arguments, of \
             which the last changes fastest, or has just one entry if they are all the same. No rule changes the value of a term. \
             Now *label* each symbol with the values of its arguments, as in `f_0_1`, and copy each rule for all values of its \
             variables. A step changes no label outside its redex, so it is a step by a labelled rule. Hence it is enough that \
             the labelled rules terminate."
        }
        Step::MatchBounds(_) => {
            "Give each symbol of a term a *height*, which is 0 at first. A step writes symbols that are one higher than the lowest \
             of its left side. No rule copies a variable, so each step trades a symbol for higher ones, and an infinite reduction \
             would reach every height. The *automaton* sorts terms with heights into states: a transition puts a symbol with \
             arguments in some states into a state, and an empty move puts all of one state into another. State 0 holds all terms \
             of height 0, and the checker has found that no step leads out of a state. The automaton has only finitely many \
             heights, so there is no infinite reduction."
        }
        Step::BoundedIncrease(_) => {
            "This is for a counter that runs up to a limit. The *measure* gives each side of a pair an integer, which may be \
             negative, and an unlisted symbol counts as 0. It never rises along a chain. It falls at each *falling* pair, and at \
             each *bounded* pair it is above one fixed number. So no chain uses both kinds infinitely often. It is enough to rule \
             out the chains without falling pairs, and those without bounded ones."
        }
    });
    match section.step {
        Step::Pairs if problem.has_weak_rules() => reasons.push(
            "Here only strict rules define symbols and give pairs. No weak rule copies a variable or calls a defined symbol, \
             so weak steps make no new calls, and the same conclusion holds by a theorem of Iborra, Nishida, Vidal and Yamada. \
             Between two pairs, all rules may apply.",
        ),
        Step::Pairs => reasons.push(
            "In that chain all arguments terminate, and later steps may rely on it. For the same reason, a call that is a proper \
             part of its own left side needs no pair.",
        ),
        Step::ForwardClosures(_) => reasons.extend([
            FORWARD_CLOSURES,
            "An *automaton* describes all those strings with their heights. Each of its *paths* spells the right side of one rule \
             at one height. A walk may enter a path from the states after `from`, and leave it to those after `to`, and it may \
             end where a path of height 0 ends. The states are numbered from 0, path after path. The checker has tested that \
             whatever the automaton spells, it also spells all that comes from it by a step or by an extension, and that no \
             walk spells the left side of a removed rule at the top height.",
        ]),
        Step::Tile(tiling) if tiling.overlaps => reasons.push(
            "The *overlap closures* are the strings that come from the right sides by rewriting, where a redex may also reach out \
             of a string at either end, or join two strings. By a theorem of Geser, Hofbauer and Waldmann, if there is an infinite \
             reduction, there is one from an overlap closure, even with weak rules.",
        ),
        Step::Tile(_) => reasons.push(FORWARD_CLOSURES),
        Step::BoundedIncrease(_) => reasons.push(
            "A pair is judged together with the pairs just before and after it, since it must rewrite to fit them. The checker \
             follows the proof's analysis of how that can happen, by cases and by induction on the rewriting. Each case ends in one \
             of the lines below, which must hold for all natural values of its variables. Where a line has a condition, that is \
             the hypothesis of an induction.",
        ),
        Step::RemoveRules { order, .. } => reasons.extend(of_order(order)),
        Step::RemovePairs { order, usable_only, .. } => {
            reasons.extend(usable_only.then_some(
                "Only the *usable* rules are listed: those that may apply to the right side of a pair or of a usable rule, in an \
                 argument that the order does not ignore. Any other rule applies only inside what is put for a variable. That \
                 terminates, so by a theorem of Urbain it can be replaced by a list of all its results, from which steps only pick.",
            ));
            reasons.extend(of_order(order));
        }
        _ => {}
    }
    reasons
}

fn of_order(order: &Order) -> impl Iterator<Item = &'static str> {
    let collapsed = (!order.collapsed.is_empty()).then_some(
        "Before two terms are compared, each listed symbol is replaced by its argument with the given number.",
    );
    let values = order.interpretation.as_ref().map(|own| match (own.arithmetic, own.dimension) {
        (Arithmetic::Natural, 1) => {
            "The order comes from an *interpretation*, which gives each term a natural number. A line such as `[f](x) = 2*x + 1` \
             says how to compute a term's number from those of its arguments. Each inequality ends in the numbers of its two \
             sides, and holds whatever natural numbers the variables have. Natural numbers cannot fall for ever."
        }
        (Arithmetic::Natural, _) => {
            "The order comes from an *interpretation by vectors*, which gives each term a vector of natural numbers. The line \
             for a symbol says how to compute it from the vectors of the arguments, by matrices or entry by entry. There `x.2` \
             is the second entry of `x`. Each inequality ends in the vectors of its two sides. No entry on the left is less \
             than its partner on the right, and with `>` the first entry is greater. That entry cannot fall for ever."
        }
        (Arithmetic::Arctic, 1) => {
            "The order comes from an *arctic interpretation*, which gives each term a natural number: the largest of some \
             constants, and of the numbers of some arguments with a constant added. Each inequality ends in the numbers of its \
             two sides, and holds whatever numbers the variables have. Natural numbers cannot fall for ever."
        }
        (Arithmetic::Arctic, _) => {
            "The order comes from *arctic matrices*, which give each term a vector of integers and minus infinity. They are \
             multiplied as usual, but with the maximum in place of the sum, and the sum in place of the product. Each inequality \
             ends in the vectors of its two sides. With `>`, each entry on the left is greater than its partner on the right, or \
             both are minus infinity. The first entry of a term's vector is a natural number, so it cannot fall for ever."
        }
    });
    let path = order.path.as_ref().map(|_| {
        "A *path order* ranks the symbols by a *precedence*. A term is greater than another in three cases. One of its \
         arguments is at least the other term. Or its root ranks higher, and it is greater than each argument of the other. Or \
         the roots rank the same, it is greater than each argument of the other, and its arguments win at the first place where \
         they differ. Only the arguments whose numbers follow a symbol in the precedence count, in that sequence. By a theorem \
         of Kamin and Levy, terms cannot get smaller for ever in such an order."
    });
    let both = (values.is_some() && path.is_some()).then_some(
        "This is a *weighted path order*: the interpretation compares two terms first, and the path order decides only where \
         the values may be the same. It does so again at each level of the terms. A term is worth at least each argument that \
         counts, so the two together cannot fall for ever either.",
    );
    [collapsed, values, path, both].into_iter().flatten()
}
