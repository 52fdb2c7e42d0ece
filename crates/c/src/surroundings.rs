//! What a student's file is compiled with: the assignment's own code, and its rules.

use serde::{Deserialize, Serialize};

use crate::Span;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct SourceFile {
    /// From the folder that holds it, such as `list.h`.
    pub name: String,
    pub text: String,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Surroundings<'a> {
    /// C text that follows the file, and whose `main` replaces the file's own.
    pub driver: Option<&'a str>,
    /// Each `.c` file that is in no sub-folder is a translation unit, and a `main` in one replaces the file's own.
    pub given: &'a [SourceFile],
    /// The headers beside the file.
    pub beside: &'a [SourceFile],
    /// Words and operators that the file may not use.
    pub forbid: &'a [String],
    /// Those that it must use.
    pub require: &'a [String],
    pub rules: Rules,
}

/// What a run takes and gives, beyond standard input and output.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Rules {
    /// An input starts with arguments and files.
    pub has_preamble: bool,
    /// With a preamble: standard input is described by a pattern too.
    pub has_input_pattern: bool,
    pub exit_status: bool,
    pub leaks: bool,
    pub ignore_prompts: bool,
    /// A run whose status is not 0 gives nothing but that.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub ignore_error_text: bool,
}

/// A driver alone.
impl<'a> From<Option<&'a str>> for Surroundings<'a> {
    fn from(driver: Option<&'a str>) -> Self {
        Self { driver, ..Self::default() }
    }
}

impl Rules {
    /// Standard input is then empty, as no pattern describes it.
    pub fn has_only_a_preamble(&self) -> bool {
        self.has_preamble && !self.has_input_pattern
    }

    pub fn are_plain(&self) -> bool {
        *self == Self::default()
    }
}

impl SourceFile {
    pub fn is_translation_unit(&self) -> bool {
        self.name.ends_with(".c") && !self.name.contains('/')
    }
}

impl<'a> Surroundings<'a> {
    /// The given file or the header that a span lies in.
    pub fn file_of(&self, span: Span) -> Option<&'a SourceFile> {
        self.given.iter().chain(self.beside).nth((span.file() as usize).checked_sub(1)?)
    }
}
