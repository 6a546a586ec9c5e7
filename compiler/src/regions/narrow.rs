//! The variables whose integers lie in narrow cells from one region to the next. The entry point is
//! [`Fusion::find_narrow_variables`].
//!
//! Such a variable holds an array that has only its compact form. Any code may ask for the levels, and has them made
//! once. So a poor choice here costs memory and one pass, but changes no result.

use super::{Fusion, Origin, Planner};
use crate::fact::Kinds;
use crate::flow::{Form, NodeId, Op, Variable};
use crate::infer::InstanceId;
use crate::options::Tier;
use carrier_runtime::abi::recipe::LONG;
use carrier_runtime::abi::{Bounds, Compact, Width};
use carrier_runtime::language::primitive::Primitive;
use std::collections::{BTreeSet, HashMap};

/// The compact form that fused loops write and expect.
#[derive(Clone, Copy)]
pub struct Narrow {
    pub bounds: Bounds,
    pub is_strided: bool,
}

impl Fusion<'_> {
    /// Those of the top level that fused code assigns outside any loop, and that only fused code reads.
    pub(super) fn find_narrow_variables(&self) -> HashMap<Variable, Narrow> {
        let (program, inference) = (self.analysed.program, self.analysed.inference);
        let (mut found, mut unfit) = (HashMap::new(), BTreeSet::new());
        for &id in inference.reachable.iter().filter(|_| self.tier == Tier::Streamed) {
            let is_top = inference.instances[id].routine == program.top;
            let planner = Planner::new(self, id, !is_top);
            if !is_top && !self.is_inlined(id) {
                unfit.extend(&planner.routine.effects.free);
                continue;
            }
            for (user, node) in planner.routine.nodes.iter().enumerate().filter(|it| planner.body.facts[it.0].is_some())
            {
                if let Some(variable) = node.op.assigns() {
                    match planner.narrow_store(user).filter(|_| is_top) {
                        Some(narrow) => _ = found.insert(variable, narrow),
                        None => _ = unfit.insert(variable),
                    }
                }
                let variables = node.op.arguments().into_iter().filter_map(|it| planner.loaded(it));
                unfit.extend(variables.filter(|_| !planner.takes_narrow_cells(user)));
            }
        }
        found.retain(|variable, _| !unfit.contains(variable));
        found
    }

    fn is_inlined(&self, id: InstanceId) -> bool {
        self.refusal(id).is_none() && self.inlined(id).is_some()
    }
}

impl Planner<'_> {
    /// The form in which a region of this routine takes or leaves a value, if that is narrow.
    pub fn narrow(&self, origin: Origin) -> Option<Narrow> {
        let variable = match origin {
            Origin::Variable(variable) => variable,
            Origin::Node(id) => self.loaded(id)?,
        };
        let is_top = self.instance.routine == self.fusion.analysed.program.top;
        self.fusion.narrow.get(&variable).copied().filter(|_| is_top)
    }

    /// Whether a node reads or assigns a narrow variable, which the general tier would widen.
    pub(super) fn touches_a_narrow_variable(&self, id: NodeId) -> bool {
        let op = &self.routine.nodes[id].op;
        let origins = op.arguments().into_iter().map(Origin::Node).chain(op.assigns().map(Origin::Variable));
        origins.into_iter().any(|origin| self.narrow(origin).is_some())
    }

    fn loaded(&self, id: NodeId) -> Option<Variable> {
        if let Op::Load(variable) = self.routine.nodes[id].op { Some(variable) } else { None }
    }

    fn narrow_store(&self, id: NodeId) -> Option<Narrow> {
        let Op::Store(variable, value) = self.routine.nodes[id].op else { return None };
        let (origin, fact) = (Origin::Variable(variable), self.body.variables.get(&variable)?);
        let ((low, high), known, rank) = (self.bounds(origin), self.known(origin), fact.ranks.single()?);
        let is_computed = self.is_application(value) && self.streams(value) && self.routine.nodes[value].last_use == id;
        let may_be_long = known.leaves().is_none_or(|leaves| leaves >= LONG as i64);
        let fits = (1..=Compact::MAX_RANK).contains(&rank.axes) && rank.implicit == 0 && fact.kinds == Kinds::INT;
        let is_steady = !self.routine.block_of(id).repeats && !self.fusion.progressions.contains_key(&variable);
        let narrow = Narrow { bounds: Bounds { low, high }, is_strided: known.is_rectangle() };
        (is_computed && may_be_long && fits && is_steady && narrow.bounds.width() < Width::I64).then_some(narrow)
    }

    /// Whether a node's loops read its arguments where they lie. A kernel needs a wide copy, which may only be of a row.
    fn takes_narrow_cells(&self, id: NodeId) -> bool {
        use Primitive::*;
        let node = &self.routine.nodes[id];
        let (function, left, right) = match node.op {
            Op::Apply { form: Form::Plain(f), left, right } => (f, left, right),
            Op::Apply { .. } | Op::Index { .. } => return self.streams(id),
            _ => return self.ends_a_region(id),
        };
        let reads_in_place = match function.primitive() {
            None => left.is_none() && !self.is_direct_call(id),
            Some(GradeUp | GradeDown | Distinct | Firsts | Group) => {
                function.datum == 0 && self.body.value(right).ranks.single().is_some_and(|rank| rank.axes > 1)
            }
            Some(Ravel) => !node.is_named,
            Some(Length | Tally | First | Item | Select | Take | Drop | Reverse | Rotate | Replicate | Where) => true,
            Some(Reshape | Catenate | Laminate | Windows | Encode | Decode) => true,
            Some(primitive) => primitive.is_scalar() && function.datum == 0,
        };
        reads_in_place && self.streams(id)
    }
}
