//! The instructor's tests, from `tests/`.

use std::collections::BTreeMap;

use anyhow::{Context, Result};
use exec::Preamble;

use super::files::Files;
use super::{Driver, Test};

/// Whether any test has arguments or files.
pub(super) fn have_preambles(files: &Files) -> Result<bool> {
    Ok(!files.stems("tests", "args")?.is_empty() || !files.stems("tests", "files")?.is_empty())
}

pub(super) fn read(files: &Files, driver: Option<&Driver>, has_preamble: bool) -> Result<Vec<Test>> {
    // A test saved on Windows means the same as one saved here.
    let text = |file: &str| Ok::<_, anyhow::Error>(files.text(file)?.map(|text| text.replace("\r\n", "\n")));
    let read = |name: String| {
        let file = format!("tests/{name}.in");
        let mut input = text(&file)?.unwrap_or_default();
        if let Some(driver) = driver {
            input = driver.read(&input).context(file)?;
        }
        if has_preamble {
            input.insert_str(0, &String::from_utf8_lossy(&preamble(files, &name)?.pack()));
        }
        Ok(Test { input, output: text(&format!("tests/{name}.out"))?, name })
    };
    let mut names: Vec<String> =
        [files.stems("tests", "in")?, files.stems("tests", "args")?, files.stems("tests", "files")?].concat();
    names.sort_by(|left, right| (left.len(), left).cmp(&(right.len(), right)));
    names.dedup();
    names.into_iter().map(read).collect()
}

fn preamble(files: &Files, name: &str) -> Result<Preamble> {
    let line: String = files.text(&format!("tests/{name}.args"))?.unwrap_or_default();
    let words: Vec<String> =
        shlex::split(line.trim()).with_context(|| format!("tests/{name}.args has a quote that is never closed"))?;
    let folder: String = format!("tests/{name}.files");
    let file = |name: String| Ok((name.clone(), files.bytes(&format!("{folder}/{name}"))?.unwrap_or_default()));
    let files: BTreeMap<String, Vec<u8>> = files.names(&folder, 0)?.into_iter().map(file).collect::<Result<_>>()?;
    Ok(Preamble { arguments: words.into_iter().map(String::into_bytes).collect(), files })
}
