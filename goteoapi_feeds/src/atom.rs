//! Atom feeds (RFC 4287) with paging links (RFC 5005) and GeoRSS points, and the OpenSearch description.

use atom_syndication::extension::Extension;
use atom_syndication::{Entry, Feed, FixedDateTime, Link, Person};
use goteoapi::follow::{Headline, Headlines};
use goteoapi::{Context, Param, Reply, Result, Route, Shape};
use maud::{PreEscaped, html};

const ATOM: &str = "application/atom+xml";
const OPENSEARCH: &str = "application/opensearchdescription+xml";

/// They hold absolute URLs, which may come from the request's `Host`, so none is cached.
pub fn routes() -> [Route; 3] {
    let projects =
        |cx: Context| async move { Ok(feed(&cx, "projects", "Goteo: new projects", cx.newest_projects().await?)) };
    let invests =
        |cx: Context| async move { Ok(feed(&cx, "invests", "Goteo: new donations", cx.newest_invests().await?)) };
    let as_feed = |route: Route| {
        route
            .params(Param::filters())
            .params(Param::paging())
            .uncached()
            .either_slash()
            .answers_document(ATOM, Shape::of::<String>())
    };
    [
        as_feed(Route::get("/feeds/projects", "Published projects as an Atom feed, newest first.", projects))
            .operation_id("get_projects_feed")
            .params([Param::words()]),
        as_feed(Route::get("/feeds/invests", "Valid donations as an Atom feed, newest first.", invests))
            .operation_id("get_invests_feed"),
        Route::get("/opensearch.xml", "The OpenSearch description of the project search.", opensearch)
            .scope(goteoapi::Scope::Open)
            .answers_document(OPENSEARCH, Shape::of::<String>()),
    ]
}

/// XML has no way to write most control characters, not even escaped.
fn writable(text: &str) -> String {
    text.chars().filter(|&letter| matches!(letter, '\t' | '\n' | '\r' | ' '..='\u{FFFD}' | '\u{10000}'..)).collect()
}

fn link(relation: &str, media_type: &str, href: String) -> Link {
    Link { rel: relation.into(), mime_type: Some(media_type.into()), href, ..Link::default() }
}

fn person(name: &str) -> Person {
    Person { name: writable(name), ..Person::default() }
}

/// Readers would keep a date in the future on top for good, so it counts as unknown.
fn updated(cx: &Context, headline: &Headline) -> FixedDateTime {
    headline.time.filter(|time| time.date_naive() <= cx.settings().today()).unwrap_or_default()
}

fn entry(cx: &Context, headline: Headline) -> Entry {
    let point = |(latitude, longitude)| {
        let point = Extension {
            name: "georss:point".into(),
            value: Some(format!("{latitude} {longitude}")),
            ..Extension::default()
        };
        ("georss".to_owned(), [("point".to_owned(), vec![point])].into())
    };
    let updated = updated(cx, &headline);
    let page = headline.page_url.map(|url| link("alternate", "text/html", url));
    Entry {
        id: headline.iri,
        title: writable(&headline.title).into(),
        summary: headline.summary.map(|summary| writable(&summary).into()),
        authors: headline.author.iter().map(|name| person(name)).collect(),
        published: headline.time,
        updated,
        links: page.into_iter().chain([link("alternate", "application/json", cx.url(&headline.path))]).collect(),
        extensions: headline.point.into_iter().map(point).collect(),
        ..Entry::default()
    }
}

fn feed(cx: &Context, name: &str, title: &str, page: Headlines) -> Reply {
    let links: Vec<Link> =
        page.links.iter().map(|(relation, path)| link(relation, ATOM, format!("{}{path}", cx.origin()))).collect();
    let notes = cx.meta().notes().join(" ");
    let feed = Feed {
        // All the pages of one selection are one feed.
        id: cx.url(&format!("/feeds/{name}{}", page.selection)),
        title: title.into(),
        subtitle: (!notes.is_empty()).then(|| notes.into()),
        updated: page.entries.iter().map(|headline| updated(cx, headline)).max().unwrap_or_default(),
        authors: vec![person("Goteo")],
        rights: cx.settings().data_license().map(|license| writable(license).into()),
        links: links.into_iter().chain([link("search", OPENSEARCH, cx.url("/opensearch.xml"))]).collect(),
        namespaces: [("georss".to_owned(), "http://www.georss.org/georss".to_owned())].into(),
        entries: page.entries.into_iter().map(|headline| entry(cx, headline)).collect(),
        ..Feed::default()
    };
    Reply::document(&format!("{ATOM}; charset=utf-8"), feed.to_string())
}

async fn opensearch(cx: Context) -> Result<Reply> {
    let description = html! {
        (PreEscaped("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"))
        OpenSearchDescription xmlns="http://a9.com/-/spec/opensearch/1.1/" {
            ShortName { "Goteo" }
            Description { "Search the projects on Goteo" }
            InputEncoding { "UTF-8" }
            @for (media_type, path) in [(ATOM, "/feeds/projects"), ("application/json", "/projects/")] {
                Url type=(media_type) pageOffset="0" template={ (cx.url(path)) "?q={searchTerms}&page={startPage?}&limit={count?}" } {}
            }
            Url type=(OPENSEARCH) rel="self" template=(cx.url("/opensearch.xml")) {}
        }
    };
    Ok(Reply::document(OPENSEARCH, description.into_string()))
}
