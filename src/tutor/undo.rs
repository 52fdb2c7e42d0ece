//! Taking back a fix that the tutor wrote into the student's file.

use super::files::replace_program;
use super::passage::Tone;
use super::session::Session;
use super::watcher::Content;

/// The file on each side of a fix.
pub(super) struct Applied {
    pub before: Vec<u8>,
    pub after: Content,
    pub backup: String,
}

impl Session {
    pub fn can_undo(&self) -> bool {
        self.applied.last().is_some_and(|applied| applied.after == self.content)
    }

    /// Only while the file is as the fix left it, so that nothing typed since is lost.
    pub fn undo_fix(&mut self) {
        let Some(applied) = self.applied.last() else {
            return self.say(Tone::Plain, "No fix has been applied, so there is nothing to undo.");
        };
        let (Content::Bytes(fixed), true) = (&self.content, self.can_undo()) else {
            let backup = &applied.backup;
            let why = format!("Nothing was undone: you have changed the file since. Before the fix it was {backup}.");
            return self.say(Tone::Unsure, why);
        };
        match replace_program(&self.lesson.files, fixed, &applied.before) {
            Ok(_) => {
                self.load(Content::Bytes(applied.before.clone()));
                self.applied.pop();
                self.open_before_save.clear();
                self.say(Tone::Good, "The fix is undone. Reload in your editor.");
            }
            Err(error) => self.say(Tone::Bad, format!("Nothing was undone: {error:#}.")),
        }
    }
}
