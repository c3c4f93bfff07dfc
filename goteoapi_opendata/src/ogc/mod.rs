//! OGC API - Features, Part 1, with GeoJSON. It has the rows of the API's lists, so it is as fresh as they are.

mod collections;
mod question;

use geojson::Feature;
use goteoapi::{Context, Error, Param, Reply, Result, Route, Scope, Shape};
use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};
use serde::Serialize;

use self::collections::{COLLECTIONS, Collection};
use self::question::{Question, refuse_unknown};
use crate::options::License;

const JSON: &str = "application/json";
const GEOJSON: &str = "application/geo+json";
const OPENAPI: &str = "application/vnd.oai.openapi+json;version=3.0";
const CRS84: &str = "http://www.opengis.net/def/crs/OGC/1.3/CRS84";
const CONFORMS_TO: [&str; 2] = [
    "http://www.opengis.net/spec/ogcapi-features-1/1.0/conf/core",
    "http://www.opengis.net/spec/ogcapi-features-1/1.0/conf/geojson",
];

#[derive(Serialize)]
struct Link {
    href: String,
    rel: &'static str,
    #[serde(rename = "type")]
    media_type: &'static str,
}

#[derive(Serialize)]
struct Landing {
    title: &'static str,
    description: &'static str,
    links: Vec<Link>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Conformance {
    conforms_to: [&'static str; 2],
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct CollectionInfo {
    id: &'static str,
    title: &'static str,
    description: &'static str,
    item_type: &'static str,
    crs: [&'static str; 1],
    links: Vec<Link>,
}

#[derive(Serialize)]
struct Collections {
    collections: Vec<CollectionInfo>,
    links: Vec<Link>,
}

#[derive(Serialize)]
#[serde(tag = "type", rename_all = "camelCase")]
struct FeatureCollection {
    number_matched: usize,
    number_returned: usize,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    notes: Vec<String>,
    links: Vec<Link>,
    features: Vec<Feature>,
}

#[derive(Serialize)]
struct OneFeature {
    #[serde(flatten)]
    feature: Feature,
    links: Vec<Link>,
}

fn link(cx: &Context, rel: &'static str, media_type: &'static str, path: &str) -> Link {
    Link { href: cx.url(path), rel, media_type }
}

fn license_link(cx: &Context) -> Option<Link> {
    Some(Link { href: License::new(cx.settings().data_license()?).url?, rel: "license", media_type: "text/html" })
}

fn reply(media_type: &str, document: &impl Serialize) -> Result<Reply> {
    Ok(Reply::document(media_type, serde_json::to_vec(document).map_err(Error::internal)?))
}

fn landing(cx: &Context) -> Landing {
    let links = [
        ("self", JSON, "/ogc/"),
        ("service-desc", OPENAPI, "/spec"),
        ("service-doc", "text/html", "/apidocs/index.html"),
        ("conformance", JSON, "/ogc/conformance"),
        ("data", JSON, "/ogc/collections"),
        ("describedby", "text/html", "/data/"),
    ];
    Landing {
        title: "Goteo open data",
        description: "Projects, calls and matchers of the Goteo crowdfunding platform, and its donations summed by place.",
        links: links
            .into_iter()
            .map(|(rel, media_type, path)| link(cx, rel, media_type, path))
            .chain(license_link(cx))
            .collect(),
    }
}

impl Collection {
    fn path(&self) -> String {
        format!("/ogc/collections/{}", self.id)
    }

    fn info(&self, cx: &Context) -> CollectionInfo {
        let own = [link(cx, "self", JSON, &self.path()), link(cx, "items", GEOJSON, &format!("{}/items", self.path()))];
        let links = own.into_iter().chain(license_link(cx)).collect();
        CollectionInfo {
            id: self.id,
            title: self.id,
            description: self.about,
            item_type: "feature",
            crs: [CRS84],
            links,
        }
    }

    async fn items(&self, cx: Context) -> Result<Reply> {
        let question = Question::read(&cx)?;
        let found = (self.find)(&cx, &question).await?;
        let to_page = |rel, page: usize| {
            let kept = cx.given().iter().filter(|(name, _)| name != "page");
            let mut query = url::form_urlencoded::Serializer::new(String::new());
            query.extend_pairs(kept).append_pair("page", &page.to_string());
            link(&cx, rel, GEOJSON, &format!("{}/items?{}", self.path(), query.finish()))
        };
        let mut links = vec![to_page("self", question.page), link(&cx, "collection", JSON, &self.path())];
        links.extend(((question.page + 1) * question.limit < found.total).then(|| to_page("next", question.page + 1)));
        links.extend(question.page.checked_sub(1).map(|page| to_page("prev", page)));
        let number_returned = found.features.len();
        reply(
            GEOJSON,
            &FeatureCollection {
                number_matched: found.total,
                number_returned,
                notes: found.notes,
                links,
                features: found.features,
            },
        )
    }

    async fn item(&self, cx: Context) -> Result<Reply> {
        refuse_unknown(&cx, &[])?;
        let mut found = (self.find)(&cx, &Question::about(cx.path_id())).await?;
        let feature = found.features.pop().ok_or_else(|| Error::not_found("Feature"))?;
        let path = format!("{}/items/{}", self.path(), utf8_percent_encode(cx.path_id(), NON_ALPHANUMERIC));
        reply(
            GEOJSON,
            &OneFeature {
                feature,
                links: vec![link(&cx, "self", GEOJSON, &path), link(&cx, "collection", JSON, &self.path())],
            },
        )
    }

    fn routes(&'static self) -> [Route; 3] {
        // Their links repeat the host.
        let as_features = |route: Route| {
            let variant = |cx: &Context| format!("{} {:?}", cx.origin(), cx.given());
            route.scope(Scope::Anyone).page(variant).answers_document(GEOJSON, Shape::object())
        };
        [
            document(&self.path(), &format!("The collection of {}.", self.id), |cx| self.info(cx)),
            as_features(
                Route::get(&format!("{}/items", self.path()), self.about, |cx| self.items(cx))
                    .params(question::params()),
            ),
            as_features(Route::get(&format!("{}/items/:id", self.path()), "One feature.", |cx| self.item(cx))),
        ]
    }
}

fn document<T: Serialize>(path: &str, summary: &str, write: impl Fn(&Context) -> T + Send + Sync + 'static) -> Route {
    Route::get(path, summary, move |cx: Context| {
        std::future::ready(refuse_unknown(&cx, &[]).and_then(|()| reply(JSON, &write(&cx))))
    })
    .scope(Scope::Anyone)
    .either_slash()
    .answers_document(JSON, Shape::object())
}

pub fn routes() -> Vec<Route> {
    let collections = |cx: &Context| Collections {
        collections: COLLECTIONS.iter().map(|collection| collection.info(cx)).collect(),
        links: vec![link(cx, "self", JSON, "/ogc/collections")],
    };
    let own = [
        document("/ogc/", "A map service for QGIS and GDAL: OGC API - Features.", landing),
        document("/ogc/conformance", "The parts of that standard that it meets.", |_| Conformance {
            conforms_to: CONFORMS_TO,
        }),
        document("/ogc/collections", "Its layers.", collections),
    ];
    let format = || Param::text("f", "`json`, which is the only format.");
    own.into_iter()
        .chain(COLLECTIONS.iter().flat_map(Collection::routes))
        .map(|route| route.params([format()]))
        .collect()
}
