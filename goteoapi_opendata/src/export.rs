//! `goteoapi export`: an edition as a folder that can be hosted or archived as it is.

use std::fs;
use std::path::{Path, PathBuf};

use goteoapi::{App, SetupError};

use crate::edition::{self, Description};
use crate::options::Options;

/// A folder that may be replaced, and a new one beside it that goes unless it takes its place.
pub struct Target {
    folder: PathBuf,
    partial: PathBuf,
}

impl Drop for Target {
    fn drop(&mut self) {
        drop(fs::remove_dir_all(&self.partial));
    }
}

fn beside(folder: &Path, ending: &str) -> PathBuf {
    folder.with_file_name(format!(
        ".{}.{}.{ending}",
        folder.file_name().unwrap_or_default().display(),
        std::process::id()
    ))
}

impl Target {
    /// It refuses a folder that has anything but an earlier edition.
    pub fn prepare(folder: &Path) -> Result<Self, SetupError> {
        let failed = || SetupError::io(format!("write the folder {}", folder.display()));
        fs::create_dir_all(folder).map_err(failed())?;
        let known = edition::file_names();
        for entry in fs::read_dir(folder).map_err(failed())? {
            let name = entry.map_err(failed())?.file_name();
            if !known.iter().any(|known| name == **known) || !folder.join(edition::CHECKSUMS).exists() {
                let [folder, name] = [folder, name.as_ref()].map(Path::display);
                return Err(SetupError::Refused(format!(
                    "{folder} has `{name}`, which no export wrote. Name a new or empty folder"
                )));
            }
        }
        let real = folder.canonicalize().map_err(failed())?;
        let partial = beside(&real, "partial");
        fs::create_dir(&partial).map_err(SetupError::io(format!("write beside {}", folder.display())))?;
        Ok(Self { folder: real, partial })
    }

    /// Gives the edition's version.
    pub async fn write(self, app: &App, options: &Options) -> Result<String, SetupError> {
        let failed = || SetupError::io(format!("write an edition to {}", self.folder.display()));
        let edition = edition::write(app.context(), &options.imprint, &self.partial).await.map_err(failed())?;
        Description { imprint: &options.imprint, edition: &edition }
            .write_for_static_host(&self.partial)
            .map_err(failed())?;
        let old = beside(&self.folder, "old");
        fs::rename(&self.folder, &old).map_err(failed())?;
        if let Err(cause) = fs::rename(&self.partial, &self.folder) {
            drop(fs::rename(&old, &self.folder));
            return Err(failed()(cause));
        }
        fs::remove_dir_all(&old).map_err(failed())?;
        Ok(edition.version)
    }
}
