//! Drops the work on the fields that nothing uses, back to their readers. The entry point is [`prune`].

use super::draft::Draft;
use crate::flow::{Constant, NodeId, Op, Program, Routine, Variable};
use carrier_runtime::language::fields::{BETWEEN, Field, Fields, UNREAD};
use carrier_runtime::language::scalar::{Scalar, to_char};
use std::collections::{BTreeMap, HashMap, HashSet};

/// A variable, with its routine if no other can see it.
type Place = (Option<usize>, Variable);

/// A routine and one of its nodes.
type Site = (usize, NodeId);

struct Marks<'a> {
    program: &'a Program,
    writers: HashMap<Place, Vec<Site>>,
    needed: HashSet<Site>,
}

fn place(program: &Program, routine: usize, variable: Variable) -> Place {
    (program.routines[routine].is_private(variable).then_some(routine), variable)
}

impl Marks<'_> {
    fn need(&mut self, site: Site) {
        let mut pending = vec![site];
        while let Some(site @ (routine, id)) = pending.pop() {
            let op = &self.program.routines[routine].nodes[id].op;
            if self.needed.insert(site) {
                pending.extend(op.arguments().into_iter().map(|argument| (routine, argument)));
                let read = op.variable().filter(|_| !matches!(op, Op::Store(..)));
                let writers = read.and_then(|variable| self.writers.remove(&place(self.program, routine, variable)));
                pending.extend(writers.into_iter().flatten());
            }
        }
    }
}

fn needed(program: &Program, drafts: &BTreeMap<usize, Draft>) -> HashSet<Site> {
    let mut marks = Marks { program, writers: HashMap::new(), needed: HashSet::new() };
    let outlive_the_run = &program.routines[program.top].effects.free;
    let mut roots = Vec::new();
    for (number, routine) in program.routines.iter().enumerate() {
        for (id, node) in routine.nodes.iter().enumerate() {
            let assigned = node.op.assigns();
            let is_seen = assigned.is_some_and(|it| {
                Some(it) == routine.result || outlive_the_run.contains(&it) || it.setting().is_some()
            });
            let is_optional = drafts.get(&number).is_some_and(|draft| draft.optional.contains(&id));
            roots.extend((is_seen || !is_optional).then_some((number, id)));
            if let Some(variable) = assigned {
                marks.writers.entry(place(program, number, variable)).or_default().push((number, id));
            }
        }
        roots.extend(routine.blocks.iter().filter_map(|block| Some((number, block.exit.argument()?))));
    }
    roots.into_iter().for_each(|root| marks.need(root));
    for (&number, draft) in drafts {
        for check in draft.checks.iter().rev() {
            if !check.iter().any(|&id| marks.needed.contains(&(number, id))) {
                marks.need((number, check[0]));
            }
        }
    }
    marks.needed
}

/// The reader's items without the fields that are not wanted, and the places of the others among all the fields.
fn fewer_fields(items: &Constant, mut is_wanted: Vec<bool>) -> (Constant, Vec<usize>) {
    let character = |leaf: &Scalar| if let Scalar::Char(code) = *leaf { Some(to_char(code)) } else { None };
    let text: String = items.leaves().iter().filter_map(character).collect();
    let fields = Fields::parse(&text).expect("the items have been read before").list;
    if !is_wanted.contains(&true) {
        is_wanted[fields.iter().position(Field::is_titled).unwrap_or(0)] = true;
    }
    // The titles of the others still tell which line has the titles.
    let mut flags = fields.iter().zip(&is_wanted);
    let item = |item: &str| match Fields::parse(item).ok().and_then(|_| flags.next()) {
        Some((field, false)) => field.is_titled().then(|| format!("{UNREAD}{}", field.place)),
        _ => Some(item.to_string()),
    };
    let text = text.split(BETWEEN).filter_map(item).collect::<Vec<_>>().join(&BETWEEN.to_string());
    let kept = (0..fields.len()).filter(|&at| is_wanted[at]).collect();
    (Constant::vector(true, text.chars().map(|c| Scalar::Char(c.into()))), kept)
}

/// Has a reader parse only the columns that are used. Gives the column that its own node now stands for.
fn read_less(routine: &mut Routine, columns: &[NodeId], is_used: Vec<bool>) -> NodeId {
    let sides = |routine: &Routine, id: NodeId| match routine.nodes[id].op {
        Op::Apply { left: Some(items), right, .. } => (items, right),
        _ => unreachable!("a column comes from a reader"),
    };
    let written = sides(routine, columns[0]).0;
    let Op::Constant(items) = &routine.nodes[written].op else { unreachable!("it is written out") };
    let (items, kept) = fewer_fields(items, is_used);
    routine.nodes[written].op = Op::Constant(items.clone());
    for (number, &place) in kept.iter().enumerate().skip(1) {
        let (left, right) = sides(routine, columns[place]);
        routine.nodes[left].op = Op::Constant(items.clone());
        routine.nodes[right].op = Op::Constant(Constant::Scalar(Scalar::Int(number as i64)));
    }
    columns[kept[0]]
}

pub fn prune(program: &mut Program, drafts: &BTreeMap<usize, Draft>) {
    let needed = needed(program, drafts);
    for (&number, draft) in drafts.iter() {
        let (routine, is_needed) = (&mut program.routines[number], |id| needed.contains(&(number, id)));
        let users =
            (0..routine.nodes.len()).filter(|&id| is_needed(id)).flat_map(|id| routine.nodes[id].op.arguments());
        let used: HashSet<NodeId> =
            users.chain(routine.blocks.iter().filter_map(|block| block.exit.argument())).collect();
        let (mut readers, mut moved) = (HashMap::new(), HashMap::new());
        for columns in &draft.readings {
            let first = read_less(routine, columns, columns.iter().map(|column| used.contains(column)).collect());
            readers.extend((first != columns[0]).then_some((first, columns[0])));
        }
        routine.rebuild(|nodes, id, mut node| {
            // What has lost its last user is still computed, for its errors.
            node.is_named |= node.op.has_value() && !used.contains(&id);
            let new = match readers.get(&id) {
                Some(reader) => moved[reader],
                None if is_needed(id) => node.push_to(nodes),
                None => Routine::NO_VALUE,
            };
            *moved.entry(id).or_insert(new)
        });
    }
}
