//! Fills every table. Those that others refer to come first.

use std::collections::BTreeMap;
use std::io;
use std::path::Path;

use chrono::{Datelike, NaiveDate};
use futures_util::{StreamExt, TryStreamExt, stream};
use goteoapi::records::List;
use goteoapi::{Context, Day, Filter, Period};

use super::table_files::{TableFiles, Written};
use crate::blocking::blocking;
use crate::tables::dataset::Dataset;
use crate::tables::money::{self, Invest};
use crate::tables::places;
use crate::tables::projects::{self, LINKS};
use crate::tables::terms::TERMS;

/// A megabyte or two of rows. A stop waits for one batch at most.
const ROWS_PER_BATCH: usize = 4000;
/// So that the database works on one batch while another is written.
const BATCHES_IN_FLIGHT: usize = 2;

/// What the tables came to.
pub struct Contents {
    /// By the name of each table.
    pub rows: BTreeMap<String, u64>,
    pub first_donation: Option<NaiveDate>,
}

struct Filler<'a> {
    cx: &'a Context,
    folder: &'a Path,
    written: Written,
}

impl Filler<'_> {
    async fn write<R: Sync>(&mut self, dataset: Dataset<R>, rows: &[R]) -> io::Result<()> {
        blocking(|| {
            let mut files = TableFiles::create(self.folder, dataset)?;
            files.push(rows, &self.written)?;
            files.finish(&mut self.written)
        })
        .await
    }

    /// A batch at a time, so that a list of any length takes little memory. `also` sees each row.
    async fn copy<R: Send + Sync + 'static>(
        &mut self,
        dataset: Dataset<R>,
        list: List<R>,
        mut also: impl FnMut(&R),
    ) -> io::Result<()> {
        let mut files = TableFiles::create(self.folder, dataset)?;
        let starts = stream::iter((0..list.total).step_by(ROWS_PER_BATCH));
        let tasks = starts.map(move |start| tokio::spawn(list.rows(start..start + ROWS_PER_BATCH)));
        let mut batches = tasks.buffered(BATCHES_IN_FLIGHT);
        while let Some(rows) = batches.try_next().await? {
            let rows = rows?;
            blocking(|| files.push(&rows, &self.written)).await?;
            rows.iter().for_each(&mut also);
        }
        blocking(|| files.finish(&mut self.written)).await
    }

    /// Gives the day of the first one that is not misdated.
    async fn invests(&mut self) -> io::Result<Option<NaiveDate>> {
        let first_year = self.cx.settings().initial_year();
        let mut first_day = None;
        let mut files = TableFiles::create(self.folder, money::invests())?;
        let mut rows = blocking(|| self.cx.ledger().donation_rows()).await;
        for first in (1..).step_by(ROWS_PER_BATCH) {
            let numbered = (first..).zip(rows.by_ref().take(ROWS_PER_BATCH));
            let batch: Vec<Invest> = numbered.map(|(number, row)| Invest { number, row }).collect();
            if batch.is_empty() {
                break;
            }
            let mut days = batch.iter().filter_map(|invest| invest.row.day.map(Day::date));
            first_day = first_day.or_else(|| days.find(|day| day.year() >= first_year));
            blocking(|| files.push(&batch, &self.written)).await?;
        }
        blocking(|| files.finish(&mut self.written)).await?;
        Ok(first_day)
    }

    async fn places(&mut self) -> io::Result<()> {
        let cx = self.cx;
        let areas = places::with_sums(cx, cx.areas(None, None)?.all().await?, Period::default()).await?;
        self.write(places::areas(), &areas).await?;
        self.write(places::districts(), &places::district_sums(cx, Period::default()).await?).await
    }

    async fn projects(&mut self) -> io::Result<()> {
        let cx = self.cx;
        let mut all_links = LINKS.map(|links| (links, Vec::new()));
        let gather = |project: &_| all_links.iter_mut().for_each(|(links, rows)| rows.extend(links.rows(project)));
        self.copy(projects::projects(), cx.projects().await?, gather).await?;
        for (links, rows) in all_links {
            self.write(links.dataset(), &rows).await?;
        }
        self.copy(projects::rewards(), cx.rewards().await?, |_| {}).await?;
        self.copy(projects::costs(), cx.costs().await?, |_| {}).await?;
        self.copy(projects::needs(), cx.needs().await?, |_| {}).await
    }
}

pub async fn write(cx: &Context, folder: &Path) -> io::Result<Contents> {
    let cx = &cx.under(Filter::default());
    let mut filler = Filler { cx, folder, written: Written::default() };
    for terms in &TERMS {
        filler.write(terms.dataset(), &terms.rows(cx).await?).await?;
    }
    filler.places().await?;
    filler.copy(money::calls(), cx.calls().await?, |_| {}).await?;
    filler.copy(money::matchers(), cx.matchers().await?, |_| {}).await?;
    filler.projects().await?;
    let first_donation = filler.invests().await?;
    Ok(Contents { rows: filler.written.rows, first_donation })
}
