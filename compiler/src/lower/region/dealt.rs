//! The groups of a vector's items, `V[=K]` and `K F⌸V`, with no indices in between.
//!
//! To index by the groups is to read each item from another part of memory. So the items are read
//! in their own order, and each is dealt to the end of its group.

use super::apply::apply;
use super::evaluate::Staged;
use super::grouping::Grouping;
use crate::flow::Form;
use crate::infer::Plan;
use crate::lower::lazy::groups::Groups;
use crate::lower::lazy::{Cx, Lazy, Res};
use crate::regions::graph::{Applied, Graph, StepId, StepOp};
use carrier_runtime::language::ranks::Rank;

pub struct Dealt {
    pub grouping: Grouping,
    /// What is applied to the distinct keys and the groups. Without it, the groups are the result.
    form: Option<Form<Applied>>,
}

impl Dealt {
    /// With the steps that it stands in for, which nothing else uses.
    pub fn find(graph: &Graph, id: StepId, rank: &dyn Fn(StepId) -> Rank) -> Option<(Self, Vec<StepId>)> {
        let ((grouping, parts), form) = match &graph.steps[id].op {
            StepOp::Apply { form, left: Some(_), .. } => (Grouping::under(graph, id, rank)?, Some(form.clone())),
            _ => (Grouping::at(graph, id, rank)?, None),
        };
        grouping.source.is_some().then_some((Self { grouping, form }, parts))
    }

    /// `plan` is that of the step.
    pub fn apply(&self, cx: &mut Cx, plan: Option<&Plan>, values: &[Staged]) -> Res<Lazy> {
        let (keys, len) = self.grouping.keys(cx, values)?;
        let groups = Groups::new(cx, &keys, true)?;
        let items = self.grouping.items(cx, len, values)?.list()?;
        let rows = groups.deal(cx, &items, len)?.into();
        let Some((form, plan)) = self.form.as_ref().zip(plan) else { return Ok(rows) };
        let distinct = groups.firsts(cx, &keys)?.into();
        apply(cx, form, plan, Some(distinct), rows, values)
    }
}
