//! One pass of data flow over one instance, to a fixed point. The entry point is [`analyse`].

use super::rules::primitive_kinds;
use super::{Body, Boundary, InstanceId, Solver};
use crate::fact::{Fact, Kinds, Ranks};
use crate::flow::{Block, Callee, Constant, Exit, NodeId, Op, Program, Routine, Variable};
use crate::source::Diagnostic;
use carrier_runtime::language::error::{Error, ErrorKind, Result};
use carrier_runtime::language::primitive::Class;
use carrier_runtime::language::ranks::{self, MAX_RANK, Rank};
use carrier_runtime::language::scalar::Kind;
use carrier_runtime::language::settings::Setting;
use std::collections::{BTreeSet, HashMap};
use std::rc::Rc;

/// With more combinations of subscripts' ranks than this, an index's rank counts as unknown.
const MAX_COMBINATIONS: usize = 27;
const PAGE: usize = 64;

/// The fact about each variable, in pages that blocks share until they differ.
#[derive(Clone)]
pub(super) struct State(Vec<Rc<[Fact; PAGE]>>);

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
    pub(super) fn absorb(&mut self, other: &Self) -> bool {
        let mut grew = false;
        for (page, other) in self.0.iter_mut().zip(&other.0).filter(|(page, other)| !Rc::ptr_eq(page, other)) {
            let joined: [Fact; PAGE] = std::array::from_fn(|at| page[at] | other[at]);
            grew |= joined != **page;
            *page = if joined == **other { other.clone() } else { Rc::new(joined) };
        }
        grew
    }
}

pub(super) struct Analysis<'a, 'b> {
    pub(super) solver: &'a mut Solver<'b>,
    pub(super) program: &'b Program,
    pub(super) routine: &'b Routine,
    pub(super) id: InstanceId,
    slots: HashMap<Variable, usize>,
    /// The variables that some arithmetic takes whole.
    numeric: BTreeSet<Variable>,
    pub(super) state: State,
    pub(super) body: Body,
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
    let mut analysis =
        Analysis { solver, program, routine, id, slots, numeric: used_in_arithmetic(routine), state, body };
    let arguments =
        [routine.left, routine.right].into_iter().zip(entry.values).filter_map(|(name, fact)| Some((name?, fact)));
    let labels = routine.labels.iter().map(|&(label, _)| (label, Fact::simple(0, Kinds::INT)));
    for (variable, fact) in routine.effects.free.iter().copied().zip(entry.free).chain(arguments).chain(labels) {
        analysis.assign(variable, fact);
    }
    let exit = analysis.run();
    (analysis.body, exit)
}

fn used_in_arithmetic(routine: &Routine) -> BTreeSet<Variable> {
    let is_arithmetic = |op: &&Op| {
        let Op::Apply { form, .. } = op else { return false };
        form.operands().last().and_then(|operand| operand.primitive()).is_some_and(|f| f.class() == Class::Arithmetic)
    };
    let arguments = routine.nodes.iter().map(|node| &node.op).filter(is_arithmetic).flat_map(Op::arguments);
    arguments
        .filter_map(|id| if let Op::Load(variable) = routine.nodes[id].op { Some(variable) } else { None })
        .collect()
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
            self.body.misuses.retain(|id, _| !block.nodes.contains(id));
            let mut caught = block.handler.map(|_| self.state.clone());
            let completes = block.nodes.clone().all(|id| {
                let finishes = self.step(id);
                caught.iter_mut().for_each(|caught| _ = caught.absorb(&self.state));
                finishes
            });
            let handled = block.handler.zip(caught.map(|caught| self.after_an_error(block, caught)));
            self.body.reached[at] = (true, completes);
            if let Exit::Return = block.exit {
                let result = routine.result.map_or(Fact::UNSET, |result| self.variable(result));
                exit = Some(Boundary { values: [Fact::default(), result], free: self.facts_of(&routine.effects.free) });
            }
            let successors = block.exit.successors().into_iter().filter(|_| completes).map(|next| (next, &self.state));
            for (next, state) in successors.chain(handled.iter().map(|(handler, state)| (*handler, state))) {
                if starts[next].as_mut().is_none_or(|start| start.absorb(state)) {
                    starts[next].get_or_insert_with(|| state.clone());
                    pending.insert(next);
                }
            }
        }
        exit
    }

    /// A callee may fail with anything in the variables that it assigns, and a change in place
    /// that runs out of memory leaves no value.
    fn after_an_error(&mut self, block: &Block, caught: State) -> State {
        let (program, outer) = (self.program, std::mem::replace(&mut self.state, caught));
        for node in &self.routine.nodes[block.nodes.clone()] {
            node.op
                .assigns()
                .into_iter()
                .for_each(|variable| self.assign(variable, self.variable(variable) | Fact::UNSET));
            let assigned = node.op.calls().flat_map(|callee| &program.routines[callee].effects.assigned);
            for &variable in assigned {
                let records = Some(self.variable(variable)).filter(|fact| fact.record.is_some());
                self.assign(variable, records.unwrap_or(Fact::UNKNOWN) | Fact::UNSET);
            }
        }
        std::mem::replace(&mut self.state, outer)
    }

    pub(super) fn variable(&self, variable: Variable) -> Fact {
        match variable.setting() {
            Some(setting) => Fact::simple(0, if setting == Setting::Tolerance { Kinds::FLOAT } else { Kinds::INT }),
            None => self.state.get(self.slots[&variable]),
        }
    }

    pub(super) fn facts_of(&self, variables: &BTreeSet<Variable>) -> Vec<Fact> {
        variables.iter().map(|&variable| self.variable(variable)).collect()
    }

    pub(super) fn assign(&mut self, variable: Variable, fact: Fact) {
        if variable.setting().is_none() {
            // What may hold anything, as from ⎕JSON, holds numbers if the program is to get anywhere.
            let is_numeric = fact.kinds.has(Kind::Mixed) && self.numeric.contains(&variable);
            let fact = if is_numeric { Fact { kinds: Kinds::NUMBER, ..fact } } else { fact };
            self.state.set(self.slots[&variable], fact);
            let ever = self.body.variables.entry(variable).or_default();
            *ever = *ever | fact;
        }
    }

    fn fails(&mut self, id: NodeId, error: Error) {
        self.body.errors.insert(id, Diagnostic::foreseen(error, self.routine.nodes[id].mark));
    }

    pub(super) fn constant(&self, id: NodeId) -> Option<&Constant> {
        if let Op::Constant(constant) = &self.routine.nodes[id].op { Some(constant) } else { None }
    }

    /// Says whether the node can finish.
    fn step(&mut self, id: NodeId) -> bool {
        self.body.errors.remove(&id);
        let mut fact = match &self.routine.nodes[id].op {
            Op::Constant(constant) => Some(Fact::of(constant)),
            Op::Load(variable) => Some(self.load(id, *variable)),
            Op::Store(variable, value) => {
                // A direct function whose last call gives no result gives none itself.
                let given = self.body.facts[*value].filter(|_| self.routine.tail_calls.contains(value));
                self.assign(*variable, given.unwrap_or_else(|| self.body.value(*value)));
                Some(Fact::default())
            }
            Op::Niladic(Callee::Primitive(primitive)) => {
                let kinds = primitive_kinds(*primitive, Kinds::default(), Kinds::default(), [None; 2]);
                Some(Fact::simple(primitive.row().signature.result.base.into(), kinds))
            }
            Op::Niladic(Callee::Defined(routine)) => self.call(id, 0, *routine, [Fact::default(); 2]),
            Op::Apply { form, left, right } => self.apply(id, form, *left, *right),
            Op::Index { array, subscripts } => Some(self.index(id, self.body.value(*array), subscripts)),
            Op::Strand(items) => Some(self.strand(id, items)),
            Op::Record(step, arguments) => self.allowed(id, self.record(step, arguments)),
            op @ (Op::Amend { variable, value, .. } | Op::Scatter { variable, value, .. }) => {
                let (before, new) = (self.load(id, *variable), self.body.value(*value));
                let (array, mut added) = (before.checked(), new.kinds);
                if let Op::Amend { with: Some(function), subscripts, .. } = op {
                    let item = array.ranks.map(|rank| Rank {
                        axes: rank.axes.saturating_sub(subscripts.len()).max(rank.implicit),
                        ..rank
                    });
                    // An item of the right argument has the rank of the array's, or all that it has if that is less.
                    let other = item.known().zip(new.ranks.known()).map(|(items, news)| {
                        items
                            .iter()
                            .flat_map(|item| news.iter().map(|new| Rank { axes: new.axes.min(item.axes), ..*new }))
                            .collect()
                    });
                    added = self.combined(
                        id,
                        function,
                        Fact::new(item, array.kinds.selected()),
                        Fact::new(gather(other), new.kinds.selected()),
                    );
                }
                let marks = self.marks_after(op, array, new);
                self.assign(*variable, Fact { kinds: array.kinds | array.kinds.merged(added), marks, ..array });
                Some(before)
            }
            Op::Print { .. } | Op::Show { .. } => Some(Fact::default()),
        };
        if let Some(ordinary) = fact.filter(|_| self.program.has_records) {
            let outcome = self.with_fields(id, ordinary);
            fact = self.allowed(id, outcome).filter(|&fact| !self.is_dead_end(id, fact));
        }
        self.body.facts[id] = Some(fact.unwrap_or(Fact::UNKNOWN));
        fact.is_some()
    }

    fn load(&mut self, id: NodeId, variable: Variable) -> Fact {
        let fact = self.variable(variable);
        if fact == Fact::UNSET {
            self.fails(id, Error::new(ErrorKind::Value, format!("{} has no value", self.program.name(variable))));
        }
        fact
    }

    /// Keeps the outcomes that succeed. If none does, the node is certain to fail.
    pub(super) fn survivors<T>(&mut self, id: NodeId, outcomes: impl Iterator<Item = Result<T>>) -> Option<Vec<T>> {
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

    fn strand(&mut self, id: NodeId, items: &[NodeId]) -> Fact {
        let facts: Vec<Fact> = items.iter().map(|&item| self.body.value(item)).collect();
        let kinds = facts.iter().map(|fact| fact.kinds).reduce(Kinds::merged).unwrap_or_default();
        // The strand so far stands for all its items, as an item of its own highest rank.
        let ranks = facts.iter().try_fold(facts[0].ranks, |highest, fact| {
            let (lefts, rights) = highest.known().zip(fact.ranks.known())?;
            let strands =
                self.survivors(id, lefts.iter().flat_map(|&a| rights.iter().map(move |&b| ranks::strand([a, b]))))?;
            Some(gather(Some(strands)).map(|rank| Rank { axes: rank.axes - 1, ..rank }))
        });
        Fact::new(ranks.map_or(Ranks::UNKNOWN, |ranks| ranks.map(|rank| Rank { axes: rank.axes + 1, ..rank })), kinds)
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
}

pub(super) fn gather(ranks: Option<Vec<Rank>>) -> Ranks {
    ranks.map_or(Ranks::UNKNOWN, |ranks| ranks.into_iter().fold(Ranks::default(), Ranks::with))
}
