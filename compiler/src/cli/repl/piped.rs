//! Reading entries from a pipe or a file. It reads no further than it must, as an entry may read
//! the next lines itself.

use super::is_unfinished;
use crate::Result;
use crate::files::input_line;

/// `None` at the end of the input.
pub fn read() -> Result<Option<String>> {
    let mut entry = String::new();
    while let Some(line) = input_line()? {
        // A long definition is not read again for each of its lines.
        let cannot_finish = !entry.is_empty() && !line.contains(['∇', '}', ')', ':', '`']);
        entry += &line;
        if !(cannot_finish || is_unfinished(&entry)) {
            break;
        }
    }
    Ok((!entry.is_empty()).then_some(entry))
}
