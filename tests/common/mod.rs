//! Running the real binary in a folder of its own.
#![allow(dead_code)]

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};

pub const BINARY: &str = env!("CARGO_BIN_EXE_nsurvey");
pub const ROOT: &str = env!("CARGO_MANIFEST_DIR");

pub fn fixture(path: &str) -> String {
    std::fs::read_to_string(format!("{ROOT}/{path}")).unwrap()
}

pub struct Sandbox(tempfile::TempDir);

impl Sandbox {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// `line` is split as a shell would.
    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new(BINARY);
        command
            .current_dir(self.0.path())
            .args(shlex::split(line).unwrap());
        command
    }

    pub fn spawn(&self, line: &str) -> Child {
        self.command(line)
            .stdout(Stdio::null())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap()
    }

    /// Standard output and standard error of a command that must exit with `status`.
    #[track_caller]
    pub fn exits(&self, status: i32, line: &str) -> (String, String) {
        let output = assert_cmd::Command::from_std(self.command(line))
            .assert()
            .code(status)
            .get_output()
            .clone();
        (
            String::from_utf8(output.stdout).unwrap(),
            String::from_utf8(output.stderr).unwrap(),
        )
    }

    #[track_caller]
    pub fn ok(&self, line: &str) -> String {
        self.exits(0, line).0
    }

    #[track_caller]
    pub fn json(&self, status: i32, line: &str) -> serde_json::Value {
        serde_json::from_str(&self.exits(status, &format!("{line} --format json")).0).unwrap()
    }

    /// A JSON answer without the command that made it, for comparing those of two commands.
    #[track_caller]
    pub fn answer(&self, status: i32, line: &str) -> serde_json::Value {
        let mut answer = self.json(status, line);
        answer["command"].take();
        answer
    }

    #[track_caller]
    pub fn refuses(&self, line: &str, cause: &str) {
        contains(&self.exits(2, line).1, cause);
    }

    /// Runs a line of `sh` in which `nsurvey` is the binary.
    pub fn shell(&self, script: &str) -> std::process::Output {
        let path = format!(
            "{}:{}",
            PathBuf::from(BINARY).parent().unwrap().display(),
            std::env::var("PATH").unwrap()
        );
        Command::new("sh")
            .args(["-c", script])
            .current_dir(self.0.path())
            .env("PATH", path)
            .output()
            .unwrap()
    }

    /// The files of a folder, by name. A folder that does not exist has none.
    pub fn files(&self, folder: &str) -> BTreeMap<String, Vec<u8>> {
        let entries = std::fs::read_dir(self.path(folder))
            .into_iter()
            .flatten()
            .map(|entry| entry.unwrap());
        entries
            .map(|entry| {
                (
                    entry.file_name().into_string().unwrap(),
                    std::fs::read(entry.path()).unwrap_or_default(),
                )
            })
            .collect()
    }
}

#[track_caller]
pub fn contains(text: &str, part: &str) {
    assert!(text.contains(part), "expected {part:?} in:\n{text}");
}
