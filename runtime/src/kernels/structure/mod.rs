//! The functions that rearrange items, whatever their type. Runs of items are copied whole, and
//! vectors are shared where they can be. Only mixed arrays go item by item.

pub mod amend;
pub mod basic;
pub mod compress;
pub mod index;
pub mod join;
pub mod modify;
pub mod partition;
pub mod pick;
pub mod reshape;
pub mod select;
pub mod spread;
pub mod stencil;
pub mod transpose;
