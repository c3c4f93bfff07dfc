//! A day or a time, as an answer shows it.

use std::fmt;

use chrono::{DateTime, Datelike, FixedOffset, NaiveDate, SecondsFormat};
use poem_openapi::types::ToJSON;
use serde_json::Value;

use super::shape::{Shape, written_only};

/// A day or a time. JSON has it in RFC 2822, as clients expect, and an export in ISO 8601.
#[derive(Clone, Copy)]
pub enum ShownTime {
    /// A time, or a day's midnight.
    Rfc2822(DateTime<FixedOffset>),
    /// A time in an export.
    Iso(DateTime<FixedOffset>),
    /// A day in an export.
    Day(NaiveDate),
}

impl ShownTime {
    /// Its day, in the platform's zone.
    pub fn date(self) -> NaiveDate {
        match self {
            Self::Rfc2822(time) | Self::Iso(time) => time.date_naive(),
            Self::Day(date) => date,
        }
    }
}

impl fmt::Display for ShownTime {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Day(date) => date.fmt(out),
            Self::Iso(time) => out.write_str(&time.to_rfc3339_opts(SecondsFormat::Secs, false)),
            Self::Rfc2822(time) => {
                let mut text = time.to_rfc2822();
                // chrono drops the day's leading zero, which clients expect.
                if time.day() < 10 {
                    text.insert("Thu, ".len(), '0');
                }
                out.write_str(&text)
            }
        }
    }
}

written_only!(ShownTime, "string", |registry| Shape::of::<String>().schema(registry));

impl ToJSON for ShownTime {
    fn to_json(&self) -> Option<Value> {
        Some(self.to_string().into())
    }
}
