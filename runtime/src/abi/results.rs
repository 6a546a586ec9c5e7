//! [`Results`]: those of a library's call, piece by piece, with a filler in the place of each null.

use crate::array::{Array, Builder, Value};
use crate::arrow::{Trail, Type};
use crate::fail;
use crate::heap::{Buffer, Vector};
use crate::language::error::Result;

/// An array with the rank of its type, and for each level from the first, the numbers of its null nodes.
pub struct Outcome {
    pub array: Array,
    pub nulls: Vec<Vec<usize>>,
    pub datatype: Type,
}

/// The one major cell of an array, which is not copied.
pub fn only_cell(cells: &Array) -> Value {
    if cells.rank() == 1 { cells.node(1, 0) } else { cells.regraft(1, Vec::new()).into() }
}

pub struct Results {
    datatype: Type,
    so_far: Option<Value>,
    nulls: Vec<Vec<usize>>,
}

impl Results {
    pub fn new(datatype: Type) -> Self {
        Self { datatype, so_far: None, nulls: Vec::new() }
    }

    /// The major cells, with a filler at each of these places. The fillers are nodes of a level of the type.
    fn with_fillers(&self, cells: &Array, nulls: &[usize], level: usize) -> Array {
        let (mut all, mut copied) = (Builder::like(cells.rank(), cells), 0);
        for (fillers, &null) in nulls.iter().enumerate() {
            all.copy(cells, 1, copied..null - fillers);
            self.datatype.fill(&mut all, 1, level);
            copied = null - fillers;
        }
        all.copy(cells, 1, copied..cells.count(1));
        all.finish(self.datatype.is_text())
    }

    /// `cells` are the base results of the trail's nodes that are not null.
    pub fn add(&mut self, mut cells: Array, trail: &Trail) {
        let carrier = trail.depth();
        if !trail.nulls(0).is_empty() {
            let none = Builder::new(self.datatype.rank(), cells.kind()).finish(self.datatype.is_text());
            (self.so_far, self.nulls) = (Some(self.with_fillers(&none, &[0], 1).into()), vec![vec![0]]);
            return;
        }
        if !trail.nulls(carrier).is_empty() {
            cells = self.with_fillers(&cells, trail.nulls(carrier), carrier);
        }
        self.nulls.resize(carrier, Vec::new());
        for (level, nulls) in (1..).zip(&mut self.nulls) {
            let before = if let Some(Value::Array(so_far)) = &self.so_far { so_far.count(level) } else { 0 };
            nulls.extend(trail.nulls(level).iter().map(|null| before + null));
        }
        match &mut self.so_far {
            _ if carrier == 0 => self.so_far = Some(only_cell(&cells)),
            // The last rows of a large column are a piece of their own, so the first result grows in place.
            Some(Value::Array(so_far)) => so_far.append(&trail.frame().carry(&cells, None), 1, 0..trail.count(1)),
            _ if carrier == 1 => self.so_far = Some(cells.into()),
            _ => self.so_far = Some(trail.frame().carry(&cells, None).into()),
        }
    }

    /// With `has_rows`, the first axis is the rows of a column.
    pub fn finish(self, has_rows: bool) -> Result<Outcome> {
        let Self { datatype, so_far, nulls } = self;
        let (result, rank) = (so_far.expect("there has been a piece"), datatype.rank());
        let is_short = rank > result.rank().axes;
        let array = if is_short && has_rows {
            // An Arrow array has a row for each of the arguments' rows, so a character alone is a string.
            let characters = result.to_array(1);
            let each: Vector = (0..=characters.count(1)).collect::<Buffer<usize>>().into_vector();
            characters.regraft(1, vec![characters.levels()[0].clone(), each])
        } else {
            result.to_array(rank)
        };
        let first_of_characters = if is_short && !has_rows { 0 } else { rank - usize::from(datatype.is_text()) };
        if nulls.iter().skip(first_of_characters).any(|nulls| !nulls.is_empty()) {
            fail!(Domain, "the result has a null in the place of a character, which no string can hold");
        }
        Ok(Outcome { array, nulls, datatype })
    }
}
