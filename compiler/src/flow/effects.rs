//! Works out each routine's [`Effects`] under dynamic scope. The entry point is [`resolve`].

use super::{Effects, Exit, Op, Program, Routine};
use carrier_runtime::abi::Fault;
use std::collections::BTreeSet;

pub fn resolve(program: &mut Program) {
    let routines = &mut program.routines;
    let callees: Vec<BTreeSet<usize>> =
        routines.iter().map(|routine| routine.nodes.iter().flat_map(|node| node.op.calls()).collect()).collect();
    let mut callers = vec![Vec::new(); routines.len()];
    for (caller, callees) in callees.iter().enumerate() {
        callees.iter().for_each(|&callee| callers[callee].push(caller));
    }
    let mut stale: BTreeSet<usize> = (0..routines.len()).collect();
    while let Some(number) = stale.pop_first() {
        let effects = effects(&routines[number], callees[number].iter().map(|&callee| &routines[callee].effects));
        if effects != routines[number].effects {
            routines[number].effects = effects;
            stale.extend(&callers[number]);
        }
    }
}

fn effects<'a>(routine: &Routine, callees: impl Iterator<Item = &'a Effects>) -> Effects {
    let mut all = Effects {
        stops: routine.blocks.iter().any(|block| matches!(block.exit, Exit::Raise(Fault::Stop, _))),
        ..Effects::default()
    };
    for callee in callees {
        all.free.extend(&callee.free);
        all.assigned.extend(&callee.assigned);
        all.stops |= callee.stops;
    }
    all.exposed = all.free.intersection(&routine.locals).copied().collect();
    for node in &routine.nodes {
        if let Op::Load(variable) = node.op {
            all.free.insert(variable);
        }
        all.free.extend(node.op.assigns());
        all.assigned.extend(node.op.assigns());
    }
    for variables in [&mut all.free, &mut all.assigned] {
        variables.retain(|variable| variable.setting().is_none() && !routine.locals.contains(variable));
    }
    all
}
