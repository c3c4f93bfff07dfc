//! A page on another site: the snippets that put it there, and the preview of a link to it.

use maud::{Markup, html};

use crate::filters;
use crate::frame::Heading;
use crate::page::Page;
use crate::pages::{Kind, figure};
use crate::params::{EMBED, LANG};

/// The picture that the platform gives a record which has none.
const PLACEHOLDER: &str = "/la_gota.png";

pub fn iframe(url: &str, title: &str, width: &str, height: u32) -> String {
    html! { iframe src=(url) title=(title) width=(width) height=(height) loading="lazy" {} }.into_string()
}

/// Open Graph, and the way to oEmbed.
pub fn preview(page: &Page, heading: &Heading) -> Markup {
    let url = page.absolute(&page.link_as_it_is(&[(EMBED, "")]));
    let about = heading
        .subtitle
        .clone()
        .filter(|subtitle| !subtitle.trim().is_empty())
        .unwrap_or_else(|| page.text("overview-about"));
    let description = filters::sentence(page).map(|sentence| format!("{sentence} {about}")).unwrap_or(about);
    let own_image = heading.image.clone().filter(|image| !image.ends_with(PLACEHOLDER));
    let image = own_image.unwrap_or_else(|| page.absolute(&page.link_to_file("preview.png")));
    let oembed =
        page.absolute(&page.link("/explore/oembed", &[("url".into(), url.clone()), ("format".into(), "json".into())]));
    let properties = [
        ("title", &heading.title),
        ("description", &description),
        ("image", &image),
        ("url", &url),
        ("site_name", &page.text("site")),
        ("type", &"website".into()),
    ];
    html! {
        @if page.kind.is_some() {
            meta name="description" content=(description);
            link rel="canonical" href=(page.absolute(&page.action()));
            @for (name, content) in properties { meta property={ "og:" (name) } content=(content); }
            link rel="alternate" type="application/json+oembed" href=(oembed) title=(heading.title);
        }
    }
}

/// A field to copy from.
pub fn snippet(page: &Page, label: &str, code: &str) -> Markup {
    html! { label.snippet { (label) textarea readonly rows="3" data-copy=(page.text("copy")) data-copied=(page.text("copied")) { (code) } } }
}

/// With any `more` snippets.
pub fn card(page: &Page, title: &str, more: Markup) -> Markup {
    let url = page.absolute(&page.link_as_it_is(&[(EMBED, "1"), (LANG, page.locale.code())]));
    let iframe = iframe(&url, title, "100%", page.kind.map_or(0, |kind| kind.heights[0]));
    let is_closed = !page.options.is_public && page.cx.settings().auth_enabled();
    html! {
        @if !page.is_embedded() {
            details.card.wide #share {
                summary { (page.text("share")) }
                @if is_closed { p.note { (page.text("share-closed")) } }
                (snippet(page, &page.text("share-iframe"), &iframe))
                (more)
                @if page.kind.is_some_and(Kind::has_figure) { (figure::snippets(page)) }
            }
        }
    }
}
