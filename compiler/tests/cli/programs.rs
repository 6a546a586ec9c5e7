//! The samples and `tests/programs`, through `carrier test`; and the commands of the manual.

use crate::{Folder, REPOSITORY};

#[test]
fn the_programs_print_what_their_files_hold() {
    for tier in ["-O0", ""] {
        for environment in ["", "CARRIER_GC_STRESS=1 CARRIER_PORTABLE=1"] {
            let command = format!("{environment} carrier test {tier} $R/tests/programs $R/samples");
            let (status, stdout, stderr) = Folder::with("").shell(&command);
            assert_eq!(status, 0, "{command}\n{stdout}{stderr}");
        }
    }
}

#[test]
fn no_sample_or_benchmark_warns() {
    let each = "carrier check $file 2>&1 | grep -A3 ^warning";
    let command = format!("for file in $(find $R/samples $R/tests/bench -name '*.apl'); do {each}; done; echo $file");
    let (_, printed, _) = Folder::with("").shell(&command);
    assert!(printed.lines().count() == 1 && printed.ends_with(".apl\n"), "{printed}");
}

/// In a `console` block, a command follows `$ `, and the other lines are what it prints, in which
/// `…` stands for anything. A block whose first line is a comment with a name, as `⍝ x.apl`, is that file.
#[test]
fn the_commands_of_the_manual_print_what_it_says() {
    let mut commands = 0;
    let pages =
        std::fs::read_dir(format!("{REPOSITORY}/docs")).expect("the manual").map(|page| page.expect("a page").path());
    for page in pages.chain([format!("{REPOSITORY}/README.md").into()]) {
        let (folder, text) = (Folder::with(""), std::fs::read_to_string(&page).expect("a page is text"));
        for block in text.split("```").skip(1).step_by(2) {
            let (language, body) = block.split_once('\n').unwrap_or_default();
            if let Some(name) = body.split_whitespace().nth(1).filter(|name| name.ends_with(&format!(".{language}"))) {
                std::fs::write(folder.0.path().join(name), body).expect("the file is written");
            }
            for step in block.strip_prefix("console").into_iter().flat_map(|steps| steps.split("\n$ ").skip(1)) {
                let (command, expected) = step.split_once('\n').unwrap_or((step, ""));
                let printed = folder.shell(&format!("{{ {command}\n}} 2>&1")).1;
                assert!(fits(printed.trim_end(), expected.trim_end()), "{}: {command}\n{printed}", page.display());
                commands += 1;
            }
        }
    }
    assert!(commands > 10);
}

fn fits(printed: &str, expected: &str) -> bool {
    let parts: Vec<&str> = expected.split('…').collect();
    let [first, middle @ .., last] = &parts[..] else { return printed == expected };
    let skip = |rest, part: &&str| str::split_once(rest, part).map(|(_, rest)| rest);
    printed
        .strip_prefix(first)
        .and_then(|rest| middle.iter().try_fold(rest, skip))
        .is_some_and(|rest| rest.ends_with(last))
}
