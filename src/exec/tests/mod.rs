//! The interpreter, held against gcc and against its own promises.

mod doubts;
mod faults;
mod formats;
pub mod gcc;
mod generated;
mod language;
mod programs;
mod rules;
mod runs;
mod stack;

use super::{Code, Machine, Options, Outcome, compile};
use crate::c::Surroundings;
use crate::c::typed::Program;

const HEADERS: &str = "#include <assert.h>
#include <ctype.h>
#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
";

/// `VERIFIX_SEEDS=100..5000` runs a seeded test on other seeds.
pub fn seeds(usual: std::ops::Range<u64>) -> std::ops::Range<u64> {
    let chosen = std::env::var("VERIFIX_SEEDS").ok();
    chosen
        .as_deref()
        .and_then(|it| it.split_once(".."))
        .map_or(usual, |(first, end)| first.parse().unwrap()..end.parse().unwrap())
}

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
        let program = match crate::c::compile(&text, surroundings) {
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

    fn quote(&self, span: crate::base::Span) -> &str {
        &self.text[span.range()]
    }
}
