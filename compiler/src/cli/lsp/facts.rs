//! What inference and fusion have found, in words, for each piece of the text. The entry points
//! are [`add`] and [`unfused`].

use super::fields;
use super::repair::Drafts;
use super::survey::{Hint, Survey};
use carrier::blocks::print::partitions;
use carrier::flow::{Node, NodeId, Op, RecordOp, Variable};
use carrier::infer::{self, Instance};
use carrier::regions::{Analysed, Reason};
use carrier::source::Span;
use carrier::syntax::ast;
use carrier::syntax::spelling::respell;
use carrier::{Source, fact};
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, HashMap};

/// A function that is called in more ways than this shows only the first.
const MAX_USES: usize = 4;

/// The first byte, the end, the number of the saying, and the primitives that are applied there,
/// by their places in the table.
#[derive(Serialize, Deserialize)]
pub struct Fact(pub u32, pub u32, pub usize, pub Vec<usize>);

/// What is known of one mark, over all the instances.
#[derive(Default)]
struct Known {
    value: infer::Fact,
    /// One for each set of fields that the value has.
    records: Vec<infer::Fact>,
    is_assigned: bool,
    /// For an application, one for each way in which it is called.
    uses: Vec<String>,
    primitives: Vec<usize>,
}

pub fn add(survey: &mut Survey, drafts: &Drafts, tree: &ast::Program, analysed: Analysed) {
    let mut marks: HashMap<Span, Known> = HashMap::new();
    for instance in analysed.inference.shown.iter().flatten().map(|&id| &analysed.inference.instances[id]) {
        add_nodes(&mut marks, analysed, instance);
        if let Some(definition) = tree.definitions.get(instance.routine) {
            add_header(&mut marks, analysed, instance, &definition.header);
        }
    }
    let mut marks: Vec<(Span, Known)> = marks.into_iter().collect();
    marks.sort_unstable_by_key(|(span, _)| (span.start, span.end));
    let mut numbers: HashMap<String, usize> = HashMap::new();
    for (span, Known { value, records, is_assigned, uses, primitives }) in marks {
        let saying = if uses.is_empty() { describe(value, &records) } else { uses.join("\n\n") };
        let number = *numbers.entry(saying).or_insert_with_key(|saying| {
            survey.sayings.push(saying.clone());
            survey.sayings.len() - 1
        });
        let (file, Span { start, end }) = drafts.locate(analysed.source, span);
        let findings = survey.file(file);
        findings.facts.push(Fact(start, end, number, primitives));
        if is_assigned {
            findings.ranks.push((drafts.files[file].text.position(end as usize), rank(value)));
        }
    }
}

impl Known {
    fn include(&mut self, value: infer::Fact) {
        self.value = self.value | value;
        let has_its_fields = |old: &infer::Fact| (*old | value).record.is_some_and(|it| it.either().is_none());
        match self.records.iter().position(has_its_fields) {
            Some(at) => self.records[at] = self.records[at] | value,
            None if value.record.is_some() && self.records.len() < MAX_USES => self.records.push(value),
            None => {}
        }
    }
}

fn describe(value: infer::Fact, records: &[infer::Fact]) -> String {
    let each = records.iter().copied().map(fields::describe);
    each.reduce(|all, next| format!("{all}\n\n{next}")).unwrap_or_else(|| value.to_string())
}

/// Whether a text is a variable's name, in any spelling and with any module's before it.
pub fn names_variable(text: &str, name: &str) -> bool {
    let [text, name] = [text, name].map(|whole| whole.rsplit('.').next().unwrap_or(whole));
    text == name || (text.contains('`') && respell(text, false) == name)
}

fn rank(value: infer::Fact) -> String {
    match value.ranks.known() {
        Some(ranks) => format!("rank {}", ranks.into_iter().map(fact::rank_name).collect::<Vec<_>>().join("|")),
        None => "any rank".to_string(),
    }
}

fn add_nodes(marks: &mut HashMap<Span, Known>, analysed: Analysed, instance: &Instance) {
    let (Analysed { source, program, .. }, body) = (analysed, &instance.body);
    let nodes = &program.routines[instance.routine].nodes;
    let is_application =
        |&(id, node): &(NodeId, &Node)| body.facts[id].is_some() && matches!(node.op, Op::Apply { .. });
    // The steps of an operator share its mark, and the last of them applies the operand.
    let last_steps: HashMap<Span, NodeId> =
        nodes.iter().enumerate().filter(is_application).map(|(id, node)| (node.mark, id)).collect();
    for (id, node) in nodes.iter().enumerate().filter(|&(id, _)| body.facts[id].is_some()) {
        // Constructs are lowered to nodes of their own, which the text does not show.
        let text = source.quote(node.mark);
        let is_written = |variable: Variable| names_variable(text, program.name(variable));
        let (mark, value, is_assigned) = match node.op {
            // `R.a←X` loads R at the mark where it stores it, and the new fields are the ones to show.
            Op::Load(variable) if is_stored_again(nodes, id, variable) => continue,
            Op::Load(variable) if is_written(variable) => (node.mark, body.facts[id].unwrap_or_default(), false),
            Op::Store(variable, value) if is_written(variable) => {
                (node.mark, body.value(value), variable.setting().is_none())
            }
            Op::Amend { name, .. } => (name, body.value(id), false),
            Op::Constant(_) if !text.starts_with([':', '(']) => (node.mark, body.value(id), false),
            Op::Niladic(_) | Op::Strand(_) | Op::Record(RecordOp::Make(_), _) => (node.mark, body.value(id), false),
            Op::Index { .. } if text.starts_with('[') => (node.mark, body.value(id), false),
            Op::Apply { .. } if last_steps[&node.mark] != id => continue,
            Op::Apply { ref form, .. } if !text.starts_with(':') && !is_assignment(source, node.mark) => {
                let known = marks.entry(node.mark).or_default();
                let described = application(analysed, instance, id);
                if !known.uses.contains(&described) && known.uses.len() < MAX_USES {
                    known.uses.push(described);
                }
                known.primitives = form.operands().filter_map(|f| f.primitive()).map(|f| f as usize).collect();
                continue;
            }
            _ => continue,
        };
        let known = marks.entry(mark).or_default();
        known.include(value);
        known.is_assigned |= is_assigned;
    }
}

fn is_stored_again(nodes: &[Node], load: NodeId, variable: Variable) -> bool {
    matches!(nodes.get(load + 1..load + 3), Some([change, store])
        if matches!(change.op, Op::Record(RecordOp::Set(_), _)) && store.op == Op::Store(variable, load + 1))
}

/// The names in `(A B)←`, whose steps have their mark.
fn is_assignment(source: &Source, mark: Span) -> bool {
    let (text, after) = (source.quote(mark), source.text[mark.end as usize..].trim_start_matches(' '));
    text.contains(' ') && !text.contains('{') && (after.starts_with('←') || after.starts_with("`gets"))
}

fn add_header(marks: &mut HashMap<Span, Known>, analysed: Analysed, instance: &Instance, header: &ast::Header) {
    let program = analysed.program;
    for name in header.names() {
        let mut locals = program.routines[instance.routine].locals.iter();
        let held = locals
            .find(|&&local| program.name(local) == name.text)
            .and_then(|local| instance.body.variables.get(local));
        if let Some(&held) = held {
            marks.entry(name.span).or_default().include(held);
        }
    }
}

fn application(Analysed { program, inference, .. }: Analysed, instance: &Instance, id: NodeId) -> String {
    let (body, node) = (&instance.body, &program.routines[instance.routine].nodes[id]);
    let Op::Apply { left, right, .. } = node.op else { unreachable!("it is an application") };
    let mut lines = Vec::from_iter(left.map(|left| format!("left    {}", body.value(left))));
    lines.push(format!("right   {}", body.value(right)));
    lines.push(format!("result  {}", body.facts[id].unwrap_or_default()));
    lines.extend(partitions(program, inference, instance, id).into_iter().flatten());
    lines.join("\n")
}

/// One hint at the end of each line that has applications which are not fused, by identity.
pub fn unfused(drafts: &Drafts, source: &Source, applications: Vec<(Span, Reason)>) -> BTreeMap<String, Vec<Hint>> {
    let mut lines: BTreeMap<(&str, usize), BTreeMap<Reason, Vec<String>>> = BTreeMap::new();
    for (mark, reason) in applications.into_iter().filter(|&(mark, _)| !drafts.is_in_doubt(source, mark)) {
        let (file, span) = drafts.locate(source, mark);
        let reasons = lines.entry((file, drafts.files[file].text.line_of(span.start as usize))).or_default();
        let (names, name) = (reasons.entry(reason).or_default(), source.excerpt(mark));
        names.extend((!names.contains(&name)).then_some(name));
    }
    let mut hints: BTreeMap<String, Vec<Hint>> = BTreeMap::new();
    for ((file, line), reasons) in lines {
        let text = &drafts.files[file].text;
        let reasons: Vec<String> =
            reasons.iter().map(|(reason, names)| format!("{}: {reason}", names.join(" "))).collect();
        let hint = (text.position(text.byte_at(line, usize::MAX)), format!("not fused: {}", reasons.join("; ")));
        hints.entry(file.to_string()).or_default().push(hint);
    }
    hints
}
