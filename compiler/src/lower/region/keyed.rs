//! A function of each group that needs no groups: `{≢⍵}⌸K`, `K{⍺,(+/⍵)÷≢⍵}⌸V`, `{⌈/V[⍵]*2}¨=K`, `+/V[=K]`.
//!
//! The function's steps are of three stages. Some work on a group item by item, and so can run once
//! on all the items in their own order. **Summaries** of those are a group's length, its first
//! item, or a reduction that does not mind the order, and are found for all groups in one pass
//! each. The rest runs for each group, with its summaries as inputs. If a group is used in any
//! other way, the groups are built.

use super::evaluate::{Staged, evaluate, step_ranks};
use super::grouping::{Grouping, indexes};
use crate::flow::{Constant, Form};
use crate::lower::lazy::groups::Groups;
use crate::lower::lazy::{Atom, Cx, Declined, Lazy, List, Res, cost};
use crate::regions::graph::{Applied, Function, Graph, Step, StepId, StepOp};
use carrier_runtime::language::primitive::Primitive::{self, *};
use carrier_runtime::language::ranks::{Rank, Reach};
use carrier_runtime::language::scalar::Scalar;
use std::rc::Rc;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Summary {
    Size,
    First,
    Total(Primitive),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    /// The same for all groups.
    Fixed,
    /// A vector with an item for each of the group's.
    Items,
    /// Of the items in a step.
    Summary(Summary, StepId),
    Group,
}

/// A function's inputs are its arguments, its free variables, and in `rest` then the summaries.
struct Split {
    /// Its outputs are what is summarised.
    items: Graph,
    summaries: Vec<Summary>,
    rest: Graph,
    /// Of a result.
    rank: usize,
}

pub struct Keyed {
    pub grouping: Grouping,
    split: Rc<Split>,
}

impl Keyed {
    /// With the steps that it stands in for, which nothing else uses.
    pub fn find(graph: &Graph, id: StepId, rank: &dyn Fn(StepId) -> Rank) -> Option<(Self, Vec<StepId>)> {
        let StepOp::Apply { ref form, left, .. } = graph.steps[id].op else { return None };
        let (grouping, parts) = Grouping::under(graph, id, rank)?;
        let Grouping { keys, ref captures, .. } = grouping;
        let body = match form {
            Form::Plain(Applied { function: Function::Inlined(inlined, _), ranks, .. }) => {
                let on_each = matches!(ranks.reach, Reach::Cells(-1, -1 | 1))
                    || (ranks.reach == Reach::Cells(1, 1) && left.is_none());
                (on_each && ranks.datum == 0).then(|| inlined.graph.clone())?
            }
            // A first-axis form would go across the groups.
            _ if left.is_none() && form.operands().all(|f| f.simple().is_some()) => {
                let (span, apply) = (graph.steps[id].span, StepOp::Apply { form: form.clone(), left, right: 0 });
                let steps = [StepOp::Input(0), apply].map(|op| Step { op, named: true, span });
                let body = Graph { steps: steps.into(), outputs: vec![1] };
                // The tally of all the groups is no function of each.
                (rank(id).axes == 1 && summary(&body, 1).is_some()).then_some(body)?
            }
            _ => return None,
        };
        let key = left.map(|_| Rank::simple(rank(keys).axes - 1));
        let inputs: Vec<Rank> =
            key.into_iter().chain([Rank::simple(1)]).chain(captures.iter().map(|&id| rank(id))).collect();
        let split = Rc::new(Split::new(body, &inputs, left.is_some().into())?);
        Some((Self { grouping, split }, parts))
    }

    pub fn apply(&self, cx: &mut Cx, values: &[Staged]) -> Res<Lazy> {
        let simple = |lazy: Lazy| Staged { lazy, implicit: 0 };
        let (&Grouping { takes_key, ref captures, .. }, split) = (&self.grouping, self.split.clone());
        let (keys, len) = self.grouping.keys(cx, values)?;
        let groups =
            Groups::new(cx, &keys, split.summaries.iter().any(|summary| matches!(summary, Summary::Total(_))))?;

        let items = self.grouping.items(cx, len, values)?;
        let capture = |&id: &StepId| Ok(Staged { lazy: values[id].lazy.clone().repeatable(cx)?, ..values[id] });
        let captures = captures.iter().map(capture).collect::<Res<Vec<_>>>()?;
        let unused = simple(Atom::length(len).into());
        let arguments = takes_key.then(|| unused.clone()).into_iter().chain([simple(items)]);
        let summarised = evaluate(cx, &split.items, &arguments.chain(captures.clone()).collect::<Vec<_>>(), &[])?;

        let mut columns = Vec::new();
        for (summary, items) in split.summaries.iter().zip(summarised) {
            let items = items.lazy.list()?;
            let column = match *summary {
                Summary::Total(primitive) => groups.totals(cx, primitive, &items)?,
                _ => {
                    Lazy::from(items.clone()).look_for_errors(cx)?;
                    if *summary == Summary::Size { groups.sizes() } else { groups.firsts(cx, &items)? }
                }
            };
            columns.push(column.random_access(cx)?.1);
        }
        let key = takes_key.then(|| groups.firsts(cx, &keys)?.random_access(cx)).transpose()?;
        let result = move |cx: &mut Cx, group| {
            let key = key.as_ref().map(|(_, at)| at(cx, group).map(simple)).transpose()?;
            let mut inputs: Vec<Staged> = key.into_iter().chain([unused.clone()]).chain(captures.clone()).collect();
            for at in &columns {
                inputs.push(simple(at(cx, group)?));
            }
            let result = evaluate(cx, &split.rest, &inputs, &[])?.remove(0);
            if result.implicit == 0 { Ok(result.lazy) } else { Err(Declined) }
        };
        Ok(List::indexed(self.split.rank + 1, groups.count, cost::HEAVY, result).into())
    }
}

/// What a step is of a simple vector, and that vector.
fn summary(graph: &Graph, id: StepId) -> Option<(Summary, StepId)> {
    let StepOp::Apply { form, left: None, right } = &graph.steps[id].op else { return None };
    let f = form.operands().next().filter(|f| f.ranks.datum == 0)?;
    match (form, f.primitive()?) {
        (Form::Plain(_), Length | Tally) => Some((Summary::Size, *right)),
        (Form::Plain(_), First) => Some((Summary::First, *right)),
        (Form::Reduce(_), reducer @ (Add | Minimum | Maximum | And | Or)) => Some((Summary::Total(reducer), *right)),
        _ => None,
    }
}

impl Split {
    /// `argument` is the number of the input that is the group.
    fn new(graph: Graph, inputs: &[Rank], argument: usize) -> Option<Self> {
        let (ranks, mut stages) = (step_ranks(&graph, inputs).ok()?, Vec::<Stage>::new());
        for (id, step) in graph.steps.iter().enumerate() {
            let (arguments, is_fixed) =
                (step.op.arguments(), |id: StepId, axes| stages[id] == Stage::Fixed && ranks[id] == Rank::simple(axes));
            let has_items = |&id: &StepId| stages[id] == Stage::Items;
            let is_by_item = match &step.op {
                StepOp::Apply { form: Form::Plain(f), .. } if f.simple().is_some_and(Primitive::is_scalar) => {
                    arguments.iter().all(|id| has_items(id) || is_fixed(*id, 0))
                }
                _ => indexes(&graph, id).is_some_and(|(array, _)| is_fixed(array, 1)),
            };
            stages.push(match step.op {
                StepOp::Input(number) if number == argument => Stage::Items,
                StepOp::Input(number) if number < argument => Stage::Group,
                _ if arguments.iter().all(|&id| stages[id] == Stage::Fixed) => Stage::Fixed,
                _ if !arguments.iter().any(has_items) => Stage::Group,
                _ if is_by_item => Stage::Items,
                _ => summary(&graph, id).map(|(summary, of)| Stage::Summary(summary, of))?,
            });
        }
        let (result, blank) = (graph.outputs[0], StepOp::Constant(Constant::Scalar(Scalar::Int(0))));
        let (mut items, mut rest, mut summaries) = (Graph { outputs: Vec::new(), ..graph.clone() }, graph, Vec::new());
        for (id, stage) in stages.iter().enumerate() {
            if let Stage::Summary(summary, of) = *stage {
                rest.steps[id].op = StepOp::Input(inputs.len() + summaries.len());
                summaries.push(summary);
                items.outputs.push(of);
            }
            match stage {
                Stage::Fixed => {}
                Stage::Items => rest.steps[id].op = blank.clone(),
                _ => items.steps[id].op = blank.clone(),
            }
        }
        (stages[result] != Stage::Items).then_some(Self { items, summaries, rest, rank: ranks[result].axes })
    }
}
