//! The colours and the text of saved pictures. The colours are those of the pages' light style.

use maud::{Markup, html};

use crate::charts::Colour;
use crate::parts::shortened;

pub const WIDTH: f64 = 960.0;
pub const INK: &str = "#14282c";
pub const MUTED: &str = "#4f6468";
pub const ACCENT: &str = "#0b6a71";
pub const RULE: &str = "#dde6e7";
pub const EDGE: &str = "#7d9195";
pub const MARK: &str = "#b8431a";
pub const SEA: &str = "#e4eff2";
pub const LAND: &str = "#fdfdfb";
pub const SHADES: [&str; 5] = ["#d3ebe6", "#a5d8d2", "#6ebebd", "#3b9da5", "#17788a"];
const SERIES: [&str; Colour::COUNT] = ["#14909a", "#e0822a", "#6a5fc1", "#cf4f7d", "#7da53c", "#2f5f9e"];
/// As a share of the font's size. The reader's font is not known, so it is on the wide side.
const LETTER_WIDTH: f64 = 0.56;

pub fn of(colour: Colour) -> &'static str {
    match colour {
        Colour::Own(number) => SERIES[number],
        Colour::Others => MUTED,
        Colour::Unknown => "#c4cdcf",
    }
}

/// XML has no way to write control characters.
pub fn writable(text: &str) -> String {
    text.chars().filter(|letter| !letter.is_control() && !matches!(letter, '\u{FFFE}' | '\u{FFFF}')).collect()
}

pub fn width_of(text: &str, size: f64) -> f64 {
    (text.chars().count() as f64 * size * LETTER_WIDTH).round()
}

fn letters_in(room: f64, size: f64) -> usize {
    (room / (size * LETTER_WIDTH)) as usize
}

pub fn fitted(text: &str, size: f64, room: f64) -> String {
    shortened(text, letters_in(room, size))
}

pub fn wrapped(text: &str, size: f64, room: f64) -> Vec<String> {
    let lines = textwrap::wrap(text, letters_in(room, size));
    lines.into_iter().filter(|line| !line.is_empty()).map(Into::into).collect()
}

pub fn text_at(x: f64, y: f64, size: f64, colour: &str, anchor: &str, text: &str) -> Markup {
    html! { text x=(x.round()) y=(y.round()) font-size=(size) fill=(colour) text-anchor=(anchor) { (writable(text)) } }
}
