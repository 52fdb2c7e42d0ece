//! The code actions: the next hint of a mistake, and its fix once a hint has shown that.

use std::collections::HashMap;

use lsp_types::{CodeAction, CodeActionKind, Command, Range, TextEdit, Url, WorkspaceEdit};
use serde_json::json;
use task::report::{Edit, Mistake};

use super::diagnostics::{line_of, now_at};
use super::places::Locator;
use super::program::{Buffers, Program};
use crate::tutor::advice;

/// It takes a file's URI, and perhaps a mistake's id.
pub const NEXT_HINT: &str = "verifix.nextHint";

/// For the mistakes in this range. Where there is none, for all, since a student need not know yet where they are.
pub fn offered(program: &mut Program, buffers: &Buffers, uri: &Url, range: Range) -> Vec<CodeAction> {
    let locator = Locator::new(&program.typed, &program.session.lesson.files, buffers);
    let is_here = |mistake: &&Mistake| {
        let place = locator.line(now_at(program, line_of(&program.session, mistake)));
        place.is_some_and(|(own, at)| own == *uri && (range.start.line..=range.end.line).contains(&at.start.line))
    };
    let all: &[Mistake] = program.session.mistakes();
    let has_any_here: bool = all.iter().any(|mistake| is_here(&mistake));
    let ids: Vec<String> = all.iter().filter(|it| !has_any_here || is_here(it)).map(|it| it.id.clone()).collect();
    let current: Option<String> = program.session.mistake().map(|mistake| mistake.id.clone());
    let actions: Vec<CodeAction> = ids.iter().flat_map(|id| for_mistake(program, buffers, uri, id)).collect();
    current.iter().for_each(|id| _ = program.session.turn_to(id));
    actions
}

fn for_mistake(program: &mut Program, buffers: &Buffers, uri: &Url, id: &str) -> Vec<CodeAction> {
    program.session.turn_to(id);
    let session = &program.session;
    let which: String = match session.mistakes().len() {
        1 => String::new(),
        _ => format!(" (mistake {})", session.mistake_index() + 1),
    };
    let action = |title: String| CodeAction { title, kind: Some(CodeActionKind::QUICKFIX), ..CodeAction::default() };
    let has_next: bool = session.mistake().is_some_and(|mistake| session.step(mistake) < session.last_step());
    let hint = advice::next_hint(session).filter(|_| has_next).map(|next| {
        let title: String = format!("Next hint: {next}{which}");
        let command = Command::new(title.clone(), NEXT_HINT.into(), Some(vec![json!(uri), json!(id)]));
        CodeAction { command: Some(command), ..action(title) }
    });
    // The editor makes the change, so its own undo takes it back. The places only hold in the text that was checked.
    let edits: Option<Vec<Edit>> =
        session.fix_to_apply().ok().filter(|edits| edits.iter().all(|it| program.has_place_for(it)));
    let fix = edits.and_then(|edits| {
        let (locator, mut changes) = (Locator::new(session.text(), &session.lesson.files, buffers), HashMap::new());
        for edit in edits {
            let (file, range): (Url, Range) = locator.span(edit.span)?;
            changes.entry(file).or_insert_with(Vec::new).push(TextEdit::new(range, edit.replacement));
        }
        Some(CodeAction { edit: Some(WorkspaceEdit::new(changes)), ..action(format!("Apply the fix{which}")) })
    });
    hint.into_iter().chain(fix).collect()
}
