//! The branches of a hot loop.
//!
//! One between two short blocks that meet again becomes a choice between their results: both are
//! computed, so random data costs no missed branch. If either fails, the branch is taken as written.

use super::pieces::as_atom;
use super::{Copier, Held, State};
use crate::flow::{BlockId, Exit, NodeId, Op};
use crate::loops::emit::Nest;
use crate::loops::ir::{Binary, Expr, Label, Stmt, Type, Val, walk};
use crate::lower::lazy::Atom;
use crate::regions::Origin;
use carrier_runtime::language::scalar::Kind;

/// In one arm of a choice.
const MAX_APPLICATIONS: usize = 4;

/// Whether code is too slow to be run in vain.
fn is_costly(code: &[Stmt]) -> bool {
    let mut found = false;
    for stmt in code.iter().filter(|stmt| !matches!(stmt, Stmt::If { rare: true, .. })) {
        walk(std::slice::from_ref(stmt), &mut |inner| {
            let divides = matches!(
                inner,
                Stmt::Let(_, Expr::Binary(Binary::Rem | Binary::Mod | Binary::Residue, _, Val::Reg(_)))
            );
            found |= divides || matches!(inner, Stmt::Call { .. } | Stmt::For { .. } | Stmt::Label { .. });
        });
    }
    found
}

impl Copier<'_, '_> {
    pub(super) fn exit(&mut self, at: BlockId, state: &State) -> Option<()> {
        let exit = &self.lowering.routine.blocks[at].exit;
        match *exit {
            Exit::Goto(next) => {
                let next = self.edge(next, state);
                self.push(Stmt::Goto(next));
            }
            Exit::If { taken, next, .. } => {
                let (count, leave) = self.exit_argument(at, state)?;
                let truth = self.lowering.cx(leave).fitted(count, Kind::Bool).ok()?.val;
                self.try_choice(truth, [taken, next], state);
                let [taken, next] = [taken, next].map(|to| self.edge(to, state));
                self.push(Stmt::GotoIf(truth, taken));
                self.push(Stmt::Goto(next));
            }
            Exit::Branch { dispatch, .. } => {
                let ((line, _), dispatch) = (self.exit_argument(at, state)?, self.edge(dispatch, state));
                self.lowering.branch_to_line(line.val, dispatch);
            }
            Exit::Dispatch { ref lines, otherwise } => {
                let cases = lines.iter().map(|&(line, to)| (line, self.edge(to, state))).collect();
                let (line, otherwise) = (self.lowering.line, self.edge(otherwise, state));
                let value = self.get(line);
                self.push(Stmt::Switch { value, cases, otherwise });
            }
            Exit::Return | Exit::Raise(..) => return None,
        }
        Some(())
    }

    /// The integer that a block branches on, and the way to its exit in the ordinary code.
    fn exit_argument(&mut self, at: BlockId, state: &State) -> Option<(Atom, Label)> {
        let block = &self.lowering.routine.blocks[at];
        let (held, leave) = (self.scalar(block.exit.argument()?, state)?, self.leave_at((at, block.nodes.end), state));
        let atom = as_atom(&mut self.lowering.cx(leave), held, Kind::Int, leave);
        (atom.kind <= Kind::Int).then_some((atom, leave))
    }

    /// Readies the way to a block, and gives the label to jump to.
    fn edge(&mut self, to: BlockId, state: &State) -> Label {
        let Some(carried) = self.plan.blocks.get(&to) else { return self.leave_for(to, state) };
        for variable in carried.iter().filter(|variable| self.plan.scalars[variable].is_changed) {
            self.carriers[variable].set(self.lowering, state[&Origin::Variable(*variable)].as_input());
        }
        self.labels[&to]
    }

    /// The block that control gets to from here, and the one on the way that does some work.
    fn arm(&self, at: BlockId) -> (BlockId, Option<BlockId>) {
        match self.lowering.routine.blocks[at].exit {
            Exit::Goto(next) if self.plan.blocks.contains_key(&at) => (next, Some(at)),
            _ => (at, None),
        }
    }

    fn try_choice(&mut self, truth: Val, [taken, next]: [BlockId; 2], state: &State) {
        let ((after_taken, on_taken), (after_next, on_next)) = (self.arm(taken), self.arm(next));
        let (join, arms) = match () {
            () if after_next == taken => (taken, [None, on_next]),
            () if after_taken == next => (next, [on_taken, None]),
            () if after_taken == after_next => (after_next, [on_taken, on_next]),
            () => return,
        };
        let as_written = self.label();
        if let (code, Some(())) = self.capture(|this| this.choose(truth, arms, join, state, as_written))
            && !is_costly(&code)
        {
            self.extend(code);
            self.place(as_written, true);
        }
    }

    fn choose(
        &mut self,
        truth: Val,
        arms: [Option<BlockId>; 2],
        join: BlockId,
        state: &State,
        as_written: Label,
    ) -> Option<()> {
        let carried = self.plan.blocks.get(&join)?;
        let [taken, next] = arms.map(|arm| self.speculate(arm, state.clone(), as_written));
        let (taken, next, mut chosen): (State, State, _) = (taken?, next?, State::new());
        for origin in carried.iter().map(|&variable| Origin::Variable(variable)) {
            let held = match (taken[&origin], next[&origin]) {
                (Held::Atom(a), Held::Atom(b)) if a.kind == b.kind => Held::Atom(a.or_else(self, truth, b)),
                (a, b) => {
                    let [a, b] = [a, b].map(|held: Held| self.lowering.parts(held.as_input(), Type::Int));
                    Held::Tagged { tag: self.select(truth, a.0, b.0), word: self.select(truth, a.1, b.1) }
                }
            };
            chosen.insert(origin, held);
        }
        let join = self.edge(join, &chosen);
        self.push(Stmt::Goto(join));
        Some(())
    }

    /// The state after a block, if that is short and changes only registers.
    fn speculate(&mut self, arm: Option<BlockId>, mut state: State, as_written: Label) -> Option<State> {
        let planner = self.lowering.planner;
        let Some(block) = arm.map(|at| &planner.routine.blocks[at]) else { return Some(state) };
        let writes_memory = |id: NodeId| match planner.routine.nodes[id].op {
            Op::Store(variable, _) => self.plan.scalars.get(&variable).is_none_or(|usage| usage.writes_through),
            _ => planner.changed_by(id).next().is_some(),
        };
        let applications = block.nodes.clone().filter(|&id| planner.is_application(id)).count();
        (applications <= MAX_APPLICATIONS && !block.nodes.clone().any(writes_memory)).then_some(())?;
        for piece in planner.pieces(block) {
            if self.does_work(&piece) {
                self.piece(piece, &mut state, as_written)?;
            }
        }
        Some(state)
    }
}
