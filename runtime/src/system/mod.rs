//! The outside world: files, streams and the environment.

mod append;
pub mod environment;
pub mod files;
pub mod input;
pub mod output;
mod packing;
pub mod paths;
pub mod replace;
pub mod source;
mod spool;
pub mod table_sink;
pub mod write;
