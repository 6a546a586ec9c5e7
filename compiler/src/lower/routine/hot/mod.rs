//! The second copy of a loop on scalars. Its variables are bare words in registers, of the kinds
//! that they are likely to have, and each array is checked and measured once, at the entry.
//!
//! The copy calls nothing and raises no error. When it leaves the loop, or meets an overflow, a bad
//! index or another kind, it writes its variables back to their slots, and the ordinary code goes
//! on from the start of that same piece. That code tries to enter the copy again at each head of
//! the loop.
//!
//! - `entry` moves the variables from their slots to registers.
//! - `pieces` writes the work of a block, `vectors` its short arrays, `ends` its stacks, and `exits` its branches.

mod ends;
mod entry;
mod exits;
mod pieces;
mod vectors;

use super::Lowering;
use crate::flow::{BlockId, NodeId, Variable};
use crate::loops::emit::{Emit, Nest};
use crate::loops::ir::{Label, Stmt, Type, Val, Var};
use crate::lower::lazy::Atom;
use crate::lower::region::{Input, tag_of};
use crate::regions::Origin;
use crate::regions::hot::{HotLoop, Usage};
use crate::source::Span;
use carrier_runtime::language::scalar::Kind;
use entry::View;
use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::ops::{Deref, DerefMut};

/// A place in the ordinary code: before a node of a block, or at the block's end before its exit.
type Point = (BlockId, NodeId);

/// A scalar in registers.
#[derive(Clone, Copy)]
enum Held {
    Atom(Atom),
    /// It has more than one likely kind.
    Tagged {
        tag: Val,
        word: Val,
    },
}

impl Held {
    fn as_input(self) -> Input {
        match self {
            Self::Atom(atom) => Input::Scalar { tag: Val::Int(tag_of(atom.kind) as i64), word: atom.val },
            Self::Tagged { tag, word } => Input::Scalar { tag, word },
        }
    }
}

/// What the variables and the waiting nodes hold, at some point of a block.
type State = BTreeMap<Origin, Held>;

/// What carries a scalar from block to block.
#[derive(Clone, Copy)]
enum Carrier {
    Bare(Kind, Var),
    Tagged { tag: Var, word: Var },
}

impl Carrier {
    fn new(emit: &mut Emit, usage: &Usage) -> Self {
        let kinds = usage.fact.kinds.likely();
        let word = emit.variable(if kinds.has(Kind::Float) { Type::Float } else { Type::Int });
        match kinds.list()[..] {
            [kind] | [Kind::Narrow, kind @ Kind::Wide] if !usage.fact.maybe_unset => Self::Bare(kind, word),
            _ => Self::Tagged { tag: emit.variable(Type::Int), word },
        }
    }

    fn get(self, emit: &mut Emit) -> Held {
        match self {
            Self::Bare(kind, word) => Held::Atom(Atom::new(kind, emit.get(word))),
            Self::Tagged { tag, word } => Held::Tagged { tag: emit.get(tag), word: emit.get(word) },
        }
    }

    /// A bare one takes only its own kind.
    fn set(self, lowering: &mut Lowering, value: Input) {
        let (Self::Bare(_, word) | Self::Tagged { word, .. }) = self;
        let parts = lowering.parts(value, lowering.type_of_variable(word));
        lowering.set(word, parts.1);
        if let Self::Tagged { tag, .. } = self {
            lowering.set(tag, parts.0);
        }
    }
}

/// A way back to the ordinary code.
struct Departure {
    label: Label,
    /// What the slots lack.
    stores: Vec<(Origin, Input)>,
    to: Label,
    /// Unless it is the start of a block.
    point: Option<Point>,
}

/// The copies of a routine's hot loops, while its ordinary code is written.
#[derive(Default)]
pub struct Copies {
    code: Vec<Stmt>,
    blocks: BTreeSet<BlockId>,
    /// The code that tries to enter at a block, and where it goes if it cannot.
    entries: HashMap<BlockId, (Vec<Stmt>, Label)>,
    departures: Vec<Departure>,
    points: HashMap<Point, Label>,
    /// The slots of the nodes that are waiting at each point.
    waiting: HashMap<Point, HashMap<NodeId, Val>>,
}

/// Writes the copy of one loop.
struct Copier<'l, 'a> {
    lowering: &'l mut Lowering<'a>,
    plan: &'l HotLoop,
    labels: HashMap<BlockId, Label>,
    carriers: BTreeMap<Variable, Carrier>,
    views: BTreeMap<Variable, View>,
    departures: Vec<Departure>,
}

impl Deref for Copier<'_, '_> {
    type Target = Emit;

    fn deref(&self) -> &Emit {
        self.lowering
    }
}

impl DerefMut for Copier<'_, '_> {
    fn deref_mut(&mut self) -> &mut Emit {
        self.lowering
    }
}

impl Lowering<'_> {
    /// Comes before the ordinary code is written.
    pub(super) fn write_hot_loops(&mut self) {
        let mut pending = self.planner.hot_loops(&self.planner.scalar_blocks());
        while let Some(plan) = pending.pop() {
            // Without the blocks that turn out to need a loop or a call, smaller cycles may remain.
            if let Err(unfit) = self.copy_loop(&plan) {
                pending.extend(
                    self.planner.hot_loops(&plan.blocks.into_keys().filter(|at| !unfit.contains(at)).collect()),
                );
            }
        }
    }

    fn copy_loop(&mut self, plan: &HotLoop) -> Result<(), BTreeSet<BlockId>> {
        let planner = self.planner;
        let view =
            |this: &mut Self, origin, usage| View::new(this, usage, &planner.known(origin), planner.narrow(origin));
        let mut copier = Copier {
            labels: plan.blocks.keys().map(|&at| (at, self.label())).collect(),
            carriers: plan.scalars.iter().map(|(&variable, usage)| (variable, Carrier::new(self, usage))).collect(),
            views: plan
                .arrays
                .iter()
                .map(|(&variable, usage)| (variable, view(self, Origin::Variable(variable), usage)))
                .collect(),
            departures: Vec::new(),
            lowering: self,
            plan,
        };
        let (code, unfit): (_, BTreeSet<BlockId>) =
            copier.capture(|copier| plan.blocks.keys().copied().filter(|&at| copier.block(at).is_none()).collect());
        if !unfit.is_empty() {
            return Err(unfit);
        }
        let entries: Vec<_> = plan.entries.iter().map(|&at| (at, copier.capture(|copier| copier.enter(at)))).collect();
        let departures = copier.departures;
        self.hot.departures.extend(departures);
        self.hot.entries.extend(entries);
        self.hot.blocks.extend(plan.blocks.keys());
        self.hot.code.extend(code);
        Ok(())
    }

    /// Starts the ordinary code of a block.
    pub(super) fn try_hot_copy(&mut self, at: BlockId) {
        self.emit.is_rare = self.hot.blocks.contains(&at);
        if let Some((code, refused)) = self.hot.entries.remove(&at) {
            self.extend(code);
            self.place(refused, true);
        }
    }

    /// Marks a point of the ordinary code, if a copy may go on from there.
    pub(super) fn resume_here(&mut self, at: BlockId, node: NodeId) {
        if let Some(label) = self.hot.points.remove(&(at, node)) {
            self.place(label, true);
            self.hot.waiting.insert((at, node), self.temporaries.clone());
        }
    }

    /// Comes after the ordinary code, which has settled the slots.
    pub(super) fn add_hot_loops(&mut self) {
        let Copies { code, departures, waiting, .. } = std::mem::take(&mut self.hot);
        self.extend(code);
        self.source = Span::default();
        for Departure { label, stores, to, point } in departures {
            self.place(label, point.is_some());
            for (origin, value) in stores {
                let slot = match origin {
                    Origin::Variable(variable) => Some(self.variables[&variable]),
                    Origin::Node(id) => point.and_then(|point| waiting[&point].get(&id).copied()),
                };
                slot.into_iter().for_each(|slot| self.write(slot, value));
            }
            self.push(Stmt::Goto(to));
        }
    }
}

impl Copier<'_, '_> {
    /// `None` if it needs a loop, memory or a call.
    fn block(&mut self, at: BlockId) -> Option<()> {
        let (planner, label) = (self.lowering.planner, self.labels[&at]);
        self.lowering.start_source(at);
        self.place(label, false);
        let carried = self.plan.blocks[&at].iter();
        let mut state: State = carried
            .map(|&variable| (Origin::Variable(variable), self.carriers[&variable].get(self.lowering)))
            .collect();
        if self.lowering.unit.polls() && self.plan.entries.contains(&at) {
            let (halted, leave) = (self.halted(), self.leave_for(at, &state));
            self.goto_if(halted, leave);
        }
        for piece in planner.pieces(&planner.routine.blocks[at]) {
            if self.does_work(&piece) {
                self.source = planner.routine.nodes[piece.start()].span;
                let leave = self.leave_at((at, piece.start()), &state);
                self.piece(piece, &mut state, leave)?;
            }
        }
        self.exit(at, &state)
    }

    fn depart(&mut self, state: &State, is_needed: impl Fn(Origin) -> bool, to: Label, point: Option<Point>) -> Label {
        let is_stale = |origin: Origin| match origin {
            Origin::Variable(variable) => {
                self.plan.scalars[&variable].is_changed && !self.plan.scalars[&variable].writes_through
            }
            Origin::Node(_) => true,
        };
        let lacking = state.iter().filter(|&(&origin, _)| is_stale(origin) && is_needed(origin));
        let stores = lacking.map(|(&origin, held)| (origin, held.as_input())).collect();
        let label = self.label();
        self.departures.push(Departure { label, stores, to, point });
        label
    }

    /// The way to the start of a block of the ordinary code.
    fn leave_for(&mut self, at: BlockId, state: &State) -> Label {
        let planner = self.lowering.planner;
        let is_needed = |origin| matches!(origin, Origin::Variable(variable) if planner.is_live_into(at, variable));
        self.depart(state, is_needed, self.lowering.labels[at], None)
    }

    /// The way to a point within one.
    fn leave_at(&mut self, (at, node): Point, state: &State) -> Label {
        let (planner, fresh) = (self.lowering.planner, self.label());
        let is_needed = |origin| match origin {
            Origin::Variable(variable) => planner.may_be_live_at(at, node, variable),
            Origin::Node(id) => planner.routine.nodes[id].last_use >= node,
        };
        let to = *self.lowering.hot.points.entry((at, node)).or_insert(fresh);
        self.depart(state, is_needed, to, Some((at, node)))
    }
}
