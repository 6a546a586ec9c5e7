//! Searches, and the functions that follow from them.

pub mod classes;
pub mod distinct;
pub mod find;
pub mod index_of;
pub mod interval;
pub mod locate;
pub mod lookup;
pub mod sets;
pub mod table;
mod word_search;
pub mod words;
