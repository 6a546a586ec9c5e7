//! Changes to a finished graph. After them, [`Program::mend`] restores its invariants.

use super::{Block, BlockId, Exit, Node, NodeId, Op, Program, Routine, Variable, effects};
use std::ops::Range;

impl Op {
    pub fn arguments_mut(&mut self) -> Vec<&mut NodeId> {
        match self {
            Self::Constant(_) | Self::Load(_) | Self::Niladic(_) => Vec::new(),
            Self::Store(_, value) | Self::Print { value, .. } => vec![value],
            Self::Show { value, unless } => unless.iter_mut().chain([value]).collect(),
            Self::Strand(items) | Self::Record(_, items) => items.iter_mut().collect(),
            Self::Scatter { places, value, .. } => vec![places, value],
            Self::Apply { left, right, .. } => left.iter_mut().chain([right]).collect(),
            Self::Index { array: value, subscripts } | Self::Amend { value, subscripts, .. } => {
                subscripts.iter_mut().flatten().chain([value]).collect()
            }
        }
    }

    pub fn variable_mut(&mut self) -> Option<&mut Variable> {
        match self {
            Self::Load(variable)
            | Self::Store(variable, _)
            | Self::Amend { variable, .. }
            | Self::Scatter { variable, .. } => Some(variable),
            _ => None,
        }
    }
}

impl Exit {
    pub fn argument_mut(&mut self) -> Option<&mut NodeId> {
        match self {
            Self::If { condition: value, .. } | Self::Branch { value, .. } => Some(value),
            _ => None,
        }
    }
}

impl Block {
    pub fn new(nodes: Range<NodeId>, exit: Exit, repeats: bool) -> Self {
        Self { nodes, exit, handler: None, call: None, target_lines: Vec::new(), repeats }
    }
}

impl Routine {
    /// What [`Routine::rebuild`] takes for a node that is dropped.
    pub const NO_VALUE: NodeId = NodeId::MAX;

    /// Makes the nodes anew. `replace` gets the new ones so far, and each old one with its number and with new
    /// arguments. It adds any nodes, and gives the one that has the value.
    pub fn rebuild(&mut self, mut replace: impl FnMut(&mut Vec<Node>, NodeId, Node) -> NodeId) {
        let (old, mut moved) = (std::mem::take(&mut self.nodes), Vec::new());
        for block in &mut self.blocks {
            let start = self.nodes.len();
            for id in block.nodes.clone() {
                let mut node = old[id].clone();
                node.op.arguments_mut().into_iter().for_each(|argument| *argument = moved[*argument]);
                moved.push(replace(&mut self.nodes, id, node));
            }
            block.exit.argument_mut().into_iter().for_each(|argument| *argument = moved[*argument]);
            block.nodes = start..self.nodes.len();
        }
        let is_the_same_call = |&id: &NodeId| {
            self.nodes
                .get(moved[id])
                .is_some_and(|new| new.mark == old[id].mark && new.op.calls().eq(old[id].op.calls()))
        };
        self.tail_calls = self.tail_calls.iter().copied().filter(is_the_same_call).map(|id| moved[id]).collect();
        self.find_last_uses();
    }

    /// Empties a routine that nothing calls. It keeps its number, by which errors name it.
    pub fn clear(&mut self) {
        (self.nodes, self.blocks) = (Vec::new(), vec![Block::new(0..0, Exit::Return, false)]);
        self.tail_calls.clear();
    }

    pub fn find_last_uses(&mut self) {
        let Self { nodes, blocks, .. } = self;
        for id in 0..nodes.len() {
            nodes[id].last_use = id;
            nodes[id].op.arguments().into_iter().for_each(|argument| nodes[argument].last_use = id);
        }
        for block in blocks {
            block.exit.argument().into_iter().for_each(|value| nodes[value].last_use = block.nodes.end);
        }
    }

    /// Peels a loop: its blocks become its first round, and a copy that follows them does the others. Gives how far
    /// each node's copy lies after it.
    pub fn repeat_blocks(&mut self, blocks: Range<BlockId>) -> usize {
        let nodes = self.blocks[blocks.start].nodes.start..self.blocks[blocks.end - 1].nodes.end;
        self.blocks.splice(blocks.end..blocks.end, self.blocks[blocks.clone()].to_vec());
        self.nodes.splice(nodes.end..nodes.end, self.nodes[nodes.clone()].to_vec());
        for (at, block) in self.blocks.iter_mut().enumerate() {
            let is_copy = (blocks.end..blocks.end + blocks.len()).contains(&at);
            for next in block.exit.successors_mut().into_iter().chain(&mut block.handler) {
                let ends_the_first_round = blocks.contains(&at) && *next == blocks.start;
                if *next >= blocks.end || ends_the_first_round || (is_copy && *next >= blocks.start) {
                    *next += blocks.len();
                }
            }
            if at >= blocks.end {
                block.nodes = block.nodes.start + nodes.len()..block.nodes.end + nodes.len();
                block.exit.argument_mut().into_iter().for_each(|id| *id += nodes.len());
            }
        }
        self.nodes[nodes.end..].iter_mut().flat_map(|node| node.op.arguments_mut()).for_each(|id| *id += nodes.len());
        let copies = |&id: &NodeId| [(id < nodes.end).then_some(id), (id >= nodes.start).then_some(id + nodes.len())];
        self.tail_calls = self.tail_calls.iter().flat_map(copies).flatten().collect();
        nodes.len()
    }

    /// The blocks that a call goes through, if they are always the same ones.
    pub fn straight_path(&self) -> Option<Vec<BlockId>> {
        let mut path = vec![0];
        loop {
            let at = path[path.len() - 1];
            match self.blocks[at] {
                Block { exit: Exit::Goto(next), handler: None, .. } if next > at => path.push(next),
                Block { exit: Exit::Return, handler: None, .. } => return Some(path),
                _ => return None,
            }
        }
    }

    /// Where a block that stood after `at` stands once `at` has become `count` blocks.
    pub fn moved(block: BlockId, at: BlockId, count: usize) -> BlockId {
        if block > at { block + count - 1 } else { block }
    }

    /// Puts other blocks in the place of one. They and their nodes have their final numbers.
    pub fn replace_block(&mut self, at: BlockId, blocks: Vec<Block>, nodes: Vec<Node>, tail_calls: Vec<NodeId>) {
        let old = self.blocks[at].nodes.clone();
        let moved = |id: NodeId| id - old.end + old.start + nodes.len();
        for (number, block) in self.blocks.iter_mut().enumerate() {
            let successors = block.exit.successors_mut().into_iter().chain(&mut block.handler);
            successors.for_each(|next| *next = Self::moved(*next, at, blocks.len()));
            if number > at {
                block.nodes = moved(block.nodes.start)..moved(block.nodes.end);
                block.exit.argument_mut().into_iter().for_each(|id| *id = moved(*id));
            }
        }
        self.nodes[old.end..].iter_mut().flat_map(|node| node.op.arguments_mut()).for_each(|id| *id = moved(*id));
        let others = self.tail_calls.iter().filter(|id| !old.contains(id));
        self.tail_calls = others.map(|&id| if id < old.start { id } else { moved(id) }).chain(tail_calls).collect();
        self.nodes.splice(old, nodes);
        self.blocks.splice(at..=at, blocks);
    }
}

impl Program {
    /// Whether it holds the array that a `:For` goes through. Only the loop's own counts follow its assignment.
    pub fn is_array_of_a_loop(&self, variable: Variable) -> bool {
        self.names[variable.0].starts_with("cells ")
    }

    /// Whether it is the counter of a `:For`, which stays among the indices of some array, or goes one past them.
    pub fn is_counter_of_a_loop(&self, variable: Variable) -> bool {
        self.names[variable.0].starts_with("done ")
    }

    /// A new variable, which no routine has among its locals yet.
    pub fn variable(&mut self, name: &str) -> Variable {
        self.names.push(format!("{name}@{}", self.names.len()));
        Variable(self.names.len() - 1)
    }

    /// The same, with another's name.
    pub fn variable_like(&mut self, other: Variable) -> Variable {
        let name = String::from(self.name(other));
        self.variable(&name)
    }

    pub fn mend(&mut self) {
        self.routines.iter_mut().for_each(Routine::find_last_uses);
        self.routines.iter_mut().for_each(|routine| routine.effects = Default::default());
        effects::resolve(self);
    }
}
