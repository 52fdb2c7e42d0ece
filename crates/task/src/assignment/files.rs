//! An assignment's files, on disk or built into the binary.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use c::Source;
use include_dir::{Dir, include_dir};

static BUNDLED: Dir = include_dir!("$CARGO_MANIFEST_DIR/../../assignments");

const LARGEST_FILE: u64 = 16 << 20;

pub enum Files<'a> {
    Folder(&'a Path),
    Bundled(&'a str),
    /// A folder in which these files have these texts.
    Changed(&'a Path, &'a [(&'a str, &'a str)]),
}

pub fn bundled_names() -> Vec<&'static str> {
    let mut names: Vec<_> = BUNDLED.dirs().filter_map(|folder| folder.path().to_str()).collect();
    names.sort_unstable();
    names
}

impl Files<'_> {
    /// A file's decoded text, or `None` where there is no such file.
    pub fn text(&self, file: &str) -> Result<Option<String>> {
        Ok(self.bytes(file)?.map(|bytes| Source::decode(&bytes).text().into()))
    }

    pub fn bytes(&self, file: &str) -> Result<Option<Vec<u8>>> {
        Ok(match self {
            Self::Bundled(name) => BUNDLED.get_file(Path::new(name).join(file)).map(|file| file.contents().to_vec()),
            Self::Changed(folder, changes) => match changes.iter().find(|change| change.0 == file) {
                Some(change) => Some(change.1.into()),
                None => Self::Folder(folder).bytes(file)?,
            },
            Self::Folder(folder) => read(&folder.join(file)).with_context(|| format!("cannot read {file}"))?,
        })
    }

    /// The files in a sub-folder, and in its own down to `depth` more levels, by their paths from it.
    pub fn names(&self, folder: &str, depth: usize) -> Result<Vec<String>> {
        let mut names: Vec<String> = Vec::new();
        for path in self.paths(folder).with_context(|| format!("cannot list {folder}/"))? {
            let Some(name) = path.file_name().and_then(|name| name.to_str()).filter(|name| !name.starts_with('.'))
            else {
                continue;
            };
            let is_folder: bool = match self {
                Self::Bundled(_) => BUNDLED.get_dir(&path).is_some(),
                Self::Folder(_) | Self::Changed(..) => path.is_dir(),
            };
            if !is_folder {
                names.push(name.into());
            } else if depth > 0 {
                names.extend(
                    self.names(&format!("{folder}/{name}"), depth - 1)?.iter().map(|inner| format!("{name}/{inner}")),
                );
            }
        }
        names.sort();
        Ok(names)
    }

    /// The names, without their extension, of a sub-folder's files. Shorter names come first, so 2 is before 10.
    pub fn stems(&self, folder: &str, extension: &str) -> Result<Vec<String>> {
        let paths = self.paths(folder).with_context(|| format!("cannot list {folder}/"))?;
        let mut stems: Vec<String> = paths
            .iter()
            .filter(|path| path.extension().is_some_and(|found| found == extension))
            .filter_map(|path| Some(path.file_stem()?.to_str()?.to_owned()))
            .filter(|stem| !stem.starts_with('.'))
            .collect();
        stems.sort_by(|left, right| (left.len(), left).cmp(&(right.len(), right)));
        Ok(stems)
    }

    fn paths(&self, inner: &str) -> std::io::Result<Vec<PathBuf>> {
        match self {
            Self::Bundled(name) => {
                let files = BUNDLED
                    .get_dir(Path::new(name).join(inner).components().as_path())
                    .into_iter()
                    .flat_map(Dir::entries);
                Ok(files.map(|file| file.path().into()).collect())
            }
            Self::Folder(folder) | Self::Changed(folder, _) => match folder.join(inner).read_dir() {
                Err(error) if error.kind() == ErrorKind::NotFound => Ok(Vec::new()),
                entries => entries?.map(|entry| Ok(entry?.path())).collect(),
            },
        }
    }
}

fn read(path: &Path) -> Result<Option<Vec<u8>>> {
    let metadata = match path.metadata() {
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(None),
        metadata => metadata?,
    };
    ensure!(metadata.is_file(), "it is not a plain file");
    ensure!(metadata.len() <= LARGEST_FILE, "it is larger than the limit of {} MB", LARGEST_FILE >> 20);
    Ok(Some(std::fs::read(path)?))
}
