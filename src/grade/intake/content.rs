//! What a file is to a grader, by its name and its first bytes.

use c::lexer::TokenKind;
use c::{Source, lexer};

use super::tree::{Kind, Node};

/// A file is known by this much of its start.
pub const SAMPLE_BYTES: u64 = 32 << 10;

const BUILD_FOLDERS: [&str; 11] =
    ["build", "cmakefiles", "debug", "release", "x64", "x86", "bin", "obj", "out", "target", "node_modules"];
/// Only tools write in these, so no C file in one is a student's.
const TOOLS_FOLDERS: [&str; 5] = ["cmakefiles", "node_modules", "__macosx", ".git", ".vs"];
const BACKUPS: [&str; 5] = ["bak", "orig", "old", "save", "swp"];
/// How executables and object files start: ELF, Windows, and Mach-O in three forms.
const COMPILED_MARKS: [&[u8]; 5] = [b"\x7fELF", b"MZ", b"\xcf\xfa\xed\xfe", b"\xce\xfa\xed\xfe", b"\xca\xfe\xba\xbe"];
const TOOLS_FILES: [&str; 8] = ["o", "obj", "a", "gch", "pdb", "ilk", "db", "swp"];
const DOCUMENT_MARKS: [&str; 2] = ["%PDF", "{\\rtf"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Content {
    Empty,
    C,
    /// Text with code somewhere in it, such as a page that a program was pasted into.
    HoldsCode,
    /// A document, a picture or other bytes that only a person can read.
    Opaque,
    /// What a compiler or an editor left.
    Generated,
    Prose,
}

impl Content {
    pub fn of(node: &Node, sample: &[u8]) -> Self {
        let (source, extension) = (Source::decode(sample), node.extension());
        let text = source.text();
        if text.trim().is_empty() {
            Self::Empty
        } else if text.contains('\0') || DOCUMENT_MARKS.iter().any(|mark| text.starts_with(mark)) {
            let is_compiled = COMPILED_MARKS.iter().any(|mark| sample.starts_with(mark));
            let is_generated = extension != "c" && (is_compiled || TOOLS_FILES.contains(&&*extension));
            if is_generated { Self::Generated } else { Self::Opaque }
        // What ends in `.c` is taken however badly it is written, so that its author hears why it does not compile.
        } else if extension == "c" || looks_like_c(text) {
            Self::C
        } else if text.contains('{')
            && text.contains(';')
            && ["#include", "main(", "return"].iter().any(|it| text.contains(it))
        {
            Self::HoldsCode
        } else {
            Self::Prose
        }
    }

    pub fn may_be_work(self) -> bool {
        matches!(self, Self::C | Self::HoldsCode | Self::Opaque)
    }
}

impl Node {
    pub fn is_build_folder(&self) -> bool {
        let name = self.name.to_lowercase();
        let is_named_so = BUILD_FOLDERS.contains(&&*name) || name.starts_with("cmake-build");
        self.is_folder() && (is_named_so || self.extension() == "dsym")
    }

    pub fn is_backup(&self) -> bool {
        BACKUPS.contains(&&*self.extension()) || self.name.ends_with(['~', '#'])
    }

    /// Whether a student's program may be in this, which is hidden or a build folder. Names alone decide.
    pub fn may_hide_work(&self) -> bool {
        match &self.kind {
            _ if TOOLS_FOLDERS.contains(&&*self.name.to_lowercase()) || self.name.starts_with("._") => false,
            Kind::Folder(children) => children.iter().any(Self::may_hide_work),
            _ => self.name == ".c" || ["c", "cpp", "cc", "zip", "tar", "gz", "tgz"].contains(&&*self.extension()),
        }
    }
}

/// Comments aside, it starts as a C file does and defines a function.
fn looks_like_c(text: &str) -> bool {
    const DIRECTIVES: [&str; 6] = ["include", "define", "pragma", "if", "ifdef", "ifndef"];
    const OPENERS: [&str; 19] = [
        "int", "void", "char", "short", "long", "float", "double", "unsigned", "signed", "bool", "_Bool", "size_t",
        "struct", "enum", "typedef", "static", "const", "extern", "main",
    ];
    let tokens = lexer::tokens(text);
    let starts_so = match &tokens[..] {
        [hash, word, ..] if hash.text == "#" => DIRECTIVES.contains(&word.text),
        [word, ..] => word.kind == TokenKind::Word && OPENERS.contains(&word.text),
        [] => false,
    };
    starts_so && tokens.windows(2).any(|pair| pair[0].text == ")" && pair[1].text == "{")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn c_is_known_by_its_content() {
        for program in ["/* me */\n#include <stdio.h>\nmain() { }", "int gcd(int a, int b)\n{\n}"] {
            assert!(looks_like_c(program), "{program}");
        }
        let others = ["# Lab 1\n```c\nint main() { }\n```", "public class A { int f() { } }", "int is my type", ""];
        assert!(!others.into_iter().any(looks_like_c));
    }
}
