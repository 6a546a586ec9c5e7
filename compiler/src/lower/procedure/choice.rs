//! A few scalar functions under guards: every branch is computed, under a mask that keeps its
//! failures from counting, and the result is chosen. Random data then costs no missed branch.

use super::body::{Bindings, bound, value};
use super::result_kind;
use crate::flow::{BlockId, Exit, Form};
use crate::infer::InstanceId;
use crate::loops::ir::Val;
use crate::lower::lazy::{Atom, Cx, Declined, Res, cost};
use crate::lower::region::{Staged, evaluate};
use crate::lower::rules::rule;
use crate::regions::Origin;
use crate::regions::graph::{Function, Graph, StepOp};
use crate::regions::procedure::{Part, Procedure};

/// Of all the ways through it together.
const MAX_COST: u32 = 24 * cost::STEP;

/// What a graph of scalar functions costs. `None` if it does anything else.
fn graph_cost(graph: &Graph) -> Option<u32> {
    let step_cost = |op: &StepOp| match op {
        StepOp::Input(_) | StepOp::Constant(_) | StepOp::Require(..) => Some(0),
        StepOp::Apply { form: Form::Plain(f), .. } => match &f.function {
            Function::Primitive(primitive, _) => {
                rule(*primitive).filter(|_| primitive.is_scalar()).map(|rule| rule.cost)
            }
            Function::Inlined(inlined, _) => graph_cost(&inlined.graph),
            Function::Procedure(..) => None,
        },
        _ => None,
    };
    graph.steps.iter().map(|step| step_cost(&step.op)).sum()
}

pub fn fits(cx: &Cx, instance: InstanceId, procedure: &Procedure) -> bool {
    let routine = cx.unit.routine_of(instance);
    let (mut spent, mut pending) = (0, vec![0]);
    while let Some(at) = pending.pop() {
        let (block, Some(stage)) = (&routine.blocks[at], &procedure.stages[at]) else { continue };
        let ([Part::Region(region)], false) = (&stage.parts[..], block.repeats) else { return false };
        let on_scalars = region.inputs.iter().all(|(_, fact)| fact.is_scalar());
        spent += graph_cost(&region.graph).filter(|_| on_scalars).unwrap_or(MAX_COST) + 1;
        if spent > MAX_COST || matches!(block.exit, Exit::Branch { .. }) {
            return false;
        }
        pending.extend(block.exit.successors());
    }
    procedure.is_scalar
}

pub fn choose(cx: &mut Cx, instance: InstanceId, inputs: &[Staged]) -> Res<Atom> {
    let procedure = cx.unit.fusion.procedure(instance);
    let bindings =
        procedure.inputs.iter().map(|&variable| Origin::Variable(variable)).zip(inputs.iter().cloned()).collect();
    let mut chooser = Chooser { instance, procedure: &procedure, results: Vec::new() };
    chooser.block(cx, 0, bindings)?;
    let kind = result_kind(cx, instance, &chooser.results.iter().map(|(_, atom)| atom.kind).collect::<Vec<_>>())?;
    let mut chosen: Option<Atom> = None;
    for (mask, atom) in chooser.results {
        if atom.kind.join(kind) != kind {
            cx.masked(mask, |cx| cx.retry_if(Val::Int(1)));
            continue;
        }
        let atom = cx.masked(mask, |cx| cx.fitted(atom, kind))?;
        chosen = Some(chosen.map_or(atom, |other| atom.or_else(cx, mask.unwrap_or(Val::Int(1)), other)));
    }
    chosen.ok_or(Declined)
}

struct Chooser<'p> {
    instance: InstanceId,
    procedure: &'p Procedure,
    /// What each way through gives, with whether it is the way taken.
    results: Vec<(Option<Val>, Atom)>,
}

impl Chooser<'_> {
    fn block(&mut self, cx: &mut Cx, at: BlockId, mut bindings: Bindings) -> Res<()> {
        let routine = cx.unit.routine_of(self.instance);
        let Some(stage) = &self.procedure.stages[at] else {
            cx.give_up_if(Val::Int(1));
            return Ok(());
        };
        let [Part::Region(region)] = &stage.parts[..] else { return Err(Declined) };
        let inputs: Vec<Staged> =
            region.inputs.iter().map(|&(origin, _)| bound(cx, &bindings, origin)).collect::<Res<_>>()?;
        for (output, places) in evaluate(cx, &region.graph, &inputs, &[])?.into_iter().zip(&region.destinations) {
            bindings.extend(places.iter().map(|&place| (place, output.clone())));
        }
        match (&routine.blocks[at].exit, &stage.argument) {
            (&Exit::Goto(next), _) => self.block(cx, next, bindings),
            (&Exit::If { taken, next, .. }, Some(condition)) => {
                let truth = value(cx, &bindings, condition)?.lazy.atom().and_then(|atom| cx.boolean(atom))?;
                [(taken, truth), (next, cx.not(truth))].into_iter().try_for_each(|(to, is_taken)| {
                    let mask = cx.mask.map_or(is_taken, |outer| cx.and(outer, is_taken));
                    cx.masked(Some(mask), |cx| self.block(cx, to, bindings.clone()))
                })
            }
            (Exit::Return, _) => {
                let result = bindings.get(&Origin::Variable(routine.result.ok_or(Declined)?)).ok_or(Declined)?;
                self.results.push((cx.mask, result.lazy.clone().atom()?));
                Ok(())
            }
            _ => Err(Declined),
        }
    }
}
