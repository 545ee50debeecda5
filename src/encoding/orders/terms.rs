//! Each subterm of a problem once, so that its clauses are written once.

use crate::rewriting::{Symbol, Term};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

crate::index::index_type!(Node);

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Content {
    Variable(usize),
    Call(Symbol, SmallVec<[Node; 4]>),
}

#[derive(Default)]
pub struct Terms {
    pub contents: Vec<Content>,
    nodes: FxHashMap<Content, Node>,
}

impl Terms {
    pub fn add(&mut self, term: &Term) -> Node {
        let content = match term {
            Term::Var(variable) => Content::Variable(*variable),
            Term::App(symbol, args) => Content::Call(*symbol, args.iter().map(|arg| self.add(arg)).collect()),
        };
        *self.nodes.entry(content).or_insert_with_key(|content| {
            self.contents.push(content.clone());
            Node::new(self.contents.len() - 1)
        })
    }
}
