//! One pass of data flow over one instance, to a fixed point. The entry point is [`analyse`].

use super::rules::{Plan, folded_kinds, primitive_kinds, reordered};
use super::{Body, Boundary, Fact, InstanceId, Kinds, Ranks, Solver};
use crate::flow::{Callee, Constant, Exit, Form, NodeId, Op, Operand, Program, Routine, Variable};
use crate::source::Diagnostic;
use carrier_runtime::error::{Error, ErrorKind, Result};
use carrier_runtime::primitive::Primitive;
use carrier_runtime::ranks::{self, Datum, Declared, MAX_RANK, Partition, Rank};
use carrier_runtime::settings::Setting;
use carrier_runtime::value::Kind;
use std::collections::{BTreeSet, HashMap};
use std::rc::Rc;

/// With more combinations of subscripts' ranks than this, an index's rank counts as unknown.
const MAX_COMBINATIONS: usize = 27;
const PAGE: usize = 64;

/// The fact about each variable, in pages that blocks share until they differ.
#[derive(Clone)]
struct State(Vec<Rc<[Fact; PAGE]>>);

impl State {
    fn get(&self, slot: usize) -> Fact {
        self.0[slot / PAGE][slot % PAGE]
    }

    fn set(&mut self, slot: usize, fact: Fact) {
        if self.get(slot) != fact {
            Rc::make_mut(&mut self.0[slot / PAGE])[slot % PAGE] = fact;
        }
    }

    /// Says whether anything grew.
    fn absorb(&mut self, other: &Self) -> bool {
        let mut grew = false;
        for (page, other) in self.0.iter_mut().zip(&other.0).filter(|(page, other)| !Rc::ptr_eq(page, other)) {
            let joined: [Fact; PAGE] = std::array::from_fn(|at| page[at] | other[at]);
            grew |= joined != **page;
            *page = if joined == **other { other.clone() } else { Rc::new(joined) };
        }
        grew
    }
}

struct Analysis<'a, 'b> {
    solver: &'a mut Solver<'b>,
    program: &'b Program,
    routine: &'b Routine,
    id: InstanceId,
    slots: HashMap<Variable, usize>,
    state: State,
    body: Body,
}

/// Also gives the facts at the return, if the routine gets there.
pub fn analyse(solver: &mut Solver, id: InstanceId) -> (Body, Option<Boundary>) {
    let (program, entry) = (solver.program, solver.instances[id].entry.clone());
    let routine = &program.routines[solver.instances[id].routine];
    let slots: HashMap<Variable, usize> =
        routine.locals.iter().chain(&routine.effects.free).copied().zip(0..).collect();
    let state = State(std::iter::repeat_n(Rc::new([Fact::UNSET; PAGE]), slots.len().div_ceil(PAGE)).collect());
    let body = Body {
        facts: vec![None; routine.nodes.len()],
        reached: vec![(false, false); routine.blocks.len()],
        ..Body::default()
    };
    let mut analysis = Analysis { solver, program, routine, id, slots, state, body };
    let arguments =
        [routine.left, routine.right].into_iter().zip(entry.values).filter_map(|(name, fact)| Some((name?, fact)));
    let labels = routine.labels.iter().map(|&(label, _)| (label, Fact::simple(0, Kinds::INT)));
    for (variable, fact) in routine.effects.free.iter().copied().zip(entry.free).chain(arguments).chain(labels) {
        analysis.assign(variable, fact);
    }
    let exit = analysis.run();
    (analysis.body, exit)
}

impl Analysis<'_, '_> {
    fn run(&mut self) -> Option<Boundary> {
        let routine = self.routine;
        let mut starts: Vec<Option<State>> = vec![None; routine.blocks.len()];
        starts[0] = Some(self.state.clone());
        let (mut pending, mut exit) = (BTreeSet::from([0]), None);
        while let Some(at) = pending.pop_first() {
            let block = &routine.blocks[at];
            self.state = starts[at].clone().expect("a pending block has a state");
            self.body.facts[block.nodes.clone()].fill(None);
            let completes = block.nodes.clone().all(|id| self.step(id));
            self.body.reached[at] = (true, completes);
            if let Exit::Return = block.exit {
                let result = routine.result.map_or(Fact::UNSET, |result| self.variable(result));
                exit = Some(Boundary { values: [Fact::default(), result], free: self.facts_of(&routine.effects.free) });
            }
            for next in block.exit.successors().into_iter().filter(|_| completes) {
                if starts[next].as_mut().is_none_or(|start| start.absorb(&self.state)) {
                    starts[next].get_or_insert_with(|| self.state.clone());
                    pending.insert(next);
                }
            }
        }
        exit
    }

    fn variable(&self, variable: Variable) -> Fact {
        match variable.setting() {
            Some(setting) => Fact::simple(0, if setting == Setting::Tolerance { Kinds::FLOAT } else { Kinds::INT }),
            None => self.state.get(self.slots[&variable]),
        }
    }

    fn facts_of(&self, variables: &BTreeSet<Variable>) -> Vec<Fact> {
        variables.iter().map(|&variable| self.variable(variable)).collect()
    }

    fn assign(&mut self, variable: Variable, fact: Fact) {
        if variable.setting().is_none() {
            self.state.set(self.slots[&variable], fact);
            let ever = self.body.variables.entry(variable).or_default();
            *ever = *ever | fact;
        }
    }

    fn fails(&mut self, id: NodeId, error: Error) {
        self.body.errors.insert(id, Diagnostic::foreseen(error, self.routine.nodes[id].mark));
    }

    fn constant(&self, id: NodeId) -> Option<&Constant> {
        if let Op::Constant(constant) = &self.routine.nodes[id].op { Some(constant) } else { None }
    }

    /// Says whether the node can finish.
    fn step(&mut self, id: NodeId) -> bool {
        self.body.errors.remove(&id);
        let fact = match &self.routine.nodes[id].op {
            Op::Constant(constant) => Some(Fact::of(constant)),
            Op::Load(variable) => Some(self.load(id, *variable)),
            Op::Store(variable, value) => {
                self.assign(*variable, self.body.value(*value));
                Some(Fact::default())
            }
            Op::Niladic(Callee::Primitive(primitive)) => {
                let kinds = primitive_kinds(*primitive, Kinds::default(), Kinds::default(), [None; 2]);
                Some(Fact::simple(primitive.row().signature.result.base.into(), kinds))
            }
            Op::Niladic(Callee::Defined(routine)) => self.call(id, 0, *routine, [Fact::default(); 2]),
            Op::Apply { form, left, right } => self.apply(id, form, *left, *right),
            Op::Index { array, subscripts } => Some(self.index(id, self.body.value(*array), subscripts)),
            Op::Amend { variable, value, .. } => {
                let (before, new) = (self.load(id, *variable), self.body.value(*value).kinds);
                let kinds = before.checked().kinds;
                self.assign(*variable, Fact { kinds: kinds | kinds.merged(new), ..before.checked() });
                Some(before)
            }
            Op::Print { .. } | Op::Show(_) => Some(Fact::default()),
        };
        self.body.facts[id] = Some(fact.unwrap_or(Fact::UNKNOWN));
        fact.is_some()
    }

    fn load(&mut self, id: NodeId, variable: Variable) -> Fact {
        let fact = self.variable(variable);
        if fact == Fact::UNSET {
            self.fails(id, Error::new(ErrorKind::Value, format!("{} has no value", self.program.names[variable.0])));
        }
        fact
    }

    /// Keeps the outcomes that succeed. If none does, the node is certain to fail.
    fn survivors<T>(&mut self, id: NodeId, outcomes: impl Iterator<Item = Result<T>>) -> Option<Vec<T>> {
        let (mut good, mut first_error) = (Vec::new(), None);
        for outcome in outcomes {
            match outcome {
                Ok(value) => good.push(value),
                Err(error) => first_error = first_error.or(Some(error)),
            }
        }
        if let (true, Some(error)) = (good.is_empty(), first_error) {
            self.fails(id, error);
        }
        (!good.is_empty()).then_some(good)
    }

    fn index(&mut self, id: NodeId, array: Fact, subscripts: &[Option<NodeId>]) -> Fact {
        let combinations = subscripts.iter().try_fold(vec![Vec::new()], |so_far, subscript| {
            let choices = match subscript {
                Some(value) => self.body.value(*value).ranks.known()?.into_iter().map(Some).collect(),
                None => vec![None],
            };
            let longer = so_far.iter().flat_map(|start: &Vec<Option<Rank>>| {
                choices.iter().map(move |&choice| [&start[..], &[choice]].concat())
            });
            Some(longer.collect::<Vec<_>>())
                .filter(|longer| longer.len() <= MAX_COMBINATIONS && longer[0].len() <= MAX_RANK)
        });
        let ranks = array.ranks.known().zip(combinations).and_then(|(arrays, combinations)| {
            let outcomes = arrays.iter().flat_map(|&array| {
                combinations.iter().map(move |subscripts| ranks::index(array, subscripts.iter().copied()))
            });
            self.survivors(id, outcomes)
        });
        Fact::new(gather(ranks), array.kinds.selected())
    }

    /// One call. Gives its result, or `None` if it is not known to return.
    fn call(&mut self, id: NodeId, operand: usize, routine: usize, arguments: [Fact; 2]) -> Option<Fact> {
        let effects = &self.program.routines[routine].effects;
        // A scalar 0 or 1 is not worth an instance of its own.
        let widen = |fact: Fact| {
            if fact.is_scalar() && fact.kinds.has(Kind::Bool) {
                Fact { kinds: fact.kinds | Kinds::INT, ..fact }
            } else {
                fact
            }
        };
        let entry = Boundary {
            values: arguments.map(widen),
            free: self.facts_of(&effects.free).into_iter().map(widen).collect(),
        };
        let callee = self.solver.instance(routine, entry);
        self.body.callees.insert((id, operand), callee);
        self.solver.instances[callee].callers.insert(self.id);
        let exit = self.solver.instances[callee].exit.clone()?;
        for (&variable, after) in
            effects.free.iter().zip(exit.free).filter(|(variable, _)| effects.assigned.contains(variable))
        {
            let before = self.variable(variable).ranks;
            if !before.is_empty() && (before != after.ranks || before == Ranks::UNKNOWN) {
                self.body.reranking.insert(id);
            }
            self.assign(variable, after);
        }
        Some(exit.values[1])
    }

    /// Any number of calls, one after another. With `feeds_back`, a result is the next right argument.
    fn calls(
        &mut self,
        id: NodeId,
        operand: usize,
        routine: usize,
        mut arguments: [Fact; 2],
        feeds_back: bool,
    ) -> Fact {
        loop {
            let mut before = self.state.clone();
            let result = self.call(id, operand, routine, arguments).unwrap_or_default();
            let grew = before.absorb(&self.state);
            self.state = before;
            let kinds = arguments[1].kinds | if feeds_back { result.kinds } else { Kinds::default() };
            if !grew && kinds == std::mem::replace(&mut arguments[1].kinds, kinds) {
                return result;
            }
        }
    }

    fn apply(&mut self, id: NodeId, form: &Form, left: Option<NodeId>, right: NodeId) -> Option<Fact> {
        let (program, a, b) = (self.program, left.map(|left| self.body.value(left)), self.body.value(right));
        if let Form::Plain(Operand { callee: Callee::Defined(routine), datum }) = *form
            && !program.routines[routine].signature.is_bounded()
        {
            let enter = |fact: Fact| Fact { ranks: fact.ranks.map(|rank| ranks::enter_unbounded(rank, datum)), ..fact };
            let result = self.call(id, 0, routine, [a.map(enter).unwrap_or_default(), enter(b)])?;
            return Some(Fact { ranks: result.ranks.map(|rank| ranks::leave_unbounded(rank, datum)), ..result });
        }

        let lefts = a.map_or(Some(vec![None]), |a| Some(a.ranks.known()?.into_iter().map(Some).collect()));
        let plans = lefts.zip(b.ranks.known()).and_then(|(lefts, rights)| {
            self.survivors(id, lefts.iter().flat_map(|&a| rights.iter().map(move |&b| Plan::of(program, form, a, b))))
        });
        let mut ranks = gather(plans.as_ref().map(|plans| plans.iter().map(|plan| plan.last().rank()).collect()));
        let scalar =
            |id: NodeId| if let Some(Constant::Scalar(scalar)) = self.constant(id) { Some(*scalar) } else { None };
        let constants = [left.and_then(scalar), scalar(right)];
        let (product, fold) = match form {
            Form::Plain(f) | Form::Outer(f, _) => (Some((0, f)), None),
            Form::Reduce(f) | Form::Scan(f) => (None, Some(f)),
            Form::Inner(f, g) => (Some((1, g)), Some(f)),
        };

        let (mut kinds, mut has_result) = (b.kinds, true);
        if let Some((number, &Operand { callee, datum })) = product {
            let (signature, left_kinds) = (program.signature(callee), a.unwrap_or_default().kinds);
            kinds = match callee {
                Callee::Primitive(primitive) => {
                    match (primitive, left.and_then(|left| self.constant(left)), b.ranks.known()) {
                        (Primitive::Reorder, Some(vector), Some(rights)) => {
                            ranks = gather(rights.into_iter().map(|rank| reordered(vector, datum, rank)).collect());
                        }
                        (Primitive::Reorder, ..) => ranks = Ranks::UNKNOWN,
                        (Primitive::Rank, ..) => ranks = Ranks::one(Rank::default()),
                        _ => {}
                    }
                    primitive_kinds(primitive, left_kinds, kinds, constants)
                }
                Callee::Defined(routine) => {
                    let partitions = plans.as_ref().map(|plans| plans.iter().map(|plan| *plan.first()).collect());
                    let [x, y] = bound_ranks(program, routine, &partitions);
                    let arguments = [
                        a.map(|_| Fact::new(x, left_kinds.selected())).unwrap_or_default(),
                        Fact::new(y, kinds.selected()),
                    ];
                    has_result = program.routines[routine].result.is_some();
                    assembled(self.calls(id, number, routine, arguments, false).kinds)
                }
            };
            if matches!(callee, Callee::Defined(_)) && !signature.is_bounded() {
                ranks = Ranks::UNKNOWN;
            }
        }
        match fold.map(|f| f.callee) {
            Some(Callee::Primitive(primitive)) => kinds = folded_kinds(primitive, kinds, matches!(form, Form::Scan(_))),
            Some(Callee::Defined(routine)) => {
                let known = plans.as_ref().filter(|_| ranks != Ranks::UNKNOWN);
                let partitions = known.map(|plans| plans.iter().map(|plan| *plan.last()).collect());
                let item = Fact::new(bound_ranks(program, routine, &partitions)[1], kinds.selected());
                kinds = assembled(item.kinds | self.calls(id, 0, routine, [item; 2], true).kinds);
            }
            None => {}
        }
        Some(if has_result || fold.is_some() { Fact::new(ranks, kinds) } else { Fact::UNSET })
    }
}

fn gather(ranks: Option<Vec<Rank>>) -> Ranks {
    ranks.map_or(Ranks::UNKNOWN, |ranks| ranks.into_iter().fold(Ranks::default(), Ranks::with))
}

/// The kinds of an array that is assembled from results of these kinds.
fn assembled(kinds: Kinds) -> Kinds {
    if kinds.is_numeric() || kinds.is_text() { kinds } else { Kinds::ANY }
}

/// The ranks that a function's two arguments have inside it.
fn bound_ranks(program: &Program, routine: usize, partitions: &Option<Vec<Partition>>) -> [Ranks; 2] {
    let signature = program.routines[routine].signature.as_operand();
    let side = |declared: Declared, bound: fn(&Partition) -> Rank| match declared.datum {
        Datum::Simple => Ranks::one(Rank::simple(declared.base.into())),
        Datum::Any => gather(partitions.as_ref().map(|partitions| partitions.iter().map(bound).collect())),
    };
    [
        side(signature.left, |partition| partition.left.bound()),
        side(signature.right, |partition| partition.right.bound()),
    ]
}
