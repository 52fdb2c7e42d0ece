//! What the rules about output share: what right outputs look like, and where in a format the run's goes wrong.

use c::tree::Expression;
use exec::Ending;

use super::Attempt;
use crate::format::{self, Format, Print};

impl<'a> Attempt<'a> {
    /// The expected output from the first point where the run's is wrong.
    pub(super) fn still_expected(self) -> &'a [u8] {
        Ending::split(&self.case.expected).0.get(self.trace.agreement.expected..).unwrap_or_default()
    }

    /// The run's output from that point.
    pub(super) fn wrongly_printed(self) -> &'a [u8] {
        Ending::split(&self.trace.outcome.output).0.get(self.trace.agreement.output..).unwrap_or_default()
    }

    pub(super) fn has_printed_nothing(self) -> bool {
        Ending::split(&self.trace.outcome.output).0.is_empty()
    }

    fn right_outputs(self) -> impl Iterator<Item = &'a str> {
        let cases = self.cases.iter().chain([self.case]);
        cases.filter_map(|case| std::str::from_utf8(Ending::split(&case.expected).0).ok())
    }

    pub(super) fn expected_lines(self) -> impl Iterator<Item = &'a str> {
        self.right_outputs().flat_map(str::lines)
    }

    /// Whether some right output has this text, in capitals or not.
    pub(super) fn is_ever_expected(self, text: &str) -> bool {
        let text: String = text.to_lowercase();
        self.right_outputs().any(|output| output.to_lowercase().contains(&text))
    }

    /// The line that is expected next, as a format, where it is a message and holds no number.
    pub(super) fn unprinted_line(self) -> Option<String> {
        let line: &str = std::str::from_utf8(self.still_expected()).ok()?.trim_start().lines().next()?;
        (!line.contains(|it: char| it.is_ascii_digit() || it == '%')).then(|| format!("{line}\n"))
    }

    /// Whether what a format prints is a line of some right output with more after it, and never only the start of one.
    pub(super) fn is_whole_line(self, format: &Format) -> bool {
        let earlier_lines = self.right_outputs().flat_map(|output| output.trim_end().lines().rev().skip(1));
        let rests: Vec<&str> = earlier_lines.filter_map(|line| after(format, line)).collect();
        !rests.is_empty() && rests.iter().all(|rest| rest.trim().is_empty())
    }

    /// The call of `printf`, `puts` or `putchar` that this is.
    pub(super) fn print(self, it: &Expression) -> Option<Print> {
        super::shapes::call(&it.node).filter(|call| c::tree::writes_output(call.0))?;
        format::prints(self.tree).into_iter().find(|print| print.call == it.span)
    }

    /// The same, if the run printed words with it of which no right output has any.
    pub(super) fn unexpected_print(self, it: &Expression) -> Option<Print> {
        let print: Print = self.print(it).filter(|print| print.stands_alone)?;
        let words: Vec<String> = words_in(&print);
        let has_printed: bool =
            self.trace.outcome.prints.iter().any(|run| run.span == it.span && !run.output.is_empty());
        let is_expected = |word: &String| {
            self.expected_lines()
                .flat_map(|line| line.split(|it: char| !it.is_alphabetic()))
                .any(|it| it.eq_ignore_ascii_case(word))
        };
        (has_printed && !words.is_empty() && !words.iter().any(is_expected)).then_some(print)
    }

    /// Its format, and the offset there at which the output goes wrong, if that is in its text or just after it.
    pub(super) fn wrong_place(self, print: &Print) -> Option<(String, usize)> {
        let wrong: usize = self.trace.agreement.output;
        let is_there =
            |run: &&exec::Print| run.span == print.call && (run.output.start..=run.output.end).contains(&wrong);
        let run: &exec::Print = self.trace.outcome.prints.iter().find(is_there)?;
        let Format { literals, conversions } = &print.format;
        let starts = [run.output.start].into_iter().chain(run.arguments.iter().map(|argument| argument.output.end));
        let (place, start) = starts.enumerate().filter(|&(_, start)| start <= wrong).last()?;
        literals.get(place).filter(|literal| !literal.contains('%') && literal.is_char_boundary(wrong - start))?;
        let before: usize = literals[..place].iter().chain(&conversions[..place]).map(String::len).sum();
        Some((print.format.text(), before + wrong - start))
    }
}

/// The runs of letters in a format.
pub fn words_in(print: &Print) -> Vec<String> {
    let words = print.format.literals.iter().flat_map(|literal| literal.split(|it: char| !it.is_alphabetic()));
    words.filter(|word| !word.is_empty()).map(String::from).collect()
}

/// What is left of a line that starts as the format would print it.
fn after<'l>(format: &Format, mut line: &'l str) -> Option<&'l str> {
    for (literal, conversion) in format.literals.iter().zip(&format.conversions) {
        let start: &str = line.strip_prefix(literal)?.trim_start();
        line = match conversion.chars().last()? {
            'c' => start.get(1..)?,
            's' => start.trim_start_matches(|it: char| !it.is_whitespace()),
            _ => start.trim_start_matches(|it: char| it.is_ascii_digit() || matches!(it, '-' | '.')),
        };
        (line.len() < start.len()).then_some(())?;
    }
    let last: &str = format.literals.last()?.trim_end();
    line.get(..last.len()).filter(|start| start.eq_ignore_ascii_case(last)).map(|_| &line[last.len()..])
}
