//! The runtime of Carrier: the edge-vector heap, the general tier and the kernels that streamed
//! loops call. Executables enter through [`abi`]. The compiler reads [`language`] and the
//! `#[repr(C)]` layouts of [`abi`], so that both sides share one description of the language.
//!
//! All of this crate is internal to Carrier, and may change in any release.

pub mod abi;
pub mod array;
pub mod arrow;
pub mod formats;
pub mod general;
pub mod heap;
pub mod kernels;
pub mod language;
pub mod process;
pub mod system;
