//! [`Values`]: value numbering within a block. Two nodes have one number if they are sure to give the same
//! array: the same pure function of the same values, or a load of what has been stored.

use crate::flow::conduct::Conduct;
use crate::flow::{Node, NodeId, Op, Program, Variable};
use carrier_runtime::language::scalar::Scalar;
use std::collections::HashMap;

/// Equal applications have equal keys: their arguments' numbers, and the last assignments of what their functions read.
type Key = Vec<usize>;

pub struct Values<'a> {
    program: &'a Program,
    conduct: &'a [Conduct],
    /// A node's number is the first node that gives its value.
    numbers: HashMap<NodeId, NodeId>,
    held: HashMap<Variable, NodeId>,
    last_assignments: HashMap<Variable, NodeId>,
    applications: HashMap<Key, Vec<NodeId>>,
    /// Before this node, a system variable may have been different, or a clock was read.
    epoch: NodeId,
}

impl<'a> Values<'a> {
    pub fn new(program: &'a Program, conduct: &'a [Conduct]) -> Self {
        let (numbers, held, last_assignments, applications) = Default::default();
        Self { program, conduct, numbers, held, last_assignments, applications, epoch: 0 }
    }

    pub fn start_block(&mut self) {
        *self = Self::new(self.program, self.conduct);
    }

    pub fn number(&self, id: NodeId) -> NodeId {
        self.numbers.get(&id).copied().unwrap_or(id)
    }

    pub fn holds(&self, variable: Variable, id: NodeId) -> bool {
        self.held.get(&variable) == Some(&self.number(id))
    }

    /// The node that has computed a value, if that would give the same here.
    pub fn definition(&self, id: NodeId) -> Option<NodeId> {
        Some(self.number(id)).filter(|&first| first >= self.epoch)
    }

    /// Takes in the last of the nodes, and gives its number.
    pub fn note(&mut self, nodes: &[Node]) -> NodeId {
        let (id, op) = (nodes.len() - 1, &nodes[nodes.len() - 1].op);
        let conduct = Conduct::of(op, self.conduct);
        let number = match *op {
            _ if !self.program.is_pure(op, conduct) => id,
            Op::Load(variable) => *self.held.entry(variable).or_insert(id),
            _ => {
                let (own, key) = (self.numbered(op), self.key(op));
                let alike = self.applications.get(&key).into_iter().flatten();
                let earlier = alike.copied().find(|&other| self.numbered(&nodes[other].op) == own);
                self.applications.entry(key).or_default().extend(earlier.is_none().then_some(id));
                earlier.unwrap_or(id)
            }
        };
        self.numbers.insert(id, number);
        for variable in self.program.writes(op) {
            self.held.remove(&variable);
            self.last_assignments.insert(variable, id);
        }
        if let Op::Store(variable, value) = *op {
            self.held.insert(variable, self.number(value));
        }
        if conduct.sets || conduct.is_barrier {
            self.applications.clear();
            self.held.retain(|variable, _| variable.setting().is_none());
            self.epoch = id;
        }
        number
    }

    fn numbered(&self, op: &Op) -> Op {
        let mut op = op.clone();
        op.arguments_mut().into_iter().for_each(|argument| *argument = self.number(*argument));
        op
    }

    fn key(&self, op: &Op) -> Key {
        if let Op::Constant(constant) = op {
            let bits = |leaf: &Scalar| match *leaf {
                Scalar::Int(n) => n as usize,
                Scalar::Float(x) => x.to_bits() as usize,
                Scalar::Char(code) => code as usize,
            };
            return constant.leaves().iter().map(bits).collect();
        }
        let version = |variable| self.last_assignments.get(&variable).map_or(0, |id| id + 1);
        op.arguments()
            .into_iter()
            .map(|argument| self.number(argument))
            .chain(self.program.reads(op).map(version))
            .collect()
    }
}
