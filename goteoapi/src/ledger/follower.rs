//! Keeps the facts in step with the database, with nothing but SELECT.
//!
//! A poll looks at the few blocks in which donations appear. A check compares the checksum of every block; it runs
//! beside the polls, and the next one takes in all that it found at once. A SQLite file is read again when it changes.

use std::sync::Arc;
use std::time::Duration;

use chrono::{DateTime, Utc};
use tokio::task::JoinHandle;
use tokio::time::Instant;

use super::facts::{BlockIds, BlockReader, BlockSummary, Facts};
use crate::model::error::SetupError;
use crate::settings::Settings;
use crate::store::file_stamp::FileStamp;
use crate::store::{Db, Layout, ReadTransaction, Session};

/// The longest time between polls.
const POLL_INTERVAL: Duration = Duration::from_secs(1);
/// Checks begin at least this many times their own length apart, so they take a quarter of one core of the database at most.
const CHECK_SPACING: u32 = 4;

/// What a check found.
struct Findings {
    began: DateTime<Utc>,
    took: Duration,
    layout: Layout,
    changed: BlockIds,
}

/// How the facts are tied to the database.
enum Link {
    /// Before the first refresh, and after one that failed midway: any block may be behind.
    Broken,
    MySql {
        session: Box<Session>,
        check: Option<RunningCheck>,
    },
    File(FileStamp),
}

/// Dropping it stops the check.
struct RunningCheck(JoinHandle<Result<Findings, SetupError>>);

impl Drop for RunningCheck {
    fn drop(&mut self) {
        self.0.abort();
    }
}

pub(super) struct Follower {
    settings: Arc<Settings>,
    db: Arc<Db>,
    link: Link,
    pub facts: Facts,
    /// The facts hold every change from before this.
    pub checked_at: DateTime<Utc>,
    next_check: Instant,
    /// No check begins before this, however urgent.
    earliest_check: Instant,
}

async fn check(settings: Arc<Settings>, blocks: Vec<BlockSummary>) -> Result<Findings, SetupError> {
    let began = Utc::now();
    let started = Instant::now();
    let transaction = ReadTransaction::begin(&settings.db_uri, settings.reading_timeout()).await?;
    let layout = transaction.layout.clone();
    let mut changed = BlockIds::default();
    for block in blocks {
        changed.extend(block.has_changed(&transaction).await?.then_some(block.id));
    }
    transaction.finish().await?;
    Ok(Findings { began, took: started.elapsed(), layout, changed })
}

impl Follower {
    pub fn new(settings: Arc<Settings>, db: Arc<Db>) -> Self {
        let checked_at = Utc::now();
        let next_check = Instant::now();
        Self {
            facts: Facts::empty(&settings),
            settings,
            db,
            link: Link::Broken,
            checked_at,
            next_check,
            earliest_check: next_check,
        }
    }

    pub fn poll_interval(&self) -> Duration {
        POLL_INTERVAL.min(self.settings.stats_max_age)
    }

    /// Notes a look at everything, whose checksums took `took`. The next is due a poll early, because it begins with one.
    fn note_check(&mut self, began: DateTime<Utc>, took: Duration) {
        let since = (Utc::now() - began).to_std().unwrap_or_default();
        let after = |spacing: Duration| Instant::now() + spacing.saturating_sub(since);
        self.checked_at = began;
        self.earliest_check = after(took * CHECK_SPACING);
        self.next_check = after(self.settings.stats_max_age - self.poll_interval()).max(self.earliest_check);
    }

    pub fn check_soon(&mut self) {
        self.next_check = self.earliest_check;
    }

    /// Makes the next refresh look at every block.
    pub fn start_over(&mut self) {
        self.link = Link::Broken;
    }

    /// One poll, which gives the number of rows that it read. After a failure the facts must not be used until a later one succeeds.
    pub async fn refresh(&mut self) -> Result<u64, SetupError> {
        match std::mem::replace(&mut self.link, Link::Broken) {
            Link::Broken => self.refresh_all().await,
            Link::File(stamp) => self.poll_file(stamp).await,
            Link::MySql { session, check } => self.poll_mysql(*session, check).await,
        }
    }

    fn reader<'a>(&self, transaction: &'a ReadTransaction) -> BlockReader<'a> {
        BlockReader { transaction, dictionary: self.facts.dictionary.clone(), rows: 0 }
    }

    async fn refresh_all(&mut self) -> Result<u64, SetupError> {
        let began = Utc::now();
        let stamp = self.settings.db_uri.file().map(FileStamp::of);
        let transaction = ReadTransaction::begin(&self.settings.db_uri, self.settings.reading_timeout()).await?;
        if stamp.is_some() || transaction.layout != *self.db.layout() {
            self.facts = Facts::empty(&self.settings);
            self.db.set_layout(transaction.layout.clone());
        }
        let mut reader = self.reader(&transaction);
        self.facts.refresh_all(&mut reader).await?;
        let rows_read = reader.rows;
        self.link = match transaction.into_session().await? {
            Some(session) => Link::MySql { session: session.into(), check: None },
            None => stamp.map_or(Link::Broken, Link::File),
        };
        self.note_check(began, Duration::ZERO);
        Ok(rows_read)
    }

    async fn poll_file(&mut self, stamp: FileStamp) -> Result<u64, SetupError> {
        let began = Utc::now();
        let is_check = Instant::now() >= self.next_check;
        if stamp.has_changed() || (is_check && stamp.may_miss_changes()) {
            return self.refresh_all().await;
        }
        if is_check {
            self.note_check(began, Duration::ZERO);
        }
        self.link = Link::File(stamp);
        Ok(0)
    }

    async fn poll_mysql(&mut self, session: Session, mut running: Option<RunningCheck>) -> Result<u64, SetupError> {
        let mut wanted = self.facts.busy_blocks(self.settings.today());
        let findings = match running.take_if(|check| check.0.is_finished()) {
            Some(mut check) => Some((&mut check.0).await.map_err(|cause| SetupError::Refused(cause.to_string()))??),
            None => None,
        };
        if let Some(findings) = &findings {
            if findings.layout != *self.db.layout() {
                return self.refresh_all().await;
            }
            wanted.extend(&findings.changed);
        }

        let transaction = session.begin(self.settings.reading_timeout()).await?;
        let mut reader = self.reader(&transaction);
        self.facts.refresh(&mut reader, &wanted, self.settings.site.privacy).await?;
        let rows_read = reader.rows;
        let session = transaction.into_session().await?;

        if let Some(findings) = findings {
            self.note_check(findings.began, findings.took);
        }
        if running.is_none() && Instant::now() >= self.next_check {
            running = Some(RunningCheck(tokio::spawn(check(self.settings.clone(), self.facts.summaries()))));
        }
        self.link = session.map_or(Link::Broken, |session| Link::MySql { session: session.into(), check: running });
        Ok(rows_read)
    }
}
