//! Compares a stored listing of `carrier emit regions` with today's. Only a loss counts, so that a better
//! compiler fails nobody's tests. The entry point is [`losses`].
//!
//! An application is known by its line's text and its own, as line numbers and signatures may change.

use std::collections::BTreeMap;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Fate {
    Fused,
    Unfused,
    Streams,
    /// All its rows are kept.
    Kept,
}

/// How often each application of each line has each fate, in the instance where that is most often.
type Counts<'a> = BTreeMap<(&'a str, &'a str, Fate), usize>;

/// The applications of an entry, with their fate.
fn entry(text: &str) -> Option<(&str, Fate)> {
    let (heading, rest) = text.split_once(": ")?;
    let explained = || rest.rsplit_once(": ");
    match heading {
        "call" => Some((rest, Fate::Unfused)),
        // What copies nothing loses nothing by leaving a loop.
        "general tier" => explained().filter(|(_, why)| *why != "it copies nothing").map(|it| (it.0, Fate::Unfused)),
        "streams" => explained()
            .map(|(names, how)| (names, if how.contains("all its rows") { Fate::Kept } else { Fate::Streams })),
        "held whole" | "stored" | "kernel call" | "not in lanes" => None,
        _ => Some((rest, Fate::Fused)),
    }
}

fn count(listing: &str) -> Counts<'_> {
    let mut most = Counts::new();
    for instance in listing.split("\n\n") {
        let (mut own, mut line) = (Counts::new(), None);
        for text in instance.lines() {
            if let Some(((names, fate), line)) = text.strip_prefix("    ").and_then(entry).zip(line) {
                names.split("  ").for_each(|name| *own.entry((line, name, fate)).or_default() += 1);
            } else if let Some((label, source)) = text.strip_prefix("  line ").and_then(|rest| rest.split_once(": ")) {
                // The standard module may have other lines in another release.
                line = (!label.starts_with("(std)")).then_some(source);
            }
        }
        for (key, times) in own {
            most.entry(key).and_modify(|most| *most = times.max(*most)).or_insert(times);
        }
    }
    most
}

/// A line for each application that `stored` lists as fused or streamed, and that no longer is. `source` is the
/// text of the program with its included files.
pub fn losses(stored: &str, today: &str, source: &str) -> String {
    let (before, now) = (count(stored), count(today));
    let loss = |&(line, name, fate): &(&str, &str, Fate)| {
        let times = |counts: &Counts, fate| counts.get(&(line, name, fate)).copied().unwrap_or(0);
        let has_grown = |fate| times(&now, fate) > times(&before, fate);
        let what = match fate {
            Fate::Unfused | Fate::Kept => return None,
            _ if !source.lines().any(|own| own.trim() == line) => "is on a line that the program no longer has",
            Fate::Fused if has_grown(Fate::Unfused) => "is no longer fused",
            Fate::Streams if times(&now, fate) == 0 || has_grown(Fate::Kept) => "no longer streams",
            _ => return None,
        };
        Some(format!("{name} {what}: {line}\n"))
    };
    before.keys().filter_map(loss).collect()
}
