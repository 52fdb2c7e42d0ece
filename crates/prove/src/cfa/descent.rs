//! How a recursive function's arguments follow from its parameters, whatever else it does on the way.
//!
//! One pass through the function is enough: a loop or an earlier recursive call gives any value to what it may change.

use std::collections::BTreeSet;

use smt::{Sort, Term};

use super::execute::Executor;
use super::graph::{Block, BlockId, Exit, Graph, Hazard, Instruction, Recursive};

/// One step down. Any variable in it that is not a parameter may have any value.
pub struct Descent {
    /// That the function calls itself.
    pub guard: Term,
    /// Each parameter, and the argument for it.
    pub arguments: Vec<(Term, Term)>,
}

/// `None` where a jump leads into the middle of a loop.
pub fn descent(graph: &Graph, recursive: &Recursive) -> Option<Descent> {
    let (entry, end, mut pass) = (recursive.entry, recursive.end, graph.clone());
    (0..pass.blocks.len())
        .filter(|block| !(entry..end).contains(block))
        .for_each(|it| pass.blocks[it] = Block::default());
    let mut lasting = assigned(&pass.blocks);
    lasting.retain(|cell| graph.cell_numbers[cell] < recursive.first_cell);
    for &(save, restore) in &recursive.calls {
        let is_this_call = Term::variable(&format!("@call{save}"), Sort::Bool);
        pass.blocks[save] = Block { exit: Exit::Branch(is_this_call, save + 1, restore), ..Block::default() };
        pass.blocks[restore].instructions = vec![forget(&lasting, restore)];
    }
    let loops: Vec<(BlockId, BlockId)> =
        (0..).zip(pass.loop_ends()).filter_map(|(head, last)| Some((head, last?))).collect();
    for &(head, last) in loops.iter().filter(|it| it.0 != entry) {
        let enters = |(from, block): (BlockId, &Block)| {
            !(head..=last).contains(&from)
                && block.exit.targets().iter().any(|target| (head + 1..=last).contains(target))
        };
        if (0..).zip(&pass.blocks).any(enters) {
            return None;
        }
        let forgotten = forget(&assigned(&going_round(&pass.blocks, head, last)), head);
        pass.blocks[head].instructions.insert(0, forgotten);
    }
    for from in entry..end {
        let forwards = |target: BlockId| if target <= from && target != entry { end } else { target };
        pass.blocks[from].exit = match pass.blocks[from].exit {
            Exit::Jump(target) => Exit::Jump(forwards(target)),
            Exit::Branch(condition, then, otherwise) => Exit::Branch(condition, forwards(then), forwards(otherwise)),
            Exit::Finish => Exit::Finish,
        };
    }
    let paths = Executor { graph: &pass, loop_ends: &pass.loop_ends(), passes: None }.run(entry, pass.cells.clone())?;
    let call = paths.ends.get(&Some(entry))?;
    let safe =
        paths.obligations.iter().filter(|it| it.hazard == Hazard::DivisionByZero || it.hazard == Hazard::OutOfRange);
    let argument = |&parameter: &Term| (parameter, call.cells[pass.cell_numbers[&parameter]]);
    let guard = Term::all(call.path.iter().copied().chain(safe.map(|it| it.condition)));
    Some(Descent { guard, arguments: recursive.parameters.iter().map(argument).collect() })
}

/// The blocks of a loop from which it may come to its head again. Those that set up a call only lead to the entry.
fn going_round(blocks: &[Block], head: BlockId, last: BlockId) -> Vec<Block> {
    let mut leading: BTreeSet<BlockId> = BTreeSet::from([head]);
    let is_next = |block: &BlockId, leading: &BTreeSet<BlockId>| {
        !leading.contains(block) && blocks[*block].exit.targets().iter().any(|target| leading.contains(target))
    };
    while let Some(block) = (head..=last).rfind(|block| is_next(block, &leading)) {
        leading.insert(block);
    }
    leading.into_iter().map(|block| blocks[block].clone()).collect()
}

fn assigned(blocks: &[Block]) -> BTreeSet<Term> {
    let changes = blocks.iter().flat_map(|block| &block.instructions).flat_map(|instruction| match instruction {
        Instruction::Assign(changes) => &changes[..],
        _ => &[],
    });
    changes.map(|change| change.0).collect()
}

fn forget(cells: &BTreeSet<Term>, block: BlockId) -> Instruction {
    let unknown =
        |(number, &cell): (usize, &Term)| (cell, Term::variable(&format!("@any{block}.{number}"), cell.sort()));
    Instruction::Assign(cells.iter().enumerate().map(unknown).collect())
}
