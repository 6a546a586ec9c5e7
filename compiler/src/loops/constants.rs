//! [`Constants`]: the executable's read-only data.

use super::ir::Val;
use carrier_runtime::abi::PADDING;
use carrier_runtime::language::scalar::{Kind, Scalar, tag};
use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

/// A handle that all the functions under construction share.
#[derive(Clone, Default)]
pub struct Constants(Rc<RefCell<Pool>>);

#[derive(Default)]
struct Pool {
    bytes: Vec<u8>,
    known: HashMap<Vec<u8>, u32>,
}

/// The tag and the word of a scalar value.
pub fn encode(scalar: Scalar) -> (u64, u64) {
    match scalar {
        Scalar::Int(n) => (tag::INT, n as u64),
        Scalar::Float(x) => (tag::FLOAT, x.to_bits()),
        Scalar::Char(c) => (tag::CHAR, c.into()),
    }
}

impl Constants {
    pub fn bytes(&self, bytes: &[u8]) -> Val {
        let Pool { bytes: pool, known } = &mut *self.0.borrow_mut();
        Val::Constant(*known.entry(bytes.to_vec()).or_insert_with(|| {
            let start = pool.len().next_multiple_of(8);
            pool.resize(start, 0);
            pool.extend_from_slice(bytes);
            start as u32
        }))
    }

    /// A slot that holds the scalar, or is unset.
    pub fn value(&self, scalar: Option<Scalar>) -> Val {
        let (tag, word) = scalar.map_or((tag::UNSET, 0), encode);
        self.bytes(&[tag.to_le_bytes(), word.to_le_bytes()].concat())
    }

    pub fn leaves(&self, kind: Kind, leaves: &[Scalar]) -> Val {
        let stored = |&leaf: &Scalar| match leaf {
            Scalar::Int(n) if kind == Kind::Float => Scalar::Float(n as f64),
            _ => leaf,
        };
        self.bytes(
            &leaves
                .iter()
                .flat_map(|leaf| encode(stored(leaf)).1.to_le_bytes().into_iter().take(kind.width()))
                .collect::<Vec<u8>>(),
        )
    }

    /// All the data, padded as a vector is.
    pub fn finish(self) -> Vec<u8> {
        let mut bytes = std::mem::take(&mut self.0.borrow_mut().bytes);
        bytes.resize(bytes.len() + PADDING, 0);
        bytes
    }
}
