//! Writes a table as Parquet.

use std::fs::File;
use std::io;
use std::path::Path;
use std::sync::Arc;

use chrono::NaiveDate;
use goteoapi::table::Cell;
use parquet::basic::{Compression, LogicalType, Repetition, Type as PhysicalType};
use parquet::column::writer::ColumnWriter;
use parquet::data_type::ByteArray;
use parquet::errors::Result;
use parquet::file::properties::WriterProperties;
use parquet::file::writer::SerializedFileWriter;
use parquet::schema::types::Type;

use crate::tables::dataset::{Field, Kind};

/// A reader by URL spends a request on each column of each group, so groups are large. One is held in memory.
const ROWS_PER_GROUP: usize = 100_000;
/// Texts are handed over in pieces, because each takes far more room as a value of Parquet.
const TEXTS_PER_PIECE: usize = 4096;

/// One column of the group that is being filled. Only the list of its own type is used.
#[derive(Default)]
struct Values {
    /// 1 for each row that has a value, and 0 for a null.
    presence: Vec<i16>,
    text: String,
    text_ends: Vec<usize>,
    integers: Vec<i64>,
    numbers: Vec<f64>,
    flags: Vec<bool>,
    days: Vec<i32>,
}

impl Values {
    fn push(&mut self, cell: &Cell<'_>) {
        match *cell {
            Cell::Absent | Cell::Null | Cell::Nested(_) => return self.presence.push(0),
            Cell::Text(ref text) => {
                self.text.push_str(text);
                self.text_ends.push(self.text.len());
            }
            Cell::Integer(number) => self.integers.push(number),
            Cell::Number(number) => self.numbers.push(number),
            Cell::Flag(flag) => self.flags.push(flag),
            Cell::Date(date) => self.days.push((date - NaiveDate::default()).num_days() as i32),
        }
        self.presence.push(1);
    }

    fn write(&self, column: &mut ColumnWriter<'_>) -> Result<usize> {
        let presence = Some(self.presence.as_slice());
        match column {
            ColumnWriter::Int64ColumnWriter(column) => column.write_batch(&self.integers, presence, None),
            ColumnWriter::DoubleColumnWriter(column) => column.write_batch(&self.numbers, presence, None),
            ColumnWriter::BoolColumnWriter(column) => column.write_batch(&self.flags, presence, None),
            ColumnWriter::Int32ColumnWriter(column) => column.write_batch(&self.days, presence, None),
            ColumnWriter::ByteArrayColumnWriter(column) => {
                let starts = std::iter::once(&0).chain(&self.text_ends);
                let mut texts =
                    starts.zip(&self.text_ends).map(|(&start, &end)| ByteArray::from(&self.text[start..end]));
                let write_piece = |presence: &[i16]| {
                    let piece: Vec<_> =
                        texts.by_ref().take(presence.iter().filter(|&&level| level == 1).count()).collect();
                    column.write_batch(&piece, Some(presence), None)
                };
                self.presence.chunks(TEXTS_PER_PIECE).map(write_piece).sum()
            }
            _ => Ok(0),
        }
    }
}

fn column_type(field: &Field) -> Result<Arc<Type>> {
    let (physical, logical) = match field.kind {
        Kind::String => (PhysicalType::BYTE_ARRAY, Some(LogicalType::String)),
        Kind::Integer => (PhysicalType::INT64, None),
        Kind::Number => (PhysicalType::DOUBLE, None),
        Kind::Boolean => (PhysicalType::BOOLEAN, None),
        Kind::Date => (PhysicalType::INT32, Some(LogicalType::Date)),
    };
    let builder = Type::primitive_type_builder(&field.name, physical).with_repetition(Repetition::OPTIONAL);
    builder.with_logical_type(logical).build().map(Arc::new)
}

pub struct ParquetFile {
    writer: SerializedFileWriter<File>,
    columns: Vec<Values>,
}

impl ParquetFile {
    pub fn create(path: &Path, fields: &[Field]) -> io::Result<Self> {
        let types = fields.iter().map(column_type).collect::<Result<_>>()?;
        let schema = Type::group_type_builder("schema").with_fields(types).build()?;
        let properties = WriterProperties::builder().set_compression(Compression::SNAPPY).build();
        let writer = SerializedFileWriter::new(File::create(path)?, Arc::new(schema), Arc::new(properties))?;
        Ok(Self { writer, columns: fields.iter().map(|_| Values::default()).collect() })
    }

    pub fn push(&mut self, row: &[Cell<'_>]) -> io::Result<()> {
        self.columns.iter_mut().zip(row).for_each(|(values, cell)| values.push(cell));
        if self.columns[0].presence.len() == ROWS_PER_GROUP {
            self.write_group()?;
        }
        Ok(())
    }

    fn write_group(&mut self) -> Result<()> {
        let mut group = self.writer.next_row_group()?;
        for values in self.columns.iter_mut().map(std::mem::take) {
            if let Some(mut column) = group.next_column()? {
                values.write(column.untyped())?;
                column.close()?;
            }
        }
        group.close().map(drop)
    }

    pub fn finish(mut self) -> io::Result<()> {
        if !self.columns[0].presence.is_empty() {
            self.write_group()?;
        }
        Ok(self.writer.close().map(drop)?)
    }
}
