//! Applies the rules to each node in turn. The entry points are [`normalise`], [`replace_idioms`] and
//! [`seed_extremes`].

use super::rules::{self, Rule};
use super::site::Site;
use super::values::Values;
use super::{Graph, prune};
use crate::fact::Fact;
use crate::flow::conduct::Conduct;
use crate::flow::{Callee, Constant, Form, NodeId, Op, Operand, Origin, Program, Variable};
use std::collections::{BTreeSet, HashMap};

/// A constant of more leaves stays in its variable.
const MAX_PROPAGATED: usize = 64;
/// A constant may be made of others, which a later routine assigns.
const MAX_ROUNDS: usize = 3;

pub fn normalise(graph: &mut Graph) {
    graph.change(give_niladics_an_argument);
    let mut known = 0;
    for round in 0..MAX_ROUNDS {
        let constants = constants(graph.program());
        if round > 0 && constants.len() <= known {
            break;
        }
        known = constants.len();
        apply(graph, first_of(rules::NORMAL_FORM), &constants);
    }
    prune(graph);
}

pub fn replace_idioms(graph: &mut Graph) {
    apply(graph, first_of(rules::IDIOMS), &HashMap::new());
}

pub fn seed_extremes(graph: &mut Graph) {
    if apply(graph, rules::seeded_extreme, &HashMap::new()) {
        prune(graph);
    }
}

fn first_of(rules: &[Rule]) -> impl Fn(&mut Site) -> Option<NodeId> {
    |site| rules.iter().find_map(|rule| rule(site))
}

/// A function without arguments gets one that it ignores, so that every call is an application, and can be fused.
fn give_niladics_an_argument(program: &mut Program) -> bool {
    let ops = program.routines.iter().flat_map(|routine| &routine.nodes).map(|node| &node.op);
    let mut niladics: BTreeSet<usize> = ops.filter(|op| matches!(op, Op::Niladic(_))).flat_map(Op::calls).collect();
    niladics.retain(|&number| {
        let routine = &program.routines[number];
        routine.origin == Origin::Definition && routine.result.is_some() && !routine.signature.is_bounded()
    });
    for &number in &niladics {
        let unused = program.variable("unused");
        program.routines[number].right = Some(unused);
        program.routines[number].locals.insert(unused);
    }
    for routine in program.routines.iter_mut().filter(|_| !niladics.is_empty()) {
        routine.rebuild(|nodes, _, mut node| {
            if let Op::Niladic(callee @ Callee::Defined(number)) = node.op
                && niladics.contains(&number)
            {
                let right = node.with(Op::Constant(Constant::ZERO)).push_to(nodes);
                node.op = Op::Apply { form: Form::Plain(Operand::new(callee)), left: None, right };
            }
            node.push_to(nodes)
        });
    }
    !niladics.is_empty()
}

/// The variables that hold one constant whenever they have a value.
fn constants(program: &Program) -> HashMap<Variable, Constant> {
    let mut found: HashMap<Variable, Option<&Constant>> =
        program.routines[program.top].effects.free.iter().map(|&shared| (shared, None)).collect();
    let records = program.exports.iter().flat_map(|export| &export.records);
    found.extend(records.flat_map(|records| records.fields.iter().flatten()).map(|&(_, field)| (field, None)));
    for routine in &program.routines {
        let labels = routine.labels.iter().map(|&(label, _)| label);
        found.extend(labels.chain(routine.left).chain(routine.right).map(|bound| (bound, None)));
        for node in &routine.nodes {
            let constant = match node.op {
                Op::Store(_, value) if let Op::Constant(constant) = &routine.nodes[value].op => Some(constant),
                _ => None,
            };
            let Some(variable) = node.op.assigns() else { continue };
            found
                .entry(variable)
                .and_modify(|so_far| *so_far = so_far.filter(|_| *so_far == constant))
                .or_insert(constant);
        }
    }
    let short = |(variable, constant): (Variable, Option<&Constant>)| {
        let constant = constant.filter(|it| it.leaves().len() <= MAX_PROPAGATED && variable.setting().is_none())?;
        Some((variable, constant.clone()))
    };
    found.into_iter().filter_map(short).collect()
}

/// Gives each node to a rule, in their order. Says whether any has changed.
pub(super) fn apply(
    graph: &mut Graph,
    mut rule: impl FnMut(&mut Site) -> Option<NodeId>,
    constants: &HashMap<Variable, Constant>,
) -> bool {
    let facts = graph.facts();
    graph.change(|program| {
        let (conduct, mut has_changed) = (Conduct::of_each(program), false);
        for (number, old_facts) in facts.iter().enumerate() {
            let (old, mut values, mut facts) = (&program.routines[number], Values::new(program, &conduct), Vec::new());
            let (mut routine, mut kept) = (old.clone(), 0);
            routine.rebuild(|nodes, id, mut node| {
                if old.starts_a_block(id) {
                    values.start_block();
                }
                let fact = old_facts[id].unwrap_or(Fact::UNKNOWN | Fact::UNSET);
                if let (&Op::Load(variable), false) = (&node.op, fact.maybe_unset) {
                    node.cannot_fail = true;
                    if let Some(constant) = constants.get(&variable) {
                        (node.op, has_changed) = (Op::Constant(constant.clone()), true);
                    }
                }
                let mut site =
                    Site { program, nodes, facts: &mut facts, values: &mut values, node: &node, kept: &mut kept };
                let replaced = if fact.maybe_unset { None } else { rule(&mut site) };
                has_changed |= replaced.is_some();
                let value = replaced.unwrap_or_else(|| site.add(node.clone()));
                nodes[value].is_named |= node.is_named;
                facts[value] = fact.checked();
                value
            });
            routine.locals.extend((0..kept).map(|_| program.variable("kept")));
            program.routines[number] = routine;
        }
        has_changed
    })
}
