//! A LaTeX document in the style of the appendix of Nakano and Iwami. It needs only amsmath and amssymb.

use crate::automaton::State;
use crate::certificate::classes::Description;
use crate::certificate::{Line, Verdict, combinator_termination, counting, derived, text, transport};
use crate::index::{Numbered, numbered};
use crate::proof::automaton::AutomatonClaim;
use crate::proof::flow::{Class, FlowClaim, Part};
use crate::proof::looping::{Loop, LoopStep, Path};
use crate::proof::{Certificate, Claim};
use crate::rewriting::notation::READABLE_SYMBOLS;
use crate::rewriting::{Notation, RuleId, System, Term};

const GREEK: &str = "αalpha βbeta γgamma δdelta εvarepsilon ζzeta ηeta θtheta ιiota κkappa λlambda μmu νnu ξxi πpi ρrho σsigma ςvarsigma \
    τtau υupsilon φvarphi ϕphi χchi ψpsi ωomega ΓGamma ΔDelta ΘTheta ΛLambda ΞXi ΠPi ΣSigma ΥUpsilon ΦPhi ΨPsi ΩOmega";
/// The Greek letters that LaTeX leaves to their Latin twins.
const TWINS: [&str; 2] = ["ΑΒΕΖΗΙΚΜΝΟΡΤΧο", "ABEZHIKMNOPTXo"];
/// About how many characters of transitions fit on a line.
const LINE_WIDTH: usize = 78;

/// One character in math mode. The typewriter font has every ASCII sign at its own code.
fn character(c: char) -> String {
    if let Some(command) = GREEK.split_whitespace().find_map(|entry| entry.strip_prefix(c)) {
        return format!("{{\\{command}}}");
    }
    match c {
        _ if c.is_ascii_alphanumeric() => c.into(),
        '₀'..='₉' => format!("{{}}_{}", c as u32 - '₀' as u32),
        ' ' => "\\ ".into(),
        '□' => "{\\square}".into(),
        _ if c.is_ascii() => format!("\\text{{\\ttfamily\\char{}}}", c as u32),
        _ => TWINS[0]
            .chars()
            .zip(TWINS[1].chars())
            .find(|&(greek, _)| greek == c)
            .map_or(format!("\\text{{[U+{:04X}]}}", c as u32), |(_, latin)| latin.into()),
    }
}

/// `Phi2` is set as Φ with a subscript.
fn name(text: &str, font: &str) -> String {
    let stem =
        Some(text.trim_end_matches(|c: char| c.is_ascii_digit())).filter(|stem| !stem.is_empty()).unwrap_or(text);
    let letters = if stem == "Phi" { "\\Phi".into() } else { stem.chars().map(character).collect::<String>() };
    let subscript = if stem.len() < text.len() { format!("_{{{}}}", &text[stem.len()..]) } else { String::new() };
    format!("\\{font}{{{letters}}}{subscript}")
}

/// Typesets a printed term or rule word by word, so that a line may break between any two.
fn math(system: &System, text: &str) -> String {
    let mut result = String::new();
    let mut rest = text;
    while let Some(first) = rest.chars().next() {
        let (word, length) = match first {
            ' ' | '(' | ')' => (&rest[..1], 1),
            '|' => rest[1..].split_once('|').map_or((rest, rest.len()), |(word, _)| (word, word.len() + 2)),
            _ => rest.find([' ', '(', ')']).map_or((rest, rest.len()), |end| (&rest[..end], end)),
        };
        result += &match word {
            _ if first == ' ' => "\\,\\allowbreak ".into(),
            _ if first == '(' || first == ')' => word.into(),
            "->" if first != '|' => "\\to ".into(),
            "->=" if first != '|' => "\\to^{=}".into(),
            "let" | "in" if first != '|' => format!("\\ \\mathbf{{{word}}}\\ "),
            _ => name(word, if system.signature.find(word).is_some() { "mathsf" } else { "mathit" }),
        };
        rest = &rest[length..];
    }
    format!("\\({result}\\)")
}

pub fn write(certificate: &Certificate) -> String {
    format!(
        "\\documentclass{{article}}\n\\usepackage{{amsmath,amssymb}}\n\\allowdisplaybreaks\n\\begin{{document}}\n\\raggedright\n\
         {}\\end{{document}}\n",
        body(certificate)
    )
}

fn body(certificate: &Certificate) -> String {
    let system = &**certificate.system();
    let rules = certificate.rules_used().into_iter();
    let subject = if system.is_single_combinator() {
        format!("The combinator defined by {}", math(system, &system.rule_text(RuleId::FIRST)))
    } else {
        let items: String = rules
            .map(|rule| format!("\\item[({})] {}\n", rule.number(), math(system, &system.rule_text(rule))))
            .collect();
        format!("A rewrite system with the rules\n\\begin{{itemize}}\n{items}\\end{{itemize}}")
    };
    let argument = match certificate.claim() {
        Claim::Loop(looping) => loop_argument(system, looping),
        Claim::Counting(claim) => lines_argument(certificate, counting::argument(system, claim)),
        Claim::Transport(claim) => lines_argument(certificate, transport::argument(system, claim)),
        Claim::Termination(claim) => lines_argument(certificate, combinator_termination::argument(system, claim)),
        Claim::Derived(claim) => lines_argument(certificate, derived::argument(system, claim)),
        Claim::Flow(claim) => flow_argument(system, claim),
        Claim::Automaton(claim) => {
            let term = claim.term();
            let term = math(system, &system.ground_text(&term.dag, term.root, READABLE_SYMBOLS));
            format!("{}A counterexample of termination is\n{term}.\n", automaton_argument(system, claim))
        }
    };
    let shown = match (Verdict::of(certificate), certificate.claim().is_about_given_term()) {
        (Verdict::Terminating, true) => "is shown to give a term a normal form".into(),
        (verdict, _) => format!("is shown to be {verdict}"),
    };
    let claim = certificate.claim().is_about_given_term().then(|| text::claim(certificate));
    let claim = claim.map_or(String::new(), |claim| format!("That is, {claim}.\n"));
    let known = match certificate.claim() {
        Claim::Derived(claim) => format!("\\par\\medskip The part is known from this. {}", body(&claim.known)),
        _ => String::new(),
    };
    let relation: String =
        text::relation_lines(certificate).iter().map(|line| format!("\\par {}\n", prose(line))).collect();
    format!("{subject}\n{shown} by {argument}{claim}{relation}{known}")
}

fn automaton_argument(system: &System, claim: &AutomatonClaim) -> String {
    let automaton = &claim.automaton;
    let (states, finals) = (numbered(State::all(automaton.states), ",\\allowbreak "), automaton.finals);
    let implied =
        if automaton.has_sink { format!("\\Delta_{{\\mathsf{{sink}},{finals}}}\\cup") } else { String::new() };
    let mut text = format!(
        "the tree automaton\n\\(A=\\langle\\{{{states}\\}},\\Sigma,\\{{{finals}\\}},{implied}\\Delta\\rangle\\), where\n"
    );
    if automaton.has_sink {
        text += &format!(
            "\\(\\Delta_{{\\mathsf{{sink}},{finals}}}\\) leads from state {finals} in any argument to state {finals}, and\n"
        );
    }
    let rows = automaton.rows();
    let widest = rows
        .iter()
        .map(|(symbol, args, targets)| system.signature.name(*symbol).len() + 2 * args.len() + 3 * targets.count() + 7)
        .max();
    let cells: Vec<String> = rows
        .iter()
        .map(|&(symbol, args, targets)| {
            let symbol =
                if system.is_application(symbol) { "@".into() } else { name(system.signature.name(symbol), "mathsf") };
            let args = if args.is_empty() { String::new() } else { format!("({})", numbered(args, ",")) };
            format!("& {symbol}{args} \\rightsquigarrow {}", numbered(targets.iter(), "\\lor "))
        })
        .collect();
    let lines: Vec<String> =
        cells.chunks((LINE_WIDTH / widest.unwrap_or(1)).clamp(1, 4)).map(|line| line.join(", &")).collect();
    text += &format!("\\(\\Delta\\) consists of\n\\begin{{align*}}\n{}.\n\\end{{align*}}\n", lines.join(",\\\\\n"));
    if claim.selection.is_some() {
        let selected =
            claim.selected_rules().map(|(rule, states)| format!("rule~({}) at \\(\\{{{states}\\}}\\)", rule.number()));
        text += &format!("It is weakly closed, and selects {}.\n", selected.collect::<Vec<_>>().join(", "));
    }
    if system.notation == Notation::Combinator {
        text += "Here \\(@\\) is application.\n";
    }
    text
}

fn loop_argument(system: &System, looping: &Loop) -> String {
    let term = |term: &Term| math(system, &system.term_text(term, &looping.variables));
    let step = |step: &LoopStep| format!("\\item[\\(\\to_{{{}}}\\)] {}\n", step.rule, term(&step.result));
    let list = |path: Path| {
        format!(
            "\\begin{{itemize}}\n\\item[] {}\n{}\\end{{itemize}}\n",
            term(path.start),
            path.steps.iter().map(step).collect::<String>()
        )
    };
    let lead_in =
        looping.path_in().map_or(String::new(), |path| format!("The term reaches such an instance:\n{}", list(path)));
    format!("the loop\n{}whose last term contains an instance of its first.\n{lead_in}", list(looping.path()))
}

fn flow_argument(system: &System, claim: &FlowClaim) -> String {
    let description = Description::new(system, claim);
    let part = |&part: &Part| match part {
        Part::Constant(_) => math(system, &description.part(part)),
        Part::Apply(function, argument) => format!("\\(C_{{{function}}}\\,C_{{{argument}}}\\)"),
    };
    let class = |class: Class| {
        format!(
            "\\(C_{{{class}}} ::=\\) {}\\par\n",
            description.parts[class].iter().map(part).collect::<Vec<_>>().join(" \\(\\mid\\) ")
        )
    };
    let findings: String = description.findings().iter().map(|finding| format!("{}\\par\n", prose(finding))).collect();
    format!(
        "an {} flow proof with the classes\n\\begin{{quote}}\n{}\\end{{quote}}\nThe least fixed point says of them, by their numbers:\n\
         \\begin{{quote}}\n{findings}\\end{{quote}}\nThe term is\n{}.\n",
        claim.strategy,
        description.classes().map(class).collect::<String>(),
        math(system, &system.readable(&claim.term)),
    )
}

fn lines_argument(certificate: &Certificate, lines: Vec<Line>) -> String {
    let system = certificate.system();
    let line = |Line { depth, name, text, is_formula }| match name {
        "" => "\\medskip\n".into(),
        _ => format!(
            "\\hspace*{{{depth}em}}\\textit{{{name}}}: {}\\par\n",
            if is_formula { math(system, &text) } else { prose(&text) }
        ),
    };
    let lines: String = lines.into_iter().map(line).collect();
    let role =
        if certificate.conclusion().denies_termination() { "A counterexample of termination" } else { "The term" };
    let term = crate::certificate::text::term(certificate);
    let term = term.map_or(String::new(), |term| format!("{role} is\n{}.\n", math(system, &term)));
    format!("{}.\\par\n{lines}{term}", certificate.claim().summary())
}

/// A sentence that may hold a user's name.
fn prose(text: &str) -> String {
    text.chars()
        .map(|c| {
            if c.is_ascii_alphanumeric() || " ,;:+()".contains(c) {
                c.into()
            } else {
                format!("\\({}\\)", character(c))
            }
        })
        .collect()
}
