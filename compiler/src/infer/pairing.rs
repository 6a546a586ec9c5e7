//! Whether a function pairs the items of its two arguments place by place, as `+/W×V`, `M/V` and
//! `V[⍋K]` do, but not `A,B` or `A∊B`. A library drops a null's place from both arguments of such a
//! function. The entry points are [`item_pairing`], and [`paired_fields`] for the fields of records.
//!
//! Each answer needs its own evidence, so what neither search knows is [`ItemPairing::Unknown`].
//! `shuffle` proves that the arguments are apart. This file looks for a place where they meet, by
//! following which values line up with an argument. The order of statements is ignored, and a
//! function that is called is followed once for each way in which its arguments line up.

mod shuffle;

use super::{Instance, InstanceId};
use crate::flow::{Block, Callee, Export, Form, Op, Operand, Program, Routine, Variable};
use carrier_runtime::abi::{ItemPairing, PairedFields};
use carrier_runtime::language::primitive::Primitive;
use carrier_runtime::language::ranks::{Reach, Signature};
use shuffle::Field;
use std::collections::{HashMap, HashSet};
use std::ops::BitOr;

const LEFT: u8 = 1;
const RIGHT: u8 = 2;

/// How a value is tied to the arguments. Each field is a set of them.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct Ties {
    /// It has an item for each of theirs.
    items: u8,
    /// It holds indices into them.
    places: u8,
}

impl BitOr for Ties {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self { items: self.items | other.items, places: self.places | other.places }
    }
}

impl Ties {
    fn items(items: u8) -> Self {
        Self { items, places: 0 }
    }

    fn places(places: u8) -> Self {
        Self { items: 0, places }
    }
}

/// `function` is an instance for base arguments.
pub(super) fn item_pairing(program: &Program, instances: &[Instance], function: InstanceId) -> ItemPairing {
    let routine = instances[function].routine;
    if program.routines[routine].left.is_none() || shuffle::ignores_order(program, instances, function) {
        return ItemPairing::Apart;
    }
    let mut search = Search { program, results: HashMap::new(), fields: Variables::new(), pairs: false };
    search.call(routine, [LEFT, RIGHT].map(Ties::items), &HashMap::new());
    if search.pairs { ItemPairing::Paired } else { ItemPairing::Unknown }
}

/// For each argument. Each field is taken in turn as one side, with all that it could meet as the other.
/// `function` is the export's instance for base arguments.
pub(super) fn paired_fields(
    program: &Program,
    instances: &[Instance],
    function: InstanceId,
    export: &Export,
) -> [PairedFields; 2] {
    let Some(records) = export.records.last() else { return Default::default() };
    let nodes = &program.routines[export.routine].nodes;
    let unpacked = |side: usize| {
        records.fields[side].iter().filter_map(move |(name, _)| {
            let store = nodes.iter().position(|node| node.op.assigns().is_some_and(|it| program.name(it) == name))?;
            Some(Field { side, variable: nodes[store].op.assigns()?, store })
        })
    };
    let fields: Vec<Field> = unpacked(0).chain(unpacked(1)).collect();
    let variables: HashSet<Variable> = fields.iter().map(|field| field.variable).collect();
    // Where two fields have one name, the first assignment to it does not stand for both.
    let are_distinct = variables.len() == records.fields.iter().map(Vec::len).sum::<usize>();
    let answer = |name: &str| {
        let is_own = |field: &Field| program.name(field.variable) == name;
        if are_distinct && shuffle::ignores_order_of_field(program, instances, function, &fields, is_own) {
            return ItemPairing::Apart;
        }
        let tied = |field: &Field| (field.variable, Ties::items(if is_own(field) { LEFT } else { RIGHT }));
        let arguments = records.sides().map(|is_record| if is_record { Ties::default() } else { Ties::items(RIGHT) });
        let fields = fields.iter().map(tied).collect();
        let mut search = Search { program, results: HashMap::new(), fields, pairs: false };
        search.call(export.routine, arguments, &HashMap::new());
        if search.pairs { ItemPairing::Paired } else { ItemPairing::Unknown }
    };
    records.fields.each_ref().map(|fields| PairedFields::of(fields.iter().map(|(name, _)| answer(name))))
}

type Variables = HashMap<Variable, Ties>;

struct Search<'a> {
    program: &'a Program,
    /// By the routine, its arguments and its free variables. A call that is under way gives nothing.
    results: HashMap<(usize, [Ties; 2], Vec<Ties>), Ties>,
    /// The names that the outermost call unpacks its records to, until that call starts.
    fields: Variables,
    pairs: bool,
}

impl Search<'_> {
    /// Notes that two values meet place by place. Each is given by the arguments that it lines up with.
    fn meet(&mut self, a: u8, b: u8) {
        self.pairs |= matches!((a, b), (LEFT, RIGHT) | (RIGHT, LEFT));
    }

    fn call(&mut self, number: usize, arguments: [Ties; 2], outer: &Variables) -> Ties {
        let routine = &self.program.routines[number];
        let free = || routine.effects.free.iter().map(|&it| (it, outer.get(&it).copied().unwrap_or_default()));
        let key = (number, arguments, free().map(|(_, ties)| ties).collect());
        if let Some(&known) = self.results.get(&key) {
            return known;
        }
        self.results.insert(key.clone(), Ties::default());
        let bound = [routine.left, routine.right].into_iter().zip(arguments).filter_map(|(it, ties)| Some((it?, ties)));
        let (mut variables, mut before) = (free().chain(bound).collect::<Variables>(), None);
        variables.extend(std::mem::take(&mut self.fields));
        let mut values = vec![Ties::default(); routine.nodes.len()];
        while before.as_ref() != Some(&variables) {
            before = Some(variables.clone());
            for (id, node) in routine.nodes.iter().enumerate() {
                values[id] = self.node(&node.op, &values, &mut variables);
            }
        }
        routine.blocks.iter().for_each(|block| self.shared_subscripts(routine, block, &values));
        let result = routine.result.and_then(|result| variables.get(&result).copied()).unwrap_or_default();
        self.results.insert(key, result);
        result
    }

    /// Arrays meet where straight-line code indexes them by one variable, as in `W[I]×V[I]`.
    fn shared_subscripts(&mut self, routine: &Routine, block: &Block, values: &[Ties]) {
        let mut indexed = HashMap::new();
        for node in &routine.nodes[block.nodes.clone()] {
            if let Op::Index { array, subscripts } = &node.op
                && let [Some(subscript), ..] = subscripts[..]
                && let Op::Load(variable) = routine.nodes[subscript].op
            {
                let sides = indexed.entry(variable).or_insert(0);
                self.meet(*sides, values[*array].items);
                *sides |= values[*array].items;
            }
        }
    }

    fn node(&mut self, op: &Op, values: &[Ties], variables: &mut Variables) -> Ties {
        match op {
            Op::Load(variable) => variables.get(variable).copied().unwrap_or_default(),
            &Op::Store(variable, value) => {
                let held = variables.entry(variable).or_default();
                *held = *held | values[value];
                Ties::default()
            }
            &Op::Niladic(Callee::Defined(number)) => self.call(number, Default::default(), variables),
            Op::Strand(items) | Op::Record(_, items) => {
                let rows = items.iter().map(|&item| values[item]);
                rows.fold(Ties::default(), |all, row| all | Ties::items(row.items))
            }
            Op::Index { array, subscripts } => {
                subscripts.iter().flatten().fold(values[*array], |array, &at| self.select(array, values[at]))
            }
            Op::Amend { variable, subscripts, .. } => {
                let array = variables.get(variable).copied().unwrap_or_default();
                subscripts.iter().flatten().fold(array, |array, &at| self.select(array, values[at]))
            }
            Op::Apply { form, left, right } => {
                self.apply(form, left.map(|left| values[left]), values[*right], variables)
            }
            _ => Ties::default(),
        }
    }

    fn select(&mut self, array: Ties, indices: Ties) -> Ties {
        self.meet(array.items, indices.places);
        Ties { items: indices.items, places: array.places }
    }

    fn apply(&mut self, form: &Form, left: Option<Ties>, right: Ties, variables: &Variables) -> Ties {
        let own = left.unwrap_or_default();
        match *form {
            Form::Plain(Operand { callee, reach, .. }) => {
                // Under ¨ or ⍤, the function may get an item of each.
                let is_each = matches!(reach, Reach::Cells(..=0, ..=0));
                let each = if is_each { self.leafwise(own, right) } else { Ties::default() };
                each | match callee {
                    Callee::Primitive(primitive) => self.primitive(primitive, own, right),
                    Callee::Defined(number) => {
                        let Signature { left: a, right: b, .. } = self.program.routines[number].signature;
                        if a.base == 0 && b.base == 0 && reach == Reach::Declared {
                            self.leafwise(own, right)
                        } else {
                            self.call(number, [own, right], variables)
                        }
                    }
                }
            }
            // The rows of a strand of both meet.
            Form::Major(..)
            | Form::Reduce(Operand { reach: Reach::Major, .. })
            | Form::Scan(Operand { reach: Reach::Major, .. }) => {
                self.meet(right.items & LEFT, right.items & RIGHT);
                Ties::items(right.items)
            }
            Form::Inner(..) => {
                self.meet(own.items, right.items);
                Ties::default()
            }
            Form::Scan(_) => Ties::items(right.items),
            Form::Reduce(_) => Ties::places(right.places),
            Form::Outer(..) => Ties::default(),
        }
    }

    /// An index stays one under arithmetic with what is tied to nothing.
    fn leafwise(&mut self, left: Ties, right: Ties) -> Ties {
        self.meet(left.items, right.items);
        if left == Ties::default() || right == Ties::default() {
            left | right
        } else {
            Ties::items(left.items | right.items)
        }
    }

    fn primitive(&mut self, primitive: Primitive, left: Ties, right: Ties) -> Ties {
        use Primitive::*;
        match primitive {
            _ if primitive.is_scalar() => self.leafwise(left, right),
            Laminate | Decode | MatrixDivide => self.leafwise(left, right),
            Replicate | Partition | Cut => {
                self.meet(left.items, right.items);
                right
            }
            Transpose => {
                self.meet(right.items & LEFT, right.items & RIGHT);
                right
            }
            Select | Item | Pick => self.select(right, left),
            Member => Ties::items(left.items),
            IndexOf | Interval => Ties { items: right.items, places: left.items },
            GradeUp | GradeDown => Ties { items: right.items, places: right.items },
            Where | Group => Ties::places(right.items),
            Firsts | Find => Ties::items(right.items),
            // These move items to other places.
            First | Reverse | Rotate | Take | Drop => Ties::places(right.places),
            Ravel | Unpack => right,
            _ => Ties::default(),
        }
    }
}
