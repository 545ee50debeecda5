//! Text from a web page or a PDF, made into what its reader saw.

use super::Notes;
use crate::error::{Parsed, Place, fail};
use regex::Regex;
use rustc_hash::FxHashMap;
use std::borrow::Cow;
use std::sync::LazyLock;
use unicode_normalization::UnicodeNormalization;

static INVISIBLE: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(r"\p{Default_Ignorable_Code_Point}").expect("a constant"));

/// What typesetters put for a sign of the keyboard. Unicode's own normal forms keep these apart.
const TYPESET: [(&str, &str); 7] =
    [("′’ʹʼ´", "'"), ("″", "''"), ("∗⋆⁎", "*"), ("−‐‑‒–—", "-"), ("⟶➔➜➝➞⭢⇾↠⇝↝⊳", "→"), ("⟼", "↦"), ("≝≜≔⟹", "≡")];

fn is_invisible(c: char) -> bool {
    !c.is_ascii() && INVISIBLE.is_match(c.encode_utf8(&mut [0; 4]))
}

/// After these, the screen shows the text in another order than the file has it.
fn reorders(c: char) -> bool {
    matches!(c, '\u{202b}' | '\u{202e}' | '\u{2067}')
}

/// A subscript or a superscript.
pub(super) fn is_script(c: char) -> bool {
    matches!(c, '₀'..='ₜ' | 'ᵢ'..='ᵪ' | 'ⱼ') || is_superscript(c)
}

pub(super) fn is_superscript(c: char) -> bool {
    matches!(c, '¹' | '²' | '³' | 'ª' | 'º' | '⁰'..='ⁿ' | 'ʰ'..='ʸ' | 'ˡ'..='ˣ' | 'ᴬ'..='ᵡ' | 'ᶛ'..='ᶿ')
}

fn is_line_end(c: char) -> bool {
    matches!(c, '\u{85}' | '\u{2028}' | '\u{2029}')
}

fn refuse_reordering(text: &str) -> Parsed<()> {
    match text.char_indices().find(|&(_, c)| reorders(c)) {
        Some((at, c)) => fail(
            Place::start_of(1).after(&text[..at]),
            format!("the invisible character U+{:04X} changes the order in which the text is shown", c as u32),
        ),
        None => Ok(()),
    }
}

/// For the notations that people type: NFKC, except that `Φ₂` and `Φ2` stay two names.
pub fn normalise<'a>(text: &'a str, notes: &mut Notes) -> Parsed<Cow<'a, str>> {
    if text.is_ascii() {
        return Ok(text.into());
    }
    refuse_reordering(text)?;
    let (mut plain, mut styles) = (String::with_capacity(text.len()), FxHashMap::<String, char>::default());
    for (at, c) in text.char_indices().filter(|&(_, c)| !is_invisible(c)) {
        if c.is_ascii() || is_script(c) {
            plain.push(c);
        } else if c.is_whitespace() {
            plain.push(if is_line_end(c) { '\n' } else { ' ' });
        } else if let Some((_, typed)) = TYPESET.iter().find(|(signs, _)| signs.contains(c)) {
            plain += typed;
        } else {
            let folded: String = c.nfkc().collect();
            plain += &folded;
            if !c.is_alphabetic() || folded.starts_with(c) {
                continue;
            }
            if styles.is_empty() {
                notes.push(format!("styled letters are read as plain ones: `{c}` is `{folded}`"));
            }
            let other = *styles.entry(folded).or_insert(c);
            if other != c {
                let cause = format!("`{other}` and `{c}` may be one name or two: write them alike, or rename one");
                return fail(Place::start_of(1).after(&text[..at]), cause);
            }
        }
    }
    Ok(plain.nfc().collect::<String>().into())
}

/// For ARI and WST, where any character may be in a name. It drops what cannot be seen, and narrows full-width signs.
/// What stands between two `quote` characters stays as it is.
pub fn normalise_signs(text: &str, quote: Option<char>) -> Parsed<Cow<'_, str>> {
    if text.is_ascii() {
        return Ok(text.into());
    }
    refuse_reordering(text)?;
    let mut is_quoted = false;
    let plain = text.chars().filter_map(|c| {
        is_quoted = c != '\n' && is_quoted != (Some(c) == quote);
        match c {
            _ if is_quoted => Some(c),
            '！'..='～' => c.nfkc().next(),
            _ if is_line_end(c) => Some('\n'),
            _ => Some(c).filter(|&c| !is_invisible(c)),
        }
    });
    let plain: String = plain.collect();
    refuse_lookalikes(&plain).map(|()| plain.into())
}

/// A variable `𝑥` that was declared as `x` would be a constant, and a symbol `𝐟` a variable.
fn refuse_lookalikes(text: &str) -> Parsed<()> {
    let mut spellings = FxHashMap::<String, &str>::default();
    let code = text.lines().flat_map(|line| line.split(';').next());
    for word in code.flat_map(|code| code.split(|c: char| c.is_whitespace() || "(),".contains(c))) {
        let folded = if word.contains(is_script) { word.nfc().collect() } else { word.nfkc().collect() };
        let other = *spellings.entry(folded).or_insert(word);
        if other != word {
            let [one, two] = [other, word].map(crate::wording::excerpt);
            let cause = format!("{one} and {two} may be one name or two: write them alike, or rename one");
            return fail(Place::start_of(1).of(word, text), cause);
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pasted_text_reads_as_it_looks() {
        for (pasted, typed) in [
            ("S\u{200b} K\u{ad}\u{2060}", "S K"),
            ("𝐖 𝑥\u{a0}𝑦 ＝ 𝑥（𝑦）", "W x y = x(y)"),
            ("B′ C∗ Φ₂ W¹ ι", "B' C* Φ₂ W¹ ι"),
            ("E\u{302} x ⟶ x\u{2028}", "Ê x → x\n"),
        ] {
            assert_eq!(normalise(pasted, &mut Notes::new()).unwrap(), typed);
        }
        assert_eq!(normalise_signs("（f\u{200b} |g\u{200b}|）", Some('|')).unwrap(), "(f |g\u{200b}|)");
    }

    #[test]
    fn names_are_never_merged_or_reordered_in_silence() {
        assert_eq!(normalise("𝐊 x 𝐾 = x", &mut Notes::new()).unwrap_err().column, Some(5));
        assert!(normalise("C x y = \u{202e}x y", &mut Notes::new()).unwrap_err().cause.contains("U+202E"));
        assert_eq!(normalise_signs("(VAR x)\n(RULES f(𝑥) -> a)", None).unwrap_err().line, 2);
    }
}
