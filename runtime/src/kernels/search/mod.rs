//! Searches, and the functions that follow from them. All are linear or nearly: by a scan for a few
//! needles, by a direct table for a narrow range, and else by hashing. `index_of` has the choice.

pub mod classes;
pub mod distinct;
pub mod find;
pub mod index_of;
pub mod interval;
pub mod locate;
pub mod lookup;
pub mod related;
pub mod sets;
pub mod table;
mod word_search;
pub mod words;
