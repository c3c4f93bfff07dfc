use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use crate::model::error::Result;
use crate::settings::{Settings, SettingsReader};

fn read(query: &str, body: &[u8]) -> Result<Query> {
    let settings = Settings::load(SettingsReader::default(), &mut [], None).unwrap();
    let own = vec![Param::words(), Param::sort(["amount", "distance"]), Param::cursor(), Param::table_format()];
    let params = [Param::filters(), Param::own_filters(RecordKind::Projects), Param::paging(), own].concat();
    Query::read(&params, &pairs(query, body, |name| name == "project")?, &settings, &Default::default())
}

#[test]
fn spellings_of_one_request_are_normalised_alike() {
    let expected = "?from_date=2015-01-01&category=2&category=6&lang=es&lang=en&limit=50";
    for (query, body) in [
        ("limit=99&lang=ES,es-ES,eng,fr&category=2,+6+,2&from_date=2015&node=&unknown=1", ""),
        ("lang=es", "lang=en&category[]=2&category[]=6&from_date=20150101&limit=99999999999999999999"),
        (
            "",
            r#"{"category": [2, "6"], "lang": ["es", "en"], "limit": 50, "from_date": "1 Jan 2015", "node": null, "x": {}}"#,
        ),
    ] {
        assert_eq!(read(query, body.as_bytes()).unwrap().encode(&[]), expected);
    }
}

#[test]
fn every_bad_parameter_is_named_at_once() {
    let refusal = read("page=-1&sdg=1.5&sort=size", b"").unwrap_err().to_string();
    assert!(
        ["[page: ", "[sdg: ", "not one of: amount, distance"].iter().all(|part| refusal.contains(part)),
        "{refusal}"
    );
    assert!(read("", br#"{"project": [[1]]}"#).unwrap_err().to_string().contains("[project: "));
}

/// Text that is near to valid values, where parsers break.
fn hostile_value() -> impl Strategy<Value = String> {
    let date = "[-+]?[0-9]{0,9}([-/. T:][0-9]{0,5}){0,6}(Z|[-+ ][0-9]{2}:?[0-9]{2})?";
    let numbers = "((-?[0-9]{0,3}(\\.[0-9]{0,3})?(e-?[0-9]{1,3})?|nan|inf| ),){0,4}[0-9]{0,3}";
    prop_oneof![
        date,
        numbers,
        "(Sun, )?[0-9]{1,2} (Oct|Feb) [0-9]{1,7}( 2[34]:59:6[01] [-+][0-9]{4})?",
        "\\PC{0,12}",
        ".{0,12}"
    ]
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 3000, rng_seed: RngSeed::Fixed(2), failure_persistence: None, ..ProptestConfig::default() })]

    /// Links and cache renewal read normalised queries again.
    #[test]
    fn any_value_is_refused_or_survives_a_round_trip(
        name in "from_date|to_date|location|bbox|lang|page|limit|project|category|status|q|sort|cursor",
        value in hostile_value(),
    ) {
        let query = form_urlencoded::Serializer::new(String::new()).append_pair(&name, &value).finish();
        match read(&query, b"") {
            Ok(query) => {
                let normal = query.encode(&[]);
                prop_assert_eq!(read(normal.trim_start_matches('?'), b"").unwrap().encode(&[]), normal);
            }
            Err(refusal) => prop_assert!(refusal.to_string().contains(&name)),
        }
    }
}
