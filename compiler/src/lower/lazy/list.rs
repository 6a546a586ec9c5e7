//! [`List`]: a delayed array of rank 1 or more, the four forms that it takes, and how each is walked.

use super::progression::Progression;
use super::store::{Run, Store};
use super::with_leaf::WithLeaf;
use super::{Atom, Cx, Declined, Res, UNROLLED, cost};
use crate::loops::emit::Nest;
use crate::loops::ir::Val;
use carrier_runtime::language::scalar::Kind;
use std::cell::{OnceCell, RefCell};
use std::rc::Rc;

pub const SEVERAL_USES: &str = "it is costly, and has several uses";

#[derive(Clone)]
#[expect(clippy::large_enum_variant, reason = "few are alive at once, and most are lists")]
pub enum Lazy {
    Atom(Atom),
    List(List),
}

/// Emits the code for the item at a place, from 0.
pub type At = Rc<dyn Fn(&mut Cx, Val) -> Res<Lazy>>;
/// Takes an item, and a truth value if it is only an item while that is 1.
pub type Visit<'v> = &'v mut dyn FnMut(&mut Cx, Lazy, Option<Val>) -> Res<()>;
pub type Push = Rc<dyn Fn(&mut Cx, Visit) -> Res<()>>;
pub type VisitPiece<'v> = &'v mut dyn FnMut(&mut Cx, List) -> Res<()>;
pub type Chain = Rc<dyn Fn(&mut Cx, VisitPiece) -> Res<()>>;
/// Gives what comes of some of the underlying items: a count of them, from a place.
pub type Divide = Rc<dyn Fn(&mut Cx, Val, Val) -> Res<List>>;
pub type Cells = Rc<dyn Fn(&mut Cx, usize) -> Res<At>>;

#[derive(Clone)]
pub enum Form {
    /// Any item can be had. With a `run`, the items lie side by side in memory, as a kernel takes them.
    Indexed { len: Val, at: At, run: Option<Run> },
    /// The items come in order, from a scan or a filter. There are at most `bound`; without
    /// `masked`, exactly that many. Only atoms come with a mask.
    Pushed { bound: Val, masked: bool, push: Push },
    /// A few lists, one after another, none of them joined.
    Joined(Rc<[List]>),
    /// Any number of lists, one after another.
    Chained(Chain),
}

/// The list's first `axes` are those of a stored array, so a result can share their edge vectors.
#[derive(Clone)]
pub struct Shape {
    pub store: Rc<Store>,
    pub axes: usize,
}

impl Shape {
    /// The same, with offsets in the place of any stride.
    pub fn in_memory(&self, cx: &mut Cx) -> Res<Self> {
        Ok(Self { store: self.store.with_offsets(cx, self.axes)?, axes: self.axes })
    }
}

/// The nodes at each depth from 2 to `depth` can be had by their numbers in the shape's store, so
/// one loop can take them all. `cells` gets the depth, and emits any check of shapes that is due.
#[derive(Clone)]
pub struct Flat {
    pub depth: usize,
    pub cells: Cells,
}

#[derive(Clone)]
pub struct List {
    pub rank: usize,
    pub form: Form,
    pub cost: u32,
    /// The length of a joined or a chained list, if it is known without its parts' own.
    pub length: Option<Val>,
    pub shape: Option<Shape>,
    pub flat: Option<Flat>,
    pub progression: Option<Progression>,
    /// For what comes of a filter on indexed lists: a part of it, and the cost of an item.
    pub divide: Option<(Divide, u32)>,
    /// For such a filter itself: the mask and the items.
    pub filter: Option<Rc<(List, List)>>,
    /// Its atoms are picked from anywhere, which is quick only in a loop that does little else.
    pub is_scattered: bool,
    /// It is fills, of which there are often none.
    pub is_padding: bool,
    /// Its items are these stored nodes, even if they do not lie side by side.
    pub nodes: Option<Run>,
    /// Its items come so from stored ones; or it is such rows, flattened.
    pub with_leaf: Option<WithLeaf>,
    kind: Rc<OnceCell<Kind>>,
}

impl From<Atom> for Lazy {
    fn from(atom: Atom) -> Self {
        Self::Atom(atom)
    }
}

impl From<List> for Lazy {
    fn from(list: List) -> Self {
        Self::List(list)
    }
}

impl Lazy {
    /// The one item of a condition, or of a branch.
    pub fn only_item(self, cx: &mut Cx) -> Res<Atom> {
        let Self::List(list) = self else { return self.atom() };
        let (len, at) = list.random_access(cx)?;
        cx.give_up_unless_equal(len, Val::Int(1));
        at(cx, Val::Int(0)).and_then(|item| item.only_item(cx))
    }

    pub fn rank(&self) -> usize {
        if let Self::List(list) = self { list.rank } else { 0 }
    }

    pub fn cost(&self) -> u32 {
        if let Self::List(list) = self { list.cost } else { cost::VIEW }
    }

    pub fn atom(self) -> Res<Atom> {
        if let Self::Atom(atom) = self { Ok(atom) } else { Err(Declined) }
    }

    pub fn list(self) -> Res<List> {
        if let Self::List(list) = self { Ok(list) } else { Err(Declined) }
    }

    /// With leading axes of length one up to the given rank.
    pub fn promoted(self, rank: usize) -> Self {
        (self.rank()..rank).fold(self, |item, _| List::repeat(item, Val::Int(1)).into())
    }

    pub fn kind(&self, cx: &mut Cx) -> Res<Kind> {
        match self {
            Self::Atom(atom) => Ok(atom.kind),
            Self::List(list) => list.kind(cx),
        }
    }

    /// Emits the checks of every element. Whatever only reads is pruned later, loops and all.
    pub fn look_for_errors(&self, cx: &mut Cx) -> Res<()> {
        match self {
            Self::Atom(atom) => Ok(_ = cx.finite(*atom)),
            Self::List(list) => list.each(cx, &mut |cx, item| item.look_for_errors(cx)),
        }
    }

    /// The same value, fit to be used for every item of another list.
    pub fn repeatable(self, cx: &mut Cx) -> Res<Self> {
        match self {
            Self::Atom(atom) => Ok(cx.finite(atom).into()),
            Self::List(list) if list.cost <= cost::REPEATABLE && matches!(list.form, Form::Indexed { .. }) => {
                Ok(list.into())
            }
            Self::List(list) => Ok(list.stored(cx)?.into()),
        }
    }

    /// The same value. All who ask for a leaf in one turn of a loop get the same one.
    pub fn leaf_by_leaf(self, cx: &mut Cx) -> Res<Self> {
        match self {
            Self::List(list @ List { form: Form::Indexed { .. }, .. }) => Ok(list.by_turns(Self::leaf_by_leaf).into()),
            other => other.shareable(cx),
        }
    }

    /// The same value, fit to be used a few times. Of a costly list of lists, each row is stored
    /// as its turn comes, and serves all the uses in that turn.
    pub fn shareable(self, cx: &mut Cx) -> Res<Self> {
        let Self::List(list) = self else { return Ok(self) };
        match &list.form {
            Form::Indexed { .. } | Form::Joined(_) if list.cost <= cost::SHAREABLE => Ok(list.into()),
            Form::Indexed { .. } if list.rank > 1 => Ok(list.by_turns(Self::shareable).into()),
            _ => Ok(list.stored_since(cx, SEVERAL_USES)?.into()),
        }
    }
}

impl List {
    /// The same list. If it is indexed, all who ask for an item in one turn of a loop get the same one, which `prepare`
    /// has made fit for that.
    pub fn by_turns(self, prepare: fn(Lazy, &mut Cx) -> Res<Lazy>) -> Self {
        let Form::Indexed { len, at: inner, .. } = self.form.clone() else { return self };
        let items = RefCell::new(Vec::<(Val, u32, Lazy)>::new());
        let at = move |cx: &mut Cx, place| {
            items.borrow_mut().retain(|&(_, scope, _)| cx.is_open(scope));
            if let Some((.., item)) = items.borrow().iter().find(|&&(had, ..)| had == place) {
                return Ok(item.clone());
            }
            let item = prepare(inner(cx, place)?, cx)?;
            items.borrow_mut().push((place, cx.scope(), item.clone()));
            Ok(item)
        };
        Self { shape: self.shape, ..Self::indexed(self.rank, len, self.cost, at) }
    }

    pub fn new(rank: usize, form: Form, cost: u32) -> Self {
        Self {
            rank,
            form,
            cost,
            length: None,
            shape: None,
            flat: None,
            progression: None,
            divide: None,
            filter: None,
            is_scattered: false,
            is_padding: false,
            nodes: None,
            with_leaf: None,
            kind: Rc::default(),
        }
    }

    pub fn indexed(rank: usize, len: Val, cost: u32, at: impl Fn(&mut Cx, Val) -> Res<Lazy> + 'static) -> Self {
        Self::new(rank, Form::Indexed { len, at: Rc::new(at), run: None }, cost)
    }

    pub fn pushed(rank: usize, bound: Val, masked: bool, push: impl Fn(&mut Cx, Visit) -> Res<()> + 'static) -> Self {
        Self::new(rank, Form::Pushed { bound, masked, push: Rc::new(push) }, cost::HEAVY)
    }

    pub fn chained(rank: usize, chain: impl Fn(&mut Cx, VisitPiece) -> Res<()> + 'static) -> Self {
        Self::new(rank, Form::Chained(Rc::new(chain)), cost::HEAVY)
    }

    pub fn repeat(item: Lazy, count: Val) -> Self {
        let unchecked = matches!(item, Lazy::Atom(Atom { unchecked: true, .. }));
        Self::indexed(item.rank() + 1, count, item.cost() + u32::from(unchecked), move |_, _| Ok(item.clone()))
    }

    /// The parts have one rank and one kind, and there is at least one.
    pub fn joined(parts: impl IntoIterator<Item = Self>) -> Self {
        let mut parts: Vec<Self> = parts.into_iter().flat_map(|part| part.parts()).collect();
        let first = parts[0].clone();
        parts.retain(|part| part.known_len() != Some(0));
        match parts.len() {
            0 => first,
            1 => parts.remove(0),
            _ => Self::new(
                first.rank,
                Form::Joined(parts.as_slice().into()),
                parts.iter().fold(0, |cost, part| cost.max(part.cost)),
            ),
        }
    }

    pub fn parts(&self) -> Vec<Self> {
        if let Form::Joined(parts) = &self.form { parts.to_vec() } else { vec![self.clone()] }
    }

    /// Its items in memory, if they lie side by side there, in cells of any width.
    pub fn run(&self) -> Option<&Run> {
        match &self.form {
            Form::Indexed { run: Some(run), .. } => Some(run),
            _ => self.nodes.as_ref().filter(|nodes| nodes.store.is_narrow()),
        }
    }

    pub fn with_length(self, length: Option<Val>) -> Self {
        Self { length, ..self }
    }

    /// The same list, stored if a loop would be needed to find its length.
    pub fn measured(self, cx: &mut Cx) -> Res<Self> {
        if self.ready_len(cx).is_some() { Ok(self) } else { self.stored(cx) }
    }

    pub fn with_kind(self, kind: Kind) -> Self {
        Self { kind: Rc::new(kind.into()), ..self }
    }

    /// The length, if no loop is needed to find it.
    pub fn ready_len(&self, cx: &mut Cx) -> Option<Val> {
        match &self.form {
            Form::Indexed { len, .. } | Form::Pushed { bound: len, masked: false, .. } => Some(*len),
            Form::Joined(_) if self.length.is_some() => self.length,
            Form::Joined(parts) => {
                parts.iter().try_fold(Val::Int(0), |total, part| part.ready_len(cx).map(|len| cx.add(total, len)))
            }
            _ => None,
        }
    }

    /// The length, if it is a constant.
    pub fn known_len(&self) -> Option<i64> {
        match &self.form {
            Form::Indexed { len, .. } | Form::Pushed { bound: len, masked: false, .. } => len.as_int(),
            Form::Joined(parts) => parts.iter().map(Self::known_len).sum(),
            _ => None,
        }
    }

    pub fn len(&self, cx: &mut Cx) -> Res<Val> {
        if let Some(len) = self.ready_len(cx) {
            return Ok(len);
        }
        let total = cx.variable_from(Val::Int(0));
        self.each_piece(cx, &mut |cx, piece| match piece.ready_len(cx) {
            Some(len) => Ok(_ = cx.bump(total, len)),
            None => piece.each_masked(cx, &mut |cx, _, keep| Ok(_ = cx.bump(total, keep.unwrap_or(Val::Int(1))))),
        })?;
        Ok(cx.get(total))
    }

    /// Visits the indexed and pushed lists that this one is made of.
    pub fn each_piece(&self, cx: &mut Cx, visit: VisitPiece) -> Res<()> {
        match &self.form {
            Form::Joined(parts) => parts.iter().try_for_each(|part| part.each_piece(cx, visit)),
            Form::Chained(chain) => chain(cx, &mut |cx, piece| piece.each_piece(cx, visit)),
            _ => visit(cx, self.clone()),
        }
    }

    pub fn each_masked(&self, cx: &mut Cx, visit: Visit) -> Res<()> {
        match &self.form {
            Form::Indexed { len, at, .. } => {
                cx.each_index(*len, self.rank == 1 && self.cost < cost::HEAVY, |cx, place| {
                    let item = at(cx, place)?;
                    visit(cx, item, None)
                })
            }
            Form::Pushed { push, .. } => push(cx, visit),
            _ => self.each_piece(cx, &mut |cx, piece| piece.each_masked(cx, visit)),
        }
    }

    pub fn each(&self, cx: &mut Cx, visit: &mut dyn FnMut(&mut Cx, Lazy) -> Res<()>) -> Res<()> {
        self.each_masked(cx, &mut |cx, item, keep| match keep {
            Some(keep) => cx.when(keep, false, |cx| visit(cx, item)),
            None => visit(cx, item),
        })
    }

    /// The kind of the leaves, found by emitting the code for one of them.
    pub fn kind(&self, cx: &mut Cx) -> Res<Kind> {
        if let Some(&kind) = self.kind.get() {
            return Ok(kind);
        }
        let mut found: Option<Kind> = None;
        self.sample(cx, &mut |cx, item| {
            item.kind(cx).map(|kind| found = Some(found.map_or(kind, |other| other.join(kind))))
        })?;
        let kind = found.filter(|&kind| kind != Kind::Mixed).ok_or(Declined)?;
        Ok(*self.kind.get_or_init(|| kind))
    }

    /// The least and the greatest that a leaf which is no float can be.
    pub fn bounds(&self, cx: &mut Cx) -> Res<(i64, i64)> {
        let mut found: Option<(i64, i64)> = None;
        self.sample(cx, &mut |cx, item| {
            let (low, high) = match item {
                Lazy::Atom(atom) => (atom.low, atom.high),
                Lazy::List(list) => list.bounds(cx)?,
            };
            found = Some(found.map_or((low, high), |other| (other.0.min(low), other.1.max(high))));
            Ok(())
        })?;
        Ok(found.unwrap_or((i64::MIN, i64::MAX)))
    }

    /// Visits items or pieces that stand for all, in code that is thrown away.
    fn sample(&self, cx: &mut Cx, note: &mut dyn FnMut(&mut Cx, Lazy) -> Res<()>) -> Res<()> {
        cx.check_effort()?;
        cx.probe(|cx| match &self.form {
            Form::Indexed { at, .. } => {
                let anywhere = cx.any_atom(Kind::Int).val;
                at(cx, anywhere).and_then(|item| note(cx, item))
            }
            Form::Pushed { push, .. } => push(cx, &mut |cx, item, _| note(cx, item)),
            _ => self.each_piece(cx, &mut |cx, piece| note(cx, piece.into())),
        })
    }

    /// The length and any item, after storing the list if that is the only way to them.
    pub fn random_access(&self, cx: &mut Cx) -> Res<(Val, At)> {
        match &self.form {
            Form::Indexed { len, at, .. } => Ok((*len, at.clone())),
            Form::Joined(_) if let Some(leaves) = self.few_leaves(cx)? => {
                Ok((Val::size(leaves.len()), Rc::new(move |cx, place| Ok(Atom::choose(cx, &leaves, place).into()))))
            }
            _ => self.stored(cx)?.random_access(cx),
        }
    }

    /// The same vector in registers, if it is known to have so few leaves.
    pub fn in_registers(&self, cx: &mut Cx) -> Res<Option<Self>> {
        let kind = self.kind(cx)?;
        Ok(self.few_leaves(cx)?.map(|leaves| Self::of_atoms(leaves, kind)))
    }

    pub fn of_atoms(leaves: Vec<Atom>, kind: Kind) -> Self {
        let len = Val::size(leaves.len());
        Self::indexed(1, len, cost::VIEW, move |cx, place| Ok(Atom::choose(cx, &leaves, place).into())).with_kind(kind)
    }

    /// The leaves of a vector, which gives up unless it has so many.
    pub fn exactly(&self, cx: &mut Cx, len: usize) -> Res<Vec<Atom>> {
        let list = self.sliceable(cx)?;
        let own = list.len(cx)?;
        cx.give_up_unless_equal(own, Val::size(len));
        let at = list.random_access(cx)?.1;
        let mut leaf = |place| at(cx, Val::size(place))?.atom().map(|leaf| cx.finite(leaf));
        (list.rank == 1).then(|| (0..len).map(&mut leaf).collect()).ok_or(Declined)?
    }

    /// The leaves of a vector that is known to have so few that registers can hold them.
    fn few_leaves(&self, cx: &mut Cx) -> Res<Option<Vec<Atom>>> {
        let is_indexed = |part: &Self| matches!(part.form, Form::Indexed { .. });
        let is_few = self.known_len().is_some_and(|len| (1..=UNROLLED).contains(&len));
        if self.rank > 1 || !is_few || !self.parts().iter().all(is_indexed) {
            return Ok(None);
        }
        let (kind, mut leaves) = (self.kind(cx)?, Vec::new());
        for part in self.parts() {
            let at = part.random_access(cx)?.1;
            for place in 0..part.known_len().unwrap_or(0) {
                let leaf = at(cx, Val::Int(place))?.atom().and_then(|leaf| cx.widen(leaf, kind))?;
                leaves.push(cx.finite(leaf));
            }
        }
        Ok(Some(leaves))
    }

    /// The same list as indexed parts.
    pub fn sliceable(&self, cx: &mut Cx) -> Res<Self> {
        if self.parts().iter().all(|part| matches!(part.form, Form::Indexed { .. })) {
            Ok(self.clone())
        } else {
            self.stored(cx)
        }
    }

    /// How many underlying items there are, if [`List::part`] can take any range of them.
    pub fn divisible(&self) -> Option<Val> {
        match (&self.form, &self.divide) {
            (Form::Indexed { len, .. }, _) | (Form::Pushed { bound: len, .. }, Some(_)) => Some(*len),
            _ => None,
        }
    }

    pub fn part(&self, cx: &mut Cx, start: Val, count: Val) -> Res<Self> {
        match &self.divide {
            Some((divide, _)) => divide(cx, start, count),
            None => self.slice(cx, start, count),
        }
    }

    pub fn part_cost(&self) -> u32 {
        self.divide.as_ref().map_or(self.cost, |&(_, cost)| cost)
    }

    /// `count` items from `start`, which a sliceable list has.
    pub fn slice(&self, cx: &mut Cx, start: Val, count: Val) -> Res<Self> {
        match &self.form {
            Form::Indexed { len, .. } if start == Val::Int(0) && count == *len => Ok(self.clone()),
            _ if let Some(progression) = self.progression => Ok(progression.from(cx, start, false).list(count)),
            Form::Indexed { .. } if let Some(run) = self.run() => {
                let start = cx.add(run.start, start);
                Ok(Run { start, ..run.clone() }.list(cx, count))
            }
            Form::Indexed { at, .. } => {
                let at = at.clone();
                let mut shifted = Self::indexed(self.rank, count, self.cost, move |cx, place| {
                    let place = cx.add(place, start);
                    at(cx, place)
                });
                (shifted.kind, shifted.is_padding) = (self.kind.clone(), self.is_padding);
                shifted.with_leaf = self.with_leaf.as_ref().map(|whole| whole.slice(cx, start, count));
                Ok(shifted)
            }
            Form::Joined(parts) => {
                let (mut from, mut to, mut slices) = (start, cx.add(start, count), Vec::new());
                for part in parts.iter() {
                    let len = part.len(cx)?;
                    let (first, end) = (cx.min(from, len), cx.min(to, len));
                    let count = cx.sub(end, first);
                    slices.push(part.slice(cx, first, count)?);
                    (from, to) = (cx.sub(from, first), cx.sub(to, end));
                }
                Ok(Self::joined(slices).with_length(Some(count)))
            }
            _ => Err(Declined),
        }
    }
}
