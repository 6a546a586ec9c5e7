//! [`Term`]: an array whose short last axes are never built, as each place on them is an array of
//! its own. That is how an outer product with a literal, an encode and the windows of a stencil are held.

use super::steps::{Part, Steps};
use carrier_runtime::abi::recipe::Action;
use carrier_runtime::language::primitive::Primitive::{Add, Catenate};
use carrier_runtime::language::scalar::Scalar;

/// The most places that the short axes may have.
pub const MAX_PARTS: usize = 32;

#[derive(Clone)]
pub struct Term {
    /// The lengths of the short last axes.
    pub axes: Vec<usize>,
    /// For each place on those, in ravel order.
    pub parts: Vec<Part>,
}

impl From<Part> for Term {
    fn from(part: Part) -> Self {
        Self { axes: Vec::new(), parts: vec![part] }
    }
}

impl Term {
    pub fn list(parts: Vec<Part>) -> Option<Self> {
        (1..=MAX_PARTS).contains(&parts.len()).then(|| Self { axes: vec![parts.len()], parts })
    }

    /// Of what the short axes follow.
    pub fn frame(&self) -> usize {
        self.parts.iter().map(|part| part.rank).max().unwrap_or(0)
    }

    fn constants(&self) -> Option<Vec<Scalar>> {
        self.parts.iter().map(|part| part.constant()).collect()
    }

    pub fn only(&self) -> Option<Part> {
        self.axes.is_empty().then(|| self.parts[0])
    }

    /// As one array.
    pub fn whole(&self, steps: &mut Steps) -> Option<Part> {
        let (first, rest) = self.parts.split_first()?;
        match (self.axes.len(), self.frame()) {
            (0, _) => Some(*first),
            (1, 0) if let Some(leaves) = self.constants() => steps.literal(&leaves, leaves[0].kind().is_text()),
            (1, 0) if !rest.is_empty() => {
                rest.iter().try_fold(*first, |so_far, &part| steps.apply(Catenate, false, Some(so_far), part, 1))
            }
            (1, 1) => self.parts.iter().try_fold(None, |so_far, &part| {
                steps.add((Action::Column, Add, 0), so_far, Some(part).filter(|part| part.rank == 1)?, 2).map(Some)
            })?,
            _ => None,
        }
    }
}
