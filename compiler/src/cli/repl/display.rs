//! How the REPL shows an array: a box with its rank, a box inside for each axis above two, and a
//! line for each row, empty ones too. The entry point is [`boxed`].

use carrier_runtime::array::{Array, Value};
use carrier_runtime::formats::print::has_only_numbers;
use carrier_runtime::language::numeral;
use carrier_runtime::language::scalar::{Scalar, to_char};
use carrier_runtime::language::settings::precision;
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

/// What does not fit in about this many lines is left out, and counted.
const LINES: usize = 40;
const NARROWEST_ROW: usize = 16;
/// Deeper boxes are not opened.
const DEEPEST: usize = 12;

fn terminal_width() -> usize {
    // SAFETY: zeros are a valid size, and the call writes only to it.
    let columns = unsafe {
        let mut size: libc::winsize = std::mem::zeroed();
        libc::ioctl(libc::STDOUT_FILENO, libc::TIOCGWINSZ, &mut size);
        size.ws_col
    };
    if columns == 0 { 80 } else { columns.into() }
}

pub fn boxed(array: &Array) -> String {
    let width = terminal_width().saturating_sub(2 * array.rank()).max(NARROWEST_ROW);
    let lines = Display { array, is_numeric: has_only_numbers(array), width, lines_left: LINES }.inside(0, 0);
    frame(&format!("rank {}", array.rank()), lines).into_iter().map(|line| line + "\n").collect()
}

/// A line that says what a value is.
pub fn summary(value: &Value) -> String {
    let Value::Array(array) = value else { return value.scalar().map(|scalar| scalar.to_string()).unwrap_or_default() };
    let leaves = match array.kind() {
        kind if kind.is_text() => "text",
        _ if has_only_numbers(array) => "numbers",
        _ => "numbers and text",
    };
    format!("{leaves} of rank {} and length {}", array.rank(), array.count(1))
}

fn frame(title: &str, lines: Vec<String>) -> Vec<String> {
    let width = lines.iter().map(|line| line.width()).fold(title.len(), usize::max);
    let sides = lines.iter().map(|line| format!("│{line}{}│", " ".repeat(width - line.width())));
    [format!("┌{title:─<width$}┐")].into_iter().chain(sides).chain([format!("└{}┘", "─".repeat(width))]).collect()
}

struct Display<'a> {
    array: &'a Array,
    is_numeric: bool,
    /// Of a row.
    width: usize,
    lines_left: usize,
}

impl Display<'_> {
    /// The lines in a node's box.
    fn inside(&mut self, level: usize, node: usize) -> Vec<String> {
        let (children, rank) = (self.array.children(level, node), self.array.rank() - level);
        let mut lines = Vec::new();
        let mut shown = if rank == 2 { children.len().min(self.lines_left.max(1)) } else { 0 };
        match rank {
            1 => return self.rows(level, node..node + 1),
            2 => lines = self.rows(level + 1, children.start..children.start + shown),
            _ => {
                while shown < children.len() && level < DEEPEST && (shown == 0 || self.lines_left > 0) {
                    self.lines_left = self.lines_left.saturating_sub(2);
                    lines.extend(frame("", self.inside(level + 1, children.start + shown)));
                    shown += 1;
                }
            }
        }
        lines.extend((shown < children.len()).then(|| format!("… {} in all", children.len())));
        lines
    }

    /// Columns of numbers are aligned, even if the rows differ in length.
    fn rows(&mut self, level: usize, rows: std::ops::Range<usize>) -> Vec<String> {
        self.lines_left = self.lines_left.saturating_sub(rows.len());
        let words: Vec<Vec<String>> = rows.clone().map(|row| self.words(level, row)).collect();
        let mut widths = vec![0; words.iter().map(Vec::len).max().unwrap_or(0)];
        for row in words.iter().filter(|_| self.is_numeric) {
            widths.iter_mut().zip(row).for_each(|(width, word)| *width = word.width().max(*width));
        }
        let line = |(row, words): (usize, &Vec<String>)| {
            let aligned: Vec<String> =
                words.iter().zip(&widths).map(|(word, &width)| format!("{word:>width$}")).collect();
            self.cut(aligned.join(" "), self.array.children(level, row).len())
        };
        rows.zip(&words).map(line).collect()
    }

    /// The numbers and the quoted runs of characters of a row; more than will fit, but not many more.
    fn words(&self, level: usize, row: usize) -> Vec<String> {
        let leaves: Vec<Scalar> =
            self.array.children(level, row).take(self.width + 1).map(|at| self.array.leaf(at)).collect();
        if leaves.is_empty() {
            return vec![if self.array.is_text(level, row) { "''" } else { "⍬" }.to_string()];
        }
        let character = |leaf: &Scalar| if let Scalar::Char(code) = leaf { Some(to_char(*code)) } else { None };
        let word = |run: &[Scalar]| match run.iter().map(character).collect::<Option<String>>() {
            None => numeral::number(run[0], precision()),
            Some(text) if text.contains(char::is_control) => format!("{text:?}"),
            Some(text) => format!("'{}'", text.replace('\'', "''")),
        };
        leaves.chunk_by(|a, b| character(a).and(character(b)).is_some()).map(word).collect()
    }

    fn cut(&self, line: String, items: usize) -> String {
        if line.width() <= self.width && items <= self.width {
            return line;
        }
        let ending = format!("… {items} in all");
        let mut room = self.width.saturating_sub(ending.width() + 1);
        let fits = |c: &char| room.checked_sub(c.width().unwrap_or(0)).map(|left| room = left).is_some();
        let mut start: String = line.chars().take_while(fits).collect();
        // Half a number would read as another.
        if !self.array.kind().is_text() {
            start.truncate(start.rfind(' ').map_or(0, |blank| blank + 1));
        }
        start + &ending
    }
}
