//! `index.html`: the edition for people, and as schema.org's `Dataset` for search engines. It needs no other file.

use maud::{DOCTYPE, Markup, PreEscaped, html};
use serde::Serialize;

use super::{CATALOG, CAVEATS, CHECKSUMS, Description, EditionFile, PACKAGE, SUMMARY, TITLE, WrittenTable};

#[derive(Serialize)]
#[serde(tag = "@type", rename_all = "camelCase")]
struct Dataset<'a> {
    #[serde(rename = "@context")]
    context: &'a str,
    name: &'a str,
    description: &'a str,
    url: String,
    version: &'a str,
    date_published: String,
    date_modified: String,
    license: &'a str,
    is_accessible_for_free: bool,
    keywords: [&'a str; 2],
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

fn json_ld<'a>(edition: &'a Description<'_>, zip: &'a EditionFile) -> serde_json::Result<String> {
    let imprint = edition.imprint;
    let publisher = Organization { name: &imprint.publisher, url: &imprint.publisher_url };
    let download = |file: &'a EditionFile| DataDownload {
        name: &file.name,
        content_url: imprint.link(&file.name),
        encoding_format: file.media_type(),
        content_size: size(file),
        sha256: &file.sha256,
    };
    let of_tables = edition.tables.iter().flat_map(|table| [&table.csv, &table.parquet]);
    let json = serde_json::to_string(&Dataset {
        context: "https://schema.org",
        name: TITLE,
        description: SUMMARY,
        url: imprint.link(""),
        version: &edition.version,
        date_published: edition.date.to_string(),
        date_modified: edition.date.to_string(),
        license: imprint.license.url.as_ref().unwrap_or(&imprint.license.title),
        is_accessible_for_free: true,
        keywords: ["crowdfunding", "matchfunding"],
        creator: publisher,
        publisher,
        distribution: std::iter::once(zip).chain(of_tables).map(download).collect(),
    })?;
    // So that no text can end the script element.
    Ok(json.replace('<', "\\u003c"))
}

fn table(WrittenTable { schema, rows, csv, parquet }: &WrittenTable) -> Markup {
    html! {
        section id=(schema.name) {
            h3 { (schema.name) }
            p { (schema.about) }
            p.files {
                @for file in [csv, parquet] { span { a href=(file.name) { (file.name) } " " (size(file)) } }
                span { "Rows: " (rows) }
            }
            details {
                summary { "Columns" }
                dl {
                    @for (position, field) in schema.fields.iter().enumerate() {
                        dt { code { (field.name) } " " small { (field.kind.name()) @if position < schema.key_columns { ", key" } } }
                        dd { (field.about) @if let Some(other) = field.references { " See " a href={ "#" (other) } { (other) } "." } }
                    }
                }
            }
        }
    }
}

pub(super) fn html(edition: &Description<'_>, zip: &EditionFile) -> serde_json::Result<String> {
    let imprint = edition.imprint;
    let license = &imprint.license;
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                title { (TITLE) }
                meta name="description" content=(SUMMARY);
                link rel="icon" href="data:,";
                link rel="alternate" type="text/turtle" href=(CATALOG);
                style { (PreEscaped(include_str!("page.css"))) }
                script type="application/ld+json" { (PreEscaped(json_ld(edition, zip)?)) }
            }
            body {
                main {
                    h1 { (TITLE) }
                    p { (SUMMARY) }
                    dl.facts {
                        dt { "Edition" } dd { time { (edition.date) } ", version " code { (edition.version) } }
                        dt { "Publisher" } dd { a href=(imprint.publisher_url) { (imprint.publisher) } }
                        dt { "Licence" } dd { @if let Some(url) = &license.url { a href=(url) rel="license" { (license.title) } } @else { (license.title) } }
                    }
                    p.files {
                        a.button href=(zip.name) { "Download all as CSV, " (size(zip)) }
                        a href=(PACKAGE) { "Data Package" }
                        a href=(CATALOG) { "DCAT-AP catalogue" }
                        a href=(CHECKSUMS) { "Checksums" }
                    }
                    h2 { "Cite it" }
                    p.citation { (edition.citation()) }
                    p { "A new edition replaces this one within a day, and old ones are not kept here. Keep your own copy of the one that you cite." }
                    h2 { "Know before you use it" }
                    ul { @for caveat in CAVEATS { li { (caveat) } } }
                    h2 { "Tables" }
                    @for written in &edition.tables { (table(written)) }
                }
            }
        }
    };
    Ok(page.into_string())
}
