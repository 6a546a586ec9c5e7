//! `--line` and `--function` of `carrier emit`, as bytes of the source. The entry point is [`focus`].

use super::arguments::Focusing;
use super::{Result, Stop};
use carrier::Source;
use carrier::source::{File, Focus};
use std::ops::Range;

const TOP_LEVEL: &str = "top";

pub fn focus(Focusing { line, function, all }: &Focusing, source: &Source) -> Result<Focus> {
    if line.is_none() && function.is_none() {
        return Ok(Focus::default());
    }
    let whole = 0..source.text.len();
    let line = line.as_ref().map_or(Ok(whole.clone()), |line| bytes_of_line(line, source).map_err(Stop::Usage))?;
    let parts = function.as_ref().map_or(Ok(vec![whole]), |name| bytes_of_function(name, source))?;
    Ok(Focus::on(parts.into_iter().map(|part| part.start.max(line.start)..part.end.min(line.end)).collect(), *all))
}

/// `N`, or `FILE:N` with a file's path or its name alone.
fn bytes_of_line(label: &str, source: &Source) -> std::result::Result<Range<usize>, String> {
    let (file, number) = match label.rsplit_once(':') {
        None => (&source.files[0], label),
        Some((name, number)) => (find_file(name, source)?, number),
    };
    let number: usize = number.parse().map_err(|_| format!("--line takes a number, or FILE:NUMBER, not `{label}`"))?;
    let lines: Vec<&str> = source.text[file.bytes.clone()].split_inclusive('\n').collect();
    if !(1..=lines.len()).contains(&number) {
        return Err(format!("{} has no line {number}; it has {}, counted from 1", file.path, lines.len()));
    }
    let start = file.bytes.start + lines[..number - 1].iter().map(|line| line.len()).sum::<usize>();
    Ok(start..start + lines[number - 1].len())
}

fn find_file<'s>(name: &str, source: &'s Source) -> std::result::Result<&'s File, String> {
    let by_path = source.files.iter().find(|file| file.path == name || source.path_from_main(file) == name);
    let by_name: Vec<&File> = source.files.iter().filter(|file| file.name() == name).collect();
    match (by_path, &by_name[..]) {
        (Some(file), _) | (_, &[file]) => Ok(file),
        (_, []) => Err(format!("{name} is no file of the program; `carrier emit files` lists them")),
        _ => Err(format!("several files are called {name}; give a path that `carrier emit files` lists")),
    }
}

fn bytes_of_function(name: &str, source: &Source) -> Result<Vec<Range<usize>>> {
    let mut functions = carrier::named_functions(source).map_err(|failure| Stop::of(failure, source))?;
    let own: Vec<_> = functions.iter().filter(|(own, _)| own == name).map(|(_, bytes)| bytes.clone()).collect();
    if !own.is_empty() {
        return Ok(own);
    }
    if name != TOP_LEVEL {
        return Err(Stop::Usage(format!("the program has no function {name}; its top level is called {TOP_LEVEL}")));
    }
    functions.sort_by_key(|(_, bytes)| bytes.start);
    let (mut between, mut start) = (Vec::new(), 0);
    for (_, bytes) in functions {
        between.push(start..bytes.start);
        start = start.max(bytes.end);
    }
    between.push(start..source.text.len());
    Ok(between)
}
