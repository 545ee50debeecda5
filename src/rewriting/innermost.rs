//! Innermost normalisation with sharing, memoised results and fuel. It keeps its own stack. Sharing makes it
//! exponentially faster than the plain steps of `step`, against which `normaliser` tests it.

use super::{Dag, Node, Symbol, System, Term};
use crate::rewriting::RuleId;

/// Past this many nodes, starting afresh is faster than missing the cache.
const CROWDED: usize = 1 << 16;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Memo {
    Unknown,
    InProgress,
    /// It ran out of fuel, or came back to itself.
    GaveUp,
    Normalises(Node),
}

/// A right side in postfix order.
#[derive(Clone, Copy)]
enum Instruction {
    Variable(usize),
    Build(Symbol, usize),
}

struct CompiledRule {
    index: RuleId,
    patterns: Vec<Term>,
    code: Vec<Instruction>,
}

struct Call {
    redex: Node,
    rule: usize,
    next_instruction: usize,
    /// Where the values of the rule's variables start on the stack.
    base: usize,
}

/// How far an evaluation has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Evaluation {
    Normal(Node),
    /// It is out of fuel, and can be resumed.
    Paused,
    /// It cannot go on, as when it needs its own result. That is no checked proof.
    Stuck,
}

pub struct Innermost {
    pub dag: Dag,
    memo: Vec<Memo>,
    rules: Vec<CompiledRule>,
    rules_by_root: Vec<Vec<usize>>,
    calls: Vec<Call>,
    stack: Vec<Node>,
    matched: Vec<Node>,
    /// The steps taken so far, as a measure of work.
    pub steps: u64,
    /// For each rule of the system, the value of `steps` when it was last applied.
    pub last_used: Vec<u64>,
}

fn compile(term: &Term, code: &mut Vec<Instruction>) {
    term.args().iter().for_each(|arg| compile(arg, code));
    code.push(match term {
        Term::Var(variable) => Instruction::Variable(*variable),
        Term::App(symbol, args) => Instruction::Build(*symbol, args.len()),
    });
}

impl Innermost {
    /// No rule may have a fresh variable, or a variable as its left side. Where several apply, the first does.
    pub fn new(system: &System, indices: &[RuleId]) -> Self {
        let mut rules = Vec::new();
        let mut rules_by_root = vec![Vec::new(); system.signature.count()];
        for &index in indices {
            let rule = &system.rules[index];
            let mut code = Vec::new();
            compile(&rule.rhs, &mut code);
            rules_by_root[rule.lhs.root().expect("the left side is no variable").index()].push(rules.len());
            rules.push(CompiledRule { index, patterns: rule.lhs.args().to_vec(), code });
        }
        let last_used = vec![0; system.rules.len()];
        Self {
            dag: Dag::default(),
            memo: Vec::new(),
            rules,
            rules_by_root,
            calls: Vec::new(),
            stack: Vec::new(),
            matched: Vec::new(),
            steps: 0,
            last_used,
        }
    }

    pub fn is_crowded(&self) -> bool {
        self.dag.node_count() > CROWDED
    }

    /// Every node handed out so far becomes void.
    pub fn forget(&mut self) {
        self.dag.clear();
        self.memo.clear();
    }

    /// The normal form of a symbol applied to normal forms, if `fuel` steps reach it.
    /// `None` proves nothing.
    pub fn normalise(&mut self, symbol: Symbol, args: &[Node], fuel: u64) -> Option<Node> {
        let result = self.begin(symbol, args, fuel);
        // Only the outermost redex has had all the fuel; the others may do better another time.
        for (depth, call) in self.calls.drain(..).enumerate() {
            self.memo[call.redex.index()] = if depth == 0 { Memo::GaveUp } else { Memo::Unknown };
        }
        if let Evaluation::Normal(node) = result { Some(node) } else { None }
    }

    /// Like `normalise`, but it leaves its stack for `resume`.
    pub fn begin(&mut self, symbol: Symbol, args: &[Node], fuel: u64) -> Evaluation {
        self.stack.clear();
        self.stack.extend_from_slice(args);
        let last_step = self.steps + fuel;
        self.build(symbol, args.len()).and_then(|()| self.run(last_step)).unwrap_or(Evaluation::Stuck)
    }

    pub fn resume(&mut self, fuel: u64) -> Evaluation {
        self.run(self.steps + fuel).unwrap_or(Evaluation::Stuck)
    }

    fn run(&mut self, last_step: u64) -> Option<Evaluation> {
        while let Some(call) = self.calls.last_mut() {
            if self.steps > last_step {
                return Some(Evaluation::Paused);
            }
            let instruction = self.rules[call.rule].code.get(call.next_instruction);
            call.next_instruction += 1;
            match instruction {
                Some(&Instruction::Variable(variable)) => self.stack.push(self.stack[call.base + variable]),
                Some(&Instruction::Build(symbol, arity)) => self.build(symbol, arity)?,
                None => {
                    let value = self.stack.pop()?;
                    self.memo[call.redex.index()] = Memo::Normalises(value);
                    self.stack.truncate(call.base);
                    self.stack.push(value);
                    self.calls.pop();
                }
            }
        }
        self.stack.pop().map(Evaluation::Normal)
    }

    /// Replaces the arguments on the stack by their parent's normal form, or starts a call that will.
    fn build(&mut self, symbol: Symbol, arity: usize) -> Option<()> {
        let base = self.stack.len() - arity;
        let node = self.dag.add(symbol, &self.stack[base..]);
        self.stack.truncate(base);
        self.memo.resize(self.dag.node_count(), Memo::Unknown);
        match self.memo[node.index()] {
            Memo::InProgress | Memo::GaveUp => return None,
            Memo::Normalises(value) => self.stack.push(value),
            Memo::Unknown => {
                let candidates = &self.rules_by_root[symbol.index()];
                if let Some(rule) =
                    matching_rule(&self.dag, &self.rules, candidates, self.dag.args(node), &mut self.matched)
                {
                    self.steps += 1;
                    self.last_used[self.rules[rule].index] = self.steps;
                    self.memo[node.index()] = Memo::InProgress;
                    self.calls.push(Call { redex: node, rule, next_instruction: 0, base });
                    self.stack.extend_from_slice(&self.matched);
                } else {
                    self.memo[node.index()] = Memo::Normalises(node);
                    self.stack.push(node);
                }
            }
        }
        Some(())
    }
}

fn matching_rule(
    dag: &Dag,
    rules: &[CompiledRule],
    candidates: &[usize],
    args: &[Node],
    values: &mut Vec<Node>,
) -> Option<usize> {
    candidates.iter().copied().find(|&rule| {
        values.clear();
        dag.all_match(&rules[rule].patterns, args, values)
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rewriting::Variables;
    use crate::syntax::read_term;

    fn normal_form(rules: &str, term: &str, fuel: u64) -> Option<String> {
        fn evaluate(evaluator: &mut Innermost, term: &Term, fuel: u64) -> Option<Node> {
            let args: Vec<Node> =
                term.args().iter().map(|arg| evaluate(evaluator, arg, fuel)).collect::<Option<_>>()?;
            evaluator.normalise(term.root()?, &args, fuel)
        }
        let system = crate::testing::system(rules);
        let term = read_term::open_term(&system, term, &mut Variables::default()).unwrap();
        let mut evaluator = Innermost::new(&system, &system.automaton_rules());
        evaluate(&mut evaluator, &term, fuel).map(|node| system.ground_text(&evaluator.dag, node, 1000))
    }

    #[test]
    fn normalises_innermost() {
        let rules = "S x y z -> x z (y z); K x y -> x; M x -> x x";
        assert_eq!(normal_form(rules, "S K K (S S)", 100).as_deref(), Some("S S"));
        assert_eq!(normal_form(rules, "S K K (S S)", 1), None);
        assert_eq!(normal_form(rules, "S K M M", 100), None, "the erased argument `M M` is evaluated first");
    }

    #[test]
    fn a_deep_evaluation_needs_no_call_stack() {
        assert_eq!(normal_form("(VAR x)(RULES f(x) -> g(f(s(x))) b -> b)", "f(c1)", 300_000), None);
    }
}
