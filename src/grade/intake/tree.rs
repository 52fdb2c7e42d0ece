//! Folders and archives as one kind of tree. An archive is never unpacked onto the disk, so no name in it can lead a
//! write anywhere.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use super::archive::Zip;

pub struct Node {
    /// The file's name; in an export, without what the system put in front of it.
    pub name: String,
    /// With no link or `..` among its folders. An archive counts as a folder.
    pub real: PathBuf,
    /// As the instructor would type it.
    pub shown: PathBuf,
    pub kind: Kind,
}

pub enum Kind {
    /// In the order of their names.
    Folder(Vec<Node>),
    File(Place),
    /// Never followed: a student's could point at the reference.
    Link,
    Unreadable(String),
}

pub enum Place {
    Disk,
    Zip(Zip, usize),
    Memory(Vec<u8>),
}

impl Node {
    /// A path from the command line, where a link is followed. Nothing in the folders `skipped` is taken.
    pub fn named(path: &Path, skipped: &[PathBuf]) -> io::Result<Self> {
        if fs::metadata(path)?.is_dir() {
            let real = path.canonicalize()?;
            return Ok(Self::new(list(&real, path, skipped), real, path.into()));
        }
        let parent = path.parent().filter(|parent| !parent.as_os_str().is_empty());
        let real = parent.unwrap_or(Path::new(".")).canonicalize()?.join(path.file_name().unwrap_or_default());
        Ok(Self::new(Kind::File(Place::Disk), real, path.into()))
    }

    pub fn new(kind: Kind, real: PathBuf, shown: PathBuf) -> Self {
        Self { name: real.file_name().unwrap_or_default().to_string_lossy().into_owned(), real, shown, kind }
    }

    pub fn children(&self) -> &[Node] {
        if let Kind::Folder(children) = &self.kind { children } else { &[] }
    }

    pub fn is_folder(&self) -> bool {
        matches!(self.kind, Kind::Folder(_))
    }

    pub fn is_hidden(&self) -> bool {
        self.name.starts_with('.') || self.name == "__MACOSX"
    }

    /// In small letters; empty where there is none.
    pub fn extension(&self) -> String {
        Path::new(&self.name).extension().unwrap_or_default().to_string_lossy().to_lowercase()
    }

    pub fn count_files(&self) -> usize {
        if self.is_folder() { self.children().iter().map(Self::count_files).sum() } else { 1 }
    }

    /// At most `most` bytes from the file's start, or why there are none.
    pub fn start(&self, most: u64) -> Result<Vec<u8>, String> {
        let mut bytes = Vec::new();
        match &self.kind {
            Kind::File(Place::Disk) => self.open()?.take(most).read_to_end(&mut bytes),
            Kind::File(Place::Zip(archive, index)) => {
                archive.borrow_mut().by_index(*index).map_err(unreadable)?.take(most).read_to_end(&mut bytes)
            }
            Kind::File(Place::Memory(content)) => content.take(most).read_to_end(&mut bytes),
            Kind::Folder(_) => return Err("is a folder".into()),
            Kind::Link => return Err("is a symbolic link".into()),
            Kind::Unreadable(why) => return Err(why.clone()),
        }
        .map_err(unreadable)?;
        Ok(bytes)
    }

    pub fn read(&self, most: u64) -> Result<Vec<u8>, String> {
        let stated = match &self.kind {
            Kind::File(Place::Zip(archive, index)) => {
                archive.borrow_mut().by_index_raw(*index).map_or(0, |it| it.size())
            }
            _ => 0,
        };
        // A zip may understate a size, so what is read is measured too.
        let bytes = if stated > most { None } else { Some(self.start(most + 1)?) };
        bytes.filter(|bytes| bytes.len() as u64 <= most).ok_or_else(|| format!("is larger than {} MB", most >> 20))
    }

    /// The files at or below this node, with none that is hidden.
    pub fn visible_files(&self) -> Vec<&Self> {
        match &self.kind {
            Kind::Folder(children) => {
                children.iter().filter(|it| !it.is_hidden()).flat_map(Self::visible_files).collect()
            }
            _ => vec![self],
        }
    }

    pub fn open(&self) -> Result<File, String> {
        // Opening a pipe would wait for ever.
        if !fs::metadata(&self.real).map_err(unreadable)?.is_file() {
            return Err("is not an ordinary file".into());
        }
        File::open(&self.real).map_err(unreadable)
    }
}

pub fn unreadable(error: impl std::fmt::Display) -> String {
    format!("cannot be read: {error}")
}

fn list(real: &Path, shown: &Path, skipped: &[PathBuf]) -> Kind {
    let entries = match fs::read_dir(real) {
        Ok(entries) => entries.flatten().filter(|entry| !skipped.contains(&entry.path())),
        Err(error) => return Kind::Unreadable(unreadable(error)),
    };
    let node = |entry: fs::DirEntry| {
        let (real, shown) = (entry.path(), shown.join(entry.file_name()));
        let kind = match entry.file_type() {
            Ok(kind) if kind.is_dir() => list(&real, &shown, skipped),
            Ok(kind) if kind.is_symlink() => Kind::Link,
            Ok(_) => Kind::File(Place::Disk),
            Err(error) => Kind::Unreadable(unreadable(error)),
        };
        Node::new(kind, real, shown)
    };
    let mut children: Vec<Node> = entries.map(node).collect();
    children.sort_by(|a, b| a.real.cmp(&b.real));
    Kind::Folder(children)
}
