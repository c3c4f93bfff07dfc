//! An edition: all the files, as of one ledger. The same data, settings and day give the same bytes.

mod catalog;
mod contents;
mod package;
mod page;
mod parquet_file;
mod table_files;

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use chrono::{Datelike, NaiveDate};
use goteoapi::Context;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
use zip::write::SimpleFileOptions;

use self::contents::Contents;
use crate::blocking::blocking;
use crate::options::Imprint;
use crate::tables::dataset::Schema;
use crate::tables::schemas;
use crate::texts::{ENGLISH, Language};

pub const PAGE: &str = "index.html";
pub const PACKAGE: &str = "datapackage.json";
pub const ZIP: &str = "goteo.zip";
pub const CATALOG: &str = "catalog.ttl";
pub const READ_ME: &str = "README.txt";
pub const CHECKSUMS: &str = "SHA256SUMS";
/// Beyond it, compressing takes much longer and gains little.
const ZIP_LEVEL: i64 = 3;

/// What a reader should know before using or passing on the files, each by the id of its message.
const CAVEATS: [&str; 5] = ["caveat-rows", "caveat-places", "caveat-withheld", "caveat-money", "caveat-formulas"];

pub fn media_type(file: &str) -> &'static str {
    match file.rsplit('.').next() {
        Some("csv") => "text/csv; charset=utf-8",
        Some("parquet") => "application/vnd.apache.parquet",
        Some("json") => "application/json",
        Some("zip") => "application/zip",
        Some("ttl") => "text/turtle; charset=utf-8",
        Some("html") => "text/html; charset=utf-8",
        _ => "text/plain; charset=utf-8",
    }
}

/// Those of every edition.
pub fn file_names() -> Vec<String> {
    let of_tables =
        schemas().into_iter().flat_map(|schema| ["csv", "parquet"].map(|format| format!("{}.{format}", schema.name)));
    of_tables.chain([PAGE, PACKAGE, ZIP, CATALOG, READ_ME, CHECKSUMS].map(String::from)).collect()
}

#[derive(Clone, Serialize, Deserialize)]
pub struct EditionFile {
    pub name: String,
    pub bytes: u64,
    pub sha256: String,
}

impl EditionFile {
    /// Of a file that is written. It is on the disk afterwards.
    fn seal(folder: &Path, name: &str) -> io::Result<Self> {
        let mut file = File::options().read(true).append(true).open(folder.join(name))?;
        file.sync_all()?;
        let mut digest = Sha256::new();
        let mut piece = vec![0; 1 << 16];
        while let length @ 1.. = file.read(&mut piece)? {
            digest.update(&piece[..length]);
        }
        Ok(Self { name: name.into(), bytes: file.metadata()?.len(), sha256: hex::encode(digest.finalize()) })
    }

    fn write(folder: &Path, name: &str, content: impl AsRef<[u8]>) -> io::Result<Self> {
        std::fs::write(folder.join(name), content)?;
        Self::seal(folder, name)
    }

    /// Without its parameters.
    fn media_type(&self) -> &'static str {
        media_type(&self.name).split(';').next().unwrap_or_default()
    }
}

#[derive(Serialize, Deserialize)]
pub struct Edition {
    pub date: NaiveDate,
    /// The date, and the start of a digest of the tables.
    pub version: String,
    /// All but the page and the catalogue, which depend on the address that they are read at.
    pub files: Vec<EditionFile>,
    /// By the name of each table.
    rows: BTreeMap<String, u64>,
    first_donation: Option<NaiveDate>,
}

impl Edition {
    pub fn file(&self, name: &str) -> Option<&EditionFile> {
        self.files.iter().find(|file| file.name == name)
    }
}

struct WrittenTable<'a> {
    schema: Schema,
    rows: u64,
    csv: &'a EditionFile,
    parquet: &'a EditionFile,
}

/// What the files that describe an edition are made from.
pub struct Description<'a> {
    pub imprint: &'a Imprint,
    pub edition: &'a Edition,
}

impl<'a> Description<'a> {
    fn tables(&self) -> Vec<WrittenTable<'a>> {
        let edition = self.edition;
        let table = |schema: Schema| {
            let file = |format| edition.file(&format!("{}.{format}", schema.name));
            Some(WrittenTable {
                rows: *edition.rows.get(schema.name)?,
                csv: file("csv")?,
                parquet: file("parquet")?,
                schema,
            })
        };
        schemas().into_iter().filter_map(table).collect()
    }

    fn citation(&self, language: &Language) -> String {
        let Imprint { publisher, license, url, .. } = self.imprint;
        let year = self.edition.date.year().to_string();
        let values = [
            ("publisher", &**publisher),
            ("year", &year),
            ("version", &self.edition.version),
            ("license", &license.title),
        ];
        let url = url.as_ref().map(|url| format!(" {url}")).unwrap_or_default();
        language.text_with("citation", &values) + &url
    }

    fn caveats(&self, language: &Language) -> [String; 5] {
        CAVEATS.map(|id| language.text_with(id, &[("currency", &self.imprint.currency)]))
    }

    fn read_me(&self) -> String {
        let [title, summary] = ["title", "summary"].map(|id| ENGLISH.text(id));
        let tables: String =
            self.tables().iter().map(|table| format!("- {}: {}\n", table.csv.name, table.schema.about)).collect();
        let caveats = self.caveats(&ENGLISH).map(|caveat| format!("- {caveat}\n")).concat();
        format!(
            "{title}\n\n{summary}\n{PACKAGE} describes every column, with its type and its references.\n\nCite as:\n{}\n\nTables:\n{tables}\nKnow before you use it:\n{caveats}",
            self.citation(&ENGLISH)
        )
    }

    fn write_zip(&self, folder: &Path) -> io::Result<EditionFile> {
        let day = self.edition.date;
        let date = zip::DateTime::from_date_and_time(day.year() as u16, day.month() as u8, day.day() as u8, 0, 0, 0);
        let options = SimpleFileOptions::default()
            .compression_level(Some(ZIP_LEVEL))
            .last_modified_time(date.unwrap_or_default());
        let mut zip = zip::ZipWriter::new(io::BufWriter::new(File::create(folder.join(ZIP))?));
        for name in [READ_ME, PACKAGE].into_iter().chain(self.tables().into_iter().map(|table| table.csv.name.as_str()))
        {
            let mut file = File::open(folder.join(name))?;
            zip.start_file(name, options.large_file(file.metadata()?.len() > u32::MAX.into()))?;
            io::copy(&mut file, &mut zip)?;
        }
        zip.finish()?.into_inner()?;
        EditionFile::seal(folder, ZIP)
    }

    /// Adds the page and the catalogue to a folder that is hosted as it is.
    pub fn write_for_static_host(&self, folder: &Path) -> io::Result<()> {
        EditionFile::write(folder, CATALOG, self.catalog()?)?;
        EditionFile::write(folder, PAGE, self.plain_page(&ENGLISH)?).map(drop)
    }
}

fn seal(folder: &Path, date: NaiveDate, contents: Contents, imprint: &Imprint) -> io::Result<Edition> {
    let names =
        schemas().into_iter().flat_map(|schema| ["csv", "parquet"].map(|format| format!("{}.{format}", schema.name)));
    let files: Vec<_> = names.map(|name| EditionFile::seal(folder, &name)).collect::<io::Result<_>>()?;
    let of_csv = files.iter().filter(|file| file.name.ends_with(".csv"));
    let digest = Sha256::digest(of_csv.map(|file| file.sha256.as_str()).collect::<String>());
    let version = format!("{date}-{}", hex::encode(&digest[..4]));
    let mut edition = Edition { date, version, files, rows: contents.rows, first_donation: contents.first_donation };

    let description = Description { imprint, edition: &edition };
    let more = [
        EditionFile::write(folder, READ_ME, description.read_me())?,
        EditionFile::write(folder, PACKAGE, package::json(&description)?)?,
        description.write_zip(folder)?,
    ];
    edition.files.extend(more);
    let checksums: String = edition.files.iter().map(|file| format!("{}  {}\n", file.sha256, file.name)).collect();
    edition.files.push(EditionFile::write(folder, CHECKSUMS, checksums)?);
    Ok(edition)
}

/// Writes the edition of `cx`'s ledger into an empty folder.
pub async fn write(cx: Context, imprint: &Imprint, folder: &Path) -> io::Result<Edition> {
    let date = cx.settings().today();
    let contents = contents::write(&cx, folder).await?;
    // The ledger may be an old one by now, and the rest does not need it.
    drop(cx);
    blocking(|| seal(folder, date, contents, imprint)).await
}
