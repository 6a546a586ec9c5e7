//! Makes an error in a batch name its row's place among all the rows. The entry point is [`relocate`].

use crate::language::error::Error;
use std::cell::RefCell;
use std::ops::Range;

/// Some applications, and how many rows they have had in earlier batches.
struct Passed {
    stream: usize,
    slot: usize,
    sites: Vec<Range<u32>>,
    rows: usize,
}

thread_local! {
    static PASSED: RefCell<Vec<Passed>> = const { RefCell::new(Vec::new()) };
}

pub(super) fn advance(stream: usize, slot: usize, sites: Vec<Range<u32>>, rows: usize) {
    PASSED.with_borrow_mut(|all| match all.iter_mut().find(|own| (own.stream, own.slot) == (stream, slot)) {
        Some(own) => own.rows += rows,
        None => all.push(Passed { stream, slot, sites, rows }),
    });
}

pub(super) fn forget(stream: usize) {
    PASSED.with_borrow_mut(|all| all.retain(|own| own.stream != stream));
}

/// The first subscript of the last place that a message names, as in `row 7` or `item [7;2]`.
fn first_subscript(facts: &str) -> Option<Range<usize>> {
    let mut numbers = facts.match_indices(' ').filter_map(|(blank, _)| {
        let start = blank + 1 + usize::from(facts[blank + 1..].starts_with('['));
        let digits = facts[start..].bytes().take_while(u8::is_ascii_digit).count();
        (digits > 0 && ["row", "item"].iter().any(|noun| facts[..blank].ends_with(noun)))
            .then_some(start..start + digits)
    });
    numbers.next_back()
}

/// For an error that ends the program: none in a batch can be trapped.
pub fn relocate(mut error: Error) -> Error {
    let Some(site) = error.0.trace.first().map(|site| site.start..site.end) else { return error };
    let before = PASSED.with_borrow(|all| all.iter().find(|own| own.sites.contains(&site)).map(|own| own.rows));
    if let (Some(before), Some(digits)) = (before, first_subscript(&error.0.facts))
        && let Ok(row) = error.0.facts[digits.clone()].parse::<usize>()
    {
        error.0.facts.replace_range(digits, &(before + row).to_string());
    }
    error
}
