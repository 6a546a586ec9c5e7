//! From the steps of a walk to nodes and blocks. A value passes from one part to another in a variable.

use super::walk::{Part, Step, StepId, Walk};
use crate::fact::Kinds;
use crate::flow::{Block, BlockId, Exit, Node, NodeId, Op, Program, Routine, Variable};
use carrier_runtime::language::order::{Action, Order};
use carrier_runtime::language::primitive::Primitive;
use std::collections::{BTreeMap, BTreeSet, HashMap};

/// What comes before the loop, its test, its body, and what comes after.
const BLOCKS: usize = 4;

pub struct Rewrite {
    routine: usize,
    at: BlockId,
    blocks: Vec<Block>,
    nodes: Vec<Node>,
    tail_calls: Vec<NodeId>,
    /// Whether the block's successor is a `:For` that runs for each batch.
    enters_loop: bool,
    names: Vec<String>,
    routines: Vec<Routine>,
}

/// Nodes under construction.
struct Nodes<'a> {
    steps: &'a [Step],
    /// The variables of the steps that another part uses.
    passed: &'a BTreeMap<StepId, Variable>,
    /// The number of the first.
    first: NodeId,
    list: Vec<Node>,
    /// Those of the steps of the current block.
    numbers: HashMap<StepId, NodeId>,
}

impl Nodes<'_> {
    fn push(&mut self, op: Op, like: StepId) -> NodeId {
        let at = self.steps[like].at;
        self.list.push(Node { call: at.call, is_named: at.is_named, ..Node::new(op, at.span, at.mark) });
        self.first + self.list.len() - 1
    }

    fn value(&mut self, step: StepId) -> NodeId {
        match &self.steps[step].op {
            constant @ Op::Constant(_) => self.push(constant.clone(), step),
            _ => self.numbers.get(&step).copied().unwrap_or_else(|| self.push(Op::Load(self.passed[&step]), step)),
        }
    }

    /// Gives where the block's nodes start.
    fn block(&mut self, steps: impl Iterator<Item = StepId>) -> NodeId {
        let start = self.end();
        self.numbers.clear();
        for step in steps.filter(|&step| !matches!(self.steps[step].op, Op::Constant(_))) {
            let mut op = self.steps[step].op.clone();
            op.arguments_mut().into_iter().rev().for_each(|argument| *argument = self.value(*argument));
            let node = self.push(op, step);
            self.numbers.insert(step, node);
            self.passed.get(&step).map(|&variable| self.push(Op::Store(variable, node), step));
        }
        start
    }

    fn end(&self) -> NodeId {
        self.first + self.list.len()
    }
}

impl Walk<'_> {
    /// A variable for each step that is used by one of these, and is not among them.
    fn variables_for(&mut self, users: &[StepId], also: Option<StepId>, passed: &mut BTreeMap<StepId, Variable>) {
        let used: BTreeSet<StepId> =
            users.iter().flat_map(|&user| self.steps[user].op.arguments()).chain(also).collect();
        for step in used {
            if users.binary_search(&step).is_err() && !matches!(self.steps[step].op, Op::Constant(_)) {
                passed.entry(step).or_insert_with(|| self.new_variable("passed"));
            }
        }
    }

    fn steps_of(&self, part: Part, start: StepId) -> Vec<StepId> {
        (start..self.steps.len()).filter(|&step| self.steps[step].part == part).collect()
    }

    /// Makes a routine of the operand's steps since `start`, with these variables for its result and its arguments.
    pub fn assemble_operand(
        &mut self,
        original: &Routine,
        start: StepId,
        [result, left, right]: [Variable; 3],
    ) -> usize {
        let (own, mut passed) = (self.steps_of(Part::Operand, start), BTreeMap::new());
        self.variables_for(&own, None, &mut passed);
        for (&step, &variable) in &passed {
            self.push(Op::Store(variable, step), Part::After, self.steps[step].at);
        }
        let assigned = own.iter().filter_map(|&step| self.steps[step].op.assigns());
        let locals = assigned.chain([result, left, right]).collect();
        let mut nodes =
            Nodes { steps: &self.steps, passed: &passed, first: 0, list: Vec::new(), numbers: HashMap::new() };
        nodes.block(own.into_iter());
        let end = nodes.end();
        self.routines.push(Routine {
            origin: original.origin,
            name: original.name.clone(),
            span: original.span,
            signature: original.signature,
            result: Some(result),
            left: original.left.map(|_| left),
            right: Some(right),
            locals,
            labels: Vec::new(),
            nodes: nodes.list,
            blocks: vec![Block::new(0..end, Exit::Goto(1), false), Block::new(end..end, Exit::Return, false)],
            tail_calls: BTreeSet::new(),
            effects: Default::default(),
        });
        self.site.program.routines.len() + self.routines.len() - 1
    }

    /// Ends each batch with a count of the rows that its applications have had.
    fn advance(&mut self) {
        for slot in 0..self.axes.len() {
            let Some(tally) = self.axes[slot].tally else { continue };
            let (at, sites) =
                (self.steps[tally].at, self.axes[slot].sites.iter().map(|site| site.start..site.end).collect());
            self.send(&Order { sites, ..self.new_order(Action::Advance, slot, 0, at) }, Some(tally), Part::Batch, at);
        }
    }

    /// `condition` is what the block's exit takes.
    pub fn assemble(mut self, condition: Option<StepId>, tail_calls: Vec<StepId>, enters_loop: bool) -> Rewrite {
        self.advance();
        for step in self.steps[self.needed..].iter_mut().filter(|step| step.part == Part::Before) {
            step.part = Part::After;
        }
        let (parts, mut passed) =
            ([Part::Before, Part::Batch, Part::After].map(|part| self.steps_of(part, 0)), BTreeMap::new());
        self.variables_for(&parts[1], None, &mut passed);
        self.variables_for(&parts[2], condition, &mut passed);
        let cutter = self.file.as_ref().expect("there is a file").cutter.giving(0, Kinds::INT);
        let next = self.send(&self.new_order(Action::Next, 0, 0, cutter), None, Part::Batch, cutter);

        let (routine, at) = (self.site.instance.routine, self.site.at);
        let old = &self.site.program.routines[routine].blocks[at];
        let mut exit = old.exit.clone();
        exit.successors_mut().into_iter().for_each(|next| *next = Routine::moved(*next, at, BLOCKS));
        let mut nodes = Nodes {
            steps: &self.steps,
            passed: &passed,
            first: old.nodes.start,
            list: Vec::new(),
            numbers: HashMap::new(),
        };
        let [before, batch, after] = parts;
        let (first, test) = (nodes.block(before.into_iter()), nodes.block([next].into_iter()));
        let goes_on = Exit::If {
            condition: nodes.end() - 1,
            primitive: Primitive::Condition,
            mark: cutter.mark,
            taken: at + 2,
            next: at + 3,
        };
        let (body, last) = (nodes.block(batch.into_iter()), nodes.block(after.into_iter()));
        exit.argument_mut().into_iter().zip(condition).for_each(|(argument, step)| *argument = nodes.value(step));
        let blocks = vec![
            Block {
                target_lines: old.target_lines.clone(),
                ..Block::new(first..test, Exit::Goto(at + 1), old.repeats)
            },
            Block::new(test..body, goes_on, true),
            Block::new(body..last, Exit::Goto(at + 1), true),
            Block { call: old.call, ..Block::new(last..nodes.end(), exit, old.repeats) },
        ];
        let tail_calls = tail_calls.iter().filter_map(|step| nodes.numbers.get(step).copied()).collect();
        let nodes = nodes.list;
        Rewrite { routine, at, blocks, nodes, tail_calls, enters_loop, names: self.names, routines: self.routines }
    }
}

impl Rewrite {
    pub fn apply(self, program: &mut Program) {
        let (at, routine) = (self.at, &mut program.routines[self.routine]);
        let of_operands: BTreeSet<Variable> = self.routines.iter().flat_map(|made| &made.locals).copied().collect();
        let new = (program.names.len()..program.names.len() + self.names.len()).map(Variable);
        routine.locals.extend(new.filter(|variable| !of_operands.contains(variable)));
        routine.replace_block(at, self.blocks, self.nodes, self.tail_calls);
        if self.enters_loop {
            // The `:For` follows each batch, and its end leads to the next one.
            let Exit::Goto(head) = routine.blocks[at + 3].exit else { unreachable!("the loop's test comes next") };
            let Exit::If { next, .. } = &mut routine.blocks[head].exit else { unreachable!("it is a test") };
            routine.blocks[at + 3].exit = Exit::Goto(std::mem::replace(next, at + 1));
            routine.blocks[at + 2].exit = Exit::Goto(head);
        }
        program.names.extend(self.names);
        program.routines.extend(self.routines);
    }
}
