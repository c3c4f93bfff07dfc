//! `/explore/`: a dashboard. It is static files; the browser gets every figure from the public API.

use goteoapi::{Module, Reply, Route, Shape, Statistic};

const SCRIPT: &str = "text/javascript; charset=utf-8";
/// Only the map reaches beyond this server: for Leaflet, whose hashes are in map.js, and for its tiles.
const POLICY: &str = "default-src 'none'; connect-src 'self'; script-src 'self' https://unpkg.com/leaflet@1.9.4/dist/; \
    style-src 'self' https://unpkg.com/leaflet@1.9.4/dist/; img-src data: https://tile.openstreetmap.org; \
    base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

const FILES: [(&str, &str, &str); 8] = [
    ("style.css", "text/css; charset=utf-8", include_str!("../assets/style.css")),
    ("api.js", SCRIPT, include_str!("../assets/api.js")),
    ("app.js", SCRIPT, include_str!("../assets/app.js")),
    ("dom.js", SCRIPT, include_str!("../assets/dom.js")),
    ("filters.js", SCRIPT, include_str!("../assets/filters.js")),
    ("map.js", SCRIPT, include_str!("../assets/map.js")),
    ("views.js", SCRIPT, include_str!("../assets/views.js")),
    ("chart.js", SCRIPT, rustlavel_chart::plugin::CHART_JS),
];

/// The module.
pub struct Explorer;

fn file(name: &str, summary: &str, media_type: &'static str, text: &'static str) -> Route {
    let reply = move |_| async move { Ok(Reply::document(media_type, text).header("content-security-policy", POLICY)) };
    Route::get(&format!("/explore/{name}"), summary, reply).constant()
}

impl Module for Explorer {
    fn name(&self) -> &'static str {
        "explorer"
    }

    fn routes(&self, _: &[Statistic]) -> Vec<Route> {
        let page = file(
            "",
            "A dashboard of the data, for a browser.",
            "text/html; charset=utf-8",
            include_str!("../assets/index.html"),
        );
        let parts = FILES.map(|(name, media_type, text)| file(name, "A part of the dashboard.", media_type, text));
        [page.answers_document("text/html", Shape::of::<String>())].into_iter().chain(parts).collect()
    }
}

#[cfg(test)]
mod tests {
    use sha2::{Digest, Sha256};

    #[test]
    fn the_chart_library_is_dist_chart_umd_js_of_the_npm_release_4_5_1() {
        let hash = hex::encode(Sha256::digest(rustlavel_chart::plugin::CHART_JS));
        assert_eq!(hash, "ecc3cd1eeb8c34d2178e3f59fd63ec5a3d84358c11730af0b9958dc886d7652a");
    }
}
