//! The class's report: one page with no script, which loads nothing.

use std::fmt::{self, Write};

use super::markup::{Text, diff, prose, sides};
use super::{MAY_PASS_BY_LUCK, PASSES_BUT_WRONG};
use crate::grade::class::{Class, MARKS, Row};
use crate::grade::insight::{CommonMistake, Doubt, Insights, NewTest};
use crate::grade::words::counted;
use crate::report::{FailingInput, Report, Severity};

const MISTAKES_SHOWN: usize = 10;

struct Page<'a> {
    class: &'a Class,
    html: String,
}

pub fn page(class: &Class, insights: &Insights) -> String {
    let mut page = Page { class, html: String::new() };
    // Writing to a string cannot fail.
    let _ = page.whole(insights);
    page.html
}

impl Page<'_> {
    fn whole(&mut self, insights: &Insights) -> fmt::Result {
        let title = Text(&self.class.title);
        writeln!(
            self.html,
            "<!doctype html>\n<html lang=en><meta charset=utf-8>\n\
             <meta http-equiv=Content-Security-Policy content=\"default-src 'none'; style-src 'unsafe-inline'\">\n\
             <meta name=viewport content=\"width=device-width, initial-scale=1\">\n\
             <title>{title}: class report</title>\n<style>\n{}</style>\n<h1>{title}</h1>\n\
             <p class=faint>{}, {}. Checked by verifix {}. For staff: this page shows fixes.</p>",
            include_str!("report.css"),
            counted(self.class.rows.len(), "submission"),
            counted(self.class.tests, "test"),
            env!("CARGO_PKG_VERSION"),
        )?;
        insights.doubt.iter().try_for_each(|doubt| self.doubt(doubt))?;
        self.verdicts()?;
        self.missed_by_tests(&insights.new_tests)?;
        if !insights.mistakes.is_empty() {
            writeln!(self.html, "<h2>Most common mistakes</h2>")?;
        }
        insights.mistakes.iter().take(MISTAKES_SHOWN).try_for_each(|mistake| self.mistake(mistake))?;
        self.roster()?;
        self.class.rows.iter().enumerate().try_for_each(|(index, row)| self.student(index, row))
    }

    fn links(&self, rows: &[usize]) -> String {
        let link = |&index: &usize| format!("<a href=#s{index}>{}</a>", Text(&self.class.rows[index].name));
        rows.iter().map(link).collect::<Vec<_>>().join(", ")
    }

    fn doubt(&mut self, doubt: &Doubt) -> fmt::Result {
        writeln!(
            self.html,
            "<section class=doubt><h2>The reference may be the one at fault</h2><p>{} Work it out by hand before you \
             give marks. If they are right, mend the reference. If the input is not meant to occur, rule it out with \
             an <code>assert</code>. Then grade again: until then, trust neither the verdicts nor the new tests.</p>{}<p>They are: {}</p></section>",
            doubt.evidence(),
            sides(&[
                ("Input", &doubt.example.input),
                ("The reference", &doubt.example.expected),
                ("They", &doubt.their_output)
            ]),
            self.links(&doubt.against),
        )
    }

    fn verdicts(&mut self) -> fmt::Result {
        writeln!(self.html, "<h2>Verdicts</h2><table>")?;
        for (mark, meaning) in MARKS {
            let count = self.class.count(mark);
            if count > 0 {
                writeln!(
                    self.html,
                    "<tr><td class=\"verdict {mark}\">{mark}<td class=number>{count}\
                     <td class=\"share {mark}\"><div style=\"width:{:.1}%\"></div><td>{meaning}",
                    100. * count as f64 / self.class.rows.len() as f64,
                )?;
            }
        }
        writeln!(self.html, "</table>")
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
        writeln!(self.html, "<h2>What the tests miss</h2>")?;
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

    fn roster(&mut self) -> fmt::Result {
        writeln!(
            self.html,
            "<h2>Submissions</h2><p class=faint>The size of a fix is the number of tokens that it changes, and their \
             share of the program. A small fix means nearly right; no fix does not mean far off.</p>\
             <div class=wide><table><tr><th>Name<th>Verdict<th class=number>Tests<th class=number>Size of fix<th>Note"
        )?;
        for (index, row) in self.class.rows.iter().enumerate() {
            writeln!(
                self.html,
                "<tr><td>{}<td class=\"verdict {mark}\">{mark}<td class=number>{}<td class=number>{}<td>{}",
                self.links(&[index]),
                self.class.test_score(row),
                row.fix_size(),
                prose(&row.note()),
                mark = row.mark(),
            )?;
        }
        writeln!(self.html, "</table></div>")
    }

    fn student(&mut self, index: usize, row: &Row) -> fmt::Result {
        let (name, mark) = (Text(&row.name), row.mark());
        writeln!(self.html, "<article id=s{index}><h3>{name} · <span class={mark}>{mark}</span></h3>")?;
        let same = row.same_as.as_ref().map(|other| format!(", the same file as {other}")).unwrap_or_default();
        writeln!(self.html, "<p class=faint>{}{}</p>", Text(&row.path.to_string_lossy()), Text(&same))?;
        let source = row.source();
        match &row.result {
            Ok(checked) => self.answer(&checked.report, row, source.text())?,
            Err(problem) => writeln!(self.html, "<p>{}</p>", Text(problem))?,
        }
        if row.report().is_some() {
            let program = source.text().replace("\r\n", "\n");
            writeln!(self.html, "<details><summary>The program</summary><pre>\n{}</pre></details>", Text(&program))?;
        }
        writeln!(self.html, "</article>")
    }

    fn answer(&mut self, report: &Report, row: &Row, program: &str) -> fmt::Result {
        writeln!(self.html, "<p>{}</p>", prose(&report.summary))?;
        for error in report.diagnostics.iter().filter(|diagnostic| diagnostic.severity != Severity::Warning) {
            writeln!(self.html, "<pre>{}</pre>", Text(&error.rendered))?;
        }
        report.counterexample.iter().try_for_each(|failing| self.failing_input(failing))?;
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

    fn failing_input(&mut self, failing: &FailingInput) -> fmt::Result {
        self.html +=
            &sides(&[("Failing input", &failing.input), ("Expected", &failing.expected), ("Printed", &failing.actual)]);
        match &failing.fault {
            Some(fault) => writeln!(self.html, "<p>Line {}: {}</p>", fault.line, prose(&fault.message)),
            None => Ok(()),
        }
    }
}
