//! Files in `tmp/`. Each is written under a name of its own, synced, and then renamed into place.
//! No lock is used, since NFS and Lustre may have none.

use std::fs::{self, File, Permissions};
use std::io::{self, ErrorKind};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;
use std::time::Duration;

use rustix::io::Errno;
use rustix::process::{Pid, test_kill_process};
use tempfile::NamedTempFile;

use crate::support::checksum::Checksum;
use nsurvey_math::support::error::{Error, OnFile, Result};

pub const FOLDER: &str = "tmp";
const SUFFIX: &str = ".nsurvey-tmp";
/// Another host's file counts as abandoned once it has gone unwritten for this long.
const STALE: Duration = Duration::from_secs(3600);

fn host() -> String {
    rustix::system::uname()
        .nodename()
        .to_string_lossy()
        .replace(|c: char| !c.is_ascii_alphanumeric(), "-")
}

/// What a process number means: containers, and even machines, may share a host name. Linux tells
/// the boot and the PID namespace. Where it will not, no other process counts as near.
static PID_SPACE: LazyLock<String> = LazyLock::new(|| {
    let boot = fs::read_to_string("/proc/sys/kernel/random/boot_id").unwrap_or_default();
    let namespace = match fs::read_link("/proc/self/ns/pid") {
        Err(_) if cfg!(target_os = "linux") => fastrand::u64(..).to_string(),
        link => link.unwrap_or_default().display().to_string(),
    };
    Checksum::of(format!("{boot}{namespace}").as_bytes())
});

/// The process that a file belongs to.
pub struct Owner {
    pid: i32,
    /// Whether that number means the same to us.
    is_near: bool,
}

/// From a name of the form HOST.PID.SPACE.RANDOM, if it is one of ours. Version 0.1.0 wrote no
/// SPACE.
pub fn owner(name: &str) -> Option<Owner> {
    let fields: Vec<&str> = name.strip_suffix(SUFFIX)?.split('.').collect();
    let [name, pid, ref space @ .., _] = fields[..] else {
        return None;
    };
    Some(Owner {
        pid: pid.parse().ok()?,
        is_near: name == host() && space.iter().all(|space| **space == *PID_SPACE),
    })
}

pub struct Scratch(pub PathBuf);

impl Scratch {
    pub fn of(survey: &Path) -> Self {
        Self(survey.join(FOLDER))
    }

    /// A new file, which is deleted if it is dropped. The umask decides who may read it.
    pub fn create(&self) -> Result<NamedTempFile> {
        let prefix = format!("{}.{}.{}.", host(), std::process::id(), *PID_SPACE);
        let mut builder = tempfile::Builder::new();
        builder
            .prefix(&prefix)
            .rand_bytes(12)
            .suffix(SUFFIX)
            .permissions(Permissions::from_mode(0o666));
        builder.tempfile_in(&self.0).or_fail("write in", &self.0)
    }

    /// A new file with the bytes of `source`.
    pub fn copy_of(&self, mut source: impl io::Read) -> Result<NamedTempFile> {
        let mut file = self.create()?;
        io::copy(&mut source, file.as_file_mut()).or_fail("write in", &self.0)?;
        Ok(file)
    }

    /// Puts `bytes` at `target`, unless another process gets there first.
    pub fn publish_first(&self, bytes: &[u8], target: &Path) -> Result<()> {
        let file = self.copy_of(bytes)?;
        sync(file.as_file()).or_fail("write", target)?;
        match file.persist_noclobber(target) {
            Ok(_) => sync_folder_of(target),
            Err(failure) if failure.error.kind() == ErrorKind::AlreadyExists => Ok(()),
            Err(failure) => self.publish_by_claim(failure.file, target),
        }
    }

    /// For file systems, such as BeeGFS, that can neither rename without replacing nor link across
    /// folders.
    ///
    /// A folder cannot be renamed onto one that holds a file. So the first to move its own folder
    /// to the claim wins, and all publish what they find there. A claim is removed only once
    /// `target` exists, so whoever reads a later claim and then looks for `target` finds it, and
    /// publishes nothing.
    fn publish_by_claim(&self, file: NamedTempFile, target: &Path) -> Result<()> {
        const CLAIM: &str = ".claim";
        let mut builder = tempfile::Builder::new();
        let own = builder
            .prefix(CLAIM)
            .permissions(Permissions::from_mode(0o777))
            .tempdir_in(&self.0);
        let (own, claim) = (own.or_fail("write in", &self.0)?, self.0.join(CLAIM));
        publish(file, &own.path().join(CLAIM))?;
        let claimed = fs::rename(own.path(), &claim);
        let winner = fs::read(claim.join(CLAIM));
        if !target.exists() {
            let winner = winner
                .map_err(|error| claimed.err().unwrap_or(error))
                .or_fail("write", target)?;
            publish(self.copy_of(&winner[..])?, target)?;
        }
        // Another process may have removed it first.
        let _ = fs::remove_dir_all(claim);
        Ok(())
    }

    fn remove(&self, is_unwanted: impl Fn(&fs::DirEntry, Owner) -> bool) {
        for entry in fs::read_dir(&self.0).into_iter().flatten().flatten() {
            if owner(&entry.file_name().to_string_lossy())
                .is_some_and(|owner| is_unwanted(&entry, owner))
            {
                // Another process may have removed it first.
                let _ = fs::remove_file(entry.path());
            }
        }
    }

    /// Removes the files of dead processes. If a live one is taken for dead, say after a long
    /// sleep, [`publish`] tells it so and it does that part again.
    pub fn remove_abandoned(&self) {
        self.remove(|entry, Owner { pid, is_near }| {
            match Pid::from_raw(pid.max(0)).filter(|_| is_near) {
                Some(pid) => test_kill_process(pid) == Err(Errno::SRCH),
                None => entry
                    .metadata()
                    .and_then(|m| m.modified())
                    .is_ok_and(|time| time.elapsed().is_ok_and(|age| age > STALE)),
            }
        });
    }

    /// Removes the files of this process.
    pub fn remove_own(&self) {
        self.remove(|_, Owner { pid, is_near }| is_near && pid as u32 == std::process::id());
    }

    /// Removes every file. Once all parts are done, none is of use to anyone.
    pub fn remove_all(&self) {
        self.remove(|_, _| true);
    }
}

/// Syncs as fully as the file system can. macOS refuses its full sync on SMB, and some file systems
/// cannot sync at all, or not a folder. What a crash then loses, the checksums show.
fn sync(file: &File) -> io::Result<()> {
    let refusals = [
        Errno::NOTSUP,
        Errno::OPNOTSUPP,
        Errno::INVAL,
        Errno::NOTTY,
        Errno::NOSYS,
    ];
    let is_refusal = |error: &io::Error| {
        Errno::from_io_error(error).is_some_and(|errno| refusals.contains(&errno))
    };
    let plain = |error| {
        if is_refusal(&error) {
            rustix::fs::fsync(file).map_err(io::Error::from)
        } else {
            Err(error)
        }
    };
    file.sync_all().or_else(plain).or_else(|error| {
        if is_refusal(&error) {
            Ok(())
        } else {
            Err(error)
        }
    })
}

/// A rename must be on disk before the next file is.
fn sync_folder_of(target: &Path) -> Result<()> {
    let folder = target.parent().unwrap_or(target);
    File::open(folder)
        .and_then(|folder| sync(&folder))
        .or_fail("sync", folder)
}

/// Syncs `file` and renames it to `target`, over any file there.
pub fn publish(file: NamedTempFile, target: &Path) -> Result<()> {
    sync(file.as_file()).or_fail("write", target)?;
    match file.persist(target).map_err(|failure| failure.error) {
        Err(error)
            if error.kind() == ErrorKind::NotFound && target.parent().is_some_and(Path::is_dir) =>
        {
            Err(Error::Vanished(format!(
                "the temporary file for {} was deleted",
                target.display()
            )))
        }
        renamed => renamed
            .or_fail("write", target)
            .and_then(|_| sync_folder_of(target)),
    }
}

/// Does `work` again, a few times, if another process deletes one of its temporary files.
pub fn persistently<T>(mut work: impl FnMut() -> Result<T>) -> Result<T> {
    const ATTEMPTS: usize = 5;
    for _ in 1..ATTEMPTS {
        match work() {
            Err(Error::Vanished(_)) => {}
            outcome => return outcome,
        }
    }
    work()
}
