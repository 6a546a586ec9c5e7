//! The outside world: files, text to numbers and back, JSON and printing.

pub mod csv;
pub mod decode;
pub mod files;
pub mod format;
pub mod json;
pub mod output;
mod parts;
pub mod print;
pub mod process;
pub mod spell;
pub mod text;
pub mod to_csv;
pub mod to_json;
pub mod write;
