//! The runtime of Carrier: the edge-vector heap, the general tier and the kernels that streamed
//! loops call. Executables enter through [`abi`]. The compiler reads [`language`] and the
//! `#[repr(C)]` layouts of [`abi`], so that both sides share one description of the language.
//!
//! This crate is internal to Carrier, and may change in any release, but for the types that the
//! `carrier` crate's interface names.

pub mod abi;
pub mod array;
pub mod arrow;
pub mod batches;
pub mod dense;
pub mod formats;
pub mod general;
pub mod heap;
pub mod kernels;
pub mod language;
pub mod parquet;
pub mod process;
pub mod system;

// Where the users of the `carrier` crate find the types that it names.
pub use language::{error, ranks, settings};
pub mod value {
    pub use crate::array::Value;
    pub use crate::language::scalar::{Kind, Scalar};
}
