//! Regions: runs of pure applications that are fused. A region
//! changes nothing until it has succeeded. So when it gives up, the general tier can do the
//! same nodes again, in their order, and raise exactly the error that it would have.
//!
//! - `streaming` is what this stage knows of the rules by which primitives are fused.
//! - `plan` decides which nodes stream, and says why the others do not.
//! - `cut` cuts each run of them into regions, and `bridge` joins two across other work.
//! - `graph` is a region, or an inlined function, with its names gone, and `build` makes it.
//! - `invariants` hoists steps out of a function of cells, and `fission` splits one at its kernel calls.
//! - `functions` decides which defined functions fuse, and `procedure` is one with branches.
//! - `exits` finds the rare paths of a function, which its fused form leaves out.
//! - `shapes` finds what is `known` of each value's lengths, and `progressions` the variables that hold one.
//! - `bounds` finds where the numbers of each value lie, and `floats` guesses which numbers have fractions.
//! - `narrow` finds the variables whose bounds let them lie in narrow cells.
//! - `sweeps` finds the calls that are better not fused if their arrays are long.
//! - `hot` finds the loops that work only on scalars.
//! - `report` is `carrier emit regions`.

mod bounds;
mod bridge;
mod build;
mod cut;
mod ends;
mod exits;
mod fission;
mod floats;
mod functions;
pub mod graph;
pub mod hot;
mod invariants;
pub mod known;
pub mod narrow;
pub mod plan;
pub mod procedure;
mod progressions;
pub mod report;
mod shapes;
pub mod streaming;
mod sweeps;

pub use bridge::Bridge;
pub use cut::Piece;
pub use graph::{Origin, Region};
pub use plan::Planner;

use crate::flow::{self, Liveness, Ownership};
use crate::infer::Inference;
use crate::options::Tier;
use crate::source::Source;
use std::collections::HashMap;
use streaming::Rules;

/// What the earlier stages found.
#[derive(Clone, Copy)]
pub struct Analysed<'a> {
    pub source: &'a Source,
    pub program: &'a flow::Program,
    pub inference: &'a Inference,
}

/// Why a node is left to the general tier, in the user's terms.
pub type Reason = &'static str;

/// What the planners of all the instances share.
pub struct Fusion<'a> {
    pub analysed: Analysed<'a>,
    pub tier: Tier,
    pub rules: Rules,
    /// By routine.
    liveness: Vec<Liveness>,
    ownership: Vec<Ownership>,
    functions: functions::Functions,
    /// The step of each variable that only ever holds progressions.
    pub progressions: HashMap<flow::Variable, i64>,
    shapes: shapes::Shapes,
    bounds: bounds::Bounds,
    floats: floats::Floats,
    narrow: HashMap<flow::Variable, narrow::Narrow>,
}

impl<'a> Fusion<'a> {
    pub fn new(analysed: Analysed<'a>, tier: Tier, rules: Rules) -> Self {
        let program = analysed.program;
        let liveness: Vec<_> = program.routines.iter().map(|routine| Liveness::of(program, routine)).collect();
        let ownership =
            program.routines.iter().zip(&liveness).map(|(it, live)| Ownership::of(program, it, live)).collect();
        let progressions = progressions::steps(analysed);
        let (shapes, bounds) = match tier {
            Tier::Streamed => (shapes::Shapes::find(analysed), bounds::Bounds::find(analysed)),
            Tier::General => Default::default(),
        };
        let mut fusion = Self {
            analysed,
            tier,
            rules,
            liveness,
            ownership,
            functions: Default::default(),
            progressions,
            shapes,
            bounds,
            floats: floats::Floats::find(analysed),
            narrow: HashMap::new(),
        };
        fusion.judge_functions();
        fusion.narrow = fusion.find_narrow_variables();
        fusion
    }
}
