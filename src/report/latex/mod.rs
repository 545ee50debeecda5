//! A LaTeX document in the style of the appendix of Nakano and Iwami. It needs only amsmath and amssymb.

pub mod processors;
pub mod typeset;

use super::shorthand::{Names, Transitions};
use crate::automaton::State;
use crate::certificate::classes::Description;
use crate::certificate::outside::OutsideChecker;
use crate::certificate::{Line, Verdict, combinator_termination, counting, derived, text, transport};
use crate::index::{Numbered, numbered};
use crate::proof::automaton::AutomatonClaim;
use crate::proof::flow::{Class, FlowClaim, Part};
use crate::proof::looping::{Loop, LoopStep, Path};
use crate::proof::{Certificate, Claim};
use crate::rewriting::{Ground, Notation, RuleId, Symbol, System, Term};
use typeset::{math, name, prose};

/// About how many characters of transitions fit on a line.
const LINE_WIDTH: usize = 78;

pub fn write(certificate: &Certificate) -> String {
    format!(
        "\\documentclass{{article}}\n\\usepackage{{amsmath,amssymb}}\n\\allowdisplaybreaks\n\\begin{{document}}\n\\raggedright\n\
         {}\\end{{document}}\n",
        body(certificate)
    )
}

fn body(certificate: &Certificate) -> String {
    let written = matches!(certificate.claim(), Claim::Processors(_)).then(|| certificate.system().as_written());
    let system = written.as_deref().unwrap_or(certificate.system());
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
        Claim::Processors(claim) => format!("the following argument.\n{}", processors::steps(system, claim)),
        Claim::Flow(claim) => flow_argument(system, claim),
        Claim::Automaton(claim) => {
            let term = with_names(system, &claim.term());
            format!("{}A counterexample of termination is\n{term}", automaton_argument(system, claim))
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
    let remarks =
        text::relation_lines(certificate).into_iter().chain(OutsideChecker::of(certificate).map(OutsideChecker::line));
    let relation: String = remarks.map(|line| format!("\\par {}\n", prose(&line))).collect();
    format!("{subject}\n{shown} by {argument}{claim}{relation}{known}")
}

/// The end of a sentence: the term, and what the names of its repeated subterms stand for.
fn with_names(system: &System, term: &Ground) -> String {
    let names = Names::new(system, term);
    let spelled = |root| system.print(root, |node| names.view(node, node == root));
    let definition = |(&node, name): (_, &String)| math(system, &format!("{name} = {}", spelled(node)));
    let (whole, definitions) =
        (math(system, &spelled(term.root)), Vec::from_iter(names.of_node.iter().map(definition)));
    if definitions.is_empty() {
        return format!("{whole}.\n");
    }
    format!("{whole}, where\n\\begin{{quote}}\n{}.\n\\end{{quote}}\n", definitions.join(",\\par\n"))
}

fn automaton_argument(system: &System, claim: &AutomatonClaim) -> String {
    let automaton = &claim.automaton;
    let (states, finals) = match automaton.states {
        few @ ..=4 => (numbered(State::all(few), ","), automaton.finals),
        many => (format!("1,\\dots,{many}"), automaton.finals),
    };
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
    let Transitions { rows, defaults } = Transitions::new(automaton);
    let symbol_name = |symbol: Symbol| {
        if system.is_application(symbol) { "@".into() } else { name(system.signature.name(symbol), "mathsf") }
    };
    let widest = rows
        .iter()
        .map(|(symbol, args, targets)| system.signature.name(*symbol).len() + 2 * args.len() + 3 * targets.count() + 7)
        .max();
    let cells: Vec<String> = rows
        .iter()
        .map(|(symbol, args, targets)| {
            let args = if args.is_empty() { String::new() } else { format!("({})", numbered(args, ",")) };
            let targets = if targets.is_empty() { "\\emptyset".into() } else { numbered(targets.iter(), "\\lor ") };
            format!("& {}{args} \\rightsquigarrow {targets}", symbol_name(*symbol))
        })
        .collect();
    let lines: Vec<String> =
        cells.chunks((LINE_WIDTH / widest.unwrap_or(1)).clamp(1, 4)).map(|line| line.join(", &")).collect();
    text += &format!("\\(\\Delta\\) consists of\n\\begin{{align*}}\n{}.\n\\end{{align*}}\n", lines.join(",\\\\\n"));
    for (symbol, state, count) in defaults {
        let (symbol, sink) = (symbol_name(symbol), if automaton.has_sink { " other than the sink" } else { "" });
        text += &format!(
            "For each of the {count} remaining choices of states{sink}, it has \\({symbol}(\\dots) \\rightsquigarrow {state}\\).\n"
        );
    }
    if rows.iter().any(|(.., targets)| targets.is_empty()) {
        text += "An entry \\(\\emptyset\\) says that there is no transition.\n";
    }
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
         \\begin{{quote}}\n{findings}\\end{{quote}}\nThe term is\n{}",
        claim.strategy,
        description.classes().map(class).collect::<String>(),
        with_names(system, &claim.term),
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
