//! [`Goal`]: what a program is compiled to be.

use crate::fact::Fact;
use carrier_runtime::language::settings::Setting;
use std::collections::HashMap;

#[derive(Clone, Debug, Default)]
pub enum Goal {
    #[default]
    Executable,
    /// With the name that its symbols start with.
    Library(String),
    /// One entry at the REPL, whose variables come from the workspace and go back to it.
    Entry(Known),
}

/// What a workspace holds.
#[derive(Clone, Debug, Default)]
pub struct Known {
    pub variables: HashMap<String, Fact>,
    /// The system variables that no longer have their defaults.
    pub settings: Vec<Setting>,
}
