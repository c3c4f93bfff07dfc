//! Open data: the tables as files, a catalogue entry and a map service, none of which needs a key.
//!
//! `tables` declares each table once. `edition` writes them and their descriptions into a folder, `publisher` keeps that
//! folder fresh and serves it, and `ogc` is the map service. The rows are those of the API's lists.

mod blocking;
mod edition;
mod export;
mod ogc;
mod options;
mod publisher;
mod tables;
mod texts;

use std::path::Path;
use std::pin::Pin;
use std::sync::{Arc, OnceLock};

use goteoapi::{App, Module, Route, Settings, SettingsReader, SetupError, Statistic};

use self::options::Options;
use self::publisher::Publisher;

/// The module. Clones share their settings.
#[derive(Clone, Default)]
pub struct OpenData(Arc<OnceLock<Arc<Publisher>>>);

impl OpenData {
    fn if_on(&self) -> Option<&Arc<Publisher>> {
        self.0.get().filter(|publisher| publisher.options.is_on)
    }

    /// Writes an edition into `folder`, in place of any earlier one there, and gives its version. It does not need
    /// `open_data` to be on. `modules` must have the `stats` module.
    pub async fn export(
        &self,
        settings: Settings,
        modules: Vec<Box<dyn Module>>,
        folder: &Path,
    ) -> Result<String, SetupError> {
        let publisher =
            self.0.get().ok_or_else(|| SetupError::Refused("the module has not read its settings".into()))?;
        if let Some(obstacle) = options::obstacle(&settings) {
            return Err(SetupError::Refused(format!("the data cannot be published: {obstacle}")));
        }
        let target = export::Target::prepare(folder)?;
        target.write(&App::open(settings, modules).await?, &publisher.options).await
    }
}

impl Module for OpenData {
    fn name(&self) -> &'static str {
        "opendata"
    }

    fn configure(&mut self, reader: &mut SettingsReader, core: &Settings) {
        let options = Options::read(reader, core);
        self.0.get_or_init(|| Arc::new(Publisher::new(options)));
    }

    fn routes(&self, _: &[Statistic]) -> Vec<Route> {
        self.if_on().map(|publisher| publisher.routes().into_iter().chain(ogc::routes()).collect()).unwrap_or_default()
    }

    fn check<'a>(&'a self, _: &'a Settings) -> Pin<Box<dyn Future<Output = Result<(), SetupError>> + 'a>> {
        Box::pin(async { self.if_on().map_or(Ok(()), |publisher| publisher.check_folder()) })
    }

    fn start(&self, app: &App) {
        if let Some(publisher) = self.if_on() {
            tokio::spawn(publisher.clone().keep_fresh(app.clone()));
        }
    }
}
