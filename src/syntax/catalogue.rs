//! Named combinators. The notes are for people: no search reads them.

pub struct Entry {
    pub rule: &'static str,
    pub known: &'static str,
}

impl Entry {
    /// Its combinators, run together.
    pub fn name(&self) -> String {
        self.rule.split("; ").filter_map(|rule| rule.split(' ').next()).collect()
    }

    pub fn is_basis(&self) -> bool {
        self.rule.contains(';')
    }
}

const SHRINKS: &str = "terminating: every step shrinks the term";

const fn entry(rule: &'static str, known: &'static str) -> Entry {
    Entry { rule, known }
}

pub const ENTRIES: [Entry; 26] = [
    entry("P x y z -> z (x y z)", "non-terminating, 4 states (Nakano and Iwami 2024)"),
    entry("P3 x y z -> y (x z y)", "non-terminating, 6 states (Nakano and Iwami 2024)"),
    entry("D1 x y z w -> x z (y w) (x z)", "non-terminating, 6 states (Nakano and Iwami 2024)"),
    entry("D2 x y z w -> x w (y z) (x w)", "non-terminating, 6 states (Nakano and Iwami 2024)"),
    entry("Phi x y z w -> x (y w) (z w)", "non-terminating, 7 states (Nakano and Iwami 2024)"),
    entry("Phi2 x y z w v -> x (y w v) (z w v)", "non-terminating, 9 states (Nakano and Iwami 2024)"),
    entry("S1 x y z w -> x y w (z w)", "non-terminating, 7 states (Nakano and Iwami 2024)"),
    entry("S2 x y z w -> x z w (y z w)", "non-terminating, 6 states (Nakano and Iwami 2024)"),
    entry("S3 x y z w v -> x y (z v) (w v)", "non-terminating, 10 states; left open by Nakano and Iwami"),
    entry("S4 x y z w v -> z (x w v) (y w v)", "non-terminating, 11 states; left open by Nakano and Iwami"),
    entry("S x y z -> x z (y z)", "non-terminating, 5 states (see Waldmann 2000)"),
    entry("O x y -> y (x y)", "non-terminating, 3 states (see Klop 2007)"),
    entry("M x -> x x", "non-terminating: M M rewrites to itself"),
    entry("W x y -> x y y", "non-terminating: W W W rewrites to itself"),
    entry("L x y -> x (y y)", "non-terminating: L L (L L) rewrites to L (L L (L L))"),
    entry("U x y -> y (x x y)", "non-terminating: U U U rewrites to U (U U U)"),
    entry("J x y z w -> x y (x w z)", "terminating (Probst and Studer 2001)"),
    entry("B x y z -> x (y z)", SHRINKS),
    entry("C x y z -> x z y", SHRINKS),
    entry("K x y -> x", SHRINKS),
    entry("I x -> x", SHRINKS),
    entry("T x y -> y x", SHRINKS),
    entry("V x y z -> z x y", SHRINKS),
    entry("S x y z -> x z (y z); K x y -> x", "non-terminating, as S is"),
    entry("S x y z -> x z (y z); K x y -> x; I x -> x", "non-terminating, as S is"),
    entry("B x y z -> x (y z); C x y z -> x z y; K x y -> x; W x y -> x y y", "non-terminating, as W is"),
];

/// A name in ASCII: `Φ₂` is `Phi2`.
pub fn plain_name(name: &str) -> String {
    let plain = |c: char| match c {
        'Φ' | 'φ' | 'ϕ' => "Phi".into(),
        '₀'..='₉' => (c as u32 - '₀' as u32).to_string(),
        '_' => String::new(),
        _ => c.to_string(),
    };
    name.chars().map(plain).collect()
}

pub fn find(name: &str) -> Option<&'static Entry> {
    let name = plain_name(name);
    ENTRIES.iter().find(|entry| entry.name().eq_ignore_ascii_case(&name))
}
