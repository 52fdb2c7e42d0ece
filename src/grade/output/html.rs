//! The class's report: one page with no script, which loads nothing.

use std::fmt::{self, Write};

use task::report::{FailingInput, Places, Report, Severity};

use super::markup::{Text, diff, prose, sides, verdict};
use super::{MAY_PASS_BY_LUCK, PASSES_BUT_WRONG};
use crate::grade::class::{Class, Row};
use crate::grade::insight::{Approach, CommonMistake, Insights, NewTest};
use crate::grade::sheet::Filled;
use crate::grade::words::counted;

const MISTAKES_SHOWN: usize = 10;
/// The rest are in `passed-over.csv`.
const PASSED_OVER_SHOWN: usize = 500;

pub(super) struct Page<'a> {
    pub class: &'a Class,
    pub html: String,
    /// A link to each section so far.
    contents: String,
}

pub fn page(class: &Class, insights: &Insights, sheet: Option<&Filled>) -> String {
    let mut page = Page { class, html: String::new(), contents: String::new() };
    // Writing to a string cannot fail.
    let _ = page.sections(insights, sheet);
    format!(
        "<!doctype html>\n<html lang=en><meta charset=utf-8>\n\
         <meta http-equiv=Content-Security-Policy content=\"default-src 'none'; style-src 'unsafe-inline'\">\n\
         <meta name=viewport content=\"width=device-width, initial-scale=1\">\n\
         <title>{title}: class report</title>\n<style>\n{}</style>\n<h1>{title}</h1>\n\
         <p class=faint>{}, {}. Checked by verifix {}. For staff: this page shows fixes.</p>\n\
         <nav aria-label=Contents><ul>{}</ul></nav>\n{}",
        include_str!("report.css"),
        counted(class.rows.len(), "submission"),
        counted(class.tests, "test"),
        env!("CARGO_PKG_VERSION"),
        page.contents,
        page.html,
        title = Text(&class.title),
    )
}

impl Page<'_> {
    fn sections(&mut self, insights: &Insights, sheet: Option<&Filled>) -> fmt::Result {
        self.attention(insights.doubt.as_ref(), sheet)?;
        self.verdicts()?;
        self.roster()?;
        self.missed_by_tests(&insights.new_tests)?;
        if !insights.mistakes.is_empty() {
            self.section("mistakes", "Most common mistakes")?;
        }
        insights.mistakes.iter().take(MISTAKES_SHOWN).try_for_each(|mistake| self.mistake(mistake))?;
        self.approaches(&insights.approaches)?;
        self.passed_over()?;
        self.section("submissions", "Each submission")?;
        self.class.rows.iter().enumerate().try_for_each(|(index, row)| self.student(index, row))
    }

    pub fn section(&mut self, id: &str, title: &str) -> fmt::Result {
        write!(self.contents, "<li><a href=#{id}>{title}</a>")?;
        writeln!(self.html, "<h2 id={id}>{title}</h2>")
    }

    pub fn links(&self, rows: &[usize]) -> String {
        let link = |&index: &usize| format!("<a href=#s{index}>{}</a>", Text(&self.class.rows[index].name));
        rows.iter().map(link).collect::<Vec<_>>().join(", ")
    }

    fn missed_by_tests(&mut self, new_tests: &[NewTest]) -> fmt::Result {
        let class = self.class;
        let those = |is: fn(&Class, &Row) -> bool| {
            Vec::from_iter((0..class.rows.len()).filter(|&at| is(class, &class.rows[at])))
        };
        let groups = [
            (PASSES_BUT_WRONG, those(Class::passes_tests_but_wrong)),
            (MAY_PASS_BY_LUCK, those(Class::may_pass_by_luck)),
        ];
        if groups.iter().all(|(_, rows)| rows.is_empty()) && new_tests.is_empty() {
            return Ok(());
        }
        self.section("tests", "What the tests miss")?;
        for (label, rows) in groups.iter().filter(|(_, rows)| !rows.is_empty()) {
            writeln!(self.html, "<p>{label} ({}): {}</p>", rows.len(), self.links(rows))?;
        }
        if !new_tests.is_empty() {
            writeln!(self.html, "<p>The new tests below are in <code>new-tests/</code>, beside this page.</p>")?;
        }
        for test in new_tests {
            writeln!(self.html, "<h3>{} catches {}</h3>", test.name, test.catches.len())?;
            self.html += &sides(&[("Input", &test.example.input), ("Expected", &test.example.expected)]);
            writeln!(self.html, "<p>{}</p>", self.links(&test.catches))?;
            if test.by_fault > 0 {
                writeln!(
                    self.html,
                    "<p class=faint>In {} of these it shows undefined behaviour, which a compiled program may hide \
                     unless it runs under a sanitizer or Valgrind.</p>",
                    test.by_fault
                )?;
            }
        }
        Ok(())
    }

    fn mistake(&mut self, mistake: &CommonMistake) -> fmt::Result {
        let example = &mistake.example;
        let count = counted(mistake.rows.len(), "submission");
        writeln!(self.html, "<h3>{} <span class=faint>· {count}</span></h3>", prose(&mistake.title))?;
        writeln!(self.html, "<p>For example, {}: {}</p>", self.links(&[example.row]), prose(&example.text))?;
        if let Some(fixed) = &example.fixed {
            self.html += &diff(self.class.rows[example.row].source().text(), fixed);
        }
        writeln!(self.html, "<details><summary>Who</summary>{}</details>", self.links(&mistake.rows))
    }

    fn approaches(&mut self, approaches: &[Approach]) -> fmt::Result {
        if approaches.is_empty() {
            return Ok(());
        }
        self.section("approaches", "Unproven approaches")?;
        writeln!(
            self.html,
            "<p>One program of each group is in <code>approaches/</code>. If you read it and find it right, copy it into \
             the assignment's <code>references/</code> and grade again: programs like it can then be proved.</p>"
        )?;
        for Approach { name, description, rows, example } in approaches {
            let count = counted(rows.len(), "submission");
            writeln!(self.html, "<h3>{} <span class=faint>· {count}</span></h3>", prose(description))?;
            let (author, all) = (self.links(&[*example]), self.links(rows));
            writeln!(self.html, "<p><code>{name}.c</code> is by {author}. The group: {all}</p>")?;
        }
        Ok(())
    }

    fn passed_over(&mut self) -> fmt::Result {
        let all = &self.class.passed_over;
        if all.is_empty() {
            return Ok(());
        }
        self.section("passed-over", "Files passed over")?;
        writeln!(self.html, "<p>These were not graded. <code>passed-over.csv</code> lists every one.</p>")?;
        writeln!(self.html, "<table class=files><tr><th>File<th>Student<th>Why")?;
        for it in all.iter().take(PASSED_OVER_SHOWN) {
            let count = if it.files > 1 { format!(" ({} files)", it.files) } else { String::new() };
            let (path, student) = (it.path.to_string_lossy(), it.student.as_deref().unwrap_or_default());
            writeln!(self.html, "<tr><td>{}{count}<td>{}<td>{}", Text(&path), Text(student), Text(&it.reason))?;
        }
        writeln!(self.html, "</table>")
    }

    fn student(&mut self, index: usize, row: &Row) -> fmt::Result {
        let (name, mark) = (Text(&row.name), verdict(row.verdict()));
        writeln!(self.html, "<article id=s{index}><h3>{name} · {mark}</h3>")?;
        let same = row.same_as.as_ref().map(|other| format!(", the same file as {other}")).unwrap_or_default();
        writeln!(self.html, "<p class=faint>{}{}</p>", Text(&row.path.to_string_lossy()), Text(&same))?;
        let source = row.source();
        match &row.result {
            Ok(checked) => self.answer(&checked.report, row, source.text())?,
            Err(problem) => writeln!(self.html, "<p>{}</p>", Text(problem))?,
        }
        if row.report().is_some() {
            let program = c::joined::with_plain_names(source.text()).replace("\r\n", "\n");
            writeln!(self.html, "<details><summary>The program</summary><pre>\n{}</pre></details>", Text(&program))?;
        }
        writeln!(self.html, "</article>")
    }

    fn answer(&mut self, report: &Report, row: &Row, program: &str) -> fmt::Result {
        writeln!(self.html, "<p>{}</p>", prose(&report.summary))?;
        for error in report.diagnostics.iter().filter(|diagnostic| diagnostic.severity != Severity::Warning) {
            writeln!(self.html, "<pre>{}</pre>", Text(&error.rendered))?;
        }
        report.counterexample.iter().try_for_each(|failing| self.failing_input(failing, &row.places()))?;
        let (heading, fix) = match (&report.repair, &report.suggestion) {
            (Some(repair), _) => (format!("Proved fix: {}", row.fix_size()), repair),
            (None, Some(suggestion)) => ("A suggestion, not proved".into(), suggestion),
            (None, None) => return Ok(()),
        };
        writeln!(self.html, "<p><b>{heading}</b></p><ul>")?;
        for explanation in report.hints.iter().filter_map(|mistake| mistake.explanation.as_ref()) {
            writeln!(self.html, "<li>{}", prose(&explanation.text))?;
        }
        writeln!(self.html, "</ul>{}", fix.source.as_ref().map(|fixed| diff(program, fixed)).unwrap_or_default())
    }

    fn failing_input(&mut self, failing: &FailingInput, places: &Places) -> fmt::Result {
        self.html +=
            &sides(&[("Failing input", &failing.input), ("Expected", &failing.expected), ("Printed", &failing.actual)]);
        match &failing.fault {
            Some(fault) => {
                writeln!(self.html, "<p>Line {}: {}</p>", Text(&places.name(fault.line)), prose(&fault.message))
            }
            None => Ok(()),
        }
    }
}
