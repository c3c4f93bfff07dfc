//! `/search/`: several kinds of record at once.

use std::cmp::Reverse;

use poem_openapi::{Enum, Object};

use super::calls::{self, CallCard};
use super::listing::{Page, respond};
use super::locations::Position;
use super::matchers::{self, MatcherCard};
use super::projects::{self, ProjectCard};
use super::row::Row;
use super::users::{self, UserCard};
use crate::api::presenter::segment;
use crate::ledger::{self, Ix, Ledger, Remap, WordIndex};
use crate::select::Selections;
use crate::{Context, Error, Param, RecordKind, Reply, Result, Route, Shape};

/// The kind of a record.
#[derive(Clone, Copy, PartialEq, Enum)]
#[oai(rename_all = "snake_case")]
enum Kind {
    Project,
    Call,
    Matcher,
    User,
}

/// A record that was found.
#[derive(Object)]
#[oai(rename_all = "kebab-case")]
struct Hit {
    /// Its kind.
    #[oai(rename = "type")]
    kind: Kind,
    /// Its id.
    id: String,
    /// Its name.
    name: Option<String>,
    /// Its subtitle, for a project or call.
    description_short: Option<String>,
    /// Its page on the platform.
    url: String,
    /// Its path in this API.
    path: String,
    /// Its picture.
    image_url: String,
    #[oai(flatten)]
    position: Position,
}

#[derive(Clone, Copy)]
enum Found {
    Project(Ix<ledger::Project>),
    Call(Ix<ledger::Call>),
    Matcher(Ix<ledger::Matcher>),
    User(Ix<ledger::User>),
}

impl Remap for Found {
    fn remap(self, from: &Ledger, to: &Ledger) -> Option<Self> {
        match self {
            Self::Project(project) => project.remap(from, to).map(Self::Project),
            Self::Call(call) => call.remap(from, to).map(Self::Call),
            Self::Matcher(matcher) => matcher.remap(from, to).map(Self::Matcher),
            Self::User(user) => user.remap(from, to).map(Self::User),
        }
    }
}

pub(super) fn routes() -> Vec<Route> {
    let route = Route::get(
        "/search/",
        "Projects, calls, matchers and users that have all the words of `q`, best first.",
        search,
    );
    vec![
        route
            .operation_id("search")
            .params([Param::words(), Param::record_type(), Param::map_format(), Hit::fields()])
            .params(Param::filters())
            .params(Param::paging())
            .answers(Shape::of::<Page<Hit>>()),
    ]
}

impl Row for Hit {
    type Key = Found;

    async fn fetch(cx: &Context, keys: &[Found]) -> Result<Vec<Self>> {
        let mut projects = Vec::new();
        let mut calls = Vec::new();
        let mut matchers = Vec::new();
        let mut users = Vec::new();
        keys.iter().for_each(|&key| match key {
            Found::Project(project) => projects.push(project),
            Found::Call(call) => calls.push(call),
            Found::Matcher(matcher) => matchers.push(matcher),
            Found::User(user) => users.push(user),
        });
        let (projects, calls, matchers, users) = tokio::try_join!(
            ProjectCard::fetch(cx, &projects),
            CallCard::fetch(cx, &calls),
            MatcherCard::fetch(cx, &matchers),
            UserCard::fetch(cx, &users)
        )?;
        let hit = |(kind, list), id: String, name, description_short, url, image_url, position| {
            let path = format!("{}/{list}/{}", cx.request_parts().prefix, segment(&id));
            Self { kind, id, name, description_short, url, path, image_url, position }
        };
        let mut hits: Vec<Self> = Vec::new();
        for ProjectCard { facts, position, .. } in projects {
            hits.push(hit(
                (Kind::Project, "projects"),
                facts.id,
                facts.name,
                facts.description_short,
                facts.project_url,
                facts.image_url,
                position,
            ));
        }
        for CallCard { facts, position, .. } in calls {
            hits.push(hit(
                (Kind::Call, "calls"),
                facts.id,
                facts.name,
                facts.description_short,
                facts.call_url,
                facts.image_url,
                position,
            ));
        }
        for MatcherCard { facts, position, .. } in matchers {
            hits.push(hit(
                (Kind::Matcher, "matchers"),
                facts.id,
                facts.name,
                None,
                facts.matcher_url,
                facts.logo_url,
                position,
            ));
        }
        for user in users {
            let url = user.profile_url.unwrap_or_default();
            let image_url = user.profile_image_url.unwrap_or_default();
            hits.push(hit(
                (Kind::User, "users"),
                user.id.unwrap_or_default(),
                user.name,
                None,
                url,
                image_url,
                Position::default(),
            ));
        }
        let ledger = cx.ledger();
        hits.sort_by_cached_key(|hit| {
            keys.iter().position(|&key| match key {
                Found::Project(project) => hit.kind == Kind::Project && hit.id == ledger.projects.id(project),
                Found::Call(call) => hit.kind == Kind::Call && hit.id == ledger.calls.id(call),
                Found::Matcher(matcher) => hit.kind == Kind::Matcher && hit.id == ledger.matchers.id(matcher),
                Found::User(user) => hit.kind == Kind::User && hit.id == ledger.users.id(user),
            })
        });
        Ok(hits)
    }
}

fn found<'a>(cx: &Context, selections: &'a Selections<'a>) -> Vec<Found> {
    fn scored<T>(
        cx: &Context,
        kind: &str,
        index: &WordIndex,
        selected: impl FnOnce() -> Vec<Ix<T>>,
        found: fn(Ix<T>) -> Found,
    ) -> Vec<(u32, Found)> {
        if cx.query().all("type").is_some_and(|kinds| kinds.iter().all(|wanted| wanted != kind)) {
            return Vec::new();
        }
        let scores = index.scores(&cx.query().words);
        selected().into_iter().map(|record| (scores[record.position()], found(record))).collect()
    }
    let words = &cx.ledger().words;
    let people = || if selections.whole().may_name_people() { users::selected(cx, selections) } else { Vec::new() };
    let mut all = [
        scored(cx, "project", &words.projects, || projects::selected(cx, selections), Found::Project),
        scored(cx, "call", &words.calls, || calls::selected(cx, selections), Found::Call),
        scored(cx, "matcher", &words.matchers, || matchers::selected(cx, selections), Found::Matcher),
        scored(cx, "user", &words.users, people, Found::User),
    ]
    .concat();
    all.sort_by_key(|&(score, _)| Reverse(score));
    all.into_iter().map(|(_, found)| found).collect()
}

async fn search(cx: Context) -> Result<Reply> {
    let query = cx.query();
    if query.words.is_empty() {
        return Err(Error::invalid("q", "give the words to find"));
    }
    if let Some(param) = query.place_param().filter(|_| cx.params("type").iter().any(|kind| kind == "user")) {
        return Err(Error::invalid(param, crate::api::params::NO_PEOPLE_BY_PLACE));
    }
    let keys = cx.select(&[RecordKind::Projects, RecordKind::Calls, RecordKind::Matchers], found).await?;
    respond(&cx, keys, |items: Vec<Hit>, meta| Page { items, meta }).await
}
