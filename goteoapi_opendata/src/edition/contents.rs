//! Fills every table from the API. Those that others refer to come first.

use std::io;
use std::path::Path;
use std::pin::pin;

use futures_util::TryStreamExt;
use goteoapi::Context;
use serde::de::DeserializeOwned;

use super::table_files::{TableFiles, Written};
use crate::api::{Pairs, pages};
use crate::blocking::blocking;
use crate::tables::column::Table;
use crate::tables::money::{CALL_FIELDS, CALLS, INVESTS, Invest, MATCHER_FIELDS, MATCHERS};
use crate::tables::places::{self, AREAS, DISTRICTS};
use crate::tables::projects::{COSTS, LINKS, NEEDS, PROJECT_FIELDS, PROJECTS, REWARDS};
use crate::tables::terms::TERMS;

/// All of a list's usual fields.
const USUAL_FIELDS: &str = "";

struct Contents<'a> {
    cx: &'a Context,
    folder: &'a Path,
    written: Written,
}

fn refused(cause: goteoapi::Error) -> io::Error {
    io::Error::other(cause.reason())
}

impl Contents<'_> {
    async fn write<R: Sync>(&mut self, table: &'static Table<R>, rows: &[R]) -> io::Result<()> {
        blocking(|| {
            let mut files = TableFiles::create(self.folder, table)?;
            files.push(rows, &self.written)?;
            files.finish(&mut self.written)
        })
        .await
    }

    /// A page at a time, so that a list of any length takes little memory. `also` sees each page.
    async fn copy<R: DeserializeOwned + Send + Sync>(
        &mut self,
        table: &'static Table<R>,
        path: &'static str,
        fields: &'static str,
        mut also: impl FnMut(&[R]),
    ) -> io::Result<()> {
        let mut files = TableFiles::create(self.folder, table)?;
        let mut pages = pin!(pages(self.cx, path, fields).await.map_err(refused)?);
        while let Some(rows) = pages.try_next().await.map_err(refused)? {
            blocking(|| files.push(&rows, &self.written)).await?;
            also(&rows);
        }
        blocking(|| files.finish(&mut self.written)).await
    }

    /// A batch at a time, so that a stop need not wait for them all.
    async fn invests(&mut self) -> io::Result<()> {
        const ROWS_PER_BATCH: usize = 4000;
        let mut files = TableFiles::create(self.folder, &INVESTS)?;
        let mut rows = blocking(|| Invest::all(self.cx.ledger())).await.peekable();
        while rows.peek().is_some() {
            blocking(|| files.push(&rows.by_ref().take(ROWS_PER_BATCH).collect::<Vec<_>>(), &self.written)).await?;
        }
        blocking(|| files.finish(&mut self.written)).await
    }

    async fn places(&mut self) -> io::Result<()> {
        let cx = self.cx;
        let all_areas = async {
            let mut areas = pages(cx, "/areas/", USUAL_FIELDS).await?.try_concat().await?;
            places::add_sums(cx, &mut areas, &Pairs::new()).await.map(|()| areas)
        };
        self.write(&AREAS, &all_areas.await.map_err(refused)?).await?;
        let mut districts = places::districts(cx, &Pairs::new()).await.map_err(refused)?;
        districts.retain(|row| row.district.is_some());
        self.write(&DISTRICTS, &districts).await
    }

    async fn projects(&mut self) -> io::Result<()> {
        let mut links = LINKS.map(|_| Vec::new());
        let gather =
            |projects: &[_]| links.iter_mut().zip(&LINKS).for_each(|(rows, table)| rows.extend(table.rows(projects)));
        self.copy(&PROJECTS, "/projects/", PROJECT_FIELDS, gather).await?;
        for (rows, links) in links.iter().zip(&LINKS) {
            self.write(&links.table, rows).await?;
        }
        for (table, path) in [(&REWARDS, "/rewards/"), (&COSTS, "/costs/"), (&NEEDS, "/needs/")] {
            self.copy(table, path, USUAL_FIELDS, |_| {}).await?;
        }
        Ok(())
    }
}

pub async fn write(cx: &Context, folder: &Path) -> io::Result<Written> {
    let mut contents = Contents { cx, folder, written: Written::default() };
    for terms in &TERMS {
        contents.write(&terms.table, &terms.rows(cx).await.map_err(refused)?).await?;
    }
    contents.places().await?;
    contents.copy(&CALLS, "/calls/", CALL_FIELDS, |_| {}).await?;
    contents.copy(&MATCHERS, "/matchers/", MATCHER_FIELDS, |_| {}).await?;
    contents.projects().await?;
    contents.invests().await?;
    Ok(contents.written)
}
