//! `goteoapi serve`.

use std::path::Path;

use goteoapi::{App, DbUri, console};

use crate::{Outcome, inspect_before_reading, load, progress, say};

/// 10,000 users, 500 projects and 20,000 donations: enough to explore, and made in a moment.
pub const DEMO_SCALE: f64 = 0.05;

/// What the demo suggests, each with the modules that it needs.
const TO_TRY: [(&[&str], &str); 9] = [
    (&["explorer"], "/explore/"),
    (&["opendata", "stats"], "/data/"),
    (&[], "/apidocs/index.html"),
    (&[], "/projects/?sort=-amount&lang=en"),
    (&[], "/projects/?location=41.39,2.16,50"),
    (&["reports"], "/reports/summary/?lang=en"),
    (&["reports", "digests"], "/digests/reports/money/?format=csv"),
    (&["stats"], "/stats/invests/?by=project_area&measures=pledged,donors&sort=-pledged"),
    (&[], "/login  (user goteo, password goteo)"),
];

/// Ends at Ctrl-C or SIGTERM. It listens from the call, not from the first poll.
pub fn stop_signal() -> impl Future<Output = ()> {
    #[cfg(unix)]
    let terminate = tokio::signal::unix::signal(tokio::signal::unix::SignalKind::terminate());
    async move {
        #[cfg(unix)]
        if let Ok(mut terminate) = terminate {
            return tokio::select! { _ = terminate.recv() => {}, _ = tokio::signal::ctrl_c() => {} };
        }
        drop(tokio::signal::ctrl_c().await);
    }
}

/// Reads the settings again at each SIGHUP. It listens from the call, so that a signal during the start waits its turn.
#[cfg(unix)]
fn reload_on_hangup(config: Option<&Path>, demo: Option<DbUri>) -> impl FnOnce(App) + use<> {
    let hangups = tokio::signal::unix::signal(tokio::signal::unix::SignalKind::hangup());
    let config = config.map(Path::to_owned);
    move |app| {
        let Ok(mut hangups) = hangups else { return };
        tokio::spawn(async move {
            while hangups.recv().await.is_some() {
                match load(config.as_deref(), demo.clone()) {
                    Ok((newer, _)) => {
                        app.reload(&newer);
                        tracing::info!("read `users` and the publication policy again; other settings need a restart");
                    }
                    Err(cause) => tracing::error!(%cause, "the settings cannot be read again; the old ones stay"),
                }
            }
        });
    }
}

#[cfg(not(unix))]
fn reload_on_hangup(_: Option<&Path>, _: Option<DbUri>) -> impl FnOnce(App) + use<> {
    drop
}

pub async fn serve(config: Option<&Path>, bind: Option<&str>, demo_folder: Option<&Path>) -> Outcome {
    let demo = demo_folder.map(|folder| DbUri::sqlite(&folder.join("demo.db")));
    let is_demo = demo.is_some();
    let start_reloading = reload_on_hangup(config, demo.clone());
    let (settings, modules) = load(config, demo)?;
    let setup = console::ServerSetup::check(&settings)?;
    console::log_version(&settings);
    let _log = console::start_logging(&settings);
    // The demo's own account is goteo:goteo on purpose.
    for warning in setup.warnings.iter().filter(|warning| !(is_demo && warning.contains("`goteo`"))) {
        eprintln!("warning: {warning}");
    }
    let suggestions: Vec<_> =
        TO_TRY.iter().filter(|(needed, _)| is_demo && needed.iter().all(|name| settings.has_module(name))).collect();
    let open = async {
        if is_demo {
            console::demo(settings.db_uri(), DEMO_SCALE, settings.today(), progress("Inventing campaigns")).await?;
        }
        inspect_before_reading(&settings).await?;
        App::open(settings, modules).await
    };
    let mut stop = std::pin::pin!(stop_signal());
    let app = tokio::select! { app = open => app?, () = &mut stop => return Ok(()) };
    start_reloading(app.clone());
    let ready = |url: &str| {
        say!("Listening on {url}");
        if is_demo {
            say!("\nThis is a demo: every person and project in it is invented. Try:");
            suggestions.iter().for_each(|(_, path)| say!("  {url}{path}"));
        }
    };
    setup.serve(app, bind, ready, stop).await
}
