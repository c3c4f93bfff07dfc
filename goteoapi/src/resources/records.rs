//! The rows of the API's lists, for modules. They are the structs that the routes write, so they show no more.
//!
//! A list goes by the filter of its context. [`Context::under`] gives a context with any other.

use std::ops::Range;
use std::sync::Arc;

use futures_util::FutureExt;
use futures_util::future::BoxFuture;

pub use super::areas::{Area, AreaCard, AreaMention};
pub use super::calls::CallCard;
pub use super::funds::{FundKind, RoundLimit, RuleChanges, Rules, WhatIf, WhatIfRow, WhatIfTotals};
pub use super::locations::Position;
pub use super::matchers::MatcherCard;
pub use super::nodes::Channel;
pub use super::projects::{
    ListedCost, ListedNeed, ListedReward, Pace, PaceDay, Project, ProjectCard, ProjectPoint, Rounds,
};
use super::row::Row;
use super::{calls, matchers, projects};
use crate::{Context, Error, RecordKind, Result};

type Fetch<R> = dyn Fn(Range<usize>) -> BoxFuture<'static, Result<Vec<R>>> + Send + Sync;

/// The records that a filter selects. Only the rows that are asked for are fetched.
pub struct List<R> {
    /// How many rows it has.
    pub total: usize,
    fetch: Box<Fetch<R>>,
}

impl<R> List<R> {
    /// Some of its rows, by their positions. One that has just been withdrawn is left out.
    pub fn rows(&self, positions: Range<usize>) -> BoxFuture<'static, Result<Vec<R>>> {
        (self.fetch)(positions.start.min(self.total)..positions.end.min(self.total))
    }

    /// All its rows.
    pub async fn all(self) -> Result<Vec<R>> {
        self.rows(0..self.total).await
    }
}

impl Context {
    pub(super) fn list_of<R: Row>(&self, keys: impl Into<Arc<[R::Key]>>) -> List<R> {
        let cx = self.under(self.filter().clone());
        let keys = keys.into();
        let total = keys.len();
        let fetch = move |positions: Range<usize>| {
            let (cx, keys) = (cx.clone(), keys.clone());
            async move { R::fetch(&cx, &keys[positions]).await }.boxed()
        };
        List { total, fetch: Box::new(fetch) }
    }

    /// The same context, whose lists have what the parameter `q` would find, the best match first.
    pub fn searching(&self, words: &str) -> Result<Self> {
        let mut query = self.query().clone();
        query.take_words(words).map_err(|cause| Error::invalid("q", cause))?;
        Ok(self.with_query(query))
    }

    /// The list of `/projects/`.
    pub async fn projects(&self) -> Result<List<ProjectCard>> {
        Ok(self.list_of(projects::keys(self).await?))
    }

    /// The list of `/points/`.
    pub async fn points(&self) -> Result<List<ProjectPoint>> {
        Ok(self.list_of(projects::keys(self).await?))
    }

    /// The list of `/calls/`.
    pub async fn calls(&self) -> Result<List<CallCard>> {
        Ok(self.list_of(self.select(&[RecordKind::Calls], calls::selected).await?))
    }

    /// The list of `/matchers/`.
    pub async fn matchers(&self) -> Result<List<MatcherCard>> {
        Ok(self.list_of(self.select(&[RecordKind::Matchers], matchers::selected).await?))
    }
}
