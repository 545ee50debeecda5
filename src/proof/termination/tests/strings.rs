//! What the steps for strings leave, and their conditions. Unless it says otherwise, a refused step is for a system that loops.

use super::*;

/// `a c` rewrites to `a b c` and back, yet no forward closure holds `a b`.
const WEAK_LOOP: &str = "a b -> a, c ->= b c";

#[track_caller]
fn leaves(rules: &str, written: Value, expected: &[&str]) {
    let as_words = |text: String| text.replace("(x", "").replace(" x", "").replace('(', " ").replace(')', "");
    assert_eq!(Vec::from_iter(left(&as_terms(rules), written).into_iter().map(as_words)), expected);
}

#[track_caller]
fn refuses(rules: &str, written: Value, cause: &str) {
    super::refuses(&as_terms(rules), written, cause);
}

/// Each has a rule, a prefix and a suffix.
fn cut(cuts: &[[usize; 3]]) -> Value {
    let cuts = cuts.iter().map(|[rule, prefix, suffix]| json!({ "rule": rule, "prefix": prefix, "suffix": suffix }));
    json!({ "processor": "drop", "cuts": Vec::from_iter(cuts) })
}

fn split(first: &[usize]) -> Value {
    json!({ "processor": "split", "first": first })
}

fn tile(width: usize, overlaps: bool) -> Value {
    json!({ "processor": "tile", "width": width, "overlaps": overlaps })
}

/// A rule, a height, the states with a move to its start, and those with one from its end.
type Path<'a> = (usize, usize, &'a [usize], &'a [usize]);

fn closures(top: usize, paths: &[Path], removed: &[usize]) -> Value {
    let paths =
        paths.iter().map(|(rule, height, from, to)| json!({ "rule": rule, "height": height, "from": from, "to": to }));
    json!({ "processor": "forward-closures", "mirrored": false, "top": top, "paths": Vec::from_iter(paths), "removed": removed })
}

fn mirrored(mut step: Value) -> Value {
    step["mirrored"] = true.into();
    step
}

#[test]
fn they_need_strings_with_no_strategy_and_nothing_frozen() {
    let frozen = crate::testing::system("(format CSTRS)(fun a 1 :replacement-map ())(rule (a x) (a x))");
    for step in [json!("invert"), cut(&[]), tile(2, true), closures(0, &[], &[]), split(&[1])] {
        assert!(after(&frozen, json!([step])).is_err(), "{step}");
        assert!(after(&system("innermost a(x) -> a(x)"), json!([step])).is_err(), "{step}");
    }
    for step in [json!("invert"), cut(&[]), tile(2, true), closures(0, &[], &[])] {
        super::refuses("innermost a(x) -> a(x)", json!([step]), "unrestricted");
        super::refuses("a(x) -> b(x)  b(x) -> a(y)", json!([step]), "2 is not about strings");
    }
    for step in [json!("invert"), split(&[1])] {
        refuses("a -> a", json!(["pairs", step]), "comes before");
    }
}

#[test]
fn inversion_swaps_all_rules_if_all_keep_lengths() {
    leaves("a b -> c c, b ->= a", json!(["invert"]), &["3: c c -> a b; 4: a ->= b"]);
    refuses("a -> b, c ->= c a", json!(["invert"]), "rule 2 changes the length");
    refuses("a -> a a", json!(["invert"]), "rule 1 changes the length");
}

#[test]
fn splitting_keeps_the_other_rules_as_weak_ones() {
    let rules = "a b -> a, c -> b c, d ->= a";
    leaves(rules, json!([split(&[1])]), &["1: a b -> a; 2: c ->= b c; 3: d ->= a", "2: c -> b c; 3: d ->= a"]);
    refuses(rules, json!([split(&[4])]), "4 is not among");
    refuses(rules, json!([split(&[1]), closures(0, &[], &[1])]), "do not cover");
}

#[test]
fn dropping_cuts_only_what_both_sides_share() {
    let rules = "a -> b, a b c -> a d c, a b a ->= a";
    leaves(rules, json!([cut(&[[2, 1, 1], [3, 1, 0]])]), &["1: a -> b; 4: b -> d; 5: b a ->="]);
    leaves("a -> a b", json!([cut(&[[1, 1, 0]])]), &["2: -> b"]);
    refuses("a -> a b", json!([cut(&[[1, 1, 0], [1, 0, 0]])]), "cut twice");
    // The one `a` on the right is not both a prefix and a suffix.
    refuses("a b a -> a, c a c -> c a b a c", json!([cut(&[[1, 1, 1]])]), "do not share");
    for wrong in [[1, 1, 0], [1, 0, 1], [1, 3, 0]] {
        refuses("a b -> b a, b a -> a b", json!([cut(&[wrong])]), "do not share");
    }
}

#[test]
fn dropping_keeps_the_marked_letters_and_forgets_that_chains_are_minimal() {
    leaves("a b c -> a c", json!(["pairs", cut(&[[1, 1, 0], [2, 0, 1]])]), &["3: a# b -> a#"]);
    refuses("a b -> a b c", json!(["pairs", cut(&[[2, 1, 0]])]), "marked letters");
    refuses("a -> a b", json!(["pairs", cut(&[[1, 1, 0]])]), "no left side may be empty");
    for step in [json!("size-change"), closures(0, &[], &[]), tile(2, false)] {
        refuses("a b c -> a c b c", json!(["pairs", cut(&[[1, 0, 1]]), step]), "not minimal");
    }
}

#[test]
fn forward_closures_cover_neither_weak_rules_nor_empty_left_sides() {
    let paths: &[Path] = &[(1, 0, &[0], &[]), (2, 0, &[], &[])];
    for step in [closures(0, paths, &[1]), tile(2, false)] {
        refuses(WEAK_LOOP, json!([step]), "do not cover");
        refuses(WEAK_LOOP, json!(["pairs", step]), "do not cover");
        refuses("a b -> a, -> b", json!([step]), "do not cover");
    }
}

/// The system terminates. The states are `0 b 1`, `2 d 3` and `4 a 5 c 6` at height 0, and `7 b 8` and `9 d 10` at height 1.
#[test]
fn a_closed_automaton_removes_rules_and_no_part_of_it_does() {
    let rules = "a -> b, b c -> d, e -> a c";
    let whole: [Path; 5] =
        [(1, 0, &[], &[]), (2, 0, &[0], &[]), (3, 0, &[], &[]), (1, 1, &[4], &[5]), (2, 1, &[7], &[6])];
    leaves(rules, json!([closures(1, &whole, &[1, 2])]), &["3: e -> a c"]);
    leaves("a -> b, c b -> d, e -> c a", json!([mirrored(closures(1, &whole, &[1, 2]))]), &["3: e -> c a"]);
    for (place, path, cause) in [
        (0, (1, 1, &[][..], &[][..]), "1 has no path of height 0"),
        (1, (2, 0, &[], &[]), "no path extends it"),
        (1, (2, 0, &[11], &[]), "a state is missing"),
        (2, (4, 0, &[], &[]), "no rule 4"),
        (3, (1, 1, &[], &[5]), "of 1 ends in state 5"),
        (3, (1, 1, &[4], &[6]), "of 1 ends in state 5"),
        (3, (1, 0, &[4], &[5]), "of 1 ends in state 5"),
        (3, (1, 2, &[4], &[5]), "too large"),
        (4, (2, 1, &[], &[6]), "of 2 ends in state 6"),
        (4, (2, 1, &[7], &[]), "of 2 ends in state 6"),
    ] {
        let mut paths = whole;
        paths[place] = path;
        refuses(rules, json!([closures(1, &paths, &[])]), cause);
    }
    let mut too_high = whole;
    (too_high[1].2, too_high[4].2) = (&[], &[0, 7]);
    refuses(rules, json!([closures(1, &too_high, &[])]), "no path extends it");
    refuses(rules, json!([closures(64, &whole, &[])]), "too large");
}

/// The states are `0 b 1`, `2 d 3`, `4 e 5` and `6 c 7 a 8`. The walk for `c b` goes from 7 to 0, as that for `c d` did before.
#[test]
fn a_redex_may_lead_into_a_path() {
    let paths: &[Path] = &[(1, 0, &[7], &[8]), (2, 0, &[], &[]), (3, 0, &[], &[]), (4, 0, &[4], &[5])];
    refuses("a -> b, c d -> d, c b -> e, e -> c a", json!([closures(0, paths, &[3])]), "of 3 ends in state 1");
}

#[test]
fn a_rule_stays_if_any_of_its_redexes_is_at_the_top() {
    refuses("a -> a", json!([closures(1, &[(1, 0, &[], &[]), (1, 1, &[0, 2], &[1, 3])], &[1])]), "top height");
    // Only one of `0 a 1 b 2` and `3 a 4 b 5` is at the top, whichever is followed first.
    for [first, second] in [[0, 1], [1, 0]] {
        let paths: &[Path] = &[(1, first, &[0, 3], &[2, 5]), (1, second, &[0, 3], &[2, 5])];
        leaves("a b -> a b", json!([closures(1, paths, &[])]), &["1: a b -> a b"]);
        refuses("a b -> a b", json!([closures(1, paths, &[1])]), "top height");
    }
}

#[test]
fn with_pairs_the_closures_start_from_their_right_sides() {
    leaves("a a -> a b a", json!(["pairs", closures(0, &[(2, 0, &[], &[]), (1, 0, &[2, 6], &[])], &[2])]), &[""]);
    leaves("a c -> a b, d -> e", json!(["pairs", closures(0, &[(3, 0, &[], &[])], &[3])]), &[""]);
    refuses("a -> a", json!(["pairs", closures(0, &[(1, 0, &[0], &[1])], &[2])]), "2 has no path");
    refuses("a -> a", json!(["pairs", mirrored(closures(0, &[], &[2]))]), "no mirror image");
}

#[test]
fn tiling_keeps_each_redex_of_a_closure() {
    leaves("a a -> a b a", json!([tile(2, false)]), &[""]);
    leaves("a -> b, c -> a", json!([tile(3, false)]), &["3: <.<.a <.a.> a.>.> -> <.<.b <.b.> b.>.>"]);
    leaves("a b -> c, d -> e a, e c -> f", json!([tile(2, false)]), &["4: <.e e.c c.> -> <.f f.>"]);
    leaves("a b -> a b, c -> b", json!(["pairs", tile(2, false)]), &["4: <.a# a#.b b.> -> <.a# a#.b b.>"]);
    // Only a step inside a closure makes the tile `c.b`.
    let inside = "4: c.a a.> -> c.b b.>; 5: <.c c.b b.> -> <.e e.>; 6: <.e e.> -> <.c c.a a.>";
    leaves("a -> b, c b -> e, e -> c a", json!([tile(2, false)]), &[inside]);
    for width in [1, 33] {
        refuses("a -> a", json!([tile(width, false)]), "from 2 to 32");
    }
}

/// The redex `e c` comes about only if `a b` reaches out of a word in that way.
#[test]
fn in_overlap_closures_a_redex_reaches_out_at_either_end_or_joins_two_words() {
    for rules in
        ["a b -> c, d ->= e a, e c -> f", "a b -> e, d ->= b c, e c -> f", "a b -> , d ->= e a, g ->= b c, e c -> f"]
    {
        assert!(left(&as_terms(rules), json!([tile(2, true)]))[0].contains("e.c("), "{rules}");
    }
    // Beside pairs, the right sides of the rules are closures too.
    assert!(left(&as_terms(WEAK_LOOP), json!(["pairs", tile(2, true)]))[0].contains("a#.b("));
}

#[test]
fn tiling_has_a_limit_on_letters() {
    let (problem, step) = (typed::problem("a b -> a b"), super::super::tiling::Tiling { width: 4, overlaps: false });
    let fits = |letters| step.fits(&problem, letters, &Budget::default()).is_ok();
    assert!(fits(10) && !fits(9));
}
