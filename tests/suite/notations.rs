//! Problems and terms as people write them. What could be misread is refused.

use crate::common::{SK, Sandbox};

#[test]
fn a_string_rule_is_never_taken_for_a_combinator() {
    let sandbox = Sandbox::new();
    sandbox.write("sort.srs", "ba -> ab\n");
    sandbox.line("prove sort.srs --effort 0.01").exits(1).says("(1) b a -> a b\n");
    sandbox.write("grow.srs", "# doubling\r\nu v -> v v u u\r\n");
    sandbox.line("prove grow.srs --effort 0.1").exits(0).says("(1) u v -> v v u u\n");
    sandbox.line("prove 'm n -> n n'").exits(2).says("(RULES m n -> n n)").says("m n = n n");
}

#[test]
fn a_text_with_two_readings_is_refused_with_both() {
    let sandbox = Sandbox::new();
    for (rule, advice) in
        [("a * b -> b * a", "prefix form"), ("pair(u,v) -> pair(v,u)", "(VAR u v)"), ("Q ab = ab(ab)", "Q a b")]
    {
        sandbox.run(&["prove", rule]).exits(2).says(advice);
    }
    sandbox.write("k", "D x -> x x\n");
    sandbox.line("prove k").exits(2).says("./k").says("K x y -> x");
    sandbox.line("prove ./k").exits(0);
    sandbox.write("M", "notes on the mockingbird\n");
    sandbox.line("prove M").exits(0);
}

#[test]
fn one_combinator_reads_the_same_in_every_notation() {
    let sandbox = Sandbox::new();
    for rule in ["lark: L x y -> x (y y)", "L = λxy.x(yy)", r"L = \x y -> x (y y)", "L[x_][y_] :> x[y[y]]"] {
        let proof = sandbox.run(&["prove", rule, "--format", "json"]).exits(0).json();
        assert_eq!(proof["rule"], "L x y -> x (y y)", "{rule}");
    }
}

#[test]
fn one_system_reads_the_same_in_every_format() {
    let sandbox = Sandbox::new();
    let call = |arg: &str| format!("<funapp><name>h</name><arg>{arg}</arg></funapp>");
    let (left, right) = (call("<var>n</var>"), call(&call("<var>n</var>")));
    let xtc = format!("<problem><trs><rules><rule><lhs>{left}</lhs><rhs>{right}</rhs></rule></rules></trs></problem>");
    for (name, text) in [
        ("a.xml", xtc.as_bytes()),
        ("b.trs", b"(SOURCE lecture 4) (VAR n) (SIG (h 1)) (RULES h(n) -> h(h(n))) (COMMENT \"part a)\")"),
        ("c.trs", b"(COMMENT caf\xe9) (VAR n) (RULES h(n) -> h(h(n)))"),
        ("d.ari", b"(meta-info (origin \"a; b (\")) (format TRS :number 1) (fun h 1) (rule (h n) (h (h n)))"),
    ] {
        sandbox.write(name, text);
        let proof = sandbox.line(&format!("prove {name} --effort 0.1 --format json")).exits(0).json();
        assert_eq!(proof["system"], "(format TRS)\n(fun h 1)\n(rule (h n) (h (h n)))\n", "{name}");
        assert_eq!(proof["rewriting"], "full");
    }
    sandbox.line("prove d.ari --effort 0.1").exits(0).says("full rewriting");
}

#[test]
fn what_is_not_supported_is_refused_by_name() {
    let sandbox = Sandbox::new();
    sandbox.write("top.srs", "(RULES x y ->| y x x)");
    sandbox.line("prove top.srs").exits(2).says("at the top only");
    sandbox.write("fold.afs", "fold : (a -> a) * a --> a\n\nfold(F, x) => F x\n");
    sandbox.line("prove fold.afs").exits(2).says("higher-order");
}

#[test]
fn reduce_reads_each_notation_and_refuses_the_rest() {
    let sandbox = Sandbox::new();
    for term in ["SKSS", "```skss", "s[k][s][s]"] {
        sandbox.line(&format!("reduce {SK} '{term}'")).exits(0).says("a normal form, after 2 steps");
    }
    for term in [r"(\y.y)S", "``sk", "S + K", "`ik"] {
        assert!(!sandbox.line(&format!("reduce {SK} '{term}'")).exits(2).stdout.contains("normal form"));
    }
}

#[test]
fn timbuk_is_read_as_its_own_tools_write_it() {
    let sandbox = Sandbox::new();
    let transitions = "Final States done\nTransitions\nM -> m\nap(m,m) -> done\n";
    for text in [
        format!("Ops M:0 ap:2\nAutomaton A\nStates\n{transitions}"),
        format!(
            "(* by hand *)\nOps M:0 ap:2\nVars u\nAutomaton A\nStates m:0 done:0\n{transitions}Patterns\nap(u,u)\n"
        ),
    ] {
        sandbox.write("m.tmb", text);
        sandbox.line("check m.tmb --problem M").exits(0).says("term: M M");
    }
}

#[test]
fn written_ari_quotes_the_words_of_its_grammar() {
    let proof = Sandbox::new().line("prove '(VAR x) (RULES prule(x) -> sort(prule(x)))' --format json").exits(0).json();
    assert!(proof["system"].as_str().unwrap().contains("(rule (|prule| x) (|sort| (|prule| x)))"));
}

#[test]
fn each_command_that_reads_a_term_says_that_reduction_is_weak() {
    let sandbox = Sandbox::new();
    sandbox.write("terms", "T a b\n");
    for command in
        ["reduce @ 'T a b'", "survey @ --terms terms", "decide @ --term 'T a'", "encode @ --term T --states 3 --stats"]
    {
        for (rule, notes) in [("'T = λxy.yx'", 1), ("T", 0)] {
            let run = sandbox.line(&command.replace('@', rule));
            assert_eq!(run.stderr.matches("reduction is weak").count(), notes, "{command}: {run:?}");
        }
    }
}
