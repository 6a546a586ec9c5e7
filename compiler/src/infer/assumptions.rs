//! Builds the graph and infers its facts, again if those refute what the graph has assumed. The
//! entry point is [`settle`].

use super::{Inference, Instance, infer};
use crate::fact::Fact;
use crate::flow::{self, Assumption, Claim, Node, Op, Program, Refuted};
use crate::goal::Goal;
use crate::source::{Result, Source, Span};
use crate::syntax::ast;
use carrier_runtime::language::ranks::Rank;
use carrier_runtime::language::scalar::Kind;
use std::collections::{HashMap, HashSet};

/// One refutation can lead to the next. After this many rounds, nothing is assumed.
const MAX_ROUNDS: usize = 3;

pub fn settle(tree: &ast::Program, source: &Source, goal: &Goal) -> Result<(Program, Inference)> {
    let mut spans = HashSet::new();
    for round in 0.. {
        let refuted = if round < MAX_ROUNDS { Refuted::Some(spans.clone()) } else { Refuted::All };
        let program = flow::build(tree, source, goal, &refuted)?;
        let inference = infer(&program, goal);
        let wrong = refutations(&program, &inference);
        if wrong.is_empty() {
            return Ok((program, inference));
        }
        spans.extend(wrong);
    }
    unreachable!("a graph without assumptions has no refutation")
}

fn refutations(program: &Program, inference: &Inference) -> Vec<Span> {
    let mut by_routine: HashMap<usize, Vec<&Instance>> = HashMap::new();
    for instance in inference.reachable.iter().map(|&id| &inference.instances[id]) {
        by_routine.entry(instance.routine).or_default().push(instance);
    }
    let fails = |assumption: &&Assumption| {
        let is_refuted = |all: &Vec<&Instance>| all.iter().any(|instance| !holds(assumption, instance));
        by_routine.get(&assumption.routine).is_some_and(is_refuted) || may_change_its_row(program, assumption)
    };
    program.assumptions.iter().filter(fails).map(|assumption| assumption.span).collect()
}

/// No branch may go into a loop, so only its own nodes run between its rounds.
fn may_change_its_row(program: &Program, Assumption { routine, nodes, claim, .. }: &Assumption) -> bool {
    let (routine, &Claim::Row { until }) = (&program.routines[*routine], claim) else { return false };
    let Op::Load(matrix) = routine.nodes[nodes[0]].op else { return true };
    let changes = |node: &Node| {
        node.op.assigns() == Some(matrix)
            || node.op.calls().any(|callee| program.routines[callee].effects.assigned.contains(&matrix))
    };
    routine.nodes[nodes[0]..until].iter().any(changes)
}

fn holds(Assumption { nodes, claim, .. }: &Assumption, Instance { body, .. }: &Instance) -> bool {
    let mut facts = nodes.iter().filter(|&&id| body.facts[id].is_some()).map(|&id| body.value(id));
    if *claim == Claim::Blend {
        return <[Fact; 3]>::try_from(facts.collect::<Vec<_>>()).ok().is_none_or(blends);
    }
    if let Claim::Row { .. } = claim {
        let is_row = |[matrix, index]: [Fact; 2]| {
            matrix.ranks.single() == Some(Rank::simple(2)) && index.is_scalar() && index.kinds.is_numeric()
        };
        return <[Fact; 2]>::try_from(facts.collect::<Vec<_>>()).ok().is_none_or(is_row);
    }
    let is_number = |fact: Fact| fact.is_scalar() && fact.kinds.is_numeric();
    facts.all(
        |fact| if *claim == Claim::Numbers { is_number(fact) } else { fact.ranks.single() == Some(Rank::simple(1)) },
    )
}

fn blends([new, mask, old]: [Fact; 3]) -> bool {
    let is_simple = old.ranks.single().is_some_and(|rank| rank.implicit == 0);
    let are_alike = (new.kinds | old.kinds).is_numeric() || (new.kinds | old.kinds).is_text();
    new.is_scalar() && is_simple && mask.ranks == old.ranks && mask.kinds.list() == [Kind::Bool] && are_alike
}
