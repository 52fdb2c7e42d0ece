//! What gcc 12 and glibc know on x86-64 Linux: which headers exist, what each declares, and what links.
//!
//! `names.txt`, which `generate.py` prints, is a list of groups. `@KIND@HEADER,HEADER` starts one, and its names follow.
//! A function's name ends in `:` and a letter for its result and for each parameter, and a constant macro's in `:` and
//! its value. `extra.txt` has, in the same form, the names that are not glibc's.

mod modelled;

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

pub(super) use modelled::{function, function_macro, is_built_in, macro_body, typedef};

/// The headers that may be included.
const HEADERS: [&str; 27] = [
    "stdio",
    "stdlib",
    "string",
    "math",
    "ctype",
    "assert",
    "stdbool",
    "limits",
    "float",
    "stddef",
    "stdint",
    "inttypes",
    "time",
    "errno",
    "iso646",
    "locale",
    "stdarg",
    "strings",
    "unistd",
    "malloc",
    "memory",
    "values",
    "setjmp",
    "stdnoreturn",
    "sys/types",
    "cs50",
    "conio",
];

/// A set of standard headers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Headers(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Function,
    Macro,
    FunctionMacro,
    Type,
    Value,
    /// A header's file name.
    Header,
    /// The library has it, though none of `HEADERS` declares it.
    Linked,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Entry {
    pub kind: Kind,
    pub signature: &'static str,
    value: &'static str,
    headers: Headers,
}

static NAMES: LazyLock<FxHashMap<&'static str, Entry>> = LazyLock::new(|| {
    let mut names = FxHashMap::with_capacity_and_hasher(4096, Default::default());
    let (mut kind, mut headers) = (Kind::Linked, Headers::default());
    for word in [include_str!("names.txt"), include_str!("extra.txt")].into_iter().flat_map(str::split_ascii_whitespace)
    {
        if let Some((group, declared_in)) = word.strip_prefix('@').and_then(|rest| rest.split_once('@')) {
            headers = declared_in.split(',').filter_map(Headers::from_stem).fold(Headers::default(), Headers::with);
            kind = match group {
                "function" => Kind::Function,
                "macro" => Kind::Macro,
                "macro()" => Kind::FunctionMacro,
                "type" => Kind::Type,
                "value" => Kind::Value,
                "header" => Kind::Header,
                _ => Kind::Linked,
            };
        } else {
            let (name, signature) = word.split_once(':').unwrap_or((word, ""));
            let (signature, value) = if kind == Kind::Macro { ("", signature) } else { (signature, "") };
            names.insert(name, Entry { kind, signature, value, headers });
        }
    }
    names
});

pub(super) fn entry(name: &str) -> Option<&'static Entry> {
    NAMES.get(name)
}

/// Advice for a name that a header would have declared.
pub(super) fn include_advice(name: &str) -> Option<String> {
    let header = entry(name)?.header()?;
    Some(format!("`{name}` comes from <{header}.h>: add `#include <{header}.h>` at the top of the file"))
}

/// The names that a misspelt one may have meant.
pub(super) fn usual_names() -> impl Iterator<Item = &'static str> {
    // `max` is seldom a slip for `fmax`.
    modelled::FUNCTIONS
        .iter()
        .map(|function| function.0)
        .filter(|name| !matches!(*name, "fmax" | "fmin" | "fmod"))
        .chain(["EOF", "NULL", "stdin", "stdout", "INT_MAX", "INT_MIN"])
}

pub(super) fn header_stems() -> impl Iterator<Item = &'static str> {
    HEADERS.into_iter()
}

impl Entry {
    fn header(&self) -> Option<&'static str> {
        HEADERS.get(self.headers.0.trailing_zeros() as usize).copied()
    }

    pub(super) fn is_declared_by(&self, included: Headers) -> bool {
        self.headers.0 & included.0 != 0
    }
}

impl Headers {
    /// `stem` is a header's name without `.h`.
    pub(super) fn from_stem(stem: &str) -> Option<Self> {
        HEADERS.iter().position(|known| *known == stem).map(|index| Self(1 << index))
    }

    pub(super) fn with(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    /// With the headers that it includes.
    pub(super) fn with_its_own(self) -> Self {
        let own =
            ["float", "limits", "stdbool", "stddef"].into_iter().filter(|_| Some(self) == Self::from_stem("cs50"));
        own.filter_map(Self::from_stem).fold(self, Self::with)
    }

    /// What these headers declare under `name`.
    pub(super) fn declared(self, name: &str) -> Option<&'static Entry> {
        entry(name).filter(|entry| entry.is_declared_by(self))
    }
}
