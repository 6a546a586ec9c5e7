//! Turns the branches that may leave a loop, so that staying in it needs no jump. The entry point is
//! [`fall_into_loops`].
//!
//! Of the two ways from a branch, Cranelift lays out the second first.

use cranelift_codegen::cursor::{Cursor, FuncCursor};
use cranelift_codegen::dominator_tree::DominatorTree;
use cranelift_codegen::ir::condcodes::CondCode;
use cranelift_codegen::ir::{Function, InstBuilder, InstructionData};
use cranelift_codegen::loop_analysis::LoopAnalysis;

pub fn fall_into_loops(function: &mut Function, loops: &LoopAnalysis, tree: &DominatorTree) {
    for &block in tree.cfg_rpo() {
        let (Some(inner), Some(branch)) = (loops.innermost_loop(block), function.layout.last_inst(block)) else {
            continue;
        };
        let InstructionData::Brif { opcode, arg, blocks: [yes, no] } = function.dfg.insts[branch] else { continue };
        let [stays, leaves] = [yes, no].map(|exit| exit.block(&function.dfg.value_lists));
        let is_ahead = stays != loops.loop_header(inner) && !function.layout.is_cold(stays);
        if !is_ahead || !loops.is_in_loop(stays, inner) || loops.is_in_loop(leaves, inner) {
            continue;
        }
        let test = function.dfg.value_def(arg).inst().map(|test| function.dfg.insts[test]);
        let mut cursor = FuncCursor::new(function).at_inst(branch);
        let arg = match test {
            Some(InstructionData::IntCompare { cond, args: [a, b], .. }) => cursor.ins().icmp(cond.complement(), a, b),
            _ => continue,
        };
        function.dfg.insts[branch] = InstructionData::Brif { opcode, arg, blocks: [no, yes] };
    }
}
