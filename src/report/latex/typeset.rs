//! Terms and sentences in LaTeX. A user's name stays text, whatever signs it holds.

use crate::rewriting::{Notation, System};

const GREEK: &str = "αalpha βbeta γgamma δdelta εvarepsilon ζzeta ηeta θtheta ιiota κkappa λlambda μmu νnu ξxi πpi ρrho σsigma ςvarsigma \
    τtau υupsilon φvarphi ϕphi χchi ψpsi ωomega ΓGamma ΔDelta ΘTheta ΛLambda ΞXi ΠPi ΣSigma ΥUpsilon ΦPhi ΨPsi ΩOmega";
/// The Greek letters that LaTeX leaves to their Latin twins.
const TWINS: [&str; 2] = ["ΑΒΕΖΗΙΚΜΝΟΡΤΧο", "ABEZHIKMNOPTXo"];
/// What they mean in a formula, unless a symbol has that name.
const SIGNS: [(&str, &str); 14] = [
    ("->", "\\to "),
    ("->=", "\\to^{=}"),
    ("->*", "\\to^{*}"),
    ("=", "="),
    (">", ">"),
    (">=", "\\geq "),
    ("<=", "\\leq "),
    (":", ":"),
    ("*", "{\\ast}"),
    ("_", "\\_"),
    ("…", "\\dots "),
    ("@", "@"),
    ("max", "\\max "),
    ("-inf", "-\\infty "),
];
/// Characters. No line ends inside so short a formula.
const UNBROKEN: usize = 12;
/// An exponent stands between these. No name holds a control character.
pub const RAISED: [char; 2] = ['\u{e}', '\u{f}'];
const PUNCTUATION: [char; 9] = [' ', '(', ')', '[', ']', ',', ';', RAISED[0], RAISED[1]];

/// One character in math mode. The typewriter font has every ASCII sign at its own code.
fn character(c: char) -> String {
    if let Some(command) = GREEK.split_whitespace().find_map(|entry| entry.strip_prefix(c)) {
        return format!("{{\\{command}}}");
    }
    match c {
        _ if c.is_ascii_alphanumeric() => c.into(),
        '₀'..='₉' => format!("{{}}_{}", c as u32 - '₀' as u32),
        ' ' => "\\ ".into(),
        '□' => "{\\square}".into(),
        _ if c.is_ascii() => format!("\\text{{\\ttfamily\\char{}}}", c as u32),
        _ => TWINS[0]
            .chars()
            .zip(TWINS[1].chars())
            .find(|&(greek, _)| greek == c)
            .map_or(format!("\\text{{[U+{:04X}]}}", c as u32), |(_, latin)| latin.into()),
    }
}

/// `Phi2` is set as Φ with a subscript, and the mark of `f#` is raised.
pub fn name(text: &str, font: &str) -> String {
    if let Some(plain) = text.strip_suffix('#').filter(|plain| !plain.is_empty() && !plain.ends_with('#')) {
        return format!("{{{}}}^{{\\sharp}}", name(plain, font));
    }
    let stem =
        Some(text.trim_end_matches(|c: char| c.is_ascii_digit())).filter(|stem| !stem.is_empty()).unwrap_or(text);
    let letters = if stem == "Phi" { "\\Phi".into() } else { stem.chars().map(character).collect::<String>() };
    let subscript = if stem.len() < text.len() { format!("_{{{}}}", &text[stem.len()..]) } else { String::new() };
    format!("\\{font}{{{letters}}}{subscript}")
}

/// A word that is no symbol: a sign, a variable, or a sum such as `2*x+1`.
fn other_word(word: &str) -> String {
    if let Some((_, sign)) = SIGNS.iter().find(|(own, _)| *own == word) {
        return sign.to_string();
    }
    let summand = |part: &str| {
        let operand = part.trim_end_matches(['+', '-', '*']);
        let sign = part[operand.len()..].replace('*', "\\cdot ");
        if operand.chars().all(|c| c.is_ascii_digit()) {
            operand.to_string() + &sign
        } else {
            name(operand, "mathit") + &sign
        }
    };
    word.split_inclusive(['+', '-', '*']).map(summand).collect()
}

/// Typesets a printed term or rule word by word, so that a line may break between any two.
pub fn math(system: &System, text: &str) -> String {
    let gap = if system.notation == Notation::Combinator { "\\," } else { "\\;" };
    let is_symbol = |word: &str| system.signature.find(word).is_some_and(|symbol| !system.is_application(symbol));
    words(text, gap, &is_symbol)
}

/// For numbers, variables and signs, which no symbol of that name may change.
pub fn arithmetic(text: &str) -> String {
    words(text, "", &|_| false)
}

fn words(text: &str, gap: &str, is_symbol: &dyn Fn(&str) -> bool) -> String {
    let space = format!("{gap}{}", if text.len() > UNBROKEN { "\\allowbreak " } else { "" });
    let mut result = String::new();
    let mut rest = text;
    while let Some(first) = rest.chars().next() {
        let (word, length) = match first {
            _ if PUNCTUATION.contains(&first) => (&rest[..1], 1),
            '|' => rest[1..].split_once('|').map_or((rest, rest.len()), |(word, _)| (word, word.len() + 2)),
            _ => rest.find(PUNCTUATION).map_or((rest, rest.len()), |end| (&rest[..end], end)),
        };
        result += &match word {
            _ if first == ' ' => space.clone(),
            _ if first == RAISED[0] => "^{".into(),
            _ if first == RAISED[1] => "}".into(),
            _ if PUNCTUATION.contains(&first) => word.into(),
            "let" | "in" if first != '|' => format!("\\ \\mathbf{{{word}}}\\ "),
            "->" if first != '|' => other_word(word),
            _ if is_symbol(word) => name(word, "mathsf"),
            _ if first == '|' => name(word, "mathit"),
            _ => other_word(word),
        };
        rest = &rest[length..];
    }
    format!("\\({result}\\)")
}

/// A sentence that may hold a user's name.
pub fn prose(text: &str) -> String {
    let set = |c: char| match c {
        _ if c.is_ascii_alphanumeric() || " ,;:+().'-".contains(c) => c.into(),
        '…' => "\\dots{}".into(),
        _ => format!("\\({}\\)", character(c)),
    };
    // Two hyphens would make a dash.
    text.chars().map(set).collect::<String>().replace("--", "-{}-{}")
}
