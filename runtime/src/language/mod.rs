//! The facts of the language, which the compiler reads too: the primitives, the rules of rank,
//! scalars with their arithmetic and their spelling, the system variables, and errors.

pub mod bits;
pub mod column;
pub mod elementary;
pub mod error;
pub mod fields;
pub mod number;
pub mod numeral;
pub mod order;
pub mod primitive;
pub mod ranks;
pub mod report;
pub mod scalar;
pub mod settings;
