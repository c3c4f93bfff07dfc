//! A whole module, and a server that has it: `cargo run -p goteoapi --example largest_donation`.

use goteoapi::{App, Context, Module, Periods, RecordKind, Selection, Settings, SettingsReader, SetupError, Statistic};
use poem_openapi::Object;

/// The largest donation.
#[derive(Object)]
struct Largest {
    /// Its amount; 0 without donations.
    amount: i32,
}

fn largest(selection: Selection<'_>) -> Largest {
    Largest { amount: selection.donations().iter().map(|donation| donation.amount).max().unwrap_or(0) }
}

struct Records;

impl Module for Records {
    fn name(&self) -> &'static str {
        "records"
    }

    fn statistics(&self) -> Vec<Statistic> {
        let compute =
            |cx: Context, periods: Periods| async move { cx.count(periods, &[RecordKind::Donations], largest).await };
        vec![Statistic::new("/records/largest/", "The largest donation.", compute)]
    }
}

#[tokio::main]
async fn main() -> Result<(), SetupError> {
    let mut modules: Vec<Box<dyn Module>> = vec![Box::new(Records)];
    let settings = Settings::load(SettingsReader::open(None)?, &mut modules, None)?;
    let ready = |url: &str| println!("Try {url}/records/largest/");
    App::open(settings, modules).await?.serve(None, ready, std::future::pending()).await
}
