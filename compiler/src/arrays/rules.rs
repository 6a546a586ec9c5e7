//! The rewrite rules. Each takes one node, and gives the node that stands for it, with the same value and the
//! same errors. `tests/tests/suite/rules.rs` holds each to `-O0` at many ranks.

use super::site::{Plain, Site};
use crate::fact::{Fact, Kinds};
use crate::flow::{Callee, Form, NodeId, Op, Operand};
use carrier_runtime::language::number;
use carrier_runtime::language::primitive::Class;
use carrier_runtime::language::primitive::Primitive::{self, *};
use carrier_runtime::language::ranks::Reach;
use carrier_runtime::language::scalar::Scalar;
use std::rc::Rc;

pub type Rule = fn(&mut Site) -> Option<NodeId>;

/// These give one spelling for several, before any pass looks for a pattern.
pub const NORMAL_FORM: &[Rule] =
    &[fold_constants, known_rank, tally_of_a_vector, primitive_in_braces, first_occurrences, distinct];

/// These take whole arrays, so they wait until the batches have had the rows of files.
pub const IDIOMS: &[Rule] = &[start_of_a_grade, columns_of_a_relation];

/// `2×3` is `6`. No system variable bears on these functions.
fn fold_constants(site: &mut Site) -> Option<NodeId> {
    let it = site.applies(&[Add, Subtract, Multiply, Divide, Negate])?.simple()?;
    let result = match it.left {
        Some(left) => number::dyadic(it.primitive, site.scalar(left)?, site.scalar(it.right)?),
        None => number::monadic(it.primitive, site.scalar(it.right)?),
    };
    Some(site.push_scalar(result.ok()?))
}

/// `≡X` is a constant if X has one rank.
fn known_rank(site: &mut Site) -> Option<NodeId> {
    let it = site.applies(&[Rank])?.simple()?;
    let rank = site.fact(it.right).ranks.single().filter(|rank| rank.implicit == 0)?;
    Some(site.push_scalar(Scalar::Int(rank.axes as i64)))
}

/// `≢V` is `⍴V`.
fn tally_of_a_vector(site: &mut Site) -> Option<NodeId> {
    let it = site.applies(&[Tally])?.simple().filter(|it| site.has_axes(it.right, 1))?;
    Some(site.push_plain(Length, 0, None, it.right))
}

/// Whether a scalar function has a value for each pair of these leaves.
fn is_total(primitive: Primitive, fact: Fact) -> bool {
    let has_simple_items = fact.ranks.known().is_some_and(|ranks| ranks.iter().all(|rank| rank.implicit == 0));
    has_simple_items
        && match primitive {
            Equal | NotEqual => true,
            Minimum | Maximum => fact.kinds.is_numeric(),
            And | Or => fact.kinds == Kinds::BOOL,
            _ => primitive.class() == Class::Relation && fact.kinds.is_numeric(),
        }
}

/// `∘.{⍺=⍵}`, `{⍺⌈⍵}\` and `9{⍺⌈⍵}/` have the primitive as their operand. An error would name the function, and
/// an empty reduction needs an identity, so neither may come up.
fn primitive_in_braces(site: &mut Site) -> Option<NodeId> {
    let &Op::Apply { ref form, left, right } = site.op() else { return None };
    let on_leaves = form.operands().next().filter(|f| (f.datum, f.reach) == (0, Reach::Cells(0, 0)))?;
    let primitive = site.program.wrapped_primitive(on_leaves.callee)?;
    let has_no_empty_row = || {
        let width = site.made_by(right, &[Windows]).and_then(|windows| site.scalar(windows.left?));
        matches!(width, Some(Scalar::Int(..=-1 | 1..)))
    };
    let operand = Operand::new(Callee::Primitive(primitive));
    let form = match form {
        Form::Outer(_, axes) => Form::Outer(operand, axes.clone()),
        Form::Scan(_) if primitive.is_associative() => Form::Scan(operand),
        Form::Reduce(_) if primitive.is_associative() && has_no_empty_row() => Form::Reduce(operand),
        _ => return None,
    };
    left.into_iter().chain([right]).all(|id| is_total(primitive, site.fact(id))).then_some(())?;
    Some(site.push(Op::Apply { form, left, right }))
}

/// `(V⍳V)=⍳⍴V` is `≠V`. No item is first found after itself, so `≥` says the same as `=`.
fn first_occurrences(site: &mut Site) -> Option<NodeId> {
    let it = site.applies(&[Equal, GreaterOrEqual, LessOrEqual])?.simple()?;
    let in_order = |search: NodeId, places: NodeId, wrong: Primitive| {
        let (search, places) = (site.made_by(search, &[IndexOf])?, site.made_by(places, &[Indices])?.simple()?);
        let length = site.made_by(places.right, &[Length, Tally])?;
        let counts_the_items = match length.primitive {
            Length => length.datum == search.datum,
            _ => length.datum == 0 && site.has_axes(length.right, search.datum + 1),
        };
        let is_of_one_array = site.are_same(search.left?, search.right) && site.are_same(length.right, search.right);
        (it.primitive != wrong && counts_the_items && is_of_one_array).then_some((search, [places.id, length.id]))
    };
    let (search, parts) =
        in_order(it.left?, it.right, LessOrEqual).or_else(|| in_order(it.right, it.left?, GreaterOrEqual))?;
    site.cannot_fail(parts.into_iter().chain([search.id]));
    Some(site.push_plain(Firsts, search.datum, None, search.right))
}

/// `(≠V)/V` is `∪V`.
fn distinct(site: &mut Site) -> Option<NodeId> {
    let it = site.applies(&[Replicate])?;
    let mask = site.made_by(it.left?, &[Firsts]).filter(|mask| mask.datum == it.datum)?;
    site.are_same(mask.right, it.right).then_some(())?;
    site.cannot_fail([mask.id]);
    Some(site.push_plain(Distinct, it.datum, None, it.right))
}

/// `(⍋V)[⍳N]` and `(⍋V)[3]` index only the start of the grade, which `↑` finds without the rest. If the start is too
/// short for the subscript then it is the whole grade, so the error is the same.
fn start_of_a_grade(site: &mut Site) -> Option<NodeId> {
    let &Op::Index { array, ref subscripts } = site.op() else { return None };
    let (grade, &[Some(places)]) = (site.made_by(array, &[GradeUp, GradeDown])?.simple()?, &subscripts[..]) else {
        return None;
    };
    // A grade that has a name may be needed whole in any case.
    (grade.id == array && site.has_axes(grade.right, 1)).then_some(())?;
    let count = match site.scalar(places) {
        Some(Scalar::Int(place @ 1..)) => site.push_scalar(Scalar::Int(place.saturating_add(1))),
        // If `⎕IO` is 1, the error gives the length of the whole grade.
        Some(Scalar::Int(0)) => {
            let (one, length) = (site.push_scalar(Scalar::Int(1)), site.push_plain(Length, 0, None, grade.right));
            let origin = [Indices, First].into_iter().fold(one, |right, f| site.push_plain(f, 0, None, right));
            let rest = site.push_plain(Multiply, 0, Some(origin), length);
            site.push_plain(Add, 0, Some(one), rest)
        }
        _ => {
            site.made_by(places, &[Indices]).filter(|_| site.has_axes(places, 1))?;
            site.push_plain(Length, 0, None, places)
        }
    };
    let length = site.push_plain(Length, 0, None, grade.right);
    let count = site.push_plain(Minimum, 0, Some(length), count);
    let array = site.push_plain(Take, 0, Some(count), array);
    Some(site.push(Op::Index { array, subscripts: vec![Some(places)] }))
}

/// `+⌿A∘.<B` is `+/B∘.>A`, which counts by sorting or hashing. With no rows it is an error, so the
/// same reduction of at most one empty row stays as a check.
fn columns_of_a_relation(site: &mut Site) -> Option<NodeId> {
    let &Op::Apply { form: Form::Reduce(f @ Operand { reach: Reach::Major, datum: 0, .. }), right, .. } = site.op()
    else {
        return None;
    };
    let (table, &Op::Apply { form: Form::Outer(g, ref axes), left: Some(a), right: b }) = site.definition(right)?
    else {
        return None;
    };
    let mirrored = match g.primitive().filter(|_| g == Operand::new(g.callee) && axes.is_empty())? {
        same @ (Equal | NotEqual) => same,
        Less => Greater,
        Greater => Less,
        LessOrEqual => GreaterOrEqual,
        GreaterOrEqual => LessOrEqual,
        _ => return None,
    };
    // Against a few written items, one pass over the rows is quicker.
    let is_computed = |id: NodeId| !matches!(site.definition(id), Some((_, Op::Constant(_))));
    let fits = |id: NodeId| site.has_axes(id, 1) && is_total(mirrored, site.fact(id)) && is_computed(id);
    (matches!(f.primitive(), Some(Add | Or)) && fits(a) && fits(b)).then_some(())?;
    let outer = |g: Operand, left, right| Op::Apply { form: Form::Outer(g, Rc::new([])), left: Some(left), right };
    site.cannot_fail([table]);
    let (rows, none) = (site.push_plain(Length, 0, None, a), site.push_scalar(Scalar::Int(0)));
    let one = site.push_plain(Signum, 0, None, rows);
    let [one, none] = [one, none].map(|count| site.push_plain(Indices, 0, None, count));
    let right = site.push(outer(g, one, none));
    site.push_check(Op::Apply { form: Form::Reduce(f), left: None, right });
    let right = site.push(outer(Operand::new(Callee::Primitive(mirrored)), b, a));
    Some(site.push(Op::Apply { form: Form::Reduce(Operand::new(f.callee)), left: None, right }))
}

/// `K⌈⌈/M` is `⌈/K,M`, and likewise with `⌊`. An empty row then gives no float, which would make floats of the other
/// rows' integers. That shows in their products, so this rule runs at `-O0` too, and sees through no name.
pub fn seeded_extreme(site: &mut Site) -> Option<NodeId> {
    let it = site.applies(&[Maximum, Minimum])?.simple()?;
    let (seed, extremes) = if site.has_axes(it.left?, 0) { (it.left?, it.right) } else { (it.right, it.left?) };
    let (reduction, form) = (&site.nodes[extremes], Form::Reduce(Operand::new(Callee::Primitive(it.primitive))));
    let Op::Apply { form: ref own, right: rows, .. } = reduction.op else { return None };
    let has_rows = site.fact(rows).ranks.single().is_some_and(|rank| rank.implicit == 0 && rank.axes > 1);
    let are_numbers = (site.fact(seed).kinds | site.fact(rows).kinds).is_numeric();
    let is_in_one_phrase = !reduction.is_named;
    // Windows have a kernel, and are seldom empty.
    let are_windows = Plain::of(&site.nodes[rows].op, rows, &[Windows]).is_some();
    (*own == form && site.has_axes(seed, 0) && has_rows && are_numbers && is_in_one_phrase && !are_windows)
        .then_some(())?;
    site.cannot_fail([extremes]);
    let right = site.push_plain(Catenate, 0, Some(seed), rows);
    Some(site.push(Op::Apply { form, left: None, right }))
}
