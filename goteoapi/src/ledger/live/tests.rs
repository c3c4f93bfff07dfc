use super::*;

#[tokio::test]
async fn the_overlap_ends_with_the_last_reader_or_at_the_deadline() {
    let reader = Arc::new(());
    freed(Arc::downgrade(&reader), Instant::now() + OVERLAP_POLL).await;

    let mut overlap = Box::pin(freed(Arc::downgrade(&reader), Instant::now() + Duration::from_secs(3600)));
    assert!((&mut overlap).now_or_never().is_none());
    drop(reader);
    assert!(tokio::time::timeout(Duration::from_secs(60), overlap).await.is_ok());
}

#[tokio::test]
async fn a_new_day_rebuilds_the_ledger_and_reads_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let uri = crate::DbUri::sqlite(&folder.path().join("demo.db"));
    let settings = Arc::new(Settings::load(crate::SettingsReader::default(), &mut [], Some(uri)).unwrap());
    crate::console::demo(settings.db_uri(), 0.001, settings.today(), |_, _| {}).await.unwrap();
    let db = Arc::new(Db::open(&settings).await.unwrap());
    let live = LiveLedger::default();
    let mut task = RefreshTask::new(settings, db, None);
    let counts = || (live.counts().rebuilds, live.counts().rows_read);

    task.round(&live).await.unwrap();
    let (_, rows) = counts();
    task.round(&live).await.unwrap();
    assert_eq!(counts(), (1, rows));
    task.built_from.as_mut().unwrap().today = NaiveDate::MIN;
    task.round(&live).await.unwrap();
    assert_eq!(counts(), (2, rows));
}
