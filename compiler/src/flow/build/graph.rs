//! [`Graph`]: the nodes and blocks of a routine under construction. Until the end, an exit names
//! its targets by [`Place`]s, which need not have been reached yet.

use crate::flow::{Block, BlockId, Exit, Node, NodeId, Op};
use crate::source::Span;
use carrier_runtime::language::primitive::Primitive;

pub type Place = usize;

/// An expression's whole span, and what an error in it points at.
#[derive(Clone, Copy)]
pub struct At {
    pub span: Span,
    pub mark: Span,
}

impl From<Span> for At {
    fn from(span: Span) -> Self {
        Self { span, mark: span }
    }
}

pub struct Graph {
    pub nodes: Vec<Node>,
    blocks: Vec<Block>,
    /// Where the block that takes the next node starts, and the lines that start there.
    open: (NodeId, Vec<usize>),
    /// A place is a block, or the same as another place.
    places: Vec<Result<BlockId, Place>>,
    /// Where an error goes from the open block.
    pub handler: Option<Place>,
}

impl Graph {
    /// The place of the routine's return.
    pub const LEAVE: Place = 0;

    pub fn new() -> Self {
        Self { nodes: Vec::new(), blocks: Vec::new(), open: (0, Vec::new()), places: vec![Ok(0)], handler: None }
    }

    pub fn push(&mut self, op: Op, at: impl Into<At>) -> NodeId {
        let (id, At { span, mark }) = (self.nodes.len(), at.into());
        op.arguments().into_iter().for_each(|argument| self.nodes[argument].last_use = id);
        self.nodes.push(Node { last_use: id, ..Node::new(op, span, mark) });
        id
    }

    pub fn new_place(&mut self) -> Place {
        self.places.push(Ok(0));
        self.places.len() - 1
    }

    pub fn same_place(&mut self, place: Place, other: Place) {
        self.places[place] = Err(other);
    }

    /// The next node is at this place.
    pub fn arrive(&mut self, place: Place) {
        if self.open.0 < self.nodes.len() || self.blocks.is_empty() {
            self.close(Exit::Goto(place));
        }
        self.places[place] = Ok(self.blocks.len());
    }

    /// The same, for a place that starts a Miller block on a line of the file.
    pub fn arrive_on(&mut self, place: Place, line: usize) {
        self.arrive(place);
        self.open.1.push(line);
    }

    pub fn close(&mut self, exit: Exit) {
        let end = self.nodes.len();
        if let Some(value) = exit.argument() {
            self.nodes[value].last_use = end;
        }
        let (start, target_lines) = std::mem::replace(&mut self.open, (end, Vec::new()));
        self.blocks.push(Block { handler: self.handler, target_lines, ..Block::new(start..end, exit, false) });
    }

    /// Ends the block with an exit that may also go on to the next.
    pub fn fork(&mut self, exit: impl FnOnce(Place) -> Exit) {
        let next = self.new_place();
        self.close(exit(next));
        self.arrive(next);
    }

    /// Goes on if the condition holds, and else goes to a place.
    pub fn unless(&mut self, condition: NodeId, mark: Span, otherwise: Place) {
        self.fork(|taken| Exit::If { condition, primitive: Primitive::Condition, mark, taken, next: otherwise });
    }

    pub fn set_handler(&mut self, handler: Option<Place>) {
        self.fork(Exit::Goto);
        self.handler = handler;
    }

    pub fn finish(mut self) -> (Vec<Node>, Vec<Block>) {
        self.arrive(Self::LEAVE);
        self.close(Exit::Return);
        let block_at = |place: &mut Place| loop {
            match self.places[*place] {
                Ok(block) => break *place = block,
                Err(other) => *place = other,
            }
        };
        // A block can repeat only if it lies between a backward edge's ends.
        let mut earliest = usize::MAX;
        for (at, block) in self.blocks.iter_mut().enumerate().rev() {
            block.exit.successors_mut().into_iter().chain(&mut block.handler).for_each(block_at);
            earliest = block.exit.successors().into_iter().fold(earliest, usize::min);
            block.repeats = earliest <= at;
        }
        (self.nodes, self.blocks)
    }
}
