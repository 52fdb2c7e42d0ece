//! The part of the library that is written in C. A program is given only the files that it uses, which are then run
//! and proved like its own code. They are small so that one function's loops do not burden the proof of another's use.

use std::sync::OnceLock;

use super::preprocess::Preprocessor;
use super::problem::Result;
use super::read::read_separate;
use super::syntax::Separate;
use crate::Span;

/// The files after the given ones and the headers are these.
const FIRST_FILE: u32 = 1024;

/// What each file defines, and its text. A type has a file to itself, as it may be needed inside a prototype.
const FILES: [(&[&str], &str); 17] = [
    (&["__cs50_try_text", "__cs50_text"], include_str!("cs50-text.c")),
    (&["__cs50_try_whole", "__cs50_whole"], include_str!("cs50-whole.c")),
    (&["__cs50_try_decimal", "__cs50_decimal"], include_str!("cs50-decimal.c")),
    (&["__cs50_try_character", "__cs50_character"], include_str!("cs50-character.c")),
    (&["qsort", "bsearch"], include_str!("sort.c")),
    (
        &["strnlen", "strndup", "strpbrk", "memchr", "strncasecmp", "stpcpy", "bzero", "isascii"],
        include_str!("string.c"),
    ),
    (&["strtok_r", "strsep"], include_str!("split.c")),
    (&["getline", "getdelim"], include_str!("line.c")),
    (&["rewind", "setbuf", "perror", "strerror", "vsprintf", "asprintf"], include_str!("stdio.c")),
    (&["isnan", "isinf", "isfinite", "lround", "llround", "lrint", "modf", "fdim"], include_str!("math.c")),
    (&["div_t", "ldiv_t", "lldiv_t"], include_str!("division-types.c")),
    (&["div", "ldiv", "lldiv"], include_str!("division.c")),
    (&["write"], include_str!("write.c")),
    (&["read"], include_str!("read.c")),
    (&["time", "difftime", "sleep", "usleep"], include_str!("clock.c")),
    (&["struct tm"], include_str!("calendar-types.c")),
    (&["gmtime", "gmtime_r", "localtime", "mktime", "timegm", "strftime"], include_str!("calendar.c")),
];

/// The number of the file that defines a name.
pub(super) fn file_defining(name: &str) -> Option<u32> {
    FILES.iter().position(|(names, _)| names.contains(&name)).map(|place| FIRST_FILE + place as u32)
}

pub(super) fn unit(file: u32) -> Result<&'static Separate> {
    static UNITS: [OnceLock<Result<Separate>>; FILES.len()] = [const { OnceLock::new() }; FILES.len()];
    let place: usize = (file - FIRST_FILE) as usize;
    UNITS[place]
        .get_or_init(|| read_separate(FILES[place].1, file, Preprocessor::default()))
        .as_ref()
        .map_err(Clone::clone)
}

/// The place of code that the checker makes, which counts as the library's.
pub(super) fn nowhere() -> Span {
    Span::default().in_file(FIRST_FILE + FILES.len() as u32)
}

pub(super) fn is_runtime_file(file: u32) -> bool {
    file >= FIRST_FILE
}

pub fn is_in_runtime(span: Span) -> bool {
    is_runtime_file(span.file())
}

/// Whether a block that is allocated here is the library's to free, as the strings of `get_string` are.
pub fn is_owned_by_runtime(span: Span) -> bool {
    Some(span.file()) == file_defining("__cs50_text")
}
