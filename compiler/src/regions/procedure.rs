//! [`Procedure`]: a pure function with branches, loops, indexed assignments or recursion, as
//! regions that a fused loop can run for each cell.
//!
//! A value that is assigned before two ways part is the same where they meet again. So only the
//! variables that are assigned on the way to such a **merge** need to be carried there.

use super::known::Known;
use super::{Origin, Planner, Region};
use crate::flow::{BlockId, Constant, Exit, Node, NodeId, Op, Variable};
use crate::source::Span;
use carrier_runtime::language::primitive::Primitive;
use std::collections::HashMap;
use std::collections::{BTreeMap, BTreeSet};

/// Where the value of a node is found.
#[derive(Clone)]
pub enum Value {
    Constant(Constant),
    At(Origin),
}

pub enum Part {
    Region(Box<Region>),
    Amend {
        variable: Variable,
        subscripts: Vec<Option<Value>>,
        with: Option<Primitive>,
        value: Value,
        span: Span,
    },
    /// `V←V,X`, in a loop.
    Append {
        variable: Variable,
        value: Value,
        span: Span,
    },
}

impl Part {
    pub fn span(&self) -> Span {
        match self {
            Self::Region(region) => region.last,
            Self::Amend { span, .. } | Self::Append { span, .. } => *span,
        }
    }
}

pub struct Stage {
    pub parts: Vec<Part>,
    /// What its exit branches on.
    pub argument: Option<Value>,
}

pub struct Merge {
    /// The last block that every way to it passes.
    pub dominator: BlockId,
    pub carried: Vec<Variable>,
    /// For each of those that is always a vector of a few leaves, its length.
    pub few_leaves: Vec<Option<usize>>,
}

pub struct Procedure {
    /// Its arguments, and then its free variables.
    pub inputs: Vec<Variable>,
    /// The length of each argument that is always a vector of a few leaves, by its place among the inputs.
    pub few_leaves: Vec<Option<usize>>,
    /// The same for its result.
    pub gives_few: Option<usize>,
    /// By block. `None` where it gives up.
    pub stages: Vec<Option<Stage>>,
    pub merges: BTreeMap<BlockId, Merge>,
    /// The variables that it changes in place.
    pub owned: BTreeSet<Variable>,
    /// Those of them that are rectangles.
    pub rectangles: HashMap<Variable, Known>,
    pub applications: usize,
    /// It makes no array, though it may pick from some.
    pub is_scalar: bool,
}

impl Procedure {
    pub(super) fn new(planner: &Planner) -> Self {
        let routine = planner.routine;
        let stages: Vec<Option<Stage>> =
            (0..routine.blocks.len()).map(|at| (!planner.leaves_at(at)).then(|| planner.stage(at))).collect();
        let changed = |part: &Part| match part {
            Part::Region(_) => None,
            Part::Amend { variable, .. } | Part::Append { variable, .. } => Some(*variable),
        };
        let parts = stages.iter().flatten().flat_map(|stage| &stage.parts);
        let owned: BTreeSet<Variable> =
            parts.filter_map(changed).chain(planner.fusion.changed_arrays(planner.id)).collect();
        let live = routine.blocks.iter().zip(&stages).filter(|(_, stage)| stage.is_some());
        let applications: Vec<NodeId> =
            live.flat_map(|(block, _)| block.nodes.clone()).filter(|&id| planner.is_application(id)).collect();
        let is_argument = |variable: Variable| [routine.left, routine.right].contains(&Some(variable));
        Self {
            inputs: planner.parameters().collect(),
            few_leaves: planner.parameters().map(|it| planner.few_leaves(it).filter(|_| is_argument(it))).collect(),
            gives_few: routine.result.and_then(|result| planner.few_leaves(result)),
            merges: planner.merges(),
            is_scalar: owned.is_empty() && applications.iter().all(|&id| planner.is_loop_free(id..id + 1)),
            applications: applications.len(),
            stages,
            rectangles: owned
                .iter()
                .map(|&it| (it, planner.known(Origin::Variable(it))))
                .filter(|(_, known)| known.is_rectangle())
                .collect(),
            owned,
        }
    }
}

impl Planner<'_> {
    /// Whether a node is an indexed assignment of leaves that a procedure can make.
    pub(super) fn changes_own_array(&self, id: NodeId) -> bool {
        let Op::Amend { ref subscripts, with, .. } = self.routine.nodes[id].op else { return false };
        self.stores_one_leaf(id) || (self.assigns_leaves(id) && (with.is_none() || matches!(subscripts[..], [Some(_)])))
    }

    /// Whether a node replaces major cells of a local array. A procedure copies the array for that, so it must be
    /// the only change to an array that the function has computed, and in no loop.
    pub(super) fn replaces_cells(&self, id: NodeId) -> bool {
        let Op::Amend { variable, ref subscripts, with: None, value, .. } = self.routine.nodes[id].op else {
            return false;
        };
        let &[Some(subscript)] = &subscripts[..] else { return false };
        let conforms = matches!([id, subscript, value].map(|it| self.simple_axes(it)), [Some(own @ 2..=3), Some(made @ ..=1), Some(new)] if new + 1 == own + made);
        let is_computed = |node: &Node| match node.op {
            Op::Store(_, value) => matches!(self.routine.nodes[value].op, Op::Apply { .. } | Op::Strand(_)),
            _ => false,
        };
        let assignments: Vec<&Node> =
            self.routine.nodes.iter().filter(|it| it.op.assigns() == Some(variable)).collect();
        let is_fresh = matches!(assignments[..], [first, _] if is_computed(first));
        conforms && is_fresh && self.routine.locals.contains(&variable) && !self.routine.block_of(id).repeats
    }

    fn value_of(&self, id: NodeId) -> Value {
        match &self.routine.nodes[id].op {
            Op::Constant(constant) => Value::Constant(constant.clone()),
            Op::Load(variable) if self.needs_no_slot(id) => Value::At(Origin::Variable(*variable)),
            _ => Value::At(Origin::Node(id)),
        }
    }

    fn stage(&self, at: BlockId) -> Stage {
        let block = &self.routine.blocks[at];
        let (mut parts, mut start) = (Vec::new(), block.nodes.start);
        for id in block.nodes.clone() {
            let (part, end) = match &self.routine.nodes[id].op {
                Op::Amend { variable, subscripts, with, value, .. } => {
                    let subscripts = subscripts.iter().map(|subscript| subscript.map(|id| self.value_of(id))).collect();
                    let (with, value) = (with.and_then(|with| with.primitive()), self.value_of(*value));
                    (
                        Part::Amend { variable: *variable, subscripts, with, value, span: self.routine.nodes[id].span },
                        id + 1,
                    )
                }
                Op::Apply { right, .. } if let Some(variable) = self.extends_in_a_loop(id) => {
                    (Part::Append { variable, value: self.value_of(*right), span: self.routine.nodes[id].span }, id + 2)
                }
                // No array may still be delayed when a call changes what it reads.
                Op::Apply { .. } if self.changes_arrays(id) => {
                    (Part::Region(Region::new(self, id..id + 1).into()), id + 1)
                }
                _ => continue,
            };
            parts.extend([Part::Region(Region::new(self, start..id).into()), part]);
            start = end;
        }
        parts.push(Part::Region(Region::new(self, start..block.nodes.end).into()));
        Stage { parts, argument: block.exit.argument().map(|id| self.value_of(id)) }
    }

    fn changes_arrays(&self, id: NodeId) -> bool {
        self.body.callees.get(&(id, 0)).is_some_and(|&callee| self.fusion.changed_arrays(callee).next().is_some())
    }

    fn extends_in_a_loop(&self, id: NodeId) -> Option<Variable> {
        let Op::Apply { form, left: Some(left), right } = &self.routine.nodes[id].op else { return None };
        let axes = |id: NodeId| self.body.value(id).ranks.single().map(|rank| rank.axes);
        let datum = form.operands().next()?.datum + self.body.value(*left).ranks.single()?.implicit;
        let adds_major_cells = axes(*left)? == datum + 1 && axes(*right)? <= datum + 1;
        self.appends_to(id).filter(|_| self.routine.block_of(id).repeats && adds_major_cells)
    }

    /// Those that a procedure follows.
    fn successors(&self, at: BlockId) -> Vec<BlockId> {
        if self.leaves_at(at) { Vec::new() } else { self.routine.blocks[at].exit.successors() }
    }

    /// The blocks that can be reached, each before all that it leads to but for the heads of loops.
    fn in_order(&self) -> Vec<BlockId> {
        let (mut order, mut seen, mut pending) = (Vec::new(), BTreeSet::new(), vec![(0, false)]);
        while let Some((at, is_done)) = pending.pop() {
            if is_done {
                order.push(at);
            } else if seen.insert(at) {
                pending.push((at, true));
                pending.extend(self.successors(at).into_iter().map(|next| (next, false)));
            }
        }
        order.reverse();
        order
    }

    /// Each block's predecessors, and its dominator; or `None` if some loop has two ways in.
    fn dominators(&self) -> Option<BTreeMap<BlockId, (Vec<BlockId>, BlockId)>> {
        let order = self.in_order();
        let place: BTreeMap<BlockId, usize> = order.iter().copied().zip(0..).collect();
        let mut found: BTreeMap<BlockId, (Vec<BlockId>, BlockId)> = BTreeMap::from([(0, (Vec::new(), 0))]);
        for &from in &order {
            for to in self.successors(from) {
                let (mut common, mut other) = (from, found.get(&to).map_or(from, |known| known.1));
                if place[&to] <= place[&from] {
                    // A way back must go to a block that dominates it.
                    other = to;
                }
                while common != other {
                    let later = if place[&common] > place[&other] { &mut common } else { &mut other };
                    *later = found[later].1;
                }
                let entry = found.entry(to).or_insert((Vec::new(), from));
                entry.0.push(from);
                match place[&to] <= place[&from] {
                    true => (common == to).then_some(())?,
                    false => entry.1 = common,
                }
            }
        }
        Some(found)
    }

    pub(super) fn has_plain_loops(&self) -> bool {
        self.dominators().is_some()
    }

    fn merges(&self) -> BTreeMap<BlockId, Merge> {
        let graph = self.dominators().expect("the planner has checked it");
        let merge = |(&at, (predecessors, dominator)): (&BlockId, &(Vec<BlockId>, BlockId))| {
            let (mut between, mut pending) = (BTreeSet::new(), predecessors.clone());
            while let Some(from) = pending.pop() {
                if from != *dominator && between.insert(from) {
                    pending.extend(&graph[&from].0);
                }
            }
            let nodes = between.into_iter().filter(|&from| !self.leaves_at(from));
            let nodes = nodes.flat_map(|from| self.routine.blocks[from].nodes.clone());
            let assigned: BTreeSet<Variable> = nodes.flat_map(|id| self.changed_by(id)).collect();
            let carried: Vec<Variable> = assigned.intersection(&self.liveness.live_in[at]).copied().collect();
            let few_leaves = carried.iter().map(|&variable| self.few_leaves(variable)).collect();
            (at, Merge { dominator: *dominator, carried, few_leaves })
        };
        let is_merge = |(at, (predecessors, _)): &(&BlockId, &(Vec<BlockId>, BlockId))| {
            predecessors.len() > 1 && !self.only_returns(**at) && !self.leaves_at(**at)
        };
        graph.iter().filter(is_merge).map(merge).collect()
    }

    pub fn only_returns(&self, at: BlockId) -> bool {
        self.routine.blocks[at].nodes.is_empty() && matches!(self.routine.blocks[at].exit, Exit::Return)
    }
}
