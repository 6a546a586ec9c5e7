//! [`Order`]: what a program that reads a file batch by batch asks of the runtime at one node. It is
//! the left argument of the primitive `Batch`, as a constant vector of integers.

use std::ops::Range;

macro_rules! actions {
    ($($(#[$doc:meta])* $action:ident,)*) => {
        /// Each says what it does with the right argument. Those that give nothing give 0.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Action { $($(#[$doc])* $action),* }

        const ACTIONS: &[Action] = &[$(Action::$action),*];
    };
}

actions! {
    /// Names the encoding for the next `Open`.
    Encoding,
    /// Starts the stream afresh on a path.
    Open,
    /// Starts it afresh on the request of a `⎕LOAD`, which only `AsTable` follows.
    Load,
    AsLines,
    AsCsv,
    /// Takes the separator.
    AsCsvWith,
    /// Takes the fields.
    AsTable,
    /// Each batch will search this array, so it must be long enough to repay that.
    Heed,
    /// Gives some rows from the one at `number` on, and leaves all to be read.
    Peek,
    /// Gives 1 if there is another batch. There is always a first.
    Next,
    /// Gives the batch's column with the `number`.
    Column,
    /// Gives the rows after the first `number` of all.
    Skip,
    /// Gives the array in the first batch, and no rows in the others.
    Once,
    /// These take the left argument of `⊂` or `⊆`. They give it with the marks of the last piece put off to
    /// the next batch, as that piece may go on there.
    WholeCuts,
    WholeParts,
    /// Gives the rows that go with the marks of the slot `number`.
    WholePieces,
    /// Gives the records as the next part of a CSV text, with the separator `number`.
    ToCsv,
    RawCsv,
    /// Sorts the rows into classes of identical keys. They are the batch's column `number`, unless that is negative.
    Classify,
    /// Takes the rows of text that the next two search.
    Haystack,
    IndexOf,
    Member,
    /// Gives 1 for each row that has opened a class.
    Firsts,
    /// Appends the rows, up to `number` of them unless that is negative.
    Keep,
    /// These keep one item for each class of the slot `number`, or if that is negative for all the rows.
    Count,
    First,
    Sum,
    Least,
    Greatest,
    /// Gives what has been kept.
    Take,
    /// These choose where the rows will go. The last two take a path.
    ToStdout,
    ToStderr,
    Write,
    Append,
    /// The same for the lines of a table.
    WriteTable,
    AppendTable,
    Pour,
    /// Ends the output, and gives its length in bytes.
    Finish,
    /// Takes how many rows the applications at the `sites` have had in this batch.
    Advance,
}

#[derive(Clone, Debug)]
pub struct Order {
    pub action: Action,
    pub stream: usize,
    /// Which of the stream's states it works on.
    pub slot: usize,
    pub number: i64,
    /// The result's rank, and its kinds as the compiler writes them.
    pub rank: usize,
    pub kinds: u16,
    /// Bytes of the source.
    pub sites: Vec<Range<u32>>,
}

impl Order {
    pub fn encode(&self) -> Vec<i64> {
        let Self { action, stream, slot, number, rank, kinds, .. } = *self;
        let sites = self.sites.iter().flat_map(|site| [site.start, site.end].map(i64::from));
        [action as i64, stream as i64, slot as i64, number, rank as i64, kinds.into()]
            .into_iter()
            .chain(sites)
            .collect()
    }

    pub fn decode(mut words: impl Iterator<Item = i64>) -> Self {
        let [action, stream, slot, number, rank, kinds] = [(); 6].map(|()| words.next().expect("an order is whole"));
        Self {
            action: ACTIONS[action as usize],
            stream: stream as usize,
            slot: slot as usize,
            number,
            rank: rank as usize,
            kinds: kinds as u16,
            sites: std::iter::from_fn(|| Some(words.next()? as u32..words.next()? as u32)).collect(),
        }
    }
}
