//! How the arguments and files lie at the front of an input, as its pattern tells. See `exec::preamble`.

use exec::preamble::{NAME_END, PART_END, PREAMBLE_END};
use regex_syntax::hir::{Hir, HirKind};

use crate::pattern::alphabet;

/// Each argument has cells of its own. An input with more has no formula.
const MOST_ARGUMENTS: usize = 6;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Frame {
    /// How many there may be, without the program's own name.
    pub arguments: usize,
    /// The files' names, in their order.
    pub files: &'static [Vec<u8>],
}

fn most_spaces(hir: &Hir) -> usize {
    let each = hir.kind().subs().iter().map(most_spaces);
    match hir.kind() {
        HirKind::Literal(text) => text.0.iter().filter(|&&byte| byte == b' ').count(),
        HirKind::Class(_) => alphabet(hir)[usize::from(b' ')].into(),
        HirKind::Repetition(repeated) => each.sum::<usize>() * repeated.max.map_or(MOST_ARGUMENTS, |it| it as usize),
        HirKind::Alternation(_) => each.max().unwrap_or(0),
        _ => each.sum(),
    }
    .min(MOST_ARGUMENTS)
}

impl Frame {
    pub fn of(hir: &Hir) -> Option<Frame> {
        let parts: &[Hir] = if let HirKind::Concat(parts) = hir.kind() { parts } else { std::slice::from_ref(hir) };
        // A text with all that is written out, and the most spaces that the rest may hold.
        let outline = |part: &Hir| match part.kind() {
            HirKind::Literal(text) => text.0.to_vec(),
            _ => [vec![b'.'], vec![b' '; most_spaces(part)]].concat(),
        };
        let outline: Vec<u8> = parts.iter().flat_map(outline).collect();
        let end: usize = outline.iter().position(|&byte| byte == PREAMBLE_END)?;
        let mut pieces = outline[..end].strip_suffix(&[PART_END])?.split(|&byte| byte == PART_END);
        let words: &[u8] = pieces.next()?;
        let arguments: usize = if words.is_empty() { 0 } else { words.split(|&byte| byte == b' ').count() };
        let name = |file: &[u8]| Some(file[..file.iter().position(|&byte| byte == NAME_END)?].to_vec());
        // Terms are never freed either: a check is a process of its own.
        let files: &[Vec<u8>] = pieces.map(name).collect::<Option<Vec<Vec<u8>>>>()?.leak();
        Some(Frame { arguments: arguments.min(MOST_ARGUMENTS), files })
    }

    /// How many bytes of an input only mark its parts and name its files.
    pub fn length(self) -> usize {
        2 + self.files.iter().map(|name| name.len() + 2).sum::<usize>()
    }
}
