//! Messages, numbers and dates in the reader's language. All that a language needs is its folder in `locales`.

use std::collections::HashMap;

use chrono::{Datelike, NaiveDate};
use fluent_templates::{LanguageIdentifier, Loader, langid, static_loader};
use goteoapi::table::Delimiter;
use goteoapi::{Context, Grain, Interval};

static_loader! {
    static MESSAGES = {
        locales: "./locales",
        fallback_language: "en",
        // The marks that isolate a right-to-left value would end up in snippets and numbers.
        customise: |bundle| bundle.set_use_isolating(false),
    };
}

pub struct Locale {
    language: LanguageIdentifier,
    thousands: String,
    decimal_mark: String,
    /// The ISO 4217 code of the platform's currency.
    currency: String,
}

impl Locale {
    fn new(language: LanguageIdentifier) -> Self {
        let [thousands, decimal_mark] =
            ["thousands-separator", "decimal-mark"].map(|id| MESSAGES.lookup(&language, id));
        Self { language, thousands, decimal_mark, currency: "EUR".into() }
    }

    /// The first of `codes` that has messages; else English.
    fn first_of<'a>(mut codes: impl Iterator<Item = &'a str>) -> Self {
        let known = |tag: &str| {
            let code = tag.trim().split(['-', '_']).next()?;
            let is_its = |codes: String| codes.split(' ').any(|own| own.eq_ignore_ascii_case(code));
            MESSAGES.locales().find(|known| is_its(MESSAGES.lookup(known, "language-codes")))
        };
        Self::new(codes.find_map(known).cloned().unwrap_or(langid!("en")))
    }

    /// By the values of `lang`, and then by the request's `Accept-Language`.
    pub fn choose(lang: &[&str], cx: &Context) -> Self {
        let accepted = cx.accepted_languages();
        let codes = lang.iter().flat_map(|value| value.split(',')).chain(accepted.iter().map(String::as_str));
        Self { currency: cx.settings().currency().into(), ..Self::first_of(codes) }
    }

    /// As spreadsheets in this language read CSV.
    pub fn delimiter(&self) -> Delimiter {
        if self.text("csv-delimiter") == ";" { Delimiter::Semicolon } else { Delimiter::Comma }
    }

    pub fn all() -> Vec<Self> {
        let mut all: Vec<_> = MESSAGES.locales().cloned().map(Self::new).collect();
        all.sort_by(|one, other| one.language.cmp(&other.language));
        all
    }

    pub fn code(&self) -> &str {
        self.language.language.as_str()
    }

    pub fn try_text(&self, id: &str) -> Option<String> {
        MESSAGES.try_lookup(&self.language, id)
    }

    pub fn text(&self, id: &str) -> String {
        self.try_text(id).unwrap_or_else(|| id.to_owned())
    }

    pub fn text_with(&self, id: &str, values: &[(&'static str, &str)]) -> String {
        let values: HashMap<_, _> = values.iter().map(|&(name, value)| (name.into(), value.into())).collect();
        MESSAGES.try_lookup_with_args(&self.language, id, &values).unwrap_or_else(|| id.to_owned())
    }

    /// For a message that has a singular and a plural.
    pub fn text_with_count(&self, id: &str, count: u64) -> String {
        let values = HashMap::from([("count".into(), count.into())]);
        MESSAGES.try_lookup_with_args(&self.language, id, &values).unwrap_or_else(|| id.to_owned())
    }

    /// By its ISO 3166 code.
    pub fn country(&self, code: &str) -> String {
        self.try_text(&format!("country-{}", code.to_uppercase())).unwrap_or_else(|| code.to_owned())
    }

    /// A level of areas. One that the operator has added goes by its own name.
    pub fn level(&self, level: &str) -> String {
        self.try_text(&format!("level-{level}")).unwrap_or_else(|| level.to_owned())
    }

    /// With as many decimals as it has.
    pub fn decimal(&self, number: f64) -> String {
        number.to_string().replace('.', &self.decimal_mark)
    }

    pub fn point(&self, latitude: f64, longitude: f64) -> String {
        let degrees = |degrees: f64, [positive, negative]: [&str; 2]| {
            format!(
                "{}°\u{a0}{}",
                self.decimal(degrees.abs()),
                self.text(if degrees < 0.0 { negative } else { positive })
            )
        };
        format!("{} {}", degrees(latitude, ["north", "south"]), degrees(longitude, ["east", "west"]))
    }

    pub fn count(&self, count: usize) -> String {
        self.number(count as f64, 0)
    }

    pub fn number(&self, number: f64, decimals: u8) -> String {
        let rounded = goteoapi::round(number, decimals);
        let digits = format!("{:.*}", usize::from(decimals), rounded.abs());
        let (whole, fraction) = digits.split_once('.').unwrap_or((&digits, ""));
        let groups: Vec<_> = whole.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
        let sign = if rounded < 0.0 { "−" } else { "" };
        let mark = if fraction.is_empty() { "" } else { &self.decimal_mark };
        format!("{sign}{}{mark}{fraction}", groups.join(&self.thousands))
    }

    /// With cents only where there are any. A small sum for each inhabitant has parts of a cent too.
    pub fn money(&self, amount: f64) -> String {
        let has_parts_of_a_cent = amount.abs() < 0.1 && goteoapi::round(amount, 2) != goteoapi::round(amount, 4);
        let decimals = if has_parts_of_a_cent { 4 } else { 2 };
        self.with_currency(&self.number(amount, if amount.fract() == 0.0 { 0 } else { decimals }))
    }

    /// The currency's sign, or else its code. `$` alone would not say whose dollar it is.
    pub fn currency(&self) -> &str {
        match self.currency.as_str() {
            "EUR" => "€",
            "GBP" => "£",
            "USD" => "US$",
            code => code,
        }
    }

    /// `amount` is a number or a range that is written already.
    pub fn with_currency(&self, amount: &str) -> String {
        let id = if self.currency() == self.currency { "money-with-code" } else { "money" };
        self.text_with(id, &[("amount", amount), ("currency", self.currency())])
    }

    /// A band such as `1000-4999` or `25000+`, with its numbers written out.
    pub fn band(&self, band: &str) -> String {
        let edge = |text: &str| text.parse().map_or_else(|_| text.to_owned(), |number| self.number(number, 0));
        match band.split_once('-') {
            Some((least, most)) => format!("{}–{}", edge(least), edge(most)),
            None => format!("{}+", edge(band.trim_end_matches('+'))),
        }
    }

    /// It is only 100% once that is reached.
    pub fn percent(&self, share: f64) -> String {
        let share = if share < 100.0 { share.min(99.0) } else { share };
        self.text_with("percent", &[("share", &self.number(share, 0))])
    }

    /// For an axis, whose steps have two digits at most.
    pub fn short_number(&self, number: f64) -> String {
        let digits = |number: f64| self.number(number, u8::from(number.fract() != 0.0));
        match number {
            1e6.. => self.text_with("millions", &[("number", &digits(number / 1e6))]),
            1e3.. => self.text_with("thousands", &[("number", &digits(number / 1e3))]),
            _ => digits(number),
        }
    }

    fn month(&self, date: NaiveDate) -> String {
        self.text("months").split(' ').nth(date.month0() as usize).unwrap_or_default().to_owned()
    }

    pub fn date(&self, date: NaiveDate) -> String {
        let day = date.day().to_string();
        let year = date.year().to_string();
        self.text_with("date", &[("day", &day), ("month", &self.month(date)), ("year", &year)])
    }

    pub fn interval(&self, Interval { grain, first }: Interval) -> String {
        let year = first.year().to_string();
        match grain {
            Grain::Day => self.date(first),
            Grain::Week => {
                let week = first.iso_week();
                self.text_with("week", &[("week", &week.week().to_string()), ("year", &week.year().to_string())])
            }
            Grain::Month => format!("{} {year}", self.month(first)),
            Grain::Quarter => self.text_with("quarter", &[("quarter", &first.quarter().to_string()), ("year", &year)]),
            Grain::Year => year,
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn the_first_language_that_has_messages_is_taken() {
        let cases: [&[&str]; 5] = [&["ca", "es"], &["SPA", "ca"], &["eu", "es-MX", "en"], &["de"], &[]];
        let chosen = cases.map(|codes| Locale::first_of(codes.iter().copied()).code().to_owned());
        assert_eq!(chosen, ["ca", "es", "es", "en", "en"]);
    }

    #[test]
    fn numbers_money_and_dates_follow_the_language() {
        let written = |code| {
            let locale = Locale::first_of([code].into_iter());
            let periods = [Grain::Day, Grain::Week, Grain::Month, Grain::Quarter, Grain::Year]
                .map(|grain| locale.interval(Interval::around(grain, "2020-01-31".parse().unwrap())));
            format!(
                "{} | {} | {} | {}",
                locale.money(1_234_567.0),
                locale.money(-0.5),
                locale.short_number(2.5e6),
                periods.join(" | ")
            )
        };
        assert_eq!(written("en"), "€1,234,567 | €−0.50 | 2.5M | 31 Jan 2020 | W5 2020 | Jan 2020 | Q1 2020 | 2020");
        assert_eq!(
            written("es").replace('\u{a0}', " "),
            "1.234.567 € | −0,50 € | 2,5 M | 31 ene 2020 | sem. 5 2020 | ene 2020 | T1 2020 | 2020"
        );
    }

    #[test]
    fn every_language_has_every_message() {
        let ids = |code: &str| -> BTreeSet<String> {
            let read = |name| {
                std::fs::read_to_string(format!("{}/locales/{code}/{name}.ftl", env!("CARGO_MANIFEST_DIR"))).unwrap()
            };
            ["messages", "countries"]
                .map(read)
                .concat()
                .lines()
                .filter_map(|line| Some(line.split_once(" = ")?.0.to_owned()))
                .collect()
        };
        for locale in Locale::all() {
            assert_eq!(
                ids(locale.code()).symmetric_difference(&ids("en")).collect::<Vec<_>>(),
                [""; 0],
                "{}",
                locale.code()
            );
        }
    }
}
