//! How the name that a program asks for finds a CSV title or a JSON key.

use super::text::quoted;
use crate::fail;
use crate::language::error::Result;

const MAX_LISTED: usize = 50;

/// Whether two names are alike but for their case, and the blanks and quotes around them.
pub fn fits_loosely(own: &str, wanted: &str) -> bool {
    let [own, wanted] = [own, wanted].map(|name| name.trim().trim_matches('"'));
    if own.is_ascii() && wanted.is_ascii() {
        return own.eq_ignore_ascii_case(wanted);
    }
    let [own, wanted] =
        [own, wanted].map(|name| name.chars().flat_map(char::to_uppercase).flat_map(char::to_lowercase));
    own.eq(wanted)
}

/// The names that are there, as a message shows them.
pub fn listed(names: &[impl AsRef<str>]) -> String {
    let shown: Vec<String> = names.iter().take(MAX_LISTED).map(|name| quoted(name.as_ref())).collect();
    shown.join(" ") + if names.len() > MAX_LISTED { " …" } else { "" }
}

/// What follows the news that a JSON object lacks a key.
pub fn other_keys(keys: &[impl AsRef<str>]) -> String {
    if keys.is_empty() { "the object is empty".into() } else { format!("its keys are {}", listed(keys)) }
}

/// Refuses the indices and wildcards of other tools' paths, which would pass for keys that are absent.
/// `cure` tells how to get all the items of a list.
pub fn check_path(path: &str, cure: &str) -> Result<()> {
    let is_an_index =
        |inside: &str| !inside.is_empty() && inside.chars().all(|c| c.is_ascii_digit() || "-¯:, ".contains(c));
    if path.split('[').skip(1).filter_map(|rest| rest.split_once(']')).any(|(inside, _)| is_an_index(inside)) {
        fail!(Domain, "the path '{path}' has an index; {cure}, and index the result");
    }
    // Databases give keys such as `count(*)`.
    if path.replace("(*)", "").contains('*') {
        fail!(Domain, "the path '{path}' has a *; name each key, and {cure}");
    }
    Ok(())
}
