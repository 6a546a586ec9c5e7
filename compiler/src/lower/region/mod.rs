//! One region to loops: a guarded version for each likely signature, in which its graph is
//! evaluated on delayed arrays; and a recipe for the dense tier.

mod apply;
mod crosswise;
mod dealt;
mod evaluate;
mod grouping;
mod kernel;
mod keyed;
mod known;
pub mod recipe;
mod results;
mod shortcuts;
mod siblings;
mod versions;

pub use evaluate::{Staged, evaluate};
pub use known::refined;
pub use results::tag_of;
pub use versions::{Expected, InLine, Input, NO_VERSION, Output, compile, compile_in_line, guard, perform};
