//! Changes to a finished graph. After them, [`Program::mend`] restores its invariants.

use super::{Block, BlockId, Exit, Node, NodeId, Op, Program, Routine, Variable, effects};

impl Op {
    pub fn arguments_mut(&mut self) -> Vec<&mut NodeId> {
        match self {
            Self::Constant(_) | Self::Load(_) | Self::Niladic(_) => Vec::new(),
            Self::Store(_, value) | Self::Print { value, .. } => vec![value],
            Self::Show { value, unless } => unless.iter_mut().chain([value]).collect(),
            Self::Strand(items) => items.iter_mut().collect(),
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
    pub fn new(nodes: std::ops::Range<NodeId>, exit: Exit, repeats: bool) -> Self {
        Self { nodes, exit, handler: None, target_lines: Vec::new(), repeats }
    }
}

impl Routine {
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

    pub fn mend(&mut self) {
        self.assumptions.clear();
        for Routine { nodes, blocks, .. } in &mut self.routines {
            for id in 0..nodes.len() {
                nodes[id].last_use = id;
                nodes[id].op.arguments().into_iter().for_each(|argument| nodes[argument].last_use = id);
            }
            for block in blocks {
                block.exit.argument().into_iter().for_each(|value| nodes[value].last_use = block.nodes.end);
            }
        }
        self.routines.iter_mut().for_each(|routine| routine.effects = Default::default());
        effects::resolve(self);
    }
}
