//! Text to arrays and back: numbers, printing, CSV and JSON. Nothing here does any I/O.

pub mod csv;
pub mod decode;
pub mod json;
mod parts;
pub mod print;
mod separator;
pub mod spell;
pub mod text;
pub mod to_csv;
pub mod to_json;
