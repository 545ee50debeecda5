//! Which steps a problem allows.

/// A rewrite relation. A `Strategy` picks one step for one term; this says which steps there are at all.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    /// Any redex may be contracted.
    Full,
    /// Only one with no redex inside it.
    Innermost,
    /// Only one inside no other.
    Outermost,
}

impl Relation {
    pub fn name(self) -> &'static str {
        match self {
            Self::Full => "full",
            Self::Innermost => "innermost",
            Self::Outermost => "outermost",
        }
    }

    pub fn named(name: &str) -> Option<Self> {
        [Self::Full, Self::Innermost, Self::Outermost].into_iter().find(|relation| relation.name() == name)
    }

    /// Its steps, in words.
    pub fn meaning(self) -> &'static str {
        match self {
            Self::Full => "any redex may be contracted",
            Self::Innermost => "a redex may be contracted if it holds no other",
            Self::Outermost => "a redex may be contracted if no other holds it",
        }
    }
}
