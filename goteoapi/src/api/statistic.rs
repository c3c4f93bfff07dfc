//! A route whose answer is figures for a period, and which can therefore be digested.

use std::sync::Arc;

use futures_util::FutureExt;
use futures_util::future::BoxFuture;
use poem_openapi::types::{ToJSON, Type};
use serde_json::{Map, Value};

use crate::api::export::{self, TableExport};
use crate::api::table::Table;
use crate::{Context, Meta, Param, Period, Periods, Reply, Result, Route, Shape};

/// Takes the `meta` of each period.
type Compute = dyn Fn(Context, Periods, Vec<Meta>) -> BoxFuture<'static, Result<Vec<Figures>>> + Send + Sync;

/// Figures at a path. It computes all of a request's periods from one selection.
#[derive(Clone)]
pub struct Statistic {
    path: &'static str,
    summary: &'static str,
    shape: Shape,
    /// The shape of one row of it as a table.
    row: Shape,
    compute: Arc<Compute>,
    is_list: bool,
    /// Those of its figures that estimate a number of donors.
    estimates: &'static [&'static str],
    pub(crate) is_digestible: bool,
}

/// What a [`Statistic`] answers for one period, with its type erased.
#[derive(serde::Serialize)]
pub struct Figures {
    #[serde(flatten)]
    members: Map<String, Value>,
    /// It is among the members too.
    #[serde(skip)]
    meta: Meta,
}

fn blank_zeros(figure: &mut Value) {
    match figure {
        Value::Object(figures) => figures.values_mut().for_each(blank_zeros),
        Value::Number(number) if number.as_f64() == Some(0.0) => *figure = Value::Null,
        _ => {}
    }
}

impl Figures {
    fn new(body: Option<Value>, meta: Meta) -> Self {
        let mut members = if let Some(Value::Object(members)) = body { members } else { Map::new() };
        members.insert("meta".into(), meta.to_json().unwrap_or_default());
        Self { members, meta }
    }

    /// Where too few people have a place, a 0 would pass for a figure.
    fn blank_zeros(&mut self) {
        self.members.iter_mut().filter(|(name, _)| *name != "meta").for_each(|(_, figure)| blank_zeros(figure));
    }

    /// Its figures as one flat row. A list gives each entry's totals, under the entry's id.
    fn cells(mut self) -> Map<String, Value> {
        self.members.retain(|name, _| name != "meta" && name != "time-elapsed");
        let Some(Value::Array(items)) = self.members.shift_remove("items") else { return self.members };
        let totals = |item: &Value| {
            item.as_object()
                .into_iter()
                .flatten()
                .filter(|(name, _)| name.starts_with("total-"))
                .map(|(name, total)| (name.clone(), total.clone()))
                .collect()
        };
        items
            .iter()
            .map(|item| {
                (item["id"].as_str().map_or_else(|| item["id"].to_string(), str::to_owned), Value::Object(totals(item)))
            })
            .collect()
    }

    fn into_rows(mut self) -> Vec<Value> {
        match self.members.shift_remove("items") {
            Some(Value::Array(items)) => items,
            _ => vec![self.cells().into()],
        }
    }
}

impl Statistic {
    /// `compute` gives one `T` for each of the periods, in their order.
    pub fn new<T, F>(
        path: &'static str,
        summary: &'static str,
        compute: impl Fn(Context, Periods) -> F + Send + Sync + 'static,
    ) -> Self
    where
        T: Type + ToJSON + 'static,
        F: Future<Output = Result<Vec<T>>> + Send + 'static,
    {
        let figures = |report: T, meta| Figures::new(report.to_json(), meta);
        let shape = Shape::of::<T>().with_nullable_numbers();
        Self::erased(path, summary, (shape.clone(), shape), compute, figures)
    }

    /// An unpaged list of `T` for each period.
    pub(crate) fn list<T, F>(
        path: &'static str,
        summary: &'static str,
        compute: impl Fn(Context, Periods) -> F + Send + Sync + 'static,
    ) -> Self
    where
        T: Type + ToJSON + 'static,
        F: Future<Output = Result<Vec<Vec<T>>>> + Send + 'static,
    {
        let figures = |items: Vec<T>, meta: Meta| {
            let meta = meta.with_total(items.len());
            Figures::new(std::collections::BTreeMap::from([("items".to_owned(), items)]).to_json(), meta)
        };
        let shape = Shape::object().with("items", "Every entry.", Shape::of::<Vec<T>>());
        Self { is_list: true, ..Self::erased(path, summary, (shape, Shape::of::<T>()), compute, figures) }
    }

    fn erased<T: 'static, F: Future<Output = Result<Vec<T>>> + Send + 'static>(
        path: &'static str,
        summary: &'static str,
        (shape, row): (Shape, Shape),
        compute: impl Fn(Context, Periods) -> F + Send + Sync + 'static,
        figures: fn(T, Meta) -> Figures,
    ) -> Self {
        let compute = move |cx: Context, periods: Periods, metas: Vec<Meta>| {
            let computed = compute(cx, periods);
            async move { Ok(computed.await?.into_iter().zip(metas).map(|(one, meta)| figures(one, meta)).collect()) }
                .boxed()
        };
        Self {
            path,
            summary,
            shape: shape.with("meta", "The parameters in force.", Shape::of::<Meta>()),
            row,
            compute: Arc::new(compute),
            is_list: false,
            estimates: &[],
            is_digestible: true,
        }
    }

    /// With the names of its figures that stand on a [`DonorTally`](crate::ledger::DonorTally). Its `meta` then says so.
    #[must_use]
    pub fn estimating(self, estimates: &'static [&'static str]) -> Self {
        Self { estimates, ..self }
    }

    fn meta_in(&self, cx: &Context, period: Period) -> Meta {
        let mut meta = cx.meta_in(period);
        if !self.is_list {
            meta = cx.noting_unplaced_donations(meta);
        }
        if !self.estimates.is_empty() && cx.estimates_donors() {
            meta = meta.with_estimates(self.estimates);
        }
        meta
    }

    async fn answers(&self, cx: &Context, periods: Periods) -> Result<Vec<Figures>> {
        let metas = periods.iter().map(|period| self.meta_in(cx, period)).collect();
        let mut all = (self.compute)(cx.clone(), periods, metas).await?;
        if !self.is_list && cx.has_too_few_people() {
            all.iter_mut().for_each(Figures::blank_zeros);
        }
        Ok(all)
    }

    /// Served, but not offered to modules.
    pub(crate) fn undigested(self) -> Self {
        Self { is_digestible: false, ..self }
    }

    /// Its own route, such as `/categories/`.
    pub fn path(&self) -> &'static str {
        self.path
    }

    /// One line on it.
    pub fn summary(&self) -> &'static str {
        self.summary
    }

    /// The schema of its [`Figures`].
    pub fn shape(&self) -> Shape {
        self.shape.clone().timed()
    }

    /// Its answer for each of `periods`, to be nested in another. `time-elapsed` is 0 there: the outer answer has it.
    pub async fn figures(&self, cx: &Context, periods: Periods) -> Result<Vec<Figures>> {
        let mut all = self.answers(cx, periods).await?;
        all.iter_mut().for_each(|figures| drop(figures.members.insert("time-elapsed".into(), 0.into())));
        Ok(all)
    }

    pub(crate) fn route(&self) -> Route {
        let statistic = Arc::new(self.clone());
        let answer = move |cx: Context| {
            let statistic = statistic.clone();
            async move {
                let mut figures = statistic.answers(&cx, Periods::new(cx.period(), Vec::new())).await?.swap_remove(0);
                if cx.wants_table() {
                    let table = Table::of_shape(&statistic.row, cx.query().format.nesting());
                    return TableExport::new(&cx, table, &figures.meta).whole(&figures.into_rows());
                }
                if let Some(items) = figures.members.get_mut("items") {
                    export::pick_fields(items, &cx.query().fields);
                }
                Reply::serialized(&figures)
            }
        };
        Route::get(self.path, self.summary, answer)
            .params(Param::filters())
            .params([Param::table_format()])
            .params(self.is_list.then(|| Param::fields(self.row.clone())))
            .answers(self.shape.clone())
    }
}

impl Context {
    /// A table with a row for each named period.
    pub fn period_table(&self, rows: impl Iterator<Item = (String, Period, Figures)>) -> Result<Reply> {
        let row = |(name, period, figures): (String, Period, Figures)| {
            let day = |day: Option<crate::Day>| Value::from(day.map(|day| day.date().to_string()));
            let head = [("period", name.into()), ("from_date", day(period.from)), ("to_date", day(period.to))];
            head.into_iter().map(|(name, value)| (name.to_owned(), value)).chain(figures.cells()).collect()
        };
        let mut rows = rows.peekable();
        let meta = rows.peek().map_or_else(|| self.meta(), |(.., figures)| figures.meta.clone());
        let rows: Vec<Value> = rows.map(row).map(Value::Object).collect();
        TableExport::new(self, Table::of_values(&rows, self.query().format.nesting()), &meta).whole(&rows)
    }
}
