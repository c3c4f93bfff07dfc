//! One request for a page: its language and its filters.

use std::sync::Arc;

use goteoapi::{Context, Filter, Period, Result};
use goteoapi_stats::Measure;

use crate::filters::{self, Clause};
use crate::links::segment;
use crate::locale::Locale;
use crate::options::Options;
use crate::pages::Kind;
use crate::params::{self, DOWNLOAD, EMBED, FILTERS, LANG, Pairs, changed, values_of};
use crate::parts::Unit;
use crate::pictures::{SVG_ENDING, Sketch};
use crate::records::{ListedProject, Record};

pub struct Page {
    /// With the page's languages, and all its filters.
    pub cx: Context,
    pub options: Arc<Options>,
    pub locale: Locale,
    /// `None` for the page of a refusal.
    pub kind: Option<&'static Kind>,
    /// Percent-encoded, from `/explore/`.
    pub path: String,
    /// That of the record which its path names, as it is stored.
    pub subject_id: String,
    /// The parameters in force. Each value of a filter is a pair of its own, as the API spells it.
    pub given: Pairs,
    /// The names of those that have no effect.
    pub ignored: Vec<String>,
    /// The filters in force, in words.
    pub clauses: Vec<Clause>,
    /// Whether it is only about projects whose amounts are withheld.
    pub is_withheld: bool,
    /// The view whose file is wanted in place of the page.
    pub download: Option<String>,
    /// Set where that file is a picture.
    pub sketch: Option<Arc<Sketch>>,
}

/// All that a page depends on beside its path. Its links and snippets repeat the host and every parameter.
pub fn variant(cx: &Context) -> String {
    format!("{} {} {:?}", cx.origin(), Locale::choose(&[], cx).code(), cx.given())
}

impl Page {
    /// With parameters that are taken as they are, and without a filter.
    pub fn new(cx: Context, options: Arc<Options>, given: Pairs) -> Self {
        let mut languages = values_of(&given, LANG);
        let locale = Locale::choose(&languages, &cx);
        if languages.is_empty() {
            languages.push(locale.code());
        }
        Self {
            path: cx.path().to_owned(),
            cx: cx.in_languages(&languages).under(Filter::default()),
            locale,
            options,
            kind: None,
            subject_id: String::new(),
            given,
            ignored: Vec::new(),
            clauses: Vec::new(),
            is_withheld: false,
            download: None,
            sketch: None,
        }
    }

    pub async fn open(cx: Context, options: Arc<Options>, kind: &'static Kind) -> Result<Self> {
        let params::Read { given, filter, ignored } = params::read(&cx, kind).await?;
        let download = values_of(&given, DOWNLOAD).first().map(|&view| view.to_owned());
        let page = Self::new(cx, options, changed(given, &[(DOWNLOAD, "")]));
        let sketch = download.as_ref().filter(|file| file.ends_with(SVG_ENDING)).map(|_| Arc::default());
        Self { ignored, download, sketch, ..page }.of_kind(kind, filter).await
    }

    /// For a request that stands for the page at another path.
    pub fn at(self, path: String) -> Self {
        Self { path, ..self }
    }

    /// `filter` is that of its parameters.
    pub async fn of_kind(mut self, kind: &'static Kind, mut filter: Filter) -> Result<Self> {
        self.kind = Some(kind);
        if let Some(subject) = kind.subject() {
            self.subject_id = subject.find(&self.cx, self.cx.path_id()).await?.id;
            subject.ids_in(&mut filter).push(self.subject_id.as_str().into());
        }
        self.path = format!("/explore/{}", kind.path.replace(":id", &segment(&self.subject_id).to_string()));
        let named = ListedProject::with_ids(&self.cx, filter.projects.iter().map(|id| id.as_str())).await?;
        self.is_withheld = !named.is_empty() && named.iter().all(ListedProject::is_withheld);
        self.cx = self.cx.under(filter);
        self.clauses = filters::clauses(&self).await?;
        Ok(self)
    }

    /// For a view that looks beyond the page's subject.
    pub fn without_subject(&self) -> Self {
        let mut filter = self.filter();
        if let Some(subject) = self.subject() {
            subject.ids_in(&mut filter).clear();
        }
        let page = Self::new(self.cx.clone(), self.options.clone(), self.given.clone());
        Self { cx: page.cx.under(filter), sketch: self.sketch.clone(), ..page }
    }

    /// Whether its kind has this parameter.
    pub fn takes(&self, name: &str) -> bool {
        self.kind.is_some_and(|kind| kind.params().iter().any(|param| param.name() == name))
    }

    /// The kind of record that its path names.
    pub fn subject(&self) -> Option<Record> {
        self.kind?.subject()
    }

    /// That of its URL, with its subject.
    pub fn filter(&self) -> Filter {
        self.cx.filter().clone()
    }

    /// Its subject alone.
    pub fn subject_filter(&self) -> Filter {
        self.subject().map(|subject| subject.filter([self.subject_id.as_str()])).unwrap_or_default()
    }

    pub fn text(&self, id: &str) -> String {
        self.locale.text(id)
    }

    pub fn values(&self, name: &str) -> Vec<&str> {
        values_of(&self.given, name)
    }

    /// A parameter's first value, or the empty text.
    pub fn value(&self, name: &str) -> &str {
        self.values(name).first().copied().unwrap_or_default()
    }

    /// The year in whose prices its charts over time are.
    pub fn prices(&self) -> Option<i32> {
        self.value(params::PRICES).parse().ok()
    }

    pub fn is_embedded(&self) -> bool {
        matches!(self.value(EMBED), "1" | "true")
    }

    pub fn kept(&self, is_kept: impl Fn(&str) -> bool) -> Pairs {
        self.given.iter().filter(|(name, _)| is_kept(name)).cloned().collect()
    }

    /// The parameters of its URL that are filters.
    pub fn filters(&self) -> Pairs {
        self.kept(|name| FILTERS.contains(&name))
    }

    /// The same, and its subject as one more.
    pub fn all_filters(&self) -> Pairs {
        let subject = self.subject().map(|subject| (subject.name().to_owned(), self.subject_id.clone()));
        self.filters().into_iter().chain(subject).collect()
    }

    /// Whether it goes by where donors are. Its projects are then those that they gave to, which only donations tell.
    pub fn is_by_donors(&self) -> bool {
        self.cx.filter().place.is_set() || self.cx.filter().located.is_some()
    }

    /// Whether its projects are those that raised its money, and not those that its filters select.
    pub fn is_by_donations(&self) -> bool {
        self.is_by_donors() || self.cx.period() != Period::default()
    }

    /// The measure that counts its projects.
    pub fn count_of_projects(&self) -> Measure {
        if self.is_by_donations() { Measure::BackedProjects } else { Measure::Projects }
    }

    /// Within one project, a count of donors is exact.
    pub fn unit_of(&self, measure: Measure) -> Unit {
        if measure == Measure::Donors && self.cx.estimates_donors() { Unit::Estimate } else { measure.unit().into() }
    }

    /// Whether its reader may lack the key that the API asks for.
    pub fn is_more_open_than_the_api(&self) -> bool {
        self.options.is_public && self.cx.settings().auth_enabled()
    }
}
