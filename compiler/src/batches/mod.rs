//! Turns the work on a file's rows into a loop over batches of them. The entry point is [`stream`].
//!
//! The block that reads the file becomes three parts: what the loop needs, the loop, and what needs
//! its outcome. `walk` sorts the nodes into those, `rows` says which applications go row by row,
//! `totals` deals with reductions and keys, `lookups` with functions of indices, and `assemble`
//! rewrites the graph. Inference then runs
//! again, and later passes see an ordinary loop with calls of the primitive `Batch`.

mod assemble;
mod lookups;
mod rows;
mod totals;
mod walk;

use crate::arrays::Graph;
use crate::flow::conduct::{self, Conduct};
use crate::flow::{BlockId, Constant, Form, Held, Liveness, NodeId, Op, Program, Routine};
use crate::goal::Goal;
use crate::infer::{Inference, Instance};
use carrier_runtime::language::order::{Action, Order};
use carrier_runtime::language::primitive::Primitive;
use std::collections::HashSet;
use walk::{Refusal, Walk};

/// Each costs one more inference.
const MAX_STREAMS: usize = 16;
/// How often a block is walked again after a refusal.
const MAX_WALKS: usize = 64;

pub fn stream(graph: &mut Graph) {
    let has_reader = |routine: &Routine| routine.nodes.iter().any(|node| conduct::reader(&node.op).is_some());
    if !matches!(graph.goal, Goal::Executable) || !graph.program().routines.iter().any(has_reader) {
        return;
    }
    let mut held = Vec::new();
    for stream in 0..MAX_STREAMS {
        let Some(rewrite) = find(graph.program(), graph.inference(), stream, &mut held) else { break };
        graph.change(|program| {
            rewrite.apply(program);
            true
        });
    }
    graph.change(|program| {
        program.held = held;
        false
    });
}

/// The next reader that can stream. Notes those on the way that cannot.
fn find(program: &Program, inference: &Inference, stream: usize, held: &mut Vec<Held>) -> Option<assemble::Rewrite> {
    let conduct = Conduct::of_each(program);
    let instances = || inference.reachable.iter().map(|&id| &inference.instances[id]);
    for instance in instances().filter(|instance| conduct[instance.routine].reads) {
        let routine = &program.routines[instance.routine];
        let liveness = Liveness::of(program, routine);
        for (at, block) in routine.blocks.iter().enumerate().filter(|&(at, _)| instance.body.reached[at].1) {
            let nodes = || routine.nodes[block.nodes.clone()].iter();
            if !nodes().any(|node| Conduct::of(&node.op, &conduct).reads) {
                continue;
            }
            let obstacle = match () {
                _ if block.handler.is_some() || (program.has_traps && instance.routine != program.top) => {
                    "an error could be trapped"
                }
                _ if conduct::is_recursive(program, instance.routine) => "its function calls itself",
                _ if instances().filter(|other| other.routine == instance.routine).count() > 1 => {
                    "its function is called with different ranks or types"
                }
                _ => {
                    let site =
                        Site { program, inference, conduct: &conduct, instance, liveness: &liveness, at, stream };
                    match site.rewrite(held) {
                        Some(rewrite) => return Some(rewrite),
                        None => continue,
                    }
                }
            };
            let readers = nodes().filter(|node| conduct::reader(&node.op).is_some());
            held.extend(readers.map(|node| Held { reader: node.mark, user: None, reason: obstacle }));
        }
    }
    None
}

/// A block that may read a file.
#[derive(Clone, Copy)]
struct Site<'a> {
    program: &'a Program,
    inference: &'a Inference,
    conduct: &'a [Conduct],
    instance: &'a Instance,
    liveness: &'a Liveness,
    at: BlockId,
    stream: usize,
}

impl Site<'_> {
    fn rewrite(self, held: &mut Vec<Held>) -> Option<assemble::Rewrite> {
        let (mut whole_groups, mut may_print_captions) = (HashSet::new(), true);
        for _ in 0..MAX_WALKS {
            let passed = held.iter().map(|held| held.reader).collect();
            match Walk::new(self, passed, whole_groups.clone(), may_print_captions).block() {
                Ok(rewrite) => return rewrite,
                Err(Refusal::Groups(span)) => _ = whole_groups.insert(span),
                Err(Refusal::Caption) => may_print_captions = false,
                Err(Refusal::Reader(why)) => held.push(why),
            }
        }
        None
    }
}

/// The order that a node sends, if any.
fn order(routine: &Routine, id: NodeId) -> Option<Order> {
    let Op::Apply { form: Form::Plain(operand), left: Some(left), .. } = &routine.nodes.get(id)?.op else {
        return None;
    };
    let (Some(Primitive::Batch), Op::Constant(order)) = (operand.primitive(), &routine.nodes[*left].op) else {
        return None;
    };
    Some(Constant::order(order))
}

/// Whether a node only counts a batch's rows, for the places in errors.
pub fn is_bookkeeping(routine: &Routine, id: NodeId) -> bool {
    order(routine, routine.nodes[id].last_use).is_some_and(|order| order.action == Action::Advance)
}

/// What a node does for a stream, if it is one that the user should hear of.
pub fn describe(routine: &Routine, id: NodeId) -> Option<Option<&'static str>> {
    if is_bookkeeping(routine, id) {
        return Some(None);
    }
    let Order { action, number, .. } = order(routine, id)?;
    Some(match action {
        Action::Open | Action::Load => Some("the file is read batch by batch"),
        Action::Keep if number < 0 => Some("it needs all its rows, so they are kept"),
        Action::Keep => Some("only the first rows are kept"),
        Action::WholePieces => Some("only the last piece waits for its end"),
        Action::Haystack => Some("what it searches is indexed once"),
        Action::Classify => Some("only the distinct keys are kept"),
        Action::Count | Action::Sum | Action::Least | Action::Greatest => Some("only totals are kept"),
        Action::Pour => Some("the rows go out as they are made"),
        _ => None,
    })
}
