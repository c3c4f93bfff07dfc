//! The types of the entities' columns. sea-orm's own refuse unsigned, decimal and impossible date values, and one odd
//! row must not take a route down. These take any cell, and hold nothing where it makes no sense.

use chrono::NaiveDateTime;
use sea_orm::sea_query::{ArrayType, ColumnType, StringLen, Value, ValueType, ValueTypeErr};
use sea_orm::{ColIdx, DbErr, QueryResult, TryFromU64, TryGetError, TryGetable};

use super::value::{Cell, Field, Raw};
use crate::model::calendar::Day;
use crate::model::id::Id;

/// The longest id or code.
const ID_LENGTH: StringLen = StringLen::N(50);

/// A value that may be null, or stored in a form that cannot be read.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Lenient<T>(Option<T>);

pub type Text = Lenient<String>;
/// A short text that the database compares without case, such as a currency.
pub type Code = Lenient<ShortText>;
/// The id of a row in another table.
pub type Reference = Lenient<Id>;
pub type Integer = Lenient<i64>;
pub type Real = Lenient<f64>;
pub type Flag = Lenient<bool>;
pub type Date = Lenient<Day>;
pub type Time = Lenient<NaiveDateTime>;

#[derive(Clone, Debug, PartialEq)]
pub struct ShortText(String);

impl<T: Clone> Lenient<T> {
    pub fn get(&self) -> Option<T> {
        self.0.clone()
    }

    pub fn or_default(&self) -> T
    where
        T: Default,
    {
        self.get().unwrap_or_default()
    }
}

impl Flag {
    pub fn is_set(&self) -> bool {
        self.0 == Some(true)
    }
}

impl<T> std::ops::Deref for Lenient<T> {
    type Target = Option<T>;

    fn deref(&self) -> &Option<T> {
        &self.0
    }
}

impl Code {
    pub fn text(&self) -> Option<String> {
        self.0.as_ref().map(|code| code.0.clone())
    }
}

impl Reference {
    pub fn text(&self) -> Option<String> {
        self.0.as_ref().map(Id::to_string)
    }
}

impl Integer {
    /// Answers give money as a number with a fraction.
    pub fn money(&self) -> Option<f64> {
        self.0.map(|amount| amount as f64)
    }
}

impl Cell for ShortText {
    fn convert(raw: Raw<'_>) -> Option<Self> {
        String::convert(raw).map(Self)
    }
}

/// How a kind of value is stored.
pub trait Stored: Sized {
    fn column_type() -> ColumnType;

    fn store(value: Option<Self>) -> Value;
}

macro_rules! stored {
    ($($type:ty: $column_type:expr, $store:expr;)+) => {$(
        impl Stored for $type {
            fn column_type() -> ColumnType {
                $column_type
            }

            fn store(value: Option<Self>) -> Value {
                value.map($store).into()
            }
        }
    )+};
}

stored! {
    String: ColumnType::Text, |text| text;
    ShortText: ColumnType::String(ID_LENGTH), |code| code.0;
    Id: ColumnType::String(ID_LENGTH), |id| id.to_string();
    i64: ColumnType::Integer, |number| number;
    f64: ColumnType::Decimal(Some((9, 5))), |number| number;
    bool: ColumnType::Integer, i64::from;
    Day: ColumnType::Date, |day| day.date().to_string();
    NaiveDateTime: ColumnType::DateTime, |time| time.to_string();
}

/// A cell in the form in which a column of this type stores it.
pub(super) fn to_stored(raw: Raw<'_>, column_type: &ColumnType) -> Value {
    fn convert<T: Cell + Stored>(raw: Raw<'_>) -> Value {
        T::store(T::convert(raw))
    }
    match column_type {
        ColumnType::Integer => convert::<i64>(raw),
        ColumnType::Decimal(_) => convert::<f64>(raw),
        ColumnType::Date => convert::<Day>(raw),
        ColumnType::DateTime => convert::<NaiveDateTime>(raw),
        _ => convert::<String>(raw),
    }
}

impl<T: Cell> TryGetable for Lenient<T> {
    fn try_get_by<I: ColIdx>(row: &QueryResult, index: I) -> Result<Self, TryGetError> {
        let raw = Raw::at(row, index).ok_or_else(|| DbErr::Type(format!("the row has no column {index:?}")))?;
        Ok(Self(T::convert(raw)))
    }
}

impl<T: Stored> From<Lenient<T>> for Value {
    fn from(value: Lenient<T>) -> Self {
        T::store(value.0)
    }
}

impl<T: Cell + Stored> ValueType for Lenient<T> {
    fn try_from(value: Value) -> Result<Self, ValueTypeErr> {
        let raw = match value {
            Value::String(text) => text.map(|text| Raw::Text(text.into())),
            Value::BigInt(number) => number.map(Raw::Int),
            Value::Double(number) => number.map(Raw::Real),
            _ => return Err(ValueTypeErr),
        };
        Ok(Self(Field::read(raw.unwrap_or(Raw::Null))))
    }

    fn type_name() -> String {
        std::any::type_name::<Self>().into()
    }

    fn array_type() -> ArrayType {
        T::store(None).array_type()
    }

    fn column_type() -> ColumnType {
        T::column_type()
    }
}

impl<T> TryFromU64 for Lenient<T> {
    fn try_from_u64(_: u64) -> Result<Self, DbErr> {
        Err(DbErr::ConvertFromU64("a lenient column"))
    }
}

/// An id that must be there is a [`Reference`] whose null reads as the empty id.
impl TryGetable for Id {
    fn try_get_by<I: ColIdx>(row: &QueryResult, index: I) -> Result<Self, TryGetError> {
        Ok(Reference::try_get_by(row, index)?.0.unwrap_or_default())
    }
}

impl From<Id> for Value {
    fn from(id: Id) -> Self {
        Id::store(Some(id))
    }
}

impl ValueType for Id {
    fn try_from(value: Value) -> Result<Self, ValueTypeErr> {
        Ok(<Reference as ValueType>::try_from(value)?.0.unwrap_or_default())
    }

    fn type_name() -> String {
        Reference::type_name()
    }

    fn array_type() -> ArrayType {
        Reference::array_type()
    }

    fn column_type() -> ColumnType {
        <Reference as ValueType>::column_type()
    }
}

impl TryFromU64 for Id {
    fn try_from_u64(_: u64) -> Result<Self, DbErr> {
        Err(DbErr::ConvertFromU64("a text id"))
    }
}
