//! `⎕WRITE` and `⎕APPEND` of a table. The entry points are [`style`] and [`write`]; a [`TableSink`] takes the lines
//! in batches.

use super::files;
use super::packing::Packing;
use super::write::{Mode, Output};
use crate::array::{Array, Builder, Cells, Value};
use crate::fail;
use crate::formats::tables::{lay_out, split_titles};
use crate::formats::text::to_str;
use crate::formats::to_csv::stated_separator;
use crate::heap::Buffer;
use crate::language::column::Format;
use crate::language::error::Result;
use crate::language::scalar::Kind;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

const CHUNK: usize = 32 << 10;

/// Writes the lines of a format that is no text.
pub trait Encoder {
    fn add(&mut self, line: &[u8], output: &mut Output) -> Result<()>;
    fn finish(self: Box<Self>, output: &mut Output) -> Result<()>;
}

/// Makes one for a path, from the line of titles.
type Start = fn(&Path, &[u8]) -> Result<Box<dyn Encoder>>;

/// It is set before any style is that of Parquet, and only by a program that may write that.
pub static PARQUET: OnceLock<Start> = OnceLock::new();

fn one_path(paths: &Array) -> Result<PathBuf> {
    let paths = paths.promoted(1);
    let paths = Cells { array: &paths, level: paths.rank() - 1 };
    if paths.count() != 1 {
        fail!(Length, "a table is written to one path, not {}", paths.count());
    }
    files::path_of(paths, 0)
}

/// With a format of CSV on the left, the right argument is its separator. With any other, it is a path, whose ending
/// chooses the format.
pub fn style(format: &Array, argument: &Array) -> Result<Array> {
    let (format, _) = Format::of_style(format.leaf(0).whole("a style")?);
    if matches!(format, Format::Csv | Format::RawCsv) {
        return Ok(Value::Int(format.style(stated_separator(argument)?)).to_array(0));
    }
    let path = one_path(argument)?;
    let name = path.to_string_lossy().to_ascii_lowercase();
    let unpacked = Packing::of_path(&path).and_then(|packing| name.strip_suffix(packing.ending())).unwrap_or(&name);
    let style = match unpacked.rsplit_once('.').map(|(_, ending)| ending) {
        Some("csv") => Format::Csv.style(b','),
        Some("tsv") => Format::Csv.style(b'\t'),
        Some("json") => Format::Json.style(0),
        Some("jsonl" | "ndjson") => Format::JsonLines.style(0),
        Some("parquet") if unpacked == name => Format::Parquet.style(0),
        Some("parquet") => fail!(Domain, "Parquet packs its own pages, so give the file a name that ends in .parquet"),
        _ => format.style(0),
    };
    Ok(Value::Int(style).to_array(0))
}

pub struct TableSink {
    output: Output,
    path: PathBuf,
    appends: bool,
    /// Present once the line of titles has come.
    titles: Option<(Format, String)>,
    has_records: bool,
    /// The lines that wait to be aligned.
    waiting: Builder,
    encoder: Option<Box<dyn Encoder>>,
}

impl TableSink {
    pub fn open(path: &Path, mode: Mode) -> Result<Self> {
        let (output, waiting) = (Output::open(path, mode)?, Builder::new(2, Kind::Narrow));
        Ok(Self {
            output,
            path: path.into(),
            appends: mode != Mode::Replace,
            titles: None,
            has_records: false,
            waiting,
            encoder: None,
        })
    }

    fn start(&mut self, titles: &str) -> Result<()> {
        let (format, line) = split_titles(titles);
        self.titles = Some((format, titles.into()));
        match format {
            Format::Json if self.appends => {
                let path = self.path.display();
                fail!(Domain, "records cannot be appended to '{path}', which is one JSON list; use the ending .jsonl")
            }
            Format::Parquet if self.appends => {
                let path = self.path.display();
                fail!(
                    Domain,
                    "records cannot be appended to '{path}'; write another Parquet file, and ⎕LOAD their folder"
                )
            }
            Format::Parquet => {
                let titles: Vec<u8> = line.chars().map(|byte| byte as u8).collect();
                self.encoder = Some(PARQUET.get().expect("the style has set it")(&self.path, &titles)?);
                Ok(())
            }
            Format::Json => self.output.write(b"["),
            Format::Csv | Format::RawCsv if !(self.appends && self.follows_the_same_titles(line)?) => {
                self.output.write(format!("{line}\n").as_bytes())
            }
            _ => Ok(()),
        }
    }

    /// Whether the file has titles already. Under other titles, the records would be misread.
    fn follows_the_same_titles(&self, titles: &str) -> Result<bool> {
        let Some(first) = files::first_line(&self.path)? else { return Ok(false) };
        let bare = |line: &str| line.lines().next().unwrap_or_default().replace(['"', ' '], "").to_lowercase();
        if bare(&first) != bare(titles) {
            let (path, first) = (self.path.display(), first.chars().take(200).collect::<String>());
            fail!(Domain, "'{path}' starts with {first}, so records with the titles {titles} cannot be appended to it");
        }
        Ok(true)
    }

    /// Takes a matrix of lines. The first of all is the titles.
    pub fn pour(&mut self, lines: &Array) -> Result<()> {
        let (cells, mut rows) = (Cells { array: lines, level: 1 }, 0..lines.count(1));
        if self.titles.is_none()
            && let Some(first) = rows.next()
        {
            self.start(&to_str(cells, first, "a line")?)?;
        }
        let Some((format, _)) = self.titles else { return Ok(()) };
        if let Some(encoder) = &mut self.encoder {
            assert!(rows.is_empty() || lines.kind() == Kind::Narrow, "its pieces are bytes");
            return rows.try_for_each(|row| encoder.add(&lines.leaves()[cells.items(row)], &mut self.output));
        }
        if format == Format::Text {
            self.waiting.copy(lines, 1, rows);
            return Ok(());
        }
        let ascii = (lines.kind() == Kind::Narrow).then(|| lines.leaves::<u8>()).filter(|all| all.is_ascii());
        let mut text = Buffer::with_capacity(2 * CHUNK);
        for row in rows {
            if std::mem::replace(&mut self.has_records, true) && format == Format::Json {
                text.push(b',');
            }
            let start = text.len();
            match (ascii, cells.items(row)) {
                (Some(all), leaves) => text.extend_from_start(&all[leaves.start..], leaves.len()),
                _ => text.extend_from_slice(to_str(cells, row, "a line")?.as_bytes()),
            }
            // A reader would pass over a line that has nothing but separators.
            if format == Format::Csv && text[start..].iter().all(|byte| matches!(byte, b',' | b'\t')) {
                text.extend_from_slice(b"\"\"");
                text[start..].rotate_right(2);
            }
            if format != Format::Json {
                text.push(b'\n');
            }
            if text.len() >= CHUNK {
                self.output.write(&text)?;
                text.clear();
            }
        }
        self.output.write(&text)?;
        self.output.end_batch()
    }

    /// Gives the number of bytes.
    pub fn finish(mut self) -> Result<usize> {
        self.encoder.take().map_or(Ok(()), |encoder| encoder.finish(&mut self.output))?;
        match &self.titles {
            Some((Format::Json, _)) => self.output.write(b"]\n")?,
            Some((Format::Text, titles)) => {
                let lines = self.waiting.finish(true);
                let mut add = |line: &str| self.output.write(line.as_bytes()).and_then(|()| self.output.write(b"\n"));
                lay_out(titles, Cells { array: &lines, level: 1 }, 0..lines.count(1), &mut add)?;
            }
            _ => {}
        }
        self.output.finish()
    }
}

/// Gives the number of bytes.
pub fn write(lines: &Array, path: &Array, appends: bool) -> Result<Array> {
    let mut sink = TableSink::open(&one_path(path)?, if appends { Mode::Append } else { Mode::Replace })?;
    sink.pour(lines)?;
    Ok(Value::Int(sink.finish()? as i64).to_array(0))
}
