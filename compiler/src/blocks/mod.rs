//! Miller's compilation blocks (thesis §5.3.3.2). The entry point is [`divide`].
//!
//! A block ends at a dyadic transpose, at a call of an unbounded function, or at a branch target,
//! and nowhere else.

pub mod print;

use crate::fact::Ranks;
use crate::flow::{Callee, NodeId, Op, Origin, Program};
use crate::infer::Inference;
use crate::source::Source;
use carrier_runtime::language::primitive::Primitive;
use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reason {
    Entry,
    BranchTarget,
    DyadicTranspose,
    UnboundedCall,
}

impl Reason {
    pub fn name(self) -> &'static str {
        match self {
            Self::Entry => "entry",
            Self::BranchTarget => "branch-target",
            Self::DyadicTranspose => "dyadic-transpose",
            Self::UnboundedCall => "unbounded-call",
        }
    }
}

pub struct Block {
    /// The line of the file on which it starts.
    pub line: usize,
    pub reason: Reason,
    pub nodes: Range<NodeId>,
}

/// The blocks of each routine, in order.
pub struct Blocks(pub Vec<Vec<Block>>);

pub fn divide(program: &Program, inference: &Inference, source: &Source) -> Blocks {
    Blocks((0..program.routines.len()).map(|number| divide_routine(program, inference, source, number)).collect())
}

fn divide_routine(program: &Program, inference: &Inference, source: &Source, number: usize) -> Vec<Block> {
    let routine = &program.routines[number];
    let reranks =
        |id| inference.shown[number].iter().any(|&shown| inference.instances[shown].body.reranking.contains(&id));
    // A direct or derived function counts as bounded if inference settles the rank of its result.
    let is_unbounded = |id: NodeId, callee: usize| {
        let is_unsettled = |&shown: &usize| {
            inference.instances[shown].body.facts[id]
                .is_some_and(|fact| fact.ranks != Ranks::default() && fact.ranks.single().is_none())
        };
        match program.routines[callee].origin {
            _ if program.routines[callee].signature.is_bounded() => false,
            Origin::Direct | Origin::Derived => inference.shown[number].iter().any(is_unsettled),
            _ => true,
        }
    };
    let reason_after = |id: NodeId| match &routine.nodes[id].op {
        Op::Apply { form, .. } if form.operands().any(|f| f.callee == Callee::Primitive(Primitive::Reorder)) => {
            Some(Reason::DyadicTranspose)
        }
        op if op.calls().any(|callee| is_unbounded(id, callee)) || reranks(id) => Some(Reason::UnboundedCall),
        _ => None,
    };
    let first = if routine.origin == Origin::File {
        routine.nodes.first().map_or(routine.span, |node| node.span)
    } else {
        routine.span
    };
    let mut starts = vec![(0, source.line(first), Reason::Entry)];
    for block in &routine.blocks {
        starts.extend(block.target_lines.iter().map(|&line| (block.nodes.start, line, Reason::BranchTarget)));
        starts.extend(
            block.nodes.clone().filter_map(|id| Some((id + 1, source.line(routine.nodes[id].mark), reason_after(id)?))),
        );
    }
    starts[0].1 = starts.get(1).map_or(starts[0].1, |next| next.1.min(starts[0].1));
    let ends = starts.iter().skip(1).map(|start| start.0).chain([routine.nodes.len()]);
    starts.iter().zip(ends).map(|(&(start, line, reason), end)| Block { line, reason, nodes: start..end }).collect()
}

/// The invariant of blocks: each routine's start at its entry, and cover its nodes in order.
pub fn verify(program: &Program, blocks: &Blocks) -> Result<(), String> {
    for (routine, blocks) in program.routines.iter().zip(&blocks.0) {
        let end = blocks
            .iter()
            .try_fold(0, |at, block| (block.nodes.start == at && block.nodes.end >= at).then_some(block.nodes.end));
        if end != Some(routine.nodes.len()) || blocks.iter().rposition(|block| block.reason == Reason::Entry) != Some(0)
        {
            return Err(format!("{}: the blocks do not cover the nodes", routine.name));
        }
    }
    Ok(())
}
