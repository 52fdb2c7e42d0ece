//! Zips and tar files as folders, each within its limits.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::io::{self, BufReader, Cursor, Read, Seek};
use std::path::Path;
use std::rc::Rc;

use flate2::read::MultiGzDecoder;
use zip::ZipArchive;

use super::tree::{Kind, Node, Place, unreadable};

/// Deeper folders in an archive count as part of the file's name.
const DEEPEST_PATH: usize = 40;
const ZIP_MARK: &[u8] = b"PK\x03\x04";
const GZIP_MARK: &[u8] = b"\x1f\x8b";
const OPENED: [&str; 4] = ["zip", "tar", "gz", "tgz"];
const NOT_OPENED: [&str; 7] = ["bz2", "tbz2", "xz", "txz", "zst", "7z", "rar"];
/// These are zips too, but not of programs.
const DOCUMENTS: [&str; 8] = ["docx", "xlsx", "pptx", "odt", "ods", "odp", "pages", "jar"];

pub trait Seekable: Read + Seek {}
impl<T: Read + Seek> Seekable for T {}
pub type Zip = Rc<RefCell<ZipArchive<Box<dyn Seekable>>>>;

#[derive(Clone, Copy)]
pub struct Limits {
    pub entries: usize,
    /// Of what is held in memory. A zip's files are read where they lie, but a tar file's can only be read all at once.
    pub bytes: u64,
}

/// What an archive's entry is, under the parts of its path.
type Entry = (Vec<String>, Kind);

impl Node {
    /// Whether it is an archive of a kind that can be opened.
    pub fn is_archive(&self) -> bool {
        let has_mark = || self.start(4).is_ok_and(|start| start == ZIP_MARK || start.starts_with(GZIP_MARK));
        let extension = self.extension();
        matches!(self.kind, Kind::File(_))
            && !DOCUMENTS.contains(&&*extension)
            && (OPENED.contains(&&*extension) || has_mark())
    }

    pub fn is_foreign_archive(&self) -> bool {
        !self.is_folder() && NOT_OPENED.contains(&&*self.extension())
    }

    /// This archive as a folder. The bytes that this takes are added to `bytes_read`, even if it fails.
    pub fn opened(&self, limits: Limits, bytes_read: &mut u64) -> Result<Self, String> {
        let reader: Box<dyn Seekable> = match self.kind {
            Kind::File(Place::Disk) => Box::new(BufReader::new(self.open()?)),
            _ => {
                let bytes = self.read(limits.bytes);
                *bytes_read += bytes.as_ref().map_or(limits.bytes, |bytes| bytes.len() as u64);
                Box::new(Cursor::new(bytes?))
            }
        };
        let (start, name) = (self.start(4)?, without_archive_ending(&self.name));
        let entries = if start.starts_with(GZIP_MARK) {
            let bytes = whole(MultiGzDecoder::new(reader), limits, bytes_read)?;
            // What is not a tar file is one file that was compressed by itself.
            let is_tar = tar::Archive::new(&bytes[..]).entries().is_ok_and(|mut all| matches!(all.next(), Some(Ok(_))));
            let single = Path::new(&self.name).file_stem().unwrap_or_default().to_string_lossy();
            if is_tar { of_tar(&bytes, limits)? } else { vec![entry(&single, 0, Kind::File(Place::Memory(bytes)))] }
        } else if start != ZIP_MARK && self.extension() != "zip" {
            of_tar(&whole(reader, limits, bytes_read)?, limits)?
        } else {
            of_zip(reader, limits)?
        };
        let folder = Self::new(nest(entries, &self.real, &self.shown), self.real.clone(), self.shown.clone());
        Ok(Self { name: name.into(), ..folder })
    }
}

/// `ada.zip` and `ada.tar.gz` are both `ada`.
pub fn without_archive_ending(name: &str) -> &str {
    let is_ending = |ending: &str| OPENED.iter().chain(&NOT_OPENED).any(|known| ending.eq_ignore_ascii_case(known));
    name.rsplit_once('.').filter(|(_, ending)| is_ending(ending)).map_or(name, |(stem, _)| without_archive_ending(stem))
}

fn damaged(error: io::Error) -> String {
    format!("is a damaged archive ({error})")
}

fn whole(reader: impl Read, limits: Limits, bytes_read: &mut u64) -> Result<Vec<u8>, String> {
    let mut bytes = Vec::new();
    let outcome = reader.take(limits.bytes + 1).read_to_end(&mut bytes);
    *bytes_read += bytes.len() as u64;
    if outcome.map_err(damaged)? as u64 > limits.bytes {
        return Err(format!("holds more than {} MB", limits.bytes >> 20));
    }
    Ok(bytes)
}

fn of_tar(bytes: &[u8], limits: Limits) -> Result<Vec<Entry>, String> {
    let (mut archive, mut entries) = (tar::Archive::new(bytes), Vec::new());
    for (index, file) in archive.entries().map_err(damaged)?.enumerate() {
        if index == limits.entries {
            return Err(format!("is an archive of more than {} files", limits.entries));
        }
        let mut file = file.map_err(damaged)?;
        let kind = match file.header().entry_type() {
            tar::EntryType::XGlobalHeader => continue,
            tar::EntryType::Directory => Kind::Folder(Vec::new()),
            tar::EntryType::Symlink | tar::EntryType::Link => Kind::Link,
            tar::EntryType::Regular => {
                let mut content = Vec::new();
                if file.read_to_end(&mut content).map_err(damaged)? as u64 != file.size() {
                    return Err(damaged(io::ErrorKind::UnexpectedEof.into()));
                }
                Kind::File(Place::Memory(content))
            }
            _ => Kind::Unreadable("is not an ordinary file".into()),
        };
        entries.push(entry(&String::from_utf8_lossy(&file.path_bytes()), index, kind));
    }
    Ok(entries)
}

fn of_zip(reader: Box<dyn Seekable>, limits: Limits) -> Result<Vec<Entry>, String> {
    let archive = ZipArchive::new(reader).map_err(|error| format!("is a damaged zip ({error})"))?;
    let (count, archive) = (archive.len(), Rc::new(RefCell::new(archive)));
    if count > limits.entries {
        return Err(format!("is a zip of more than {} files", limits.entries));
    }
    Ok((0..count).map(|index| zip_entry(&archive, index)).collect())
}

fn zip_entry(archive: &Zip, index: usize) -> Entry {
    match archive.borrow_mut().by_index_raw(index) {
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
            entry(&path, index, kind)
        }
        Err(error) => entry("", index, Kind::Unreadable(unreadable(error))),
    }
}

fn entry(path: &str, index: usize, kind: Kind) -> Entry {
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
