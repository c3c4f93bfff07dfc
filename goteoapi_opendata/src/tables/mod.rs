//! Each table, declared once. Its files, its schema, its part of the page and its features on a map all follow from that.
//!
//! A file cannot be taken back, so these say less than the API: no account, no long text, and days in place of times.

pub mod dataset;
pub mod money;
pub mod places;
pub mod projects;
pub mod terms;

use chrono::NaiveDate;
use goteoapi::ShownTime;

use self::dataset::Schema;

/// Ceuta and Melilla, which are regions, stand for themselves among the provinces.
const OWN_PROVINCES: [&str; 2] = ["ES-CE", "ES-ML"];
/// That of the column `precision`, beside coordinates.
const PRECISION_ABOUT: &str = "How exact its place is: point for a venue or a town. With district, province, region or \
    country, it is somewhere in that, and the coordinates are no address.";

/// The platform stores whole amounts, which the API writes with a decimal.
fn whole(amount: Option<f64>) -> Option<i64> {
    amount.map(|amount| amount as i64)
}

/// An empty text is null, as it must be in CSV.
fn filled(text: &Option<String>) -> Option<&str> {
    text.as_deref().filter(|text| !text.is_empty())
}

fn day(time: Option<ShownTime>) -> Option<NaiveDate> {
    time.map(ShownTime::date)
}

/// The values of a column that need explaining. Any other column has none.
pub fn coded_values(table: &str, column: &str) -> &'static [&'static str] {
    match (table, column) {
        ("projects", "status") => &["in_campaign", "funded", "fulfilled", "unfunded"],
        ("projects", "campaign_type") => &["campaign", "permanent"],
        ("invests", "status") => &["pending", "charged", "paid", "returned", "pool-returned"],
        ("invests", "method") => &["tpv", "stripe", "stripe_subscription", "paypal", "cash", "pool", "drop"],
        ("invests", "source") => &["crowd", "call", "matcher"],
        ("invests", "precision") => &["district", "province", "region", "country"],
        ("calls", "status") => &["applying", "published", "succeeded", "expired"],
        ("rewards", "kind") => &["individual", "social"],
        ("costs", "kind") => &["task", "material", "structure"],
        ("needs", "kind") => &["task", "lend"],
        ("areas", "level") => &["region", "province", "municipality"],
        (_, "precision") => &["point", "district", "province", "region", "country"],
        _ => &[],
    }
}

/// In the order in which a reader wants them.
pub fn schemas() -> Vec<Schema> {
    let mut schemas = vec![
        projects::projects().schema(),
        money::invests().schema(),
        projects::rewards().schema(),
        projects::costs().schema(),
        projects::needs().schema(),
        money::calls().schema(),
        money::matchers().schema(),
        places::areas().schema(),
        places::districts().schema(),
    ];
    schemas.extend(terms::TERMS.iter().map(|terms| terms.dataset().schema()));
    schemas.extend(projects::LINKS.iter().map(|links| links.dataset().schema()));
    schemas
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_manual_has_every_table() {
        let manual = std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/open-data.md")).unwrap();
        let missing = super::schemas().into_iter().filter(|schema| !manual.contains(&format!("`{}`", schema.name)));
        assert_eq!(missing.map(|schema| schema.name).collect::<Vec<_>>(), [""; 0]);
    }
}
