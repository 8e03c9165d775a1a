//! The one error type. Its variants decide the exit status of a command.

use std::fmt::Display;
use std::io;
use std::path::Path;

/// Why something could not be done. The message names the cause.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Bad arguments or input, or a stated limit passed.
    #[error("{0}")]
    Input(String),
    /// The generators give ℕ, which has no finite χ numerator.
    #[error(
        "⟨1⟩ is ℕ, which has no finite χ numerator: every length of n is n, so the series is \
         t/(1 − t)², and its one generator clears only one factor 1 − t"
    )]
    Naturals,
    /// A failure while working, such as a full disk.
    #[error("{0}")]
    Failure(String),
    /// A file was deleted by another process while it was being written. The work can be done
    /// again.
    #[doc(hidden)]
    #[error("{0}")]
    Vanished(String),
    /// A stored file is not what was written.
    #[doc(hidden)]
    #[error("{0}")]
    Damaged(String),
    /// The caller asked the work to stop.
    #[doc(hidden)]
    #[error("the work was interrupted")]
    Interrupted,
    /// The reader of standard output went away.
    #[error("the output was closed")]
    ClosedPipe,
}

pub type Result<T> = std::result::Result<T, Error>;

/// Returns an [`Error::Input`] with a formatted message.
#[macro_export]
macro_rules! refuse {
    ($($message:tt)*) => {
        return Err($crate::support::error::Error::Input(format!($($message)*)))
    };
}
pub use refuse;

impl Error {
    #[doc(hidden)]
    pub fn damaged(path: &Path, why: impl Display) -> Self {
        Self::Damaged(format!("{} is damaged: {why}", path.display()))
    }

    /// Says where the error arose.
    #[doc(hidden)]
    pub fn at(self, place: impl Display) -> Self {
        self.reworded(|message| format!("{place}: {message}"))
    }

    /// An error of the same kind, with another message.
    #[doc(hidden)]
    pub fn reworded(self, reword: impl FnOnce(String) -> String) -> Self {
        match self {
            Self::Failure(message) => Self::Failure(reword(message)),
            Self::Vanished(message) => Self::Vanished(reword(message)),
            Self::Damaged(message) => Self::Damaged(reword(message)),
            Self::Interrupted | Self::ClosedPipe => self,
            other => Self::Input(reword(other.to_string())),
        }
    }
}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Self::ClosedPipe,
            _ => Self::Failure(error.to_string()),
        }
    }
}

/// Turns another crate's error into ours, naming the file.
pub trait OnFile<T> {
    /// The user named a file that cannot be used.
    fn or_refuse(self, verb: &str, path: &Path) -> Result<T>;
    /// Work on a file failed.
    fn or_fail(self, verb: &str, path: &Path) -> Result<T>;
}

/// Whether NFS's ESTALE lies behind `error`: another host has deleted the file.
fn is_stale(error: &(dyn std::error::Error + 'static)) -> bool {
    let mut causes = std::iter::successors(Some(error), |cause| cause.source());
    causes.any(|cause| {
        cause
            .downcast_ref::<io::Error>()
            .is_some_and(|e| e.kind() == io::ErrorKind::StaleNetworkFileHandle)
    })
}

impl<T, E: std::error::Error + 'static> OnFile<T> for std::result::Result<T, E> {
    fn or_refuse(self, verb: &str, path: &Path) -> Result<T> {
        self.map_err(|e| Error::Input(format!("cannot {verb} {}: {e}", path.display())))
    }

    fn or_fail(self, verb: &str, path: &Path) -> Result<T> {
        self.map_err(|error| {
            let message = format!("cannot {verb} {}: {error}", path.display());
            if is_stale(&error) {
                Error::Vanished(message)
            } else {
                Error::Failure(message)
            }
        })
    }
}
