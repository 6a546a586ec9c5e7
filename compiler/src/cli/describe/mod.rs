//! `carrier describe`: a first look at files of data, and a `⎕LOAD` line for them. The entry point is [`describe`].
//!
//! `sample` reads the start of a file, `places` finds what fields it has, and `types` what they hold.
//! The runtime's own readers give the values, and try the line before it is printed.

mod places;
mod sample;
mod types;

use super::Stop;
use super::files::print;
use carrier_runtime::batches::load::{Listed, list, partitions};
use carrier_runtime::heap::limit;
use carrier_runtime::language::error::{Error, ErrorKind, Result, counted};
use carrier_runtime::system::paths;
use sample::Sample;
use std::path::{Path, PathBuf};
use types::{Found, Guess, Hint};
use unicode_width::UnicodeWidthStr;

/// Of a folder's files, so many are sampled.
const FILES: usize = 5;
const MAX_FIELDS: usize = 200;
const EXAMPLE: usize = 40;

/// The status is 1 if any could not be read.
pub fn describe(paths: &[PathBuf]) -> super::Result<()> {
    let (mut status, mut gap) = (0, "");
    for path in paths {
        let too_large = || Err(Error::new(ErrorKind::WsFull, format!("there is no room to read '{}'", path.display())));
        match limit::within(|| report(path)).unwrap_or_else(too_large) {
            Ok(text) => print(format!("{}{text}", std::mem::replace(&mut gap, "\n")).as_bytes())?,
            Err(Error(error)) => status = Stop::Error(format!("{}: {}\n", error.kind, error.facts)).report(),
        }
    }
    if status == 0 { Ok(()) } else { Err(Stop::Status(status)) }
}

/// Some files, evenly spread. Those without records give way to the next.
fn samples(files: &[Listed]) -> Result<Vec<Sample>> {
    let mut samples = Vec::new();
    for some in files.chunks(files.len().div_ceil(FILES).max(1)) {
        let mut tried = some.iter().map(Sample::of).filter(|sample| !sample.as_ref().is_ok_and(Sample::is_blank));
        samples.extend(tried.next().transpose()?);
    }
    Ok(samples)
}

/// The keys that every file's path has, from the outermost.
fn of_paths(files: &[Listed]) -> Vec<Found> {
    let all: Vec<_> = files.iter().map(|file| partitions(&file.path)).collect();
    let found = |(key, _): &(String, Option<String>)| {
        let value = |pairs: &Vec<(String, Option<String>)>| Some(pairs.iter().find(|(own, _)| own == key)?.1.clone());
        Some(Found { place: key.clone(), hint: Hint::Spelled, values: all.iter().map(value).collect::<Option<_>>()? })
    };
    all.first().into_iter().flatten().rev().filter_map(found).collect()
}

/// The fields of all the samples. One that some sample cannot give is left out, with a note.
fn of_contents(samples: &[Sample], mut fields: Vec<Found>, notes: &mut Vec<String>) -> Vec<Found> {
    let mut seen: Vec<String> = fields.iter().map(|found| found.place.to_lowercase()).collect();
    let from_paths = seen.len();
    for (place, hint) in samples.iter().flat_map(|sample| &sample.places) {
        if seen[..from_paths].contains(&place.to_lowercase()) || seen.contains(place) {
            continue;
        }
        if fields.len() == MAX_FIELDS {
            notes.push(format!("only the first {MAX_FIELDS} fields are shown"));
            break;
        }
        seen.push(place.clone());
        match samples.iter().map(|sample| sample.texts(place)).collect::<Result<Vec<_>>>() {
            Ok(values) => fields.push(Found { place: place.clone(), hint: hint.clone(), values: values.concat() }),
            Err(Error(error)) => notes.push(format!("{place} is left out: {}", error.facts)),
        }
    }
    fields
}

fn literal(text: &str) -> String {
    format!("'{}'", text.replace('\'', "''"))
}

fn example(found: &Found) -> String {
    let text = found.values.iter().flatten().find(|text| !types::is_missing(text)).map_or("", String::as_str);
    let shown = text.chars().take(EXAMPLE).map(|character| if character.is_control() { ' ' } else { character });
    shown.chain(text.chars().nth(EXAMPLE).map(|_| '…')).collect()
}

fn table(fields: &[(Found, Guess)]) -> String {
    let row = |(found, guess): &(Found, Guess)| {
        let share = match (guess.missing, 100 * guess.missing / found.values.len().max(1)) {
            (1.., 0) => "<1%".into(),
            (_, percent) => format!("{percent}%"),
        };
        [found.place.clone(), guess.holds.clone(), format!("{share:>7}"), example(found)]
    };
    let titles = ["field", "type", "missing", "example"].map(String::from);
    let rows: Vec<_> = [titles].into_iter().chain(fields.iter().map(row)).collect();
    let widths = [0, 1, 2, 3].map(|column| rows.iter().map(|row| row[column].width()).max().unwrap_or(0));
    let cell = |(text, width): (&String, usize)| format!("  {text}{}", " ".repeat(width - text.width()));
    rows.iter().map(|row| format!("{}\n", row.iter().zip(widths).map(cell).collect::<String>().trim_end())).collect()
}

fn size(bytes: u64) -> String {
    match bytes {
        ..10_000 => counted(bytes as usize, "byte"),
        10_000..10_000_000 => format!("{} KB", bytes / 1000),
        _ => format!("{} MB", bytes / 1_000_000),
    }
}

/// What the files are, and how much of them has been read.
fn heading(files: &[Listed], samples: &[Sample], is_a_folder: bool) -> String {
    let mut formats: Vec<&str> = samples.iter().map(|sample| sample.format).collect();
    formats.sort_unstable();
    formats.dedup();
    let mut facts = vec![formats.join(" and ")];
    facts.extend(is_a_folder.then(|| counted(files.len(), "file")));
    facts.extend(files.iter().map(|file| file.size).sum::<Option<u64>>().map(size));
    let (records, is_all) = (samples.iter().map(|sample| sample.records).sum(), samples.iter().all(|it| it.is_whole));
    let read = match (is_a_folder, is_all) {
        (false, true) => format!("all of it, {}", counted(records, "record")),
        (false, false) => format!("the first {}", counted(records, "record")),
        (true, true) => format!("all {} of {}", counted(records, "record"), counted(samples.len(), "file")),
        (true, false) => format!("{} from the start of {}", counted(records, "record"), counted(samples.len(), "file")),
    };
    format!("{}; read {read}", facts.join(", "))
}

fn report(path: &Path) -> Result<String> {
    let (files, name) = (list(vec![path.into()])?, paths::to_text(path.as_os_str()));
    let mut samples = samples(&files)?;
    if samples.is_empty() {
        return Ok(format!("{name}: no records\n"));
    }
    let (mut notes, mut items) = (Vec::<String>::new(), Vec::<String>::new());
    for sample in &samples {
        for (own, all) in [(&sample.notes, &mut notes), (&sample.items, &mut items)] {
            all.extend(own.iter().filter(|line| !all.contains(line)).cloned().collect::<Vec<_>>());
        }
    }
    samples.iter_mut().for_each(|sample| sample.items.clone_from(&items));
    let (given, has_semicolons) = (of_paths(&files), samples.iter().any(|sample| sample.has_semicolons));
    let from_paths = given.len();
    let mut fields = Vec::new();
    for found in of_contents(&samples, given, &mut notes) {
        let mut guess = Guess::of(&found, has_semicolons);
        let fails = |sample: &Sample| sample.read(&guess.item(&found)).is_err();
        if fields.len() >= from_paths && samples.iter().any(fails) {
            guess = Guess::text(&found);
        }
        if samples.iter().any(|sample| sample.with_nulls.contains(&found.place)) {
            guess.missing = guess.missing.max(1);
        }
        notes.extend(guess.doubt.iter().map(|doubt| format!("{} is ambiguous: {doubt}", found.place)));
        fields.push((found, guess));
    }
    let notes: String = notes.iter().map(|note| format!("note: {note}\n")).collect();
    if fields.is_empty() {
        return Err(Error::new(
            ErrorKind::Domain,
            format!("'{name}' has no field that can be read\n{}", notes.trim_end()),
        ));
    }
    items.extend(fields.iter().map(|(found, guess)| guess.item(found)));
    let items: Vec<String> = items.iter().map(|item| literal(item)).collect();
    let heading = heading(&files, &samples, path.is_dir());
    Ok(format!("{name}: {heading}\n{}{notes}T←{} ⎕LOAD {}\n", table(&fields), items.join(" "), literal(&name)))
}
