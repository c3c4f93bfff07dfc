//! One table's facts, and how its rows are read into them.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use futures_util::FutureExt;
use futures_util::future::BoxFuture;
use sea_orm::sea_query::Order;
use sea_orm::{ColumnTrait, DbErr};

use super::{Name, Names, Vocabulary};
use crate::ledger::search::{self, Title, Words};
use crate::store::schema::table_of;
use crate::store::{Cells, Field, Raw, ReadTransaction};

/// The texts that facts refer to by number.
#[derive(Default)]
pub(crate) struct Dictionary {
    pub names: Names,
    pub vocabulary: Vocabulary,
}

/// Rows are decoded by a task of their own, which needs the dictionary too.
#[derive(Clone, Default)]
pub(crate) struct SharedDictionary(Arc<Mutex<Dictionary>>);

impl SharedDictionary {
    pub fn lock(&self) -> MutexGuard<'_, Dictionary> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// A row that is being read. The function that reads it names each column where it uses it, and must always name the
/// same ones in the same order: a first run without a row gathers them for the query. The first is the table's key.
pub(super) struct Row<'a, 'cells> {
    source: RowSource<'a, 'cells>,
    dictionary: &'a mut Dictionary,
}

enum RowSource<'a, 'cells> {
    GatherColumns(&'a mut Columns),
    Cells(&'a mut Cells<'cells>),
}

/// What one kind of fact is read from.
#[derive(Default)]
struct Columns {
    table: &'static str,
    names: Vec<&'static str>,
}

impl<'cells> Row<'_, 'cells> {
    fn cell(&mut self, column: impl ColumnTrait) -> Raw<'cells> {
        match &mut self.source {
            RowSource::GatherColumns(columns) => {
                columns.table = table_of(column);
                columns.names.push(column.as_str());
                Raw::Null
            }
            RowSource::Cells(cells) => cells.next_cell(),
        }
    }

    pub fn get<T: Field>(&mut self, column: impl ColumnTrait) -> T {
        T::read(self.cell(column))
    }

    /// A null is the empty name.
    pub fn name(&mut self, column: impl ColumnTrait) -> Name {
        let text = self.cell(column).into_text();
        self.dictionary.names.add(&text.unwrap_or_default())
    }

    /// `None` for a null or an empty text.
    pub fn optional_name(&mut self, column: impl ColumnTrait) -> Option<Name> {
        let text = self.cell(column).into_text().filter(|text| !text.is_empty())?;
        Some(self.dictionary.names.add(&text))
    }

    /// Whether the column holds `expected`, as an id.
    pub fn is(&mut self, column: impl ColumnTrait, expected: &str) -> bool {
        self.cell(column).into_text().is_some_and(|text| crate::model::id::same(&text, expected))
    }

    pub fn title(&mut self, column: impl ColumnTrait) -> Title {
        let text = self.cell(column).into_text();
        Title::new(&text.unwrap_or_default(), &mut self.dictionary.vocabulary)
    }

    pub fn words<const N: usize>(&mut self, columns: [(impl ColumnTrait, search::Field); N]) -> Words {
        let texts = columns.map(|(column, field)| (self.cell(column).into_text().unwrap_or_default(), field));
        Words::new(&texts, &mut self.dictionary.vocabulary)
    }
}

pub(super) type ReadFact<F> = fn(&mut Row<'_, '_>) -> F;

/// The facts of one table.
pub(crate) struct Table<F> {
    read: ReadFact<F>,
    is_ordered: bool,
    facts: Vec<F>,
}

impl<F> Table<F> {
    pub(super) fn new(read: ReadFact<F>) -> Self {
        Self { read, is_ordered: false, facts: Vec::new() }
    }

    /// One whose facts come in the order of its key.
    pub(super) fn by_id(read: ReadFact<F>) -> Self {
        Self { is_ordered: true, ..Self::new(read) }
    }

    pub fn iter(&self) -> impl Iterator<Item = &F> {
        self.facts.iter()
    }

    pub fn len(&self) -> usize {
        self.facts.len()
    }

    #[cfg(test)]
    pub fn push(&mut self, fact: F) {
        self.facts.push(fact);
    }

    fn columns(&self) -> Columns {
        let mut columns = Columns::default();
        (self.read)(&mut Row {
            source: RowSource::GatherColumns(&mut columns),
            dictionary: &mut Dictionary::default(),
        });
        columns
    }
}

/// A [`Table`] of any kind of fact.
pub(super) trait AnyTable: Send {
    fn read<'a>(
        &'a mut self,
        transaction: &'a ReadTransaction,
        dictionary: SharedDictionary,
    ) -> BoxFuture<'a, Result<(), DbErr>>;
}

impl<F: Send + 'static> AnyTable for Table<F> {
    fn read<'a>(
        &'a mut self,
        transaction: &'a ReadTransaction,
        dictionary: SharedDictionary,
    ) -> BoxFuture<'a, Result<(), DbErr>> {
        let Columns { table, names } = self.columns();
        let mut query = transaction.select(table, &names);
        if self.is_ordered {
            query.order_by_expr(transaction.order_of(table, names[0]), Order::Asc);
        }
        let read = self.read;
        let batches = transaction.decoded(&query, move |cells: &mut Cells<'_>| {
            read(&mut Row { source: RowSource::Cells(cells), dictionary: &mut dictionary.lock() })
        });
        async {
            self.facts = batches.all().await?;
            self.facts.shrink_to_fit();
            Ok(())
        }
        .boxed()
    }
}
