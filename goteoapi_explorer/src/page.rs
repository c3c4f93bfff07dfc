//! One request for a page: its language, its filters, and the requests that it makes to the API.

use std::sync::{Arc, OnceLock};

use goteoapi::{Context, Error, Result};

use crate::api::{ListedProject, Request};
use crate::download::Download;
use crate::filters::{self, Clause, Side};
use crate::locale::Locale;
use crate::options::Options;
use crate::pages::Kind;
use crate::params::{self, DOWNLOAD, EMBED, FILTERS, LANG, Pairs, changed, values_of};
use crate::parts::Unit;

pub struct Page {
    pub cx: Context,
    pub options: Arc<Options>,
    pub locale: Locale,
    /// `None` for the page of a refusal.
    pub kind: Option<&'static Kind>,
    /// Percent-encoded, from `/explore/`.
    pub path: String,
    /// The parameters in force. Each value of a filter is a pair of its own, as the API spells it.
    pub given: Pairs,
    /// The names of those that have no effect.
    pub ignored: Vec<String>,
    /// The filters in force, in words.
    pub clauses: Vec<Clause>,
    /// The filter that its path sets, with its value.
    subject: Option<(&'static str, String)>,
    /// Whether it is only about projects whose amounts are withheld.
    pub is_withheld: bool,
    /// The view whose file is wanted in place of the page.
    pub download: Option<String>,
    /// What that view has handed over.
    pub file: OnceLock<Download>,
    /// The first view that failed through no fault of the reader.
    pub failure: OnceLock<Error>,
}

/// All that a page depends on beside its path. Its links and snippets repeat the host and every parameter.
pub fn variant(cx: &Context) -> String {
    let preferred = Locale::choose("", cx.accept_language().unwrap_or_default());
    format!("{} {} {:?}", cx.origin(), preferred.code(), cx.given())
}

impl Page {
    /// With parameters that are taken as they are.
    pub fn new(cx: Context, options: Arc<Options>, given: Pairs) -> Self {
        Self {
            locale: Locale::choose(&values_of(&given, LANG).join(","), cx.accept_language().unwrap_or_default()),
            path: cx.path().to_owned(),
            cx,
            options,
            kind: None,
            given,
            ignored: Vec::new(),
            clauses: Vec::new(),
            subject: None,
            is_withheld: false,
            download: None,
            file: OnceLock::new(),
            failure: OnceLock::new(),
        }
    }

    pub async fn open(cx: Context, options: Arc<Options>, kind: &'static Kind) -> Result<Self> {
        let (given, ignored) = params::read(&cx, kind)?;
        let download = values_of(&given, DOWNLOAD).first().map(|&view| view.to_owned());
        Self { ignored, download, ..Self::new(cx, options, changed(given, &[(DOWNLOAD, "")])) }.of_kind(kind).await
    }

    /// For a request that stands for the page at another path.
    pub fn at(self, path: String) -> Self {
        Self { path, ..self }
    }

    pub async fn of_kind(mut self, kind: &'static Kind) -> Result<Self> {
        self.kind = Some(kind);
        self.subject = kind.subject().map(|filter| (filter, self.cx.path_id().to_owned()));
        self.clauses = filters::clauses(&self).await?;
        self.is_withheld = self.has_only_withheld_projects().await?;
        Ok(self)
    }

    /// For a view that looks beyond the page's subject.
    pub fn without_subject(&self) -> Self {
        Self::new(self.cx.clone(), self.options.clone(), self.given.clone())
    }

    /// Whether its kind has this parameter.
    pub fn takes(&self, name: &str) -> bool {
        self.kind.is_some_and(|kind| kind.params().iter().any(|param| param.name() == name))
    }

    async fn has_only_withheld_projects(&self) -> Result<bool> {
        let named = self.request("/projects/", &[]).keeping(|name| name == "project");
        if named.parameters.is_empty() {
            return Ok(false);
        }
        let projects: Vec<ListedProject> =
            named.with(&[("fields", "id,crowd-donors")]).of_filter_values(&self.cx).await?;
        Ok(!projects.is_empty() && projects.iter().all(ListedProject::is_withheld))
    }

    /// A page fails whole if the server has failed one of its views.
    pub fn check_views(&self) -> Result<()> {
        self.failure.get().cloned().map_or(Ok(()), Err)
    }

    pub fn subject(&self) -> Option<&'static str> {
        self.subject.as_ref().map(|&(filter, _)| filter)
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

    pub fn is_embedded(&self) -> bool {
        matches!(self.value(EMBED), "1" | "true")
    }

    pub fn kept(&self, is_kept: impl Fn(&str) -> bool) -> Pairs {
        self.given.iter().filter(|(name, _)| is_kept(name)).cloned().collect()
    }

    /// Those in its URL.
    pub fn filters(&self) -> Pairs {
        self.kept(|name| FILTERS.contains(&name))
    }

    /// Those in its URL, and its subject.
    pub fn all_filters(&self) -> Pairs {
        let subject = self.subject.clone().map(|(filter, id)| (filter.to_owned(), id));
        self.filters().into_iter().chain(subject).collect()
    }

    /// Whether it goes by where donors are. Its projects are then those that they gave to, which only donations tell.
    pub fn is_by_donors(&self) -> bool {
        self.given.iter().any(|(name, _)| Side::of(name) == Some(Side::Donors))
    }

    /// That of its counts of donors. Within one project they are exact.
    pub fn donors_unit(&self) -> Unit {
        let projects = self.all_filters().iter().filter(|(name, _)| name == "project").count();
        if self.cx.ledger().estimates_donors() && projects != 1 { Unit::Estimate } else { Unit::Count }
    }

    /// A request to the API under its filters.
    pub fn request(&self, path: &str, changes: &[(&str, &str)]) -> Request {
        let filters = self.all_filters().into_iter().map(|(name, value)| (filters::api_name(&name).to_owned(), value));
        Request { path: path.into(), parameters: filters.chain(self.plain(path, &[]).parameters).collect() }
            .with(changes)
    }

    /// A request that has only its subject and its language.
    pub fn unfiltered(&self, path: &str, changes: &[(&str, &str)]) -> Request {
        let subject = self.subject.as_ref().map(|(filter, id)| (*filter, id.as_str()));
        self.plain(path, subject.as_slice()).with(changes)
    }

    /// A request that has only its language.
    pub fn plain(&self, path: &str, changes: &[(&str, &str)]) -> Request {
        let mut parameters = self.kept(|name| name == LANG);
        if parameters.is_empty() {
            parameters.push((LANG.into(), self.locale.code().into()));
        }
        Request { path: path.into(), parameters }.with(changes)
    }

    /// Whether its reader may lack the key that the API asks for.
    pub fn is_more_open_than_the_api(&self) -> bool {
        self.options.is_public && self.cx.settings().auth_enabled()
    }
}
