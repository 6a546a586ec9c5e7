//! The end-to-end tests, in one executable so that they link once.

mod batches;
mod cases;
mod cures;
mod dense;
mod docs;
mod early;
mod files;
mod fusion;
mod habits;
mod identities;
mod kernels;
mod limits;
mod memory;
mod passes;
mod readers;
mod rooms;
mod round_trips;
mod rules;
mod samples;
mod scanners;
mod selections;
mod small;
mod snapshots;
mod storage;
mod tiers;
