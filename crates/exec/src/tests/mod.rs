//! The interpreter, held against gcc and against its own promises.

mod doubts;
mod faults;
mod formats;
mod generated;
mod language;
mod programs;
mod rules;
mod runs;
mod selection;
mod stack;

use c::Surroundings;
use c::typed::Program;

use super::{Code, End, Machine, Options, Outcome, compile};
use support::{Native, seeds};

const HEADERS: &str = "#include <assert.h>
#include <ctype.h>
#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
";

/// A program for a test. It includes the usual headers.
pub struct Sample {
    text: String,
    program: Program,
    code: Code,
}

impl Sample {
    fn new(source: &str) -> Self {
        Self::whole(format!("{HEADERS}{source}\n"), None.into())
    }

    fn whole(text: String, surroundings: Surroundings) -> Self {
        let program = match c::compile(&text, surroundings) {
            Ok(compiled) => compiled.program,
            Err(diagnostics) => panic!("{}", diagnostics[0].rendered),
        };
        Self { code: compile(&program), program, text }
    }

    fn with_main(body: &str) -> Self {
        Self::new(&format!("int main(void) {{ {body} }}"))
    }

    /// Has `shared` and then a function for each body. The input's first line is the number of the one to run.
    fn batch<S: AsRef<str>>(shared: &str, bodies: impl IntoIterator<Item = S>) -> Self {
        let (mut functions, mut cases) = (String::new(), String::new());
        for (number, body) in bodies.into_iter().enumerate() {
            functions += &format!("void case_{number}(void) {{ {} }}\n", body.as_ref());
            cases += &format!("case {number}: case_{number}(); break;\n");
        }
        let main = format!("int main(void) {{ int n; scanf(\"%d%*c\", &n); switch (n) {{ {cases} }} return 0; }}");
        Self::new(&format!("{shared}\n{functions}{main}"))
    }

    fn run(&self, input: &str) -> Outcome {
        self.run_with(input, &Options { most_steps: 5_000_000, ..Options::default() })
    }

    fn run_with(&self, input: &str, options: &Options) -> Outcome {
        Machine::new().run(&self.code, input.as_bytes(), options)
    }

    fn build(&self, flags: &[&str]) -> Native {
        Native::of(&self.text, flags)
    }

    /// The interpreter must finish, having printed the same.
    fn assert_agrees(&self, build: &Native, input: &str, what: &str) {
        let (outcome, native) = (self.run(input), build.run(input));
        assert_eq!(outcome.end, End::Finished, "{what}");
        assert!(native.status.success(), "gcc's build fails: {what}");
        let lines = |output: &[u8]| -> Vec<_> {
            output.split(|&byte| byte == b'\n').map(|line| line.escape_ascii().to_string()).collect()
        };
        let (ours, theirs) = (lines(crate::Ending::split(&outcome.output).0), lines(&native.stdout));
        for (our_line, their_line) in ours.iter().zip(&theirs) {
            assert_eq!(our_line, their_line, "{what}");
        }
        assert_eq!(ours.len(), theirs.len(), "{what}");
    }

    fn quote(&self, span: c::Span) -> &str {
        &self.text[span.range()]
    }
}
