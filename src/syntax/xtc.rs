//! XTC, the XML format in which the Termination Problem Database was kept until 2024.

use super::ari::MAX_ARITY;
use super::restrictions::{Read, Restrictions};
use super::sexpr::{too_deep, writable_name};
use super::{Notes, names};
use crate::error::{ParseError, Parsed, Place, fail};
use crate::rewriting::{MAX_DEPTH, Rule, Signature, Symbol, System, Term, Variables};
use crate::wording::{counted, excerpt};
use quick_xml::events::Event;
use roxmltree::{Document, Node};

/// Each level of a term is a `funapp` and an `arg`, below a few elements for the rule.
const MAX_ELEMENT_DEPTH: usize = 2 * MAX_DEPTH + 8;
/// A repeated note is sought among so many, which keeps a huge file quick.
const RECENT_NOTES: usize = 100;

pub fn parse(text: &str, notes: &mut Notes) -> Parsed<Read> {
    // XML allows nothing before its declaration, but people leave blank lines there.
    let xml = text.trim_start();
    let blank_lines = text[..text.len() - xml.len()].matches('\n').count();
    let reader = Reader { line_ends: xml.match_indices('\n').map(|(at, _)| at).collect(), blank_lines };
    reader.check_depth(xml)?;
    let document = Document::parse(xml).map_err(|error| {
        let place = Place { line: error.pos().row as usize + blank_lines, column: Some(error.pos().col as usize) };
        ParseError::new(place, format!("not XML: {error}"))
    })?;
    let read = reader.problem(document.root_element())?;
    reader.check_skipped(document.root_element(), notes).map(|()| read)
}

struct Reader {
    line_ends: Vec<usize>,
    blank_lines: usize,
}

fn children<'a, 't>(node: Node<'a, 't>) -> impl Iterator<Item = Node<'a, 't>> {
    node.children().filter(Node::is_element)
}

fn content(node: Node) -> String {
    node.children().filter(Node::is_text).filter_map(|text| text.text()).collect::<String>().trim().into()
}

impl Reader {
    fn line_at(&self, offset: usize) -> usize {
        self.line_ends.partition_point(|&start| start < offset) + 1 + self.blank_lines
    }

    fn line(&self, node: Node) -> usize {
        self.line_at(node.range().start)
    }

    /// The tree is built by recursion, so the depth must be known to be safe first.
    fn check_depth(&self, xml: &str) -> Parsed<()> {
        let (mut events, mut depth) = (quick_xml::Reader::from_str(xml), 0);
        loop {
            match events.read_event() {
                Ok(Event::Start(_)) if depth == MAX_ELEMENT_DEPTH => {
                    return too_deep(self.line_at(events.buffer_position() as usize), MAX_DEPTH);
                }
                Ok(Event::Start(_)) => depth += 1,
                Ok(Event::End(_)) => depth -= 1,
                Ok(Event::Eof) => return Ok(()),
                Ok(_) => {}
                Err(error) => return fail(self.line_at(events.error_position() as usize), format!("not XML: {error}")),
            }
        }
    }

    /// Text, elements and attributes that reading the rules has passed over, and names that may be whole terms.
    fn check_skipped(&self, node: Node, notes: &mut Notes) -> Parsed<()> {
        let (tag, line, text) = (node.tag_name().name(), self.line(node), content(node));
        if ["comment", "status", "metainformation"].contains(&tag) {
            let rule = node.descendants().find(|inner| inner.has_tag_name("rule") || inner.has_tag_name("strategy"));
            return rule.map_or(Ok(()), |rule| fail(self.line(rule), format!("<{tag}> holds a part of the problem")));
        }
        for attribute in node.attributes().filter(|attribute| attribute.namespace().is_none()) {
            let shown = excerpt(&format!("{}={}", attribute.name(), attribute.value()));
            match (tag, attribute.name()) {
                ("problem", "type") if attribute.value() == "termination" => {}
                ("problem", _) | (_, "id") => notes.push(format!("line {line}: the attribute {shown} is skipped")),
                _ => return fail(line, format!("<{tag}>: the attribute {shown} is not supported")),
            }
        }
        let holds_text = ["name", "var", "arity", "entry", "strategy"].contains(&tag);
        let may_be_term = tag == "name" && names::parts(&text).next().is_some() && text.contains(['(', ',', ' ']);
        if holds_text && children(node).next().is_some() {
            return fail(line, format!("<{tag}> holds text only"));
        } else if !holds_text && !text.is_empty() {
            return fail(line, format!("<{tag}> holds elements only, and not the text {}", excerpt(&text)));
        } else if tag == "problem" && children(node).filter(|child| child.has_tag_name("trs")).count() > 1 {
            return fail(line, "a problem has one <trs>");
        } else if may_be_term || tag == "var" && !names::is_variable(&text) {
            let note = format!("{} is read as one name in <{tag}>, and not as a term", excerpt(&text));
            if !notes.iter().rev().take(RECENT_NOTES).any(|other| other.ends_with(&note)) {
                notes.push(format!("line {line}: {note}"));
            }
        }
        children(node).try_for_each(|child| self.check_skipped(child, notes))
    }

    fn unsupported<T>(&self, node: Node) -> Parsed<T> {
        let name = node.tag_name().name();
        let feature = match name {
            "conditions" | "conditiontype" => "conditional rules are",
            "theory" => "equational theories are",
            "higherOrderSignature" | "lambda" | "application" => "higher-order rules are",
            "startterm" => "start terms are",
            _ => "this element is",
        };
        fail(self.line(node), format!("<{name}>: {feature} not supported"))
    }

    /// The children with these names, in this order. Only those named `optional` may stand beside them.
    fn parts<'a, 't, const N: usize>(
        &self,
        node: Node<'a, 't>,
        names: [&str; N],
        optional: &str,
    ) -> Parsed<[Node<'a, 't>; N]> {
        let is_known = |name: &str| names.contains(&name) || name == optional;
        if let Some(other) = children(node).find(|child| !is_known(child.tag_name().name())) {
            return self.unsupported(other);
        }
        let found: Vec<Node> =
            names.iter().flat_map(|&name| children(node).filter(move |child| child.has_tag_name(name))).collect();
        let is_complete = found.iter().zip(names).all(|(child, name)| child.has_tag_name(name));
        let expected = || ParseError::new(self.line(node), format!("expected <{}>", names.join("> and <")));
        found.try_into().ok().filter(|_| is_complete).ok_or_else(expected)
    }

    fn problem(&self, problem: Node) -> Parsed<Read> {
        if !problem.has_tag_name("problem") {
            return fail(self.line(problem), "expected <problem>, the root of an XTC file");
        }
        let (mut parts, mut restrictions) = (Vec::new(), Restrictions::default());
        for child in children(problem) {
            match child.tag_name().name() {
                "trs" => parts.extend(children(child)),
                "strategy" => restrictions.strategy(&content(child), self.line(child))?,
                "startterm" if children(child).all(|kind| kind.has_tag_name("full")) => {}
                "status" | "metainformation" => {}
                _ => return self.unsupported(child),
            }
        }
        let (mut signature, mut rules) = (Signature::default(), Vec::new());
        for &part in &parts {
            match part.tag_name().name() {
                "signature" => {
                    children(part).try_for_each(|symbol| self.declare(symbol, &mut signature, &mut restrictions))?
                }
                "rules" | "comment" => {}
                _ => return self.unsupported(part),
            }
        }
        parts.retain(|part| part.has_tag_name("rules"));
        if parts.is_empty() {
            return fail(self.line(problem), "there is no <rules> element");
        }
        let mut lines = Vec::new();
        for child in parts.into_iter().flat_map(children) {
            let are_weak = child.has_tag_name("relrules");
            for rule in if are_weak { children(child).collect() } else { vec![child] } {
                if !rule.has_tag_name("rule") {
                    return self.unsupported(rule);
                }
                if are_weak {
                    restrictions.weaken(rules.len(), self.line(rule));
                }
                rules.push(self.rule(rule, &mut signature)?);
                lines.push(self.line(rule));
            }
        }
        for (rule, line) in rules.iter().zip(lines) {
            if let Some(name) = rule.variables.iter().find(|name| signature.find(name).is_some()) {
                return fail(line, format!("{} is both a symbol and a variable", excerpt(name)));
            }
        }
        restrictions.apply(System::in_prefix_notation(signature, rules))
    }

    fn declare(&self, declaration: Node, signature: &mut Signature, restrictions: &mut Restrictions) -> Parsed<()> {
        let [name, arity] = self.parts(declaration, ["name", "arity"], "replacementmap")?;
        let arity = content(arity).parse().or_else(|_| fail(self.line(arity), "<arity> needs a number"))?;
        let symbol = self.symbol(name, arity, signature)?;
        for map in children(declaration).filter(|child| child.has_tag_name("replacementmap")) {
            if !content(map).is_empty() || children(map).any(|child| !child.has_tag_name("entry")) {
                return fail(self.line(map), "<replacementmap> holds an <entry> for each argument that is not frozen");
            }
            let active: Vec<String> = children(map).map(content).collect();
            restrictions.map(signature, symbol, active.iter().map(String::as_str), self.line(map))?;
        }
        Ok(())
    }

    fn symbol(&self, name: Node, arity: usize, signature: &mut Signature) -> Parsed<Symbol> {
        let line = self.line(name);
        let name = writable_name(&content(name), line)?;
        match signature.find(&name) {
            _ if arity > MAX_ARITY => fail(line, format!("arity {arity} is past the limit of {MAX_ARITY}")),
            None => Ok(signature.declare(&name, arity)),
            Some(symbol) if signature.arity(symbol) == arity => Ok(symbol),
            Some(symbol) => {
                let declared = counted(signature.arity(symbol), "argument");
                fail(line, format!("{} takes {declared} but has {arity}", excerpt(&name)))
            }
        }
    }

    fn rule(&self, rule: Node, signature: &mut Signature) -> Parsed<Rule> {
        let [lhs, rhs] = self.parts(rule, ["lhs", "rhs"], "")?;
        let mut variables = Variables::default();
        let (lhs, rhs) = (self.term(lhs, 1, signature, &mut variables)?, self.term(rhs, 1, signature, &mut variables)?);
        Ok(Rule { lhs, rhs, variables: variables.names })
    }

    /// The one term inside `holder`.
    fn term(&self, holder: Node, depth: usize, signature: &mut Signature, variables: &mut Variables) -> Parsed<Term> {
        let [node] = children(holder).collect::<Vec<_>>()[..] else {
            return fail(self.line(holder), "expected one term");
        };
        match node.tag_name().name() {
            _ if depth > MAX_DEPTH => too_deep(self.line(node), MAX_DEPTH),
            "var" => Ok(variables.term(&writable_name(&content(node), self.line(node))?)),
            "funapp" => {
                let (args, others): (Vec<Node>, Vec<Node>) =
                    children(node).partition(|child| child.has_tag_name("arg"));
                let symbol = match others[..] {
                    [name] if name.has_tag_name("name") => self.symbol(name, args.len(), signature)?,
                    _ => return fail(self.line(node), "expected <name>, and an <arg> for each argument"),
                };
                let args = args.into_iter().map(|arg| self.term(arg, depth + 1, signature, variables));
                Ok(Term::App(symbol, args.collect::<Parsed<_>>()?))
            }
            _ => self.unsupported(node),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(text: &str) -> Parsed<Read> {
        super::parse(text, &mut Notes::new())
    }

    const SAMPLE: &str = include_str!("../../tests/fixtures/system.xml");

    #[test]
    fn reads_names_with_entities() {
        assert_eq!(
            parse(SAMPLE).unwrap().system.source(),
            "(format TRS)\n(fun < 2)\n(fun s 1)\n(rule (< x y) (< (s y) x))\n"
        );
    }

    #[test]
    fn reads_each_relation() {
        let read = |text: &str| parse(text).map(|read| (read.system.relation.name(), read.system.source()));
        assert_eq!(read(&SAMPLE.replace(">FULL<", ">OUTERMOST<")).unwrap().0, "outermost");
        let weak = SAMPLE.replace("<rule>", "<relrules><rule>").replace("</rule>", "</rule></relrules>");
        assert!(read(&weak).unwrap().1.ends_with(":cost 0)\n"));
        let mapped = SAMPLE.replace("2</arity>", "2</arity><replacementmap><entry>2</entry></replacementmap>");
        assert!(read(&mapped).unwrap().1.contains("(fun < 2 :replacement-map (2))\n(fun s 1 :replacement-map (1))"));
        for both in [weak, mapped] {
            assert!(read(&both.replace(">FULL<", ">INNERMOST<")).unwrap_err().cause.contains("together with"));
        }
    }

    #[test]
    fn refuses_by_name_and_line() {
        for (old, new, line, cause) in [
            (">FULL<", ">LAZY<", 16, "LAZY"),
            ("</rules>", "<relrules><rule/></relrules></rules>", 10, "<lhs>"),
            ("</rule>", "<conditions/></rule>", 9, "conditional"),
            ("2</arity>", "2</arity><theory>C</theory>", 12, "equational"),
            ("1</arity>", "1</arity><replacementmap>1</replacementmap>", 13, "<entry>"),
            ("</trs>", "<higherOrderSignature/></trs>", 15, "higher-order"),
            ("<arity>1", "<arity>3", 8, "takes 3 arguments"),
            ("<var>y", "<var>s", 6, "both a symbol and a variable"),
            ("</lhs>", "</lsh>", 7, "not XML"),
            ("<lhs>", &"<lhs>".repeat(100_000), 7, "limit"),
        ] {
            let error = parse(&SAMPLE.replace(old, new)).unwrap_err();
            assert!(error.line == line && error.cause.contains(cause), "{cause}: {error}");
        }
    }
}
