//! Reading one row into a fact.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use sea_orm::ColumnTrait;
use unicode_normalization::{UnicodeNormalization, is_nfc};

use super::locations::LocationFact;
use super::locator::{Locator, PlaceOf};
use super::names::{Name, Names};
use crate::ledger::Ix;
use crate::ledger::vocabulary::{self, TitleNumber, Vocabulary, Words};
use crate::model::atlas::AreaSet;
use crate::model::precision::Precision;
use crate::model::text_digest::TextDigest;
use crate::store::ranges::Projection;
use crate::store::schema::table_of;
use crate::store::{Cells, Field, Raw};

/// The texts and the sets of areas that facts refer to by number.
#[derive(Default)]
pub(crate) struct Dictionary {
    pub names: Names,
    pub vocabulary: Vocabulary,
    pub locator: Locator,
}

/// Rows are decoded by a task of their own, which needs the dictionary too.
#[derive(Clone)]
pub(crate) struct SharedDictionary {
    dictionary: Arc<Mutex<Dictionary>>,
    /// Tells it from every other dictionary, whose numbers mean other texts.
    pub generation: u64,
}

impl SharedDictionary {
    pub fn new(locator: Locator) -> Self {
        let dictionary = Dictionary { locator, ..Dictionary::default() };
        Self { dictionary: Arc::new(Mutex::new(dictionary)), generation: rand::random() }
    }

    pub fn lock(&self) -> MutexGuard<'_, Dictionary> {
        self.dictionary.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// A row that is being read. The function that reads it names each column where it uses it, and must always name the
/// same ones in the same order: a first run without a row gathers them for the query. The first is the table's key.
pub(super) struct Row<'a, 'cells> {
    source: RowSource<'a, 'cells>,
    dictionary: &'a mut Dictionary,
}

enum RowSource<'a, 'cells> {
    GatherColumns(&'a mut Projection),
    Cells(&'a mut Cells<'cells>),
}

impl<'cells> Row<'_, 'cells> {
    fn cell(&mut self, column: impl ColumnTrait) -> Raw<'cells> {
        match &mut self.source {
            RowSource::GatherColumns(projection) => {
                projection.table = table_of(column);
                projection.columns.push(column.as_str());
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

    /// As [`Self::optional_name`], for the name of a place. Geocoders write an accent with its letter, or after it.
    pub fn composed_name(&mut self, column: impl ColumnTrait) -> Option<Name> {
        let text = self.cell(column).into_text().filter(|text| !text.is_empty())?;
        let text = if text.is_ascii() || is_nfc(&text) { text } else { text.nfc().collect() };
        Some(self.dictionary.names.add(&text))
    }

    /// `None` for a null or an empty text.
    pub fn optional_name(&mut self, column: impl ColumnTrait) -> Option<Name> {
        let text = self.cell(column).into_text().filter(|text| !text.is_empty())?;
        Some(self.dictionary.names.add(&text))
    }

    /// Whether the column holds `expected`, as an id.
    pub fn is(&mut self, column: impl ColumnTrait, expected: &str) -> bool {
        self.is_among(column, &[expected])
    }

    /// Whether the column holds one of the ids in `expected`.
    pub fn is_among(&mut self, column: impl ColumnTrait, expected: &[&str]) -> bool {
        self.cell(column).into_text().is_some_and(|text| expected.iter().any(|id| crate::model::id::same(&text, id)))
    }

    pub fn locate(&mut self, location: &LocationFact, whose: PlaceOf) -> (Precision, Ix<AreaSet>) {
        let Dictionary { names, locator, .. } = &mut *self.dictionary;
        locator.locate(location.spelt(names), whose)
    }

    pub fn title(&mut self, column: impl ColumnTrait) -> TitleNumber {
        let text = self.cell(column).into_text();
        self.dictionary.vocabulary.add_title(&text.unwrap_or_default())
    }

    pub fn digest<const N: usize>(&mut self, columns: [impl ColumnTrait; N]) -> TextDigest {
        let texts = columns.map(|column| self.cell(column).into_text());
        TextDigest::of(texts.each_ref().map(Option::as_deref))
    }

    pub fn words<const N: usize>(&mut self, columns: [(impl ColumnTrait, vocabulary::Field); N]) -> Words {
        let texts = columns.map(|(column, field)| (self.cell(column).into_text().unwrap_or_default(), field));
        Words::new(&texts, &mut self.dictionary.vocabulary)
    }
}

pub(super) type ReadFact<F> = fn(&mut Row<'_, '_>) -> F;

/// The columns that `read` names.
pub(super) fn projection_of<F>(read: ReadFact<F>) -> Projection {
    let mut projection = Projection::default();
    read(&mut Row { source: RowSource::GatherColumns(&mut projection), dictionary: &mut Dictionary::default() });
    projection
}

pub(super) fn read_row<F>(read: ReadFact<F>, cells: &mut Cells<'_>, dictionary: &SharedDictionary) -> F {
    read(&mut Row { source: RowSource::Cells(cells), dictionary: &mut dictionary.lock() })
}
