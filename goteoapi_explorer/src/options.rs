//! The module's settings.

use goteoapi::{Settings, SettingsReader};

#[derive(Default)]
pub struct Options {
    /// Whether pages need no key.
    pub is_public: bool,
    pub tiles: Option<Tiles>,
}

pub struct Tiles {
    /// With `{z}`, `{x}` and `{y}`.
    pub template: String,
    pub origin: String,
    pub credit: String,
    pub credit_url: Option<String>,
}

impl Tiles {
    fn read(reader: &mut SettingsReader) -> Option<Self> {
        let credit: Option<String> = reader.take("explorer_tiles_credit");
        let credit_url = reader.web_address("explorer_tiles_credit_url");
        let template: String = reader.take("explorer_tiles")?;
        let url = url::Url::parse(&template).ok().filter(|url| url.scheme().starts_with("http"));
        let origin = url.map(|url| url.origin().ascii_serialization()).filter(|origin| !origin.contains('{'));
        let is_template = ["{z}", "{x}", "{y}"].iter().all(|part| template.contains(part));
        let Some((origin, credit)) = origin.filter(|_| is_template).zip(credit) else {
            let fix =
                "write an address such as \"https://example.org/{z}/{x}/{y}.png\", and set explorer_tiles_credit too";
            reader.refuse("explorer_tiles", fix);
            return None;
        };
        Some(Self { template, origin, credit, credit_url })
    }
}

impl Options {
    pub fn read(reader: &mut SettingsReader, settings: &Settings) -> Self {
        let is_public = reader.take("explorer_public").unwrap_or(false) || !settings.auth_enabled();
        Self { is_public, tiles: Tiles::read(reader) }
    }
}
