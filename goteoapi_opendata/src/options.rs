//! The module's settings.

use std::path::PathBuf;

use goteoapi::{Context, Settings, SettingsReader};

const DEFAULT_FOLDER: &str = "goteoapi-open-data";
/// The usual licences of open data: their SPDX ids, and their addresses.
const LICENSES: [(&str, &str); 6] = [
    ("CC0-1.0", "https://creativecommons.org/publicdomain/zero/1.0/"),
    ("CC-BY-4.0", "https://creativecommons.org/licenses/by/4.0/"),
    ("CC-BY-SA-4.0", "https://creativecommons.org/licenses/by-sa/4.0/"),
    ("ODbL-1.0", "https://opendatacommons.org/licenses/odbl/1-0/"),
    ("ODC-By-1.0", "https://opendatacommons.org/licenses/by/1-0/"),
    ("PDDL-1.0", "https://opendatacommons.org/licenses/pddl/1-0/"),
];

#[derive(Clone, Debug)]
pub struct License {
    /// As the operator wrote it.
    pub title: String,
    pub id: Option<&'static str>,
    pub url: Option<String>,
}

impl License {
    pub fn new(title: &str) -> Self {
        let plain = |text: &str| text.to_ascii_lowercase().replace(|letter: char| !letter.is_ascii_alphanumeric(), "");
        let known = LICENSES.iter().find(|&&(id, url)| [id, url].map(plain).contains(&plain(title)));
        let address =
            url::Url::parse(title.trim()).ok().filter(|url| url.scheme().starts_with("http")).map(String::from);
        Self {
            title: title.trim().into(),
            id: known.map(|&(id, _)| id),
            url: address.or(known.map(|&(_, url)| url.into())),
        }
    }
}

/// What an edition says of itself, beside its tables.
#[derive(Clone, Debug)]
pub struct Imprint {
    pub license: License,
    pub publisher: String,
    pub publisher_url: String,
    /// In DIR3, Spain's directory of public bodies.
    pub publisher_id: Option<String>,
    /// A web address, or a `mailto:` one.
    pub contact: String,
    /// The three-letter code of the country that the data is mostly about.
    pub country: String,
    pub currency: String,
    /// Where the files are, with a final slash. Without it, their links are relative.
    pub url: Option<String>,
}

impl Imprint {
    /// With the address that a request came to, unless the settings give one.
    pub fn for_request(&self, cx: &Context) -> Self {
        Self { url: self.url.clone().or_else(|| Some(cx.url("/data/"))), ..self.clone() }
    }

    pub fn link(&self, file: &str) -> String {
        match &self.url {
            Some(url) => format!("{url}{file}"),
            None => format!("./{file}"),
        }
    }
}

pub struct Options {
    pub is_on: bool,
    pub folder: PathBuf,
    pub imprint: Imprint,
}

/// Why the data cannot be published with these settings, and what to do.
pub fn obstacle(core: &Settings) -> Option<&'static str> {
    match () {
        () if !core.is_protective() => {
            Some("privacy = \"plain\" would put donors' homes in files that cannot be taken back. Remove it")
        }
        () if core.data_license().is_none() => {
            Some("open data needs a licence. Set `data_license`, as \"CC-BY-SA-4.0\"")
        }
        () if !core.has_module("stats") => Some("its sums come from the `stats` module. Add that to `modules`"),
        () => None,
    }
}

fn code(reader: &mut SettingsReader, key: &'static str, length: usize, fix: &str) -> Option<String> {
    let code = reader.take::<String>(key)?.trim().to_ascii_uppercase();
    if code.len() != length || !code.bytes().all(|byte| byte.is_ascii_alphanumeric()) {
        reader.refuse(key, fix);
    }
    Some(code)
}

fn contact(reader: &mut SettingsReader) -> Option<String> {
    let text = reader.take::<String>("open_data_contact")?.trim().to_owned();
    let is_email = text.contains('@') && !text.contains([':', ' ']);
    let url = url::Url::parse(&if is_email { format!("mailto:{text}") } else { text });
    let url = url.ok().filter(|url| ["mailto", "http", "https"].contains(&url.scheme()));
    if url.is_none() {
        reader.refuse("open_data_contact", "write an e-mail address or a web address");
    }
    url.map(String::from)
}

impl Options {
    pub fn read(reader: &mut SettingsReader, core: &Settings) -> Self {
        let is_on = reader
            .take("open_data")
            .unwrap_or(core.is_demo() && obstacle(core).is_none() && core.has_module("opendata"));
        let is_off = (!core.has_module("opendata")).then_some("the `opendata` module is off. Add it to `modules`");
        if let Some(obstacle) = obstacle(core).or(is_off).filter(|_| is_on) {
            reader.refuse("open_data", obstacle);
        }
        // The demo's editions go with the demo's own folder.
        let beside_demo =
            core.db_uri().file().filter(|_| core.is_demo()).map(|file| file.with_file_name(DEFAULT_FOLDER));
        let url = reader.web_address("open_data_url").or(core.public_url().map(|url| url + "/data"));
        let publisher_url = reader.web_address("open_data_publisher_url").unwrap_or_else(|| core.goteo_url().into());
        Self {
            is_on,
            folder: reader.take("open_data_folder").or(beside_demo).unwrap_or_else(|| DEFAULT_FOLDER.into()),
            imprint: Imprint {
                license: License::new(core.data_license().unwrap_or_default()),
                publisher: reader.take("open_data_publisher").unwrap_or_else(|| "Goteo".into()),
                publisher_id: code(
                    reader,
                    "open_data_publisher_id",
                    9,
                    "write a DIR3 code of nine characters, as \"L01080193\"",
                ),
                contact: contact(reader).unwrap_or_else(|| publisher_url.clone()),
                publisher_url,
                country: code(reader, "open_data_country", 3, "write a code of three letters, as \"ESP\"")
                    .unwrap_or_else(|| "ESP".into()),
                currency: core.currency().into(),
                url: url.map(|url| url + "/"),
            },
        }
    }
}
