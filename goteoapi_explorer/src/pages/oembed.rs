//! oEmbed: the frame for a page's URL, as blogs and chat programs ask for it.

use std::sync::Arc;

use goteoapi::{Context, Error, Reply, Result};
use percent_encoding::percent_decode_str;
use poem::http::StatusCode;
use serde::Serialize;
use url::Url;

use super::{ALL, Kind, Topic};
use crate::options::Options;
use crate::page::Page;
use crate::params::{DOWNLOAD, EMBED, Pairs, changed};
use crate::sharing::iframe;

const USUAL_WIDTH: u32 = 800;
/// Up to this width, the style lays a page out for a phone.
const NARROW_WIDTH: u32 = 736;

#[derive(Serialize)]
struct Rich {
    version: &'static str,
    #[serde(rename = "type")]
    kind: &'static str,
    title: String,
    provider_name: String,
    provider_url: String,
    html: String,
    width: u32,
    height: u32,
}

/// The kind of page that a path after `/explore/` is of, with its `:id`.
fn kind_of(path: &str) -> Option<(&'static Kind, String)> {
    let id_in = |kind: &Kind| match kind.path.split_once(":id") {
        None => (kind.path == path).then_some(""),
        Some((start, end)) => {
            path.strip_prefix(start)?.strip_suffix(end).filter(|id| !id.is_empty() && !id.contains('/'))
        }
    };
    ALL.iter().find_map(|kind| Some((kind, percent_decode_str(id_in(kind)?).decode_utf8_lossy().into())))
}

/// `None` for a record that has no page.
async fn title(page: &Page, kind: &Kind, id: &str) -> Result<Option<String>> {
    let found = match kind.topic {
        Topic::Titled(id) => Ok(page.text(id)),
        Topic::Record(record) => record.find(&page.cx, id).await.map(|record| record.title),
    };
    match found {
        Err(error) if error.status() == 404 => Ok(None),
        found => found.map(Some),
    }
}

fn limit(cx: &Context, name: &str) -> Result<u32> {
    let pixels = |text: &str| {
        text.parse().ok().filter(|&pixels| pixels > 0).ok_or_else(|| Error::invalid(name, "give a number of pixels"))
    };
    cx.param(name).map_or(Ok(u32::MAX), pixels)
}

pub async fn oembed(cx: Context, options: Arc<Options>) -> Result<Reply> {
    if cx.param("format").is_some_and(|format| format != "json") {
        return Err(Error::new(StatusCode::NOT_IMPLEMENTED, "The only format is json"));
    }
    let missing = || Error::new(StatusCode::NOT_FOUND, "That URL is no page of this explorer");
    let url = cx.param("url").ok_or_else(|| Error::invalid("url", "give the address of a page"))?;
    let (Ok(url), Ok(root)) = (Url::parse(url), Url::parse(&cx.url("/explore/"))) else { return Err(missing()) };
    let path = url.path().strip_prefix(root.path()).filter(|_| url.origin() == root.origin()).ok_or_else(missing)?;
    let (kind, id) = kind_of(path).ok_or_else(missing)?;
    let given: Pairs = changed(url.query_pairs().into_owned().collect(), &[(EMBED, "1"), (DOWNLOAD, "")]);
    cx.with_filters(&kind.params(), &given).map_err(|_| missing())?;

    let width = USUAL_WIDTH.min(limit(&cx, "maxwidth")?);
    let height = kind.heights[usize::from(width <= NARROW_WIDTH)].min(limit(&cx, "maxheight")?);
    let page = Page::new(cx, options, given).at(format!("/explore/{path}"));
    let title = title(&page, kind, &id).await?.ok_or_else(missing)?;
    let html = iframe(&page.absolute(&page.link_as_it_is(&[])), &title, &width.to_string(), height);
    let rich = Rich {
        version: "1.0",
        kind: "rich",
        title,
        provider_name: page.text("site"),
        provider_url: root.into(),
        html,
        width,
        height,
    };
    Ok(Reply::document("application/json", serde_json::to_vec(&rich).map_err(Error::internal)?)
        .header("vary", "Accept-Language"))
}
