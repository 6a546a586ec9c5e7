//! Which separator a CSV text has. The entry point is [`guess`].
//!
//! The first records are cut out once for all the candidates, with a quote opening a field after
//! any of them. A candidate can have made a record only if each quoted field lies between two of it.

/// In the order in which they win a tie.
pub const CANDIDATES: [u8; 3] = *b",\t;";
/// How many records decide.
const SAMPLE: usize = 100;

pub struct Guess {
    pub separator: u8,
    /// Another that fits as well.
    rival: Option<u8>,
    /// Whether the text had all the records that decide.
    pub is_final: bool,
}

/// How to state a separator.
pub fn for_csv(separator: u8) -> String {
    if separator == b'\t' { r#"(⊃"\t") ⎕CSV T"#.into() } else { format!("'{}' ⎕CSV T", char::from(separator)) }
}

pub fn for_table(separator: u8) -> String {
    format!("\"sep={}\" among the fields of ⎕TABLE", char::from(separator).escape_debug())
}

impl Guess {
    pub fn warning(&self, spelled: fn(u8) -> String) -> Option<String> {
        let name = |separator| match separator {
            b',' => "commas",
            b';' => "semicolons",
            _ => "tabs",
        };
        self.rival.map(|rival| {
            let (chosen, other, stated) = (name(self.separator), name(rival), spelled(rival));
            format!("warning: the CSV text was split at {chosen}, but {other} fit as well; state the separator, as in {stated}\n")
        })
    }
}

/// One record, as each candidate would read it.
#[derive(Clone, Copy, Default)]
struct Record {
    separators: [usize; CANDIDATES.len()],
    is_misquoted: [bool; CANDIDATES.len()],
}

impl Record {
    /// Notes the byte just outside a quoted field.
    fn border(&mut self, byte: u8) {
        for (is_misquoted, candidate) in self.is_misquoted.iter_mut().zip(CANDIDATES) {
            *is_misquoted |= byte != candidate && !b"\r\n\"".contains(&byte);
        }
    }
}

struct Sample {
    records: Vec<Record>,
    /// Each comma stands between two digits or before a blank, as in a number or in prose.
    commas_are_text: bool,
}

impl Sample {
    fn of(input: &[u8]) -> Self {
        let mut sample = Self { records: Vec::new(), commas_are_text: true };
        let (mut record, mut is_quoted, mut may_open, mut previous) = (Record::default(), false, true, b'\n');
        for at in 0..=input.len() {
            let [byte, next] = [at, at + 1].map(|at| input.get(at).copied().unwrap_or(b'\n'));
            let (candidate, ends_line) = (CANDIDATES.iter().position(|&own| own == byte), b"\r\n".contains(&byte));
            let closes = is_quoted && byte == b'"';
            if closes || (may_open && byte == b'"') {
                record.border(if closes { next } else { previous });
                is_quoted = !closes;
            } else if let Some(candidate) = candidate.filter(|_| !is_quoted) {
                record.separators[candidate] += 1;
                sample.commas_are_text &=
                    byte != b',' || next == b' ' || (previous.is_ascii_digit() && next.is_ascii_digit());
            } else if ends_line && !is_quoted && !b"\r\n".contains(&previous) {
                sample.records.push(std::mem::take(&mut record));
                if sample.records.len() == SAMPLE {
                    break;
                }
            }
            // A doubled quote closes the field and opens it again.
            (may_open, previous) = (!is_quoted && (closes || ends_line || candidate.is_some()), byte);
        }
        sample
    }

    /// The most records that a candidate gives one number of fields, above one, with valid quoting.
    fn alike(&self, candidate: usize) -> usize {
        let valid = self.records.iter().filter(|record| !record.is_misquoted[candidate]);
        let counts = valid.map(|record| record.separators[candidate]).filter(|&count| count > 0);
        counts.clone().map(|count| counts.clone().filter(|&other| other == count).count()).max().unwrap_or(0)
    }

    fn split(&self, candidate: usize) -> usize {
        self.records.iter().filter(|record| record.separators[candidate] > 0).count()
    }

    /// The candidate with the highest score, if that is at least `least`.
    fn best(&self, score: fn(&Self, usize) -> usize, least: usize) -> Option<Guess> {
        let scores = [0, 1, 2].map(|candidate| score(self, candidate));
        let highest = scores.into_iter().max().filter(|&highest| highest >= least)?;
        let order = if self.commas_are_text { [1, 2, 0] } else { [0, 1, 2] };
        let mut tied = order.into_iter().filter(|&candidate| scores[candidate] == highest).map(|at| CANDIDATES[at]);
        Some(Guess { separator: tied.next()?, rival: tied.next(), is_final: self.records.len() == SAMPLE })
    }
}

pub fn guess(input: &[u8]) -> Guess {
    let sample = Sample::of(input);
    let count = sample.records.len();
    sample
        .best(Sample::alike, count / 2 + 1)
        .or_else(|| sample.best(Sample::split, count.div_ceil(2).max(1)))
        .unwrap_or(Guess { separator: b',', rival: None, is_final: count == SAMPLE })
}
