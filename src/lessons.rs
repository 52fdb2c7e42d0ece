//! From what a student names, a file and perhaps an assignment or a server, to the lesson that a tutor opens.

use std::path::Path;
use std::sync::Arc;

use anyhow::Result;
use engine::{Course, Local, Request, Solo};

use crate::selection::Selection;
use crate::serve;
use crate::tutor::Lesson;
use crate::tutor::progress::{Progress, Store};

/// With the student's stored progress, except in a lecture. A file whose assignment is not known is only compiled and run.
pub fn of_files(files: Selection, assignment: Option<String>, server: Option<&Path>, lecture: bool) -> Result<Lesson> {
    let (course, store) = (course(server), Store::of_user());
    let assignment = match assignment {
        Some(name) => Some(lasting_name(name, server.is_some())),
        None => find_assignment(files.path(), &*course, &store, server.is_some())?,
    };
    let Some(assignment) = assignment else { return lesson(Arc::new(Solo), String::new(), files, lecture) };
    let mut lesson = lesson(course, assignment, files, lecture)?;
    if !lecture {
        lesson.progress = store.open(&lesson.assignment, lesson.files.path());
    }
    Ok(lesson)
}

pub fn course(server: Option<&Path>) -> Arc<dyn Course> {
    match server {
        Some(socket) => Arc::new(serve::Client::step_by_step(socket)),
        None => Arc::new(Local::default()),
    }
}

/// With progress that is not stored.
pub fn lesson(course: Arc<dyn Course>, assignment: String, files: Selection, lecture: bool) -> Result<Lesson> {
    Ok(Lesson {
        brief: course.brief(&assignment)?,
        reference: lecture.then(|| course.reference(&assignment)).transpose()?,
        course,
        assignment,
        files,
        progress: Progress::default(),
        time_limit: Request::TIME_LIMIT,
        is_new: false,
        welcome: None,
    })
}

/// A name for the assignment that means the same from any working folder.
pub fn lasting_name(name: String, on_server: bool) -> String {
    let folder = Path::new(&name)
        .canonicalize()
        .ok()
        .filter(|folder| !on_server && task::assignment::reference_in(folder).exists());
    folder.and_then(|folder| folder.into_os_string().into_string().ok()).unwrap_or(name)
}

/// The one that the file was last opened with, or else the one that it is named after.
fn find_assignment(file: &Path, course: &dyn Course, store: &Store, on_server: bool) -> Result<Option<String>> {
    if let Some(assignment) = store.assignment_of(file) {
        return Ok(Some(assignment));
    }
    let stem = file.file_stem().unwrap_or_default().to_string_lossy();
    Ok(course.list()?.iter().any(|brief| brief.name == stem).then(|| lasting_name(stem.into(), on_server)))
}
