//! The OpenAPI document and Swagger UI.

use crate::support::*;

#[test]
fn the_stored_document_is_what_the_code_generates() {
    let generated = Database::demo(0.0).setup().with("auth_enabled", true).start().get("/spec").ok().text() + "\n";
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../specs/openapi.json");
    if std::env::var_os("UPDATE_SPEC").is_some() {
        std::fs::write(path, &generated).unwrap();
    }
    assert!(
        std::fs::read_to_string(path).unwrap() == generated,
        "specs/openapi.json is out of date; run the tests with UPDATE_SPEC=1"
    );
}

#[test]
fn every_parameter_and_field_is_described() {
    fn undescribed(value: &Value, found: &mut Vec<String>) {
        let fields = value["properties"].as_object().into_iter().flatten().map(|(name, field)| (name.clone(), field));
        let parameters = value["parameters"]
            .as_array()
            .into_iter()
            .flatten()
            .map(|parameter| (parameter["name"].to_string(), parameter));
        found.extend(
            fields
                .chain(parameters)
                .filter(|(_, one)| one["description"].as_str().is_none_or(str::is_empty))
                .map(|(name, _)| name),
        );
        let children = value
            .as_object()
            .into_iter()
            .flat_map(|members| members.values())
            .chain(value.as_array().into_iter().flatten());
        children.for_each(|child| undescribed(child, found));
    }
    let spec = village().json("/spec");
    let mut found = Vec::new();
    undescribed(&spec, &mut found);
    assert_eq!(found, [""; 0]);
    assert!(spec["paths"]["/projects/"]["get"]["parameters"].as_array().unwrap().len() > 15);
}

#[test]
fn swagger_ui_loads_nothing_from_elsewhere() {
    let server = village();
    let page = server.get("/apidocs/index.html").ok().text();
    assert!(
        page.contains("SwaggerUIBundle(")
            && page.contains("/projects/{id}")
            && !page.contains("<script src=")
            && !page.contains("<link rel=")
    );
    assert!(server.get("/apidocs/index.html/oauth-receiver.html").ok().text().contains("swaggerUIRedirectOauth2"));
}

#[test]
fn a_module_that_is_off_leaves_no_trace() {
    let setup = Database::village().setup();
    for (modules, gone, kept) in [
        ("reports", "/digests/", "/reports/money/"),
        ("digests", "/reports/", "/digests/licenses/"),
        ("reports", "/stats/", "/nodes/"),
        ("feeds", "/explore/", "/feeds/projects"),
        ("[]", "/subscriptions/", "/licenses/"),
    ] {
        let server = setup.clone().with("modules", modules).start();
        assert_eq!((server.get(gone).status, server.get(kept).status), (404, 200));
        for document in ["/", "/spec"] {
            let text = server.get(document).text();
            assert!(!text.contains(gone) && text.contains(kept), "{document} with {modules}");
        }
    }
}

#[test]
fn operations_have_tags_readable_ids_examples_and_numbers() {
    let spec = village().json("/spec");
    let operations: Vec<&Value> =
        spec["paths"].as_object().unwrap().values().flat_map(|path| path.as_object().unwrap().values()).collect();
    let ids: std::collections::BTreeSet<_> =
        operations.iter().map(|one| one["operationId"].as_str().unwrap()).collect();
    assert_eq!(ids.len(), operations.len());
    assert!(
        ["list_projects", "get_project", "list_project_donors", "create_subscription"]
            .iter()
            .all(|id| ids.contains(id))
    );
    assert!(operations.iter().all(|operation| operation["tags"][0].as_str().unwrap().len() > 1));
    let limit = json!({"anyOf": [{"type": "integer"}, {"enum": ["all"]}], "example": 50});
    for (path, name, schema) in [
        ("/projects/", "limit", limit),
        ("/digests/licenses/", "year", json!({"type": "integer", "example": 2020})),
        ("/invests/{id}", "id", json!({"type": "integer"})),
    ] {
        let parameters = spec["paths"][path]["get"]["parameters"].as_array().unwrap();
        let parameter = parameters.iter().find(|parameter| parameter["name"] == name).unwrap();
        assert_has(&parameter["schema"], schema);
    }
}
