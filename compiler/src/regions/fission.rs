//! Splits a function of cells at its kernel calls, so that one call serves a block of cells. The entry point is
//! [`in_blocks`].
//!
//! A kernel takes any number of base arguments, and costs far more for a call than for a short row. So `{H ⍵ (K G ⍵)}¨X`
//! becomes, for each block I of the indices of X: `U←K {G X[⍵]}¨I ⋄ {H X[⍵] U[⍵]}¨I`. What both G and H need is
//! computed twice. An error may then be met in another order, which only makes the region give up.

use super::graph::{Applied, Function, Graph, Inlined, KernelCall, Step, StepId, StepOp};
use super::streaming::Streaming;
use super::{Fusion, Planner};
use crate::fact::Fact;
use crate::flow::{Callee, Constant, Form, NodeId, Operand, UNBOUNDED};
use crate::infer::{Described, Plan};
use crate::source::Span;
use carrier_runtime::language::primitive::Primitive::{self, *};
use carrier_runtime::language::ranks::{Partition, Rank, Reach, Split};
use carrier_runtime::language::scalar::Scalar;
use std::rc::Rc;

/// How many cells share a call. Their arguments are all in memory at once.
const BLOCK: i64 = 256;

/// Adds steps to a graph.
struct Writer<'w> {
    fusion: &'w Fusion<'w>,
    steps: &'w mut Vec<Step>,
    span: Span,
}

impl Writer<'_> {
    fn push(&mut self, op: StepOp) -> StepId {
        self.steps.push(Step { op, named: false, span: self.span });
        self.steps.len() - 1
    }

    fn integer(&mut self, n: i64) -> StepId {
        self.push(StepOp::Constant(Constant::Scalar(Scalar::Int(n))))
    }

    fn apply(&mut self, primitive: Primitive, left: Option<StepId>, right: StepId) -> StepId {
        let function = Function::Primitive(primitive, (self.fusion.rules.of)(primitive).unwrap_or(Streaming::NEVER));
        let ranks = Described::new(self.fusion.analysed.program, &Operand::new(Callee::Primitive(primitive)), None);
        self.push(StepOp::Apply { form: Form::Plain(Applied::new(function, ranks)), left, right })
    }

    fn item(&mut self, array: StepId, index: StepId) -> StepId {
        self.push(StepOp::Index { array, subscripts: vec![Some(index)] })
    }

    /// A function of each of `⍳count`, whose further inputs are `captures`.
    fn each(&mut self, graph: Graph, captures: Vec<StepId>, result: Rank, count: StepId) -> StepId {
        let function = Function::Inlined(Rc::new(Inlined { graph }), captures);
        let ranks = Described { signature: UNBOUNDED, datum: 0, reach: Reach::Cells(0, 0), result: Some(result) };
        let right = self.apply(Indices, None, count);
        self.push(StepOp::Apply { form: Form::Plain(Applied::new(function, ranks)), left: None, right })
    }
}

fn simple_rank(fact: Fact) -> Option<Rank> {
    fact.ranks.single().filter(|rank| rank.implicit == 0)
}

fn one_higher(fact: Fact) -> Fact {
    Fact { ranks: fact.ranks.map(|rank| Rank { axes: rank.axes + 1, ..rank }), ..fact }
}

/// The argument of a call that may gain an axis for the cells: the result then gains it too, as the other argument
/// is one base argument, and the same for all.
fn liftable(fusion: &Fusion, call: &KernelCall, steps: &[Step], arguments: usize) -> Option<usize> {
    let is_fixed = |id: StepId| match steps[id].op {
        StepOp::Input(number) => number >= arguments,
        ref op => matches!(op, StepOp::Constant(_)),
    };
    let varying: Vec<usize> = (0..call.arguments.len()).filter(|&side| !is_fixed(call.arguments[side])).collect();
    let (&[side], Form::Plain(f) | Form::Reduce(f) | Form::Scan(f)) = (&varying[..], &call.form) else { return None };
    let form = call.form.map(|_, operand| Described::new(fusion.analysed.program, operand, None));
    let splits = |facts: &[Fact]| -> Option<Vec<Split>> {
        let mut ranks = facts.iter().map(|&fact| simple_rank(fact)).collect::<Option<Vec<Rank>>>()?;
        let right = ranks.pop()?;
        let Partition { left, right, .. } = *Plan::new(&form, ranks.pop(), right)?.ok()?.first();
        Some([left, right][2 - facts.len()..].to_vec())
    };
    let mut lifted = call.facts.clone();
    lifted[side] = one_higher(lifted[side]);
    let (mut before, after) = (splits(&call.facts)?, splits(&lifted)?);
    before[side].carrier += 1;
    let others_are_one = (0..before.len()).all(|other| other == side || before[other].carrier == 0);
    // Leaves are numbered on from cell to cell.
    let takes_rows = f.reach == Reach::Declared && f.primitive() != Some(LeafNumbers);
    (takes_rows && others_are_one && before == after && simple_rank(call.result).is_some()).then_some(side)
}

/// For each step: whether it is one of `roots`, or one of them needs it.
fn needed(steps: &[Step], roots: impl Iterator<Item = StepId>) -> Vec<bool> {
    let mut is_needed = vec![false; steps.len()];
    roots.for_each(|root| is_needed[root] = true);
    for id in (0..steps.len()).rev() {
        for argument in steps[id].op.arguments() {
            is_needed[argument] |= is_needed[id];
        }
    }
    is_needed
}

/// The other steps become constants.
fn only(steps: &[Step], is_kept: &[bool], output: StepId) -> Graph {
    let blank = |step: &Step| Step { op: StepOp::Constant(Constant::ZERO), named: false, span: step.span };
    let steps = steps.iter().zip(is_kept).map(|(step, &is_kept)| if is_kept { step.clone() } else { blank(step) });
    Graph { steps: steps.collect(), outputs: vec![output] }
}

/// The step for a node that applies an inlined function to the major cells of its last argument, and to the same
/// left argument or the same cells of it. `inputs` are the arguments and then the captures. `None` if no kernel call
/// can be shared, and then no step is added.
pub fn in_blocks(
    planner: &Planner,
    id: NodeId,
    function: &Inlined,
    inputs: &[StepId],
    outer: &mut Graph,
) -> Option<StepId> {
    let (fusion, node, body) = (planner.fusion, &planner.routine.nodes[id], &function.graph.steps);
    let arguments = node.op.arguments();
    let lifted_side = |step: &Step| match &step.op {
        StepOp::Kernel(call) => liftable(fusion, call, body, arguments.len()),
        _ => None,
    };
    body.iter().find_map(lifted_side).filter(|_| !body.iter().any(|step| step.op.may_not_end()))?;
    let [Ok(plan)] = &fusion.analysed.inference.plans(fusion.analysed.program, planner.instance, id)?[..] else {
        return None;
    };
    let (&Partition { left, right, result, .. }, whole) = (plan.first(), planner.body.value(id));
    let has_cells: Vec<bool> = [left, right][2 - arguments.len()..].iter().map(|side| side.carrier == 1).collect();
    let is_as_given = |(&argument, split): (&NodeId, Split)| {
        split.datum == 0 && simple_rank(planner.body.value(argument)) == Some(Rank::simple(split.axes()))
    };
    let are_as_given = arguments.iter().rev().zip([right, left]).all(is_as_given);
    (are_as_given && (right.carrier, result.carrier, result.datum) == (1, 1, 0) && left.carrier <= 1).then_some(())?;

    let mut outer = Writer { fusion, steps: &mut outer.steps, span: node.span };
    let cells = outer.apply(Tally, None, inputs[arguments.len() - 1]);
    if has_cells == [true; 2] {
        let others = outer.apply(Tally, None, inputs[0]);
        let agree = outer.apply(Equal, Some(others), cells);
        outer.push(StepOp::Require(agree, true));
    }
    let size = outer.integer(BLOCK);
    let blocks = outer.apply(CeilingQuotient, Some(cells), size);
    let block = Block { fusion, span: node.span, has_cells, inputs: inputs.len() };
    let graph = block.graph(&function.graph, result.bound(), &body.iter().map(lifted_side).collect::<Vec<_>>());
    let all = outer.each(graph, [&[cells], inputs].concat(), Rank::simple(result.axes()), blocks);
    // A kernel joins the blocks, as they are then stored first, and threads can share that.
    let form = Form::Plain(Operand { datum: result.cell(), ..Operand::new(Callee::Primitive(Ravel)) });
    let facts = vec![one_higher(whole)];
    Some(outer.push(StepOp::Kernel(KernelCall { form, arguments: vec![all], facts, result: whole })))
}

/// The function of one block. Its inputs are the block's index, the number of all cells, and then the function's own.
struct Block<'a> {
    fusion: &'a Fusion<'a>,
    span: Span,
    /// For each argument.
    has_cells: Vec<bool>,
    /// How many the function has.
    inputs: usize,
}

impl Block<'_> {
    /// `lifted` has the varying argument of each step that is a call for all cells.
    fn graph(&self, function: &Graph, result: Rank, lifted: &[Option<usize>]) -> Graph {
        let (mut steps, mut of_cell) = (Vec::new(), Vec::new());
        let mut block = Writer { fusion: self.fusion, steps: &mut steps, span: self.span };
        let own: Vec<StepId> = (0..2 + self.inputs).map(|number| block.push(StepOp::Input(number))).collect();
        let (one, size) = (block.integer(1), block.integer(BLOCK));
        let first = block.apply(Indices, None, one);
        let origin = block.apply(First, None, first);
        let number = block.apply(Subtract, Some(own[0]), origin);
        let start = block.apply(Multiply, Some(number), size);
        let rest = block.apply(Subtract, Some(own[1]), start);
        let count = block.apply(Minimum, Some(size), rest);

        // The function of a cell takes its index in the block, the block's start, the function's inputs, and each
        // lifted call's results so far.
        let mut captures = [&[start], &own[2..]].concat();
        let mut cell = Writer { fusion: self.fusion, steps: &mut of_cell, span: self.span };
        let [index, skipped] = [0, 1].map(|number| cell.push(StepOp::Input(number)));
        let place = cell.apply(Add, Some(skipped), index);
        let (mut moved, mut is_checked) = (Vec::<StepId>::new(), Vec::new());
        for (step, lifted) in function.steps.iter().zip(lifted) {
            cell.span = step.span;
            let new = match (&step.op, *lifted) {
                (&StepOp::Input(number), _) => {
                    let input = cell.push(StepOp::Input(2 + number));
                    if self.has_cells.get(number) == Some(&true) { cell.item(input, place) } else { input }
                }
                (StepOp::Kernel(call), Some(side)) => {
                    let argument = moved[call.arguments[side]];
                    let is_needed = needed(cell.steps, [argument].into_iter());
                    is_checked.extend((0..is_needed.len()).filter(|&id| is_needed[id]));
                    let rank = simple_rank(call.facts[side]).expect("a lifted argument has one rank");
                    let all = block.each(only(cell.steps, &is_needed, argument), captures.clone(), rank, count);
                    let mut call = KernelCall { result: one_higher(call.result), ..call.clone() };
                    for (other, argument) in call.arguments.iter_mut().enumerate() {
                        *argument = match function.steps[*argument].op {
                            _ if other == side => all,
                            StepOp::Input(number) => own[2 + number],
                            ref constant => block.push(constant.clone()),
                        };
                    }
                    call.facts[side] = one_higher(call.facts[side]);
                    captures.push(block.push(StepOp::Kernel(call)));
                    let results = cell.push(StepOp::Input(captures.len()));
                    cell.item(results, index)
                }
                (op, _) => cell.push(op.renumbered(|id| moved[id])),
            };
            cell.steps[new].named |= step.named;
            moved.push(new);
        }
        let output = moved[function.outputs[0]];
        let is_a_root = |&id: &StepId| {
            matches!(of_cell[id].op, StepOp::Require(..)) || (of_cell[id].named && !is_checked.contains(&id))
        };
        let is_needed = needed(&of_cell, (0..of_cell.len()).filter(is_a_root).chain([output]));
        let results = block.each(only(&of_cell, &is_needed, output), captures, result, count);
        Graph { steps, outputs: vec![results] }
    }
}
