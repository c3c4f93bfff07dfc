//! The log. It holds no query string, address or credential.

use std::io::IsTerminal;

use tracing::Level;
use tracing_subscriber::filter::Targets;
use tracing_subscriber::prelude::*;

use crate::Settings;
use crate::settings::{LogFormat, LogLevel};

/// Lines that may wait for a slow log reader. Beyond that they are dropped, so that requests never wait.
const LOG_BACKLOG: usize = 8192;

/// Sends the log to standard error until the result is dropped.
pub fn start_logging(settings: &Settings) -> impl Sized + use<> {
    let level = match settings.log_level {
        LogLevel::Error => Level::ERROR,
        LogLevel::Warn => Level::WARN,
        LogLevel::Info => Level::INFO,
        LogLevel::Debug => Level::DEBUG,
    };
    let (writer, guard) = tracing_appender::non_blocking::NonBlockingBuilder::default()
        .buffered_lines_limit(LOG_BACKLOG)
        .finish(std::io::stderr());
    let lines = tracing_subscriber::fmt::layer().with_writer(writer).with_target(false);
    let lines = match settings.log_format {
        LogFormat::Text => lines.with_ansi(std::io::stderr().is_terminal()).boxed(),
        LogFormat::Json => lines.json().flatten_event(true).with_span_list(false).boxed(),
    };
    // Libraries log statements and URLs at the lower levels.
    let filter = Targets::new().with_default(Level::ERROR).with_target("goteoapi", level);
    drop(tracing_subscriber::registry().with(lines).with(filter).try_init());
    guard
}
