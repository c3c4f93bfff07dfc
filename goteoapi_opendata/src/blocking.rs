//! Work that blocks its thread, within a task.

/// The runtime can shut down during `block_in_place`, and the task would then go on to panic at its next timer.
/// So this goes back to the runtime afterwards, which ends the task if it has shut down.
pub async fn blocking<T>(work: impl FnOnce() -> T) -> T {
    let outcome = tokio::task::block_in_place(work);
    tokio::task::yield_now().await;
    outcome
}

#[cfg(test)]
mod tests {
    use std::sync::mpsc::channel;

    use super::blocking;

    #[test]
    fn a_task_does_not_go_on_after_a_shutdown_during_its_work() {
        let runtime = tokio::runtime::Builder::new_multi_thread().worker_threads(1).build().unwrap();
        let (until_shutdown, shutdown) = channel::<()>();
        runtime.spawn(async move { (std::future::pending::<()>().await, until_shutdown) });
        let (report, reports) = channel();
        runtime.spawn(async move {
            let working = report.clone();
            _ = blocking(move || (working.send("working"), shutdown.recv())).await;
            report.send("went on")
        });
        assert_eq!(reports.recv(), Ok("working"));
        drop(runtime);
        assert_eq!(reports.iter().next(), None);
    }
}
