//! A request's parameters, checked and normalised.

use std::collections::{BTreeMap, BTreeSet};

use super::filters::{self};
use super::values::{self, choice};
use super::{MAX_LIMIT, MAX_VALUES, NO_PEOPLE_BY_PLACE, Param, ParamKind};
use crate::api::format::Format;
use crate::api::table::Delimiter;
use crate::ledger::Ledger;
use crate::model::error::{Error, Result};
use crate::model::id::Id;

use crate::select::Filter;
use crate::settings::Settings;

const DEFAULT_LIMIT: u32 = 10;
const MAX_LANGUAGES: usize = 2;
/// Each word and each sort key is a pass over a list, so both are bounded. No title, at 255 bytes, has more words.
const MAX_WORDS: usize = 128;
const MAX_SORT_KEYS: usize = 4;

#[derive(Clone, Debug)]
pub(crate) struct SortKey {
    pub name: &'static str,
    pub descending: bool,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Query {
    pub filter: Filter,
    pub langs: Vec<Id>,
    pub words: Vec<String>,
    pub sort: Vec<SortKey>,
    pub page: u32,
    /// `None` for all rows.
    pub limit: Option<u32>,
    pub format: Format,
    pub delimiter: Delimiter,
    /// Empty for the usual ones.
    pub fields: Vec<&'static str>,
    /// Whether its rows go to a module as structs. They then have the fields that are only given on request, and the
    /// dates of an export.
    pub is_typed: bool,
    /// The names that were given a value, and that the route does not take.
    pub ignored: Vec<String>,
    /// Each parameter in force with its values in their one spelling, in the order of declaration.
    pub normal: Vec<(&'static str, Vec<String>)>,
}

impl Query {
    pub fn read(params: &[Param], pairs: &[(String, String)], settings: &Settings, ledger: &Ledger) -> Result<Self> {
        let mut query = Self { limit: Some(DEFAULT_LIMIT), ignored: ignored(params, pairs), ..Self::default() };
        let mut causes = BTreeMap::new();
        for param in params {
            let given =
                pairs.iter().filter(|(name, _)| super::base_name(name) == param.name).map(|(_, value)| value.as_str());
            let values = given.flat_map(|value| {
                let is_a_list =
                    param.kind.splits_at_commas() && value.contains(',') && !is_a_public_id(ledger, param.name, value);
                value.split(move |letter| letter == ',' && is_a_list)
            });
            let values: Vec<&str> = values.map(str::trim).filter(|value| !value.is_empty()).collect();
            match query.take(param, &values, settings) {
                Ok(normal) if normal.is_empty() => {}
                Ok(normal) => query.normal.push((param.name, normal)),
                Err(cause) => drop(causes.insert(param.name.to_owned(), cause)),
            }
        }
        query.cut_limit();
        if causes.is_empty() { query.check_together().map(|()| query) } else { Err(Error::invalid_all(causes)) }
    }

    fn cut_limit(&mut self) {
        if self.format == Format::Json && self.limit > Some(MAX_LIMIT) {
            self.limit = Some(MAX_LIMIT);
            self.normal
                .iter_mut()
                .filter(|(name, _)| *name == "limit")
                .for_each(|(_, values)| *values = vec![MAX_LIMIT.to_string()]);
        }
    }

    fn take(&mut self, param: &Param, values: &[&str], settings: &Settings) -> Result<Vec<String>, String> {
        if values.len() > MAX_VALUES {
            return Err(format!("it has {} values, and the most is {MAX_VALUES}", values.len()));
        }
        let mut normal = Vec::new();
        for value in values.iter().take(if param.kind.is_repeatable() { MAX_VALUES } else { 1 }) {
            let spelling = self.take_one(param, value, settings)?;
            if !normal.contains(&spelling) {
                normal.push(spelling);
            }
        }
        if param.kind == ParamKind::Lang {
            normal.truncate(MAX_LANGUAGES);
            self.langs = normal.iter().map(|code| code.as_str().into()).collect();
        }
        Ok(normal)
    }

    /// Stores one value, and gives its normal spelling.
    fn take_one(&mut self, param: &Param, text: &str, settings: &Settings) -> Result<String, String> {
        let period = || values::period(text, settings.site.timezone);
        let spelled =
            |day: Option<crate::model::calendar::Day>| Ok(day.map(|day| day.date().to_string()).unwrap_or_default());
        match param.kind {
            ParamKind::Filter(filter) => filter.syntax.read(&mut self.filter, text, settings),
            ParamKind::Flag => values::flag(text).map(|flag| flag.to_string()),
            ParamKind::FromDate => {
                self.filter.period.from = period()?.from;
                spelled(self.filter.period.from)
            }
            ParamKind::ToDate => {
                self.filter.period.to = period()?.until(settings.today()).to;
                spelled(self.filter.period.to)
            }
            ParamKind::Refused => Err(NO_PEOPLE_BY_PLACE.into()),
            ParamKind::Lang => values::language(text),
            ParamKind::Page => values::count(text).inspect(|&page| self.page = page).map(|page| page.to_string()),
            ParamKind::Limit => {
                self.limit = if text.eq_ignore_ascii_case("all") { None } else { Some(values::count(text)?) };
                Ok(self.limit.map_or_else(|| "all".into(), |limit| limit.to_string()))
            }
            ParamKind::Words => self.take_words(text),
            ParamKind::Sort => self.take_sort_key(param, text),
            ParamKind::Cursor
            | ParamKind::Text
            | ParamKind::Integer
            | ParamKind::PageSize { .. }
            | ParamKind::Numbers { .. } => Ok(text.to_owned()),
            ParamKind::RecordType
            | ParamKind::Format
            | ParamKind::Delimiter
            | ParamKind::Fields
            | ParamKind::Choices => self.take_choice(param, text),
        }
    }

    pub fn take_words(&mut self, text: &str) -> Result<String, String> {
        self.words = crate::ledger::words(text);
        if self.words.len() > MAX_WORDS {
            return Err(format!("it has {} words, and the most is {MAX_WORDS}", self.words.len()));
        }
        if self.words.is_empty() {
            // Such as an emoji alone, which no word in the index begins with.
            self.words.push(text.to_owned());
        }
        Ok(text.to_owned())
    }

    fn take_sort_key(&mut self, param: &Param, text: &str) -> Result<String, String> {
        let name = choice(&param.choices, text.trim_start_matches(['-', '+']))?;
        let descending = text.starts_with('-');
        self.sort.push(SortKey { name, descending });
        if self.sort.len() > MAX_SORT_KEYS {
            return Err(format!("give at most {MAX_SORT_KEYS} keys"));
        }
        Ok(format!("{}{name}", if descending { "-" } else { "" }))
    }

    fn take_choice(&mut self, param: &Param, text: &str) -> Result<String, String> {
        let singular = text.strip_suffix('s').filter(|_| param.kind == ParamKind::RecordType);
        let name = choice(&param.choices, singular.unwrap_or(text))?;
        match param.kind {
            ParamKind::Format => self.format = Format::named(name).unwrap_or_default(),
            ParamKind::Delimiter if name == ";" => self.delimiter = Delimiter::Semicolon,
            ParamKind::Fields if !self.fields.contains(&name) => self.fields.push(name),
            _ => {}
        }
        Ok(name.to_owned())
    }

    fn check_together(&self) -> Result<()> {
        if self.limit.is_none() && self.format == Format::Json {
            return Err(Error::invalid("limit", "`all` needs format=csv, ndjson or geojson, on a list that has them"));
        }
        if self.filter.min_amount.zip(self.filter.max_amount).is_some_and(|(least, most)| least > most) {
            return Err(Error::invalid("min_amount", "it is greater than `max_amount`"));
        }
        if self.filter.place.circle.is_none() && self.sorts_by_distance() {
            return Err(Error::invalid("sort", "`distance` needs a `location`"));
        }
        if self.one("cursor").is_some() && (self.page > 0 || !self.has_default_order()) {
            return Err(Error::invalid("cursor", "it walks the default order, so leave out `page`, `sort` and `q`"));
        }
        Ok(())
    }

    /// Whether rows need a field that is only given on request.
    pub fn wants(&self, field: &str) -> bool {
        self.is_typed || self.fields.contains(&field)
    }

    /// Whether the answer may be too long to be held, or kept in the cache.
    pub fn may_stream(&self) -> bool {
        self.limit.is_none_or(|limit| limit as usize > crate::store::KEYS_PER_QUERY)
    }

    /// The first parameter that selects by place.
    pub fn place_param(&self) -> Option<&'static str> {
        let by_place = filters::all().filter(|filter| filter.selects_by_place());
        by_place.map(|filter| filter.name).find(|name| self.all(name).is_some())
    }

    pub fn sorts_by_distance(&self) -> bool {
        self.sort.iter().any(|key| key.name == "distance")
    }

    /// Whether it asks for a whole list in its default order, which the ledger has ready.
    pub fn is_unfiltered(&self) -> bool {
        self.filter == Filter::default() && self.has_default_order()
    }

    pub fn has_default_order(&self) -> bool {
        self.sort.is_empty() && self.words.is_empty()
    }

    pub fn all(&self, name: &str) -> Option<&[String]> {
        self.normal.iter().find(|(known, _)| *known == name).map(|(_, values)| values.as_slice())
    }

    pub fn one(&self, name: &str) -> Option<&str> {
        self.all(name)?.first().map(String::as_str)
    }

    /// The query string that means the same, from its `?`, with the parameters in `changes` replaced.
    pub fn encode(&self, changes: &[(&str, Option<&str>)]) -> String {
        let kept = self.normal.iter().filter(|(name, _)| changes.iter().all(|(changed, _)| changed != name));
        let pairs = kept.flat_map(|(name, values)| values.iter().map(|value| (*name, value.as_str())));
        let pairs = pairs.chain(changes.iter().filter_map(|&(name, value)| Some((name, value?))));
        let text = form_urlencoded::Serializer::new(String::new()).extend_pairs(pairs).finish();
        if text.is_empty() { text } else { format!("?{text}") }
    }
}

/// An id may have commas of its own.
fn is_a_public_id(ledger: &Ledger, filter: &str, text: &str) -> bool {
    let id = Id::from(text.trim());
    match filter {
        "project" => ledger.projects.get(&id).is_some_and(|project| project.is_published()),
        "node" => ledger.nodes.find(&id).is_some(),
        "call" => ledger.calls.get(&id).is_some_and(|call| call.is_public),
        "matcher" => ledger.matchers.get(&id).is_some_and(|matcher| matcher.is_active),
        _ => false,
    }
}

/// `_` is no mistake: clients send it to get past caches.
fn ignored(params: &[Param], pairs: &[(String, String)]) -> Vec<String> {
    let given = pairs.iter().filter(|(_, value)| !value.trim().is_empty()).map(|(name, _)| super::base_name(name));
    let is_ignored = |name: &&str| *name != "_" && params.iter().all(|param| param.name != *name);
    let names: BTreeSet<&str> = given.filter(is_ignored).collect();
    names.into_iter().map(str::to_owned).collect()
}
