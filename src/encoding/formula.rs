//! A whole formula: how large it is, its clauses, and what a model of it says.

use super::compact::Compact;
use super::cube::Cube;
use super::frame::Frame;
use super::guide::{self, Extent, Guide, Tree};
use super::layout::Layout;
use super::paper::Paper;
use super::{Encoding, Guidance, Question, Skeleton, rows};
use crate::automaton::MAX_STATES;
use crate::encoding::given::GivenTerm;
use crate::error::{Error, Result};
use crate::proof::automaton::AutomatonClaim;
use crate::sat::{ClauseOutput, Counter, Lit, Model, Size};
use crate::wording::counted;

/// Solvers keep both counts in signed 32-bit integers.
const MAX_COUNT: u64 = i32::MAX as u64;
/// Past these, even measuring a formula would not be quick.
const MAX_MEASURED_STATES: usize = 256;
/// Measuring goes through them all, and a formula with more could not be written anyway.
const MAX_MEASURED_ROWS: usize = 1 << 20;
/// A narrowed formula is measured by emitting it, which past this takes minutes.
const MAX_MEASURED_NARROW_VARIABLES: u64 = 200_000_000;

/// All that decides a formula's clauses.
#[derive(Clone, Debug)]
pub struct Recipe {
    pub question: Question,
    pub encoding: Encoding,
    pub skeleton: Option<Skeleton>,
    /// Whether to break symmetry by sorting the states. Skeletons, cubes and widths number
    /// states in their own way, so they rule it out.
    pub sorts_states: bool,
    pub guidance: Option<Guidance>,
}

impl Recipe {
    pub fn new(question: Question, encoding: Encoding, skeleton: Option<Skeleton>) -> Self {
        let sorts_states = encoding == Encoding::Compact && skeleton.is_none() && question.width.is_none();
        Self { question, encoding, skeleton, sorts_states, guidance: None }
    }

    pub fn unsorted(question: Question) -> Self {
        Self { question, encoding: Encoding::Compact, skeleton: None, sorts_states: false, guidance: None }
    }

    pub fn guided(self, guidance: Option<Guidance>) -> Self {
        Self { sorts_states: self.sorts_states && guidance.is_none(), guidance, ..self }
    }
}

enum Body {
    Compact(Compact),
    Paper(Paper),
}

pub struct Formula {
    pub recipe: Recipe,
    pub layout: Layout,
    pub frame: Frame,
    body: Body,
    given: Option<GivenTerm>,
    /// A guided formula is whole only once it has its cubes.
    guide: Option<Guide>,
}

impl Formula {
    pub fn new(recipe: Recipe) -> Result<Self> {
        let question = &recipe.question;
        if question.states > MAX_MEASURED_STATES || rows::count(question, question.states) > MAX_MEASURED_ROWS {
            let transitions =
                counted(rows::count(question, question.states).saturating_mul(question.states), "variable");
            return Err(too_large(format!("at least {transitions} for its transitions alone")));
        }
        recipe.skeleton.iter().try_for_each(|skeleton| skeleton.fits(question))?;
        if recipe.encoding == Encoding::Paper && !question.system.free_variables().is_empty() {
            return Err(Error::input("the paper's encoding has one constant, so the term cannot have free variables"));
        }
        recipe.guidance.iter().try_for_each(|guidance| guidance.fits(question, recipe.encoding))?;
        let (mut layout, question) = (Layout::default(), &recipe.guidance.unwrap_or_default().spelled(question));
        let argument_states =
            if recipe.encoding == Encoding::Paper { question.states } else { question.inner_states() };
        let frame = Frame::new(question, argument_states, recipe.sorts_states, &mut layout);
        let body = match recipe.encoding {
            Encoding::Compact => Body::Compact(Compact::new(&frame, recipe.guidance, &mut layout)?),
            Encoding::Paper => Body::Paper(Paper::supports(question).and_then(|()| Paper::new(&frame, &mut layout))?),
        };
        let given = question.term.as_ref().map(|term| GivenTerm::new(&frame, term, &mut layout)).transpose()?;
        if layout.variables > i64::MAX as u64 {
            return Err(too_large(format!("more than {}", counted(i64::MAX, "variable"))));
        }
        Ok(Self { recipe, layout, frame, body, given, guide: None })
    }

    /// Completes a guided formula. The cubes are those of `Guidance::listed`.
    pub fn with_cubes(mut self, cubes: &[Cube]) -> Self {
        self.guide = Some(Guide::of_tree(&self.frame, Tree::new(&self.frame, cubes), &mut self.layout));
        self
    }

    /// For a guided formula that is read from its map. It can be measured and can read a model, but not be written.
    pub fn with_extent(mut self, extent: Extent) -> Self {
        self.guide = Some(Guide::of_extent(&self.frame, extent, &mut self.layout));
        self
    }

    pub fn extent(&self) -> Option<Extent> {
        self.guide.as_ref().map(|guide| guide.extent)
    }

    /// The exact size, however large.
    pub fn measure(&self) -> Result<Size> {
        let variables = self.layout.variables;
        if self.recipe.question.width.is_some() && variables > MAX_MEASURED_NARROW_VARIABLES {
            return Err(too_large(counted(variables, "variable")));
        }
        let mut counter = Counter(self.extent().map_or(0, |extent| extent.clauses.into()));
        self.emit_conditions(&mut counter);
        let clauses = counter.0.try_into().map_err(|_| too_large(counted(variables, "variable")))?;
        Ok(Size { variables, clauses })
    }

    /// The size, if a solver could read the formula.
    pub fn writable_size(&self) -> Result<Size> {
        let size = self.measure()?;
        if size.variables > MAX_COUNT || size.clauses > MAX_COUNT || self.recipe.question.states > MAX_STATES {
            return Err(too_large(format!(
                "{} and {}",
                counted(size.variables, "variable"),
                counted(size.clauses, "clause")
            )));
        }
        Ok(size)
    }

    pub fn emit(&self, output: &mut dyn ClauseOutput) {
        self.emit_conditions(output);
        self.guide.iter().for_each(|guide| guide.emit(&self.frame, output));
    }

    fn emit_conditions(&self, output: &mut dyn ClauseOutput) {
        self.recipe
            .skeleton
            .iter()
            .flat_map(|skeleton| skeleton.units(&self.frame))
            .for_each(|unit| output.add(&[unit]));
        self.recipe.guidance.iter().for_each(|guidance| guidance.first_states_are_exact(&self.frame, output));
        self.emit_non_emptiness(output);
        match &self.body {
            Body::Paper(paper) => paper.emit(&self.frame, output),
            Body::Compact(compact) => {
                compact.emit_all_but_closure(&self.frame, output);
                compact.emit_closure(&self.frame, output);
            }
        }
    }

    /// Condition 1, with the given term if there is one.
    pub fn emit_non_emptiness(&self, output: &mut dyn ClauseOutput) {
        self.frame.every_state_is_reachable(output);
        self.given.iter().for_each(|given| given.is_accepted(&self.frame, output));
    }

    /// The compact encoder, for a caller that wants its clauses piecemeal.
    pub fn compact(&self) -> &Compact {
        match &self.body {
            Body::Compact(compact) => compact,
            Body::Paper(_) => unreachable!("only compact formulas are solved lazily"),
        }
    }

    /// The automaton in a model, after testing the model against every clause but those of a guide.
    /// Variables that the model leaves out offend no clause, and add no transition.
    pub fn read_model(&self, model: &Model) -> Result<AutomatonClaim> {
        model.test(|output| self.emit_conditions(output))?;
        Ok(self.read(|literal| model.value(literal) == Some(true)))
    }

    pub fn read(&self, is_true: impl FnMut(Lit) -> bool) -> AutomatonClaim {
        let mut claim = self.frame.read(is_true);
        if self.recipe.guidance.is_some_and(|guidance| guidance.catch_all) {
            guide::add_catch_all(&self.recipe.question, &mut claim.automaton);
        }
        claim
    }
}

fn too_large(size: String) -> Error {
    Error::input(format!(
        "the formula is too large: it would have {size}; the limits are {MAX_STATES} states, and 2^31 - 1 variables or clauses"
    ))
}
