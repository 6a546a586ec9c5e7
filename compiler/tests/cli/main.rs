//! The `carrier` command, as a user meets it.

mod building;
mod checking;
mod commands;
mod describing;
mod focus;
mod library;
mod line_tables;
mod loading;
mod lsp;
mod modules;
mod profile;
mod programs;
mod regression;
mod repl;
mod terminal;
mod writing;

use std::fs;
use std::process::{Command, Output};
use tempfile::TempDir;

const CARRIER: &str = env!("CARGO_BIN_EXE_carrier");

const REPOSITORY: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/..");

struct Folder(TempDir);

impl Folder {
    /// With the program as `p.apl`.
    fn with(program: &str) -> Self {
        let folder = TempDir::new().expect("a folder");
        fs::write(folder.path().join("p.apl"), program).expect("the program is written");
        Self(folder)
    }

    /// The status, standard output and standard error of a shell command, with `carrier` on the
    /// path and the repository in `$R`.
    fn shell(&self, command: &str) -> (i32, String, String) {
        let binaries = std::path::Path::new(CARRIER).parent().expect("a folder").display();
        let script = format!("PATH='{binaries}':$PATH; {command}");
        let Output { status, stdout, stderr } = Command::new("sh")
            .args(["-c", &script])
            .env("R", REPOSITORY)
            .current_dir(&self.0)
            .output()
            .expect("sh runs");
        (status.code().unwrap_or(-1), String::from_utf8_lossy(&stdout).into(), String::from_utf8_lossy(&stderr).into())
    }

    fn prints(&self, command: &str, expected: &str) {
        assert_eq!(self.shell(command), (0, expected.to_string(), String::new()), "{command}");
    }

    fn fails(&self, command: &str, status: i32, words: &str) {
        let (got, _, stderr) = self.shell(command);
        assert!(got == status && stderr.contains(words), "{command} gave {got}: {stderr}");
    }
}
