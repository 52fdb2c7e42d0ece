//! Which key does what, and the footer that offers the ones that are of use just now.

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::Line;

use super::actions::Action;
use super::dialog::{Dialog, Question};
use super::paint::Paint;
use super::theme::Role;
use super::view::{Page, View};
use crate::tutor::Session;

/// These work in a dialog too.
pub fn control_action(key: KeyEvent) -> Option<Action> {
    match key.code.as_char().filter(|_| key.modifiers.contains(KeyModifiers::CONTROL))? {
        'c' => Some(Action::Quit),
        'z' => Some(Action::Suspend),
        'l' => Some(Action::Repaint),
        _ => None,
    }
}

pub fn action(key: KeyEvent) -> Option<Action> {
    if key.modifiers.contains(KeyModifiers::CONTROL) {
        return None;
    }
    Some(match key.code {
        // Caps Lock must not make the tutor deaf.
        KeyCode::Char(letter) => match letter.to_ascii_lowercase() {
            'q' => Action::Quit,
            'h' => Action::Hint,
            'n' => Action::Mistake(1),
            'p' => Action::Mistake(-1),
            'e' => Action::Edit,
            'a' => Action::Apply,
            'u' => Action::Undo,
            'i' => Action::Input,
            't' => Action::Open(Page::Trace),
            's' => Action::Open(Page::Statement),
            'm' => Action::Open(Page::Method),
            '?' => Action::Open(Page::Help),
            'w' => Action::GoToWrong,
            'o' => Action::StepOver,
            'g' => Action::Ask(Question::Line),
            'b' => Action::Ask(Question::Name),
            'v' => Action::Reference,
            'f' => Action::Formulas,
            'd' => Action::Export,
            'r' => Action::CheckAgain,
            'z' => Action::Zoom,
            'j' => Action::Down(1),
            'k' => Action::Down(-1),
            ' ' => Action::Page(1),
            _ => return None,
        },
        KeyCode::F(1) => Action::Open(Page::Help),
        KeyCode::Esc | KeyCode::Backspace => Action::Back,
        KeyCode::Tab => Action::Focus(1),
        KeyCode::BackTab => Action::Focus(-1),
        KeyCode::Down => Action::Down(1),
        KeyCode::Up => Action::Down(-1),
        KeyCode::Right => Action::Right(1),
        KeyCode::Left => Action::Right(-1),
        KeyCode::PageDown => Action::Page(1),
        KeyCode::PageUp => Action::Page(-1),
        KeyCode::End => Action::Page(Action::ALL),
        KeyCode::Home => Action::Page(-Action::ALL),
        _ => return None,
    })
}

/// A key, its meaning, and what a click on it does.
type Offer = (&'static str, &'static str, Option<Action>);

/// The most useful first. The last two always show.
fn offers(session: &Session, view: &View) -> Vec<Offer> {
    let offer = |when: bool, key, meaning, action| when.then_some((key, meaning, Some(action)));
    let (back, zoom) = (offer(true, "Esc", "back", Action::Back), offer(true, "z", "zoom", Action::Zoom));
    let (edit, tab) = (offer(true, "e", "edit", Action::Edit), offer(true, "Tab", "pane", Action::Focus(1)));
    let (step, export) =
        (offer(true, "←→", "step", Action::Right(1)), offer(session.is_lecture(), "d", "dot", Action::Export));
    let offers = match (&view.dialog, view.page) {
        (Some(Dialog::Apply { .. }), _) => return vec![("y", "apply it", None), ("n", "leave my file alone", None)],
        (Some(Dialog::Input { question: Question::Line | Question::Name, .. }), _) => {
            return vec![("Enter", "go", None), ("Esc", "back", None)];
        }
        (Some(Dialog::Input { .. }), _) => {
            return vec![
                ("↓", "new line", None),
                ("Ctrl-U", "clear", None),
                ("Enter", "run", None),
                ("Esc", "back", None),
            ];
        }
        (_, Page::Home) => vec![
            offer(session.mistake().is_some(), "h", "hint", Action::Hint),
            offer(session.is_lecture(), "m", "method", Action::Open(Page::Method)),
            offer(session.is_lecture(), "v", "reference", Action::Reference),
            offer(session.fixed_text().is_ok(), "a", "apply", Action::Apply),
            offer(session.can_undo(), "u", "undo", Action::Undo),
            offer(session.is_solo(), "i", "input", Action::Input),
            edit,
            offer(session.case().is_some(), "t", "trace", Action::Open(Page::Trace)),
            tab,
            zoom.filter(|_| session.is_lecture() || view.zoomed),
            offer(!session.is_solo(), "s", "task", Action::Open(Page::Statement)),
            offer(!session.is_solo(), "i", "input", Action::Input),
            offer(session.mistakes().len() > 1, "n", "next mistake", Action::Mistake(1)),
            export,
        ],
        (_, Page::Trace) => {
            let goes_wrong = session.trace.as_ref().is_some_and(|trace| trace.wrong.is_some());
            vec![
                step,
                back,
                offer(true, "o", "over", Action::StepOver),
                offer(true, "g", "to line", Action::Ask(Question::Line)),
                offer(true, "b", "last write", Action::Ask(Question::Name)),
                offer(goes_wrong, "w", "wrong", Action::GoToWrong),
                tab,
                zoom,
                edit,
            ]
        }
        (_, Page::Method) => {
            let has_formulas: bool = view.chapter(session).is_some_and(|chapter| !chapter.formulas.is_empty());
            vec![step, back, offer(has_formulas, "f", "formulas", Action::Formulas), tab, zoom, export]
        }
        (_, Page::Statement | Page::Help) => vec![back, edit, offer(true, "↑↓", "scroll", Action::Down(1))],
    };
    let always = [offer(true, "?", "help", Action::Open(Page::Help)), offer(true, "q", "quit", Action::Quit)];
    offers.into_iter().chain(always).flatten().collect()
}

pub fn draw_footer(buffer: &mut Buffer, area: Rect, session: &Session, view: &mut View, paint: &Paint) {
    let button = |(key, meaning, action): Offer| {
        (
            Line::from(vec![paint.span(format!(" {key}"), Role::Key), paint.span(format!(" {meaning} "), Role::Text)]),
            action,
        )
    };
    let mut buttons: Vec<_> = offers(session, view).into_iter().map(button).collect();
    while buttons.len() > 2 && buttons.iter().map(|(line, _)| line.width()).sum::<usize>() > area.width.into() {
        buttons.remove(buttons.len() - 3);
    }
    let mut x = area.x;
    for (line, action) in buttons {
        let (end, _) = buffer.set_line(x, area.y, &line, area.right() - x);
        view.buttons.extend(action.map(|action| (action, Rect { x, width: end - x, ..area })));
        x = end;
    }
}
