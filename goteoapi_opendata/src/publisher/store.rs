//! Editions on the server's disk. Replicas that share the folder take turns to write, and all serve the current one.

use std::fs::{self, File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use chrono::{DateTime, Utc};
use goteoapi::Context;
use goteoapi::ledger::Disclosure;
use serde::{Deserialize, Serialize};

use crate::blocking::blocking;
use crate::edition::{self, Edition};
use crate::options::Imprint;

/// An edition's folder is named this and a number.
const PREFIX: &str = "goteoapi-edition-";
/// It has the name of the current edition's folder.
const CURRENT: &str = "goteoapi-current";
const NEXT: &str = "goteoapi-next";
const LOCK: &str = "goteoapi-lock";
/// It is not served. One that cannot be read, as after an upgrade, only means that a new edition is written.
const RECORD: &str = "edition.json";

#[derive(Serialize, Deserialize)]
pub struct Stored {
    #[serde(skip)]
    pub folder: PathBuf,
    pub edition: Edition,
    pub written_at: SystemTime,
    /// It has every change from before the first, and none from after the second.
    pub checked_at: DateTime<Utc>,
    pub begun_at: DateTime<Utc>,
    pub disclosure: Disclosure,
}

pub struct Store {
    pub root: PathBuf,
}

/// The right to write and to delete, which one process has at a time.
pub struct Writer<'a> {
    store: &'a Store,
    _lock: File,
}

fn is_name_of_edition(name: &str) -> bool {
    name.strip_prefix(PREFIX).is_some_and(|number| number.parse::<u64>().is_ok())
}

/// It deletes only the files that an edition has. Downloads under way have theirs open, and go on.
fn remove(folder: &Path) -> io::Result<()> {
    for name in edition::file_names().iter().map(String::as_str).chain([RECORD]) {
        fs::remove_file(folder.join(name))
            .or_else(|cause| if cause.kind() == io::ErrorKind::NotFound { Ok(()) } else { Err(cause) })?;
    }
    fs::remove_dir(folder)
}

impl Store {
    pub fn current_folder(&self) -> Option<PathBuf> {
        let name = fs::read_to_string(self.root.join(CURRENT)).ok()?;
        is_name_of_edition(&name).then(|| self.root.join(name))
    }

    /// `None` while another process is writing. The folder is made anew, if it has gone.
    pub fn writer(&self) -> io::Result<Option<Writer<'_>>> {
        fs::create_dir_all(&self.root)?;
        let lock = File::create(self.root.join(LOCK))?;
        match lock.try_lock() {
            Ok(()) => Ok(Some(Writer { store: self, _lock: lock })),
            Err(TryLockError::WouldBlock) => Ok(None),
            Err(TryLockError::Error(cause)) => Err(cause),
        }
    }
}

impl Writer<'_> {
    fn remove_all_but(&self, kept: Option<PathBuf>) {
        let entries = fs::read_dir(&self.store.root).into_iter().flatten().flatten();
        let editions = entries.filter(|entry| entry.file_name().to_str().is_some_and(is_name_of_edition));
        for folder in editions.map(|entry| entry.path()).filter(|folder| Some(folder) != kept.as_ref()) {
            if let Err(cause) = remove(&folder) {
                tracing::warn!(%cause, folder = %folder.display(), "an old edition of the open data cannot be removed");
            }
        }
    }

    pub fn remove_old(&self) {
        self.remove_all_but(self.store.current_folder());
    }

    pub fn remove_all(&self) {
        self.remove_all_but(None);
    }

    /// It is not served until it is [published](Self::publish).
    pub async fn write(&self, cx: Context, imprint: &Imprint) -> io::Result<Stored> {
        let (checked_at, begun_at) = (cx.checked_at(), Utc::now());
        let disclosure = blocking(|| Disclosure::of(cx.ledger(), cx.settings())).await;
        let folder = self.store.root.join(format!("{PREFIX}{}", begun_at.timestamp_micros()));
        fs::create_dir(&folder)?;
        let edition = edition::write(cx, imprint, &folder).await?;
        let stored = Stored { folder, edition, written_at: SystemTime::now(), checked_at, begun_at, disclosure };
        blocking(|| fs::write(stored.folder.join(RECORD), serde_json::to_vec(&stored)?)).await?;
        Ok(stored)
    }

    pub fn publish(&self, stored: &Stored) -> io::Result<()> {
        let next = self.store.root.join(NEXT);
        fs::write(&next, stored.folder.file_name().unwrap_or_default().as_encoded_bytes())?;
        fs::rename(next, self.store.root.join(CURRENT))
    }
}

impl Stored {
    pub fn read(folder: PathBuf) -> Option<Self> {
        let stored: Self = serde_json::from_slice(&fs::read(folder.join(RECORD)).ok()?).ok()?;
        Some(Self { folder, ..stored }).filter(Self::is_whole)
    }

    pub fn is_whole(&self) -> bool {
        let is_there = |file: &edition::EditionFile| {
            self.folder.join(&file.name).metadata().is_ok_and(|found| found.len() == file.bytes)
        };
        self.edition.files.iter().all(is_there)
    }
}
