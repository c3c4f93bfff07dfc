//! `goteoapi crontab`: one marked line in the user's crontab, for each settings file.

use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

use goteoapi::{SetupError, console};

use crate::{Outcome, load, say};

/// A path as one word for cron's shell. cron itself ends a command at a bare percent sign.
fn quoted(path: &Path) -> Result<String, SetupError> {
    let path = std::path::absolute(path).map_err(SetupError::io("find the working folder"))?;
    let text = path
        .to_str()
        .filter(|text| !text.contains('\n'))
        .ok_or_else(|| SetupError::Refused(format!("cron cannot take the path {path:?}")))?;
    Ok(format!("'{}'", text.replace('\'', r"'\''").replace('%', r"\%")))
}

/// The lines as bytes, since the user's own need not be UTF-8.
fn read() -> Result<Vec<u8>, SetupError> {
    let output = Command::new("crontab")
        .arg("-l")
        .env("LC_ALL", "C")
        .output()
        .map_err(SetupError::io("run `crontab`; is cron installed?"))?;
    let complaint = String::from_utf8_lossy(&output.stderr);
    // After any other failure, writing would lose the lines that could not be read.
    if output.status.success() || complaint.contains("no crontab") || complaint.contains("No such file") {
        return Ok(output.stdout);
    }
    Err(SetupError::Refused(format!("`crontab -l` failed: {}", complaint.trim())))
}

fn write(lines: &[u8]) -> Outcome {
    let run = || {
        let mut child = Command::new("crontab").arg("-").stdin(Stdio::piped()).spawn()?;
        child.stdin.take().map(|mut input| input.write_all(lines)).transpose()?;
        child.wait()
    };
    let status = run().map_err(SetupError::io("run `crontab`"))?;
    if status.success() { Ok(()) } else { Err(SetupError::Refused("`crontab` refused the new table".into())) }
}

pub fn manage(config: Option<&Path>, install: bool, remove: bool) -> Outcome {
    if !remove && let Some(reason) = console::why_no_shared_cache(&load(config, None)?.0) {
        say!("{reason}");
        return Ok(());
    }
    let settings = config.map(quoted).transpose()?.map(|file| format!(" --config {file}")).unwrap_or_default();
    let ending = format!(" renewcache --execute{settings} >/dev/null # goteoapi");
    let program = std::env::current_exe().map_err(SetupError::io("find this program"))?;
    let job = format!("* * * * * cd {} && {}{ending}\n", quoted(Path::new("."))?, quoted(&program)?);

    let before = read()?;
    let is_ours = |line: &&[u8]| line.trim_ascii_end().ends_with(ending.as_bytes());
    let (ours, others): (Vec<&[u8]>, Vec<&[u8]>) = before.split_inclusive(|&byte| byte == b'\n').partition(is_ours);
    let mut after = others.concat();
    if install {
        after.extend(after.last().filter(|&&byte| byte != b'\n').map(|_| b'\n'));
        after.extend(job.bytes());
        write(&after)?;
        say!("Installed: {job}cron does not see GOTEOAPI_* variables, so the settings must be in the --config file.");
    } else if ours.is_empty() {
        say!("The job is not installed. --install adds it.");
    } else if remove {
        write(&after)?;
        say!("Removed the job.");
    } else {
        say!("Installed: {}", String::from_utf8_lossy(&ours.concat()).trim_end());
    }
    Ok(())
}
