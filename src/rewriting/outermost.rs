//! Leftmost outermost normalisation of a combinator term. Equal subterms are one node, and each node
//! is reduced once, which makes it exponentially faster than the plain steps of `step`. `normaliser` tests it against
//! those. It keeps its own stack.

use super::combinators::{Combinators, Spine};
use super::dag::{Dag, Ground, Node};
use super::innermost::Evaluation;
use smallvec::SmallVec;
use std::sync::Arc;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Depth {
    /// With no redex at the head.
    Head,
    Normal,
}

#[derive(Clone, Copy)]
enum Memo {
    Unknown,
    InProgress,
    Known(Node),
}

struct Demand {
    node: Node,
    form: Depth,
    /// A node with the same head form, which is one step further on.
    reduct: Option<Node>,
}

pub struct Outermost {
    combinators: Arc<Combinators>,
    pub dag: Dag,
    root: Node,
    /// By node, with a memo for each form.
    known: Vec<(Spine, [Memo; 2])>,
    demands: Vec<Demand>,
    pub steps: u64,
}

impl Outermost {
    pub fn new(combinators: Arc<Combinators>, Ground { dag, root }: Ground) -> Self {
        let demands = vec![Demand { node: root, form: Depth::Normal, reduct: None }];
        Self { combinators, dag, root, known: Vec::with_capacity(64), demands, steps: 0 }
    }

    pub fn resume(&mut self, fuel: u64) -> Evaluation {
        let last_step = self.steps + fuel;
        while let Some(&Demand { node, form, .. }) = self.demands.last() {
            if self.steps > last_step {
                return Evaluation::Paused;
            }
            self.note_new_nodes();
            match if form == Depth::Head { self.head_form(node) } else { self.normal_form(node) } {
                Ok(result) => {
                    self.known[node.index()].1[form as usize] = Memo::Known(result);
                    self.demands.pop();
                }
                Err((needed, form)) => {
                    let memo = &mut self.known[needed.index()].1[form as usize];
                    if matches!(std::mem::replace(memo, Memo::InProgress), Memo::InProgress) {
                        return Evaluation::Stuck;
                    }
                    self.demands.push(Demand { node: needed, form, reduct: None });
                }
            }
        }
        self.known(self.root, Depth::Normal).map_or(Evaluation::Stuck, Evaluation::Normal)
    }

    fn note_new_nodes(&mut self) {
        for node in self.dag.nodes_from(self.known.len()) {
            let spine = match self.dag.args(node).first() {
                Some(function) => self.known[function.index()].0.applied(),
                None => self.combinators.spine(self.dag.symbol(node)),
            };
            let head = if spine == Spine::Active { Memo::Unknown } else { Memo::Known(node) };
            self.known.push((spine, [head, Memo::Unknown]));
        }
    }

    /// The error is what must be computed first.
    fn known(&self, node: Node, form: Depth) -> Result<Node, (Node, Depth)> {
        if let Memo::Known(result) = self.known[node.index()].1[form as usize] { Ok(result) } else { Err((node, form)) }
    }

    fn head_form(&mut self, node: Node) -> Result<Node, (Node, Depth)> {
        let top = self.demands.len() - 1;
        let reduct = match (self.demands[top].reduct, self.dag.args(node)) {
            (Some(reduct), _) => reduct,
            (None, &[function, argument]) => self.apply(self.known(function, Depth::Head)?, argument),
            (None, _) => {
                self.steps += 1;
                self.dag.instantiate(&self.combinators.rule(self.dag.symbol(node)).rhs, &[])
            }
        };
        self.demands[top].reduct = Some(reduct);
        self.note_new_nodes();
        self.known(reduct, Depth::Head)
    }

    fn apply(&mut self, function: Node, argument: Node) -> Node {
        let Some(head) = self.known[function.index()].0.full() else {
            return self.dag.add(self.combinators.apply, &[function, argument]);
        };
        let (mut values, mut rest) = (SmallVec::<[Node; 8]>::from_slice(&[argument]), function);
        while let &[function, argument] = self.dag.args(rest) {
            values.push(argument);
            rest = function;
        }
        values.reverse();
        self.steps += 1;
        self.dag.instantiate(&self.combinators.rule(head).rhs, &values)
    }

    fn normal_form(&mut self, node: Node) -> Result<Node, (Node, Depth)> {
        let head = self.known(node, Depth::Head)?;
        let &[function, argument] = self.dag.args(head) else { return Ok(head) };
        let parts = [self.known(function, Depth::Normal)?, self.known(argument, Depth::Normal)?];
        Ok(if parts == [function, argument] { head } else { self.dag.add(self.combinators.apply, &parts) })
    }
}
