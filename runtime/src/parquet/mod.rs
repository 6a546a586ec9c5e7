//! Parquet files, for `⎕LOAD` and `⎕WRITE`. Only the columns of the fields are read, a page at a time.
//!
//! The `parquet` crate parses the footer and the pages' headers. The pages are decoded here, since
//! its readers give a counted reference for each string, and trust a page's counts with memory that
//! the heap's limit does not see.
//!
//! - `storage` has the file's bytes, `pages` unpacks them, and `encodings` decodes them.
//! - `cursor` cuts a column into batches of `levels` and `stored` values.
//! - `schema` finds a field's column and its `meaning`, and `convert` gives its values the field's type.
//! - `write` gathers a table's row groups, and `shred` gives each column to the crate's encoder.

mod convert;
mod cursor;
mod encodings;
mod fault;
mod levels;
mod meaning;
mod pages;
mod read;
mod schema;
mod shred;
mod storage;
mod stored;
mod write;

pub use read::{RowGroup, START, columns, has_the_ending, open};
pub use storage::Storage;
pub use write::enable_writing;
