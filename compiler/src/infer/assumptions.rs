//! Builds the graph and infers its facts, again if those refute what the graph has assumed. The
//! entry point is [`settle`].

use super::{Inference, Instance, infer};
use crate::fact::Fact;
use crate::flow::{self, Assumption, Claim, Program, Refuted};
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
        by_routine.get(&assumption.routine).is_some_and(is_refuted)
    };
    program.assumptions.iter().filter(fails).map(|assumption| assumption.span).collect()
}

fn holds(Assumption { nodes, claim, .. }: &Assumption, Instance { body, .. }: &Instance) -> bool {
    let mut facts = nodes.iter().filter(|&&id| body.facts[id].is_some()).map(|&id| body.value(id));
    if *claim == Claim::Blend {
        return <[Fact; 3]>::try_from(facts.collect::<Vec<_>>()).ok().is_none_or(blends);
    }
    facts.all(|fact| fact.ranks.single() == Some(Rank::simple(1)))
}

fn blends([new, mask, old]: [Fact; 3]) -> bool {
    let is_simple = old.ranks.single().is_some_and(|rank| rank.implicit == 0);
    let are_alike = (new.kinds | old.kinds).is_numeric() || (new.kinds | old.kinds).is_text();
    new.is_scalar() && is_simple && mask.ranks == old.ranks && mask.kinds.list() == [Kind::Bool] && are_alike
}
