//! One program in the editor: its session, which follows the saves, and its text as it is being typed.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use c::{Diagnostic, Lines, Source};
use lsp_types::Url;
use task::report::Edit;

use crate::selection::start_of;
use crate::tutor::lines::{lines_of, printable};
use crate::tutor::passage::{Notice, Piece, Tone};
use crate::tutor::{Lesson, Session, Update, advice, patch};

/// Lets a burst of keys end, so that half a word is not compiled.
const PAUSE: Duration = Duration::from_millis(150);
/// Past the front end's limit, which then names itself.
const MOST_BYTES_READ: u64 = 2 << 20;

/// The files that are open in the editor, each with the editor's own name for it and its text.
pub type Buffers = HashMap<PathBuf, (Url, String)>;

pub enum Work {
    Update(Update),
    Compiled(Compiled),
}

pub struct Compiled {
    pub text: String,
    pub diagnostics: Vec<Diagnostic>,
}

pub struct Program {
    pub number: u64,
    pub session: Session,
    /// All its files as the editor has them.
    pub typed: String,
    /// The latest text that was typed and has been compiled.
    pub compiled: Option<Compiled>,
    is_compiling: bool,
    /// The mistake whose next hint was asked for, and the step that it was at.
    asked: Option<(String, u8)>,
    deliver: Arc<dyn Fn(Work) + Send + Sync>,
}

impl Program {
    pub fn new(number: u64, lesson: Lesson, deliver: impl Fn(Work) + Send + Sync + 'static) -> Self {
        let deliver: Arc<dyn Fn(Work) + Send + Sync> = Arc::new(deliver);
        let updates = deliver.clone();
        let session = Session::watch(lesson, move |update| updates(Work::Update(update)));
        Self {
            number,
            typed: session.text().into(),
            session,
            compiled: None,
            is_compiling: false,
            asked: None,
            deliver,
        }
    }

    /// Editors differ in the line ends that they send, in whether the last line has one, and in the code page that they
    /// take a file to be in.
    pub fn is_saved(&self) -> bool {
        let plain = |text: &str| text.trim_end().replace(|character: char| !character.is_ascii(), "");
        patch::lines(&plain(&self.typed)) == patch::lines(&plain(self.session.text()))
    }

    /// Whether an edit of the checked text has the same place in the typed one.
    pub fn has_place_for(&self, edit: &Edit) -> bool {
        let (checked, typed): (Vec<&str>, Vec<&str>) = (patch::lines(self.session.text()), patch::lines(&self.typed));
        let (lines, ends) = (Lines::new(self.session.text()), [edit.span.start, edit.span.end]);
        let is_the_same = |index: usize| checked.get(index).unwrap_or(&"") == typed.get(index).unwrap_or(&"");
        self.is_saved() && ends.into_iter().all(|end| is_the_same(lines.line(end) as usize - 1))
    }

    pub fn take_in(&mut self, work: Work) {
        match work {
            Work::Update(update) => self.session.update(update),
            Work::Compiled(compiled) => (self.compiled, self.is_compiling) = (Some(compiled), false),
        }
    }

    /// Compiles what is typed and not saved, one text at a time.
    pub fn follow_typing(&mut self, buffers: &Buffers) {
        let Lesson { files, brief, .. } = &self.session.lesson;
        let read = |file: &Path| {
            buffers.get(file).map_or_else(|| start_of(file, MOST_BYTES_READ), |it| Ok(it.1.clone().into()))
        };
        self.typed = Source::decode(&files.read(read).unwrap_or_default()).text().into();
        let is_known: bool = self.compiled.as_ref().is_some_and(|compiled| compiled.text == self.typed);
        if self.is_saved() {
            self.compiled.take_if(|_| !is_known);
        } else if !is_known && !std::mem::replace(&mut self.is_compiling, true) {
            let (text, deliver) = (self.typed.clone(), self.deliver.clone());
            let brief = brief.with_headers(&files.headers(&text)).into_owned();
            crate::tutor::spawn_with_room(move || {
                let diagnostics: Vec<Diagnostic> =
                    c::review(&text, brief.surroundings()).map_or_else(|it| it, |it| it.warnings);
                std::thread::sleep(PAUSE);
                deliver(Work::Compiled(Compiled { text, diagnostics }));
            });
        }
    }

    /// Of this mistake, or else of the one that the student is on.
    pub fn ask_for_hint(&mut self, id: Option<&str>) {
        if id.is_some_and(|id| !self.session.turn_to(id)) {
            return self.session.say(Tone::Plain, "That mistake is not in the latest answer.");
        }
        let before = self.session.mistake().map(|mistake| (mistake.id.clone(), self.session.step(mistake)));
        self.session.next_hint();
        self.asked = before;
    }

    /// The session's notice, and a hint that was asked for and has come.
    pub fn take_notices(&mut self) -> Vec<Notice> {
        let session: &Session = &self.session;
        let now = session.mistake().map(|mistake| (mistake.id.clone(), session.step(mistake)));
        let hint = self.asked.take_if(|asked| now.as_ref() != Some(asked)).and(session.mistake()).map(|mistake| {
            let ended =
                |piece: Piece| if let Piece::Heading(title) = piece { Piece::Prose(title + ".") } else { piece };
            let pieces: Vec<Piece> = advice::hint(session, &session.shown(mistake), session.step(mistake));
            let lines: Vec<String> = lines_of(pieces.into_iter().map(ended).collect());
            Notice { tone: Tone::Plain, text: printable(&lines.join(" ")) }
        });
        self.session.notice.take().into_iter().chain(hint).collect()
    }
}
