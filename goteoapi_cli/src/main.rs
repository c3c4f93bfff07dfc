//! The `goteoapi` binary: it chooses the modules, and runs the server or a console command.

mod cache;
mod compare;
mod crontab;
mod keys;
mod serve;

use std::io::{IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand, ValueEnum};
use goteoapi::{DbUri, Module, Settings, SettingsReader, SetupError, console};
use indicatif::{ProgressBar, ProgressStyle};

/// glibc's allocator keeps what old ledgers leave behind, and grows with every rebuild.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

type Modules = Vec<Box<dyn Module>>;
type Outcome = Result<(), SetupError>;

/// As `println!`, but a closed pipe is no reason to panic.
macro_rules! say {
    ($($text:tt)*) => {{
        use std::io::Write;
        drop(writeln!(std::io::stdout(), $($text)*))
    }};
}
use say;

/// As `print!`, in the same way.
fn print(text: &str) {
    drop(std::io::stdout().write_all(text.as_bytes()));
}

/// How a command prints a table.
#[derive(Clone, Copy, Default, ValueEnum)]
enum Format {
    #[default]
    Text,
    Csv,
}

impl From<Format> for console::Format {
    fn from(format: Format) -> Self {
        match format {
            Format::Text => Self::Text,
            Format::Csv => Self::Csv,
        }
    }
}

/// The open-data API of the Goteo crowdfunding platform.
#[derive(Parser)]
#[command(name = "goteoapi", version, after_help = "To try it: goteoapi serve --demo")]
struct Arguments {
    /// The settings, as TOML. GOTEOAPI_<NAME> in the environment overrides each
    #[arg(long, short, global = true, value_name = "FILE")]
    config: Option<PathBuf>,
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Serve the API
    #[command(visible_alias = "runserver")]
    Serve {
        /// Where to listen [default: 127.0.0.1:5000]
        #[arg(long, value_name = "HOST:PORT")]
        bind: Option<String>,
        /// Serve invented data, open to all; needs no database and no settings
        #[arg(long)]
        demo: bool,
    },
    /// Try the settings, the database and Redis, and say what to fix
    Check,
    /// Show which figures move from the Python service's, by how much, and why
    Compare(compare::CompareOptions),
    /// Hand out API keys, end them, and set rate limits, without a restart
    #[command(subcommand)]
    Keys(keys::KeysCommand),
    /// Show who has used the API, and how much
    Usage(keys::UsageOptions),
    /// Write invented data to an empty database
    Demo {
        /// 1 is 200,000 users and 400,000 donations; 0 makes the bare tables
        #[arg(long, default_value_t = serve::DEMO_SCALE, value_name = "N")]
        scale: f64,
        /// mysql://user:password@host/database or sqlite://file.db
        #[arg(long, value_name = "DB_URI")]
        to: String,
    },
    /// Copy what the API reads from db_uri into one private SQLite file
    Snapshot {
        /// The file to write; an older snapshot is replaced
        file: PathBuf,
    },
    /// Write the open data as a folder of files, for a static host or an archive
    #[cfg(feature = "opendata")]
    Export {
        /// A new or empty folder; an earlier export there is replaced
        folder: PathBuf,
    },
    /// Read a password from the terminal or standard input, and print its hash for [users.NAME]
    HashPassword,
    /// Remove every cached answer from Redis
    Clearcache,
    /// List the cached answers that expire within a minute
    Renewcache {
        /// Recompute them
        #[arg(long, short)]
        execute: bool,
        /// Take all, not only those about to expire
        #[arg(long, short)]
        force: bool,
    },
    /// Show, install or remove the cron job that renews the cache every minute
    Crontab {
        /// Install the job, or bring it up to date
        #[arg(long, short, conflicts_with = "remove")]
        install: bool,
        /// Remove the job
        #[arg(long, short)]
        remove: bool,
    },
    /// Print completions for a shell
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

/// Those of this build.
fn modules() -> Modules {
    vec![
        #[cfg(feature = "reports")]
        Box::new(goteoapi_reports::Reports),
        #[cfg(feature = "digests")]
        Box::new(goteoapi_digests::Digests),
        #[cfg(feature = "stats")]
        Box::new(goteoapi_stats::Stats),
        #[cfg(feature = "explorer")]
        Box::new(goteoapi_explorer::Explorer::default()),
        #[cfg(feature = "feeds")]
        Box::new(goteoapi_feeds::Feeds::default()),
        #[cfg(feature = "opendata")]
        Box::new(goteoapi_opendata::OpenData::default()),
    ]
}

fn load(config: Option<&Path>, demo: Option<DbUri>) -> Result<(Settings, Modules), SetupError> {
    let mut modules = modules();
    Ok((Settings::load(SettingsReader::open(config)?, &mut modules, demo)?, modules))
}

/// Finds a bad database or policy before the seconds that a ledger takes.
async fn inspect_before_reading(settings: &Settings) -> Outcome {
    if let Some(warning) = console::inspect_database(settings).await?.venue_warning {
        eprintln!("warning: {warning}");
    }
    Ok(())
}

#[cfg(feature = "opendata")]
async fn export(config: Option<&Path>, folder: &Path) -> Outcome {
    let open_data = goteoapi_opendata::OpenData::default();
    let mut modules = modules();
    modules.retain(|module| module.name() != open_data.name());
    modules.push(Box::new(open_data.clone()));
    let settings = Settings::load(SettingsReader::open(config)?, &mut modules, None)?;
    let _log = console::start_logging(&settings);
    inspect_before_reading(&settings).await?;
    let version = open_data.export(settings, modules, folder).await?;
    say!("Wrote version {version} of the open data to {}.", folder.display());
    Ok(())
}

/// A bar on standard error, drawn only on a terminal.
fn progress_bar(label: &'static str) -> ProgressBar {
    let style = ProgressStyle::with_template("{msg} {wide_bar} {percent}%, {eta} left")
        .unwrap_or_else(|_| ProgressStyle::default_bar());
    ProgressBar::no_length().with_style(style).with_message(label).with_finish(indicatif::ProgressFinish::AndClear)
}

fn progress(label: &'static str) -> impl Fn(u64, u64) {
    let bar = progress_bar(label);
    move |done, total| {
        if bar.length() != Some(total) {
            bar.set_length(total);
        }
        bar.set_position(done);
    }
}

/// Ends `work` at Ctrl-C or SIGTERM by dropping it, which removes a partial file.
async fn unless_stopped(work: impl Future<Output = Outcome>) -> Outcome {
    tokio::select! {
        outcome = work => outcome,
        () = serve::stop_signal() => Err(SetupError::Refused("stopped before the end".into())),
    }
}

fn describe(uri: &DbUri, inspection: console::Inspection) -> String {
    let mut lines = vec![format!("ok, {uri} has every table and column that is needed")];
    for (verdict, parts) in [("found", inspection.found), ("not found, or not readable", inspection.absent)] {
        lines.extend((!parts.is_empty()).then(|| format!("optional, {verdict}: {}", parts.join(", "))));
    }
    let warnings = inspection.venue_warning.into_iter().chain(inspection.zone_warning);
    lines.extend(warnings.map(|warning| format!("warning: {warning}")));
    lines.join("\n  ")
}

async fn check(config: Option<&Path>) -> Outcome {
    let (settings, modules) = load(config, None)?;
    let serving = console::ServerSetup::check(&settings)
        .map(|setup| setup.warnings.iter().fold("ok".to_owned(), |text, warning| format!("{text}; but {warning}")));
    let database = console::inspect_database(&settings).await.map(|inspection| describe(settings.db_uri(), inspection));
    let redis = console::inspect_redis(&settings).await.map(|eviction| match eviction {
        Some(eviction) => format!("ok\n  {eviction}"),
        None => "not set; limits and cache are in-process".to_owned(),
    });
    let state = console::inspect_state(&settings).await;
    let modules = console::check_modules(&settings, &modules).await.map(|names| format!("ok, {names:?}"));
    let mut faults = 0;
    for (part, finding) in
        [("settings", serving), ("database", database), ("redis", redis), ("state", state), ("modules", modules)]
    {
        faults += usize::from(finding.is_err());
        say!("{part}: {}", finding.unwrap_or_else(|fault| format!("FAILED: {fault}")));
    }
    for finding in console::inspect_comparisons(&settings) {
        say!("{finding}");
    }
    if faults == 0 { Ok(()) } else { Err(SetupError::Refused(format!("{faults} of the checks failed"))) }
}

fn hash_password() -> Outcome {
    let mut line = String::new();
    let read = if std::io::stdin().is_terminal() {
        rpassword::prompt_password("Password: ").map(|typed| line = typed)
    } else {
        std::io::stdin().read_line(&mut line).map(drop)
    };
    read.map_err(SetupError::io("read the password"))?;
    match line.trim_end_matches(['\r', '\n']) {
        "" => Err(SetupError::Refused("the password is empty. Type it, or pipe it in".into())),
        password => console::hash_password(password).map(|hash| say!("{hash}")),
    }
}

async fn run(Arguments { config, command }: Arguments, demo_folder: Option<&Path>) -> Result<ExitCode, SetupError> {
    let config = config.as_deref();
    let outcome = match command {
        Command::Serve { bind, .. } => serve::serve(config, bind.as_deref(), demo_folder).await,
        Command::Check => check(config).await,
        Command::Compare(options) => return Ok(compare::compare(config, options).await),
        Command::Keys(command) => keys::keys(config, command).await,
        Command::Usage(options) => keys::usage(config, options).await,
        Command::Demo { scale, to } => {
            // Parsed here, because clap would repeat a bad value with its password.
            let uri: DbUri = to.parse().map_err(|cause| SetupError::Refused(format!("--to: {cause}")))?;
            unless_stopped(console::demo(&uri, scale, load(config, None)?.0.today(), progress("Inventing"))).await?;
            say!("Wrote the demo data to {uri}. Set db_uri to it, and run `goteoapi serve`.");
            Ok(())
        }
        Command::Snapshot { file } => {
            let (settings, _) = load(config, None)?;
            let _log = console::start_logging(&settings);
            unless_stopped(console::snapshot(&settings, &file, progress("Copying"))).await?;
            say!("Wrote {}. It ties donations to users: do not publish it.", file.display());
            Ok(())
        }
        #[cfg(feature = "opendata")]
        Command::Export { folder } => unless_stopped(export(config, &folder)).await,
        Command::HashPassword => hash_password(),
        Command::Clearcache => cache::clear(config).await,
        Command::Renewcache { execute, force } => cache::renew(config, execute, force).await,
        Command::Crontab { install, remove } => crontab::manage(config, install, remove),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "goteoapi", &mut script);
            drop(std::io::stdout().write_all(&script));
            Ok(())
        }
    };
    outcome.map(|()| ExitCode::SUCCESS)
}

fn run_to_end(arguments: Arguments) -> Result<ExitCode, SetupError> {
    // It is removed after the runtime has ended, whose tasks write in it.
    let demo_folder = matches!(arguments.command, Command::Serve { demo: true, .. })
        .then(|| tempfile::Builder::new().prefix("goteoapi-demo-").tempdir())
        .transpose()
        .map_err(SetupError::io("make a folder for the demo"))?;
    let runtime = tokio::runtime::Runtime::new().map_err(SetupError::io("start the runtime"))?;
    runtime.block_on(run(arguments, demo_folder.as_ref().map(tempfile::TempDir::path)))
}

fn main() -> ExitCode {
    run_to_end(Arguments::parse()).unwrap_or_else(|fault| {
        eprintln!("error: {fault}");
        ExitCode::FAILURE
    })
}
