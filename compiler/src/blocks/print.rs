//! `carrier emit blocks`, as text and as JSON.

use super::Blocks;
use crate::flow::{Callee, Form, NodeId, Op, Operand, Origin, Program, Routine};
use crate::infer::{Inference, Instance, Plan};
use crate::source::{Focus, Outline, Source};
use carrier_runtime::language::primitive::Primitive;
use carrier_runtime::language::ranks::{Reach, Split};
use std::collections::HashSet;

pub fn json(program: &Program, blocks: &Blocks, focus: &Focus) -> String {
    // The source has no derived routine, and a direct function only once.
    let mut seen = HashSet::new();
    let written = program.routines.iter().zip(&blocks.0).filter(|(routine, _)| {
        routine.origin != Origin::Derived && seen.insert((routine.span, routine.origin == Origin::File))
    });
    let mut all: Vec<_> =
        written.flat_map(|(routine, blocks)| blocks.iter().map(move |block| (routine, block))).collect();
    all.retain(|(routine, block)| {
        focus.is_whole() || routine.nodes[block.nodes.clone()].iter().any(|node| focus.has(node.mark))
    });
    all.sort_by_key(|(_, block)| block.line);
    let objects = all.iter().map(|(routine, block)| {
        format!(
            "  {}",
            serde_json::json!({"function": routine.name, "line": block.line, "reason": block.reason.name()})
        )
    });
    format!("[\n{}\n]\n", objects.collect::<Vec<_>>().join(",\n"))
}

/// A function's name, with the facts about its arguments.
pub fn title(program: &Program, instance: &Instance) -> String {
    let routine = &program.routines[instance.routine];
    let arguments = [routine.left, routine.right].into_iter().zip(instance.entry.values);
    let arguments: Vec<String> =
        arguments.filter_map(|(name, fact)| Some(format!("{}: {fact}", program.name(name?)))).collect();
    if arguments.is_empty() { routine.name.clone() } else { format!("{} ({})", routine.name, arguments.join("; ")) }
}

pub fn text(program: &Program, inference: &Inference, blocks: &Blocks, source: &Source, focus: &Focus) -> String {
    let mut out = Outline::spaced();
    let is_spare = |routine: &Routine| routine.origin == Origin::Derived && routine.nodes.is_empty();
    let instances = inference.shown.iter().flatten().map(|&id| &inference.instances[id]);
    for instance in instances.filter(|instance| !is_spare(&program.routines[instance.routine])) {
        out.put(0, title(program, instance), focus.has(program.routines[instance.routine].span));
        for block in &blocks.0[instance.routine] {
            out.put(1, format!("block at line {}: {}", block.line, block.reason.name()), focus.is_whole());
            for id in block.nodes.clone() {
                let node = &program.routines[instance.routine].nodes[id];
                if let (Op::Apply { .. } | Op::Index { .. } | Op::Niladic(_), fact) =
                    (&node.op, instance.body.facts[id])
                    && focus.has(node.mark)
                {
                    let outcome = fact.map_or("never runs".to_string(), |fact| fact.to_string());
                    out.put(2, format!("{}  ⍝ {outcome}", source.excerpt(node.span)), true);
                    for line in partitions(program, inference, instance, id).into_iter().flatten() {
                        out.put(4, format!("{}  {line}", source.excerpt(node.mark)), true);
                    }
                }
            }
        }
    }
    out.text
}

/// One line for each way in which an application can split its arguments.
pub fn partitions(program: &Program, inference: &Inference, instance: &Instance, id: NodeId) -> Option<Vec<String>> {
    let Op::Apply { form, left, .. } = &program.routines[instance.routine].nodes[id].op else { return None };
    instance.body.facts[id]?;
    if let Form::Plain(Operand { callee, datum, reach: Reach::Declared }) = *form
        && !program.signature(callee).is_bounded()
        && matches!(callee, Callee::Defined(_) | Callee::Primitive(Primitive::Reorder))
    {
        return Some(vec![format!("takes whole arrays; datum {datum}")]);
    }
    let Some(plans) = inference.plans(program, instance, id) else {
        return Some(vec![
            if let Form::Major(..) = form { "takes major cells" } else { "the run decides the carrier" }.to_string(),
        ]);
    };
    let describe = |plan: Plan| {
        let level = |rank: fn(&Split) -> usize| {
            let left = left.map_or(String::new(), |_| format!("{} ", rank(&plan.first().left)));
            format!("{left}{} → {}", rank(&plan.first().right), rank(&plan.last().result))
        };
        format!(
            "carrier {}; base {}; datum {}",
            level(|split| split.carrier),
            level(|split| split.base),
            level(|split| split.datum)
        )
    };
    Some(plans.into_iter().map(|plan| plan.map_or_else(|error| error.0.kind.to_string(), describe)).collect())
}
