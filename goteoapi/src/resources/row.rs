//! What a kind of list has to say of its rows.

use poem_openapi::types::{ParseFromJSON, ToJSON};

use super::exporting::{ExportPart, export};
use crate::api::table::Table;
use crate::ledger::{Ledger, Remap};
use crate::{Context, Meta, Param, Reply, Result, Shape};

/// A row of a list.
pub(crate) trait Row: ParseFromJSON + ToJSON + Send + 'static {
    /// What the ledger selects.
    type Key: Remap;
    const CURSOR: Option<Cursor<Self::Key>> = None;
    /// Fields that it only has when `fields` names them.
    const ON_REQUEST: &[&str] = &[];

    /// For a list of areas, the field that has each one's id.
    const AREA_FIELD: Option<&str> = None;

    /// The parameters in force, with the notes that apply to these rows.
    fn meta(cx: &Context) -> Meta {
        cx.meta()
    }

    /// The rows of `keys`, in their order. One that may no longer be shown is left out.
    fn fetch(cx: &Context, keys: &[Self::Key]) -> impl Future<Output = Result<Vec<Self>>> + Send;

    /// The parameter that picks among its fields.
    fn fields() -> Param {
        Param::fields(Shape::of::<Self>())
    }

    /// Answers with some of its rows as a table. The columns are the fields of its JSON.
    fn export(cx: &Context, part: ExportPart<Self::Key>) -> impl Future<Output = Result<Reply>> + Send {
        let table = Table::of_shape(&Shape::of::<Self>(), cx.query().format.nesting());
        export(cx, part, table, |row: Self| row.to_json().unwrap_or_default())
    }
}

/// How a list in its default order is walked by cursors.
pub(crate) struct Cursor<K> {
    /// The cursor that goes on after a row.
    pub after: fn(&Ledger, K) -> String,
    /// How many of the rows come up to a cursor. `None` for a cursor that is not ours.
    pub passed: fn(&Ledger, &[K], &str) -> Option<usize>,
}

/// For [`Row::meta`] of records whose own places are no person's. Only a filter on their projects can need a note.
pub(super) fn exact_meta(cx: &Context) -> Meta {
    if cx.filter().project_place.is_set() { cx.meta() } else { Meta::new(cx.query(), cx.period()) }
}
