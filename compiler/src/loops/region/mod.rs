//! Regions: runs of pure applications that are fused. A region is a contiguous run of nodes, and
//! it changes nothing until it has succeeded. So when it gives up, the general tier can do the
//! same nodes again, in their order, and raise exactly the error that it would have.

mod apply;
mod evaluate;
mod graph;
mod plan;
mod reasons;
mod shortcuts;
mod versions;

pub use graph::{Inlinable, Origin, Region};
pub use plan::{Piece, Planner};
pub use versions::{Expected, InLine, Input, Output, compile, compile_in_line, guard};
