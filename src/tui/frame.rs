//! A whole frame: the header, a line of guidance, two rows of panes, and the keys.

use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Rect};
use ratatui::text::Line;
use task::assignment::LAST_STEP;
use task::report::Verdict;

use super::keys;
use super::layout::arrange;
use super::paint::Paint;
use super::panel::Trim;
use super::panes::Context;
use super::text::{clip, wrap};
use super::theme::Role;
use super::view::{Page, Pane, View};
use crate::tutor::passage::{Notice, Tone};
use crate::tutor::{Session, advice};

const SMALLEST: (u16, u16) = (20, 6);
/// Below this size panes lose their boxes.
const SMALLEST_BOXED: (u16, u16) = (56, 18);

pub fn draw(buffer: &mut Buffer, session: &Session, view: &mut View, paint: &Paint) {
    let area = buffer.area;
    buffer.set_style(area, paint.theme.style(Role::Text));
    view.follow(session);
    view.areas.clear();
    view.buttons.clear();
    if area.width < SMALLEST.0 || area.height < SMALLEST.1 {
        put(
            buffer,
            area,
            &paint.paragraph("Too small. Enlarge the window, or q to quit.", Role::Text, area.width.into()),
        );
    } else {
        let trim =
            if area.width < SMALLEST_BOXED.0 || area.height < SMALLEST_BOXED.1 { Trim::Title } else { Trim::Box };
        let mut top = vec![header(session, paint, area.width.into())];
        top.extend(guidance(session, view, paint, area, trim));
        let heights = [Constraint::Length(top.len() as u16), Constraint::Fill(1), Constraint::Length(1)];
        let [top_area, body, footer] = Layout::vertical(heights).areas(area);
        put(buffer, top_area, &top);
        for (pane, area) in arrange(body, trim, session, view, paint) {
            let panel = Context { session, view, paint, area: trim.inner(area) }.panel(pane);
            let focused = pane == view.focus && view.dialog.is_none();
            panel.draw(buffer, area, trim, focused, view.scroll(pane), paint);
            view.areas.push((pane, trim.inner(area)));
        }
        keys::draw_footer(buffer, footer, session, view, paint);
        view.dialog.iter().for_each(|dialog| dialog.draw(buffer, body, session, paint));
    }
    paint.abilities.fit(buffer);
}

fn put(buffer: &mut Buffer, area: Rect, lines: &[Line]) {
    for (row, line) in area.rows().zip(lines) {
        buffer.set_line(row.x, row.y, line, row.width);
    }
}

/// The name, the status and the clock, leaving out the least needed until they fit.
fn header(session: &Session, paint: &Paint, width: usize) -> Line<'static> {
    let status = advice::status(session);
    let short = Notice { text: status.text.split(" · ").next().unwrap_or_default().into(), ..status };
    let clock = match (&session.check, session.took) {
        (Some(check), _) => {
            let spinner: Vec<char> = paint.choose("⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏", "|/-\\").chars().collect();
            let elapsed = check.started.elapsed();
            let spoke = spinner[(elapsed.as_millis() / super::TICK.as_millis()) as usize % spinner.len()];
            paint.span(format!("{spoke} {} {} s ", advice::stage(check.stage), elapsed.as_secs()), Role::Key)
        }
        (None, took) => {
            paint.span(took.map(|took| format!("{:.2} s ", took.as_secs_f64())).unwrap_or_default(), Role::Faint)
        }
    };
    let (title, file) = (format!(" {}", session.lesson.brief.title), session.file_name());
    let both = Line::from(vec![paint.span(&title, Role::Heading), paint.span(format!(" · {file}"), Role::Text)]);
    let file = Line::from(paint.span(format!(" {file}"), Role::Heading));
    let none = Line::default();
    let choices = [(&both, &status), (&file, &status), (&both, &short), (&file, &short), (&none, &short)];
    let used = |(name, status): &(&Line, &Notice)| name.width() + paint.notice(status).width() + clock.width();
    let choice = choices.into_iter().find(|choice| used(choice) + 4 <= width).unwrap_or((&none, &short));
    let spare = width.saturating_sub(used(&choice));
    let gap = if choice.0.width() == 0 { 1 } else { (spare / 2).min(6) };
    let mut line = choice.0.clone();
    line.push_span(" ".repeat(gap));
    line.extend(paint.notice(choice.1));
    line.push_span(" ".repeat(spare.saturating_sub(gap).max(1)));
    line.push_span(clock);
    clip(&line, width)
}

/// The latest notice, or where there is room, what to do next.
fn guidance(session: &Session, view: &View, paint: &Paint, area: Rect, trim: Trim) -> Vec<Line<'static>> {
    let line = match &session.notice {
        Some(notice) => paint.notice(notice),
        None if trim == Trim::Box => paint.prose(&what_next(session, view), Role::Text),
        None => return Vec::new(),
    };
    let is_brief = session.notice.as_ref().is_none_or(|notice| notice.tone == Tone::Good);
    let mut lines = wrap(&line, usize::from(area.width) - 1, 0);
    lines.truncate(if is_brief { 2 } else { 3 }.min(usize::from(area.height) / 4));
    lines.iter_mut().for_each(|line| line.spans.insert(0, " ".into()));
    lines
}

fn what_next(session: &Session, view: &View) -> String {
    let text = match (view.page, session.verdict()) {
        (Page::Home, _) if view.focus == Pane::Paths => "Choose a path with `↑` `↓`. `Esc` goes back to the hints.",
        (Page::Home, _) if session.own_case.is_some() => "Press `t` to trace your input, or `Esc` to put it away.",
        (Page::Home, Some(Verdict::Unproven)) if session.is_solo() => "Press `i` to run it on an input of your own.",
        (Page::Home, Some(Verdict::Verified)) => "Well done! `verifix list` shows what to try next.",
        (Page::Home, _) if session.mistake().is_some() => match advice::next_hint(session) {
            _ if session.fixed_text().is_ok() => "Make this change and save, or press `a` to have it made for you.",
            Some(next) => return format!("Fix it and save, or press `h` to {next}."),
            None if session.last_step() < LAST_STEP => {
                "That was the last hint. Fix it and save, or press `t` to trace the run."
            }
            None => "Make this change in your file, and save.",
        },
        (Page::Home, _) => "Edit your file in another window, or press `e`. Every save is checked.",
        (Page::Trace, _) => "Step with `←` `→`. The marked line is the one that runs next.",
        (Page::Method, _) => "The method as it ran on this program. Step with `←` `→`.",
        (Page::Statement | Page::Help, _) => "`Esc` goes back to your code.",
    };
    text.into()
}
