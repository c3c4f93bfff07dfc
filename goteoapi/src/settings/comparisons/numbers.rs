//! Numbers as people write them.

use std::ops::RangeInclusive;

const MARKS: [char; 2] = ['.', ','];
const YEARS: RangeInclusive<i64> = 1800..=2200;
/// More digits are no count of people, and sums of such counts cannot overflow.
const MAX_DIGITS: usize = 12;

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// Digits alone, or in groups of three.
fn grouped(text: &str) -> Option<i64> {
    let Some(mark) = text.chars().find(|letter| !letter.is_ascii_digit()) else {
        return text.parse().ok().filter(|_| text.len() <= MAX_DIGITS);
    };
    let groups: Vec<&str> = text.split(mark).collect();
    let is_grouped = (MARKS.contains(&mark) || mark.is_whitespace() || "'’".contains(mark))
        && groups.iter().all(|group| is_digits(group))
        && groups[0].len() <= 3
        && !groups[0].starts_with('0')
        && groups[1..].iter().all(|group| group.len() == 3);
    if is_grouped { grouped(&groups.concat()) } else { None }
}

/// A whole number, so `1.234` is over a thousand. `1.2` is refused: a spreadsheet makes that of `1.200`.
pub fn whole(text: &str) -> Option<i64> {
    let has_zero_decimals = |&(_, decimals): &(&str, &str)| matches!(decimals, "0" | "00");
    grouped(text.rsplit_once(MARKS).filter(has_zero_decimals).map_or(text, |(whole, _)| whole))
}

pub fn year(text: Option<&str>) -> Result<i32, String> {
    let text = text.unwrap_or_default();
    let year = whole(text).filter(|year| YEARS.contains(year));
    year.map(|year| year as i32).ok_or_else(|| format!("`{text}` is no year. Write one row for each year, as 2024"))
}

/// The mark of a number such as `1.234`, which may part decimals or thousands.
pub fn doubtful_mark(text: &str) -> Option<char> {
    let mut marks = text.chars().filter(|letter| MARKS.contains(letter));
    marks.next().filter(|_| marks.next().is_none() && grouped(text).is_some())
}

/// The mark that parts a number's decimals, where that is beyond doubt.
pub fn decimal_mark(text: &str) -> Option<char> {
    text.chars().rfind(|letter| MARKS.contains(letter)).filter(|_| grouped(text).is_none())
}

pub fn decimal(text: &str, mark: char) -> Option<f64> {
    let (whole, decimals) = text.rsplit_once(mark).unwrap_or((text, "0"));
    format!("{}.{decimals}", grouped(whole)?).parse().ok().filter(|_| is_digits(decimals))
}
