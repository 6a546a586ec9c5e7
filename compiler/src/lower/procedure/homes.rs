//! Where a procedure keeps its arrays between blocks.
//!
//! One that is changed in place, or that a loop carries round, is copied to a [`Home`]. Any other travels as words.

use crate::loops::ir::{Type, Val, Var};
use crate::lower::lazy::rectangle::HeldStrides;
use crate::lower::lazy::store::{Sink, Store};
use crate::lower::lazy::words::{from_strided_words, from_words, sink_cells, to_strided_words, to_words};
use crate::lower::lazy::writer::Writer;
use crate::lower::lazy::{Cx, Form, Lazy, List, Res, cost};
use crate::regions::known::Known;
use carrier_runtime::language::scalar::Kind;
use std::rc::Rc;

/// The same value, with its errors found, and free to be used any number of times.
pub fn ready(cx: &mut Cx, value: Lazy) -> Res<Lazy> {
    let is_view = |part: &List| part.cost == cost::VIEW && matches!(part.form, Form::Indexed { .. });
    match value {
        Lazy::Atom(atom) => Ok(cx.finite(atom).into()),
        Lazy::List(list) if list.parts().iter().all(is_view) => Ok(list.into()),
        Lazy::List(list) => {
            list.stored_since(cx, "a function with branches stores what it names or is given").map(Lazy::from)
        }
    }
}

/// The store that a list's items lie side by side in.
pub fn store_of(list: &List) -> Option<&Rc<Store>> {
    if let Form::Indexed { run: Some(run), .. } = &list.form { Some(&run.store) } else { None }
}

/// Sinks that one variable has to itself.
pub struct Home {
    writer: Writer,
    /// How many leaves of a vector have been dropped from its front.
    dropped: Var,
    /// If it only ever holds rectangles.
    strides: Option<HeldStrides>,
}

impl Home {
    pub fn new(cx: &mut Cx, kind: Kind, axes: usize, rectangle: Option<&Known>) -> Self {
        let sinks: Vec<Sink> = sink_cells(kind, axes).map(|cell| cx.sink(cell)).collect();
        let strides = rectangle.filter(|it| it.lengths.len() == axes).map(|it| HeldStrides::new(cx, &it.lengths));
        Self { writer: Writer::on(cx, kind, &sinks), dropped: cx.variable(Type::Int), strides }
    }

    /// The list must not lie in this home.
    pub fn assign(&self, cx: &mut Cx, list: &List) -> Res<()> {
        cx.set(self.dropped, Val::Int(0));
        self.writer.clear(cx);
        self.append(cx, list)?;
        if let Some(strides) = &self.strides {
            let store = self.writer.finish(cx, None).with_tested_strides(cx)?;
            strides.set(cx, &store);
        }
        Ok(())
    }

    /// The same, but a long list may lose its sinks to the home. Its leaves stay where they are.
    pub fn take(&self, cx: &mut Cx, list: &List) -> Res<()> {
        cx.set(self.dropped, Val::Int(0));
        self.writer.clear(cx);
        self.writer.write_or_take(cx, list)
    }

    pub fn append(&self, cx: &mut Cx, list: &List) -> Res<()> {
        self.writer.write(cx, list, 1)
    }

    /// Keeps only a part of the vector that [`Home::read`] gave.
    pub fn narrow(&self, cx: &mut Cx, start: Val, len: Val) {
        let dropped = cx.get(self.dropped);
        let dropped = cx.add(dropped, start);
        let end = cx.add(dropped, len);
        cx.set(self.dropped, dropped);
        self.writer.truncate(cx, end);
    }

    /// Each reading has registers of its own, so that no leaf is reused after a change.
    pub fn read(&self, cx: &mut Cx) -> Lazy {
        let store = self.writer.finish(cx, None);
        let mut words: Vec<Val> =
            [store.count].into_iter().chain(store.levels.iter().map(|level| level.data)).collect();
        if store.rank() == 1 {
            let dropped = cx.get(self.dropped);
            words = vec![cx.sub(words[0], dropped), cx.advance(words[1], dropped, store.kind.width() as i64)];
        }
        let Some(strides) = &self.strides else { return from_words(cx, &words, store.kind) };
        words[1..].iter_mut().zip(strides.get(cx)).for_each(|(word, stride)| *word = stride);
        from_strided_words(cx, &words, store.kind)
    }
}

/// An array of a function's state, whose leaves are changed where its caller has them.
pub struct Loan {
    pub kind: Kind,
    words: Vec<Var>,
    is_strided: bool,
}

impl Loan {
    pub fn new(cx: &mut Cx, array: &Lazy) -> Res<Self> {
        let kind = array.kind(cx)?;
        let strided = to_strided_words(cx, array, kind);
        let is_strided = strided.is_some();
        let words = strided.map_or_else(|| to_words(cx, array, kind), Ok)?;
        Ok(Self { kind, words: words.into_iter().map(|word| cx.variable_from(word)).collect(), is_strided })
    }

    /// As [`Home::read`].
    pub fn read(&self, cx: &mut Cx) -> Lazy {
        let words: Vec<Val> = self.words.iter().map(|&word| cx.get(word)).collect();
        if self.is_strided { from_strided_words(cx, &words, self.kind) } else { from_words(cx, &words, self.kind) }
    }
}
