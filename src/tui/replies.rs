//! A terminal's replies to other programs' questions, which arrive as if they were typed.
//!
//! Vim asks for the background colour, and may have ended before `ESC ] 11;rgb:1e1e/1e1e/1e1e ESC \` comes back.
//! Crossterm reads that as Alt-], a run of letters, and Alt-\. Where a read ends after an ESC, it gives Esc instead,
//! and then the next character alone.

use std::time::{Duration, Instant};

use crossterm::event::{Event, KeyCode, KeyModifiers};

/// A reply comes all at once, so after this long a pause it is a person typing.
const LONGEST_PAUSE: Duration = Duration::from_millis(400);
/// Nobody types a letter this soon after Esc.
const SPLIT_PAUSE: Duration = Duration::from_millis(20);

#[derive(Default)]
pub struct Replies {
    /// When the last character of an unfinished reply came.
    inside: Option<Instant>,
    escaped: Option<Instant>,
}

impl Replies {
    /// Whether `event`, which came at `now`, is part of a reply.
    pub fn swallow(&mut self, event: &Event, now: Instant) -> bool {
        let Some(key) = event.as_key_press_event() else { return false };
        let after_escape = std::mem::replace(&mut self.escaped, (key.code == KeyCode::Esc).then_some(now));
        let (alt, control) = (key.modifiers.contains(KeyModifiers::ALT), key.modifiers.contains(KeyModifiers::CONTROL));
        let is_inside = self.inside.take().is_some_and(|last| now - last < LONGEST_PAUSE);
        match key.code {
            // The two endings: BEL, and ESC \.
            KeyCode::Char('g') if is_inside && control => return true,
            KeyCode::Char('\\') if is_inside && (alt || after_escape.is_some()) => return true,
            KeyCode::Char(_) | KeyCode::Esc if is_inside && !control => {}
            // The openings of OSC, APC, PM and DCS.
            KeyCode::Char(']' | '_' | '^') if alt || after_escape.is_some_and(|at| now - at < LONGEST_PAUSE) => {}
            KeyCode::Char('P') if alt || after_escape.is_some_and(|at| now - at < SPLIT_PAUSE) => {}
            _ => return false,
        }
        self.inside = Some(now);
        true
    }
}

#[cfg(test)]
mod tests {
    use crossterm::event::KeyEvent;

    use super::*;

    /// `⎋` is Esc alone, `~` a long pause, and `⌥` and `⌃` hold a key down for the next character.
    fn kept(keys: &str) -> String {
        let (mut replies, mut now, mut held) = (Replies::default(), Instant::now(), KeyModifiers::NONE);
        let mut keep = |character: &char| {
            match character {
                '~' => now += 2 * LONGEST_PAUSE,
                '⌥' => held = KeyModifiers::ALT,
                '⌃' => held = KeyModifiers::CONTROL,
                _ => {
                    let code = if *character == '⎋' { KeyCode::Esc } else { KeyCode::Char(*character) };
                    let key = KeyEvent::new(code, std::mem::replace(&mut held, KeyModifiers::NONE));
                    return !replies.swallow(&Event::Key(key), now);
                }
            }
            false
        };
        keys.chars().filter(|character| keep(character)).collect()
    }

    #[test]
    fn a_reply_goes_however_it_ends_or_is_split_and_keys_stay() {
        assert_eq!(kept("h⌥]11;rgb:1e1e⌥\\n⌥]10;rgb:ee⌃gq"), "hnq");
        assert_eq!(kept("⎋]11;rgb:1e1e⎋\\h⌥P>|term⌥\\t"), "⎋ht");
    }

    #[test]
    fn a_person_who_types_the_opening_is_soon_heard_again() {
        assert_eq!(kept("⌥]~h⌥]⌃c⎋~P"), "hc⎋P");
    }
}
