//! Rewrite systems with slips and foreign habits in them. Each is understood, gets a note, or is refused.

use fastrand::Rng;
use neverhalt::Problem;
use std::io::Write;

/// The system and its notes, or the error.
fn read(extension: &str, text: &str) -> Result<(String, String), String> {
    let file = tempfile::Builder::new().suffix(&format!(".{extension}")).tempfile().unwrap();
    file.as_file().write_all(text.as_bytes()).unwrap();
    let problem = Problem::read(&file).map_err(|error| error.to_string())?;
    Ok((problem.to_string(), problem.notes().join("\n")))
}

fn wst(rules: &str) -> String {
    format!("(VAR i j)\n(RULES {rules}\n)")
}

fn ari(rules: &str) -> String {
    format!("(format TRS) (fun f 1) (fun + 2) (fun a 0)\n{rules}")
}

fn strings(rules: &str) -> String {
    format!("\n(RULES {rules})")
}

fn bare(rules: &str) -> String {
    format!("\n{rules}\n")
}

fn xtc(rule: &str) -> String {
    format!("<problem><trs><rules>\n{rule}</rules></trs></problem>")
}

#[track_caller]
fn refused(extension: &str, wrap: fn(&str) -> String, cases: &[(&str, &str)]) {
    for (rules, cause) in cases {
        let error = read(extension, &wrap(rules)).expect_err(rules);
        assert!(error.contains(&format!(".{extension}: line 2: ")) && error.contains(cause), "{rules}: {error}");
    }
}

#[track_caller]
fn noted(extension: &str, wrap: fn(&str) -> String, cases: &[(&str, &str)]) {
    for (rules, words) in cases {
        let (_, notes) = read(extension, &wrap(rules)).expect(rules);
        assert!(notes.contains(words), "{rules}: {notes}");
    }
}

#[test]
fn foreign_syntax_in_terms_is_refused() {
    let cases = [
        ("f(i-1) -> f(i)", "infix"),
        ("f(i) -> f(2i)", "infix"),
        ("f(i) -> a*g(i)", "infix"),
        ("f(i) -> -f(i)", "infix"),
        ("f(i) -> g(i) + i", "infix"),
        ("f(i:j) -> j", "infix"),
        ("f([i|j]) -> j", "list"),
        ("f(i) -> s^2(i)", "power"),
        ("f(i) -> s²(i)", "power"),
        ("on -> off; off -> on", "semicolon"),
        ("on -> off. off -> on", "full stop"),
        ("%f(i) -> f(i)", "comment"),
        ("f(i) -> i # done", "comment"),
        ("{on -> on}", "brace"),
        ("f(\"a\") -> f(a)", "quote"),
        ("f(i()) -> i", "`VAR`"),
        ("f(i) -> i :|: i > 0", "constraints"),
        ("f(i) => i", "no arrow"),
        ("f(i) -> = i", "->="),
        ("f(i) - > i", "no space"),
    ];
    refused("trs", wst, &cases);
    let cases = [
        ("(VAR {i, j}) (RULES f(i) -> j)", "`VAR`"),
        ("(VAR i 0) (RULES f(i) -> 0)", "`VAR`"),
        ("YES\n(VAR i) (RULES f(i) -> i)", "before the system"),
        ("(RULES a -> b) (REPLACEMENT-MAP (a))", "STRATEGY CONTEXTSENSITIVE"),
        ("(NOTE 3\") (RULES b -> a) (NOTE 5\") (RULES a -> b)", "quotes"),
        ("ab::=ba\n::=\nab", "Thue"),
    ];
    refused("txt", bare, &cases);
}

#[test]
fn a_likely_slip_in_terms_gets_a_note() {
    let cases = [
        ("f(i,k) -> f(k,i)", "`k` is read as a constant"),
        ("f(i) -> f(i')", "`i'` is read as a constant"),
        ("f(i,rest) -> f(s(i),rest)", "`rest` is read as a constant"),
        ("f(_) -> a", "`_` is read as a constant"),
        ("f(i,j) -> f(i)", "two arities"),
        ("#f(i) -> f(i)", "comment"),
        ("f(i) -> a (base)", "remark"),
        ("", "no rule"),
    ];
    noted("trs", wst, &cases);
    let cases = [
        ("(RULES ab -> ba)", "spaces"),
        ("(VAR nil) (RULES f(nil) -> a)", "`nil` is read as a variable"),
        ("(RULES a -> b) (COMMENT :-( ) (RULES b -> a) (COMMENT :-) )", "skipped"),
    ];
    noted("txt", bare, &cases);
}

#[test]
fn a_letter_must_be_used_as_one() {
    let cases = [
        ("a b -> b a % swap", "comment"),
        ("a b -> b³ a", "power"),
        ("a -> = a", "->="),
        ("a ->* a a", "arrow"),
        ("S = {a b -> b a}", "brace"),
        ("a * b -> b * a", "infix"),
        ("a b -> eps", "empty word"),
        ("a ε -> ε", "empty word"),
        ("a -> #a", "`#"),
        ("a -> b # a", "`#`"),
    ];
    refused("srs", strings, &cases);
    refused("srs", bare, &cases[1..]);
    let cases =
        [("ab -> bba", "spaces"), ("a a -> 1", "empty word"), ("a b -> b3 a", "power"), ("a b -> b a swap", "remark")];
    noted("srs", strings, &cases);
    noted("srs", bare, &cases);
    noted("srs", strings, &[("a -> b\nc", "line before")]);
}

#[test]
fn an_undeclared_name_in_ari_must_look_like_a_variable() {
    let cases = [
        ("(rule (f x) 1)", "(fun 1 0)"),
        ("(rule (f x) (f x-1))", "infix"),
        ("(rule (f x) (x + a))", "infix"),
        ("(rule (+ x, y) x)", "comma"),
        ("(rule (f (b)) a)", "(fun b 0)"),
        ("(rule (f x) -> x)", "no arrow"),
        ("(rule (f x) x :guard (> x 0))", "constraints"),
        ("(rule a a :cost 0 :cost 1)", "twice"),
        ("(format TRS)", "one system"),
        ("(meta-info (size \"3\"\")) (rule a a) (meta-info (size \"5\"\"))", "stray quote"),
    ];
    refused("ari", ari, &cases);
    let cases = [
        ("(rule (f nil) a)", "`nil` is read as a variable"),
        ("(rule (f x) stop)", "`stop` is read as a variable"),
        ("(rule a (f a)); (rule a a)", "comment"),
    ];
    noted("ari", ari, &cases);
}

#[test]
fn xtc_passes_over_nothing_in_silence() {
    let cases = [
        ("<rule><lhs>f(<var>x</var>)</lhs><rhs><var>x</var></rhs></rule>", "elements only"),
        ("<rule><lhs><var>x<sub>1</sub></var></lhs><rhs><var>x</var></rhs></rule>", "text only"),
        ("<rule weak=\"yes\"><lhs><var>x</var></lhs><rhs><var>x</var></rhs></rule>", "attribute"),
    ];
    refused("xml", xtc, &cases);
    noted("xml", xtc, &[("<rule><lhs><var>x</var></lhs><rhs><var>x+1</var></rhs></rule>", "one name")]);
}

#[test]
fn what_has_one_reading_is_understood_with_no_note() {
    for (extension, text, plain) in [
        ("trs", wst("f(i)→g(i) g(i) ⟶= i"), wst("f(i) -> g(i) g(i) ->= i")),
        ("trs", format!("% f(i) -> f(i)\n{} // end", wst("f(i) -> i")), wst("f(i) -> i")),
        ("srs", strings("a b → Λ, b -> ε"), strings("a b -> , b -> ")),
        ("srs", bare("a b -> Λ # erases both"), strings("a b -> ")),
        ("ari", ari("(rule a a :index 1 :cost 0)"), ari("(rule a a :cost 0)")),
        ("txt", bare("sk = {k[x_][y_] -> x}"), bare("k x y = x")),
        ("txt", bare("<!-- kestrel -->\nK x y = x"), bare("K x y = x")),
    ] {
        assert_eq!(read(extension, &text), Ok((read(extension, &plain).unwrap().0, String::new())), "{text}");
    }
    for (extension, text) in [
        ("trs", wst("+(#,.(i,j)) -> :(0,f'(i)) app#1(::(i,[])) -> *top*_0(is-zero(i)) f(k()) -> ;(i,j)")),
        ("trs", "(VAR i) (SIG (i+1 0) (f 1)) (RULES f(i) -> i+1)".into()),
        ("srs", strings("# a $ -> # b, b1 * -> * 0")),
    ] {
        assert_eq!(read(extension, &text).expect(&text).1, "", "{text}");
    }
}

#[test]
fn a_term_over_a_lambda_definition_is_said_to_reduce_weakly() {
    let notes = |rule| {
        let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_neverhalt"));
        String::from_utf8(command.args(["decide", rule, "--term", "T T"]).output().unwrap().stderr).unwrap()
    };
    assert!(notes("T = λab.ba").contains("under a λ"));
    assert!(!notes("T x y = y x").contains("under a λ"));
}

fn pick<'a>(random: &mut Rng, choices: &[&'a str]) -> &'a str {
    choices[random.usize(..choices.len())]
}

fn term(random: &mut Rng, depth: usize, leaves: &[&str], is_ari: bool) -> String {
    if depth == 0 {
        return pick(random, leaves).into();
    }
    let (name, arity) = [("s", 1), ("add", 2)][random.usize(..2)];
    let argument = |_| {
        let depth = random.usize(..depth);
        term(random, depth, leaves, is_ari)
    };
    let args: Vec<String> = (0..arity).map(argument).collect();
    if is_ari { format!("({name} {})", args.join(" ")) } else { format!("{name}({})", args.join(",")) }
}

fn word(random: &mut Rng, least: usize) -> String {
    (0..random.usize(least..4)).map(|_| pick(random, &["a", "b", "c"])).collect::<Vec<_>>().join(" ")
}

const BEFORE: [&str; 14] =
    ["1. ", "2) ", "(3) ", "r1: ", "r1:", "[r] ", "- ", "* ", "• ", "{", "R = {", "\"", "$", "`"];
const AFTER: [&str; 20] = [
    ";",
    " ;",
    ".",
    " .",
    ",",
    "}",
    "\"",
    "$",
    " \\\\",
    " # note",
    " #note",
    " % note",
    "%note",
    " // note",
    " -- note",
    " /* note */",
    " (* note *)",
    " (note)",
    " [1]",
    " ; note",
];
const ARROWS: [&str; 12] = ["→", "⟶", "-->", "- >", "=>", "->>", "->*", "–>", "<->", "\\to", "-> >", "->_R"];
const LINES: [&str; 8] = ["YES", "Rules:", "# note", "% note", "; note", "// note", "```", "-----"];

#[test]
fn a_decorated_system_is_the_same_or_has_a_note_or_is_refused() {
    let (mut random, mut same) = (Rng::with_seed(26), 0);
    for round in 0..2000 {
        let (extension, opening, closing, separator) = [
            ("trs", "(VAR x y)\n(RULES\n", "\n)", "\n"),
            ("ari", "(format TRS)\n(fun s 1)\n(fun add 2)\n(fun o 0)\n", "", "\n"),
            ("srs", "(RULES\n", "\n)", " ,\n"),
            ("srs", "", "", "\n"),
        ][round % 4];
        let mut rules = Vec::new();
        for _ in 0..random.usize(1..4) {
            let depths = [random.usize(1..3), random.usize(..3)];
            let [left, right] = depths.map(|depth| term(&mut random, depth, &["x", "y", "0"], extension == "ari"));
            rules.push(match extension {
                "trs" => format!("{left} -> {right}"),
                "ari" => format!("(rule {left} {right})").replace('0', "o"),
                _ => format!("{} -> {}", word(&mut random, 2), word(&mut random, 0)),
            });
        }
        let whole = |rules: &[String]| format!("{opening}{}{closing}\n", rules.join(separator));
        let (plain, notes) = read(extension, &whole(&rules)).unwrap();
        assert_eq!(notes, "", "{rules:?}");
        let (at, kind) = (random.usize(..rules.len()), random.u8(..7));
        match kind {
            0 => rules[at].insert_str(0, pick(&mut random, &BEFORE)),
            1 | 2 => rules[at] += pick(&mut random, &AFTER),
            3 => rules[at] = rules[at].replace("->", pick(&mut random, &ARROWS)),
            4 => rules[at] += &format!("\n{}", pick(&mut random, &LINES)),
            _ => {}
        }
        let text = match kind {
            5 => format!("{}\n{}", pick(&mut random, &LINES), whole(&rules)),
            6 => whole(&rules) + pick(&mut random, &LINES),
            _ => whole(&rules),
        };
        if let Ok((system, notes)) = read(extension, &text) {
            assert!(system == plain || !notes.is_empty(), "{text}\nis read as\n{system}");
            same += usize::from(system == plain);
        }
    }
    assert!(same > 300, "{same}");
}

#[test]
fn parentheses_around_run_together_arguments_are_not_dropped() {
    for rule in ["Qx(yz) = xzy", "Q(xy)z -> z(yx)", "Q((xy)) = yx", "(Q(xy))z = x"] {
        assert!(neverhalt::Problem::parse(rule).is_err(), "{rule}");
    }
    assert!(neverhalt::Problem::parse("Q(x)(y)z = x(zy)").is_ok());
}
