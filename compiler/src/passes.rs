//! The passes that rewrite the array graph, in their order. The entry point is [`run`].
//!
//! `-O0` runs only [`EXTREMES`], and so is the oracle of the others.

use crate::arrays::{self, Graph};
use crate::batches;

pub struct Pass {
    pub name: &'static str,
    pub run: fn(&mut Graph),
}

pub const EXTREMES: Pass = Pass { name: "extremes", run: arrays::seed_extremes };

pub const PASSES: [Pass; 13] = [
    Pass { name: "conditions", run: arrays::make_conditions_scalar },
    Pass { name: "masks", run: arrays::amend_vectors },
    Pass { name: "inline", run: arrays::inline },
    Pass { name: "rename", run: arrays::rename },
    Pass { name: "for", run: arrays::elide_loop_arrays },
    Pass { name: "normalise", run: arrays::normalise },
    Pass { name: "batches", run: batches::stream },
    Pass { name: "branches", run: arrays::inline_with_branches },
    EXTREMES,
    Pass { name: "idioms", run: arrays::replace_idioms },
    Pass { name: "share", run: arrays::share },
    Pass { name: "hoist", run: arrays::hoist },
    Pass { name: "prune", run: arrays::prune },
];

/// Runs some passes. With `verify`, the first one that breaks an invariant is named in the error.
pub fn run(graph: &mut Graph, passes: &[Pass], verify: bool) -> Result<(), String> {
    for pass in passes {
        (pass.run)(graph);
        if verify {
            graph.verify().map_err(|fault| format!("after {}: {fault}", pass.name))?;
        }
    }
    Ok(())
}
