//! Drops each parameter of a block that has the same value on all ways in. The entry point is [`drop_needless`].
//!
//! A variable that an outer loop changes gets one at the head of each inner loop too. It would cost a
//! register, or a load and a store in each round.

use cranelift_codegen::cursor::{Cursor, FuncCursor};
use cranelift_codegen::dominator_tree::DominatorTree;
use cranelift_codegen::entity::SecondaryMap;
use cranelift_codegen::ir::{
    Block, BlockArg, BlockCall, DataFlowGraph, Function, InstBuilder, InstructionData, Value, ValueDef, types,
};

/// Loops that nest deeper than this are left as they are.
const MAX_ROUNDS: usize = 16;

#[derive(Clone, Copy, Default, PartialEq)]
enum Source {
    /// No way in has been seen yet.
    #[default]
    Unseen,
    Constant(i64),
    Value(Value),
}

type Sources = SecondaryMap<Value, Source>;

/// The ways out of a block.
fn exits(function: &Function, block: Block) -> &[BlockCall] {
    let (dfg, last) = (&function.dfg, function.layout.last_inst(block).expect("a block has an end"));
    dfg.insts[last].branch_destination(&dfg.jump_tables, &dfg.exception_tables)
}

/// Each parameter of the block that an exit leads to, with its argument.
fn passed(function: &Function, exit: BlockCall) -> impl Iterator<Item = (Value, Value)> {
    let pool = &function.dfg.value_lists;
    let arguments = exit.args(pool).filter_map(|argument: BlockArg| argument.as_value());
    function.dfg.block_params(exit.block(pool)).iter().copied().zip(arguments)
}

fn constant(dfg: &DataFlowGraph, value: Value) -> Option<i64> {
    match dfg.insts[dfg.value_def(value).inst()?] {
        InstructionData::UnaryImm { imm, .. } if dfg.value_type(value) == types::I64 => Some(imm.bits()),
        _ => None,
    }
}

/// Takes each parameter for needless until two of its arguments differ, so that cycles of them go too.
fn find_sources(function: &Function, tree: &DominatorTree) -> Option<Sources> {
    let mut arguments: SecondaryMap<Value, Vec<Value>> = SecondaryMap::new();
    for &exit in tree.cfg_rpo().flat_map(|&block| exits(function, block)) {
        passed(function, exit).for_each(|(parameter, argument)| arguments[parameter].push(argument));
    }
    let (mut sources, entry) = (Sources::new(), function.layout.entry_block());
    for _ in 0..MAX_ROUNDS {
        let mut has_changed = false;
        for &parameter in tree.cfg_rpo().skip(1).flat_map(|&block| function.dfg.block_params(block)) {
            let source = |&argument: &Value| match function.dfg.value_def(argument) {
                ValueDef::Param(block, _) if Some(block) != entry => sources[argument],
                _ => constant(&function.dfg, argument).map_or(Source::Value(argument), Source::Constant),
            };
            let itself = Source::Value(parameter);
            let mut seen = arguments[parameter].iter().map(source).filter(|&it| it != Source::Unseen && it != itself);
            let first = seen.next().unwrap_or_default();
            // Once it is needed it stays so, which ends the search.
            let found = if sources[parameter] != itself && seen.all(|other| other == first) { first } else { itself };
            has_changed |= std::mem::replace(&mut sources[parameter], found) != found;
        }
        if !has_changed {
            return Some(sources);
        }
    }
    None
}

pub fn drop_needless(function: &mut Function, tree: &DominatorTree) {
    function.dfg.resolve_all_aliases();
    let Some(sources) = find_sources(function, tree) else { return };
    let is_needless = |parameter: Value| ![Source::Unseen, Source::Value(parameter)].contains(&sources[parameter]);
    let blocks: Vec<Block> = function.layout.blocks().collect();
    for &block in &blocks {
        for number in 0..exits(function, block).len() {
            let pairs: Vec<_> = passed(function, exits(function, block)[number]).collect();
            let (dfg, last) =
                (&mut function.stencil.dfg, function.stencil.layout.last_inst(block).expect("it has exits"));
            let exit =
                &mut dfg.insts[last].branch_destination_mut(&mut dfg.jump_tables, &mut dfg.exception_tables)[number];
            for place in (0..pairs.len()).rev().filter(|&place| is_needless(pairs[place].0)) {
                exit.remove(place, &mut dfg.value_lists);
            }
        }
    }
    for block in blocks {
        for parameter in function.dfg.block_params(block).to_vec().into_iter().filter(|&it| is_needless(it)) {
            let value = match sources[parameter] {
                Source::Constant(n) => FuncCursor::new(function).at_first_inst(block).ins().iconst(types::I64, n),
                Source::Value(value) => value,
                Source::Unseen => unreachable!("it is not needless"),
            };
            function.dfg.remove_block_param(parameter);
            function.dfg.change_to_alias(parameter, value);
        }
    }
    function.dfg.resolve_all_aliases();
}
