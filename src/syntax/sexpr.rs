//! Words and parentheses: the layer under ARI and under combinator notation.

use crate::error::{Parsed, fail};
use crate::rewriting::MAX_DEPTH;

#[derive(Debug)]
pub struct Sexpr<'a> {
    pub line: usize,
    pub shape: Shape<'a>,
}

#[derive(Debug)]
pub enum Shape<'a> {
    Word(&'a str),
    /// A name between bars, which is never a keyword.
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

pub fn too_deep<T>(line: usize) -> Parsed<T> {
    fail(line, format!("the term is nested deeper than the limit of {MAX_DEPTH}"))
}

/// Control characters would not survive XML, nor a format that has one item on a line.
pub fn check_name(name: &str, line: usize) -> Parsed<()> {
    match name.chars().find(|&c| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}')) {
        Some(c) => fail(line, format!("a name holds the control character U+{:04X}", c as u32)),
        None if name.is_empty() => fail(line, "a name is empty"),
        None => Ok(()),
    }
}

pub fn parse(text: &str, first_line: usize) -> Parsed<Vec<Sexpr<'_>>> {
    let mut open: Vec<(usize, Vec<Sexpr>)> = Vec::new();
    let mut items = Vec::new();
    let mut line = first_line;
    let mut rest = text;
    while let Some(first) = rest.chars().next() {
        let mut length = first.len_utf8();
        match first {
            '\n' => line += 1,
            ';' => length = rest.find('\n').unwrap_or(rest.len()),
            '(' if open.len() > MAX_DEPTH => return too_deep(line),
            '(' => open.push((line, std::mem::take(&mut items))),
            ')' => {
                let Some((line, outer)) = open.pop() else { return fail(line, "`)` closes nothing") };
                let list = std::mem::replace(&mut items, outer);
                items.push(Sexpr { line, shape: Shape::List(list) });
            }
            '|' => {
                let Some((name, _)) = rest[1..].split_once('|').filter(|(name, _)| !name.contains('\n')) else {
                    return fail(line, "`|` is never closed");
                };
                check_name(name, line)?;
                items.push(Sexpr { line, shape: Shape::Quoted(name) });
                length = name.len() + 2;
            }
            _ if first.is_whitespace() => {}
            _ => {
                length = rest.find(|c: char| c.is_whitespace() || "();|".contains(c)).unwrap_or(rest.len());
                check_name(&rest[..length], line)?;
                items.push(Sexpr { line, shape: Shape::Word(&rest[..length]) });
            }
        }
        rest = &rest[length..];
    }
    match open.last() {
        Some(&(line, _)) => fail(line, "`(` is never closed"),
        None => Ok(items),
    }
}
