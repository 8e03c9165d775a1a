//! Files in `tmp/`. Each is written under a name of its own, synced, and then renamed into place.
//! No lock is used, since NFS and Lustre may have none.

use std::fs::{self, File, Permissions};
use std::io::{self, ErrorKind};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::time::Duration;

use rustix::process::{Pid, test_kill_process};
use tempfile::NamedTempFile;

use crate::error::{OnFile, Result};

pub const FOLDER: &str = "tmp";
const SUFFIX: &str = ".nsurvey-tmp";
/// Another host's file counts as abandoned once it has gone unwritten for this long.
const STALE: Duration = Duration::from_secs(3600);

fn host() -> String {
    rustix::system::uname().nodename().to_string_lossy().replace(|c: char| !c.is_ascii_alphanumeric(), "-")
}

/// The host and the process that a file name belongs to, if it is one of ours.
pub fn owner(name: &str) -> Option<(&str, i32)> {
    let mut fields = name.strip_suffix(SUFFIX)?.split('.');
    Some((fields.next()?, fields.next()?.parse().ok()?))
}

pub struct Scratch(pub PathBuf);

impl Scratch {
    pub fn of(survey: &Path) -> Self {
        Self(survey.join(FOLDER))
    }

    /// A new file, which is deleted if it is dropped. The umask decides who may read it.
    pub fn create(&self) -> Result<NamedTempFile> {
        let prefix = format!("{}.{}.", host(), std::process::id());
        let mut builder = tempfile::Builder::new();
        builder.prefix(&prefix).rand_bytes(12).suffix(SUFFIX).permissions(Permissions::from_mode(0o666));
        builder.tempfile_in(&self.0).or_fail("write in", &self.0)
    }

    /// A new file with the bytes of `source`.
    pub fn copy_of(&self, mut source: impl io::Read) -> Result<NamedTempFile> {
        let mut file = self.create()?;
        io::copy(&mut source, file.as_file_mut()).or_fail("write in", &self.0)?;
        Ok(file)
    }

    fn remove(&self, is_unwanted: impl Fn(&fs::DirEntry, bool, i32) -> bool) {
        let here = host();
        for entry in fs::read_dir(&self.0).into_iter().flatten().flatten() {
            if owner(&entry.file_name().to_string_lossy())
                .is_some_and(|(host, pid)| is_unwanted(&entry, host == here, pid))
            {
                // Another process may have removed it first.
                let _ = fs::remove_file(entry.path());
            }
        }
    }

    /// Removes the files of dead processes. If a live one is taken for dead, say after a long sleep,
    /// [`publish`] tells it so and it does that part again.
    pub fn remove_abandoned(&self) {
        self.remove(|entry, is_local, pid| match Pid::from_raw(pid.max(0)).filter(|_| is_local) {
            Some(pid) => test_kill_process(pid) == Err(rustix::io::Errno::SRCH),
            None => entry
                .metadata()
                .and_then(|m| m.modified())
                .is_ok_and(|time| time.elapsed().is_ok_and(|age| age > STALE)),
        });
    }

    /// Removes the files of this process.
    pub fn remove_own(&self) {
        self.remove(|_, is_local, pid| is_local && pid as u32 == std::process::id());
    }

    /// Removes every file. Once all parts are done, none is of use to anyone.
    pub fn remove_all(&self) {
        self.remove(|_, _, _| true);
    }
}

/// Syncs `file` and renames it to `target`. False if the file has vanished, or if `target` exists
/// and `replace` is off.
pub fn publish(file: NamedTempFile, target: &Path, replace: bool) -> Result<bool> {
    file.as_file().sync_all().or_fail("write", target)?;
    let renamed = if replace { file.persist(target) } else { file.persist_noclobber(target) };
    let folder = target.parent().unwrap_or(target);
    match renamed.map_err(|failure| failure.error) {
        Err(error)
            if error.kind() == ErrorKind::AlreadyExists || (error.kind() == ErrorKind::NotFound && folder.is_dir()) =>
        {
            Ok(false)
        }
        renamed => {
            renamed.or_fail("write", target)?;
            // The rename must be on disk before the next file is. Some file systems cannot sync a folder.
            match File::open(folder).and_then(|folder| folder.sync_all()) {
                Err(error) if matches!(error.kind(), ErrorKind::InvalidInput | ErrorKind::Unsupported) => Ok(true),
                synced => synced.or_fail("sync", folder).map(|()| true),
            }
        }
    }
}
