//! Single values, as people type them. Each error is a sentence for the client.

use chrono::{DateTime, NaiveDate, NaiveDateTime};
use chrono_tz::Tz;
use geo::Point;
use itertools::Itertools;

use crate::model::atlas::{AreaIx, Atlas, Level};
use crate::model::calendar::{Day, Period, in_zone};
use crate::model::geometry::{Bounds, Circle, MAX_RADIUS_KM};

/// Characters of a bad value that an error repeats.
const QUOTED_CHARS: usize = 40;

fn quoted(text: &str) -> String {
    format!("'{}'", text.chars().take(QUOTED_CHARS).collect::<String>())
}

/// `2022-W07` or `2021-Q1`, as `/stats/` names them. The inner `None` is one that the year does not have.
fn week_or_quarter(text: &str) -> Option<Option<Period>> {
    let (year, rest) = text.split_at_checked(4)?;
    let (letter, number) = rest.strip_prefix('-').unwrap_or(rest).split_at_checked(1)?;
    let digits = |text: &str| text.parse::<u16>().ok().filter(|_| !text.starts_with('+'));
    match letter {
        "W" | "w" => Some(Period::week(digits(year)?.into(), digits(number)?.into())),
        "Q" | "q" => Some(Period::quarter(digits(year)?.into(), digits(number)?.into())),
        _ => None,
    }
}

/// A day, or a whole week, month, quarter or year.
pub(super) fn period(text: &str, zone: Tz) -> Result<Period, String> {
    let unreadable = || format!("{} is not a date; write it as 2015-10-25", quoted(text));
    if let Some(period) = week_or_quarter(text) {
        return period.ok_or_else(unreadable);
    }
    let parts: Vec<&str> = text.split(['-', '/', '.']).collect();
    let numbers: Option<Vec<u32>> =
        parts.iter().map(|part| part.parse().ok().filter(|_| !part.starts_with('+'))).collect();
    let widths: Vec<usize> = parts.iter().map(|part| part.len()).collect();
    let date = |year: u32, month, day| NaiveDate::from_ymd_opt(year as i32, month, day);
    let day = match (numbers.as_deref(), widths.as_slice()) {
        (Some(&[year]), [4]) => return Period::year(year as i32).ok_or_else(unreadable),
        (Some(&[year, month]), [4, 1 | 2]) | (Some(&[month, year]), [1 | 2, 4]) => {
            return Period::month(year as i32, month).ok_or_else(unreadable);
        }
        (Some(&[digits]), [8]) => date(digits / 10_000, digits / 100 % 100, digits % 100),
        (Some(&[year, month, day]), [4, 1 | 2, 1 | 2]) => date(year, month, day),
        (Some(&[first, second, year]), [1 | 2, 1 | 2, 4]) => {
            match (date(year, second, first), date(year, first, second)) {
                (Some(one), Some(other)) if one != other => {
                    return Err(format!("{} is ambiguous; write {one} or {other}", quoted(text)));
                }
                (one, other) => one.or(other),
            }
        }
        _ => instant(text).map(|time| time.with_timezone(&zone).date_naive()).or_else(|| written_day(text)),
    };
    let day = day.and_then(Day::new).ok_or_else(unreadable)?;
    Ok(Period { from: Some(day), to: Some(day) })
}

/// An RFC 3339 or RFC 2822 time. A plus sign that was not escaped in a URL arrives as a space.
fn instant(text: &str) -> Option<DateTime<chrono::FixedOffset>> {
    let read = |text: &str| DateTime::parse_from_rfc3339(text).or_else(|_| DateTime::parse_from_rfc2822(text)).ok();
    let time =
        read(text).or_else(|| text.rsplit_once(' ').and_then(|(time, offset)| read(&format!("{time}+{offset}"))));
    time.filter(|time| Day::new(time.date_naive()).is_some())
}

/// A time with its offset, or else the start of a day, month or year.
pub(crate) fn moment(text: &str, zone: Tz) -> Result<DateTime<chrono::FixedOffset>, String> {
    let start = |day: Day| in_zone(zone, day.date().into()).fixed_offset();
    instant(text).map_or_else(|| Ok(period(text, zone)?.from.map(start).unwrap_or_default()), Ok)
}

fn written_day(text: &str) -> Option<NaiveDate> {
    let has_full_year = text.split(|letter: char| !letter.is_ascii_digit()).any(|digits| digits.len() == 4);
    let days = ["%d %B %Y", "%d-%B-%Y", "%B %d %Y", "%B %d, %Y", "%a, %d %B %Y"];
    let times = ["%Y-%m-%dT%H:%M:%S%.f", "%Y-%m-%d %H:%M:%S%.f", "%Y-%m-%dT%H:%M", "%Y-%m-%d %H:%M"];
    let day = days.iter().find_map(|form| NaiveDate::parse_from_str(text, form).ok());
    day.or_else(|| times.iter().find_map(|form| Some(NaiveDateTime::parse_from_str(text, form).ok()?.date())))
        .filter(|_| has_full_year)
}

/// A language as the database names it: two letters where it has them.
pub(super) fn language(text: &str) -> Result<String, String> {
    /// ISO 639-2/B codes, which differ from the 639-3 ones.
    const BIBLIOGRAPHIC: [(&str, &str); 7] =
        [("baq", "eu"), ("fre", "fr"), ("ger", "de"), ("dut", "nl"), ("gre", "el"), ("rum", "ro"), ("chi", "zh")];
    let code = text.split(['-', '_']).next().unwrap_or_default().to_ascii_lowercase();
    if !(2..=3).contains(&code.len()) || !code.bytes().all(|byte| byte.is_ascii_lowercase()) {
        return Err(format!("{} is not a language code, such as es or en", quoted(text)));
    }
    let short = isolang::Language::from_639_3(&code).and_then(|language| language.to_639_1());
    let short = short.or_else(|| BIBLIOGRAPHIC.iter().find(|(long, _)| *long == code).map(|&(_, short)| short));
    Ok(short.map_or(code, str::to_owned))
}

/// In any case, and with `_` for `-`.
pub(super) fn position(choices: &[&str], text: &str) -> Result<usize, String> {
    let plain = |text: &str| text.to_ascii_lowercase().replace('_', "-");
    let found = choices.iter().position(|known| plain(known) == plain(text));
    found.ok_or_else(|| format!("{} is not one of: {}", quoted(text), choices.join(", ")))
}

pub(super) fn choice(choices: &[&'static str], text: &str) -> Result<&'static str, String> {
    Ok(choices[position(choices, text)?])
}

pub(super) fn flag(text: &str) -> Result<bool, String> {
    match text.to_ascii_lowercase().as_str() {
        "true" | "1" | "yes" => Ok(true),
        "false" | "0" | "no" => Ok(false),
        _ => Err(format!("{} is neither true nor false", quoted(text))),
    }
}

pub(crate) fn area(atlas: &Atlas, text: &str) -> Result<AreaIx, String> {
    let unknown = || format!("{} is not the id of an area, such as ES-B; /areas/?q=NAME finds them", quoted(text));
    atlas.find(&text.into()).ok_or_else(unknown)
}

pub(crate) fn level(atlas: &Atlas, text: &str) -> Result<Level, String> {
    atlas.find_level(text).ok_or_else(|| format!("{} is not one of: {}", quoted(text), atlas.level_names().join(", ")))
}

pub(super) fn integer(text: &str) -> Result<i64, String> {
    text.parse().map_err(|_| format!("{} is not a whole number that fits in 64 bits", quoted(text)))
}

pub(super) fn country(text: &str) -> Result<String, String> {
    let is_code = text.len() == 2 && text.bytes().all(|byte| byte.is_ascii_alphabetic());
    is_code
        .then(|| text.to_ascii_uppercase())
        .ok_or_else(|| format!("{} is not a country's code, such as ES", quoted(text)))
}

pub(super) fn amount(text: &str) -> Result<f64, String> {
    let amount = text.parse().ok().filter(|amount: &f64| amount.abs() < 1e15);
    amount.ok_or_else(|| format!("{} is not an amount, such as 25", quoted(text)))
}

/// A whole number from 0. One too large for any list stands for the largest.
pub(super) fn count(text: &str) -> Result<u32, String> {
    match text.parse::<u32>() {
        Err(cause)
            if *cause.kind() == std::num::IntErrorKind::PosOverflow
                && text.bytes().all(|byte| byte.is_ascii_digit()) =>
        {
            Ok(u32::MAX)
        }
        parsed => parsed.map_err(|_| format!("{} is not a whole number from 0", quoted(text))),
    }
}

fn numbers<const N: usize>(text: &str, form: &str) -> Result<[f64; N], String> {
    let numbers: Option<Vec<f64>> = text.split(',').map(|part| part.trim().parse().ok()).collect();
    numbers.and_then(|numbers| numbers.try_into().ok()).ok_or_else(|| format!("{} is not {form}", quoted(text)))
}

fn within(name: &str, value: f64, least: f64, most: f64) -> Result<f64, String> {
    if (least..=most).contains(&value) { Ok(value) } else { Err(format!("the {name} must be from {least} to {most}")) }
}

pub(super) fn circle(text: &str) -> Result<Circle, String> {
    let [latitude, longitude, radius] = numbers(text, "latitude,longitude,radius, such as 41.39,2.16,50")?;
    let centre = Point::new(within("longitude", longitude, -180.0, 180.0)?, within("latitude", latitude, -90.0, 90.0)?);
    Ok(Circle { centre, radius_km: within("radius in km", radius, 0.0, MAX_RADIUS_KM)? })
}

/// A map that is zoomed out or panned round gives edges that are off the globe.
pub(super) fn bounds(text: &str) -> Result<Bounds, String> {
    let edges @ [west, south, east, north] = numbers(text, "west,south,east,north, such as 1.9,41.2,2.4,41.6")?;
    if !edges.iter().all(|edge| edge.is_finite()) {
        return Err(format!("{} has an edge that is not a number of degrees", quoted(text)));
    }
    if north < south {
        return Err("the north must not be below the south".into());
    }
    let wrap =
        |degrees: f64| if degrees.abs() <= 180.0 { degrees } else { (degrees + 180.0).rem_euclid(360.0) - 180.0 };
    let (west, east) = if east - west >= 360.0 { (-180.0, 180.0) } else { (wrap(west), wrap(east)) };
    Ok(Bounds { west, south: south.clamp(-90.0, 90.0), east, north: north.clamp(-90.0, 90.0) })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn days(text: &str) -> Result<String, String> {
        let period = period(text, Tz::Europe__Madrid)?;
        Ok(format!("{} {}", period.from.unwrap().date(), period.to.unwrap().date()))
    }

    #[test]
    fn dates_are_read_as_people_type_them() {
        for text in [
            "2015-10-25",
            "2015/10/25",
            "20151025",
            "25 Oct 2015",
            "October 25, 2015",
            "25/10/2015",
            "10/25/2015",
            "2015-10-25 08:00",
            "2015-10-24T23:30:00Z",
            "2015-10-25T00:30:00 02:00",
            "Sun, 25 Oct 2015 00:00:00 +0200",
            "Sun, 25 Oct 2015 00:00:00  0200",
        ] {
            assert_eq!(days(text).as_deref(), Ok("2015-10-25 2015-10-25"), "{text}");
        }
        assert_eq!(days("2015").unwrap(), "2015-01-01 2015-12-31");
        assert_eq!(days("2022-W07").unwrap(), "2022-02-14 2022-02-20");
        assert_eq!(days("2020w53").unwrap(), "2020-12-28 2021-01-03");
        assert_eq!(days("2021-Q4").unwrap(), "2021-10-01 2021-12-31");
        assert!(
            ["2021-W53", "2021-W0", "2021-Q0", "2021-Q5", "9999-W52", "2021-ñ"].iter().all(|text| days(text).is_err())
        );
        assert_eq!(days("2016-02").unwrap(), "2016-02-01 2016-02-29");
        assert_eq!(days("02/02/2015").unwrap(), "2015-02-02 2015-02-02");
    }

    #[test]
    fn doubtful_dates_are_refused() {
        assert!(days("01/02/2015").unwrap_err().contains("ambiguous"));
        for text in
            ["2015-02-30", "2015-13", "0000", "1 Oct 15", "15", "yesterday", "+015", "9999-12-31T23:59:59-23:00"]
        {
            assert!(days(text).is_err(), "{text}");
        }
    }

    #[test]
    fn languages_become_the_database_s_codes() {
        assert_eq!(
            ["ES", "es-ES", "es_ES", "spa", "baq", "ast"].map(|text| language(text).unwrap()),
            ["es", "es", "es", "es", "eu", "ast"]
        );
        assert!(language("english").is_err() && language("e1").is_err());
    }

    #[test]
    fn places_off_the_globe_are_refused() {
        for text in ["91,0,1", "0,181,1", "0,0,500.1", "0,0,-1", "nan,0,1", "0,inf,1", "1,2", "1,2,3,4"] {
            assert!(circle(text).is_err(), "{text}");
        }
        assert!(bounds("0,10,1,9").is_err() && bounds("170,0,-170,1").is_ok());
    }
}
