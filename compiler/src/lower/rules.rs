//! How each primitive streams: when it has a rule, what that costs, and the rule for one base
//! argument or one pair. The entry point is [`rule`]. A primitive that is not here never streams.

use super::lazy::search::INLINE_HAYSTACK;
use super::lazy::{
    Atom, Cx, Declined, Lazy, List, Res, compare, cost, fold, groups, kernels, partition, radix, reshape, search,
    select, stencil, text, transpose,
};
use crate::fact::Kinds;
use crate::flow::Constant;
use crate::loops::ir::Val;
use crate::regions::streaming::{Argument, Rules, Side, Streaming, Use};
use carrier_runtime::language::primitive::Primitive::{self, *};
use carrier_runtime::language::primitive::{Class, Valence};
use carrier_runtime::language::ranks::Partition;
use carrier_runtime::language::scalar::Scalar;

pub const RULES: Rules = Rules { of: |primitive| Some(rule(primitive)?.streaming), scans: fold::scans };

/// One base application. A monadic function ignores `left`.
pub struct Base<'a> {
    pub primitive: Primitive,
    pub partition: &'a Partition,
    pub left: Lazy,
    pub right: Lazy,
}

type Emit = fn(&mut Cx, Base) -> Res<Lazy>;

/// Which elements of its arguments a rule asks for, if all of its result's are asked for. Errors
/// in the others must be looked for apart.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Demand {
    All,
    AllOfTheLeft,
    /// Of the right argument, all if its items are leaves.
    AllSimpleItems,
    /// Rows of different lengths are unequal whatever they hold.
    AllOfScalars,
}

/// What the rule is given.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Unit {
    BaseArgument,
    /// A leaf, whatever the datum rank.
    Leaf,
    /// A row of leaves, for a kernel that works leaf by leaf.
    Row,
}

#[derive(Clone, Copy)]
pub struct Rule {
    pub streaming: Streaming,
    /// Of one leaf of the result.
    pub cost: u32,
    pub demand: Demand,
    pub unit: Unit,
    pub emit: Emit,
}

impl Rule {
    fn new(cost: u32, emit: Emit) -> Self {
        let streaming = Streaming { when: |_| true, ..Streaming::NEVER };
        Self { streaming, cost, demand: Demand::All, unit: Unit::BaseArgument, emit }
    }

    fn heavy(emit: Emit) -> Self {
        Self::new(cost::HEAVY, emit)
    }

    fn on_leaves(steps: u32) -> Self {
        let emit: Emit = |cx, on| match on.primitive.row().valence {
            Valence::Monadic => Ok(cx.monadic(on.primitive, on.right.atom()?)?.into()),
            _ => Ok(cx.dyadic(on.primitive, on.left.atom()?, on.right.atom()?)?.into()),
        };
        Self::new(steps * cost::STEP, emit).by(Unit::Leaf)
    }

    fn when(self, when: fn(&Use) -> bool) -> Self {
        Self { streaming: Streaming { when, ..self.streaming }, ..self }
    }

    fn as_long_as(self, side: Side) -> Self {
        Self { streaming: Streaming { keeps_length: Some(side), ..self.streaming }, ..self }
    }

    fn loop_free(self) -> Self {
        Self { streaming: Streaming { is_loop_free: true, ..self.streaming }, ..self }.selecting()
    }

    fn view(self) -> Self {
        Self { streaming: Streaming { is_view: true, ..self.streaming }, ..self }
    }

    fn sharing_vectors(self) -> Self {
        Self { streaming: Streaming { shares_vectors: true, ..self.streaming }, ..self }
    }

    fn asking_for(self, demand: Demand) -> Self {
        Self { demand, ..self }
    }

    fn selecting(self) -> Self {
        self.asking_for(Demand::AllOfTheLeft)
    }

    fn by(self, unit: Unit) -> Self {
        Self { unit, ..self }
    }
}

pub fn rule(primitive: Primitive) -> Option<Rule> {
    use Side::{Left, Right};
    Some(match primitive {
        Divide | Reciprocal | Residue | Floor | Ceiling | FloorQuotient | CeilingQuotient => Rule::on_leaves(3),
        Exponential | NaturalLog | Power | Log | Circle | Factorial | Binomial => Rule::on_leaves(8),
        Unicode => Rule::on_leaves(1),
        _ if primitive.class() == Class::Arithmetic => Rule::on_leaves(1),
        Equal | NotEqual => {
            Rule::new(cost::STEP, equality).when(|it| it.partition.right.datum <= 1).asking_for(Demand::AllOfScalars)
        }
        _ if primitive.class() == Class::Relation => Rule::on_leaves(1).when(on_simple_items),
        Match | NotMatch => Rule::heavy(matching)
            .when(|it| it.partition.left.cell().min(it.partition.right.cell()) <= 1)
            .asking_for(Demand::AllOfScalars),
        Count => {
            Rule::new(cost::STEP, |cx, on| Ok(cx.count(on.right.atom()?)?.into())).when(|it| it.right.fact.is_scalar())
        }

        Condition => Rule::new(cost::STEP, condition).when(|it| it.partition.right.cell() <= 1 && on_simple_items(it)),
        SameLengths => Rule::new(cost::STEP, same_lengths).when(|it| it.partition.right.cell() == 1),

        Indices => Rule::new(cost::STEP, |cx, on| Ok(select::indices(cx, on.right.atom()?)?.into())),
        Length => Rule::new(cost::VIEW, |cx, on| Ok(Atom::length(on.right.list()?.len(cx)?).into())).loop_free(),
        Tally => Rule::heavy(tally).loop_free(),
        Rank => Rule::heavy(|_, on| Ok(Atom::length(Val::size(on.partition.right.base)).into()))
            .loop_free()
            .sharing_vectors(),
        First => Rule::new(cost::STEP, |cx, on| select::first(cx, &on.right.list()?))
            .when(|it| it.partition.right.datum <= 1)
            .loop_free(),
        Item => Rule::new(cost::STEP, |cx, on| select::index(cx, on.right, &[Some(on.left)])).loop_free(),
        Select => {
            Rule::new(cost::STEP, |cx, on| select::index(cx, on.right, &[Some(on.left)])).as_long_as(Left).selecting()
        }
        Unpack => {
            Rule::heavy(|cx, on| Ok(select::unpack(cx, on.left.atom()?.val, on.right, on.partition.right.base)?.into()))
        }

        Ravel => Rule::heavy(|cx, on| Ok(select::merge_axes(cx, on.right, on.partition.right.base)?.into()))
            .sharing_vectors(),
        Flatten => Rule::heavy(|cx, on| Ok(select::merge_axes(cx, on.right, on.partition.right.datum)?.into()))
            .sharing_vectors(),
        Reshape => Rule::heavy(reshape).when(reshapes).asking_for(Demand::AllSimpleItems),
        Catenate => Rule::heavy(|cx, on| Ok(select::catenate(cx, on.left.list()?, on.right.list()?)?.into())),
        Laminate => Rule::heavy(|cx, on| {
            let [left, right] = [on.left, on.right].map(|item| List::repeat(item, Val::Int(1)));
            Ok(select::catenate(cx, left, right)?.into())
        }),
        Reverse => {
            Rule::new(cost::VIEW, |cx, on| Ok(select::reverse(cx, &on.right.list()?)?.into())).as_long_as(Right).view()
        }
        Transpose => Rule::heavy(|cx, on| Ok(transpose::transpose(cx, on.right.list()?)?.into()))
            .when(on_simple_items)
            .sharing_vectors(),
        Rotate => {
            Rule::heavy(|cx, on| Ok(select::rotate(cx, on.left.atom()?, &on.right.list()?)?.into())).as_long_as(Right)
        }
        Take => Rule::heavy(|cx, on| Ok(select::take(cx, on.left.atom()?, &on.right.list()?)?.into())).selecting(),
        Drop => {
            Rule::new(cost::STEP, |cx, on| Ok(select::drop(cx, on.left.atom()?, &on.right.list()?)?.into())).selecting()
        }
        Replicate => Rule::heavy(|cx, on| Ok(select::replicate(cx, on.left.list()?, on.right.list()?)?.into()))
            .asking_for(Demand::AllSimpleItems),
        Where => Rule::heavy(places),
        Windows => Rule::heavy(|cx, on| Ok(select::windows(cx, on.left.atom()?, on.right)?.into())).selecting(),
        Border => Rule::heavy(|cx, on| Ok(stencil::border(cx, on.left, on.right.list()?)?.into()))
            .when(has_a_size_for_each_axis),
        Tiles => Rule::heavy(|cx, on| Ok(stencil::tiles(cx, on.left, on.right.list()?)?.into())).selecting(),
        Partition => Rule::heavy(|cx, on| Ok(partition::by_mask(cx, on.left.list()?, on.right.list()?)?.into()))
            .when(|it| has_a_mask(it) && !may_share_its_pieces(it)),
        Cut => Rule::heavy(|cx, on| Ok(partition::cut(cx, on.left.list()?, on.right.list()?)?.into())).when(has_a_mask),
        Expand => Rule::heavy(|cx, on| Ok(kernels::expand(cx, &on.left.list()?, &on.right.list()?)?.into()))
            .when(|it| has_a_mask(it) && on_simple_items(it))
            .as_long_as(Left),
        Encode => {
            Rule::heavy(|cx, on| Ok(radix::encode(cx, &on.left.list()?, on.right.atom()?)?.into())).as_long_as(Left)
        }
        Decode => Rule::heavy(|cx, on| Ok(fold::decode(cx, on.left.list()?, on.right.list()?)?.into())),

        GradeUp | GradeDown => {
            Rule::heavy(|cx, on| Ok(search::grade(cx, &on.right.list()?, on.primitive == GradeDown)?.into()))
                .when(has_row_kernel)
                .as_long_as(Right)
        }
        Distinct => Rule::heavy(|cx, on| Ok(search::distinct(cx, &on.right.list()?)?.into())).when(has_row_kernel),
        Firsts => Rule::heavy(|cx, on| Ok(search::firsts(cx, &on.right.list()?)?.into()))
            .when(has_row_kernel)
            .as_long_as(Right),
        IndexOf => Rule::heavy(|cx, on| search::search(cx, &on.left.list()?, on.right.list()?, false))
            .when(|it| searches(it, Left))
            .as_long_as(Right),
        Member => Rule::heavy(|cx, on| search::search(cx, &on.right.list()?, on.left.list()?, true))
            .when(|it| searches(it, Right))
            .as_long_as(Left),
        Group => Rule::heavy(|cx, on| Ok(groups::group(cx, &on.right.list()?)?.into()))
            .when(|it| it.partition.right.datum <= 1),
        Find => Rule::heavy(|cx, on| Ok(kernels::find(cx, &on.left.list()?, &on.right.list()?)?.into()))
            .when(on_simple_items)
            .as_long_as(Right),
        Interval => Rule::heavy(|cx, on| Ok(kernels::intervals(cx, on.left.list()?, &on.right.list()?)?.into()))
            .when(|it| on_simple_items(it) && searches(it, Left))
            .as_long_as(Right),
        Union => Rule::heavy(combine).when(|it| searches(it, Left)),
        Intersection | Without => Rule::heavy(combine).when(|it| searches(it, Right)),

        Format => Rule::heavy(|cx, on| Ok(text::numeral(cx, &on.right.list()?)?.into()))
            .when(|it| it.right.fact.is_scalar() && it.right.fact.kinds.is_numeric()),
        IsLetter => Rule::heavy(|cx, on| Ok(text::letters(cx, &on.right.list()?)?.into()))
            .when(on_text_in_a_function)
            .as_long_as(Right)
            .by(Unit::Row),
        Lower => Rule::heavy(|cx, on| Ok(text::one_case(cx, on.right.list()?, false)?.into()))
            .when(on_text_in_a_function)
            .as_long_as(Right),
        Case => Rule::heavy(chosen_case)
            .when(|it| on_text_in_a_function(it) && it.left.is_some_and(is_upper_or_lower))
            .as_long_as(Right),
        _ => return None,
    })
}

/// The cost of one leaf of a primitive's result, given its right argument if that is a constant.
pub fn cost_with(primitive: Primitive, right: Option<Scalar>) -> u32 {
    match (primitive, right) {
        (Power, Some(Scalar::Int(2))) => cost::STEP,
        _ => rule(primitive).map_or(cost::HEAVY, |rule| rule.cost),
    }
}

fn on_simple_items(it: &Use) -> bool {
    it.partition.right.datum == 0
}

fn has_a_mask(it: &Use) -> bool {
    it.left.is_some_and(|mask| mask.fact.kinds == Kinds::BOOL)
}

/// On one list, the general tier has the same kernel, and leaves long pieces where they lie.
fn may_share_its_pieces(it: &Use) -> bool {
    it.runs_once && it.partition.result.carrier == 0
}

fn has_a_size_for_each_axis(it: &Use) -> bool {
    it.left.and_then(|sizes| sizes.constant).is_some_and(|sizes| sizes.leaves().len() == it.partition.right.cell())
}

/// On one list of words, the general tier does as well as a loop would.
fn has_row_kernel(it: &Use) -> bool {
    let is_one_of_many = it.is_inlined || it.partition.result.carrier > 0;
    on_simple_items(it) || (it.partition.right.datum == 1 && is_one_of_many)
}

/// The general tier builds one table for a haystack that serves every row.
fn searches(it: &Use, haystack: Side) -> bool {
    let (argument, split) =
        if haystack == Side::Left { (it.left, it.partition.left) } else { (Some(it.right), it.partition.right) };
    let constant = argument.and_then(|argument| argument.constant);
    let is_short = on_simple_items(it) && constant.is_some_and(|items| items.leaves().len() <= INLINE_HAYSTACK);
    has_row_kernel(it) && (split.carrier == it.partition.result.carrier || is_short)
}

/// On all of a text, the general tier does as well as a loop would.
fn on_text_in_a_function(it: &Use) -> bool {
    it.is_inlined && it.partition.right.axes() > 0 && it.right.fact.kinds.is_text()
}

fn reshapes(it: &Use) -> bool {
    let repeats_one_item = it.partition.right.base == 0;
    let cuts_rows =
        it.partition.left.base > 0 && it.right.is_delayed && it.right.leaves.is_none_or(|all| it.leaves == Some(all));
    repeats_one_item || (on_simple_items(it) && (it.is_inlined || it.gives_few || cuts_rows))
}

fn reshape(cx: &mut Cx, on: Base) -> Res<Lazy> {
    let items = select::merge_axes(cx, on.right, on.partition.right.base)?;
    reshape::reshape(cx, on.left, items)
}

fn equality(cx: &mut Cx, on: Base) -> Res<Lazy> {
    if on.partition.right.datum == 0 {
        return Ok(cx.dyadic(on.primitive, on.left.atom()?, on.right.atom()?)?.into());
    }
    let same = compare::rows_match(cx, &on.left.list()?, &on.right.list()?)?;
    Ok(Atom::truth(if on.primitive == Equal { same } else { cx.not(same) }).into())
}

fn matching(cx: &mut Cx, on: Base) -> Res<Lazy> {
    let same = match (on.left, on.right) {
        (Lazy::Atom(a), Lazy::Atom(b)) => cx.dyadic(Equal, a, b)?.val,
        (Lazy::List(a), Lazy::List(b)) if a.rank + b.rank == 2 => compare::rows_match(cx, &a, &b)?,
        (a, b) if a.rank() != b.rank() => Val::Int(0),
        _ => return Err(Declined),
    };
    Ok(Atom::truth(if on.primitive == Match { same } else { cx.not(same) }).into())
}

fn condition(cx: &mut Cx, on: Base) -> Res<Lazy> {
    let (len, at) = on.right.promoted(1).list()?.random_access(cx)?;
    cx.give_up_unless_equal(len, Val::Int(1));
    let only = at(cx, Val::Int(0))?.atom()?;
    Ok(Atom::truth(cx.boolean(only)?).into())
}

fn same_lengths(cx: &mut Cx, on: Base) -> Res<Lazy> {
    let (count, at) = on.right.list()?.in_registers(cx)?.ok_or(Declined)?.random_access(cx)?;
    let first = at(cx, Val::Int(0))?.atom()?.val;
    for place in 1..count.as_int().ok_or(Declined)? {
        let length = at(cx, Val::Int(place))?.atom()?.val;
        cx.give_up_unless_equal(length, first);
    }
    Ok(Atom::truth(Val::Int(1)).into())
}

fn tally(cx: &mut Cx, on: Base) -> Res<Lazy> {
    Ok(Atom::length(if on.partition.right.base == 0 { Val::Int(1) } else { on.right.list()?.len(cx)? }).into())
}

fn places(cx: &mut Cx, on: Base) -> Res<Lazy> {
    let counts = on.right.shareable(cx)?.list()?.sliceable(cx)?;
    let indices = counts.len(cx).and_then(|len| select::indices(cx, Atom::length(len)))?;
    Ok(select::replicate(cx, counts, indices)?.into())
}

fn combine(cx: &mut Cx, on: Base) -> Res<Lazy> {
    Ok(search::combine(cx, on.primitive, on.left, on.right)?.into())
}

fn is_upper_or_lower(case: Argument) -> bool {
    matches!(case.constant.map(Constant::leaves), Some([Scalar::Int(1 | -1)]))
}

fn chosen_case(cx: &mut Cx, on: Base) -> Res<Lazy> {
    let Some(case @ (1 | -1)) = on.left.atom()?.val.as_int() else { return Err(Declined) };
    Ok(text::one_case(cx, on.right.list()?, case == 1)?.into())
}
