//! An automaton in the words and signs of the paper's appendix, as copying gives them.

use crate::common::{self, Sandbox};

/// The owl, under a name with an index. Its term is longer than it need be.
const PDF: &str = "B.3 Combinator Φ7
Combinator Φ7 deﬁned by Φ7xy → y(xy) is shown to be non-termi-
nating by a TDA-S AΦ7 = ⟨{1, 2, 3}, ΣΦ7 , {3}, ∆sink,3 ∪ ∆⟩ where ∆ consists of
Φ7 ⇝ 1, @(1, 1) ⇝ 1 ∨ 2, @(1, 2) ⇝ 2, and
@(2, 2) ⇝ 2 ∨ 3.
A counterexample of termination is Φ7Φ7(Φ7(Φ7
Φ7)).
";
const HTML: &str = "Combinator 𝚽
7
 defined by 𝚽7\u{2062}𝑥\u{2062}𝑦→𝑦\u{2062}(𝑥\u{2062}𝑦) is shown to be non-terminating by a TDA-S
𝐴𝚽7=⟨{1,2,3},Σ𝚽7,{3},Δ𝗌𝗂𝗇𝗄,3∪Δ⟩ where Δ consists of

\t𝚽7↝1,\t\t@\u{200b}(1,1)↝1∨2,\t@\u{2062}(1,2)↝2,and
\t@\u{2062}(2,2)↝2∨3.
A counterexample of termination is 𝚽7𝚽7(𝚽7(𝚽7𝚽7)).
";
const LATEX: &str = r"\subsection{Combinator \(\cPh_7\)} % the owl
\label{sec:owl}
Combinator \(\cPh_7\) defined by \(\cPh_7 x y \to y (x y)\) is shown to be non-terminating by a \TDAS
\(A_{\cPh_7}=\tuple{\{1,\ab 2,\ab 3\},\Sigma_{\cPh_7},\{3\},\Dsink{3}\cup\Delta}\) where \(\Delta\) consists of
\begin{align*}
& \cPh_7 \tto 1, && \A(1, 1) \tto 1\lor2,\\
& \A(1, 2) \rightsquigarrow 2, \text{and} && \A(2, 2) \tto 2\lor3\text.
\end{align*}
A counterexample of termination is $\mathbf{\Phi}_{7}\ab \cPh_7 (\cPh_7 (\cPh_7\ab \cPh_7))$.
";
const BARE: &str = "O ⇝ 1, @(1, 1) ⇝ 1 ∨ 2, @(1, 2) ⇝ 2, and @(2, 2) ⇝ 2 ∨ 3.\n";

#[test]
fn each_source_gives_the_same_proof_about_its_own_term() {
    let sandbox = Sandbox::new();
    let own = "rule: Phi7 x y -> y (x y)\nfinal: 3 (sink)\nPhi7 -> 1\n@(1,1) -> 1,2\n@(1,2) -> 2\n@(2,2) -> 2,3\n";
    sandbox.write("own", format!("{own}given: yes\nterm: Phi7 Phi7 (Phi7 (Phi7 Phi7))"));
    let expected = sandbox.line("export own --format json").exits(0).json();
    for pasted in [PDF, HTML, LATEX] {
        sandbox.write("pasted", pasted);
        assert_eq!(sandbox.line("export pasted --format json").exits(0).json(), expected);
        let checked = sandbox.line("check pasted --problem 'Φ₇ a b = b (a b)'").exits(0);
        checked.says("term: Φ₇ Φ₇ (Φ₇ (Φ₇ Φ₇))\n").says("accepts Φ₇ Φ₇ (Φ₇ Φ₇), with 4 leaves in place of 5");
    }
}

#[test]
fn the_transitions_are_enough() {
    let sandbox = Sandbox::new();
    sandbox.write("bare", BARE);
    sandbox.line("check bare").exits(2).says("--problem");
    assert!(!sandbox.line("check bare --problem O").exits(0).says("term: O O (O O)\n").stdout.contains("shorter"));
    sandbox.line("check bare --problem 'O x y = x'").exits(1).says("state 3 is taken for the final sink");
    sandbox.write("fields", format!("rule: O x y -> y (x y)\n{BARE}final: 3 (sink)\nterm: O O (O O) O"));
    sandbox.line("check fields").exits(0).says("term: O O (O O) O\nshorter:");
}

#[test]
fn check_keeps_the_term_of_any_file() {
    let sandbox = Sandbox::new();
    let mut proof = common::read_json(common::fixture("format-1/combinator.json"));
    let (short, long) = (proof["term"].as_str().unwrap().to_owned(), format!("{} P", proof["term"].as_str().unwrap()));
    proof["term"] = long.as_str().into();
    sandbox.write("long.json", proof.to_string());
    sandbox
        .line("check long.json")
        .exits(0)
        .says(&format!("term: {long}\nshorter: the automaton also accepts {short},"));
}

#[test]
fn each_statement_is_held_against_the_proof() {
    let sandbox = Sandbox::new();
    for (old, new, code, cause) in [
        ("y(xy)", "x", 1, "closure"),
        ("Combinator Φ7\n", "Combinator W\n", 2, "line 1: the text is about `W`"),
        ("{1, 2, 3}", "{1, 2}", 1, "no state 3"),
        ("{1, 2, 3}", "{1, 3}", 2, "line 3"),
        ("sink,3", "sink,2", 2, "the sink"),
        (" @(1, 2) ⇝ 2,", "", 1, "closure"),
        ("2, and\n", "2\n17\n", 2, "line 5"),
        ("Φ7Φ7(Φ7(Φ7\nΦ7))", "Φ7Φ7", 1, "does not accept"),
        ("Φ7)).", "Φ7)). It is the smallest.", 2, "line 7"),
    ] {
        sandbox.write("pasted", PDF.replace(old, new));
        sandbox.line("check pasted").exits(code).says(cause);
    }
    sandbox.write("pasted", PDF);
    sandbox.line("check pasted --problem M").exits(1).says("another problem");
}
