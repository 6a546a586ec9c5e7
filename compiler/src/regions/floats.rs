//! Guesses which values are floats, of those that may be integers too, as a `number` field may. The entry point is
//! [`Floats::find`]. A region with too many signatures gets a version for this guess.
//!
//! Values that meet in arithmetic or a comparison, or are selected from each other, form one class. A class is taken for floats if it
//! meets a float, or a function that is mostly used on fractions.

use super::Analysed;
use crate::flow::{Form, NodeId, Op, Variable};
use carrier_runtime::language::primitive::Class;
use carrier_runtime::language::primitive::Primitive::{self, *};
use carrier_runtime::language::ranks::Datum;
use carrier_runtime::language::scalar::Kind;

pub struct Floats {
    /// A forest of the classes: over the variables, then one for floats, and then each routine's nodes.
    parents: Vec<usize>,
    floats: usize,
    first_nodes: Vec<usize>,
}

fn suggests_fractions(primitive: Primitive) -> bool {
    matches!(primitive, Divide | Reciprocal | Circle | PiTimes | Exponential | NaturalLog | Log | Floor | Ceiling)
}

impl Floats {
    pub fn find(Analysed { program, .. }: Analysed) -> Self {
        let (floats, mut first_nodes) = (program.names.len(), Vec::new());
        let count = program.routines.iter().fold(floats + 1, |first, routine| {
            first_nodes.push(first);
            first + routine.nodes.len()
        });
        let mut this = Self { parents: (0..count).collect(), floats, first_nodes };
        for (number, routine) in program.routines.iter().enumerate() {
            let first = this.first_nodes[number];
            for (id, node) in routine.nodes.iter().enumerate() {
                let mut alike: Vec<usize> = Vec::from_iter(node.op.variable().map(|variable| variable.0));
                match &node.op {
                    Op::Constant(it) if it.leaves().iter().any(|leaf| leaf.kind() == Kind::Float) => alike.push(floats),
                    &Op::Store(_, value) | &Op::Amend { value, .. } | &Op::Index { array: value, .. } => {
                        alike.push(first + value)
                    }
                    Op::Strand(items) => alike.extend(items.iter().map(|item| first + item)),
                    &Op::Apply { ref form, left, right } => {
                        let sides = [left, Some(right)].map(|side| side.map(|id| first + id));
                        for callee in node.op.calls().map(|callee| &program.routines[callee]) {
                            let pairs = [callee.left, callee.right].into_iter().zip(sides);
                            pairs
                                .filter_map(|(own, side)| own.zip(side))
                                .for_each(|(own, side)| this.join(own.0, side));
                            alike.extend(callee.result.map(|result| result.0));
                        }
                        alike.extend(this.through(form, sides));
                    }
                    _ => {}
                }
                alike.into_iter().for_each(|other| this.join(first + id, other));
            }
        }
        this
    }

    /// The arguments that are of one class with a primitive's result.
    fn through(&mut self, form: &Form, sides: [Option<usize>; 2]) -> Vec<usize> {
        let Some(primitive) = form.operands().last().and_then(|operand| operand.primitive()) else { return Vec::new() };
        let signature = primitive.row().signature;
        let data = sides.into_iter().zip([signature.left, signature.right]).filter(|(_, own)| own.datum == Datum::Any);
        let data: Vec<usize> = data.filter_map(|(side, _)| side).collect();
        if suggests_fractions(primitive) {
            data.iter().for_each(|&side| self.join(side, self.floats));
        }
        if let (Class::Relation, &[left, right]) = (primitive.class(), &data[..]) {
            self.join(left, right);
        }
        let gives_its_numbers = matches!(primitive.class(), Class::Arithmetic | Class::Structure);
        if gives_its_numbers && !matches!(primitive, Floor | Ceiling | Signum) { data } else { Vec::new() }
    }

    fn root(&self, member: usize) -> usize {
        std::iter::successors(Some(member), |&at| Some(self.parents[at]).filter(|&up| up != at))
            .last()
            .unwrap_or(member)
    }

    fn join(&mut self, a: usize, b: usize) {
        let roots = [self.root(a), self.root(b)];
        let root = roots[0].min(roots[1]);
        roots.into_iter().chain([a, b]).for_each(|member| self.parents[member] = root);
    }

    pub fn has_variable(&self, variable: Variable) -> bool {
        self.root(variable.0) == self.root(self.floats)
    }

    pub fn has_node(&self, routine: usize, id: NodeId) -> bool {
        self.root(self.first_nodes[routine] + id) == self.root(self.floats)
    }
}
