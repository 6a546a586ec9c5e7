//! Splits each array of records into one array for each field. The entry point is [`settle`].
//!
//! Inference has found the fields and the ranks of every value. Each instance that has to do with records gets a
//! routine of its own, in which a variable that holds records is one variable for each field. No later stage knows of
//! records, so they cost what their fields would. `-O0` splits them too.
//!
//! - `draft` writes one routine, and `nodes` goes through the old one.
//! - `structure` has the functions that rearrange and compare, and `output` those that write.
//! - `calls` passes records to functions and back.
//! - `prune` drops the fields that nothing uses, so that they are not even read.

mod calls;
mod draft;
mod nodes;
mod output;
mod prune;
pub mod stored;
mod structure;

use crate::flow::{Op, Origin, Program, RecordOp, Routine, Variable, cycles};
use crate::goal::Goal;
use crate::infer::{self, Inference, InstanceId};
use crate::source::{Diagnostic, Result, STANDARD, Source};
use crate::syntax::ast;
use carrier_runtime::abi::ResultField;
use draft::Draft;
use std::collections::{BTreeMap, BTreeSet, HashMap};

/// The program's graph and its facts, with no record left.
pub fn settle(tree: &ast::Program, source: &Source, goal: &Goal) -> Result<(Program, Inference)> {
    let (mut program, inference) = infer::settle(tree, source, goal)?;
    if !program.has_records {
        return Ok((program, inference));
    }
    let mut splitter = Splitter::new(&program, &inference, matches!(goal, Goal::Entry(_)));
    splitter.run(source)?;
    let Splitter { names, fields, passing, results, drafts, count, .. } = splitter;
    program.exports.iter_mut().zip(results).for_each(|(export, result)| export.result = result);
    let has_records = |routine: &Routine| routine.nodes.iter().any(|node| matches!(node.op, Op::Record(..)));
    program.routines.iter_mut().filter(|routine| has_records(routine)).for_each(Routine::clear);
    program.routines.resize(count, program.routines[program.top].clone());
    drafts.iter().for_each(|(&number, draft)| program.routines[number] = draft.routine.clone());
    (program.names, program.has_records) = (names, false);
    bind(&mut program, &fields, &passing);
    program.mend();
    prune::prune(&mut program, &drafts);
    program.mend();
    let mut split = infer::infer(&program, goal);
    for (new, old) in split.exports.iter_mut().zip(&inference.exports).filter(|(_, old)| !old.fields.is_empty()) {
        // What the fields are made of no longer shows in the function's result.
        new.pairing = old.pairing;
    }
    Ok((program, split))
}

/// Makes the new variables local: a field's wherever its record's is, and those that pass a function's records in
/// each of its callers. Functions that call each other share those of the caller outside them.
fn bind(program: &mut Program, fields: &HashMap<(Variable, String), Variable>, passing: &HashMap<Passed, Variable>) {
    let callees = |number: usize| program.routines[number].nodes.iter().flat_map(|node| node.op.calls()).collect();
    let mut circle: Vec<usize> = (0..program.routines.len()).collect();
    for members in cycles(&circle.iter().copied().collect(), callees) {
        let first = members.iter().copied().min().expect("a cycle has a member");
        members.into_iter().for_each(|member| circle[member] = first);
    }
    for (number, routine) in program.routines.iter_mut().enumerate() {
        let called: BTreeSet<usize> =
            routine.nodes.iter().flat_map(|node| node.op.calls()).map(|it| circle[it]).collect();
        let is_called = |callee: usize| circle[callee] != circle[number] && called.contains(&circle[callee]);
        let passed = passing.iter().filter(|((callee, ..), _)| is_called(*callee)).map(|(_, &variable)| variable);
        let own = fields.iter().filter(|((record, _), _)| routine.locals.contains(record)).map(|(_, &field)| field);
        let added: Vec<Variable> = passed.chain(own).collect();
        routine.locals.extend(added);
    }
}

/// A routine, its argument or its result, and a field of that.
type Passed = (usize, calls::Slot, String);

/// An instance, and the one field of its result that is wanted, unless all are.
type Version = (InstanceId, Option<String>);

struct Splitter<'a> {
    program: &'a Program,
    inference: &'a Inference,
    is_entry: bool,
    names: Vec<String>,
    fields: HashMap<(Variable, String), Variable>,
    passing: HashMap<Passed, Variable>,
    /// For each export: the fields of its result, with the variables in which the host finds them.
    results: Vec<Vec<(ResultField, Variable)>>,
    /// The instances that have records, or call one that has.
    touched: BTreeSet<InstanceId>,
    /// The names of the fields that the program asks for.
    selected: BTreeSet<&'a str>,
    /// The routines whose numbers are in use.
    taken: BTreeSet<usize>,
    count: usize,
    numbers: HashMap<Version, usize>,
    pending: Vec<(Version, usize)>,
    drafts: BTreeMap<usize, Draft>,
}

impl<'a> Splitter<'a> {
    fn new(program: &'a Program, inference: &'a Inference, is_entry: bool) -> Self {
        let mut touched = BTreeSet::new();
        loop {
            let before = touched.len();
            for &id in inference.reachable.iter().rev() {
                let infer::Instance { routine, entry, body, .. } = &inference.instances[id];
                let has_records = body.facts.iter().flatten().chain(&entry.values).any(|fact| fact.record.is_some())
                    || program.routines[*routine].nodes.iter().any(|node| matches!(node.op, Op::Record(..)));
                if has_records
                    || !body.misuses.is_empty()
                    || body.callees.values().any(|callee| touched.contains(callee))
                {
                    touched.insert(id);
                }
            }
            if touched.len() == before {
                break;
            }
        }
        let untouched = inference.reachable.iter().filter(|id| !touched.contains(id));
        let asked = |op: &'a Op| if let Op::Record(RecordOp::Get(name), _) = op { Some(&**name) } else { None };
        Self {
            program,
            inference,
            is_entry,
            names: program.names.clone(),
            fields: HashMap::new(),
            passing: HashMap::new(),
            results: Vec::new(),
            taken: untouched.map(|&id| inference.instances[id].routine).collect(),
            touched,
            selected: program
                .routines
                .iter()
                .flat_map(|routine| &routine.nodes)
                .filter_map(|node| asked(&node.op))
                .collect(),
            count: program.routines.len(),
            numbers: HashMap::new(),
            pending: Vec::new(),
            drafts: BTreeMap::new(),
        }
    }

    /// The routines that a host calls by their numbers.
    fn hosted(&self) -> impl Iterator<Item = usize> + use<'a> {
        self.program.exports.iter().flat_map(|export| export.routines())
    }

    fn first_instance(&self, routine: usize) -> Option<InstanceId> {
        self.inference.reachable.iter().copied().find(|&id| self.inference.instances[id].routine == routine)
    }

    fn run(&mut self, source: &Source) -> Result<()> {
        for exported in &self.inference.exports {
            let variable = |field: &ResultField| (field.clone(), self.hidden(&format!("result.{}", field.name)));
            let result = exported.fields.iter().map(variable).collect();
            self.results.push(result);
        }
        for routine in self.hosted().chain([self.program.top]) {
            if let Some(instance) = self.first_instance(routine) {
                self.routine_for((instance, None));
            }
        }
        while let Some((version, number)) = self.pending.pop() {
            let instance = version.0;
            let draft =
                nodes::write(self, version, number).map_err(|error| self.with_caller(error, instance, source))?;
            self.drafts.insert(number, draft);
        }
        Ok(())
    }

    /// Adds the call that has given a function its records. A fault in the standard module is its caller's.
    fn with_caller(&self, mut error: Diagnostic, mut callee: InstanceId, source: &Source) -> Diagnostic {
        let call_in = |&id: &InstanceId, callee: InstanceId| {
            let caller = &self.inference.instances[id];
            let node = caller
                .body
                .callees
                .iter()
                .filter(|&(_, &called)| called == callee)
                .map(|(&(node, _), _)| node)
                .min()?;
            Some((id, &self.program.routines[caller.routine], node))
        };
        // The instances are in the order in which they are reached, so the first caller is never a recursive one.
        while let Some((id, routine, node)) = self.inference.reachable.iter().find_map(|id| call_in(id, callee)) {
            let mark = routine.nodes[node].mark;
            if source.file(error.span).path != STANDARD {
                return error.with_note(&format!("it is called on line {}", source.line_label(mark)));
            }
            let function = (routine.origin != Origin::File).then(|| routine.name.clone());
            (error, callee) = (Diagnostic { span: mark, function, ..error }, id);
            if source.file(mark).path != STANDARD {
                break;
            }
        }
        error
    }

    /// A hosted function has bounded arguments, so what is written for its first instance serves them all.
    fn routine_for(&mut self, (instance, only): Version) -> usize {
        let original = self.inference.instances[instance].routine;
        let first = self.first_instance(original).filter(|_| self.hosted().any(|routine| routine == original));
        let version = (first.unwrap_or(instance), only);
        if !self.touched.contains(&version.0) {
            return original;
        }
        self.numbers.get(&version).copied().unwrap_or_else(|| {
            let number = if version.1.is_none() && self.taken.insert(original) { original } else { self.new_routine() };
            self.numbers.insert(version.clone(), number);
            self.pending.push((version, number));
            number
        })
    }

    fn new_routine(&mut self) -> usize {
        self.count += 1;
        self.count - 1
    }

    /// A variable that no program can name.
    fn hidden(&mut self, name: &str) -> Variable {
        self.names.push(format!("{name}@{}", self.names.len()));
        Variable(self.names.len() - 1)
    }

    /// The variable for a field of the records that another holds.
    fn field(&mut self, record: Variable, name: &str) -> Variable {
        *self.fields.entry((record, name.into())).or_insert_with(|| {
            let whole = &self.names[record.0];
            let (own, scope) = whole.split_at(whole.find('@').unwrap_or(whole.len()));
            self.names.push(stored::field_name(own, name) + scope);
            Variable(self.names.len() - 1)
        })
    }

    fn passed(&mut self, routine: usize, slot: calls::Slot, name: &str) -> Variable {
        let key = (routine, slot, name.to_string());
        self.passing.get(&key).copied().unwrap_or_else(|| {
            let variable = self.hidden(&format!("{}.{name}", slot.name()));
            *self.passing.entry(key).or_insert(variable)
        })
    }
}
