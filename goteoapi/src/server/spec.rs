//! The OpenAPI document, which poem-openapi generates from the routes and their types.

use std::cell::RefCell;
use std::collections::HashMap;

use poem::endpoint::BoxEndpoint;
use poem::http::Method;
use poem_openapi::registry::*;
use poem_openapi::{OpenApi, OpenApiService, ParameterStyle};

use super::operation_names;
use crate::api::format::Format;
use crate::api::params::{MAX_VALUES, ParamKind, Syntax};
use crate::api::shape::inline;
use crate::model::error::Problem;
use crate::settings::Site;
use crate::{App, Param, Route, Scope, Shape};

pub(super) const CONTRACT_VERSION: &str = "1.2";

/// Who the document is for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Reader {
    Any,
    /// It fills its forms with the parameters' examples, which would send every filter at once, so it gets none.
    SwaggerUi,
}

/// poem-openapi asks a type, not a value, for its operations; the routes of the app in hand reach it through `APP`.
pub(super) struct Documented;

thread_local! {
    static APP: RefCell<Option<(App, Reader)>> = const { RefCell::new(None) };
}

pub(super) fn with_service<T>(app: &App, reader: Reader, take: impl FnOnce(&OpenApiService<Documented, ()>) -> T) -> T {
    let site = &app.settings().site;
    let terms =
        site.data_license.as_ref().map(|license| format!("\n\nThe data's licence: {license}")).unwrap_or_default();
    let service = OpenApiService::new(Documented, "Goteo API", CONTRACT_VERSION)
        .description(format!("{}{terms}", site.description).replace('<', "&lt;"))
        .license(env!("CARGO_PKG_LICENSE"))
        .server(format!("{}/v1", site.base_path));
    APP.set(Some((app.clone(), reader)));
    let taken = take(&service);
    APP.set(None);
    taken
}

pub(super) fn template(route: &Route) -> String {
    route.path.replace(":id", "{id}")
}

impl OpenApi for Documented {
    fn meta() -> Vec<MetaApi> {
        vec![MetaApi { paths: paths(&mut Registry::new()) }]
    }

    fn register(registry: &mut Registry) {
        paths(registry);
        for schema in registry.schemas.values_mut() {
            // poem-openapi calls every union an object.
            if !schema.any_of.is_empty() {
                schema.ty = "";
            }
            // An optional field is sent as null, which it does not declare.
            for (_, property) in schema.properties.iter_mut().filter(|(name, _)| !schema.required.contains(name)) {
                *property = nullable(property.clone());
            }
            tidy(schema);
        }
        for name in pickable_rows(registry) {
            registry.schemas.entry(name).and_modify(|row| row.required.clear());
        }
        if let Some((app, _)) = APP.with_borrow(Clone::clone) {
            security_schemes(registry, &app.settings().site);
        }
    }

    fn add_routes(self, _: &mut HashMap<String, HashMap<Method, BoxEndpoint<'static>>>) {}
}

/// The schemas of which `fields` can leave any field out.
fn pickable_rows(registry: &mut Registry) -> Vec<String> {
    let Some((app, _)) = APP.with_borrow(Clone::clone) else { return Vec::new() };
    let rows = app.routes().iter().filter_map(|route| route.param(ParamKind::Fields)?.row.as_ref());
    rows.filter_map(|row| if let MetaSchemaRef::Reference(name) = row.schema(registry) { Some(name) } else { None })
        .collect()
}

/// Gives fields their examples, and mends what code generators cannot read.
fn tidy(schema: &mut MetaSchema) {
    // poem-openapi describes a field of a named type in a second, empty part.
    if let [MetaSchemaRef::Reference(_), MetaSchemaRef::Inline(part)] = &schema.all_of[..]
        && part.properties.is_empty()
    {
        schema.description = schema.description.or(part.description);
        schema.all_of.truncate(1);
    }
    for (name, property) in &mut schema.properties {
        if let MetaSchemaRef::Inline(property) = property {
            property.example = field_example(name, property.ty);
            tidy(property);
        }
    }
}

fn field_example(name: &str, kind: &str) -> Option<serde_json::Value> {
    Some(match (kind, name) {
        ("string", _) if name.starts_with("date-") => "Thu, 17 Mar 2011 00:00:00 +0100".into(),
        ("string", _) if name.contains("image") => "https://goteo.org/img/medium/la_gota.png".into(),
        ("string", "project") => "my-project".into(),
        ("string", "project-url") => "https://goteo.org/project/my-project".into(),
        ("string", "currency") => "EUR".into(),
        ("string", "lang") => "es".into(),
        ("string", "node") => "barcelona".into(),
        ("string", "city") => "Barcelona".into(),
        ("string", "region") => "Catalunya".into(),
        ("string", "country") => "Spain".into(),
        ("string", "country-code") => "ES".into(),
        ("number", "latitude") => 41.39.into(),
        ("number", "longitude") => 2.16.into(),
        ("number", "time-elapsed") => 0.002.into(),
        _ => return None,
    })
}

fn nullable(schema: MetaSchemaRef) -> MetaSchemaRef {
    match schema {
        MetaSchemaRef::Inline(schema) if schema.all_of.is_empty() => inline(MetaSchema { nullable: true, ..*schema }),
        // In OpenAPI 3.0, `nullable` does not reach into a named schema.
        described => {
            let (description, named) = match described {
                MetaSchemaRef::Inline(schema) => (schema.description, schema.all_of[0].clone()),
                named => (None, named),
            };
            let null = inline(MetaSchema {
                nullable: true,
                enum_items: vec![serde_json::Value::Null],
                ..MetaSchema::new("object")
            });
            inline(MetaSchema { description, any_of: vec![named, null], ..MetaSchema::ANY })
        }
    }
}

fn security_schemes(registry: &mut Registry, Site { base_path, goteo_url, .. }: &Site) {
    let scheme = |ty, scheme, description, flows| MetaSecurityScheme {
        ty,
        scheme,
        description: Some(description),
        flows,
        name: None,
        key_in: None,
        bearer_format: None,
        openid_connect_url: None,
    };
    let url = |path| &*format!("{base_path}/oauth/{path}").leak();
    let flow = |token_url| {
        let scopes = vec![MetaOAuthScope { name: "read", description: Some("The public routes, and /me.") }];
        Some(MetaOAuthFlow { authorization_url: Some(url("authorize")), token_url, refresh_url: None, scopes })
    };
    let flows = MetaOAuthFlows {
        implicit: flow(None),
        password: None,
        client_credentials: None,
        authorization_code: flow(Some(url("token"))),
    };
    let of_basic = format!(
        "Your user name on the platform, and your API key as the password. Make the key in the settings of \
         [your dashboard]({goteo_url}/dashboard). Or a built-in account, which this server's operator gives out."
    );
    registry.create_security_scheme("basic", scheme("http", Some("basic"), of_basic.leak(), None));
    registry.create_security_scheme("bearer", scheme("http", Some("bearer"), "A token from /login.", None));
    registry.create_security_scheme(
        "oauth",
        scheme("oauth2", None, "A token that a user grants to a registered client.", Some(flows)),
    );
}

fn paths(registry: &mut Registry) -> Vec<MetaPath> {
    let Some((app, reader)) = APP.with_borrow(Clone::clone) else { return Vec::new() };
    let mut paths: indexmap::IndexMap<String, Vec<MetaOperation>> = indexmap::IndexMap::new();
    for route in app.routes() {
        if let Some(answer) = &route.answer {
            paths.entry(template(route)).or_default().push(operation(
                route,
                answer,
                app.settings().access.auth_enabled,
                reader,
                registry,
            ));
        }
    }
    paths.into_iter().map(|(path, operations)| MetaPath { path, operations }).collect()
}

fn operation(
    route: &Route,
    answer: &(&'static str, Shape),
    auth_enabled: bool,
    reader: Reader,
    registry: &mut Registry,
) -> MetaOperation {
    let mut media = |(content_type, shape): &(&'static str, Shape)| {
        let mut schema = shape.schema(registry);
        if let MetaSchemaRef::Inline(schema) = &mut schema {
            tidy(schema);
        }
        MetaMediaType { content_type, schema }
    };
    let parameter = |param: &Param| parameter(param, reader);
    let formats = route
        .param(ParamKind::Format)
        .into_iter()
        .flat_map(|param| &param.choices)
        .filter_map(|name| Format::named(name));
    let as_file = |format: Format| {
        (format.media_type(), if format == Format::GeoJson { Shape::object() } else { Shape::of::<String>() })
    };
    let files: Vec<_> = formats.filter(|&format| format != Format::Json).map(as_file).collect();
    let about = describe_answer(files.iter().map(|&(media_type, _)| media_type).collect());
    // Code generators join all of an answer's media types into one type, in which no field of the JSON can be reached.
    let answers = std::iter::once(answer.clone()).chain(files.into_iter().filter(|_| reader == Reader::SwaggerUi));
    let response = |status, range: Option<&str>, description, content| MetaResponse {
        status,
        status_range: range.map(Into::into),
        description,
        content,
        headers: Vec::new(),
    };
    let mut responses = vec![response(None, Some("2XX"), about, answers.map(|answer| media(&answer)).collect())];
    if let Some(shape) = &route.refusal {
        responses.push(response(
            Some(400),
            None,
            "The request is refused.",
            vec![media(&("application/json", shape.clone()))],
        ));
    }
    let refusal = match route.error_page {
        Some(_) => ("text/html", Shape::of::<String>()),
        None => ("application/json", Shape::of::<Problem>()),
    };
    for (range, description) in
        [("4XX", "The request is refused; `message` says why."), ("5XX", "Try again after `Retry-After`.")]
    {
        responses.push(response(None, Some(range), description, vec![media(&refusal)]));
    }
    if route.method == Method::GET {
        (responses[0].status, responses[0].status_range) = (Some(200), None);
    }
    let schemes: &[&str] = match route.scope {
        Scope::Open | Scope::Anyone => &[],
        Scope::Public if !auth_enabled => &[],
        Scope::Public => &["basic", "bearer", "oauth"],
        Scope::Account => &["basic", "bearer"],
        Scope::Login => &["basic"],
        Scope::User => &["bearer", "oauth"],
    };
    let id = if route.has_numeric_id {
        Param::integer("id", "The record's number.")
    } else {
        Param::text("id", "The record's id, in any letter case.")
    };
    let id = route.path.contains(":id").then(|| MetaOperationParam {
        in_type: MetaParamIn::Path,
        required: true,
        ..parameter(&id)
    });
    // A body carries the route's own parameters.
    let is_in_query =
        |param: &Param| param.kind != ParamKind::Refused && (param.kind != ParamKind::Text || route.request.is_none());
    MetaOperation {
        method: route.method.clone(),
        tags: vec![operation_names::tag(route)],
        summary: Some(route.summary),
        description: None,
        external_docs: None,
        params: id.into_iter().chain(route.params.iter().filter(|param| is_in_query(param)).map(parameter)).collect(),
        request: route.request.as_ref().map(|body| MetaRequest {
            description: None,
            content: vec![media(body)],
            required: true,
        }),
        responses: MetaResponses { responses },
        deprecated: false,
        security: schemes.iter().map(|&scheme| HashMap::from([(scheme, Vec::new())])).collect(),
        operation_id: Some(operation_names::id(route).leak()),
        code_samples: Vec::new(),
    }
}

fn describe_answer(file_types: Vec<&str>) -> &'static str {
    if file_types.is_empty() {
        return "The answer.";
    }
    format!("The answer. Where `format` or `Accept` asks for one, it is a file: `{}`.", file_types.join("`, `")).leak()
}

fn whole_number() -> MetaSchema {
    MetaSchema { minimum: Some(0.0), ..MetaSchema::new("integer") }
}

/// A whole number, or `all`.
fn limit(reader: Reader) -> MetaSchema {
    let all = MetaSchema { enum_items: vec!["all".into()], ..MetaSchema::new("string") };
    match reader {
        Reader::Any => MetaSchema { any_of: vec![inline(whole_number()), inline(all)], ..MetaSchema::ANY },
        // It checks its field against the first type of a union alone.
        Reader::SwaggerUi => MetaSchema::new("string"),
    }
}

/// The document as JSON. QGIS looks for the size of a page among its components, where poem-openapi writes no parameters.
pub(super) fn json(app: &App) -> serde_json::Result<String> {
    let text = with_service(app, Reader::Any, |service| service.spec());
    let mut params = app.routes().iter().flat_map(|route| &route.params);
    let Some(page_size) = params.find(|param| matches!(param.kind, ParamKind::PageSize { .. })) else {
        return Ok(text);
    };
    let mut document: serde_json::Value = serde_json::from_str(&text)?;
    document["components"]["parameters"][page_size.name] = serde_json::to_value(parameter(page_size, Reader::Any))?;
    serde_json::to_string_pretty(&document)
}

fn parameter(param: &Param, reader: Reader) -> MetaOperationParam {
    let mut schema = match param.kind {
        ParamKind::PageSize { default, max } => MetaSchema {
            minimum: Some(1.0),
            maximum: Some(max.into()),
            default: Some(default.into()),
            ..MetaSchema::new("integer")
        },
        ParamKind::Numbers { least, most } => MetaSchema {
            items: Some(Box::new(inline(MetaSchema::new("number")))),
            min_items: Some(least),
            max_items: Some(most),
            ..MetaSchema::new("array")
        },
        _ if param.name == "limit" => limit(reader),
        ParamKind::Page => whole_number(),
        ParamKind::Integer => MetaSchema::new("integer"),
        ParamKind::Flag => MetaSchema::new("boolean"),
        kind => match kind.syntax() {
            Some(Syntax::Flag(_)) => MetaSchema::new("boolean"),
            Some(Syntax::Number(_)) => MetaSchema::new("number"),
            Some(Syntax::Integers(_)) => MetaSchema::new_with_format("integer", "int64"),
            _ => MetaSchema::new("string"),
        },
    };
    let example = param.example.filter(|_| reader == Reader::Any);
    schema.example = example.map(|text| text.parse::<i64>().map_or(text.into(), Into::into));
    let reversed = param.choices.iter().filter(|_| param.kind == ParamKind::Sort).map(|key| format!("-{key}").into());
    schema.enum_items = param.choices.iter().map(|&choice| choice.into()).chain(reversed).collect();
    if param.kind.is_repeatable() {
        schema = MetaSchema {
            items: Some(Box::new(inline(schema))),
            max_items: Some(MAX_VALUES),
            ..MetaSchema::new("array")
        };
    }
    let is_in_one_value = matches!(param.kind, ParamKind::Numbers { .. } | ParamKind::PageSize { .. });
    MetaOperationParam {
        name: param.name.into(),
        schema: inline(schema),
        in_type: MetaParamIn::Query,
        description: Some(param.about.into()),
        required: false,
        deprecated: false,
        explode: !is_in_one_value,
        style: is_in_one_value.then_some(ParameterStyle::Form),
    }
}
