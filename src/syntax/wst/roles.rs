//! Which names without arguments are variables, where nothing declares them. Textbooks take variables from the end of
//! the alphabet. That convention and the use of a name must agree, or the name is doubtful.

use super::reader::Reader;
use super::sections::Token;
use crate::rewriting::{Rule, Symbol, Term};
use crate::syntax::{names, variables};
use rustc_hash::{FxHashMap, FxHashSet};

/// Each name where it first stands, in the order of the text. Numerals and names with `()` are in no list.
#[derive(Default)]
pub struct Roles<'t> {
    pub variables: Vec<Token<'t>>,
    pub constants: Vec<Token<'t>>,
    pub doubtful: Vec<Token<'t>>,
}

#[derive(Default)]
struct Usage {
    /// It is a whole left side, or on the right of a rule whose left side lacks it. No variable is.
    stands_alone: bool,
    /// Some rule has it on both sides.
    is_passed_on: bool,
    /// Some left side has it below an argument.
    is_nested: bool,
    /// It is an argument of a left side, where another left side has a symbol with arguments.
    is_a_case: bool,
    /// Some left side has it with fewer than two other names of variables.
    lacks_company: bool,
}

impl<'t> Roles<'t> {
    /// `reader` has read the rules with every name as a symbol.
    pub fn new(rules: &[Rule], reader: &Reader<'_, 't>) -> Self {
        let is_open = |(symbol, name): &(Symbol, Token)| {
            reader.signature.arity(*symbol) == 0
                && !reader.seen.sure_constants.contains(symbol)
                && names::is_variable(name.text)
        };
        let open: Vec<(Symbol, Token)> = reader.seen.symbols.iter().copied().filter(is_open).collect();
        let named = || open.iter().filter(|(_, name)| variables::is_usual(name.text));
        let usages = usages(rules, &named().map(|&(symbol, _)| symbol).collect());
        let usual: FxHashSet<&str> = named().map(|(_, name)| name.text).collect();
        let has_lower_case = usual.iter().any(|name| name.starts_with(char::is_lowercase));
        let created = open.iter().map(|&(symbol, _)| symbol).filter(|symbol| usages[symbol].stands_alone);
        let slips = FxHashSet::from_iter(variables::like_variables(rules, &reader.signature, &usual, created));

        let mut roles = Self::default();
        for (symbol, token @ Token { text: name, .. }) in open {
            let usage = &usages[&symbol];
            let may_be_zero =
                name.eq_ignore_ascii_case("z") && (usage.lacks_company || usage.is_a_case && !usage.is_passed_on);
            let is_odd_capital = has_lower_case && name.starts_with(char::is_uppercase);
            let is_matched_constant = match name {
                "e" | "o" if usage.is_a_case => true,
                "a" | "b" | "c" | "d" | "e" | "o" => !usage.is_passed_on && !usage.is_nested,
                _ => false,
            };
            let role = match usual.contains(name) {
                true if usage.stands_alone || may_be_zero || is_odd_capital => &mut roles.doubtful,
                true => &mut roles.variables,
                false if usage.stands_alone && !slips.contains(&symbol) => &mut roles.constants,
                false if names::is_usual_constant(name) || is_matched_constant && !usual.is_empty() => {
                    &mut roles.constants
                }
                false => &mut roles.doubtful,
            };
            role.push(token);
        }
        roles
    }
}

/// Of each constant. Those in `usual` are named as variables are.
fn usages(rules: &[Rule], usual: &FxHashSet<Symbol>) -> FxHashMap<Symbol, Usage> {
    fn arguments(rule: &Rule) -> impl Iterator<Item = ((Option<Symbol>, usize), &Term)> {
        rule.lhs.args().iter().enumerate().map(|(at, arg)| ((rule.lhs.root(), at), arg))
    }
    let patterns = rules.iter().flat_map(arguments).filter(|(_, arg)| !arg.args().is_empty());
    let with_cases: FxHashSet<_> = patterns.map(|(place, _)| place).collect();
    let mut usages = FxHashMap::<Symbol, Usage>::default();
    for rule in rules {
        let left: FxHashSet<Symbol> = rule.lhs.constants().collect();
        let company = left.intersection(usual).count();
        for &constant in &left {
            let usage = usages.entry(constant).or_default();
            usage.stands_alone |= rule.lhs.args().is_empty();
            usage.lacks_company |= company < 3;
        }
        for constant in rule.rhs.constants() {
            let usage = usages.entry(constant).or_default();
            *if left.contains(&constant) { &mut usage.is_passed_on } else { &mut usage.stands_alone } = true;
        }
        for (place, arg) in arguments(rule) {
            for constant in arg.constants() {
                let usage = usages.entry(constant).or_default();
                usage.is_nested |= !arg.args().is_empty();
                usage.is_a_case |= arg.args().is_empty() && with_cases.contains(&place);
            }
        }
    }
    usages
}
