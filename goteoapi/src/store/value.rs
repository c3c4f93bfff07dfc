//! Tolerant decoding. The drivers refuse unsigned, decimal and impossible date values in plain Rust types, and one odd
//! row must not take a route down, so every cell is read as what it is and then converted.

use std::borrow::Cow;

use chrono::{NaiveDate, NaiveDateTime};
use rusqlite::types::ValueRef as FileValue;
use sea_orm::sqlx::mysql::MySqlValueRef;
use sea_orm::sqlx::sqlite::SqliteValueRef;
use sea_orm::sqlx::{Decode, MySql, Row, Sqlite, TypeInfo, ValueRef};
use sea_orm::{ColIdx, QueryResult};

use crate::model::calendar::Day;
use crate::model::id::Id;

/// One cell as the database sent it.
pub enum Raw<'a> {
    Null,
    Int(i64),
    Real(f64),
    Text(Cow<'a, str>),
}

impl<'a> Raw<'a> {
    /// `None` when the row has no such column.
    pub(super) fn at(row: &'a QueryResult, index: impl ColIdx) -> Option<Self> {
        let raw = match row.try_as_mysql_row() {
            Some(row) => from_mysql(row.try_get_raw(index.as_sqlx_mysql_index()).ok()?),
            None => from_sqlite(row.try_as_sqlite_row()?.try_get_raw(index.as_sqlx_sqlite_index()).ok()?),
        };
        Some(raw.unwrap_or(Self::Null))
    }

    /// Whether it is a number that no `i64` holds, as an unsigned column's can be.
    pub fn is_too_large(&self) -> bool {
        matches!(*self, Self::Real(number) if !fits_i64(number))
    }

    pub fn into_text(self) -> Option<Cow<'a, str>> {
        match self {
            Self::Null => None,
            Self::Int(number) => Some(number.to_string().into()),
            Self::Real(number) => Some(number.to_string().into()),
            Self::Text(text) => Some(text),
        }
    }
}

impl<'a> From<FileValue<'a>> for Raw<'a> {
    fn from(value: FileValue<'a>) -> Self {
        match value {
            FileValue::Null => Self::Null,
            FileValue::Integer(number) => Self::Int(number),
            FileValue::Real(number) => Self::Real(number),
            FileValue::Text(bytes) | FileValue::Blob(bytes) => text(bytes),
        }
    }
}

fn fits_i64(number: f64) -> bool {
    number.abs() < i64::MAX as f64
}

fn text(bytes: &[u8]) -> Raw<'_> {
    Raw::Text(str::from_utf8(bytes).map_or_else(|_| String::from_utf8_lossy(bytes), Cow::Borrowed))
}

fn from_mysql(value: MySqlValueRef<'_>) -> Option<Raw<'_>> {
    fn get<'a, T: Decode<'a, MySql>>(value: MySqlValueRef<'a>) -> Option<T> {
        T::decode(value).ok()
    }
    if value.is_null() {
        return None;
    }
    let kind = value.type_info().into_owned();
    Some(match kind.name() {
        "BOOLEAN" | "TINYINT" | "SMALLINT" | "MEDIUMINT" | "INT" | "BIGINT" => Raw::Int(get(value)?),
        name if name.ends_with("INT UNSIGNED") => {
            let number = get::<u64>(value)?;
            i64::try_from(number).map_or(Raw::Real(number as f64), Raw::Int)
        }
        "FLOAT" | "DOUBLE" => Raw::Real(get(value)?),
        _ => text(get(value)?),
    })
}

fn from_sqlite(value: SqliteValueRef<'_>) -> Option<Raw<'_>> {
    fn get<'a, T: Decode<'a, Sqlite>>(value: SqliteValueRef<'a>) -> Option<T> {
        T::decode(value).ok()
    }
    if value.is_null() {
        return None;
    }
    let kind = value.type_info().into_owned();
    Some(match kind.name() {
        "INTEGER" => Raw::Int(get(value)?),
        "REAL" => Raw::Real(get(value)?),
        _ => text(get(value)?),
    })
}

/// A type that a cell converts to. `None` is a null, or a value that makes no sense as this type.
pub trait Cell: Sized {
    fn convert(raw: Raw<'_>) -> Option<Self>;
}

impl Cell for i64 {
    fn convert(raw: Raw<'_>) -> Option<Self> {
        match raw {
            Raw::Int(number) => Some(number),
            other => f64::convert(other).filter(|&number| fits_i64(number)).map(|number| number as i64),
        }
    }
}

impl Cell for f64 {
    fn convert(raw: Raw<'_>) -> Option<Self> {
        match raw {
            Raw::Int(number) => Some(number as f64),
            Raw::Real(number) => Some(number),
            Raw::Text(text) => text.trim().parse().ok(),
            Raw::Null => None,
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
        raw.into_text().map(Cow::into_owned)
    }
}

impl Cell for Id {
    fn convert(raw: Raw<'_>) -> Option<Self> {
        String::convert(raw).map(Id::from)
    }
}

impl Cell for NaiveDateTime {
    fn convert(raw: Raw<'_>) -> Option<Self> {
        let Raw::Text(text) = raw else { return None };
        let number = |at: usize, length: usize| text.get(at..at + length)?.parse::<u32>().ok();
        let clock = |at| number(at, 2).unwrap_or(0);
        let time = NaiveDate::from_ymd_opt(number(0, 4)? as i32, number(5, 2)?, number(8, 2)?)?.and_hms_opt(
            clock(11),
            clock(14),
            clock(17),
        )?;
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
