//! Results on their way to the user: tables in each format, and files that the user names.

pub mod gap;
pub mod latex;
mod latex_table;
pub mod origin;
pub mod plain;
pub mod table;

use std::io::Write;
use std::path::Path;

use nsurvey_math::support::error::{OnFile, Result, refuse};

/// How a result is printed. Each command offers some of these.
#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    Text,
    Json,
    Csv,
    Jsonl,
    Gap,
    GapTest,
    Latex,
}

/// Writes a file that the user named. It is their mistake if it cannot be made, and a failure if it
/// cannot be filled.
pub fn save(path: &Path, text: &str) -> Result<()> {
    let mut file = std::fs::File::create(path).or_refuse("write", path)?;
    file.write_all(text.as_bytes()).or_fail("write", path)
}

/// Refuses a file that the user named before any work is done for it, if it plainly cannot be written.
pub fn admit_folder_of(path: &Path) -> Result<()> {
    let folder = path.parent().filter(|it| !it.as_os_str().is_empty());
    if path.is_dir() {
        refuse!("cannot write {}: it is a folder", path.display());
    } else if let Some(folder) = folder.filter(|it| !it.is_dir()) {
        refuse!(
            "cannot write {}: there is no folder {}",
            path.display(),
            folder.display()
        );
    }
    Ok(())
}
