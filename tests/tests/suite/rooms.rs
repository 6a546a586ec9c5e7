//! Each top-level module of both crates uses only those below it, in the order that
//! `docs/architecture.md` shows.

use carrier_tests::repository;
use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

/// The names in the first column of the manual's table with this title, from the lowest.
fn rooms(title: &str) -> Vec<String> {
    let manual = fs::read_to_string(repository("docs/architecture.md")).expect("the page exists");
    let rows = manual.lines().skip_while(|line| !line.starts_with(&format!("| {title} |"))).skip(2);
    let cells = rows.map_while(|row| row.strip_prefix('|')?.split('|').next());
    cells.flat_map(|cell| cell.split('`').skip(1).step_by(2)).map(String::from).collect()
}

fn sources(path: &Path) -> Vec<PathBuf> {
    match fs::read_dir(path) {
        Ok(entries) => entries.flat_map(|entry| sources(&entry.expect("an entry").path())).collect(),
        Err(_) => Vec::from_iter(path.extension().is_some_and(|extension| extension == "rs").then(|| path.into())),
    }
}

/// The first step of each path that starts with a prefix, outside comments.
fn named_after(prefix: &str, text: &str) -> BTreeSet<String> {
    let code: String = text.lines().filter(|line| !line.trim_start().starts_with("//")).collect();
    let word = |path: &str| path.trim_start().chars().take_while(|&c| c.is_alphanumeric() || c == '_').collect();
    let steps = |rest: &str| -> Vec<String> {
        let Some(group) = rest.strip_prefix('{') else { return vec![word(rest)] };
        let mut depth = 1;
        let own_level = group.chars().map_while(|c| {
            depth += i32::from(c == '{') - i32::from(c == '}');
            (depth > 0).then_some(if depth == 1 { c } else { ' ' })
        });
        own_level.collect::<String>().split(',').map(word).collect()
    };
    code.split(prefix).skip(1).flat_map(steps).filter(|name| !name.is_empty()).collect()
}

/// Each top-level module, with each of its files and that file's text.
fn modules(folder: &str) -> Vec<(String, PathBuf, String)> {
    let root = repository(folder);
    let describe = |file: PathBuf| {
        let top = file.strip_prefix(&root).expect("it is inside").iter().next().expect("a name");
        let name = top.to_string_lossy().trim_end_matches(".rs").to_string();
        let text = fs::read_to_string(&file).expect("a source is text");
        (name, file, text)
    };
    sources(&root).into_iter().map(describe).filter(|(name, ..)| name != "lib" && name != "cli").collect()
}

fn check_order(folder: &str, title: &str) {
    let (order, modules) = (rooms(title), modules(folder));
    assert_eq!(BTreeSet::from_iter(&order), modules.iter().map(|(name, ..)| name).collect());
    for (name, file, text) in &modules {
        let allowed = &order[..=order.iter().position(|room| room == name).expect("it is listed")];
        let is_at_the_top = file.ends_with(format!("src/{name}.rs")) || file.ends_with(format!("src/{name}/mod.rs"));
        let mut used = named_after("crate::", text);
        used.extend(named_after("use super::", text).into_iter().filter(|used| is_at_the_top && order.contains(used)));
        // The one macro, which is `language`'s.
        used.retain(|used| used != "fail" && !allowed.contains(used));
        assert!(used.is_empty(), "{} reaches up to {used:?}", file.display());
    }
}

#[test]
fn the_runtime_imports_one_way() {
    check_order("runtime/src", "Runtime");
}

#[test]
fn the_compiler_imports_one_way() {
    check_order("compiler/src", "Compiler");
}

#[test]
fn the_compiler_takes_only_the_language_and_the_abi() {
    for (_, file, text) in modules("compiler/src").into_iter().filter(|(name, ..)| name != "workspace") {
        let mut used = named_after("carrier_runtime::", &text);
        used.retain(|room| room != "language" && room != "abi");
        assert!(used.is_empty(), "{} uses the runtime's {used:?}", file.display());
    }
}
