//! Which row of a sheet is whose. Where that could be read in two ways, the sheet is refused.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use anyhow::{Result, bail};

use super::cells::{Cell, normalised, text, words};
use super::columns::{self, quoted};
use crate::grade::intake::{Submission, System};
use crate::grade::words::listed;

const NAMED: usize = 5;
/// As Moodle heads the column in its commonest languages.
const GROUP_HEADINGS: [&str; 7] = ["group", "gruppe", "groupe", "grupo", "gruppo", "groep", "grupa"];
const NAME_WORDS: [&str; 6] = ["name", "nom", "nombre", "nome", "naam", "nazwisko"];

/// The students that one column would put in each row.
pub struct Matching {
    pub column: usize,
    /// The index of the submission that belongs in each row that has one.
    pub students: BTreeMap<usize, usize>,
    /// What could not be told apart.
    clashes: Vec<String>,
}

/// The submissions and the rows whose ids are the same to `loosely`, each with its index.
#[derive(Default)]
struct Alike<'a> {
    students: Vec<(usize, &'a str)>,
    cells: Vec<(usize, String)>,
}

/// In a plain folder, files are named after whatever the instructor knows students by.
pub fn id_of(submission: &Submission) -> &str {
    submission.student_id.as_ref().unwrap_or(&submission.known_as)
}

/// Every column that holds any student's id. The submissions that are `placed` already are not looked for.
pub fn matchings(rows: &[Vec<Cell>], class: &[Submission], placed: &BTreeSet<usize>) -> Vec<Matching> {
    let ids = Vec::from_iter(class.iter().map(id_of).enumerate().filter(|(student, _)| !placed.contains(student)));
    let columns = 0..rows.iter().map(Vec::len).max().unwrap_or(0);
    let of = |has_word: bool| {
        let matchings = columns.clone().map(|column| by_id(rows, column, &ids, has_word));
        Vec::from_iter(matchings.filter(|matching| matching.found() > 0))
    };
    let mut found = of(false);
    // Moodle writes `Participant 5200`.
    if found.is_empty() || class.iter().any(|it| it.system == Some(System::Moodle)) {
        found.extend(of(true));
    }
    found
}

impl Matching {
    pub fn found(&self) -> usize {
        self.students.len() + self.clashes.len()
    }

    /// Whether the two may put a student in different rows, or different students in one.
    fn contradicts(&self, other: &Self) -> bool {
        if self.clashes != other.clashes {
            return true;
        }
        let rows: HashMap<usize, usize> = self.students.iter().map(|(&row, &student)| (student, row)).collect();
        other.students.iter().any(|(row, student)| {
            self.students.get(row).is_some_and(|own| own != student) || rows.get(student).is_some_and(|own| own != row)
        })
    }

    /// For a sheet in which only groups are found. Moodle's first column tells the rows apart.
    pub fn of_nobody() -> Self {
        Self { column: 0, students: BTreeMap::new(), clashes: Vec::new() }
    }

    fn settled(self) -> Result<Self> {
        if self.clashes.is_empty() {
            return Ok(self);
        }
        let clashes = listed(&self.clashes, NAMED);
        bail!("{clashes}. Name the files by ids that are each one student's, or take the other rows out of the sheet")
    }
}

/// The one column that says whose each row is. `wanted` is the heading that the user gave.
pub fn choose(
    mut all: Vec<Matching>,
    headings: &[&str],
    wanted: Option<&str>,
    class: &[Submission],
) -> Result<Matching> {
    let heading = |matching: &Matching| headings.get(matching.column).copied().unwrap_or_default();
    if let Some(wanted) = wanted {
        let column = columns::named(headings, wanted, "--id-column")?;
        all.retain(|matching| matching.column == column);
    }
    let is_systems_own = |it: &Matching| class.iter().any(|student| own_heading(student) == Some(heading(it)));
    if all.iter().any(is_systems_own) {
        all.retain(is_systems_own);
    }
    all.sort_by_key(|matching| std::cmp::Reverse(matching.found()));
    let mut all = all.into_iter();
    let Some(best) = all.next() else { bail!("`{}` holds none of the students' ids", wanted.unwrap_or_default()) };
    // A few cells may equal an id by chance, as a mark of 7 does.
    let rivals = Vec::from_iter(all.filter(|it| 2 * it.found() >= best.found() && best.contradicts(it)));
    if !rivals.is_empty() {
        let columns = Vec::from_iter([&best].into_iter().chain(&rivals).map(|it| it.column));
        bail!("say with --id-column which column holds each row's own student: {}", quoted(headings, &columns));
    }
    best.settled()
}

fn own_heading(submission: &Submission) -> Option<&'static str> {
    match submission.system? {
        System::Canvas => Some("ID"),
        System::Moodle => Some("Identifier"),
        System::Blackboard => Some("Username"),
        System::Gradescope => Some("SID"),
        System::Classroom => Some("github_username"),
    }
}

/// Spreadsheets drop leading zeros and add `.0`, and systems differ on capitals.
fn loosely(id: &str) -> String {
    normalised(id).trim().trim_end_matches(".0").trim_start_matches('0').to_lowercase()
}

/// Ids that are only alike are matched if nothing else is like them. Otherwise they must be the same to the letter.
fn by_id(rows: &[Vec<Cell>], column: usize, ids: &[(usize, &str)], has_word: bool) -> Matching {
    let cell = |row: &'_ Vec<Cell>| -> Option<String> {
        let whole = text(row, column);
        let id = whole.trim_start_matches(|it: char| has_word && !it.is_ascii_digit());
        (!id.is_empty() && has_word == (id != whole)).then(|| id.into())
    };
    let mut alike: BTreeMap<String, Alike> = BTreeMap::new();
    ids.iter().for_each(|&(student, id)| alike.entry(loosely(id)).or_default().students.push((student, id)));
    for (row, id) in rows.iter().enumerate().filter_map(|(at, row)| Some((at, cell(row)?))) {
        alike.get_mut(&loosely(&id)).into_iter().for_each(|it| it.cells.push((row, id.clone())));
    }
    let mut matching = Matching { column, students: BTreeMap::new(), clashes: Vec::new() };
    for Alike { students, cells } in alike.values().filter(|it| !it.cells.is_empty()) {
        for &(student, id) in students {
            let is_alone = students.len() == 1 && cells.len() == 1;
            let same = Vec::from_iter(cells.iter().filter(|(_, cell)| is_alone || cell == id));
            let namesakes = students.iter().filter(|(_, other)| *other == id).count();
            match same[..] {
                [(row, _)] if namesakes == 1 && (is_alone || cells.len() >= students.len()) => {
                    matching.students.insert(*row, student);
                }
                _ => matching.clashes.push(clash(id, students.len(), cells)),
            }
        }
    }
    matching.clashes.dedup();
    matching
}

fn clash(id: &str, students: usize, cells: &[(usize, String)]) -> String {
    let rows = Vec::from_iter(cells.iter().take(NAMED).map(|(row, cell)| format!("row {} (`{cell}`)", row + 1)));
    let others = if students > 1 { format!(", one of {students} submissions with such an id,") } else { String::new() };
    format!("`{id}`{others} could belong in {}", rows.join(" or "))
}

/// The heading row and the column in which a Moodle worksheet names each student's group.
pub fn group_column(rows: &[Vec<Cell>], class: &[Submission]) -> Option<(usize, usize)> {
    class.iter().find(|it| it.system == Some(System::Moodle))?;
    let is_heading = |cell: &Cell| GROUP_HEADINGS.contains(&&*cell.text.to_lowercase());
    rows.iter().enumerate().find_map(|(at, row)| Some((at, row.iter().position(is_heading)?)))
}

/// Each member's row, for the submissions whose folders are named after a group. Moodle drops signs from such a name.
pub fn by_group(
    rows: &[Vec<Cell>],
    (header, column): (usize, usize),
    class: &[Submission],
) -> Result<BTreeMap<usize, usize>> {
    let members = Vec::from_iter(rows.iter().map(|row| text(row, column)).enumerate().skip(header + 1));
    let mut alike: HashMap<String, BTreeSet<&str>> = HashMap::new();
    for (_, group) in &members {
        alike.entry(words(group).concat()).or_default().insert(group);
    }
    let mut folders: HashMap<&str, usize> = HashMap::new();
    for (index, submission) in class.iter().enumerate().filter(|(_, it)| it.system == Some(System::Moodle)) {
        let name = &*submission.known_as;
        let Some(groups) = alike.get(&words(name).concat()).filter(|_| !name.is_empty()) else { continue };
        let group = groups.get(name).or(groups.first().filter(|_| groups.len() == 1));
        if group.is_none_or(|group| folders.insert(group, index).is_some()) {
            bail!("the folder of `{name}` could be more than one group's; give the groups names that differ in Moodle");
        }
    }
    Ok(members.into_iter().filter_map(|(row, group)| Some((row, *folders.get(group)?))).collect())
}

/// A Moodle group's id may be a student's too, so a row that is matched by an id must have the folder's name in it.
pub fn confirm_names(rows: &[Vec<Cell>], headings: &[&str], matching: &Matching, class: &[Submission]) -> Result<()> {
    let is_of_names = |heading: &&str| words(heading).iter().any(|word| NAME_WORDS.contains(&&**word));
    let has_names = headings.iter().any(is_of_names);
    let moodles = Vec::from_iter(matching.students.iter().filter(|(_, it)| class[**it].system == Some(System::Moodle)));
    // In a language whose headings are not known, a folder's name that stands in another row shows the mistake.
    let cells = rows.iter().flatten().filter(|_| !has_names && !moodles.is_empty());
    let anywhere: BTreeSet<String> = cells.map(|cell| words(&cell.text).concat()).collect();
    for (&row, &student) in moodles {
        let name = words(&class[student].known_as);
        let in_row: Vec<String> = rows[row].iter().flat_map(|cell| words(&cell.text)).collect();
        let is_within = |column: usize| {
            let cell = words(text(&rows[row], column));
            is_of_names(&headings[column]) && !cell.is_empty() && cell.iter().all(|word| name.contains(word))
        };
        // Moodle drops signs from a name, so that `O'Birch` may be `OBirch`.
        let is_same = |cell: &Cell| words(&cell.text).concat() == name.concat();
        let is_named = name.iter().all(|word| in_row.contains(word)) || rows[row].iter().any(is_same);
        if (has_names || anywhere.contains(&name.concat())) && !is_named && !(0..headings.len()).any(is_within) {
            bail!(
                "row {} has the id of the folder of `{}`, but not that name. If that is a group, give the grading \
                 worksheet whose `Group` column names it; otherwise the sheet is another assignment's",
                row + 1,
                class[student].known_as
            );
        }
    }
    Ok(())
}
