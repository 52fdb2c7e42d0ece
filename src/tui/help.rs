//! The help page.

use ratatui::text::Line;
use task::report::EdgeState;

use super::panel::Panel;
use super::panes::Context;
use super::text::wrap;
use super::theme::Role;

const INTRODUCTION: &str = "Keep this open beside your editor. Each time you save, it either proves your program right \
                            or shows an input on which it goes wrong.";

const KEYS: [(&str, &str); 14] = [
    ("h", "the next hint: where, why, part of the fix, the fix"),
    ("n p", "the next or the previous mistake"),
    ("e", "edit your file, at the line that matters"),
    ("a", "apply a fix that has been shown; it asks first"),
    ("u", "undo the fix that was last applied"),
    ("t", "trace the run: ← → step, w goes to where it goes wrong"),
    ("o g b", "in a trace: over a call, to a line, back to a value's last write"),
    ("i", "try an input of your own"),
    ("s", "read the task"),
    ("Tab", "the next pane; ↑ ↓ ← → and the mouse wheel scroll it"),
    ("z", "let the pane fill the screen"),
    ("r", "check again"),
    ("Esc", "go back"),
    ("q", "quit; your hints are remembered"),
];

const LECTURE_KEYS: [(&str, &str); 3] = [
    ("v", "show or hide the reference"),
    ("m", "step through the method; f shows a step's formulas"),
    ("d", "write the aligned automaton as a Graphviz file"),
];

const MEMORY_SIGNS: [(&str, &str); 5] = [
    ("«7»", "the last step changed this"),
    ("?", "it has never been given a value"),
    ("●─▶", "a pointer; #2 is the second block of memory that the run met"),
    ("░░░", "freed: it may no longer be used"),
    ("╔═╗", "leaked: nothing leads to it, so it cannot be freed"),
];

impl Context<'_> {
    pub fn help(&self) -> Panel {
        let entry = |sign: &str, role: Role, meaning: &str| {
            let line = vec![self.paint.span(format!("{sign:6}"), role), self.paint.span(meaning, Role::Text)];
            wrap(&line.into(), self.width(), 6)
        };
        let heading = |text| [Line::default()].into_iter().chain(self.paragraph(text, Role::Heading));
        let mut lines = self.paragraph(INTRODUCTION, Role::Text);
        lines.push(Line::default());
        for (key, meaning) in LECTURE_KEYS.iter().filter(|_| self.session.is_lecture()).chain(&KEYS) {
            lines.extend(entry(key, Role::Key, meaning));
        }
        lines.extend(heading("Your file"));
        lines.extend(self.paragraph(&self.session.lesson.files.path().to_string_lossy(), Role::Text));
        lines.extend(heading("Paths are the ways from one point of your program to the next"));
        for (state, meaning) in [
            (EdgeState::Proved, "proved right"),
            (EdgeState::Failing, "goes wrong: here a failing run parts from a right one"),
            (EdgeState::Inserted, "missing: your program needs a path here"),
            (EdgeState::Open, "open: not proved, and no run is seen to go wrong here"),
        ] {
            let (mark, role) = self.paint.mark(state);
            lines.extend(entry(mark, role, meaning));
        }
        lines.extend(entry("»", Role::Key, "the run on the input that is shown comes this way"));
        lines.extend(heading("In memory"));
        for (sign, meaning) in MEMORY_SIGNS {
            lines.extend(entry(sign, Role::Text, meaning));
        }
        lines.extend(heading("In an output"));
        for (character, meaning) in [(" ", "a space"), ("\t", "a tab"), ("\n", "a new line")] {
            lines.extend(entry(&self.visible(character).to_string(), Role::Text, meaning));
        }
        Panel::new("Help", lines)
    }
}
