//! The edition for people, and as schema.org's `Dataset` for search engines.

use goteoapi::Reply;
use goteoapi_explorer::SitePage;
use maud::{DOCTYPE, Markup, PreEscaped, html};
use serde::Serialize;

use super::{CATALOG, CHECKSUMS, Description, EditionFile, PACKAGE, WrittenTable, ZIP};
use crate::tables::coded_values;
use crate::texts::Language;

#[derive(Serialize)]
#[serde(tag = "@type", rename_all = "camelCase")]
struct Dataset<'a> {
    #[serde(rename = "@context")]
    context: &'a str,
    name: String,
    description: String,
    url: String,
    version: &'a str,
    date_published: String,
    date_modified: String,
    license: &'a str,
    is_accessible_for_free: bool,
    keywords: String,
    creator: Organization<'a>,
    publisher: Organization<'a>,
    distribution: Vec<DataDownload<'a>>,
}

#[derive(Clone, Copy, Serialize)]
#[serde(tag = "@type")]
struct Organization<'a> {
    name: &'a str,
    url: &'a str,
}

#[derive(Serialize)]
#[serde(tag = "@type", rename_all = "camelCase")]
struct DataDownload<'a> {
    name: &'a str,
    content_url: String,
    encoding_format: &'a str,
    content_size: String,
    sha256: &'a str,
}

fn size(file: &EditionFile) -> String {
    match file.bytes {
        1_000_000.. => format!("{:.1} MB", file.bytes as f64 / 1e6),
        bytes => format!("{} kB", bytes.div_ceil(1000)),
    }
}

fn json_ld<'a>(description: &Description<'a>, language: &Language) -> serde_json::Result<String> {
    let Description { imprint, edition } = *description;
    let publisher = Organization { name: &imprint.publisher, url: &imprint.publisher_url };
    let download = |file: &'a EditionFile| DataDownload {
        name: &file.name,
        content_url: imprint.link(&file.name),
        encoding_format: file.media_type(),
        content_size: size(file),
        sha256: &file.sha256,
    };
    let of_tables = description.tables().into_iter().flat_map(|table| [table.csv, table.parquet]);
    let json = serde_json::to_string(&Dataset {
        context: "https://schema.org",
        name: language.text("title"),
        description: language.text("summary"),
        url: imprint.link(""),
        version: &edition.version,
        date_published: edition.date.to_string(),
        date_modified: edition.date.to_string(),
        license: imprint.license.url.as_ref().unwrap_or(&imprint.license.title),
        is_accessible_for_free: true,
        keywords: language.text("keywords"),
        creator: publisher,
        publisher,
        distribution: edition.file(ZIP).into_iter().chain(of_tables).map(download).collect(),
    })?;
    // So that no text can end the script element.
    Ok(json.replace('<', "\\u003c"))
}

fn card(id: &str, title: &str, is_wide: bool, content: Markup) -> Markup {
    html! { section.card.wide[is_wide] id=(id) { h2 { (title) } .content { (content) } } }
}

fn table(WrittenTable { schema, rows, csv, parquet }: &WrittenTable<'_>, language: &Language) -> Markup {
    let content = html! {
        p { (language.about(schema)) }
        p.links {
            @for file in [csv, parquet] { span { a href=(file.name) { (file.name) } " " (size(file)) } }
            span { (language.text("rows")) ": " (rows) }
        }
        details {
            summary { (language.text("columns")) }
            dl.terms {
                @for (position, field) in schema.fields.iter().enumerate() {
                    @let values = coded_values(schema.name, &field.name);
                    dt lang="en" { code { (field.name) } " " small { (field.kind.name()) @if position < schema.key_columns { ", key" } } }
                    dd {
                        span lang="en" { (field.about) @if let Some(other) = field.references { " See " a href={ "#" (other) } { (other) } "." } }
                        @if !values.is_empty() { ul { @for value in values { li { code { (value) } ": " (language.meaning(value)) } } } }
                    }
                }
            }
        }
    };
    card(schema.name, schema.name, false, content)
}

impl Description<'_> {
    fn facts(&self, language: &Language) -> Markup {
        let Self { imprint, edition } = *self;
        let license = &imprint.license;
        html! {
            dl.terms {
                dt { (language.text("version")) } dd { code { (edition.version) } }
                dt { (language.text("publisher")) } dd { a href=(imprint.publisher_url) { (imprint.publisher) } }
                dt { (language.text("license")) }
                dd { @if let Some(url) = &license.url { a href=(url) rel="license" { (license.title) } } @else { (license.title) } }
                dt { (language.text("currency")) } dd { (imprint.currency) }
            }
            p.links {
                @if let Some(zip) = edition.file(ZIP) { a.button href=(ZIP) { (language.text("zip")) ", " (size(zip)) } }
                a href=(PACKAGE) { "Data Package" }
                a href=(CATALOG) type="text/turtle" { (language.text("catalog")) }
                a href=(CHECKSUMS) { (language.text("checksums")) }
            }
        }
    }

    fn content(&self, language: &Language, citation: Markup) -> serde_json::Result<Markup> {
        let caveats = html! { ul.caveats { @for caveat in self.caveats(language) { li { (caveat) } } } };
        Ok(html! {
            script type="application/ld+json" { (PreEscaped(json_ld(self, language)?)) }
            (card("edition", &language.text("edition"), false, self.facts(language)))
            (card("citation", &language.text("cite"), false, html! { (citation) p { (language.text("cite-about")) } }))
            (card("caveats", &language.text("caveats"), true, caveats))
            @for written in &self.tables() { (table(written, language)) }
        })
    }

    pub fn site_page(&self, page: &SitePage) -> serde_json::Result<Reply> {
        let language = &Language::of(page.language());
        let citation = page.snippet(&language.text("citation-label"), &self.citation(language));
        Ok(page.reply(language.text("title"), language.text("summary"), self.content(language, citation)?))
    }

    /// It needs no other file, and no script.
    pub fn plain_page(&self, language: &Language) -> serde_json::Result<String> {
        let [title, summary] = ["title", "summary"].map(|id| language.text(id));
        let content = self.content(language, html! { p.citation { (self.citation(language)) } })?;
        let page = html! {
            (DOCTYPE)
            html lang=(language.code()) {
                head {
                    meta charset="utf-8";
                    meta name="viewport" content="width=device-width, initial-scale=1";
                    title { (title) }
                    meta name="description" content=(summary);
                    link rel="icon" href="data:,";
                    style { (PreEscaped(include_str!("page.css"))) }
                }
                body { main { h1 { (title) } p { (summary) } (content) } }
            }
        };
        Ok(page.into_string())
    }
}
