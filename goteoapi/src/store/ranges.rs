//! A table in ranges of its key, and checksums of them. Keys are only ever compared by the database, in its own
//! collation, so no order of ours can put a row in two ranges or in none.

use sea_orm::sea_query::{CaseStatement, Condition, Expr, ExprTrait, Func, SelectStatement, Value};

use super::layout::Part;
use super::{Cells, FromCells, Layout, Raw, schema};

/// A value of a table's key.
#[derive(Clone)]
pub(crate) enum KeyValue {
    Number(i64),
    Text(Box<str>),
}

impl KeyValue {
    pub fn of(cell: Raw<'_>) -> Option<Self> {
        match cell {
            Raw::Int(number) => Some(Self::Number(number)),
            Raw::Text(text) => Some(Self::Text(text.into())),
            Raw::Real(_) | Raw::Null => None,
        }
    }

    /// Whether the database may take the two for one.
    pub fn is_like(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Number(one), Self::Number(other)) => one == other,
            (Self::Text(one), Self::Text(other)) => crate::model::id::same(one, other),
            _ => false,
        }
    }
}

impl From<&KeyValue> for Value {
    fn from(key: &KeyValue) -> Self {
        match key {
            KeyValue::Number(number) => (*number).into(),
            KeyValue::Text(text) => text.as_ref().into(),
        }
    }
}

/// A missing end is open. Null keys come before all others.
#[derive(Clone, Default)]
pub(crate) struct KeyRange {
    pub from: Option<KeyValue>,
    pub before: Option<KeyValue>,
}

/// The sum of some rows' hashes, and how many they are.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Checksum {
    pub rows: i64,
    pub sum: i64,
}

impl Checksum {
    pub fn add(&mut self, row_hash: i64) {
        self.rows += 1;
        self.sum += row_hash;
    }
}

impl std::iter::Sum for Checksum {
    fn sum<I: Iterator<Item = Self>>(parts: I) -> Self {
        parts.fold(Self::default(), |whole, part| Self { rows: whole.rows + part.rows, sum: whole.sum + part.sum })
    }
}

impl FromCells for Checksum {
    fn from_cells(cells: &mut Cells<'_>) -> Self {
        Self { rows: cells.take(), sum: cells.take() }
    }
}

/// Some columns of one table. The first is the key that its ranges go by.
#[derive(Clone, Default)]
pub(crate) struct Projection {
    pub table: &'static str,
    pub columns: Vec<&'static str>,
}

impl Projection {
    pub fn key(&self) -> &'static str {
        self.columns[0]
    }

    pub fn is_in(&self, layout: &Layout) -> bool {
        layout.has(Part { table: self.table, column: Some(self.key()) })
    }

    /// For MySQL. CRC32 is linear, so the same edit of two rows could cancel out in a sum; that of its decimal digits
    /// is not.
    fn row_hash(&self, layout: &Layout) -> Expr {
        let columns = schema::table(self.table).into_iter().flat_map(|table| layout.columns(table));
        let marked = |column: &schema::Column| {
            let name = column.name;
            // CONCAT_WS leaves a null out, so a mark keeps its position.
            let mark = if layout.is_never_null(self.table, name) { "" } else { ", x'1e'" };
            // It also refuses some mixes of collations, and gives null beyond `max_allowed_packet`.
            if column.is_text() { format!("CRC32(`{name}`){mark}") } else { format!("`{name}`{mark}") }
        };
        let cells: Vec<_> = columns.filter(|column| self.columns.contains(&column.name)).map(marked).collect();
        Expr::cust(format!("CRC32(CRC32(CONCAT_WS(x'1f', {})))", cells.join(", ")))
    }

    fn within(&self, range: &KeyRange) -> Condition {
        let key = || Expr::col(self.key());
        let before = range.before.as_ref().map(|before| key().lt(before));
        match &range.from {
            Some(from) => Condition::all().add(key().gte(from)).add_option(before),
            None => Condition::all().add_option(before.map(|before| before.or(key().is_null()))),
        }
    }

    /// For MySQL: the rows of a range, each with its hash after its columns.
    pub fn select_hashed(&self, layout: &Layout, range: &KeyRange) -> SelectStatement {
        layout.select(self.table, &self.columns).expr(self.row_hash(layout)).cond_where(self.within(range)).take()
    }

    /// For MySQL: the [`Checksum`] of a range.
    pub fn select_checksum(&self, layout: &Layout, range: &KeyRange) -> SelectStatement {
        let sum = Func::sum(self.row_hash(layout)).cast_as("SIGNED");
        layout.select(self.table, &[]).expr(Expr::cust("COUNT(*)")).expr(sum).cond_where(self.within(range)).take()
    }

    /// For MySQL: how many rows a range has.
    pub fn select_count(&self, layout: &Layout, range: &KeyRange) -> SelectStatement {
        layout.select(self.table, &[]).expr(Expr::cust("COUNT(*)")).cond_where(self.within(range)).take()
    }

    /// For MySQL: the collation that orders the key, unless the table is empty.
    pub fn select_collation(&self, layout: &Layout) -> SelectStatement {
        layout.select(self.table, &[]).expr(Expr::cust(format!("COLLATION(`{}`)", self.key()))).limit(1).take()
    }

    /// For each row that has one of `keys`, how many of the ascending `boundaries` are not above it.
    pub fn select_block_positions(
        &self,
        layout: &Layout,
        keys: &[KeyValue],
        boundaries: &[&KeyValue],
    ) -> SelectStatement {
        let key = || Expr::col(self.key());
        let below = |case: CaseStatement, (&boundary, position): (&&KeyValue, i64)| {
            case.case(key().lt(boundary), Expr::Constant(position.into()))
        };
        let position = boundaries.iter().zip(0..).fold(CaseStatement::new(), below).finally(boundaries.len() as i64);
        layout.select(self.table, &[]).expr(position).and_where(key().is_in(keys)).take()
    }
}
