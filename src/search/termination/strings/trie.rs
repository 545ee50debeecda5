//! The words that a walk may be spelling, as a trie whose nodes are made when a walk first needs them.

use crate::rewriting::Symbol;
use crate::rewriting::word::Word;

pub type NodeId = u32;

/// For the whole words.
pub const WHOLE: NodeId = 0;
/// For their non-empty proper suffixes. There are so many that only a lazy trie can afford them.
pub const SUFFIXES: NodeId = 1;

#[derive(Default)]
pub struct Node {
    /// The words that have been read to their end here.
    pub complete: Vec<u32>,
    /// It is below `SUFFIXES`.
    pub is_of_suffixes: bool,
    pub is_leaf: bool,
    /// Until there are children: each word that goes on, and the place of its next letter.
    unread: Vec<(u32, u32)>,
    children: Vec<(Symbol, NodeId)>,
}

pub struct Trie {
    words: Vec<Word>,
    pub nodes: Vec<Node>,
    /// Entries that were sorted into nodes.
    pub operations: usize,
}

impl Trie {
    /// No word is empty.
    pub fn new(words: Vec<Word>) -> Self {
        let numbered = || (0..).zip(&words);
        let whole = Node { unread: numbered().map(|(word, _)| (word, 0)).collect(), ..Node::default() };
        let suffixes = numbered().flat_map(|(word, letters)| (1..letters.len() as u32).map(move |at| (word, at)));
        let suffixes = Node { unread: suffixes.collect(), is_of_suffixes: true, ..Node::default() };
        Self { words, nodes: vec![whole, suffixes], operations: 0 }
    }

    #[inline]
    pub fn child(&mut self, parent: NodeId, letter: Symbol) -> Option<NodeId> {
        if !self.nodes[parent as usize].unread.is_empty() {
            self.expand(parent as usize);
        }
        let children = &self.nodes[parent as usize].children;
        children.binary_search_by_key(&letter, |child| child.0).ok().map(|place| children[place].1)
    }

    fn expand(&mut self, parent: usize) {
        let (mut unread, words) = (std::mem::take(&mut self.nodes[parent].unread), &self.words);
        let letter = |&(word, at): &(u32, u32)| words[word as usize][at as usize];
        unread.sort_by_key(letter);
        self.operations += 2 * unread.len();
        for alike in unread.chunk_by(|one, other| letter(one) == letter(other)) {
            let mut node = Node { is_of_suffixes: self.nodes[parent].is_of_suffixes, ..Node::default() };
            for &(word, at) in alike {
                match at as usize + 1 == words[word as usize].len() {
                    true => node.complete.push(word),
                    false => node.unread.push((word, at + 1)),
                }
            }
            node.is_leaf = node.unread.is_empty();
            let child = (letter(&alike[0]), self.nodes.len() as NodeId);
            self.nodes[parent].children.push(child);
            self.nodes.push(node);
            self.operations += 8;
        }
    }
}
