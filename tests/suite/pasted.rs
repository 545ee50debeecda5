//! Text as it comes from a web page, a PDF, a table or a program. It reads as it looks, or it is refused.

use crate::common::Sandbox;
use fastrand::Rng;
use neverhalt::Problem;

fn rules(text: &str) -> Result<String, String> {
    Problem::parse(text).map(|problem| problem.to_string()).map_err(|error| error.to_string())
}

#[test]
fn a_rule_is_found_among_what_surrounds_it() {
    for text in [
        "L = λxλy.x(yy)",
        "L = \\x\\y. x (y y)",
        "-- M x = x x\nL x y = x (y y)",
        "% M x = x x\nL x y = x (y y) // the lark",
        "(* M x = x x\n   Y f = f (Y f) *)\nL x y = x (y y)",
        "• L x y = x (y y).",
        "- 3. L x y ↦ x (y y)",
        "b) L x y ≝ x (y y)",
        "let L x y = x (y y);;",
        "𝐋 𝑥 𝑦 ＝ 𝑥\u{200b} （𝑦\u{a0}𝑦）",
    ] {
        assert_eq!(rules(text).as_deref(), Ok("L x y -> x (y y)"), "{text}");
    }
    for rule in
        ["B' x y z -> y (x z)", "C* x y z w -> x y w z", "Φ₂ x -> x", "S1 x -> x", "ι x -> x ι", "2 f x -> f (f x)"]
    {
        assert_eq!(rules(rule).as_deref(), Ok(rule));
    }
}

#[test]
fn what_may_be_no_part_of_a_rule_is_refused() {
    for (text, advice) in [
        ("Lark\tL x y = x (y y)", "heading"),
        ("lark l x y = x (y y)", "heading"),
        ("Sage\tYf = f(Yf)", "heading"),
        ("Omega Ω = M M; M x = x x", "heading"),
        ("def l x y = x (y y)", "keyword"),
        ("7 L x y = x (y y)", "`7.`"),
        ("**L** x y = x (y y)", "not a name"),
        ("! L x y = x (y y)", "not a name"),
        ("; M x = x x\nI x = x", "comment"),
        ("- M x = x x\n+ M x = x", "bullet"),
        ("K x y = x   (K)", "the rule's name"),
        ("x ↦ x x", "variable"),
    ] {
        let error = rules(text).expect_err(text);
        assert!(error.contains(advice), "{text}: {error}");
    }
    let sandbox = Sandbox::new();
    for text in ["-- a -> a a\nb -> c\n", "• a b -> b\n", "a -> b b.\n"] {
        sandbox.write("rules.srs", text);
        sandbox.line("prove rules.srs").exits(2).says("line 1").says("(RULES");
    }
}

#[test]
fn an_error_points_at_its_column() {
    let sandbox = Sandbox::new();
    sandbox.line("prove SK --term 'S (K K)) K'").exits(2).says("`)` closes nothing (column 8)");
    sandbox.line("prove '1. Φ x y = x (y q)'").exits(2).says("(column 17)");
    sandbox.line("prove '(format TRS) (fun f 1) (rule (f x) (g x))'").exits(2).says("(column 36)");
    sandbox.line("prove '(VAR x) (RULES f(x) -> f(x x))'").exits(2).says("(column 28)");
}

#[test]
fn every_guess_in_a_term_shows_or_is_refused() {
    let sandbox = Sandbox::new();
    sandbox.line("reduce BCKW --term BKCx").exits(0).says("`BKCx` is read as `B K C x`").says("free variables");
    sandbox.line("reduce SK 's[k][k][k]'").exits(0).says("other case");
    sandbox.line("reduce SKI 'K skis b'").exits(0).says("`skis`, `b`");
    sandbox.line("prove M --term 'm a'").exits(2).says("write `M`");
    sandbox.line("prove SKI --term 'S І I'").exits(2).says("U+0406");
    sandbox.line("prove 'SKK(SKK)'").exits(2).says("--term");
    sandbox.write("terms.txt", "KS\n".repeat(50) + "W W W\n");
    for folder in ["", "-o kept"] {
        let run = sandbox.line(&format!("survey SK --terms terms.txt {folder}")).exits(0);
        run.says("line 1: words are cut").says("line 51: read as free variables").says("51 lines");
    }
    sandbox.write("terms.txt", "K\n/* not\nS S\n*/\n");
    sandbox.line("survey SK --terms terms.txt").exits(2).says("line 2: in a file of terms, a comment must end");
}

fn pick<'a>(random: &mut Rng, choices: &[&'a str]) -> &'a str {
    choices[random.usize(..choices.len())]
}

fn tree(random: &mut Rng, names: &[&str], leaves: usize) -> String {
    if leaves == 1 {
        return pick(random, names).into();
    }
    let on_right = random.usize(1..leaves);
    let (function, argument) = (tree(random, names, leaves - on_right), tree(random, names, on_right));
    if on_right > 1 { format!("{function} ({argument})") } else { format!("{function} {argument}") }
}

fn styled(random: &mut Rng, text: &str) -> String {
    // Bold, sans-serif and full-width letters.
    let [capital, small] = [[0x1d400, 0x1d41a], [0x1d5a0, 0x1d5ba], [0xff21, 0xff41]][random.usize(..3)];
    let style = |c: char| match c {
        'A'..='Z' => char::from_u32(capital + (c as u32 - 'A' as u32)).unwrap(),
        'a'..='z' => char::from_u32(small + (c as u32 - 'a' as u32)).unwrap(),
        '(' | ')' | '=' => char::from_u32(c as u32 + 0xfee0).unwrap(),
        _ => c,
    };
    text.chars().map(style).collect()
}

const BEFORE: [&str; 26] = [
    "* ",
    "- ",
    "• ",
    "> ",
    "+ ",
    "– ",
    "1. ",
    "2) ",
    "(3) ",
    "4 ",
    "5\t",
    "1.2 ",
    "a) ",
    "(b) ",
    "iv. ",
    "[7] ",
    "① ",
    "let ",
    "def ",
    "Definition ",
    "Starling\t",
    "starling  ",
    "Rule 1: ",
    "name: ",
    "| ",
    "/* note */ ",
];
const AFTER: [&str; 13] = [
    ".",
    ";",
    ",",
    " # note",
    " -- note",
    " % note",
    " // note",
    " (* note *)",
    "   (1)",
    "\tStarling",
    " \\\\",
    " |",
    " [2]",
];

fn decorated(random: &mut Rng, plain: &str) -> String {
    let mut text = plain.to_string();
    if random.u8(..4) == 0 {
        text = styled(random, &text);
    }
    if random.u8(..4) == 0 {
        text = text.replace(' ', pick(random, &["\u{a0}", "\u{2009}", "\u{3000}", "  ", "\t"]));
    }
    if random.bool() {
        text.insert_str(0, pick(random, &BEFORE));
    }
    if random.bool() {
        text += pick(random, &AFTER);
    }
    if random.u8(..3) == 0 {
        let (at, _) = random.choice(text.char_indices().collect::<Vec<_>>()).unwrap();
        text.insert_str(at, pick(random, &["\u{200b}", "\u{ad}", "\u{2060}", "\u{200e}", "\u{fe0f}"]));
    }
    text
}

#[test]
fn a_decorated_rule_is_the_same_problem_or_is_refused() {
    let (mut random, mut accepted) = (Rng::with_seed(17), 0);
    for _ in 0..4000 {
        let (head, variables) = (pick(&mut random, &["Q", "B'", "Phi2", "q"]), random.usize(1..=4));
        let names = [&["x", "y", "z", "w"][..variables], &[head]].concat();
        let (leaves, may_recur) = (random.usize(1..6), usize::from(head != "q"));
        let right = tree(&mut random, &names[..variables + may_recur], leaves);
        let plain = format!("{head} {} = {right}", names[..variables].join(" "));
        let mut text = decorated(&mut random, &plain);
        if random.u8(..4) == 0 {
            text = format!("{}M x = x x\n{text}", pick(&mut random, &["-- ", "% ", "// ", "# ", "; ", "! ", "REM "]));
        }
        if let Ok(found) = rules(&text) {
            assert_eq!(Ok(found), rules(&plain), "{text}");
            accepted += 1;
        }
    }
    assert!(accepted > 1500, "{accepted}");
}

#[test]
fn a_decorated_term_is_the_same_term_or_is_refused() {
    let (sandbox, mut random) = (Sandbox::new(), Rng::with_seed(18));
    let plain: Vec<String> =
        (0..4000).map(|round| tree(&mut random, &["S", "K", "I", "K", "x"], 2 + round % 4)).collect();
    let lines: Vec<String> = plain.iter().map(|term| decorated(&mut random, term)).collect();
    sandbox.write("terms.txt", lines.join("\n"));
    let rows = sandbox.line("survey SKI --terms terms.txt").stdout;
    assert_eq!(rows.lines().count(), plain.len());
    for ((row, plain), line) in rows.lines().zip(&plain).zip(&lines) {
        assert!(row.ends_with("\terror") || row.starts_with(&format!("{plain}\t")), "{line:?} is read as {row}");
    }
    assert!(rows.matches("\terror").count() < 2400);
}
