//! What Cranelift leaves undone in scalar loops, on its own IR. The entry point is [`simplify`].
//!
//! - `merges` drops the parameters of a block that only ever have one value.
//! - `layout` lets a loop's test fall through to its body.

mod layout;
mod merges;

use crate::options::Tier;
use cranelift_codegen::Context;

/// The general tier is the oracle, so it is left as it is.
pub fn simplify(context: &mut Context, tier: Tier) {
    if tier == Tier::General {
        return;
    }
    context.flowgraph();
    context.compute_loop_analysis();
    if context.loop_analysis.loops().next().is_some() {
        merges::drop_needless(&mut context.func, &context.domtree);
        layout::fall_into_loops(&mut context.func, &context.loop_analysis, &context.domtree);
    }
    // The order of the blocks may be another now.
    context.domtree.clear();
}
