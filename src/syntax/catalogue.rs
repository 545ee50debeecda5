//! Named combinators. The notes are for people: no search reads them.

use super::Notes;
use crate::wording::excerpt;

pub struct Entry {
    pub rule: &'static str,
    pub known: &'static str,
    /// Its name in Smullyan's *To Mock a Mockingbird* (1985), if it has one.
    pub bird: &'static str,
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
    bird("", rule, known)
}

const fn bird(bird: &'static str, rule: &'static str, known: &'static str) -> Entry {
    Entry { rule, known, bird }
}

/// These names belong to the catalogue: a file of such a name is refused, and another rule gets another file name.
const RESERVED: &[Entry] = &[
    entry("P x y z -> z (x y z)", "non-terminating, 4 states (Nakano and Iwami 2024)"),
    entry("P3 x y z -> y (x z y)", "non-terminating, 6 states (Nakano and Iwami 2024)"),
    entry("D1 x y z w -> x z (y w) (x z)", "non-terminating, 6 states (Nakano and Iwami 2024)"),
    entry("D2 x y z w -> x w (y z) (x w)", "non-terminating, 6 states (Nakano and Iwami 2024)"),
    bird("phoenix", "Phi x y z w -> x (y w) (z w)", "non-terminating, 7 states (Nakano and Iwami 2024)"),
    entry("Phi2 x y z w v -> x (y w v) (z w v)", "non-terminating, 9 states (Nakano and Iwami 2024)"),
    entry("S1 x y z w -> x y w (z w)", "non-terminating, 7 states (Nakano and Iwami 2024)"),
    entry("S2 x y z w -> x z w (y z w)", "non-terminating, 6 states (Nakano and Iwami 2024)"),
    entry("S3 x y z w v -> x y (z v) (w v)", "non-terminating, 10 states; left open by Nakano and Iwami"),
    entry("S4 x y z w v -> z (x w v) (y w v)", "non-terminating, 11 states; left open by Nakano and Iwami"),
    bird("starling", "S x y z -> x z (y z)", "non-terminating, 5 states (see Waldmann 2000)"),
    bird("owl", "O x y -> y (x y)", "non-terminating, 3 states (see Klop 2007)"),
    bird("mockingbird", "M x -> x x", "non-terminating: M M rewrites to itself"),
    bird("warbler", "W x y -> x y y", "non-terminating: W W W rewrites to itself"),
    bird("lark", "L x y -> x (y y)", "non-terminating: L L (L L) rewrites to L (L L (L L))"),
    bird("Turing bird", "U x y -> y (x x y)", "non-terminating: U U U rewrites to U (U U U)"),
    bird("jay", "J x y z w -> x y (x w z)", "terminating (Probst and Studer 2001)"),
    bird("bluebird", "B x y z -> x (y z)", SHRINKS),
    bird("cardinal", "C x y z -> x z y", SHRINKS),
    bird("kestrel", "K x y -> x", SHRINKS),
    bird("identity bird", "I x -> x", SHRINKS),
    bird("thrush", "T x y -> y x", SHRINKS),
    bird("vireo", "V x y z -> z x y", SHRINKS),
];

/// These give way to a user's file or rule of the same name.
const OTHERS: &[Entry] = &[
    bird("blackbird", "B1 x y z w -> x (y z w)", SHRINKS),
    bird("bunting", "B2 x y z w v -> x (y z w v)", SHRINKS),
    bird("becard", "B3 x y z w -> x (y (z w))", SHRINKS),
    bird("cardinal once removed", "C* x y z w -> x y w z", SHRINKS),
    bird("cardinal twice removed", "C** x y z w v -> x y z v w", SHRINKS),
    bird("dove", "D x y z w -> x y (z w)", SHRINKS),
    // Smullyan's letters for these two are D1 and D2, which are taken.
    bird("dickcissel", "Dickcissel x y z w v -> x y z (w v)", SHRINKS),
    bird("dovekie", "Dovekie x y z w v -> x (y z) (w v)", SHRINKS),
    bird("eagle", "E x y z w v -> x y (z w v)", SHRINKS),
    bird("bald eagle", "Ê x y z w v u t -> x (y z w) (v u t)", SHRINKS),
    bird("finch", "F x y z -> z y x", SHRINKS),
    bird("finch once removed", "F* x y z w -> x w z y", SHRINKS),
    bird("finch twice removed", "F** x y z w v -> x y v w z", SHRINKS),
    bird("goldfinch", "G x y z w -> x w (y z)", SHRINKS),
    bird("hummingbird", "H x y z -> x y z y", "non-terminating, 4 states"),
    bird("identity bird once removed", "I* x y -> x y", SHRINKS),
    bird("identity bird twice removed", "I** x y z -> x y z", SHRINKS),
    bird("double mockingbird", "M2 x y -> x y (x y)", "non-terminating, 3 states"),
    bird("psi bird", "Psi x y z w -> x (y z) (y w)", "terminating"),
    bird("queer bird", "Q x y z -> y (x z)", SHRINKS),
    bird("quixotic bird", "Q1 x y z -> x (z y)", SHRINKS),
    bird("quizzical bird", "Q2 x y z -> y (z x)", SHRINKS),
    bird("quirky bird", "Q3 x y z -> z (x y)", SHRINKS),
    bird("quacky bird", "Q4 x y z -> z (y x)", SHRINKS),
    bird("robin", "R x y z -> y z x", SHRINKS),
    bird("robin once removed", "R* x y z w -> x z w y", SHRINKS),
    bird("robin twice removed", "R** x y z w v -> x y w v z", SHRINKS),
    bird("vireo once removed", "V* x y z w -> x w y z", SHRINKS),
    bird("vireo twice removed", "V** x y z w v -> x y v z w", SHRINKS),
    bird("converse warbler", "W' x y -> y x x", "non-terminating, 3 states"),
    bird("warbler once removed", "W* x y z -> x y z z", "non-terminating, 4 states"),
    bird("warbler twice removed", "W** x y z w -> x y z w w", "non-terminating, 5 states"),
    entry("S x y z -> x z (y z); K x y -> x", "non-terminating, as S is"),
    entry("S x y z -> x z (y z); K x y -> x; I x -> x", "non-terminating, as S is"),
    entry("B x y z -> x (y z); C x y z -> x z y; K x y -> x; W x y -> x y y", "non-terminating, as W is"),
];

pub fn entries() -> impl Iterator<Item = &'static Entry> + Clone {
    RESERVED.iter().chain(OTHERS)
}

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

/// The entry whose letter this is, if that is reserved.
pub fn find_reserved(name: &str) -> Option<&'static Entry> {
    let name = plain_name(name);
    RESERVED.iter().find(|entry| entry.name().eq_ignore_ascii_case(&name))
}

/// By letter or by bird, in any case. In a bird's name, spaces, hyphens and the word `bird` by itself do not count.
pub fn find(name: &str) -> Option<&'static Entry> {
    /// Bytes. A longer text is a rule, and is not worth copying.
    const LONGEST: usize = 40;
    if name.len() > LONGEST {
        return None;
    }
    let letter = plain_name(name).to_lowercase().replace('ψ', "psi").replace(['′', '’'], "'");
    let spelled = |text: &str| text.to_lowercase().replace([' ', '-'], "");
    let bird = spelled(&letter).replace("dovekies", "dovekie");
    let is_called = |entry: &&Entry| {
        !entry.bird.is_empty() && [entry.bird, &entry.bird.replace(" bird", "")].iter().any(|own| spelled(own) == bird)
    };
    find_reserved(name)
        .or_else(|| OTHERS.iter().find(|entry| entry.name().to_lowercase() == letter))
        .or_else(|| entries().find(is_called))
}

/// The rules of several entries, as in `S,K,B`, `S K B` or `lark, identity bird`. `None` if the text is no such list.
pub fn find_several(text: &str, notes: &mut Notes) -> Option<Result<String, String>> {
    /// As in `identity bird once removed`.
    const MOST_WORDS: usize = 4;
    let text = text.trim();
    let list = text.strip_prefix('{').and_then(|rest| rest.strip_suffix('}')).unwrap_or(text);
    if !list.chars().all(|c| c.is_alphanumeric() || c.is_whitespace() || ",*'-_".contains(c)) {
        return None;
    }
    let (mut found, mut unknown) = (Vec::new(), None);
    for part in list.split(',') {
        let mut words = &part.split_whitespace().collect::<Vec<_>>()[..];
        while let Some(&first) = words.first() {
            let mut counts = (1..=words.len().min(MOST_WORDS)).rev();
            let named = counts.find_map(|count| Some((find(&words[..count].join(" "))?, count)));
            found.extend(named.map(|(entry, _)| entry));
            unknown = unknown.or(named.is_none().then_some(first));
            words = &words[named.map_or(1, |(_, count)| count)..];
        }
    }
    let mut rules = Vec::new();
    for rule in found.iter().flat_map(|entry| entry.rule.split("; ")) {
        match rules.contains(&rule) {
            // `S K K` is a term.
            true if !list.contains(',') => return None,
            true => {}
            false => rules.push(rule),
        }
    }
    match (unknown, list.contains(',')) {
        _ if found.is_empty() => None,
        (Some(name), true) => Some(Err(format!("{} is not a name from `neverhalt list`", excerpt(name)))),
        (Some(_), false) => None,
        (None, has_commas) => {
            let is_like_term = !has_commas && found.len() > 1;
            notes.extend(is_like_term.then(|| {
                format!("{} is read as a list of combinators, and not as a term; `--term` names a term", excerpt(text))
            }));
            Some(Ok(rules.join("; ")))
        }
    }
}
