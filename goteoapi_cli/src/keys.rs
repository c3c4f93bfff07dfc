//! `goteoapi keys` and `goteoapi usage`.

use std::path::Path;

use chrono::NaiveDate;
use clap::{Args, Subcommand, ValueEnum};
use goteoapi::console::{self, NewKey, UsageBy};
use goteoapi::{Settings, SetupError};

use crate::{Format, Outcome, load, print, say};

#[derive(Subcommand)]
pub enum KeysCommand {
    /// Make a key and print it, this once. It is used as Basic NAME:KEY
    Add {
        /// Letters, digits and - _ .
        name: String,
        /// Its own number of requests per requests_time; 0 is no limit
        #[arg(long, value_name = "N")]
        limit: Option<u32>,
        /// The last day on which it works, as 2030-12-31
        #[arg(long, value_name = "DAY", value_parser = day)]
        expires: Option<NaiveDate>,
        /// A site in whose public pages it will stand. It then only reads, and each reader has the limit. Repeatable
        #[arg(long, value_name = "URL")]
        origin: Vec<String>,
        /// Whom it is for
        #[arg(long, value_name = "TEXT")]
        note: Option<String>,
    },
    /// Show the keys, with when each was last used, and other accounts' own limits
    List {
        #[arg(long, value_enum, default_value_t)]
        format: Format,
    },
    /// End a key, with its tokens and subscriptions
    Revoke {
        /// The key's name
        name: String,
    },
    /// Give a key, a platform user or a built-in account a rate limit of its own
    Limit {
        /// Its name or id
        account: String,
        /// Requests per requests_time; 0 is no limit, and `default` takes its own limit away
        #[arg(value_name = "N", value_parser = limit)]
        limit: Limit,
    },
}

/// `None` leaves it to the settings.
#[derive(Clone)]
pub struct Limit(Option<u32>);

#[derive(Clone, Copy, ValueEnum)]
enum Grouping {
    Account,
    Route,
    Day,
}

#[derive(Args)]
pub struct UsageOptions {
    /// The first day, as 2030-12-01 [default: the oldest of the 90 that are kept]
    #[arg(long, value_name = "DAY", value_parser = day)]
    from: Option<NaiveDate>,
    /// The last day [default: today]
    #[arg(long, value_name = "DAY", value_parser = day)]
    to: Option<NaiveDate>,
    /// What to group by, parted by commas
    #[arg(long, value_enum, value_delimiter = ',', default_value = "account")]
    by: Vec<Grouping>,
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

fn day(text: &str) -> Result<NaiveDate, &'static str> {
    text.parse().map_err(|_| "write a day, as 2030-12-31")
}

fn limit(text: &str) -> Result<Limit, &'static str> {
    if text == "default" {
        return Ok(Limit(None));
    }
    text.parse().map(|requests| Limit(Some(requests))).map_err(|_| "write a whole number from 0, or `default`")
}

/// The default `state_uri` lies in the working folder, so a command that is run elsewhere would miss the server's.
fn load_for_state(config: Option<&Path>) -> Result<Settings, SetupError> {
    let (settings, _) = load(config, None)?;
    if let Some(file) = console::missing_state_file(&settings) {
        eprintln!(
            "warning: {} is not there yet. If the server has run, use its working folder or set state_uri",
            file.display()
        );
    }
    Ok(settings)
}

fn warn_if_keys_are_ignored(settings: &Settings) {
    if !settings.auth_enabled() {
        eprintln!("warning: auth_enabled is false, so the public routes ignore keys and their limits");
    }
}

pub async fn keys(config: Option<&Path>, command: KeysCommand) -> Outcome {
    let settings = load_for_state(config)?;
    match command {
        KeysCommand::Add { name, limit, expires, origin, note } => {
            let new = NewKey { name: name.clone(), limit, expires, origins: origin, note };
            say!("{}", console::add_key(&settings, new).await?);
            eprintln!("Use it as Basic {name}:KEY. It is not shown again.");
            warn_if_keys_are_ignored(&settings);
        }
        KeysCommand::List { format } => print(&console::list_keys(&settings, format.into()).await?),
        KeysCommand::Revoke { name } => {
            let subscriptions = console::revoke_key(&settings, &name).await?;
            say!("Revoked {name} and its tokens. Subscriptions ended: {subscriptions}.");
        }
        KeysCommand::Limit { account, limit: Limit(requests) } => {
            let account = console::set_limit(&settings, &account, requests).await?;
            match requests {
                None => say!("{account} has the limit of the settings."),
                Some(0) => say!("{account} has no limit."),
                Some(requests) => say!("{account} has {requests} requests per requests_time."),
            }
            warn_if_keys_are_ignored(&settings);
        }
    }
    Ok(())
}

impl From<Grouping> for UsageBy {
    fn from(grouping: Grouping) -> Self {
        match grouping {
            Grouping::Account => Self::Account,
            Grouping::Route => Self::Route,
            Grouping::Day => Self::Day,
        }
    }
}

pub async fn usage(config: Option<&Path>, options: UsageOptions) -> Outcome {
    let settings = load_for_state(config)?;
    let (from, to) = console::usage_days(&settings, options.from, options.to)?;
    let by: Vec<UsageBy> = options.by.into_iter().map(Into::into).collect();
    let table = console::usage(&settings, (from, to), &by, options.format.into()).await?;
    eprintln!("From {from} to {to}, without health checks and metrics:");
    print(&table);
    Ok(())
}
