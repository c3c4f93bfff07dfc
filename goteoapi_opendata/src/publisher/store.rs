//! Editions on the server's disk. Each has a folder, and counts once that has its record.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use goteoapi::Context;
use goteoapi::ledger::Disclosure;
use serde::{Deserialize, Serialize};

use crate::blocking::blocking;
use crate::edition::{self, Edition};
use crate::options::Imprint;

/// It is not served. One that cannot be read, as after an upgrade, only means that a new edition is written.
const RECORD: &str = "edition.json";
const LOCK: &str = "lock";

#[derive(Serialize, Deserialize)]
pub struct Stored {
    #[serde(skip)]
    pub folder: PathBuf,
    pub edition: Edition,
    pub written_at: SystemTime,
    pub disclosure: Disclosure,
}

/// A folder that no other process uses, for as long as this is held.
pub struct Store {
    folder: PathBuf,
    _lock: File,
}

impl Store {
    /// Takes the first numbered folder in `root` that is free, so that replicas can share a machine.
    pub fn claim(root: &Path) -> io::Result<Self> {
        let mut number = 1;
        loop {
            let folder = root.join(number.to_string());
            fs::create_dir_all(&folder)?;
            let lock = File::create(folder.join(LOCK))?;
            match lock.try_lock() {
                Ok(()) => return Ok(Self { folder, _lock: lock }),
                Err(fs::TryLockError::WouldBlock) => number += 1,
                Err(fs::TryLockError::Error(cause)) => return Err(cause),
            }
        }
    }

    fn folders(&self) -> impl Iterator<Item = PathBuf> {
        fs::read_dir(&self.folder)
            .into_iter()
            .flatten()
            .flatten()
            .map(|entry| entry.path())
            .filter(|path| path.is_dir())
    }

    /// The newest whole edition that an earlier run has left.
    pub fn last(&self) -> Option<Stored> {
        let read = |folder: PathBuf| {
            let stored: Stored = serde_json::from_slice(&fs::read(folder.join(RECORD)).ok()?).ok()?;
            Some(Stored { folder, ..stored }).filter(Stored::is_whole)
        };
        self.folders().filter_map(read).max_by_key(|stored| stored.written_at)
    }

    /// Downloads under way have their files open, and go on.
    pub fn remove_all_but(&self, kept: Option<&Stored>) {
        for folder in self.folders().filter(|folder| kept.is_none_or(|kept| kept.folder != *folder)) {
            if let Err(cause) = fs::remove_dir_all(&folder) {
                tracing::warn!(%cause, folder = %folder.display(), "an old edition of the open data cannot be removed");
            }
        }
    }

    pub async fn write(&self, cx: Context, imprint: &Imprint, disclosure: Disclosure) -> io::Result<Stored> {
        let written_at = SystemTime::now();
        let folder = self
            .folder
            .join(written_at.duration_since(SystemTime::UNIX_EPOCH).unwrap_or_default().as_micros().to_string());
        fs::create_dir_all(&folder)?;
        let edition = edition::write(cx, imprint, &folder).await?;
        let stored = Stored { folder, edition, written_at, disclosure };
        blocking(|| fs::write(stored.folder.join(RECORD), serde_json::to_vec(&stored)?)).await?;
        Ok(stored)
    }
}

impl Stored {
    pub fn is_whole(&self) -> bool {
        let is_there = |file: &edition::EditionFile| {
            self.folder.join(&file.name).metadata().is_ok_and(|found| found.len() == file.bytes)
        };
        self.edition.files.iter().all(is_there)
    }
}
