//! What a library shows to its hosts: the names of its symbols, its C header, and its Python module.

use crate::source::{Diagnostic, Result, Source, Span};
use crate::syntax::ast::{Definition, Header, Program};
use crate::syntax::unpacking::{Unpacking, field_of};
use std::collections::HashSet;

const HEADER: &str = include_str!("header.h");
const MODULE: &str = include_str!("module.py");
const PYTHON_KEYWORDS: &str = "False None True and as assert async await break class continue def del elif else \
    except finally for from global if import in is lambda nonlocal not or pass raise return try while with yield";

/// The library's name, from its file's without the extension.
pub fn name(stem: &str) -> String {
    let name = stem.replace(|c: char| !c.is_ascii_alphanumeric(), "_");
    let name = if name.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_') { name } else { format!("_{name}") };
    // The runtime's own symbols start with `carrier_`.
    let is_taken = name == "carrier" || PYTHON_KEYWORDS.split(' ').any(|keyword| keyword == name);
    if is_taken { name + "_" } else { name }
}

/// Whether a file is a header or a module that an earlier build wrote.
pub fn is_generated(file: &[u8]) -> bool {
    let first_line = file.split(|&byte| byte == b'\n').next().unwrap_or_default();
    String::from_utf8_lossy(first_line).contains("Written by `carrier build --lib`")
}

fn in_ascii(function: &str) -> String {
    function.replace('∆', "delta").replace('⍙', "deltaunderbar")
}

pub fn symbol(library: &str, function: &str) -> String {
    format!("{library}_{}", in_ascii(function))
}

pub fn load_symbol(library: &str) -> String {
    symbol(library, "load_library")
}

pub fn last_error_symbol(library: &str) -> String {
    symbol(library, "last_error")
}

/// With a `_` after it, if Python or the module has a use for the name.
fn python_name(function: &str) -> String {
    let defined = MODULE.lines().filter_map(|line| match line.split([' ', '(', ':']).collect::<Vec<_>>()[..] {
        ["import" | "from", .., name] | ["class" | "def", name, ..] | [name, "=" | "", ..] => Some(name),
        _ => None,
    });
    let name = in_ascii(function);
    if defined.chain(PYTHON_KEYWORDS.split(' ')).any(|taken| taken == name) { name + "_" } else { name }
}

fn exported(tree: &Program) -> impl Iterator<Item = &Definition> {
    tree.definitions.iter().filter(|definition| definition.header.is_exported())
}

/// Checks that there is something to export, and that no two names become one.
pub fn check(tree: &Program, library: &str) -> Result<()> {
    let (mut symbols, mut attributes) =
        (HashSet::from([load_symbol(library), last_error_symbol(library)]), HashSet::new());
    for Definition { header: Header { name, .. }, .. } in exported(tree) {
        if !symbols.insert(symbol(library, &name.text)) || !attributes.insert(python_name(&name.text)) {
            return Diagnostic::syntax(
                name.span,
                format!("the library has another use for the name {}; rename it", name.text),
            );
        }
    }
    if attributes.is_empty() {
        let facts =
            "a library exports each function that has ranks and a result, such as ∇R:0:0←SUM V:1:0, and there is none";
        return Diagnostic::syntax(Span::default(), facts);
    }
    Ok(())
}

/// The header's line, and then the comment just above it.
fn description(header: &Header, source: &Source) -> Vec<String> {
    let (before, own) = source.text.split_at(source.line_start(header.name.span));
    let mut lines: Vec<&str> = before.lines().rev().map_while(|line| line.trim_start().strip_prefix('⍝')).collect();
    lines.extend(own.lines().next());
    lines.iter().rev().map(|line| line.trim().replace(char::is_control, " ")).collect()
}

pub fn header(tree: &Program, source: &Source, library: &str) -> String {
    let declare = |Definition { header, .. }: &Definition| {
        let comment = description(header, source).join("\n   ").replace("*/", "* /").replace("/*", "/ *");
        let left = if header.left.is_some() { "const struct CarrierArgument *left, " } else { "" };
        format!(
            "\n/* {comment} */\nint {}(\n    {left}const struct CarrierArgument *right, int64_t datum_rank,\n    \
             const struct ArrowSchema *type, struct ArrowArray *out, struct ArrowSchema *out_schema);\n",
            symbol(library, &header.name.text)
        )
    };
    let (before, after) = HEADER.split_once("FUNCTIONS\n").expect("the header has a place for them");
    before.replace("NAME", library) + &exported(tree).map(declare).collect::<String>() + after
}

pub fn module(tree: &Program, source: &Source, library: &str) -> String {
    let declare = |definition: &Definition| {
        let header = &definition.header;
        let names = |unpacking: Option<Unpacking>| {
            unpacking.iter().flat_map(|it| it.names).map(|name| field_of(&name.text).to_string()).collect()
        };
        let unpacked: [Vec<String>; 2] = definition.unpackings().map(names);
        let unpacked = serde_json::Value::from(unpacked);
        let (name, class) =
            (python_name(&header.name.text), if header.left.is_some() { "_Dyadic" } else { "_Monadic" });
        let [symbol, doc] =
            [symbol(library, &header.name.text), description(header, source).join("\n")].map(serde_json::Value::from);
        format!("{name}: {class}\n_EXPORTS[\"{name}\"] = ({class}, {symbol}, {doc}, {unpacked})\n")
    };
    let (before, after) = MODULE.split_once("# FUNCTIONS\n").expect("the module has a place for them");
    before.replace("@NAME@", library) + &exported(tree).map(declare).collect::<String>() + after
}
