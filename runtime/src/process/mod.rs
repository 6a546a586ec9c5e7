//! What all of a process shares: its threads, its processor, requests to halt, and its counters.

pub mod console;
pub mod cpu;
pub mod descriptor;
pub mod halt;
pub mod profile;
pub mod progress;
pub mod threads;
