//! An edition: all the files, as of one ledger. The same data, settings and day give the same bytes.

mod catalog;
mod contents;
mod package;
mod page;
mod parquet_file;
mod table_files;

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use chrono::{Datelike, NaiveDate};
use goteoapi::Context;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
use zip::write::SimpleFileOptions;

use crate::blocking::blocking;
use crate::options::Imprint;
use crate::tables::dataset::Schema;
use crate::tables::schemas;

pub const PAGE: &str = "index.html";
pub const PACKAGE: &str = "datapackage.json";
pub const ZIP: &str = "goteo.zip";
pub const CATALOG: &str = "catalog.ttl";
pub const READ_ME: &str = "README.txt";
pub const CHECKSUMS: &str = "SHA256SUMS";
/// Beyond it, compressing takes much longer and gains little.
const ZIP_LEVEL: i64 = 3;

pub const TITLE: &str = "Goteo open data";
const SUMMARY: &str = "The published projects of the Goteo crowdfunding platform, with their donations, rewards, budgets, \
    matching funds and places. No table names an account.";
/// What a reader should know before using or passing on the files.
const CAVEATS: [&str; 5] = [
    "A row of donations still tells its project, amount, day and way of paying, and often a province. Someone who knows some \
    of these about a person, as from the platform's own pages, can pick out their row and learn the rest. Do not try to.",
    "Anonymous donations have no place, and many others have none. What the people of an area gave is exact for those whose place is \
    known, and empty where they are fewer than ten.",
    "Projects that the publisher withholds are in no table. Where only their amounts are withheld, their donations and costs are left out.",
    "Money is in whole units of the platform's currency. What projects raised is the sum of the donations that are no top-up. It includes what later went back.",
    "In the CSV files, a text that a spreadsheet would run as a formula begins with an added apostrophe. The Parquet files have it as it is.",
];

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
    pub files: Vec<EditionFile>,
}

struct WrittenTable {
    schema: Schema,
    rows: u64,
    csv: EditionFile,
    parquet: EditionFile,
}

/// What the files that describe an edition are made from.
struct Description<'a> {
    imprint: &'a Imprint,
    date: NaiveDate,
    version: String,
    tables: Vec<WrittenTable>,
}

impl Description<'_> {
    fn citation(&self) -> String {
        let Imprint { publisher, license, url, .. } = self.imprint;
        let url = url.as_ref().map(|url| format!(" {url}")).unwrap_or_default();
        format!(
            "{publisher} ({}). {TITLE}, version {} [Data set]. Licence: {}.{url}",
            self.date.year(),
            self.version,
            license.title
        )
    }

    fn read_me(&self) -> String {
        let tables: String =
            self.tables.iter().map(|table| format!("- {}: {}\n", table.csv.name, table.schema.about)).collect();
        let caveats: String = CAVEATS.iter().map(|caveat| format!("- {caveat}\n")).collect();
        format!(
            "{TITLE}\n\n{SUMMARY}\n{PACKAGE} describes every column, with its type and its references.\n\nCite as:\n{}\n\nTables:\n{tables}\nKnow before you use it:\n{caveats}",
            self.citation()
        )
    }

    fn write_zip(&self, folder: &Path) -> io::Result<EditionFile> {
        let date = zip::DateTime::from_date_and_time(
            self.date.year() as u16,
            self.date.month() as u8,
            self.date.day() as u8,
            0,
            0,
            0,
        );
        let options = SimpleFileOptions::default()
            .compression_level(Some(ZIP_LEVEL))
            .last_modified_time(date.unwrap_or_default());
        let mut zip = zip::ZipWriter::new(io::BufWriter::new(File::create(folder.join(ZIP))?));
        for name in [READ_ME, PACKAGE].into_iter().chain(self.tables.iter().map(|table| table.csv.name.as_str())) {
            let mut file = File::open(folder.join(name))?;
            zip.start_file(name, options.large_file(file.metadata()?.len() > u32::MAX.into()))?;
            io::copy(&mut file, &mut zip)?;
        }
        zip.finish()?.into_inner()?;
        EditionFile::seal(folder, ZIP)
    }

    fn write(self, folder: &Path) -> io::Result<Edition> {
        let mut files: Vec<_> =
            self.tables.iter().flat_map(|table| [table.csv.clone(), table.parquet.clone()]).collect();
        files.push(EditionFile::write(folder, READ_ME, self.read_me())?);
        files.push(EditionFile::write(folder, PACKAGE, package::json(&self)?)?);
        let zip = self.write_zip(folder)?;
        files.push(EditionFile::write(folder, CATALOG, catalog::turtle(&self, &zip)?)?);
        files.push(EditionFile::write(folder, PAGE, page::html(&self, &zip)?)?);
        files.push(zip);
        let checksums: String = files.iter().map(|file| format!("{}  {}\n", file.sha256, file.name)).collect();
        files.push(EditionFile::write(folder, CHECKSUMS, checksums)?);
        Ok(Edition { date: self.date, version: self.version, files })
    }
}

/// Writes the edition of `cx`'s ledger into an empty folder.
pub async fn write(cx: Context, imprint: &Imprint, folder: &Path) -> io::Result<Edition> {
    let date = cx.settings().today();
    let rows = contents::write(&cx, folder).await?.rows;
    // The ledger may be an old one by now, and the rest does not need it.
    drop(cx);
    blocking(|| {
        let seal = |schema: Schema| {
            let file = |format| EditionFile::seal(folder, &format!("{}.{format}", schema.name));
            Ok(WrittenTable {
                rows: rows.get(schema.name).copied().unwrap_or(0),
                csv: file("csv")?,
                parquet: file("parquet")?,
                schema,
            })
        };
        let tables: Vec<WrittenTable> = schemas().into_iter().map(seal).collect::<io::Result<_>>()?;
        let digest = Sha256::digest(tables.iter().map(|table| table.csv.sha256.as_str()).collect::<String>());
        let version = format!("{date}-{}", hex::encode(&digest[..4]));
        Description { imprint, date, version, tables }.write(folder)
    })
    .await
}
