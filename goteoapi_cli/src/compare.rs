//! `goteoapi compare`.

use std::path::Path;
use std::process::ExitCode;

use clap::Args;
use goteoapi::{SetupError, console};

use crate::{Format, load, print, say};

/// The exit status where a difference has no known cause.
const UNEXPLAINED: u8 = 1;
/// The exit status where the services cannot be compared, or only in part.
const NOT_COMPARED: u8 = 2;

#[derive(Args)]
#[command(after_help = "It exits with 1 if a difference has no known cause, and with 2 if it cannot compare.")]
pub struct CompareOptions {
    /// The Python service, on the same database: https://api.example.org/v1
    old_url: String,
    /// An account of the old service
    #[arg(long, value_name = "NAME:KEY")]
    user: Option<String>,
    /// `csv` gives every value
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

async fn run(config: Option<&Path>, options: CompareOptions) -> Result<ExitCode, SetupError> {
    let progress = |line: &str| eprintln!("{line}");
    let comparison =
        console::compare(&options.old_url, options.user.as_deref(), || load(config, None), progress).await?;
    match options.format {
        Format::Text => say!("{}\n{}", comparison.page(), comparison.summary()),
        Format::Csv => {
            print(&comparison.csv()?);
            eprintln!("{}", comparison.summary());
        }
    }
    Ok(if comparison.unexplained() > 0 {
        UNEXPLAINED.into()
    } else if comparison.is_complete() {
        ExitCode::SUCCESS
    } else {
        NOT_COMPARED.into()
    })
}

pub async fn compare(config: Option<&Path>, options: CompareOptions) -> ExitCode {
    run(config, options).await.unwrap_or_else(|fault| {
        eprintln!("error: {fault}");
        NOT_COMPARED.into()
    })
}
