//! The places of the fields that a text has: [`of_csv`] by its titles, and [`of_json`] by its keys.

use super::types::{Hint, is_a_value};
use carrier_runtime::language::fields::Fields;
use std::cmp::Reverse;
use std::collections::{HashMap, HashSet};

/// A JSON text whose keys are data may have any number of places. So many are kept.
const MAX_PLACES: usize = 1000;

/// Whether an item that starts so means that place.
pub fn can_be_named(place: &str) -> bool {
    let is_it = |fields: Fields| fields.list[0].place == place && !fields.list[0].is_optional;
    !place.is_empty()
        && place != "#file"
        && !place.contains(|character: char| character.is_control() || character == '←')
        && Fields::parse(&format!("{place}:text")).is_ok_and(is_it)
}

/// The number of fields that most records have.
pub fn usual_width(records: &[Vec<String>]) -> usize {
    let count = |width: usize| records.iter().filter(|record| record.len() == width).count();
    records.iter().map(Vec::len).max_by_key(|&width| (count(width), width)).unwrap_or(0)
}

/// The places, and whether there are titles. A column whose title cannot name it has its number.
pub fn of_csv(records: &[Vec<String>]) -> (Vec<String>, bool) {
    let filled = |record: &Vec<String>| record.iter().filter(|field| !field.trim().is_empty()).count();
    let (width, fullest) = (usual_width(records), records.iter().map(filled).max().unwrap_or(0));
    let may_be_titles = |record: &Vec<String>| record.len() + 1 >= width && 2 * filled(record) > fullest.min(width);
    let candidates = records.iter().enumerate().filter(|(_, record)| may_be_titles(record)).take(2);
    // A caption gives way to a wider line without values.
    let worth = |(at, record): &(usize, &Vec<String>)| {
        (if record.iter().any(|field| is_a_value(field)) && *at > 0 { 0 } else { filled(record) }, Reverse(*at))
    };
    let first = candidates.clone().next();
    let best = if records.len() > 2 && first.is_some_and(|(_, own)| own.len() < width) {
        candidates.max_by_key(worth)
    } else {
        first
    };
    let Some((at, titles)) = best else { return (Vec::new(), true) };
    let is_typed = |&column: &usize| {
        let mut below =
            records[at + 1..].iter().filter_map(|record| record.get(column)).filter(|it| !it.trim().is_empty());
        below.next().is_some_and(|field| is_a_value(field))
    };
    let typed: Vec<usize> = (0..titles.len()).filter(is_typed).collect();
    let has_titles = typed.is_empty() || typed.iter().any(|&column| !is_a_value(&titles[column]));
    let place = |(column, title): (usize, &String)| {
        let (title, number) = (title.trim(), format!("#{}", column + 1));
        let is_alone = titles.iter().filter(|other| other.trim() == title).count() == 1;
        let is_unused =
            title.is_empty() && records.iter().all(|it| it.get(column).is_none_or(|own| own.trim().is_empty()));
        let is_plain = can_be_named(title) && !title.starts_with('#') && !title.contains("[]");
        (!is_unused).then(|| if has_titles && is_alone && is_plain { title.into() } else { number })
    };
    (titles.iter().enumerate().filter_map(place).collect(), has_titles)
}

pub fn is_json(text: &str) -> bool {
    let text = text.trim_start();
    text.is_empty()
        || text.starts_with('{')
        || text.strip_prefix('[').is_some_and(|rest| rest.trim_start().starts_with(['{', ']']))
}

/// The length of the string that a text starts with, unless it is cut.
fn string_len(text: &str) -> Option<usize> {
    let mut is_escaped = true;
    let end = text.bytes().position(|byte| {
        let is_the_end = byte == b'"' && !is_escaped;
        is_escaped = byte == b'\\' && !is_escaped;
        is_the_end
    });
    end.map(|end| end + 1)
}

/// The places that hold values, in the order in which they first appear. The text may be cut anywhere.
pub fn of_json(mut text: &str) -> Vec<(String, Hint)> {
    // Each object and list that is open, with the length of its own place.
    let (mut open, mut place) = (Vec::<(u8, usize)>::new(), String::new());
    let (mut order, mut has_strings, mut containers) = (Vec::new(), HashMap::new(), HashSet::new());
    while let Some(&first) = text.as_bytes().first().filter(|_| order.len() < MAX_PLACES) {
        let len = match first {
            b'"' => string_len(text).unwrap_or(text.len()),
            _ => text
                .find(|next: char| "{}[],:\"".contains(next) || next.is_ascii_whitespace())
                .unwrap_or(text.len())
                .max(1),
        };
        let token;
        (token, text) = text.split_at(len);
        match (first, open.last()) {
            (b'{' | b'[', _) => {
                containers.insert(place.clone());
                open.push((first, place.len()));
                place.push_str(if first == b'[' && open.len() > 1 { "[]" } else { "" });
            }
            (b'}' | b']', _) => place.truncate(open.pop().map_or(0, |(_, own)| own)),
            (b'"', Some(&(b'{', own))) if text.trim_start().starts_with(':') => {
                place.truncate(own);
                place = format!("{place}.{}", serde_json::from_str::<String>(token).unwrap_or_default());
            }
            _ if b",:".contains(&first)
                || first.is_ascii_whitespace()
                || !place.starts_with('.')
                || text.is_empty() => {}
            _ => {
                order.extend((!has_strings.contains_key(&place)).then(|| place.clone()));
                let seen: &mut Option<bool> = has_strings.entry(place.clone()).or_default();
                *seen = if first == b'n' { *seen } else { Some(first == b'"' || *seen == Some(true)) };
            }
        }
    }
    let field = |place: String| {
        let hint = match has_strings[&place] {
            None if containers.contains(&place) => return None,
            Some(false) => Hint::Stored("number"),
            _ => Hint::Text,
        };
        Some((place[1..].into(), hint))
    };
    order.into_iter().filter_map(field).collect()
}
