//! `catalog.ttl`: the edition as DCAT-AP 3 and DCAT-AP-ES 1.0, for government portals.

use std::io;

use oxrdf::vocab::{rdf, xsd};
use oxrdf::{Literal, NamedNode, NamedNodeRef, Term, Triple};
use oxttl::TurtleSerializer;
use percent_encoding::{AsciiSet, CONTROLS, utf8_percent_encode};

use super::{CATALOG, Description, EditionFile, PACKAGE, ZIP};
use crate::texts::{ENGLISH, Language, SPANISH};

const PREFIXES: [(&str, &str); 6] = [
    ("dcat", "http://www.w3.org/ns/dcat#"),
    ("dct", "http://purl.org/dc/terms/"),
    ("eu", "http://publications.europa.eu/resource/authority/"),
    ("foaf", "http://xmlns.com/foaf/0.1/"),
    ("vcard", "http://www.w3.org/2006/vcard/ns#"),
    ("xsd", "http://www.w3.org/2001/XMLSchema#"),
];
const SECTORS: &str = "http://datos.gob.es/kos/sector-publico/sector";
const PUBLIC_BODIES: &str = "http://datos.gob.es/recurso/sector-publico/org/Organismo";
/// Spain's portal asks for every text in Spanish.
const LANGUAGES: [Language; 2] = [SPANISH, ENGLISH];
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

type Property = (&'static str, Term);

fn tagged(text: impl Into<String>, language: &Language) -> Term {
    Literal::new_language_tagged_literal_unchecked(text, language.code()).into()
}

fn in_each_language(property: &'static str, text: impl Fn(&Language) -> String) -> [Property; 2] {
    LANGUAGES.each_ref().map(|language| (property, tagged(text(language), language)))
}

fn link(property: &'static str, to: &str) -> Property {
    (property, term(to).into())
}

fn typed(value: impl ToString, datatype: NamedNodeRef<'_>) -> Term {
    Literal::new_typed_literal(value.to_string(), datatype).into()
}

struct Catalog<'a> {
    description: &'a Description<'a>,
    triples: Vec<Triple>,
}

impl Catalog<'_> {
    /// A name for something that only the catalogue describes.
    fn own(&self, name: &str) -> NamedNode {
        iri(&self.description.imprint.link(&format!("{CATALOG}#{name}")))
    }

    fn describe(&mut self, subject: NamedNode, class: &str, properties: impl IntoIterator<Item = Property>) -> Term {
        self.triples.push(Triple::new(subject.clone(), rdf::TYPE, term(class)));
        self.triples
            .extend(properties.into_iter().map(|(name, value)| Triple::new(subject.clone(), term(name), value)));
        subject.into()
    }

    /// It has no checksum, since Spain's portal only takes SHA-1. `SHA256SUMS` has them.
    fn distribution(&mut self, file: &EditionFile, about: impl Fn(&Language) -> String, license: &Term) -> Property {
        let url = self.description.imprint.link(&file.name);
        let format = file.name.rsplit('.').next().unwrap_or_default().to_uppercase();
        let properties = [
            link("dcat:accessURL", &url),
            link("dcat:downloadURL", &url),
            link("dct:format", &format!("eu:file-type/{format}")),
            link("dcat:mediaType", &format!("http://www.iana.org/assignments/media-types/{}", file.media_type())),
            ("dcat:byteSize", typed(file.bytes, xsd::NON_NEGATIVE_INTEGER)),
            ("dct:license", license.clone()),
        ];
        let texts =
            [in_each_language("dct:title", |_| file.name.clone()), in_each_language("dct:description", about)].concat();
        (
            "dcat:distribution",
            self.describe(self.own(&file.name), "dcat:Distribution", texts.into_iter().chain(properties)),
        )
    }

    fn distributions(&mut self, license: &Term) -> Vec<Property> {
        let zip = self.description.edition.file(ZIP);
        let mut all =
            Vec::from_iter(zip.map(|zip| self.distribution(zip, |language| language.text("zip-about"), license)));
        for table in self.description.tables() {
            all.extend(
                [table.csv, table.parquet]
                    .map(|file| self.distribution(file, |language| language.about(&table.schema), license)),
            );
        }
        all
    }

    fn publisher(&mut self) -> Term {
        let imprint = self.description.imprint;
        let address = imprint
            .publisher_id
            .as_ref()
            .map_or_else(|| imprint.publisher_url.clone(), |id| format!("{PUBLIC_BODIES}/{id}"));
        let id = Literal::new_simple_literal(imprint.publisher_id.as_ref().unwrap_or(&imprint.publisher_url));
        self.describe(
            iri(&address),
            "foaf:Agent",
            [("foaf:name", tagged(&imprint.publisher, &SPANISH)), ("dct:identifier", id.into())],
        )
    }

    fn contact(&mut self) -> Term {
        let imprint = self.description.imprint;
        let way = if imprint.contact.starts_with("mailto:") { "vcard:hasEmail" } else { "vcard:hasURL" };
        let name = tagged(&imprint.publisher, &SPANISH);
        self.describe(
            self.own("contact"),
            "vcard:Kind",
            [("vcard:fn", name.clone()), ("vcard:organization-name", name), link(way, &imprint.contact)],
        )
    }

    fn period(&mut self) -> Term {
        let edition = self.description.edition;
        let start = edition.first_donation.map(|day| ("dcat:startDate", typed(day.min(edition.date), xsd::DATE)));
        self.describe(
            self.own("period"),
            "dct:PeriodOfTime",
            start.into_iter().chain([("dcat:endDate", typed(edition.date, xsd::DATE))]),
        )
    }

    fn fill(&mut self) {
        let Description { imprint, edition } = *self.description;
        let license = imprint.license.url.as_deref().map_or_else(|| self.own("license"), iri);
        let license =
            self.describe(license, "dct:LicenseDocument", [("dct:title", tagged(&imprint.license.title, &SPANISH))]);
        let page = self.describe(iri(&imprint.link("")), "foaf:Document", []);
        let mut shared = vec![
            ("dct:publisher", self.publisher()),
            ("dct:issued", typed(edition.date, xsd::DATE)),
            ("dct:modified", typed(edition.date, xsd::DATE)),
            link("dct:language", "eu:language/SPA"),
            link("dct:language", "eu:language/ENG"),
            link("dct:spatial", &format!("eu:country/{}", imprint.country)),
        ];
        shared.extend(in_each_language("dct:title", |language| language.text("title")));
        shared.extend(in_each_language("dct:description", |language| language.text("summary")));

        let mut of_dataset = vec![
            ("dct:identifier", Literal::new_simple_literal(format!("{}#open-data", imprint.publisher_url)).into()),
            ("dcat:version", Literal::new_simple_literal(&edition.version).into()),
            ("dcat:landingPage", page.clone()),
            ("dcat:contactPoint", self.contact()),
            ("dct:temporal", self.period()),
            link("dct:conformsTo", &imprint.link(PACKAGE)),
            link("dct:accrualPeriodicity", "eu:frequency/DAILY"),
            link("dct:accessRights", "eu:access-right/PUBLIC"),
            link("dcat:theme", "eu:data-theme/ECON"),
            link("dcat:theme", "eu:data-theme/SOCI"),
            link("dcat:theme", &format!("{SECTORS}/economia")),
            link("dcat:theme", &format!("{SECTORS}/sociedad-bienestar")),
        ];
        for language in &LANGUAGES {
            of_dataset.extend(
                language.text("keywords").split(", ").map(|keyword| ("dcat:keyword", tagged(keyword, language))),
            );
        }
        of_dataset.extend(self.distributions(&license));
        let dataset = self.describe(self.own("dataset"), "dcat:Dataset", shared.iter().cloned().chain(of_dataset));
        let of_catalog = [
            ("foaf:homepage", page),
            ("dct:license", license),
            ("dcat:dataset", dataset),
            link("dcat:themeTaxonomy", SECTORS),
            link("dcat:themeTaxonomy", "eu:data-theme"),
        ];
        self.describe(self.own("catalog"), "dcat:Catalog", shared.into_iter().chain(of_catalog));
    }
}

impl Description<'_> {
    /// As Turtle.
    pub fn catalog(&self) -> io::Result<Vec<u8>> {
        let mut catalog = Catalog { description: self, triples: Vec::new() };
        catalog.fill();
        // Its paths have slashes, which a prefixed name would have to escape.
        let mut prefixes = PREFIXES.into_iter().filter(|&(prefix, _)| prefix != "eu");
        let serializer = prefixes
            .try_fold(TurtleSerializer::new(), |serializer, (prefix, start)| serializer.with_prefix(prefix, start));
        let mut writer = serializer.map_err(io::Error::other)?.for_writer(Vec::new());
        catalog.triples.iter().try_for_each(|triple| writer.serialize_triple(triple))?;
        writer.finish()
    }
}
