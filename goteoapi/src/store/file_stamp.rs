//! Tells whether a SQLite file has changed, without opening it: closing any handle would drop the process's locks.

use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

/// The coarsest clock of a file system. Two writes this close together may leave the same time.
const CLOCK_GRAIN: Duration = Duration::from_secs(2);

/// The time and length of a file, and of its write-ahead log.
type Marks = [Option<(SystemTime, u64)>; 2];

pub(crate) struct FileStamp {
    path: PathBuf,
    marks: Marks,
    taken: SystemTime,
}

fn marks(path: &Path) -> Marks {
    [path.to_owned(), PathBuf::from(format!("{}-wal", path.display()))].map(|path| {
        // A reader may leave an empty log behind, which is no change.
        let file = path.metadata().ok().filter(|file| file.len() > 0)?;
        Some((file.modified().ok()?, file.len()))
    })
}

impl FileStamp {
    pub fn of(path: &Path) -> Self {
        Self { path: path.to_owned(), taken: SystemTime::now(), marks: marks(path) }
    }

    pub fn has_changed(&self) -> bool {
        marks(&self.path) != self.marks
    }

    /// Whether it was taken so soon after a write that another could go unseen.
    pub fn may_miss_changes(&self) -> bool {
        self.marks.iter().flatten().any(|&(modified, _)| modified + CLOCK_GRAIN > self.taken)
    }
}
