//! Tolerant decoding. The drivers refuse unsigned, decimal and impossible date values in plain Rust types, and one odd
//! row must not take a route down, so every cell is read as what it is and then converted.

use std::borrow::Cow;

use chrono::{NaiveDate, NaiveDateTime, NaiveTime};
use sea_orm::QueryResult;
use sea_orm::sqlx::mysql::MySqlRow;
use sea_orm::sqlx::sqlite::SqliteRow;
use sea_orm::sqlx::{Decode, MySql, Row, Sqlite, TypeInfo, ValueRef};

use crate::calendar::Day;
use crate::id::Id;

/// One cell as the database sent it. An impossible date is `Null`.
pub(crate) enum Raw<'a> {
    Null,
    Int(i64),
    Real(f64),
    Text(Cow<'a, str>),
    Time(NaiveDateTime),
}

impl<'a> Raw<'a> {
    pub fn at(row: &'a QueryResult, index: usize) -> Self {
        match row.try_as_mysql_row() {
            Some(row) => from_mysql(row, index),
            None => row.try_as_sqlite_row().and_then(|row| from_sqlite(row, index)),
        }
        .unwrap_or(Self::Null)
    }
}

fn from_mysql(row: &MySqlRow, index: usize) -> Option<Raw<'_>> {
    fn get<'a, T: Decode<'a, MySql>>(value: sea_orm::sqlx::mysql::MySqlValueRef<'a>) -> Option<T> {
        T::decode(value).ok()
    }
    let value = row.try_get_raw(index).ok().filter(|value| !value.is_null())?;
    let kind = value.type_info().into_owned();
    Some(match kind.name() {
        "BOOLEAN" | "TINYINT" | "SMALLINT" | "MEDIUMINT" | "INT" | "BIGINT" => Raw::Int(get(value)?),
        name if name.ends_with("INT UNSIGNED") => Raw::Int(i64::try_from(get::<u64>(value)?).ok()?),
        "FLOAT" | "DOUBLE" => Raw::Real(get(value)?),
        "DATE" | "DATETIME" | "TIMESTAMP" => Raw::Time(binary_time(get(value)?)?),
        _ => Raw::Text(String::from_utf8_lossy(get(value)?)),
    })
}

/// MySQL's binary protocol sends a length, then only as many of the fields as are not zero.
fn binary_time(bytes: &[u8]) -> Option<NaiveDateTime> {
    let field = |at: usize| u32::from(bytes.get(at).copied().unwrap_or(0));
    let year = field(1) | field(2) << 8;
    NaiveDate::from_ymd_opt(year as i32, field(3), field(4))?.and_hms_opt(field(5), field(6), field(7))
}

fn from_sqlite(row: &SqliteRow, index: usize) -> Option<Raw<'_>> {
    fn get<'a, T: Decode<'a, Sqlite>>(value: sea_orm::sqlx::sqlite::SqliteValueRef<'a>) -> Option<T> {
        T::decode(value).ok()
    }
    let value = row.try_get_raw(index).ok().filter(|value| !value.is_null())?;
    let kind = value.type_info().into_owned();
    Some(match kind.name() {
        "INTEGER" => Raw::Int(get(value)?),
        "REAL" => Raw::Real(get(value)?),
        _ => Raw::Text(String::from_utf8_lossy(get(value)?)),
    })
}

/// A type that a cell converts to. `None` is a null, or a value that makes no sense as this type.
pub(crate) trait Cell: Sized {
    fn convert(raw: Raw<'_>) -> Option<Self>;
}

impl Cell for i64 {
    fn convert(raw: Raw<'_>) -> Option<Self> {
        match raw {
            Raw::Int(number) => Some(number),
            other => f64::convert(other).map(|number| number as i64),
        }
    }
}

impl Cell for f64 {
    fn convert(raw: Raw<'_>) -> Option<Self> {
        match raw {
            Raw::Int(number) => Some(number as f64),
            Raw::Real(number) => Some(number),
            Raw::Text(text) => text.trim().parse().ok(),
            Raw::Null | Raw::Time(_) => None,
        }
        .filter(|number| number.is_finite())
    }
}

impl Cell for bool {
    fn convert(raw: Raw<'_>) -> Option<Self> {
        i64::convert(raw).map(|number| number != 0)
    }
}

impl Cell for String {
    fn convert(raw: Raw<'_>) -> Option<Self> {
        match raw {
            Raw::Null => None,
            Raw::Int(number) => Some(number.to_string()),
            Raw::Real(number) => Some(number.to_string()),
            Raw::Text(text) => Some(text.into_owned()),
            Raw::Time(time) => Some(time.to_string()),
        }
    }
}

impl Cell for Id {
    fn convert(raw: Raw<'_>) -> Option<Self> {
        String::convert(raw).map(|text| text.as_str().into())
    }
}

impl Cell for NaiveDateTime {
    fn convert(raw: Raw<'_>) -> Option<Self> {
        let time = match raw {
            Raw::Time(time) => time,
            Raw::Text(text) => {
                let clock = text.get(11..19).and_then(|clock| clock.parse().ok());
                text.get(..10)?.parse::<NaiveDate>().ok()?.and_time(clock.unwrap_or(NaiveTime::MIN))
            }
            _ => return None,
        };
        Day::new(time.date()).map(|_| time)
    }
}

impl Cell for Day {
    fn convert(raw: Raw<'_>) -> Option<Self> {
        Day::new(NaiveDateTime::convert(raw)?.date())
    }
}

/// A field of a record: an `Option` keeps a null, and a plain type reads it as its default.
pub(crate) trait Field {
    fn read(raw: Raw<'_>) -> Self;
}

impl<T: Cell> Field for Option<T> {
    fn read(raw: Raw<'_>) -> Self {
        T::convert(raw)
    }
}

macro_rules! null_is_default {
    ($($type:ty),+) => {$(
        impl Field for $type {
            fn read(raw: Raw<'_>) -> Self {
                Self::convert(raw).unwrap_or_default()
            }
        }
    )+};
}

null_is_default!(i64, f64, bool, String, Id);
