//! `goteoapi clearcache` and `goteoapi renewcache`.

use std::path::Path;

use goteoapi::{SetupError, console};

use crate::{Outcome, load, progress_bar, say};

pub async fn clear(config: Option<&Path>) -> Outcome {
    let (settings, _) = load(config, None)?;
    match console::why_no_shared_cache(&settings) {
        Some(reason) => say!("{reason}"),
        None => say!("Removed {} cached answers.", console::clear_cache(&settings).await?),
    }
    Ok(())
}

pub async fn renew(config: Option<&Path>, execute: bool, all: bool) -> Outcome {
    let (settings, modules) = load(config, None)?;
    if let Some(reason) = console::why_no_shared_cache(&settings) {
        say!("{reason}");
        return Ok(());
    }
    if !execute {
        let due = console::due_entries(&settings, all).await?;
        due.iter().for_each(|(request, time_left)| say!("{:>6} s  {request}", time_left.as_secs()));
        say!("{} to renew. Add --execute to recompute them.", due.len());
        return Ok(());
    }
    let bar = progress_bar("Renewing");
    let mut renewed = 0;
    let mut failed = 0;
    let note = |request: &str, failure: Option<String>, total: usize| {
        bar.set_length(total as u64);
        bar.inc(1);
        *if failure.is_some() { &mut failed } else { &mut renewed } += 1;
        failure.into_iter().for_each(|failure| bar.suspend(|| eprintln!("{request}: {failure}")));
    };
    let has_run = console::renew_cache(settings, modules, all, note).await?;
    bar.finish_and_clear();
    if has_run {
        say!("Renewed {renewed} cached answers.");
    } else {
        say!("Another renewcache is running; nothing was done.");
    }
    if failed == 0 { Ok(()) } else { Err(SetupError::Refused(format!("{failed} could not be renewed"))) }
}
