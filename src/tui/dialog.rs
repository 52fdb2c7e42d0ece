//! What the tutor asks: an input to try, where to go in a trace, and whether to apply a fix.

use crossterm::event::{Event, KeyCode, KeyModifiers};
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::Line;
use unicode_segmentation::UnicodeSegmentation;

use super::paint::Paint;
use super::panel::{Panel, Scroll, Trim};
use super::text::{span, wrap};
use super::theme::Role;
use crate::tutor::Session;
use crate::tutor::passage::Tone;

const LONGEST_INPUT: usize = 4000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Question {
    Input,
    Line,
    Name,
}

pub enum Dialog {
    /// The text on each side of the cursor.
    Input { question: Question, before: String, after: String },
    /// About this version of the file.
    Apply { save: u64 },
}

impl Dialog {
    pub fn asking(question: Question, before: String) -> Self {
        Self::Input { question, before, after: String::new() }
    }

    /// Returns the dialog unless it is done. `position` is that of the trace.
    pub fn handle(self, event: &Event, session: &mut Session, position: &mut usize) -> Option<Self> {
        let key = event.as_key_press_event().map(|key| (key.code, key.modifiers));
        match (self, key) {
            (_, Some((KeyCode::Esc, _))) | (Self::Apply { .. }, Some((KeyCode::Char('n' | 'N' | 'q'), _))) => {}
            (Self::Apply { save }, Some((KeyCode::Char('y' | 'Y'), _))) if save == session.saves => session.apply_fix(),
            (Self::Apply { .. }, Some((KeyCode::Char('y' | 'Y'), _))) => {
                session.say(Tone::Bad, "Nothing was applied: the file has changed since it was checked.");
            }
            (Self::Input { question, before, after }, Some((KeyCode::Enter, KeyModifiers::NONE))) => {
                answer(question, &(before + &after), session, position);
            }
            (Self::Input { question, mut before, mut after }, _) => {
                edit(&mut before, &mut after, event);
                return Some(Self::Input { question, before, after });
            }
            (dialog, _) => return Some(dialog),
        }
        None
    }

    /// At the foot of `body`, where it hides the least.
    pub fn draw(&self, buffer: &mut Buffer, body: Rect, session: &Session, paint: &Paint) {
        let room = usize::from(body.width).saturating_sub(4);
        let panel = match self {
            Self::Apply { .. } => {
                let question = format!(
                    "Write this fix into {}? The file as it is now is kept as a backup.\nSave first if your editor has \
                     unsaved changes.",
                    session.file_name()
                );
                Panel::new("Apply the fix?", paint.paragraph(&question, Role::Text, room))
            }
            Self::Input { question, before, after } => {
                let (title, prompt): (&str, String) = match (question, &session.lesson.brief.driver) {
                    (Question::Line, _) => ("Run to a line", "Type its number.".into()),
                    (Question::Name, _) => {
                        ("Back to the last write", "Type a name such as `sum`, `a[2]` or `p->next`.".into())
                    }
                    (_, Some(driver)) => ("Try an input", format!("Type a call such as `{}`.", driver.example())),
                    (_, None) => ("Try an input", "Type what your program should read.".into()),
                };
                let mut panel = Panel::new(title, paint.paragraph(&prompt, Role::Faint, room));
                add_field(&mut panel, before, after, paint, room);
                panel
            }
        };
        let height = u16::try_from(panel.lines.len() + 2).unwrap_or(u16::MAX).min(body.height);
        let area = Rect { y: body.bottom() - height, height, ..body };
        area.positions().for_each(|position| paint.wipe(buffer, position.x, position.y));
        panel.draw(buffer, area, Trim::Box, true, &mut Scroll::default(), paint);
    }
}

fn answer(question: Question, typed: &str, session: &mut Session, position: &mut usize) {
    let found: Result<usize, String> = match (question, &session.trace) {
        (Question::Input, _) => return session.try_input(typed),
        (Question::Line, Some(trace)) => trace.run_to(*position, typed, &session.places()),
        (Question::Name, Some(trace)) => trace.last_write(*position, typed),
        // A save has taken the trace away.
        (_, None) => return,
    };
    match found {
        Ok(step) => *position = step,
        Err(why) => session.say(Tone::Unsure, why),
    }
}

fn add_field(panel: &mut Panel, before: &str, after: &str, paint: &Paint, room: usize) {
    let (above, start) = before.rsplit_once('\n').map_or((None, before), |(above, start)| (Some(above), start));
    let (end, below) = after.split_once('\n').map_or((after, None), |(end, below)| (end, Some(below)));
    let under_cursor = end.graphemes(true).next().unwrap_or_default();
    // A space would be dropped at the end of a wrapped line, and the cursor with it.
    let cursor = if under_cursor.trim().is_empty() { "_" } else { under_cursor };
    let plain = |lines: Option<&str>| -> Vec<Line> {
        let line = |line| wrap(&paint.span(format!("> {line}"), Role::Text).into(), room, 2);
        lines.into_iter().flat_map(|lines| lines.split('\n')).flat_map(line).collect()
    };
    panel.lines.extend(plain(above));
    let current = vec![
        paint.span(format!("> {start}"), Role::Text),
        span(cursor, paint.style(Role::Text).reversed()),
        paint.span(&end[under_cursor.len()..], Role::Text),
    ];
    panel.lines.extend(wrap(&current.into(), room, 2));
    panel.anchor = Some(panel.lines.len() - 1..panel.lines.len());
    panel.lines.extend(plain(below));
}

fn edit(before: &mut String, after: &mut String, event: &Event) {
    let key = event.as_key_press_event().map(|key| (key.code, key.modifiers.contains(KeyModifiers::CONTROL)));
    match (event, key) {
        (Event::Paste(text), _) => before.push_str(&text.replace("\r\n", "\n").replace('\r', "\n")),
        (_, Some((KeyCode::Enter | KeyCode::Down, _) | (KeyCode::Char('j'), true))) => before.push('\n'),
        (_, Some((KeyCode::Backspace, _) | (KeyCode::Char('h'), true))) => drop(before.pop()),
        (_, Some((KeyCode::Char('u'), true))) => (*before, *after) = Default::default(),
        (_, Some((KeyCode::Char(character), false))) => before.push(character),
        (_, Some((KeyCode::Tab, _))) => before.push('\t'),
        (_, Some((KeyCode::Left, _))) => before.pop().into_iter().for_each(|character| after.insert(0, character)),
        (_, Some((KeyCode::Right, _))) if !after.is_empty() => before.push(after.remove(0)),
        (_, Some((KeyCode::Delete, _))) if !after.is_empty() => drop(after.remove(0)),
        (_, Some((KeyCode::Home, _))) => after.insert_str(0, &std::mem::take(before)),
        (_, Some((KeyCode::End, _))) => before.push_str(&std::mem::take(after)),
        _ => {}
    }
    while before.len() > LONGEST_INPUT {
        before.pop();
    }
}
