//! The manual is true: its examples run, and its tables are the compiler's.

use carrier::explain;
use carrier_runtime::language::primitive::{TABLE, Valence};
use carrier_runtime::language::ranks::{Datum, Declared};
use carrier_tests::cases::Case;
use carrier_tests::{check_all, files, repository};
use std::fs::read_to_string;

/// In an `apl` block, the lines that start with `⍝ ⇒` are the output.
fn examples(page: &std::path::Path) -> Vec<Case> {
    let text = read_to_string(page).expect("a page is text");
    let example = |block: &str| {
        let program = block.split("\n```").next().expect("a block ends");
        let lines = program
            .lines()
            .filter_map(|line| line.strip_prefix("⍝ ⇒"))
            .map(|line| line.strip_prefix(' ').unwrap_or(line));
        let (errors, output): (Vec<&str>, Vec<&str>) =
            lines.partition(|line| line.contains(" ERROR") || line.starts_with("WS FULL"));
        let output = output.iter().map(|line| format!("{line}\n")).collect();
        Case { name: page.display().to_string(), program: program.to_string(), error: errors.concat(), output }
    };
    // A block that starts with a file's name is run by the commands that follow it.
    let is_a_file = |block: &&str| block.lines().next().is_some_and(|line| line.ends_with(".apl"));
    text.split("```apl\n").skip(1).filter(|block| !is_a_file(block)).map(example).collect()
}

#[test]
fn the_examples_print_what_they_say() {
    let pages = [files("docs", "md"), vec![repository("README.md")]].concat();
    check_all(&pages.iter().flat_map(|page| examples(page)).collect::<Vec<_>>(), Case::check);
}

#[test]
fn the_reference_lists_each_primitive_with_its_ranks() {
    let reference = ["docs/language.md", "docs/system.md"]
        .map(|page| read_to_string(repository(page)).expect("the page exists"))
        .concat();
    for row in TABLE.iter().filter(|row| !row.glyph.is_empty()) {
        let arguments = match row.valence {
            Valence::Niladic => 0,
            Valence::Monadic => 1,
            Valence::Dyadic => 2,
        };
        let all = [row.signature.left, row.signature.right, row.signature.result];
        let list =
            |spell: fn(&Declared) -> String| all[2 - arguments..].iter().map(spell).collect::<Vec<_>>().join(" ");
        let base = list(|declared| if declared.is_bounded() { declared.base.to_string() } else { "*".to_string() });
        let datum = list(|declared| if declared.datum == Datum::Any { "N" } else { "0" }.to_string());
        let is_its_line =
            |line: &&str| line.split('`').skip(1).step_by(2).any(|code| code.replace("\\|", "|").contains(row.glyph));
        let found = reference
            .lines()
            .filter(is_its_line)
            .any(|line| line.contains(&format!("| {base} | {datum} |")) && line.contains(row.name));
        assert!(found, "the reference has no row for {} {}: | {base} | {datum} |", row.glyph, row.name);
    }
}

#[test]
fn the_reference_names_each_glyph() {
    let page = read_to_string(repository("docs/language.md")).expect("the page exists");
    for entry in carrier::syntax::spelling::NAMES.split(' ') {
        let (glyph, name) = entry.split_at(entry.find(|c: char| c.is_ascii()).expect("a name"));
        assert!(page.contains(&format!("{glyph} {name}")), "{entry}");
    }
}

#[test]
fn explain_has_every_glyph_and_its_examples_are_true() {
    let entries: Vec<_> = explain::entries().collect();
    for row in TABLE.iter().filter(|row| !row.glyph.is_empty()) {
        assert!(
            entries.iter().any(|entry| entry.row().is_some_and(|own| own.primitive == row.primitive)),
            "{}",
            row.name
        );
    }
    for (glyph, name) in carrier::syntax::spelling::names() {
        assert!(explain::explain(name).is_some_and(|text| text.contains(&format!("typed `{name}"))), "{glyph}");
    }
    check_all(&entries, |entry| {
        let (program, output) = (entry.example.join("\n"), entry.output.join("\n"));
        Case { name: entry.name.to_string(), program, error: String::new(), output }.check()
    });
}

#[test]
fn explain_has_every_standard_function_and_the_examples_of_its_topics_are_true() {
    let standard = carrier::Source::new("p.apl", ":Import 'std' :As S");
    let functions = carrier::named_functions(&standard).expect("the module parses");
    let public: Vec<&str> = functions
        .iter()
        .filter_map(|(name, _)| name.strip_prefix("S."))
        .filter(|name| !name.starts_with('_'))
        .collect();
    assert!(public.contains(&"MEAN") && public.contains(&"JOIN"), "{functions:?}");
    let overview = explain::explain("std").expect("the module has help");
    for name in public {
        let has_help = explain::explain(name).is_some_and(|text| text.contains(&format!("std.{name}\n")));
        assert!(has_help && overview.contains(name), "{name}");
    }
    check_all(&Vec::from_iter(explain::topics::all()), |topic| {
        let (program, output) = (topic.example.join("\n"), topic.output.join("\n"));
        assert!(!output.is_empty(), "{} has no example", topic.names[0]);
        Case { name: topic.names[0].to_string(), program, error: String::new(), output }.check()
    });
}
