//! Writes the blocks of a procedure. The entry point is [`write`].
//!
//! A block with one way in simply goes on with the delayed arrays of the block before. A merge is
//! written once for each mix of kinds that reaches it, so a sum that starts as the integer 0 and
//! goes on in floats needs no tag. Those copies are written within the merge's dominator, whose
//! values they share.

use super::homes::{Home, Loan, ready, store_of};
use super::merge::Arrival;
use crate::flow::{BlockId, Constant, Exit, Routine, Variable};
use crate::infer::{Body, InstanceId};
use crate::loops::emit::Nest;
use crate::loops::ir::{Address, Label, Stmt, Val};
use crate::lower::lazy::atom::cell;
use crate::lower::lazy::store::Store;
use crate::lower::lazy::{Atom, Cx, Declined, Form, Lazy, List, Res, amend, select, setting_slot};
use crate::lower::region::{Staged, evaluate, refined};
use crate::regions::procedure::{Part, Procedure, Value};
use crate::regions::{Origin, Region};
use carrier_runtime::language::primitive::Primitive;
use carrier_runtime::language::ranks::Rank;
use carrier_runtime::language::scalar::{Kind, Slot};
use std::collections::{BTreeMap, HashMap};
use std::rc::Rc;

/// Of one merge.
const MAX_COPIES: usize = 6;

pub type Bindings = BTreeMap<Origin, Staged>;
/// Takes a result, and ends the code that has led to it.
pub type Give<'g> = &'g mut dyn FnMut(&mut Cx, Staged) -> Res<()>;

/// What the variables and the waiting nodes hold, at some point.
#[derive(Clone, Default)]
struct State {
    bindings: Bindings,
    /// The variables that are in their homes instead.
    owned: BTreeMap<Variable, (Rank, Kind)>,
    /// The line that the last branch named.
    line: Option<Val>,
}

/// A block that is being written, with the merges that it dominates.
struct Scope {
    block: BlockId,
    /// What lies in registers from before this one stays as it is while the merges run.
    first_register: u32,
    copies: Vec<Arrival>,
}

struct Walker<'p, 'g> {
    procedure: &'p Procedure,
    routine: &'p Routine,
    body: &'p Body,
    state_variables: &'p [Variable],
    scopes: Vec<Scope>,
    homes: HashMap<(Variable, usize, Kind), Rc<Home>>,
    loans: HashMap<Variable, Loan>,
    give: Give<'g>,
}

pub fn write(cx: &mut Cx, instance: InstanceId, inputs: &[Staged], give: Give) -> Res<()> {
    let (unit, mut state) = (cx.unit, State::default());
    let (procedure, routine, body) =
        (unit.fusion.procedure(instance), unit.routine_of(instance), &unit.analysed.inference.instances[instance].body);
    let mut loans = HashMap::new();
    for (&variable, input) in procedure.inputs.iter().zip(inputs) {
        if unit.fusion.changed_arrays(instance).any(|it| it == variable) {
            let loan = Loan::new(cx, &input.lazy)?;
            state.owned.insert(variable, (input.rank(), loan.kind));
            loans.insert(variable, loan);
        }
    }
    let mut walker = Walker {
        procedure: &procedure,
        routine,
        body,
        state_variables: unit.fusion.state(instance),
        scopes: Vec::new(),
        homes: HashMap::new(),
        loans,
        give,
    };
    cx.procedures.push(instance);
    cx.note_a_branch();
    let caller = cx.source;
    let assignments = procedure.inputs.iter().map(|&variable| Origin::Variable(variable)).zip(inputs.iter().cloned());
    let written = walker.assign(cx, assignments.collect(), &[], &mut state).and_then(|()| walker.block(cx, 0, state));
    cx.procedures.pop();
    cx.source = caller;
    written
}

pub fn bound(cx: &mut Cx, bindings: &Bindings, origin: Origin) -> Res<Staged> {
    if let Origin::Variable(variable) = origin
        && let Some(setting) = variable.setting()
    {
        let kind = setting.default().kind().max(Kind::Int);
        let atom = Atom::new(kind, cx.load(Address::field(cell(kind), setting_slot(setting), Slot::PAYLOAD)));
        return Ok(Staged { lazy: atom.into(), implicit: 0 });
    }
    bindings.get(&origin).cloned().ok_or(Declined)
}

pub fn value(cx: &mut Cx, bindings: &Bindings, value: &Value) -> Res<Staged> {
    let lazy = match value {
        Value::At(origin) => return bound(cx, bindings, *origin),
        Value::Constant(Constant::Scalar(scalar)) => Atom::constant(scalar.kind(), *scalar).into(),
        Value::Constant(Constant::Vector(kind, leaves)) => List::literal(cx, *kind, leaves).into(),
    };
    Ok(Staged { lazy, implicit: 0 })
}

impl Walker<'_, '_> {
    fn block(&mut self, cx: &mut Cx, at: BlockId, mut state: State) -> Res<()> {
        cx.check_effort()?;
        let Some(stage) = &self.procedure.stages[at] else {
            let give_up = cx.give_up;
            cx.push(Stmt::Goto(give_up));
            return Ok(());
        };
        stage.parts.iter().try_for_each(|part| self.part(cx, part, &mut state))?;
        cx.source =
            self.routine.nodes[self.routine.blocks[at].nodes.clone()].last().map_or(cx.source, |node| node.span);
        let argument = stage.argument.as_ref().map(|argument| self.read(cx, &state, argument)).transpose()?;
        let argument = argument.map(|argument| argument.lazy.only_item(cx)).transpose()?;

        let first_register = cx.so_far().registers.len() as u32;
        self.scopes.push(Scope { block: at, first_register, copies: Vec::new() });
        self.exit(cx, at, argument, &state)?;
        let (scope, mut next) = (self.scopes.len() - 1, 0);
        while next < self.scopes[scope].copies.len() {
            let label = self.scopes[scope].copies[next].label;
            branch(cx, Some(label), |cx| self.merge(cx, scope, next, state.clone()))?;
            next += 1;
        }
        self.scopes.pop();
        Ok(())
    }

    fn exit(&mut self, cx: &mut Cx, at: BlockId, argument: Option<Atom>, state: &State) -> Res<()> {
        let routine = self.routine;
        let mut go = |cx: &mut Cx, label, to, state: &State| branch(cx, label, |cx| self.edge(cx, to, state));
        match (&routine.blocks[at].exit, argument) {
            (&Exit::Goto(next), _) => go(cx, None, next, state),
            (&Exit::If { taken, next, .. }, Some(condition)) => {
                let (truth, other) = (cx.boolean(condition)?, cx.label());
                cx.push(Stmt::GotoIf(truth, other));
                go(cx, None, next, state).and_then(|()| go(cx, Some(other), taken, state))
            }
            (&Exit::Branch { dispatch, .. }, Some(line)) => {
                let line = cx.whole(line).map(|line| cx.max(line.val, Val::Int(0)))?;
                go(cx, None, dispatch, &State { line: Some(line), ..state.clone() })
            }
            (Exit::Dispatch { lines, otherwise }, _) => {
                let (cases, other): (Vec<_>, _) =
                    (lines.iter().map(|&(line, _)| (line, cx.label())).collect(), cx.label());
                let is_shared = self.procedure.merges.contains_key(&at);
                cx.push(Stmt::Switch {
                    value: state.line.filter(|_| !is_shared).ok_or(Declined)?,
                    cases: cases.clone(),
                    otherwise: other,
                });
                let mut targets =
                    cases.into_iter().zip(lines).map(|((_, label), &(_, to))| (label, to)).chain([(other, *otherwise)]);
                targets.try_for_each(|(label, to)| branch(cx, Some(label), |cx| self.edge(cx, to, state)))
            }
            (Exit::Return, _) => {
                for &variable in self.state_variables.iter().filter(|it| !self.loans.contains_key(it)) {
                    let value = bound(cx, &state.bindings, Origin::Variable(variable))?.lazy.atom()?;
                    super::state::leave(cx, variable, value);
                }
                let result = Value::At(Origin::Variable(self.routine.result.ok_or(Declined)?));
                self.read(cx, state, &result).and_then(|result| (self.give)(cx, result))
            }
            _ => Err(Declined),
        }
    }

    fn read(&self, cx: &mut Cx, state: &State, place: &Value) -> Res<Staged> {
        if let Value::At(Origin::Variable(variable)) = place
            && let Some(&(rank, kind)) = state.owned.get(variable)
        {
            let lazy = match self.loans.get(variable) {
                Some(loan) => loan.read(cx),
                None => self.homes[&(*variable, rank.axes, kind)].read(cx),
            };
            return Ok(Staged { lazy, implicit: rank.implicit });
        }
        value(cx, &state.bindings, place)
    }

    /// The same, for what must outlast a change of a home.
    fn read_apart(&self, cx: &mut Cx, state: &State, place: &Value) -> Res<Lazy> {
        match (self.read(cx, state, place)?.lazy, place) {
            (Lazy::List(list), Value::At(Origin::Variable(variable))) if state.owned.contains_key(variable) => {
                list.apart(cx).map(Lazy::from)
            }
            (lazy, _) => Ok(lazy),
        }
    }

    fn part(&mut self, cx: &mut Cx, part: &Part, state: &mut State) -> Res<()> {
        cx.source = Some(part.span()).filter(|span| span.start < span.end).unwrap_or(cx.source);
        match part {
            Part::Region(region) => self.region(cx, region, state),
            Part::Append { variable, value, .. } => {
                let more = self.read_apart(cx, state, value)?;
                let (home, axes) = more.kind(cx).and_then(|kind| self.home_for(cx, *variable, kind, state))?;
                let more = select::widen(cx, more.promoted(axes).list()?, state.owned[variable].1)?;
                home.append(cx, &more)
            }
            Part::Amend { variable, subscripts, with, value, .. } => {
                let mut read = |place| self.read_apart(cx, state, place);
                let new = read(value)?;
                let subscripts: Vec<_> =
                    subscripts.iter().map(|place| place.as_ref().map(&mut read).transpose()).collect::<Res<_>>()?;
                self.amend(cx, *variable, subscripts, *with, new, state)
            }
        }
    }

    fn amend(
        &mut self,
        cx: &mut Cx,
        variable: Variable,
        subscripts: Vec<Option<Lazy>>,
        with: Option<Primitive>,
        new: Lazy,
        state: &mut State,
    ) -> Res<()> {
        let (rank, old_kind) = *state.owned.get(&variable).ok_or(Declined)?;
        if let ([Some(subscript)], 2..) = (&subscripts[..], rank.axes) {
            let old = self.homes.get(&(variable, rank.axes, old_kind)).ok_or(Declined)?.read(cx).list()?;
            let changed = amend::with_cells(cx, old, subscript.clone(), new)?;
            return changed.kind(cx).and_then(|kind| self.move_in(cx, variable, changed, rank, kind, state)).map(drop);
        }
        let kind = match with {
            Some(primitive) => cx.probe(|cx| {
                let old = cx.any_atom(old_kind);
                let new = new.clone().atom().or_else(|_| new.kind(cx).map(|kind| cx.any_atom(kind)))?;
                cx.dyadic(primitive, old, new).map(|atom| atom.kind)
            })?,
            None => new.kind(cx)?,
        };
        let array = match self.loans.get(&variable) {
            Some(loan) => loan.read(cx),
            None => self.home_for(cx, variable, kind, state)?.0.read(cx),
        }
        .list()?;
        if let (Some(primitive), [Some(Lazy::List(indices))]) = (with, &subscripts[..]) {
            return amend::scatter(cx, &array, indices.clone(), new, primitive);
        }
        match subscripts.iter().all(|subscript| matches!(subscript, Some(Lazy::Atom(_)))) {
            true => amend::one_leaf(cx, array, subscripts.into_iter().flatten().chain([new]).collect(), with),
            false => amend::leaves(cx, &array, &subscripts, &new, false),
        }
    }

    /// The home of a variable and its number of axes, after a move to a wider one if it must hold a kind.
    fn home_for(&mut self, cx: &mut Cx, variable: Variable, kind: Kind, state: &mut State) -> Res<(Rc<Home>, usize)> {
        let (rank, old) = *state.owned.get(&variable).ok_or(Declined)?;
        let home = self.homes[&(variable, rank.axes, old)].clone();
        match old.join(kind) {
            Kind::Mixed => Err(Declined),
            kind if kind == old => Ok((home, rank.axes)),
            kind => {
                let list = home.read(cx).list()?;
                self.move_in(cx, variable, list, rank, kind, state).map(|home| (home, rank.axes))
            }
        }
    }

    fn move_in(
        &mut self,
        cx: &mut Cx,
        variable: Variable,
        list: List,
        rank: Rank,
        kind: Kind,
        state: &mut State,
    ) -> Res<Rc<Home>> {
        let home = self
            .homes
            .entry((variable, rank.axes, kind))
            .or_insert_with(|| Rc::new(Home::new(cx, kind, rank.axes, self.procedure.rectangles.get(&variable))))
            .clone();
        select::widen(cx, list, kind).and_then(|list| home.assign(cx, &list))?;
        state.owned.insert(variable, (rank, kind));
        Ok(home)
    }

    /// Booleans are held as the integers that a variable goes on to hold, which saves a copy of each merge.
    fn usual_kind(&self, variable: Variable, kind: Kind) -> Kind {
        let holds_integers = self.body.variables.get(&variable).is_some_and(|fact| fact.kinds.has(Kind::Int));
        if kind == Kind::Bool && holds_integers { Kind::Int } else { kind }
    }

    fn region(&mut self, cx: &mut Cx, region: &Region, state: &mut State) -> Res<()> {
        let inputs: Vec<Staged> =
            region.inputs.iter().map(|&(origin, _)| self.read(cx, state, &Value::At(origin))).collect::<Res<_>>()?;
        let reading = |(&(origin, _), input): (&(Origin, _), &Staged)| match (origin, &input.lazy) {
            (Origin::Variable(variable), Lazy::List(list)) if state.owned.contains_key(&variable) => {
                Some((variable, store_of(list)?.clone()))
            }
            _ => None,
        };
        let readings: Vec<(Variable, Rc<Store>)> = region.inputs.iter().zip(&inputs).filter_map(reading).collect();
        let (inputs, mut assignments) = (refined(cx, region, &inputs)?, Vec::new());
        for (mut output, places) in evaluate(cx, &region.graph, &inputs, &[])?.into_iter().zip(&region.destinations) {
            output.lazy = ready(cx, output.lazy)?;
            assignments.extend(places.iter().map(|&place| (place, output.clone())));
        }
        self.assign(cx, assignments, &readings, state)
    }

    /// Makes all the assignments at once. Their values may lie in the homes that have been read.
    fn assign(
        &mut self,
        cx: &mut Cx,
        assignments: Vec<(Origin, Staged)>,
        readings: &[(Variable, Rc<Store>)],
        state: &mut State,
    ) -> Res<()> {
        let mut moves = Vec::new();
        for (origin, mut staged) in assignments {
            let variable = if let Origin::Variable(variable) = origin { Some(variable) } else { None };
            if variable.is_some_and(|variable| self.loans.contains_key(&variable)) {
                continue;
            }
            if let Lazy::List(list) = &staged.lazy {
                let own = readings.iter().find(|(read, store)| {
                    Some(*read) == variable && store_of(list).is_some_and(|of| Rc::ptr_eq(of, store))
                });
                match (own, &list.form) {
                    (Some((variable, store)), Form::Indexed { len, run: Some(run), .. })
                        if store.rank() == 1 && staged.rank() == state.owned[variable].0 =>
                    {
                        self.homes[&(*variable, 1, store.kind)].narrow(cx, run.start, *len);
                        continue;
                    }
                    _ if !readings.is_empty() && list.progression.is_none() => staged.lazy = list.apart(cx)?.into(),
                    _ => {}
                }
            }
            variable.map(|variable| state.owned.remove(&variable));
            match variable.filter(|variable| self.procedure.owned.contains(variable) && staged.lazy.rank() > 0) {
                Some(variable) => moves.push((variable, staged)),
                None => _ = state.bindings.insert(origin, staged),
            }
        }
        for (variable, staged) in moves {
            let (rank, kind) = (staged.rank(), self.usual_kind(variable, staged.lazy.kind(cx)?));
            self.move_in(cx, variable, staged.lazy.list()?, rank, kind, state)?;
        }
        Ok(())
    }

    fn edge(&mut self, cx: &mut Cx, to: BlockId, state: &State) -> Res<()> {
        let Some(merge) = self.procedure.merges.get(&to) else { return self.block(cx, to, state.clone()) };
        let (mut signature, mut values) = (Vec::new(), Vec::new());
        for variable in &merge.carried {
            let value =
                state.bindings.get(&Origin::Variable(*variable)).filter(|_| !state.owned.contains_key(variable));
            signature.push(match (state.owned.get(variable), value) {
                (Some(&owned), _) => owned,
                (_, value) => value
                    .ok_or(Declined)
                    .and_then(|value| Ok((value.rank(), self.usual_kind(*variable, value.lazy.kind(cx)?))))?,
            });
            values.push(value.map(|value| value.lazy.clone()));
        }
        let scope =
            self.scopes.iter().rposition(|scope| scope.block == merge.dominator).expect("a dominator comes first");
        let Scope { copies, first_register, .. } = &mut self.scopes[scope];
        let goes_back = copies.iter().any(|copy| copy.block == to && copy.current.is_some());
        let known = copies.iter().position(|copy| copy.block == to && copy.signature == signature);
        let number = known.unwrap_or(copies.len());
        if known.is_none() {
            (copies.iter().filter(|copy| copy.block == to).count() < MAX_COPIES).then_some(()).ok_or(Declined)?;
            copies.push(Arrival::new(cx, to, merge, signature, &values));
        }
        copies[number].enter(cx, values, goes_back.then_some(*first_register))
    }

    fn merge(&mut self, cx: &mut Cx, scope: usize, number: usize, mut state: State) -> Res<()> {
        let copy = &mut self.scopes[scope].copies[number];
        let (at, found): (_, Vec<_>) =
            (copy.block, (0..copy.signature.len()).map(|place| copy.read(cx, place)).collect());
        for ((&variable, &(rank, kind)), value) in
            self.procedure.merges[&at].carried.iter().zip(&copy.signature).zip(&found)
        {
            if let Some(lazy) = value.clone() {
                state.owned.remove(&variable);
                state.bindings.insert(Origin::Variable(variable), Staged { lazy, implicit: rank.implicit });
            } else {
                state.owned.insert(variable, (rank, kind));
            }
        }
        copy.current = Some(found);
        cx.poll();
        self.block(cx, at, state)?;
        self.scopes[scope].copies[number].current = None;
        Ok(())
    }
}

/// Writes code whose registers no sibling may use.
fn branch(cx: &mut Cx, label: Option<Label>, write: impl FnOnce(&mut Cx) -> Res<()>) -> Res<()> {
    let (code, written) = cx.capture(|cx| {
        label.into_iter().for_each(|label| cx.place(label, false));
        write(cx)
    });
    cx.extend(code);
    written
}
