//! Gives each web of a local variable a variable of its own, so that what is known of one value does not
//! depend on what else its name has held. The entry point is [`rename`].
//!
//! First it coalesces: an array that is taken from a variable, changed under another name and handed back
//! is changed under the first. So `V←V SET I` changes V in place once `SET` is inlined.

use super::Graph;
use crate::flow::{Block, Exit, Form, Liveness, Node, NodeId, Op, Program, Routine, Variable};
use carrier_runtime::language::primitive::Primitive;
use std::collections::{BTreeSet, HashMap};

pub fn rename(graph: &mut Graph) {
    graph.change(|program| {
        let mut has_changed = false;
        for number in 0..program.routines.len() {
            let mut routine = program.routines[number].clone();
            has_changed |= coalesce(program, &mut routine) | split(program, &mut routine);
            program.routines[number] = routine;
        }
        has_changed
    });
}

/// Says whether any copy has gone.
fn coalesce(program: &Program, routine: &mut Routine) -> bool {
    // The nodes that read or assign each variable, in their order.
    let mut mentions: HashMap<Variable, Vec<NodeId>> = HashMap::new();
    for (id, node) in routine.nodes.iter().enumerate() {
        program.reads(&node.op).chain(node.op.assigns()).for_each(|it| mentions.entry(it).or_default().push(id));
    }
    let mut has_changed = false;
    for block in routine.blocks.clone().iter().filter(|block| block.handler.is_none()) {
        for copy in block.nodes.clone().rev() {
            let Some([source, target]) = coalescible(program, routine, block, copy, &mentions) else { continue };
            let renamed = mentions.remove(&source).expect("the copy mentions it");
            renamed.iter().for_each(|&id| routine.nodes[id].op.variable_mut().into_iter().for_each(|it| *it = target));
            let all = mentions.entry(target).or_default();
            all.extend(renamed);
            all.sort_unstable();
            has_changed = true;
        }
    }
    if has_changed {
        routine.rebuild(|nodes, _, node| match node.op {
            Op::Store(variable, value) if is_current_value(program, nodes, value, variable) => Routine::NO_VALUE,
            _ => node.push_to(nodes),
        });
    }
    has_changed
}

/// Whether a node loads a variable, which none of the nodes after it assigns.
fn is_current_value(program: &Program, nodes: &[Node], id: NodeId, variable: Variable) -> bool {
    matches!(nodes[id].op, Op::Load(own) if own == variable)
        && variable.setting().is_none()
        && nodes[id..].iter().all(|node| program.writes(&node.op).all(|written| written != variable))
}

/// The source and the target of a copy, if the source lives only in the nodes before it, where the target is dead.
fn coalescible(
    program: &Program,
    routine: &Routine,
    block: &Block,
    copy: NodeId,
    mentions: &HashMap<Variable, Vec<NodeId>>,
) -> Option<[Variable; 2]> {
    let nodes = &routine.nodes;
    let Op::Store(target, load) = nodes[copy].op else { return None };
    let Op::Load(source) = nodes[load].op else { return None };
    let (first, last) = (*mentions[&source].first()?, *mentions[&source].last()?);
    let starts_from_the_target =
        |value: NodeId| nodes[value].op == Op::Load(target) || extended(routine, target, value).is_some();
    let is_temporary = routine.is_private(source)
        && routine.result != Some(source)
        && (first >= block.nodes.start && last == load)
        && matches!(nodes[first].op, Op::Store(_, value) if starts_from_the_target(value));
    let is_over = |&id: &NodeId| id >= copy || (id < first && nodes[id].last_use <= first);
    // After an error, nothing may look at the target.
    let is_unseen = target.setting().is_none() && (routine.locals.contains(&target) || !program.has_traps);
    (is_temporary && is_unseen && source != target && mentions[&target].iter().all(is_over)).then_some([source, target])
}

/// Sets of definitions, as a union-find forest.
#[derive(Default)]
struct Webs(Vec<usize>);

impl Webs {
    fn add(&mut self) -> usize {
        self.0.push(self.0.len());
        self.0.len() - 1
    }

    fn find(&mut self, mut web: usize) -> usize {
        while self.0[web] != web {
            self.0[web] = self.0[self.0[web]];
            web = self.0[web];
        }
        web
    }

    fn join(&mut self, a: usize, b: usize) {
        let [a, b] = [a, b].map(|web| self.find(web));
        self.0[a] = b;
    }
}

/// The load of the old value in `V←V,X`, `V←X,V` or `V←N↓V`, which are done in place.
fn extended(routine: &Routine, variable: Variable, value: NodeId) -> Option<NodeId> {
    let op @ Op::Apply { form: Form::Plain(f), .. } = &routine.nodes[value].op else { return None };
    let loads_it = |&id: &NodeId| matches!(routine.nodes[id].op, Op::Load(own) if own == variable);
    matches!(f.primitive(), Some(Primitive::Catenate | Primitive::Drop))
        .then(|| op.arguments().into_iter().find(loads_it))?
}

/// The locals that can have several webs. One that a trap's handler reads stays as it is.
fn divisible(routine: &Routine, liveness: &Liveness) -> BTreeSet<Variable> {
    let mut assigned: BTreeSet<Variable> = routine.left.into_iter().chain(routine.right).collect();
    let stored = routine.nodes.iter().filter_map(|node| if let Op::Store(it, _) = node.op { Some(it) } else { None });
    let mut found: BTreeSet<Variable> = stored.filter(|&variable| !assigned.insert(variable)).collect();
    let handlers: BTreeSet<usize> = routine.blocks.iter().filter_map(|block| block.handler).collect();
    found.retain(|variable| {
        variable.setting().is_none()
            && routine.locals.contains(variable)
            && handlers.iter().all(|&handler| !liveness.live_in[handler].contains(variable))
    });
    found
}

/// Says whether any variable has had several webs.
fn split(program: &mut Program, routine: &mut Routine) -> bool {
    let liveness = Liveness::of(program, routine);
    let (variables, mut webs) = (divisible(routine, &liveness), Webs::default());
    let at_start: Vec<HashMap<Variable, usize>> = (liveness.live_in.iter())
        .map(|live| live.intersection(&variables).map(|&variable| (variable, webs.add())).collect())
        .collect();
    // A web that the caller or a callee sees keeps its name.
    let mut seen: Vec<(Variable, usize)> = at_start[0].iter().map(|(&variable, &web)| (variable, web)).collect();
    let mut web_of: Vec<Option<usize>> = vec![None; routine.nodes.len()];
    for (block, start) in routine.blocks.iter().zip(&at_start) {
        let mut current = start.clone();
        for id in block.nodes.clone() {
            let op = &routine.nodes[id].op;
            if let &Op::Store(variable, value) = op
                && variables.contains(&variable)
            {
                let old = extended(routine, variable, value).and_then(|load| web_of[load]);
                current.insert(variable, old.unwrap_or_else(|| webs.add()));
            }
            web_of[id] = op.variable().and_then(|variable| current.get(&variable).copied());
            let free = op.calls().flat_map(|callee| &program.routines[callee].effects.free);
            seen.extend(free.filter_map(|&variable| Some((variable, *current.get(&variable)?))));
        }
        if let (Exit::Return, Some(result)) = (&block.exit, routine.result) {
            seen.extend(current.get(&result).map(|&web| (result, web)));
        }
        for (variable, &web) in block.exit.successors().into_iter().flat_map(|next| &at_start[next]) {
            webs.join(current[variable], web);
        }
    }

    let mut names: HashMap<usize, Variable> = seen.iter().map(|&(variable, web)| (webs.find(web), variable)).collect();
    let mut taken: BTreeSet<Variable> = names.values().copied().collect();
    // These names mean something outside the routine, so no private web takes one.
    taken.extend(
        routine.left.into_iter().chain(routine.right).chain(routine.result).chain(routine.effects.exposed.clone()),
    );
    let before = program.names.len();
    for (node, web) in routine.nodes.iter_mut().zip(web_of) {
        let Some((variable, web)) = node.op.variable_mut().zip(web) else { continue };
        let fresh = || if taken.insert(*variable) { *variable } else { program.variable_like(*variable) };
        *variable = *names.entry(webs.find(web)).or_insert_with(fresh);
    }
    routine.locals.extend((before..program.names.len()).map(Variable));
    program.names.len() > before
}
