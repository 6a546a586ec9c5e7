//! A region as a recipe for the runtime's dense tier, if that has a way to do each of its steps. The
//! entry point is [`write`].
//!
//! - `steps` collects the recipe's steps, and knows which applications the dense tier takes.
//! - `term` is the value of a step of the graph.
//! - `walk` goes through the graph and the functions that it inlines.

mod steps;
mod term;
mod walk;

use super::shortcuts::plain;
use crate::fact::Kinds;
use crate::flow::Constant;
use crate::lower::Unit;
use crate::regions::graph::{Amendment, Graph, StepOp};
use crate::regions::{Origin, Region};
use carrier_runtime::language::primitive::Primitive;
use carrier_runtime::language::scalar::{Kind, Scalar};
use carrier_runtime::language::settings::Setting;
use steps::Steps;
use term::Term;

pub struct Written {
    pub bytes: Vec<u8>,
    /// The kernels of the general tier that it names, in order.
    pub kernels: Vec<Primitive>,
    /// It picks leaves or rows by their indices.
    pub indexes: bool,
}

/// `expected` is what later code takes each output for. An assignment gives the whole new array.
pub fn write(unit: &Unit, region: &Region, expected: &[Kinds]) -> Option<Written> {
    let mut steps = Steps::new(unit.analysed.program.fixed(Setting::Origin));
    let mut inputs = Vec::new();
    for ((origin, fact), narrow) in region.inputs.iter().zip(&region.narrow[0]) {
        let rank = fact.ranks.single().filter(|rank| rank.implicit == 0 && rank.axes <= 2)?;
        let step = if let Origin::Variable(variable) = origin { unit.fusion.progressions.get(variable) } else { None };
        let is_exact = [Kind::Bool, Kind::Int, Kind::Narrow].into_iter().any(|kind| fact.kinds.has(kind));
        inputs.push(Term::from(steps.input(
            rank.axes,
            is_exact,
            step.copied().filter(|_| rank.axes == 1),
            narrow.is_some(),
        )));
    }
    let outputs = match &region.amendment {
        Some(amendment) => vec![under_a_mask(&mut steps, &region.graph, amendment, &inputs)?],
        None => walk::graph(&mut steps, &region.graph, &inputs, false)?,
    };
    for (output, kinds) in outputs.iter().zip(expected) {
        let whole = output.whole(&mut steps)?;
        steps.output(whole, kinds.has(Kind::Bool))?;
    }
    let has_only_few_leaves =
        region.inputs.iter().zip(&region.known).all(|((_, fact), known)| fact.is_scalar() || known.is_small());
    steps.finish(has_only_few_leaves)
}

/// `V[⍸MASK]←X` for a scalar X, which takes a pass over the whole vector in any case.
fn under_a_mask(steps: &mut Steps, graph: &Graph, amendment: &Amendment, inputs: &[Term]) -> Option<Term> {
    let &[Some(places)] = &amendment.subscripts[..] else { return None };
    let has_other_uses = graph.steps.iter().any(|step| step.op.arguments().contains(&places));
    let (_, mask) = plain(graph, places, &[Primitive::Where]).filter(|_| !has_other_uses)?;
    let mut graph = Graph { steps: graph.steps.clone(), outputs: vec![amendment.array, mask, amendment.value] };
    graph.steps[places].op = StepOp::Constant(Constant::Scalar(Scalar::Int(0)));
    let terms = walk::graph(steps, &graph, inputs, false)?;
    let [old, mask, new] = [terms[0].whole(steps)?, terms[1].whole(steps)?, terms[2].whole(steps)?];
    steps.choose(mask, [old, new]).filter(|_| [old.rank, mask.rank, new.rank] == [1, 1, 0]).map(Term::from)
}
