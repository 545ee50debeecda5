//! Ground terms with every subterm stored once. Children are older than their parents.

use super::{Symbol, Term};
use hashbrown::HashTable;
use num_bigint::BigUint;
use rustc_hash::FxHashMap;
use rustc_hash::FxHasher;
use smallvec::SmallVec;
use std::hash::Hasher;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Node(u32);

impl Node {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug)]
struct Entry {
    symbol: Symbol,
    first_arg: u32,
    arity: u32,
    size: u64,
}

#[derive(Clone, Debug, Default)]
pub struct Dag {
    entries: Vec<Entry>,
    args: Vec<Node>,
    table: HashTable<Node>,
}

/// One ground term, with the table that holds its subterms.
#[derive(Clone, Debug)]
pub struct Ground {
    pub dag: Dag,
    pub root: Node,
}

impl Ground {
    /// A copy that holds nothing but the term, numbered from left to right, children first.
    pub fn extract(source: &Dag, root: Node) -> Self {
        let (mut dag, mut copies, mut path) = (Dag::default(), FxHashMap::default(), vec![root]);
        while let Some(&node) = path.last() {
            if let Some(&uncopied) = source.args(node).iter().find(|arg| !copies.contains_key(*arg)) {
                path.push(uncopied);
                continue;
            }
            let args: SmallVec<[Node; 4]> = source.args(node).iter().map(|arg| copies[arg]).collect();
            copies.insert(node, dag.add(source.symbol(node), &args));
            path.pop();
        }
        Self { dag, root: copies[&root] }
    }

    /// The number of symbols when written in full. It saturates.
    pub fn size(&self) -> u64 {
        self.dag.size(self.root)
    }

    pub fn subterms(&self) -> Vec<Node> {
        self.dag.subterms(self.root)
    }

    /// The exact number, however large.
    pub fn leaves(&self) -> BigUint {
        let (mut uses, mut counts) = (self.dag.uses(self.root), FxHashMap::<Node, BigUint>::default());
        for node in self.subterms() {
            let mut count = BigUint::from(self.dag.args(node).is_empty());
            for arg in self.dag.args(node) {
                count += &counts[arg];
                // Keeping every count would take quadratic memory.
                if *uses.entry(*arg).and_modify(|left| *left -= 1).or_default() == 0 {
                    counts.remove(arg);
                }
            }
            counts.insert(node, count);
        }
        counts.remove(&self.root).unwrap_or_default()
    }

    /// As a tree, unless it is past either limit.
    pub fn unshared(&self, max_symbols: u64, max_depth: usize) -> Option<Term> {
        fn tree(dag: &Dag, node: Node, depth_left: usize) -> Option<Term> {
            let below = depth_left.checked_sub(1)?;
            Some(Term::App(
                dag.symbol(node),
                dag.args(node).iter().map(|&arg| tree(dag, arg, below)).collect::<Option<_>>()?,
            ))
        }
        (self.size() <= max_symbols).then(|| tree(&self.dag, self.root, max_depth))?
    }
}

impl PartialEq for Ground {
    fn eq(&self, other: &Self) -> bool {
        let (mut pending, mut seen) = (vec![(self.root, other.root)], rustc_hash::FxHashSet::default());
        while let Some((one, two)) = pending.pop() {
            if self.dag.symbol(one) != other.dag.symbol(two) {
                return false;
            }
            let pairs = self.dag.args(one).iter().copied().zip(other.dag.args(two).iter().copied());
            pending.extend(pairs.filter(|&pair| seen.insert(pair)));
        }
        true
    }
}

impl Eq for Ground {}

#[inline]
fn hash(symbol: Symbol, args: &[Node]) -> u64 {
    let mut hasher = FxHasher::default();
    hasher.write_usize(symbol.index());
    args.iter().for_each(|arg| hasher.write_u32(arg.0));
    hasher.finish()
}

impl Dag {
    pub fn with_capacity(nodes: usize) -> Self {
        Self {
            entries: Vec::with_capacity(nodes),
            args: Vec::with_capacity(2 * nodes),
            table: HashTable::with_capacity(nodes),
        }
    }

    #[inline]
    pub fn find(&self, symbol: Symbol, args: &[Node]) -> Option<Node> {
        let same = |&node: &Node| self.symbol(node) == symbol && self.args(node).iter().eq(args);
        self.table.find(hash(symbol, args), same).copied()
    }

    pub fn add(&mut self, symbol: Symbol, args: &[Node]) -> Node {
        if let Some(node) = self.find(symbol, args) {
            return node;
        }
        let node = Node(self.entries.len() as u32);
        let size = args.iter().fold(1u64, |size, &arg| size.saturating_add(self.size(arg)));
        self.entries.push(Entry { symbol, first_arg: self.args.len() as u32, arity: args.len() as u32, size });
        self.args.extend_from_slice(args);
        self.table.insert_unique(hash(symbol, args), node, |node| {
            let entry = self.entries[node.index()];
            hash(entry.symbol, &self.args[entry.first_arg as usize..][..entry.arity as usize])
        });
        node
    }

    /// Adds `term` with `values[x]` in place of each variable `x`.
    pub fn instantiate(&mut self, term: &Term, values: &[Node]) -> Node {
        match term {
            Term::Var(variable) => values[*variable],
            Term::App(symbol, args) => {
                let args: SmallVec<[Node; 4]> = args.iter().map(|arg| self.instantiate(arg, values)).collect();
                self.add(*symbol, &args)
            }
        }
    }

    /// Appends the values of the pattern's variables, which must be numbered by first occurrence.
    pub fn matches(&self, pattern: &Term, node: Node, values: &mut Vec<Node>) -> bool {
        match pattern {
            Term::Var(variable) if *variable < values.len() => values[*variable] == node,
            Term::Var(_) => {
                values.push(node);
                true
            }
            Term::App(symbol, patterns) => {
                self.symbol(node) == *symbol && self.all_match(patterns, self.args(node), values)
            }
        }
    }

    pub fn all_match(&self, patterns: &[Term], nodes: &[Node], values: &mut Vec<Node>) -> bool {
        (0..patterns.len().min(nodes.len())).all(|place| self.matches(&patterns[place], nodes[place], values))
    }

    #[inline]
    pub fn symbol(&self, node: Node) -> Symbol {
        self.entries[node.index()].symbol
    }

    #[inline]
    pub fn args(&self, node: Node) -> &[Node] {
        let entry = &self.entries[node.index()];
        &self.args[entry.first_arg as usize..][..entry.arity as usize]
    }

    /// The number of symbols when written in full. It saturates.
    #[inline]
    pub fn size(&self, node: Node) -> u64 {
        self.entries[node.index()].size
    }

    pub fn node_count(&self) -> usize {
        self.entries.len()
    }

    /// The nodes from the given index on, children first.
    pub fn nodes_from(&self, first: usize) -> impl Iterator<Item = Node> + use<> {
        (first as u32..self.entries.len() as u32).map(Node)
    }

    /// The distinct subterms, children first.
    pub fn subterms(&self, root: Node) -> Vec<Node> {
        let mut seen = rustc_hash::FxHashSet::from_iter([root]);
        let mut found = vec![root];
        let mut next = 0;
        while let Some(&node) = found.get(next) {
            found.extend(self.args(node).iter().filter(|&&arg| seen.insert(arg)));
            next += 1;
        }
        found.sort_unstable();
        found
    }

    /// How often each proper subterm is an argument of a distinct subterm.
    pub fn uses(&self, root: Node) -> FxHashMap<Node, usize> {
        let mut uses = FxHashMap::default();
        self.subterms(root)
            .into_iter()
            .flat_map(|node| self.args(node))
            .for_each(|&arg| *uses.entry(arg).or_default() += 1);
        uses
    }

    pub fn clear(&mut self) {
        self.entries.clear();
        self.args.clear();
        self.table.clear();
    }
}
