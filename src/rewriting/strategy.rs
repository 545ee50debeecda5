//! Which redex goes first.

/// Which redex goes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Strategy {
    /// The leftmost redex with no redex inside it
    Innermost,
    /// The leftmost redex inside no other
    Outermost,
}

impl Strategy {
    pub(crate) const ALL: [Self; 2] = [Self::Innermost, Self::Outermost];

    pub(crate) fn name(self) -> &'static str {
        if self == Self::Innermost { "innermost" } else { "outermost" }
    }
}

impl std::fmt::Display for Strategy {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(self.name())
    }
}
