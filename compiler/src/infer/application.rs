//! The fact about one application, and the calls that it makes.

use super::Boundary;
use super::analysis::{Analysis, gather};
use super::marks::within;
use super::rules::{Described, folded_kinds, primitive_kinds, reordered, stated};
use crate::fact::{Fact, Kinds, Ranks};
use crate::flow::{Callee, Constant, Form, NodeId, Op, Operand};
use carrier_runtime::language::primitive::{Class, Primitive};
use carrier_runtime::language::ranks::{self, Datum, Declared, Pairing, Partition, Rank, Reach};
use carrier_runtime::language::scalar::{Kind, Scalar};

impl Analysis<'_, '_> {
    /// One call. Gives its result, or `None` if it is not known to return.
    pub(super) fn call(&mut self, id: NodeId, operand: usize, routine: usize, arguments: [Fact; 2]) -> Option<Fact> {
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

    /// Any number of calls, one after another. With `feeds_back`, a result may be the next argument.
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
            let fed = arguments.map(|argument| Fact {
                kinds: argument.kinds | if feeds_back { result.kinds } else { Kinds::default() },
                ..argument
            });
            if fed == std::mem::replace(&mut arguments, fed) && !grew {
                return result;
            }
        }
    }

    /// `None` if it is not known to finish.
    pub(super) fn apply(&mut self, id: NodeId, form: &Form, left: Option<NodeId>, right: NodeId) -> Option<Fact> {
        let (a, b) = (left.map(|left| self.body.value(left)), self.body.value(right));
        let constants =
            [left, Some(right)].map(|argument| argument.and_then(|argument| self.constant(argument)).cloned());
        Some(match form {
            &Form::Plain(Operand { callee: Callee::Defined(routine), datum, reach: Reach::Declared })
                if !self.program.routines[routine].signature.is_bounded() =>
            {
                let enter =
                    |fact: Fact| Fact { ranks: fact.ranks.map(|rank| ranks::enter_unbounded(rank, datum)), ..fact };
                let result = self.call(id, 0, routine, [a.map(enter).unwrap_or_default(), enter(b)])?;
                Fact { ranks: result.ranks.map(|rank| ranks::leave_unbounded(rank, datum)), ..result }
            }
            Form::Plain(f) => self.product((id, 0), f, Pairing::Scalar, (a, b), &constants),
            Form::Outer(f, vector) => self.product((id, 0), f, Pairing::Outer(vector), (a, b), &constants),
            Form::Reduce(f) if self.compares_neighbours(f, right) => {
                Fact { kinds: Kinds::BOOL, ..self.fold(id, f, false, b) }
            }
            Form::Reduce(f) => self.fold(id, f, false, b),
            Form::Scan(f) => self.fold(id, f, true, b),
            Form::Inner(f, g) => {
                let pairs = self.product((id, 1), g, Pairing::Inner, (a, b), &constants);
                self.fold(id, f, false, pairs.checked())
            }
            Form::Major(f, scan) => {
                let cell = Fact::new(b.ranks.map(|rank| ranks::fold_major(false, rank)), b.kinds.selected());
                Fact::new(b.ranks.map(|rank| ranks::fold_major(*scan, rank)), self.combined(id, f, cell, cell))
            }
        })
    }

    /// As in `2=/V`: no row has only one item, which would be its own result.
    fn compares_neighbours(&self, f: &Operand, rows: NodeId) -> bool {
        let Op::Apply { form: Form::Plain(windows), left: Some(size), .. } = &self.routine.nodes[rows].op else {
            return false;
        };
        windows.primitive() == Some(Primitive::Windows)
            && matches!(self.constant(*size), Some(Constant::Scalar(Scalar::Int(..=-2 | 2..))))
            && f.primitive().is_some_and(|primitive| primitive.class() == Class::Relation)
    }

    /// The kinds that come of applying a function to whole items, again and again to its own results.
    pub(super) fn combined(&mut self, id: NodeId, f: &Operand, item: Fact, other: Fact) -> Kinds {
        let routine = match f.callee {
            Callee::Primitive(primitive) => {
                let once = primitive_kinds(primitive, item.kinds, other.kinds, [None; 2]);
                return item.kinds
                    | item.kinds.merged(once | primitive_kinds(primitive, once, other.kinds | once, [None; 2]));
            }
            Callee::Defined(routine) => routine,
        };
        let signature = self.program.routines[routine].signature;
        let inside = |fact: Fact, declared: Declared| {
            let cell = |rank: Rank| {
                if declared.is_bounded() {
                    Rank {
                        axes: usize::from(declared.base) + rank.implicit + f.datum,
                        implicit: rank.implicit + f.datum,
                    }
                } else {
                    ranks::enter_unbounded(rank, f.datum)
                }
            };
            let ranks = if declared.datum == Datum::Simple {
                Ranks::one(Rank::simple(declared.base.into()))
            } else {
                fact.ranks.map(cell)
            };
            Fact::new(ranks, fact.kinds)
        };
        assembled(
            item.kinds
                | self
                    .calls(id, 0, routine, [inside(item, signature.left), inside(other, signature.right)], true)
                    .kinds,
        )
    }

    fn product(
        &mut self,
        (id, number): (NodeId, usize),
        f: &Operand,
        pairing: Pairing,
        (a, b): (Option<Fact>, Fact),
        constants: &[Option<Constant>; 2],
    ) -> Fact {
        let (described, left_kinds) = (Described::new(self.program, f, None), a.unwrap_or_default().kinds);
        let lefts = a.map_or(Some(vec![None]), |a| Some(a.ranks.known()?.into_iter().map(Some).collect()));
        let partitions = lefts.zip(b.ranks.known()).and_then(|(lefts, rights)| {
            let outcomes = lefts.iter().flat_map(|&a| rights.iter().map(move |&b| described.product(pairing, a, b)));
            self.survivors(id, outcomes.map(|outcome| outcome.map(|(partition, _)| partition)))
        });
        let ranks = gather(partitions.as_ref().map(|partitions| partitions.iter().map(Partition::rank).collect()));
        let routine = match f.callee {
            Callee::Defined(routine) => routine,
            Callee::Primitive(primitive) if let Some(fact) = stated(primitive, constants) => return fact,
            Callee::Primitive(primitive) => {
                let ranks = match (primitive, &constants[0], b.ranks.known()) {
                    (Primitive::Reorder, Some(vector), Some(rights)) => {
                        gather(rights.into_iter().map(|rank| reordered(vector, f.datum, rank)).collect())
                    }
                    (Primitive::Reorder | Primitive::Json | Primitive::JsonField, ..) => Ranks::UNKNOWN,
                    (
                        Primitive::Rank | Primitive::Tally | Primitive::Match | Primitive::NotMatch | Primitive::Count,
                        ..,
                    ) => Ranks::one(Rank::default()),
                    _ => ranks,
                };
                let scalars = constants
                    .each_ref()
                    .map(|constant| if let Some(Constant::Scalar(scalar)) = constant { Some(*scalar) } else { None });
                return Fact::new(ranks, primitive_kinds(primitive, left_kinds, b.kinds, scalars));
            }
        };
        let [x, y] = bound_ranks(&described, &partitions);
        let cell = |ranks, whole: Fact| Fact {
            record: whole.record,
            marks: within(whole.marks, ranks),
            ..Fact::new(ranks, whole.kinds.selected())
        };
        let arguments = [a.map(|a| cell(x, a)).unwrap_or_default(), cell(y, b)];
        let result = self.calls(id, number, routine, arguments, false);
        if self.program.routines[routine].result.is_none() && number == 0 {
            return Fact::UNSET;
        }
        // Hui's rank calculus: the frame, and then the rank of the function's result.
        let framed = || {
            let results =
                result.ranks.known().map(|ranks| if ranks.is_empty() { vec![Rank::default()] } else { ranks })?;
            let all = partitions
                .as_ref()?
                .iter()
                .flat_map(|partition| results.iter().map(|&rank| partition.with_result(rank, f.datum).rank()));
            Some(all.collect())
        };
        let ranks = if described.signature.is_bounded() { ranks } else { gather(framed()) };
        Fact { record: result.record, marks: result.marks, ..Fact::new(ranks, assembled(result.kinds)) }
    }

    fn fold(&mut self, id: NodeId, f: &Operand, scan: bool, items: Fact) -> Fact {
        let described = Described::new(self.program, f, None);
        let partitions = items
            .ranks
            .known()
            .and_then(|ranks| self.survivors(id, ranks.into_iter().map(|rank| described.fold(scan, rank))));
        let kinds = match f.callee {
            Callee::Primitive(primitive) => folded_kinds(primitive, items.kinds, scan),
            Callee::Defined(routine) => {
                let item = Fact::new(bound_ranks(&described, &partitions)[1], items.kinds.selected());
                assembled(item.kinds | self.calls(id, 0, routine, [item; 2], true).kinds)
            }
        };
        Fact::new(gather(partitions.map(|partitions| partitions.iter().map(Partition::rank).collect())), kinds)
    }
}

/// The kinds of an array that is assembled from results of these kinds. Of none, it is numeric.
fn assembled(kinds: Kinds) -> Kinds {
    match kinds {
        _ if kinds == Kinds::default() => Kinds::BOOL,
        _ if kinds.is_numeric() || kinds.is_text() => kinds,
        _ => Kinds::ANY,
    }
}

/// The ranks that a function's two arguments have inside it.
fn bound_ranks(function: &Described, partitions: &Option<Vec<Partition>>) -> [Ranks; 2] {
    let side = |declared: Declared, bound: fn(&Partition) -> Rank| match declared.datum {
        Datum::Simple => Ranks::one(Rank::simple(declared.base.into())),
        Datum::Any => gather(partitions.as_ref().map(|partitions| partitions.iter().map(bound).collect())),
    };
    [
        side(function.signature.left, |partition| partition.left.bound()),
        side(function.signature.right, |partition| partition.right.bound()),
    ]
}
