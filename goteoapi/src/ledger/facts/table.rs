//! One table's facts, in blocks by key range. A block is read again only when the database's checksum of it differs.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use foldhash::HashSet;
use futures_util::FutureExt;
use futures_util::future::BoxFuture;
use sea_orm::DbErr;
use sea_orm::sea_query::Order;

use super::TableSize;
use super::row::{ReadFact, SharedDictionary, projection_of, read_row};
use crate::store::ranges::{Checksum, KeyRange, KeyValue, Projection};
use crate::store::{Cells, ReadTransaction, warn_of_large_key};

/// A block is a few milliseconds to read again, and a table needs few enough queries to check.
const ROWS_PER_BLOCK: usize = 1000;

/// Names a block as it was read once. Later blocks have higher ids.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct BlockId(u64);

impl BlockId {
    pub fn new() -> Self {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        Self(NEXT.fetch_add(1, Ordering::Relaxed))
    }
}

pub(crate) type BlockIds = HashSet<BlockId>;

struct Block<F> {
    id: BlockId,
    /// `None` for a table's first. It ends where the next begins.
    start: Option<KeyValue>,
    /// `None` until it is read.
    checksum: Option<Checksum>,
    facts: Vec<F>,
}

impl<F> Block<F> {
    fn unread(start: Option<KeyValue>) -> Self {
        Self { id: BlockId::new(), start, checksum: None, facts: Vec::new() }
    }
}

/// What a block held, without its facts: enough to ask whether it has changed.
pub(crate) struct BlockSummary {
    pub id: BlockId,
    projection: Arc<Projection>,
    range: KeyRange,
    checksum: Option<Checksum>,
}

impl BlockSummary {
    pub async fn has_changed(&self, transaction: &ReadTransaction) -> Result<bool, DbErr> {
        if !self.projection.is_in(&transaction.layout) {
            return Ok(false);
        }
        let Some(known) = self.checksum else { return Ok(true) };
        let current =
            transaction.all::<Checksum>(&self.projection.select_checksum(&transaction.layout, &self.range)).await?;
        Ok(current != [known])
    }
}

/// Reads blocks in one transaction, and counts what it has read.
pub(crate) struct BlockReader<'a> {
    pub transaction: &'a ReadTransaction,
    pub dictionary: SharedDictionary,

    pub rows: u64,
}

struct HashedRow<F> {
    key: Option<KeyValue>,
    /// `None` for a row that is left out.
    fact: Option<F>,
    hash: i64,
}

/// Cuts the rows of a range, which come in the order of their keys, into blocks.
struct Splitter<F> {
    done: Vec<Block<F>>,
    start: Option<KeyValue>,
    waiting: Vec<HashedRow<F>>,
}

impl<F> Splitter<F> {
    fn push(&mut self, row: HashedRow<F>) {
        self.waiting.push(row);
        // Half a block stays, so that one new row never makes a block of its own. Equal keys stay together.
        let cut = self.waiting.len().saturating_sub(ROWS_PER_BLOCK / 2);
        if cut >= ROWS_PER_BLOCK
            && let (Some(before), Some(next)) = (&self.waiting[cut - 1].key, &self.waiting[cut].key)
            && !before.is_like(next)
        {
            self.close_block(cut);
        }
    }

    fn close_block(&mut self, rows: usize) {
        let mut checksum = Checksum::default();
        let mut facts = Vec::with_capacity(rows);
        for row in self.waiting.drain(..rows) {
            checksum.add(row.hash);
            facts.extend(row.fact);
        }
        let next_start = self.waiting.first().and_then(|row| row.key.clone());
        let start = std::mem::replace(&mut self.start, next_start);
        self.done.push(Block { id: BlockId::new(), start, checksum: Some(checksum), facts });
    }

    fn finish(mut self) -> Vec<Block<F>> {
        self.close_block(self.waiting.len());
        self.done
    }
}

/// The facts of one table.
pub(crate) struct Table<F> {
    read: ReadFact<F>,
    projection: Arc<Projection>,
    is_ordered: bool,
    /// That of the key, when the blocks were cut.
    collation: Option<String>,
    /// Never empty. A SQLite table is one block.
    blocks: Vec<Block<F>>,
}

impl<F: Send + 'static> Table<F> {
    pub(super) fn new(read: ReadFact<F>) -> Self {
        Self {
            read,
            projection: Arc::new(projection_of(read)),
            is_ordered: false,
            collation: None,
            blocks: vec![Block::unread(None)],
        }
    }

    /// One whose facts come in the order of its key.
    pub(super) fn by_id(read: ReadFact<F>) -> Self {
        Self { is_ordered: true, ..Self::new(read) }
    }

    pub fn iter(&self) -> impl Iterator<Item = &F> {
        self.blocks.iter().flat_map(|block| &block.facts)
    }

    pub fn len(&self) -> usize {
        self.blocks.iter().map(|block| block.facts.len()).sum()
    }

    #[cfg(test)]
    pub fn push(&mut self, fact: F) {
        self.blocks[0].facts.push(fact);
    }

    /// Each block with its facts, from the highest keys.
    pub(super) fn last_blocks(&self) -> impl Iterator<Item = (BlockId, &[F])> {
        self.blocks.iter().rev().map(|block| (block.id, block.facts.as_slice()))
    }

    /// The facts of the blocks that were read after `mark` was made.
    pub(super) fn read_since(&self, mark: BlockId) -> impl Iterator<Item = &F> {
        self.blocks.iter().filter(move |block| block.id > mark).flat_map(|block| &block.facts)
    }

    pub(super) fn was_read_since(&self, mark: BlockId) -> bool {
        self.blocks.iter().any(|block| block.id > mark)
    }

    /// Brings every block up to date.
    pub(super) async fn refresh_whole(&mut self, reader: &mut BlockReader<'_>) -> Result<(), DbErr> {
        let all = self.blocks.iter().map(|block| block.id).collect();
        self.refresh(reader, &all).await.map(drop)
    }

    fn summary(&self, position: usize) -> BlockSummary {
        let block = &self.blocks[position];
        let before = self.blocks.get(position + 1).and_then(|next| next.start.clone());
        let range = KeyRange { from: block.start.clone(), before };
        BlockSummary { id: block.id, projection: self.projection.clone(), range, checksum: block.checksum }
    }

    /// Brings the `wanted` blocks up to date, and gives the facts that were replaced.
    pub(super) async fn refresh(&mut self, reader: &mut BlockReader<'_>, wanted: &BlockIds) -> Result<Vec<F>, DbErr> {
        let mut changed = Vec::new();
        for position in 0..self.blocks.len() {
            if wanted.contains(&self.blocks[position].id)
                && self.summary(position).has_changed(reader.transaction).await?
            {
                changed.push(position);
            }
        }
        let mut replaced = Vec::new();
        if !changed.is_empty() && self.has_new_collation(reader.transaction).await? {
            // The blocks' ranges now hold other rows, and may overlap.
            let old_blocks = std::mem::replace(&mut self.blocks, vec![Block::unread(None)]);
            replaced.extend(old_blocks.into_iter().flat_map(|block| block.facts));
            changed = vec![0];
        }
        // From the end, because a block may become several.
        for position in changed.into_iter().rev() {
            let blocks = if reader.transaction.is_mysql() {
                self.read_counted(reader, self.summary(position).range).await?
            } else {
                vec![self.read_whole(reader).await?]
            };

            reader.rows += blocks.iter().map(|block| block.facts.len() as u64).sum::<u64>();
            replaced.extend(self.blocks.splice(position..=position, blocks).flat_map(|block| block.facts));
        }
        Ok(replaced)
    }

    async fn has_new_collation(&mut self, transaction: &ReadTransaction) -> Result<bool, DbErr> {
        if !transaction.is_mysql() {
            return Ok(false);
        }
        let now = transaction.all::<(String,)>(&self.projection.select_collation(&transaction.layout)).await?.pop();
        let before = std::mem::replace(&mut self.collation, now.map(|(collation,)| collation));
        Ok(before != self.collation)
    }

    /// Reads a range, and fails if the database has more rows in it than it sent.
    async fn read_counted(&mut self, reader: &BlockReader<'_>, range: KeyRange) -> Result<Vec<Block<F>>, DbErr> {
        let query = self.projection.select_count(&reader.transaction.layout, &range);
        let count =
            || async { Ok::<i64, DbErr>(reader.transaction.all::<(i64,)>(&query).await?.pop().unwrap_or_default().0) };
        let expected = count().await?;
        let blocks = self.read_range(reader, range).await?;
        let sent: i64 = blocks.iter().filter_map(|block| block.checksum).map(|checksum| checksum.rows).sum();
        // A table without transactions can lose rows in between.
        if sent < expected && sent < count().await? {
            return Err(DbErr::Custom(format!("it sent {sent} of {expected} rows of `{}`", self.projection.table)));
        }
        Ok(blocks)
    }

    /// Gives `None` for a row that is left out.
    fn decoder(&self, reader: &BlockReader<'_>) -> impl Fn(&mut Cells<'_>) -> Option<F> + use<F> {
        let read = self.read;
        let table = self.projection.table;
        let dictionary = reader.dictionary.clone();
        move |cells| {
            let fact = read_row(read, cells, &dictionary);
            if cells.at(0).is_too_large() {
                warn_of_large_key(table);
                return None;
            }
            Some(fact)
        }
    }

    async fn read_range(&mut self, reader: &BlockReader<'_>, range: KeyRange) -> Result<Vec<Block<F>>, DbErr> {
        let read_fact = self.decoder(reader);
        let mut query = self.projection.select_hashed(&reader.transaction.layout, &range);
        query.order_by(self.projection.key(), Order::Asc);
        let decode = move |cells: &mut Cells<'_>| HashedRow {
            key: KeyValue::of(cells.at(0)),
            fact: read_fact(cells),
            hash: cells.take(),
        };
        let mut splitter = Splitter { done: Vec::new(), start: range.from, waiting: Vec::new() };
        reader.transaction.decoded(&query, decode).each(|row| splitter.push(row)).await?;
        Ok(splitter.finish())
    }

    async fn read_whole(&mut self, reader: &BlockReader<'_>) -> Result<Block<F>, DbErr> {
        let transaction = reader.transaction;
        let mut query = transaction.select(self.projection.table, &self.projection.columns);
        if self.is_ordered {
            query.order_by_expr(transaction.order_of(self.projection.table, self.projection.key()), Order::Asc);
        }
        let read_fact = self.decoder(reader);
        let mut facts = Vec::new();
        let mut checksum = Checksum::default();
        let rows = transaction.decoded(&query, move |cells: &mut Cells<'_>| (read_fact(cells), cells.hash()));
        rows.each(|(fact, hash)| {
            facts.extend(fact);
            checksum.add(hash);
        })
        .await?;
        facts.shrink_to_fit();
        Ok(Block { facts, checksum: Some(checksum), ..Block::unread(None) })
    }

    /// The blocks that now hold rows with one of `keys`.
    async fn blocks_with(&mut self, transaction: &ReadTransaction, keys: &[KeyValue]) -> Result<BlockIds, DbErr> {
        let boundaries: Vec<&KeyValue> = self.blocks.iter().filter_map(|block| block.start.as_ref()).collect();
        if keys.is_empty() {
            return Ok(BlockIds::default());
        }
        if boundaries.is_empty() {
            return Ok(self.blocks.iter().map(|block| block.id).collect());
        }
        let query = self.projection.select_block_positions(&transaction.layout, keys, &boundaries);
        let positions = transaction.all::<(i64,)>(&query).await?;
        Ok(positions.into_iter().filter_map(|(position,)| Some(self.blocks.get(position as usize)?.id)).collect())
    }
}

type Refreshing<'a> = BoxFuture<'a, Result<(), DbErr>>;

/// A [`Table`] of any kind of fact.
pub(super) trait AnyTable: Send {
    fn name(&self) -> &'static str;
    fn size(&self) -> TableSize;
    /// Of all its rows, however they are cut into blocks.
    fn checksum(&self) -> Checksum;
    fn summaries(&self) -> Vec<BlockSummary>;

    fn refresh_blocks<'a>(&'a mut self, reader: &'a mut BlockReader<'_>, wanted: &'a BlockIds) -> Refreshing<'a>;

    /// Brings the blocks that hold `keys` up to date.
    fn refresh_keys<'a>(&'a mut self, reader: &'a mut BlockReader<'_>, keys: &'a [KeyValue]) -> Refreshing<'a>;
}

impl<F: Send + 'static> AnyTable for Table<F> {
    fn size(&self) -> TableSize {
        TableSize { table: self.projection.table, rows: self.len() }
    }

    fn name(&self) -> &'static str {
        self.projection.table
    }

    fn checksum(&self) -> Checksum {
        self.blocks.iter().filter_map(|block| block.checksum).sum()
    }

    fn summaries(&self) -> Vec<BlockSummary> {
        (0..self.blocks.len()).map(|position| self.summary(position)).collect()
    }

    fn refresh_blocks<'a>(&'a mut self, reader: &'a mut BlockReader<'_>, wanted: &'a BlockIds) -> Refreshing<'a> {
        async { self.refresh(reader, wanted).await.map(drop) }.boxed()
    }

    fn refresh_keys<'a>(&'a mut self, reader: &'a mut BlockReader<'_>, keys: &'a [KeyValue]) -> Refreshing<'a> {
        async {
            let wanted = self.blocks_with(reader.transaction, keys).await?;
            self.refresh(reader, &wanted).await.map(drop)
        }
        .boxed()
    }
}
