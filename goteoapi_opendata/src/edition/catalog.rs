//! `catalog.ttl`: the edition as DCAT-AP, for government portals.

use std::io;

use oxrdf::vocab::{rdf, xsd};
use oxrdf::{Literal, NamedNode, NamedNodeRef, Term, Triple};
use oxttl::TurtleSerializer;
use percent_encoding::{AsciiSet, CONTROLS, utf8_percent_encode};

use super::{CATALOG, Description, EditionFile, PACKAGE, SUMMARY, TITLE};

const PREFIXES: [(&str, &str); 6] = [
    ("dcat", "http://www.w3.org/ns/dcat#"),
    ("dct", "http://purl.org/dc/terms/"),
    ("eu", "http://publications.europa.eu/resource/authority/"),
    ("foaf", "http://xmlns.com/foaf/0.1/"),
    ("spdx", "http://spdx.org/rdf/terms#"),
    ("xsd", "http://www.w3.org/2001/XMLSchema#"),
];
/// What a URL may have, and an IRI in Turtle may not.
const NOT_IN_IRI: &AsciiSet =
    &CONTROLS.add(b' ').add(b'<').add(b'>').add(b'"').add(b'{').add(b'}').add(b'|').add(b'^').add(b'`').add(b'\\');

/// It may be relative, and is then taken from wherever the catalogue is read.
fn iri(url: &str) -> NamedNode {
    NamedNode::new_unchecked(utf8_percent_encode(url, NOT_IN_IRI).to_string())
}

/// From its prefixed name.
fn term(name: &str) -> NamedNode {
    let expanded = PREFIXES
        .iter()
        .find_map(|(prefix, start)| Some(format!("{start}{}", name.strip_prefix(prefix)?.strip_prefix(':')?)));
    iri(expanded.as_deref().unwrap_or(name))
}

fn english(text: &str) -> Term {
    Literal::new_language_tagged_literal_unchecked(text, "en").into()
}

fn typed(value: impl ToString, datatype: NamedNodeRef<'_>) -> Term {
    Literal::new_typed_literal(value.to_string(), datatype).into()
}

struct Catalog<'a> {
    edition: &'a Description<'a>,
    triples: Vec<Triple>,
}

impl Catalog<'_> {
    /// A name for something that only the catalogue describes.
    fn own(&self, name: &str) -> NamedNode {
        iri(&self.edition.imprint.link(&format!("{CATALOG}#{name}")))
    }

    fn describe(
        &mut self,
        subject: NamedNode,
        class: &str,
        properties: impl IntoIterator<Item = (&'static str, Term)>,
    ) -> Term {
        self.triples.push(Triple::new(subject.clone(), rdf::TYPE, term(class)));
        self.triples
            .extend(properties.into_iter().map(|(name, value)| Triple::new(subject.clone(), term(name), value)));
        subject.into()
    }

    fn distribution(&mut self, file: &EditionFile, about: &str, license: &Term) -> Term {
        let digest = [
            ("spdx:algorithm", term("spdx:checksumAlgorithm_sha256").into()),
            ("spdx:checksumValue", typed(&file.sha256, xsd::HEX_BINARY)),
        ];
        let checksum = self.describe(self.own(&format!("{}-checksum", file.name)), "spdx:Checksum", digest);
        let url: Term = iri(&self.edition.imprint.link(&file.name)).into();
        let format = file.name.rsplit('.').next().unwrap_or_default().to_uppercase();
        let properties = [
            ("dct:title", english(&file.name)),
            ("dct:description", english(about)),
            ("dcat:accessURL", url.clone()),
            ("dcat:downloadURL", url),
            ("dct:format", term(&format!("eu:file-type/{format}")).into()),
            (
                "dcat:mediaType",
                iri(&format!("https://www.iana.org/assignments/media-types/{}", file.media_type())).into(),
            ),
            ("dcat:byteSize", typed(file.bytes, xsd::NON_NEGATIVE_INTEGER)),
            ("spdx:checksum", checksum),
            ("dct:license", license.clone()),
        ];
        self.describe(self.own(&file.name), "dcat:Distribution", properties)
    }

    fn fill(&mut self, zip: &EditionFile) {
        let edition = self.edition;
        let imprint = edition.imprint;
        let name = [("foaf:name", Literal::new_simple_literal(&imprint.publisher).into())];
        let publisher = self.describe(iri(&imprint.publisher_url), "foaf:Agent", name);
        let license = imprint.license.url.as_deref().map_or_else(|| self.own("license"), iri);
        let title = [("dct:title", Literal::new_simple_literal(&imprint.license.title).into())];
        let license = self.describe(license, "dct:LicenseDocument", title);
        let page = self.describe(iri(&imprint.link("")), "foaf:Document", []);
        let shared = [
            ("dct:title", english(TITLE)),
            ("dct:description", english(SUMMARY)),
            ("dct:publisher", publisher),
            ("dct:issued", typed(edition.date, xsd::DATE)),
            ("dct:modified", typed(edition.date, xsd::DATE)),
        ];

        let of_tables =
            edition.tables.iter().flat_map(|table| [&table.csv, &table.parquet].map(|file| (file, table.schema.about)));
        let files = [(zip, "Every table as CSV, with its description as a Frictionless Data Package.")]
            .into_iter()
            .chain(of_tables);
        let distributions: Vec<_> =
            files.map(|(file, about)| ("dcat:distribution", self.distribution(file, about, &license))).collect();
        let of_dataset = [
            ("dct:identifier", Literal::new_simple_literal(format!("{}#open-data", imprint.publisher_url)).into()),
            ("dcat:version", Literal::new_simple_literal(&edition.version).into()),
            ("dcat:landingPage", page.clone()),
            ("dct:conformsTo", iri(&imprint.link(PACKAGE)).into()),
            ("dct:accrualPeriodicity", term("eu:frequency/DAILY").into()),
            ("dct:accessRights", term("eu:access-right/PUBLIC").into()),
            ("dcat:theme", term("eu:data-theme/ECON").into()),
            ("dcat:theme", term("eu:data-theme/SOCI").into()),
            ("dcat:keyword", english("crowdfunding")),
            ("dcat:keyword", english("matchfunding")),
        ];
        let dataset = self.describe(
            self.own("dataset"),
            "dcat:Dataset",
            shared.iter().cloned().chain(of_dataset).chain(distributions),
        );
        let of_catalog = [("foaf:homepage", page), ("dct:license", license), ("dcat:dataset", dataset)];
        self.describe(self.own("catalog"), "dcat:Catalog", shared.into_iter().chain(of_catalog));
    }
}

pub(super) fn turtle(edition: &Description<'_>, zip: &EditionFile) -> io::Result<Vec<u8>> {
    let mut catalog = Catalog { edition, triples: Vec::new() };
    catalog.fill(zip);
    // Its paths have slashes, which a prefixed name would have to escape.
    let mut prefixes = PREFIXES.into_iter().filter(|&(prefix, _)| prefix != "eu");
    let serializer =
        prefixes.try_fold(TurtleSerializer::new(), |serializer, (prefix, start)| serializer.with_prefix(prefix, start));
    let mut writer = serializer.map_err(io::Error::other)?.for_writer(Vec::new());
    catalog.triples.iter().try_for_each(|triple| writer.serialize_triple(triple))?;
    writer.finish()
}
