//! `datapackage.json`: a Frictionless Data Package, with a Table Schema for each CSV file.

use serde::Serialize;

use super::{Description, WrittenTable};
use crate::tables::coded_values;
use crate::tables::dataset::Kind;
use crate::texts::ENGLISH;

#[derive(Serialize)]
struct Package<'a> {
    profile: &'a str,
    name: &'a str,
    title: String,
    description: String,
    /// The ISO 4217 code of all its money.
    currency: &'a str,
    version: &'a str,
    created: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    homepage: Option<&'a str>,
    citation: String,
    licenses: [License<'a>; 1],
    contributors: [Contributor<'a>; 1],
    resources: Vec<Resource<'a>>,
}

#[derive(Serialize)]
struct License<'a> {
    name: &'a str,
    title: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    path: Option<&'a str>,
}

#[derive(Serialize)]
struct Contributor<'a> {
    title: &'a str,
    path: &'a str,
    role: &'a str,
}

#[derive(Serialize)]
struct Resource<'a> {
    profile: &'a str,
    name: &'a str,
    description: &'a str,
    path: &'a str,
    format: &'a str,
    mediatype: &'a str,
    encoding: &'a str,
    bytes: u64,
    hash: String,
    dialect: Dialect,
    schema: Schema<'a>,
}

/// The usual one. A reader that is left to guess can take an apostrophe for a quote.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Dialect {
    delimiter: char,
    quote_char: char,
    double_quote: bool,
    skip_initial_space: bool,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Schema<'a> {
    fields: Vec<Field<'a>>,
    primary_key: Vec<&'a str>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    foreign_keys: Vec<ForeignKey<'a>>,
}

#[derive(Serialize)]
struct Field<'a> {
    name: &'a str,
    #[serde(rename = "type")]
    kind: Kind,
    description: String,
}

#[derive(Serialize)]
struct ForeignKey<'a> {
    fields: [&'a str; 1],
    reference: Reference<'a>,
}

#[derive(Serialize)]
struct Reference<'a> {
    /// Empty for the same table.
    resource: &'a str,
    fields: [&'a str; 1],
}

fn resource<'a>(WrittenTable { schema, csv, .. }: &'a WrittenTable<'_>) -> Resource<'a> {
    let mut fields = Vec::new();
    let mut foreign_keys = Vec::new();
    for field in &schema.fields {
        let meanings = coded_values(schema.name, &field.name)
            .iter()
            .map(|value| format!("\n- {value}: {}", ENGLISH.meaning(value)));
        let description = std::iter::once(field.about.to_owned()).chain(meanings).collect();
        fields.push(Field { name: &field.name, kind: field.kind, description });
        if let Some(table) = field.references {
            let resource = if table == schema.name { "" } else { table };
            foreign_keys.push(ForeignKey { fields: [&field.name], reference: Reference { resource, fields: ["id"] } });
        }
    }
    let primary_key = fields[..schema.key_columns].iter().map(|field| field.name).collect();
    Resource {
        profile: "tabular-data-resource",
        name: schema.name,
        description: schema.about,
        path: &csv.name,
        format: "csv",
        mediatype: csv.media_type(),
        encoding: "utf-8",
        bytes: csv.bytes,
        hash: format!("sha256:{}", csv.sha256),
        dialect: Dialect { delimiter: ',', quote_char: '"', double_quote: true, skip_initial_space: false },
        schema: Schema { fields, primary_key, foreign_keys },
    }
}

pub(super) fn json(description: &Description<'_>) -> serde_json::Result<String> {
    let Description { imprint, edition } = *description;
    let tables = description.tables();
    let license = &imprint.license;
    serde_json::to_string_pretty(&Package {
        profile: "tabular-data-package",
        name: "goteo",
        title: ENGLISH.text("title"),
        description: ENGLISH.text("summary"),
        currency: &imprint.currency,
        version: &edition.version,
        created: format!("{}T00:00:00Z", edition.date),
        homepage: imprint.url.as_deref(),
        citation: description.citation(&ENGLISH),
        licenses: [License {
            name: license.id.unwrap_or("other"),
            title: &license.title,
            path: license.url.as_deref(),
        }],
        contributors: [Contributor { title: &imprint.publisher, path: &imprint.publisher_url, role: "publisher" }],
        resources: tables.iter().map(resource).collect(),
    })
}
