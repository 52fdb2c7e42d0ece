//! A fix as a patch of the file's own bytes, so that its encoding and line ends stay.

use std::ffi::OsStr;

use similar::{Algorithm, ChangeTag, capture_diff_slices, group_diff_ops};

const CONTEXT_LINES: usize = 3;

/// Of one file, which is called `file`, or of several that are packed.
pub fn of_program(file: &OsStr, old: &[u8], new: &[u8]) -> Vec<u8> {
    let pairs = c::joined::unpack(old).into_iter().zip(c::joined::unpack(new)).filter(|(old, new)| old.1 != new.1);
    pairs.flat_map(|(old, new)| unified(if old.0.is_empty() { file } else { old.0.as_ref() }, old.1, new.1)).collect()
}

/// A unified diff for `git apply` or `patch -p1` in the folder that holds `file`.
///
/// It has no `diff --git` line. With one, git counts paths from the top of a repository, and silently skips the patch
/// when it is run further down.
fn unified(file: &OsStr, old: &[u8], new: &[u8]) -> Vec<u8> {
    let [old, new] = [old, new].map(|bytes| bytes.split_inclusive(|&byte| byte == b'\n').collect::<Vec<_>>());
    let mut patch = format!("--- {}\n+++ {}\n", header_path("a", file), header_path("b", file)).into_bytes();
    for hunk in group_diff_ops(capture_diff_slices(Algorithm::Myers, &old, &new), CONTEXT_LINES) {
        let (Some(first), Some(last)) = (hunk.first(), hunk.last()) else { continue };
        let before = line_range(first.old_range().start, last.old_range().end);
        let after = line_range(first.new_range().start, last.new_range().end);
        patch.extend(format!("@@ -{before} +{after} @@\n").bytes());
        for change in hunk.iter().flat_map(|step| step.iter_changes(&old, &new)) {
            patch.push(match change.tag() {
                ChangeTag::Equal => b' ',
                ChangeTag::Delete => b'-',
                ChangeTag::Insert => b'+',
            });
            patch.extend(change.value());
            if !change.value().ends_with(b"\n") {
                patch.extend(b"\n\\ No newline at end of file\n");
            }
        }
    }
    patch
}

fn line_range(start: usize, end: usize) -> String {
    format!("{},{}", if start == end { start } else { start + 1 }, end - start)
}

/// Quoted as git does it, where the name is more than plain ASCII.
fn header_path(side: &str, file: &OsStr) -> String {
    let is_plain = |byte: &u8| byte.is_ascii_graphic() && !b"\"\\".contains(byte);
    let bytes = file.as_encoded_bytes();
    let name: String = (bytes.iter())
        .map(|byte| if is_plain(byte) { char::from(*byte).to_string() } else { format!("\\{byte:03o}") })
        .collect();
    if bytes.iter().all(is_plain) { format!("{side}/{name}") } else { format!("\"{side}/{name}\"") }
}

#[cfg(test)]
mod tests {
    use std::fs;
    use std::process::Command;

    use super::*;

    fn assert_applies(file: &str, old: &[u8], new: &[u8]) {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join(file), old).unwrap();
        fs::write(folder.path().join("fix.patch"), unified(file.as_ref(), old, new)).unwrap();
        let git = Command::new("git").args(["apply", "fix.patch"]).current_dir(&folder).output().unwrap();
        assert!(git.status.success(), "{file}: {}", String::from_utf8_lossy(&git.stderr));
        assert_eq!(fs::read(folder.path().join(file)).unwrap(), new, "{file}");
    }

    #[test]
    fn git_takes_any_line_ends() {
        assert_applies("unix.c", b"a\nb\nc\nd\ne\nf\ng\nh\ni\nj\n", b"A\nb\nc\nd\ne\nf\ng\nh\ni\nj\nk\n");
        assert_applies("windows.c", b"a\r\nb\r\nc\r\n", b"a\r\nB\r\nc\r\n");
        assert_applies("old-mac.c", b"a\rb\r", b"a\rB\r");
        assert_applies("unended.c", b"a\nb", b"a\nB");
        assert_applies("empty.c", b"", b"a\n");
    }

    #[test]
    fn git_takes_any_encoding() {
        assert_applies("latin.c", b"/* caf\xe9 */\nb\n", b"/* caf\xe9 */\nB\n");
        for order in [u16::to_le_bytes, u16::to_be_bytes] {
            let wide = |text: &str| text.encode_utf16().flat_map(order).collect::<Vec<u8>>();
            assert_applies("wide.c", &wide("\u{feff}a\r\nb\r\nc\r\n"), &wide("\u{feff}a\r\nB\r\nc\r\n"));
        }
    }

    #[test]
    fn git_takes_any_name() {
        for file in ["my file.c", "João \"J\".c", "tab\t.c", "=SUM(1).c"] {
            assert_applies(file, b"a\n", b"b\n");
        }
    }
}
