//! Words and parentheses: the layer under ARI and under combinator notation.

use crate::error::{Parsed, Place, fail};

#[derive(Debug)]
pub struct Sexpr<'a> {
    pub place: Place,
    pub shape: Shape<'a>,
}

#[derive(Debug)]
pub enum Shape<'a> {
    Word(&'a str),
    /// A name between bars, or a string in a remark. It is never a keyword.
    Quoted(&'a str),
    List(Vec<Sexpr<'a>>),
}

impl<'a> Sexpr<'a> {
    pub fn name(&self) -> Option<&'a str> {
        match self.shape {
            Shape::Word(name) | Shape::Quoted(name) => Some(name),
            Shape::List(_) => None,
        }
    }

    pub fn is_keyword(&self, keyword: &str) -> bool {
        matches!(self.shape, Shape::Word(word) if word == keyword)
    }
}

pub fn too_deep<T>(place: impl Into<Place>, limit: usize) -> Parsed<T> {
    fail(place, format!("the term is nested deeper than the limit of {limit}"))
}

/// Control characters would not survive XML, nor a format that has one item on a line.
pub fn check_name(name: &str, place: impl Into<Place>) -> Parsed<()> {
    match name.chars().find(|&c| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}')) {
        Some(c) => fail(place, format!("a name holds the control character U+{:04X}", c as u32)),
        None if name.is_empty() => fail(place, "a name is empty"),
        None => Ok(()),
    }
}

/// ARI, in which problems are stored, cannot quote a bar.
pub fn writable_name(name: &str, place: impl Into<Place>) -> Parsed<String> {
    check_name(name, place)?;
    Ok(name.replace('¦', "¦_").replace('|', "¦"))
}

fn is_in_remark(outermost_list: &[Sexpr], depth: usize) -> bool {
    depth > 0 && outermost_list.first().is_some_and(|head| head.is_keyword("meta-info"))
}

/// The length of the string that `text` starts with.
fn string_length(text: &str) -> Option<usize> {
    let mut is_escaped = false;
    let closes = |c: char| {
        let was_escaped = is_escaped;
        is_escaped = !was_escaped && c == '\\';
        !was_escaped && c == '"'
    };
    text[1..].find(closes).map(|end| end + 2)
}

pub fn parse(text: &str, start: impl Into<Place>, max_depth: usize) -> Parsed<Vec<Sexpr<'_>>> {
    let mut open: Vec<(Place, Vec<Sexpr>)> = Vec::new();
    let mut items = Vec::new();
    let mut place = start.into();
    let mut rest = text;
    while let Some(first) = rest.chars().next() {
        let mut length = first.len_utf8();
        match first {
            ';' => length = rest.find('\n').unwrap_or(rest.len()),
            '(' if open.len() > max_depth => return too_deep(place, max_depth),
            '(' => open.push((place, std::mem::take(&mut items))),
            ')' => {
                let Some((place, outer)) = open.pop() else { return fail(place, "`)` closes nothing") };
                let list = std::mem::replace(&mut items, outer);
                items.push(Sexpr { place, shape: Shape::List(list) });
            }
            // Strings occur in ARI's remarks only. Elsewhere a quote may be part of a name.
            '"' if is_in_remark(open.get(1).map_or(&items, |(_, outer)| outer), open.len()) => {
                let Some(string) = string_length(rest) else { return fail(place, "`\"` is never closed") };
                length = string;
                items.push(Sexpr { place, shape: Shape::Quoted(&rest[..length]) });
            }
            '|' => {
                let Some((name, _)) = rest[1..].split_once('|').filter(|(name, _)| !name.contains('\n')) else {
                    return fail(place, "`|` is never closed");
                };
                check_name(name, place)?;
                items.push(Sexpr { place, shape: Shape::Quoted(name) });
                length = name.len() + 2;
            }
            _ if first.is_whitespace() => {}
            _ => {
                length = rest.find(|c: char| c.is_whitespace() || "();|".contains(c)).unwrap_or(rest.len());
                check_name(&rest[..length], place)?;
                items.push(Sexpr { place, shape: Shape::Word(&rest[..length]) });
            }
        }
        (place, rest) = (place.after(&rest[..length]), &rest[length..]);
    }
    match open.last() {
        Some(&(place, _)) => fail(place, "`(` is never closed"),
        None => Ok(items),
    }
}
