//! [`Options`]: what to build, and how.

use crate::goal::Goal;
use crate::source::Focus;
use target_lexicon::Triple;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Tier {
    /// One call into the runtime for each application.
    General,
    #[default]
    Streamed,
}

#[derive(Clone, Debug, Default)]
pub struct Options {
    pub goal: Goal,
    pub tier: Tier,
    /// By default, this machine's.
    pub target: Option<Triple>,
    /// Compile for this processor, not for any of its architecture.
    pub native: bool,
    /// Have an executable report where its time and its memory go.
    pub profile: bool,
    /// Name the files in the object as seen from the main one's folder, so that its bytes do not
    /// depend on where the source lies.
    pub names_no_folder: bool,
    /// Give the object DWARF line tables.
    pub line_tables: bool,
    /// What a listing shows.
    pub focus: Focus,
    /// Check the invariants of each IR.
    pub verify: bool,
}
