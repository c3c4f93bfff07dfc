//! The conditions under which a cause explains a change.

use percent_encoding::percent_decode_str;
use serde_json::Value;

use super::causes::Change;
use super::values::moment;

/// One unit of the last of two decimals, with room for the error of a float.
const LAST_DECIMAL: f64 = 0.0101;
/// The image of a record that has none.
const DEFAULT_IMAGE: &str = "/la_gota.png";

pub(super) enum When {
    Differs,
    Rises,
    /// A row that is no longer listed falls too.
    Falls,
    /// In a digest.
    InAPeriod,
    RisesInAPeriod,
    FallsInAPeriod,
    /// One of these fields has changed in the same period.
    Beside(&'static [&'static str]),
    /// The two leading categories have as many users.
    Tied,
    WasEmpty,
    IsGone,
    SameButForCase,
    MendedLink,
    /// The same day and hour, in another zone.
    SameClockTime,
    Rounding,
}

fn plain_link(link: &str) -> String {
    percent_decode_str(link).decode_utf8_lossy().replace("//", "/")
}

impl When {
    pub fn holds(&self, change: &Change<'_>) -> bool {
        let Change { before, after, address, .. } = *change;
        let growth = after.as_f64().zip(before.as_f64()).map(|(after, before)| after - before);
        let texts = before.as_str().zip(after.as_str());
        let is_in_a_period = !address.period.is_empty();
        match self {
            Self::Differs => true,
            Self::Rises => growth.is_some_and(|growth| growth > 0.0),
            Self::Falls => growth.is_some_and(|growth| growth < 0.0) || after.is_null(),
            Self::InAPeriod => is_in_a_period,
            Self::RisesInAPeriod => is_in_a_period && Self::Rises.holds(change),
            Self::FallsInAPeriod => is_in_a_period && Self::Falls.holds(change),
            Self::Beside(fields) => change
                .others
                .iter()
                .any(|other| other.period == address.period && fields.contains(&other.field.as_str())),
            Self::Tied => change.leaders_are_tied,
            Self::WasEmpty => {
                matches!(before, Value::Null | Value::Bool(false)) || before.as_f64() == Some(0.0) || before == ""
            }
            Self::IsGone => after.is_null(),
            Self::SameButForCase => texts.is_some_and(|(before, after)| before.eq_ignore_ascii_case(after)),
            Self::MendedLink => {
                after.as_str().is_some_and(|after| after.ends_with(DEFAULT_IMAGE))
                    || texts.is_some_and(|(before, after)| plain_link(before) == plain_link(after))
            }
            Self::SameClockTime => moment(before)
                .zip(moment(after))
                .is_some_and(|(before, after)| before.naive_local() == after.naive_local()),
            Self::Rounding => growth.is_some_and(|growth| growth.abs() <= LAST_DECIMAL),
        }
    }
}
