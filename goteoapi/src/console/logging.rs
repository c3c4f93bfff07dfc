//! The log. It holds no query string, address or credential.

use std::io::IsTerminal;

use tracing::{Level, Subscriber};
use tracing_subscriber::filter::Targets;
use tracing_subscriber::fmt::MakeWriter;
use tracing_subscriber::prelude::*;

use crate::Settings;
use crate::settings::{LogFormat, LogLevel};

/// Lines that may wait for a slow log reader. Beyond that they are dropped, so that requests never wait.
const LOG_BACKLOG: usize = 8192;

fn subscriber<W>(settings: &Settings, writer: W) -> impl Subscriber + Send + Sync + use<W>
where
    W: for<'a> MakeWriter<'a> + Send + Sync + 'static,
{
    let level = match settings.log_level {
        LogLevel::Error => Level::ERROR,
        LogLevel::Warn => Level::WARN,
        LogLevel::Info => Level::INFO,
        LogLevel::Debug => Level::DEBUG,
    };
    let lines = tracing_subscriber::fmt::layer().with_writer(writer).with_target(false);
    let lines = match settings.log_format {
        LogFormat::Text => lines.with_ansi(std::io::stderr().is_terminal()).boxed(),
        LogFormat::Json => lines.json().flatten_event(true).with_span_list(false).boxed(),
    };
    // Libraries log statements and URLs at the lower levels.
    let filter = Targets::new().with_default(Level::ERROR).with_target("goteoapi", level);
    tracing_subscriber::registry().with(lines).with(filter)
}

/// Sends the log to standard error until the result is dropped.
pub fn start_logging(settings: &Settings) -> impl Sized + use<> {
    let (writer, guard) = tracing_appender::non_blocking::NonBlockingBuilder::default()
        .buffered_lines_limit(LOG_BACKLOG)
        .finish(std::io::stderr());
    drop(subscriber(settings, writer).try_init());
    guard
}

/// Writes a server's first line at once, so that no warning overtakes it.
pub fn log_version(settings: &Settings) {
    let _direct = tracing::subscriber::set_default(subscriber(settings, std::io::stderr));
    tracing::info!(version = env!("CARGO_PKG_VERSION"), "goteoapi is starting");
}
