//! Texts as words: without markup, case or accents, and with the stems that tie a plural to its singular.

use std::borrow::Cow;
use std::sync::LazyLock;

use pulldown_cmark::{Event, Parser, TagEnd};
use regex::Regex;
use rust_stemmers::{Algorithm, Stemmer};
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

/// A shorter stem ties together words that have nothing in common.
const MIN_STEM_BYTES: usize = 3;

#[expect(clippy::expect_used, reason = "the patterns are constants, which the tests below use")]
fn pattern(text: &str) -> Regex {
    Regex::new(text).expect("the pattern is valid")
}

/// Tags that may stand inside a word.
static INLINE_TAG: LazyLock<Regex> =
    LazyLock::new(|| pattern(r#"(?i)</?(?:b|i|u|em|strong|span|sub|sup|wbr)(?:\s(?:"[^"]*"|'[^']*'|[^'">])*)?/?>"#));
static OTHER_MARKUP: LazyLock<Regex> = LazyLock::new(|| {
    pattern(r#"(?is)<!--.*?-->|<script[\s>].*?</script>|<style[\s>].*?</style>|</?[a-z](?:"[^"]*"|'[^']*'|[^'">])*>"#)
});

/// What a reader sees of HTML or Markdown: no tags, attributes or link targets.
pub(super) fn without_markup(text: &str) -> Cow<'_, str> {
    if !text.contains(['<', '[']) {
        return text.into();
    }
    let joined = INLINE_TAG.replace_all(text, "");
    let untagged = OTHER_MARKUP.replace_all(&joined, " ");
    // Markdown would take indented lines for code, and leave their links as they are.
    let markdown: Vec<&str> = untagged.lines().map(str::trim_start).collect();
    let mut plain = String::new();
    for event in Parser::new(&markdown.join("\n")) {
        match event {
            Event::Text(text) | Event::Code(text) => plain.push_str(&text),
            Event::Start(_) | Event::End(TagEnd::Emphasis | TagEnd::Strong | TagEnd::Link) => {}
            _ => plain.push(' '),
        }
    }
    plain.into()
}

/// The text in lower case, without accents or HTML entities, and with Catalan's `l·l` as `ll` however it is typed.
pub(super) fn fold(text: &str) -> String {
    let folded = fold_letters(text);
    if folded.contains("l.l") { folded.replace("l.l", "ll") } else { folded }
}

/// As [`fold`]. A full stop between two `l` may also be a missing space, so both readings are given.
pub(super) fn fold_every_way(text: &str) -> String {
    let mut folded = fold_letters(text);
    if folded.contains("l.l") {
        let doubtful = folded.split_whitespace().filter(|piece| piece.contains("l.l"));
        let joined: Vec<String> = doubtful.map(|piece| piece.replace("l.l", "ll")).collect();
        folded = format!("{folded} {}", joined.join(" "));
    }
    folded
}

fn fold_letters(text: &str) -> String {
    let text = html_escape::decode_html_entities(text);
    let mut letters = text.chars().peekable();
    let mut folded = String::with_capacity(text.len());
    while let Some(letter) = letters.next() {
        match letter {
            _ if letter.is_ascii() => folded.push(letter.to_ascii_lowercase()),
            '•' | '∙' | '⋅' | '‧' | '・' | '●'
                if folded.ends_with('l') && matches!(letters.peek(), Some('l' | 'L')) => {}
            _ => fold_letter(letter, &mut folded),
        }
    }
    folded
}

fn fold_letter(letter: char, folded: &mut String) {
    for letter in letter.nfkd().filter(|&letter| !is_combining_mark(letter)).flat_map(char::to_lowercase) {
        match letter {
            'ß' => folded.push_str("ss"),
            'æ' => folded.push_str("ae"),
            'œ' => folded.push_str("oe"),
            'ø' => folded.push('o'),
            'ł' => folded.push('l'),
            'đ' => folded.push('d'),
            'ı' => folded.push('i'),
            'ς' => folded.push('σ'),
            // The middle dot of Catalan and a soft hyphen stand inside a word.
            '·' | '\u{ad}' => {}
            other => folded.push(other),
        }
    }
}

pub(super) fn split(folded: &str) -> impl Iterator<Item = &str> {
    folded.split(|letter: char| !letter.is_alphanumeric()).filter(|word| !word.is_empty())
}

pub(crate) fn words(text: &str) -> Vec<String> {
    split(&fold(text)).map(str::to_owned).collect()
}

/// A word without its ending of number and gender, in Catalan and Spanish. rust-stemmers has no Catalan, and its
/// Spanish needs the accents that [`fold`] removes.
fn romance_stem(word: &str) -> String {
    /// In turn: the plural, the `n` that only a plural has (`jardins`), the gender, and an `s` that the singular has too.
    const ENDINGS: [&[char]; 4] = [&['s'], &['n'], &['a', 'e', 'o'], &['s']];
    /// Spellings that change before an `e`: `biblioteques`, `amigues`, `platges`, `luces`.
    const SPELLINGS: [(&str, &str); 4] = [("qu", "c"), ("gu", "g"), ("j", "g"), ("z", "c")];
    let shorten = |stem, ending| str::strip_suffix(stem, ending).filter(|rest| rest.len() >= MIN_STEM_BYTES);
    // A Spanish plural in `-nes` has the singular's `n` inside it: `canciones`.
    let word = word.strip_suffix("es").filter(|rest| rest.ends_with('n')).unwrap_or(word);
    let word = word.strip_suffix('e').filter(|rest| rest.ends_with('n')).unwrap_or(word);
    let word = word.strip_suffix("as").or(word.strip_suffix('a')).filter(|rest| rest.ends_with('n')).unwrap_or(word);
    let stem = ENDINGS.into_iter().fold(word, |stem, ending| shorten(stem, ending).unwrap_or(stem));
    let respelled = SPELLINGS.into_iter().find_map(|(old, new)| Some(format!("{}{new}", stem.strip_suffix(old)?)));
    respelled.unwrap_or_else(|| stem.to_owned())
}

/// The other forms of one word, in Spanish, Catalan or English.
pub(super) struct Forms {
    stemmer: Stemmer,
    english: String,
    romance: String,
    /// What all of them begin with.
    pub start: String,
}

impl Forms {
    /// `None` for a word that is too short to have a stem.
    pub fn of(word: &str) -> Option<Self> {
        let stemmer = Stemmer::create(Algorithm::English);
        let english = stemmer.stem(word).into_owned();
        let romance = romance_stem(word);
        let letters = english.chars().count().min(romance.chars().count());
        // A stem's last letter may be spelt otherwise in the word.
        let start = word.chars().take(letters.saturating_sub(1)).collect();
        (letters >= MIN_STEM_BYTES).then_some(Self { stemmer, english, romance, start })
    }

    pub fn has(&self, word: &str) -> bool {
        romance_stem(word) == self.romance || self.stemmer.stem(word) == self.english
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn markup_leaves_what_a_reader_sees() {
        for (text, expected) in [
            ("<p class='a>b'>Cer&aacute;mica</p><p>y&nbsp;<a href=\"http://x.org\">m&#225;s</a></p>", "ceramica y mas"),
            ("Un [mapa](https://x.org/secreto \"t\") y ![foto](a.png)\n\n[1]: https://y.org", "un mapa y foto"),
            ("<div>\n    <b>H</b>uerto [x](y)<script>var z</script><!-- no --></div>", "huerto x"),
            ("3 < 5 y 7 > 6 [sic]", "3 5 y 7 6 sic"),
        ] {
            assert_eq!(words(&without_markup(text)).join(" "), expected);
        }
    }

    #[test]
    fn the_catalan_dot_is_one_word_however_it_is_typed() {
        for text in ["Col·lectiu", "col.lectiu", "COL•LECTIU", "coŀlectiu", "col&middot;lectiu", "col‧lectiu"] {
            assert_eq!(words(text), ["collectiu"], "{text}");
        }
        assert_eq!(words("sol•mar"), ["sol", "mar"]);
        assert_eq!(fold_every_way("el final.La luz"), "el final.la luz finalla");
    }

    #[test]
    fn a_plural_and_its_singular_find_each_other() {
        let is_form = |word: &str, other: &str| {
            let forms = Forms::of(&fold(word)).unwrap();
            fold(other).starts_with(&forms.start) && forms.has(&fold(other))
        };
        let spanish =
            "huerto huertos mapa mapas luz luces ciudad ciudades canción canciones vecino vecinos país países";
        let catalan = "casa cases biblioteca biblioteques plaça places platja platges cançó cançons bosc boscos dona dones \
            jardí jardins llengua llengües país països";
        let english = "library libraries box boxes garden gardens city cities";
        let all: Vec<&str> = [spanish, catalan, english].iter().flat_map(|text| text.split_whitespace()).collect();
        for pair in all.chunks(2) {
            assert!(is_form(pair[0], pair[1]) && is_form(pair[1], pair[0]), "{pair:?}");
        }
        assert!(!is_form("mapas", "mapache") && !is_form("huertos", "huelga"));
    }
}
