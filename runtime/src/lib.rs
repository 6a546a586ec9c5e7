//! The runtime of Carrier: the edge-vector heap, the general tier and the kernels that streamed
//! loops call. Executables enter through [`abi`]. The compiler reads [`primitive`], [`ranks`] and
//! the `#[repr(C)]` layouts, so that both sides share one description of the language.

pub mod abi;
pub mod array;
pub mod arrow;
pub mod error;
pub mod forms;
pub mod halt;
pub mod heap;
pub mod io;
pub mod kernels;
pub mod primitive;
pub mod profile;
pub mod ranks;
pub mod report;
pub mod settings;
pub mod threads;
pub mod value;
