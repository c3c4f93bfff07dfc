//! An answer as a set of named values. The old service's JSON has no types of ours, so it is read as it comes.

use chrono::{DateTime, FixedOffset};
use indexmap::IndexMap;
use percent_encoding::percent_decode_str;
use serde_json::{Map, Value};

/// A row is known by the first of these that it has.
const ID_FIELDS: [&str; 4] = ["id", "user", "project", "icon"];
/// Or else by the end of one of these, which is the same id.
const URL_FIELDS: [&str; 5] = ["profile-url", "project-url", "project_url", "call-url", "matcher-url"];
/// Numbers that are this close are one number. Coordinates have six decimals.
const SAME_NUMBER: f64 = 1.5e-6;

/// Where in an answer a value stands.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Address {
    /// In a digest: `2024` or `2024-03`. Otherwise empty.
    pub period: String,
    /// As `pledged` or `top10-donors.amount`. A list's own name stands for whether a row is in it.
    pub field: String,
    /// The id of each row that it lies in, outermost first.
    pub rows: Vec<String>,
}

impl Address {
    fn child(&self, name: &str) -> Self {
        let field = if self.field.is_empty() { name.to_owned() } else { format!("{}.{name}", self.field) };
        Self { field, ..self.clone() }
    }
}

/// What an answer has at an address.
#[derive(Clone)]
pub(super) enum Entry {
    Scalar(Value),
    /// A row of a list. It `is_tied_at_the_cut` where chance decided whether it or an equal one is the last to fit.
    Row {
        is_tied_at_the_cut: bool,
    },
}

pub(super) struct Values {
    route: String,
    pub entries: IndexMap<Address, Entry>,
    /// For each entry that lies in a row, that row.
    pub parents: IndexMap<Address, Address>,
}

pub(super) fn moment(value: &Value) -> Option<DateTime<FixedOffset>> {
    DateTime::parse_from_rfc2822(value.as_str()?).ok()
}

/// Dates are the same where they are one moment, in whichever zone they are printed.
pub(super) fn is_same(one: &Value, other: &Value) -> bool {
    match (one.as_f64().zip(other.as_f64()), moment(one).zip(moment(other))) {
        (Some((one, other)), _) => (one - other).abs() < SAME_NUMBER,
        (_, Some((one, other))) => one == other,
        _ => one == other,
    }
}

fn id_of(row: &Map<String, Value>) -> Option<String> {
    let id = ID_FIELDS.iter().find_map(|&name| row.get(name)).and_then(|id| match id {
        Value::String(text) => Some(text.clone()),
        Value::Number(number) => Some(number.to_string()),
        _ => None,
    });
    let from_url = || {
        let url = URL_FIELDS.iter().find_map(|&name| row.get(name)?.as_str())?;
        Some(percent_decode_str(url.trim_end_matches('/').rsplit('/').next()?).decode_utf8_lossy().into_owned())
    };
    id.or_else(from_url).map(|id| id.to_lowercase())
}

/// The reports write each category as `{"6": {"id": 6, …}}`.
fn unwrapped(row: &Value) -> &Value {
    match row.as_object().filter(|row| row.len() == 1).and_then(|row| row.values().next()) {
        Some(inner) if inner.is_object() => inner,
        _ => row,
    }
}

impl Values {
    /// Those of the answer of `route`, or with `year` of its digest.
    pub fn of(route: &str, year: Option<i32>, answer: &Value) -> Self {
        let mut values = Self { route: route.to_owned(), entries: IndexMap::new(), parents: IndexMap::new() };
        let Some(year) = year else {
            values.add(Address::default(), None, answer);
            return values;
        };
        values.add(Address { period: year.to_string(), ..Address::default() }, None, &answer["global"]);
        for (month, bucket) in answer["buckets"].as_object().into_iter().flatten() {
            values.add(Address { period: format!("{year}-{month}"), ..Address::default() }, None, bucket);
        }
        values
    }

    fn insert(&mut self, address: Address, parent: Option<&Address>, entry: Entry) {
        self.parents.extend(parent.map(|parent| (address.clone(), parent.clone())));
        self.entries.insert(address, entry);
    }

    fn add(&mut self, address: Address, parent: Option<&Address>, value: &Value) {
        match value {
            Value::Null => {}
            Value::Object(fields) => {
                // The rest of `meta` only repeats the request.
                let is_compared = |name: &str| name != "time-elapsed" && (address.field != "meta" || name == "total");
                for (name, value) in fields.iter().filter(|(name, _)| is_compared(name)) {
                    self.add(address.child(name), parent, value);
                }
            }
            Value::Array(rows) => self.add_rows(&address, parent, rows),
            scalar => self.insert(address, parent, Entry::Scalar(scalar.clone())),
        }
    }

    fn add_rows(&mut self, list: &Address, parent: Option<&Address>, rows: &[Value]) {
        let order = self.order_of_cut_list(&list.field, rows.len());
        for (position, row) in rows.iter().map(unwrapped).enumerate() {
            let mut address = list.clone();
            address.rows.push(row.as_object().and_then(id_of).unwrap_or_else(|| format!("#{position}")));
            let is_tied_at_the_cut = order
                .zip(rows.last())
                .is_some_and(|(order, last)| order.iter().all(|&field| is_same(&row[field], &last[field])));
            self.insert(address.clone(), parent, Entry::Row { is_tied_at_the_cut });
            let fields = if row.is_object() { address.clone() } else { address.child("value") };
            self.add(fields, Some(&address), row);
        }
    }

    /// For a list that is as long as it may be, the fields that it is ordered by.
    fn order_of_cut_list(&self, list: &str, length: usize) -> Option<&'static [&'static str]> {
        let (order, most): (&[&str], _) = match (self.route.as_str(), list) {
            (_, "top10-collaborations" | "top10-donations" | "favorite-rewards") => (&["total"], 10),
            (_, "top10-receipts" | "top10-donors") => (&["amount"], 10),
            (_, "top10-multidonors") => (&["contributions"], 10),
            (_, "top10-collaborators") => (&["interactions"], 10),
            ("/projects/" | "/matchers/", "items") => (&["date-created"], super::SAMPLE_ROWS),
            ("/calls/", "items") => (&["date-opened"], super::SAMPLE_ROWS),
            ("/users/", "items") => (&[], super::SAMPLE_ROWS),
            _ => return None,
        };
        (length >= most).then_some(order)
    }
}
