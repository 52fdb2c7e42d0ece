//! The top of the report: what needs a person, and then how the class did.

use std::fmt::{self, Write};

use super::OCCUPIED;
use super::html::Page;
use super::markup::{Text, prose, sides, verdict};
use crate::grade::class::VERDICTS;
use crate::grade::insight::Doubt;
use crate::grade::sheet::Filled;
use crate::grade::words::counted;

/// A longer list is folded away, so that the class's table stays near the top.
const LONGEST_OPEN_LIST: usize = 12;

impl Page<'_> {
    pub fn attention(&mut self, doubt: Option<&Doubt>, sheet: Option<&Filled>) -> fmt::Result {
        let class = self.class;
        let mut items = Vec::new();
        for (reason, rows) in class.for_review() {
            items.push(self.folded(&format!("<b>Mark by hand</b>, {reason} ({})", rows.len()), &rows));
        }
        if let Some(Filled { not_in_sheet: rows, .. }) = sheet.filter(|sheet| !sheet.not_in_sheet.is_empty()) {
            items.push(self.folded(&format!("<b>Not in the sheet</b> ({})", rows.len()), rows));
        }
        if let Some(Filled { without_submission: names, .. }) = sheet.filter(|it| !it.without_submission.is_empty()) {
            let heading = format!("In the sheet, with no submission ({})", names.len());
            items.push(fold(&heading, names.len(), &Text(&names.join("; ")).to_string()));
        }
        if let Some(Filled { occupied: cells, .. }) = sheet.filter(|it| !it.occupied.is_empty()) {
            let heading = format!("<b>{OCCUPIED}</b> ({})", cells.len());
            items.push(fold(&heading, cells.len(), &Text(&cells.join("; ")).to_string()));
        }
        items.extend(sheet.iter().flat_map(|sheet| &sheet.notes).map(|note| Text(note).to_string()));
        let passed_over = class.files_passed_over();
        items.extend(
            (passed_over > 0).then(|| format!("<a href=#passed-over>{} passed over</a>", counted(passed_over, "file"))),
        );
        if doubt.is_none() && items.is_empty() {
            return Ok(());
        }
        self.section("attention", "Needs your attention")?;
        doubt.iter().try_for_each(|doubt| self.doubt(doubt))?;
        writeln!(self.html, "<ul>{}</ul>", items.iter().map(|item| format!("<li>{item}")).collect::<String>())
    }

    fn folded(&self, heading: &str, rows: &[usize]) -> String {
        fold(heading, rows.len(), &self.links(rows))
    }

    fn doubt(&mut self, doubt: &Doubt) -> fmt::Result {
        writeln!(
            self.html,
            "<section class=doubt><h3>The reference may be the one at fault</h3><p>{} Work it out by hand before you \
             give marks. If they are right, mend the reference. If the input is not meant to occur, rule it out with \
             an <code>assert</code>. Then grade again: until then, trust neither the verdicts nor the new tests.</p>{}{}</section>",
            doubt.evidence(),
            sides(&[
                ("Input", &doubt.example.input),
                ("The reference", &doubt.example.expected),
                ("They", &doubt.their_output)
            ]),
            self.folded("They are", &doubt.against),
        )
    }

    pub fn verdicts(&mut self) -> fmt::Result {
        self.section("verdicts", "Verdicts")?;
        writeln!(self.html, "<table class=counts>")?;
        for (mark, meaning) in VERDICTS {
            let count = self.class.count(mark);
            if count > 0 {
                writeln!(
                    self.html,
                    "<tr><td>{}<td class=number>{count}<td class=\"share {mark}\"><div style=\"width:{:.1}%\"></div><td>{meaning}",
                    verdict(mark),
                    100. * count as f64 / self.class.rows.len() as f64,
                )?;
            }
        }
        writeln!(self.html, "</table>")
    }

    pub fn roster(&mut self) -> fmt::Result {
        self.section("class", "The class")?;
        let (has_ids, points) = (self.class.rows.iter().any(|row| row.student_id.is_some()), self.class.points);
        writeln!(
            self.html,
            "<div class=wide><table id=roster><tr><th>Name{}<th class=number>Of {points}<th>Verdict\
             <th class=number>Tests<th class=number>Size of fix<th>Note",
            if has_ids { "<th>Id" } else { "" }
        )?;
        for (index, row) in self.class.rows.iter().enumerate() {
            let id = has_ids.then(|| format!("<td class=id>{}", Text(row.student_id.as_deref().unwrap_or_default())));
            writeln!(
                self.html,
                "<tr><td>{}{}{}<td class=number>{}{}<td>{}<td class=number>{}<td class=number>{}<td>{}",
                self.links(&[index]),
                if row.is_late { " <span class=faint>late</span>" } else { "" },
                id.unwrap_or_default(),
                row.mark.cell(),
                if row.mark.review().is_some() { " <span class=review>review</span>" } else { "" },
                verdict(row.verdict()),
                self.class.test_score(row),
                row.fix_size(),
                prose(&row.note()),
            )?;
        }
        writeln!(
            self.html,
            "</table></div><p class=faint>The size of a fix is the number of tokens that it changes, and their share of \
             the program. A small fix means nearly right; no fix does not mean far off.</p>"
        )
    }
}

fn fold(heading: &str, count: usize, list: &str) -> String {
    match count {
        ..=LONGEST_OPEN_LIST => format!("{heading}: {list}"),
        _ => format!("<details><summary>{heading}</summary>{list}</details>"),
    }
}
