//! The IR of loops, with its builder, its printer, its verifier, and the passes on it. It knows
//! nothing of APL.

mod brief;
pub mod constants;
pub mod costs;
pub mod emit;
pub mod finite;
pub mod focus;
pub mod ir;
pub mod print;
pub mod prune;
pub mod rare;
pub mod strides;
pub mod vector;
pub mod verify;
