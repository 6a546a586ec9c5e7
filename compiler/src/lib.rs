//! Carrier compiles carrier APL to native code. [`compile`] is the whole pipeline, and does no I/O;
//! [`link::link`] makes an executable or a library of its object, and [`load`] compiles into this process.
//!
//! The interface that later releases keep is the items at this root, [`link::link`] and
//! [`workspace::Workspace`], with the types that they name. The rest is internal.

pub mod arrays;
mod batches;
pub mod blocks;
pub mod codegen;
pub mod explain;
pub mod fact;
pub mod flow;
pub mod goal;
pub mod habits;
pub mod infer;
pub mod library;
pub mod link;
pub mod loops;
pub mod lower;
pub mod options;
pub mod passes;
mod pipeline;
pub mod records;
pub mod regions;
pub mod source;
pub mod syntax;
pub mod workspace;

pub use goal::Goal;
pub use options::{Options, Tier};
pub use pipeline::{Failure, Stage, compile, compile_and_warn, list_arrays, list_regions, load, named_functions};
pub use source::{Diagnostic, Source};
