//! Text to arrays and back: numbers, printing, CSV, JSON, dates and patterns. Nothing here does any I/O.

pub mod binary;
mod blocks;
mod calendar;
pub mod csv;
pub mod date;
pub mod date_format;
pub mod decode;
pub mod json;
pub mod names;
pub mod numbers;
mod numerals;
pub mod origin;
mod parts;
pub mod pattern;
pub mod print;
pub mod records;
mod separator;
pub mod spell;
pub mod split;
pub mod tables;
pub mod text;
pub mod to_csv;
pub mod to_json;
pub mod utf8;
pub mod zones;
