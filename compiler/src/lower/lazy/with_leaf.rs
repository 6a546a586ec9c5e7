//! A primitive between each stored item and one leaf, where a kernel can take both as they are:
//! - the mask `T=C` or `T≠C` on narrow text, for a compress or for its places, is never written;
//! - rows that get a separator, as in `W,' '`, are flattened without a loop of copies.

use super::store::Run;
use super::{Atom, Cx, Form, Lazy, List, Res, cost};
use crate::loops::ir::{Unary, Val};
use carrier_runtime::abi::{Entry, Test};
use carrier_runtime::language::primitive::Primitive::{self, *};
use carrier_runtime::language::scalar::Kind;

/// The primitive and its one leaf.
#[derive(Clone, Copy)]
pub struct Section {
    primitive: Primitive,
    leaf: Atom,
    is_on_the_left: bool,
}

#[derive(Clone)]
pub struct WithLeaf {
    section: Section,
    items: Run,
    count: Val,
}

impl Section {
    /// If a kernel may have use for it.
    pub fn of(cx: &mut Cx, primitive: Primitive, fixed: &Lazy, is_on_the_left: bool) -> Res<Option<Self>> {
        let leaf = match (primitive, fixed) {
            (Equal | NotEqual, Lazy::Atom(leaf)) if leaf.kind == Kind::Narrow => *leaf,
            (
                Catenate,
                Lazy::List(List {
                    rank: 1, cost: cost::VIEW, form: Form::Indexed { len: Val::Int(1), at, .. }, ..
                }),
            ) => at(cx, Val::Int(0))?.atom()?,
            _ => return Ok(None),
        };
        Ok(Some(Self { primitive, leaf, is_on_the_left }))
    }

    /// If a list's items are stored, and are what it takes: leaves or rows, of a kind that has its leaf as it is.
    pub fn on(self, list: &List) -> Option<WithLeaf> {
        let Form::Indexed { len, run: Some(items), .. } = &list.form else { return None };
        let (kind, own) = (items.store.kind, self.leaf.kind);
        let fits = match self.primitive {
            Catenate => {
                list.rank == 2
                    && !items.lacks_offsets()
                    && (kind == own || (kind.join(own) == kind && kind != Kind::Float))
            }
            _ => list.rank == 1 && kind == own,
        };
        fits.then(|| WithLeaf { section: self, items: items.clone(), count: *len })
    }
}

impl WithLeaf {
    /// That of some of the items.
    pub fn slice(&self, cx: &mut Cx, start: Val, count: Val) -> Self {
        Self { items: Run { start: cx.add(self.items.start, start), ..self.items.clone() }, count, ..*self }
    }

    /// The bytes of a mask, and the runtime's `Test` of each.
    pub fn as_mask(&self, cx: &mut Cx) -> Option<(Val, Val)> {
        let Section { primitive: primitive @ (Equal | NotEqual), leaf, .. } = self.section else { return None };
        let flag = if primitive == Equal { Test::EQUAL } else { Test::UNEQUAL };
        Some((self.items.address(cx), cx.or(leaf.val, Val::Int(flag as i64))))
    }

    /// Whether it is rows of this kind with a separator.
    pub fn joins(&self, kind: Kind) -> bool {
        self.section.primitive == Catenate && self.items.store.kind == kind
    }

    pub fn joined_len(&self, cx: &mut Cx) -> Val {
        let (_, leaves) = self.items.below(cx, self.count);
        cx.add(leaves, self.count)
    }

    /// There is room for all the leaves.
    pub fn join(&self, cx: &mut Cx, to: Val) {
        let (Section { leaf, is_on_the_left, .. }, Run { store, depth, .. }) = (self.section, &self.items);
        let bits = if leaf.kind == Kind::Float { cx.unary(Unary::Reinterpret, leaf.val) } else { leaf.val };
        let (offsets, leaves, width) = (self.items.address(cx), store.levels[*depth].data, store.kind.width());
        cx.call(
            Entry::Join,
            &[to, offsets, self.count, leaves, bits, Val::size(width), Val::Int(is_on_the_left.into())],
        );
    }
}
