//! Folders and zips as one kind of tree. A zip is read where it lies and never unpacked, so no name in it can lead a
//! write anywhere.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, BufReader, Cursor, Read, Seek};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use zip::ZipArchive;

/// Deeper folders in a zip count as part of the file's name.
const DEEPEST_PATH: usize = 40;

pub struct Node {
    /// The file's name; in an export, without what the system put in front of it.
    pub name: String,
    /// With no link or `..` among its folders. A zip counts as a folder.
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
    Zip(Archive, usize),
}

pub trait Seekable: Read + Seek {}
impl<T: Read + Seek> Seekable for T {}
type Archive = Rc<RefCell<ZipArchive<Box<dyn Seekable>>>>;

/// What a zip's entry is, under the parts of its path.
type Entry = (Vec<String>, Kind);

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

    fn new(kind: Kind, real: PathBuf, shown: PathBuf) -> Self {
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
            Kind::Folder(_) => return Err("is a folder".into()),
            Kind::Link => return Err("is a symbolic link".into()),
            Kind::Unreadable(why) => return Err(why.clone()),
        }
        .map_err(unreadable)?;
        Ok(bytes)
    }

    pub fn read(&self, most: u64) -> Result<Vec<u8>, String> {
        let bytes = self.start(most + 1)?;
        if bytes.len() as u64 > most { Err(format!("is larger than {} MB", most >> 20)) } else { Ok(bytes) }
    }

    /// Documents and Java's archives are zips too, but nobody's program is in one.
    pub fn is_zip(&self) -> bool {
        let is_document = ["docx", "xlsx", "pptx", "odt", "ods", "odp", "pages", "jar"].contains(&&*self.extension());
        let has_mark = || self.start(4).is_ok_and(|start| start == b"PK\x03\x04");
        matches!(self.kind, Kind::File(_)) && !is_document && (self.extension() == "zip" || has_mark())
    }

    /// This zip on the disk as a folder.
    pub fn unzipped(&self, most_entries: usize) -> Result<Self, String> {
        self.zip_from(Box::new(BufReader::new(self.open()?)), most_entries)
    }

    /// This zip, whose bytes are given, as a folder.
    pub fn unzipped_from(&self, bytes: Vec<u8>, most_entries: usize) -> Result<Self, String> {
        self.zip_from(Box::new(Cursor::new(bytes)), most_entries)
    }

    fn zip_from(&self, reader: Box<dyn Seekable>, most_entries: usize) -> Result<Self, String> {
        let archive = ZipArchive::new(reader).map_err(|error| format!("is a damaged zip ({error})"))?;
        let (count, archive) = (archive.len(), Rc::new(RefCell::new(archive)));
        if count > most_entries {
            return Err(format!("is a zip of more than {most_entries} files"));
        }
        let entries = (0..count).map(|index| entry(&archive, index)).collect();
        let name = Path::new(&self.name).file_stem().unwrap_or_default().to_string_lossy().into_owned();
        Ok(Self { name, ..Self::new(nest(entries, &self.real, &self.shown), self.real.clone(), self.shown.clone()) })
    }

    fn open(&self) -> Result<File, String> {
        // Opening a pipe would wait for ever.
        if !fs::metadata(&self.real).map_err(unreadable)?.is_file() {
            return Err("is not an ordinary file".into());
        }
        File::open(&self.real).map_err(unreadable)
    }
}

fn unreadable(error: impl std::fmt::Display) -> String {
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

fn entry(archive: &Archive, index: usize) -> Entry {
    let mut zip = archive.borrow_mut();
    let (path, kind) = match zip.by_index_raw(index) {
        Ok(file) => {
            // Many programs write UTF-8 names and do not say so.
            let path = String::from_utf8(file.name_raw().to_vec()).or_else(|_| file.name().map(String::from));
            let path = path.unwrap_or_else(|_| String::from_utf8_lossy(file.name_raw()).into());
            let kind = match file {
                _ if file.is_dir() => Kind::Folder(Vec::new()),
                _ if file.is_symlink() => Kind::Link,
                _ if file.encrypted() => Kind::Unreadable("is locked with a password".into()),
                _ => Kind::File(Place::Zip(archive.clone(), index)),
            };
            (path, kind)
        }
        Err(error) => (String::new(), Kind::Unreadable(unreadable(error))),
    };
    let mut parts: Vec<String> =
        path.split(['/', '\\']).filter(|part| !matches!(*part, "" | "." | "..")).map(String::from).collect();
    if parts.len() > DEEPEST_PATH {
        let rest = parts.split_off(DEEPEST_PATH).join("_");
        parts.push(rest);
    }
    if parts.is_empty() && !matches!(kind, Kind::Folder(_)) {
        parts.push(format!("entry {}", index + 1));
    }
    (parts, kind)
}

fn nest(entries: Vec<Entry>, real: &Path, shown: &Path) -> Kind {
    let mut folders: BTreeMap<String, Vec<Entry>> = BTreeMap::new();
    let mut children = Vec::new();
    for (mut parts, kind) in entries.into_iter().filter(|(parts, _)| !parts.is_empty()) {
        let first = parts.remove(0);
        if parts.is_empty() && !matches!(kind, Kind::Folder(_)) {
            children.push(Node::new(kind, real.join(&first), shown.join(&first)));
        } else {
            folders.entry(first).or_default().push((parts, kind));
        }
    }
    for (name, inner) in folders {
        let (real, shown) = (real.join(&name), shown.join(&name));
        children.push(Node::new(nest(inner, &real, &shown), real, shown));
    }
    children.sort_by(|a, b| a.real.cmp(&b.real));
    Kind::Folder(children)
}
