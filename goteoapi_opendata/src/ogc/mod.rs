//! OGC API - Features, Part 1, with GeoJSON. It has the rows of the API's lists, so it is as fresh as they are.

mod collections;
mod question;

use futures_util::future::try_join_all;
use geo::{BoundingRect, MultiPoint};
use geojson::Feature;
use goteoapi::{Context, Error, Filter, Param, Reply, Result, Route, Scope, Shape};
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
    /// `None` where no feature has a geometry.
    #[serde(skip_serializing_if = "Option::is_none")]
    extent: Option<Extent>,
    links: Vec<Link>,
}

#[derive(Serialize)]
struct Extent {
    spatial: SpatialExtent,
}

#[derive(Serialize)]
struct SpatialExtent {
    bbox: [[f64; 4]; 1],
    crs: &'static str,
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

    fn params(&self) -> Vec<Param> {
        [question::params(), (self.filters)()].concat()
    }

    async fn extent(&self, cx: &Context) -> Result<Option<Extent>> {
        let boxes = (self.boxes)(&cx.under(Filter::default())).await?;
        let whole = MultiPoint::from_iter(boxes.iter().flat_map(|bounds| [bounds.min(), bounds.max()])).bounding_rect();
        let bbox = whole.map(|whole| [[whole.min().x, whole.min().y, whole.max().x, whole.max().y]]);
        Ok(bbox.map(|bbox| Extent { spatial: SpatialExtent { bbox, crs: CRS84 } }))
    }

    async fn info(&self, cx: &Context) -> Result<CollectionInfo> {
        let own = [link(cx, "self", JSON, &self.path()), link(cx, "items", GEOJSON, &format!("{}/items", self.path()))];
        let links = own.into_iter().chain(license_link(cx)).collect();
        Ok(CollectionInfo {
            extent: self.extent(cx).await?,
            id: self.id,
            title: self.id,
            description: self.about,
            item_type: "feature",
            crs: [CRS84],
            links,
        })
    }

    async fn items(&self, cx: Context) -> Result<Reply> {
        let question = Question::read(&cx, &self.params())?;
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
        let as_features =
            |route: Route| route.scope(Scope::Anyone).page(variant).answers_document(GEOJSON, Shape::object());
        [
            document(&self.path(), &format!("The collection of {}.", self.id), move |cx| async move {
                self.info(&cx).await
            }),
            as_features(
                Route::get(&format!("{}/items", self.path()), self.about, |cx| self.items(cx)).params(self.params()),
            ),
            as_features(Route::get(&format!("{}/items/:id", self.path()), "One feature.", |cx| self.item(cx))),
        ]
    }
}

/// Links repeat the host.
fn variant(cx: &Context) -> String {
    format!("{} {:?} {:?}", cx.origin(), cx.path_id(), cx.given())
}

fn document<T: Serialize, F>(path: &str, summary: &str, write: impl Fn(Context) -> F + Send + Sync + 'static) -> Route
where
    F: Future<Output = Result<T>> + Send + 'static,
{
    let handler = move |cx: Context| {
        let (checked, document) = (refuse_unknown(&cx, &[]), write(cx));
        async move {
            checked?;
            reply(JSON, &document.await?)
        }
    };
    Route::get(path, summary, handler)
        .scope(Scope::Anyone)
        .page(variant)
        .either_slash()
        .answers_document(JSON, Shape::object())
}

async fn collections(cx: Context) -> Result<Collections> {
    let collections = try_join_all(COLLECTIONS.iter().map(|collection| collection.info(&cx))).await?;
    Ok(Collections { collections, links: vec![link(&cx, "self", JSON, "/ogc/collections")] })
}

pub fn routes() -> Vec<Route> {
    let own = [
        document("/ogc/", "A map service for QGIS and GDAL: OGC API - Features.", |cx| async move { Ok(landing(&cx)) }),
        document("/ogc/conformance", "The parts of that standard that it meets.", |_| async {
            Ok(Conformance { conforms_to: CONFORMS_TO })
        }),
        document("/ogc/collections", "Its layers.", collections),
    ];
    let format = || Param::text("f", "`json`, which is the only format.");
    own.into_iter()
        .chain(COLLECTIONS.iter().flat_map(Collection::routes))
        .map(|route| route.params([format()]))
        .collect()
}
