//! [`Watching`]: the files whose changes on the disk the server has asked to hear of. They are all
//! `.apl` files of the editor's project, and any other file that a program includes.

use super::text::uri_of;
use serde_json::{Value, json};
use std::collections::HashSet;
use std::path::PathBuf;

const PROGRAMS: &str = "**/*.apl";

pub struct Watching {
    /// Whether the editor can watch a folder outside its project.
    takes_folders: bool,
    asked: HashSet<Value>,
}

impl Watching {
    /// Takes the editor's `didChangeWatchedFiles` capabilities. Gives `None` if it cannot be asked.
    pub fn new(capabilities: &Value) -> Option<Self> {
        let takes_folders = capabilities["relativePatternSupport"] == true;
        (capabilities["dynamicRegistration"] == true).then(|| Self { takes_folders, asked: HashSet::new() })
    }

    /// The watchers that have yet to be registered.
    pub fn more(&mut self, included: impl Iterator<Item = PathBuf>) -> Vec<Value> {
        let pattern = |path: PathBuf| {
            // Patterns have no escapes, but any character matches a question mark.
            let name = path.file_name()?.to_string_lossy().replace(['*', '[', ']', '{', '}', '\\'], "?");
            match self.takes_folders {
                true => Some(json!({"baseUri": uri_of(path.parent()?), "pattern": name})),
                false => (!name.ends_with(".apl")).then(|| format!("**/{name}").into()),
            }
        };
        let patterns = [PROGRAMS.into()].into_iter().chain(included.filter_map(pattern));
        patterns.filter(|pattern| self.asked.insert(pattern.clone())).map(|new| json!({"globPattern": new})).collect()
    }
}
