use super::*;

fn load(file: &[u8], env: &[(&str, &str)]) -> Result<Settings, String> {
    let env = env.iter().map(|&(name, value)| (name.to_owned(), value.to_owned()));
    let reader = SettingsReader::from_bytes("api.toml", file, env);
    reader.and_then(|reader| Settings::load(reader, &mut [], None)).map_err(|fault| fault.to_string())
}

#[test]
fn files_saved_on_windows_load() {
    let text = "description = \"Señal\"\r\ninitial_year = 2015\r\n";
    let marked = format!("\u{feff}{text}");
    let little = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>();
    let big = marked.encode_utf16().flat_map(u16::to_be_bytes).collect();
    for bytes in [marked.clone().into_bytes(), little(&marked), big] {
        let site = load(&bytes, &[]).unwrap().site;
        assert_eq!((site.description.as_str(), site.initial_year), ("Señal", 2015));
    }
    let unmarked = little("initial_year = 2015");
    assert_eq!(load(&unmarked, &[]).err().unwrap(), "api.toml is not UTF-8 text. Save it as UTF-8");
}

#[test]
fn the_environment_wins_and_takes_plain_forms() {
    let env = [
        ("GOTEOAPI_REQUESTS_LIMIT", "7"),
        ("GOTEOAPI_AUTH_ENABLED", "False"),
        ("GOTEOAPI_SECRET_KEY", "12345"),
        ("GOTEOAPI_TRUSTED_PROXIES", "10.0.0.0/8, ::1"),
        ("GOTEOAPI_USERS", "{ bot = { password = \"x\" } }"),
        ("GOTEOAPI_SERVICE_HOST", "10.1.1.1"),
    ];
    let access = load(b"requests_limit = 1", &env).unwrap().access;
    assert_eq!((access.requests_limit, access.auth_enabled, access.secret_key.as_str()), (7, false, "12345"));
    assert_eq!((access.trusted_proxies.len(), access.user("bot").unwrap().password.as_str()), (2, "x"));
}

#[test]
fn a_fault_names_its_key_and_fix_but_not_its_value() {
    for (file, expected) in [
        ("request_limit = 3", "unknown setting `request_limit` (api.toml). Did you mean `requests_limit`?"),
        ("DB_URI = 'hunter2'", "Did you mean `db_uri`?"),
        ("requests_limit = 'hunter2'", "setting `requests_limit` (api.toml): write a whole number"),
        ("timezone = 'Mars'", "`timezone` (api.toml): write an IANA zone"),
        ("cache_type = 'disk'", "`null`, `simple`, `redis`"),
        ("cache_type = 'redis'", "set redis_url too"),
        ("request_timeout = nan", "`request_timeout` (api.toml): write a number from 0.1"),
        ("users = { a = 'hunter2' }", "[users.NAME]"),
        ("[users.a]\npassword = '$argon2id$hunter2'", "hash-password"),
        ("\nsecret_key = hunter2", "api.toml, line 2"),
        ("modules = ['nope']", "no module `nope`"),
        ("settings_version = 2", "Upgrade"),
    ] {
        let fault = load(file.as_bytes(), &[]).err().unwrap();
        assert!(fault.contains(expected) && !fault.contains("hunter2"), "{file}: {fault}");
    }
}

#[test]
fn every_setting_is_in_the_manual() {
    let manual = std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/settings.md")).unwrap();
    let mut reader = SettingsReader::default();
    Settings::read(&mut reader, Vec::new(), None);
    let missing: Vec<_> = reader.known_keys().into_iter().filter(|key| !manual.contains(&format!("`{key}`"))).collect();
    assert_eq!(missing, [""; 0]);
}
