//! Opening the student's editor at a line.

use std::ffi::OsString;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result};

/// `$VISUAL`, `$EDITOR`, or the gentlest editor that is installed.
pub fn command(file: &Path, line: u32) -> Result<Command> {
    let chosen = |name| std::env::var(name).ok().filter(|editor| !editor.trim().is_empty());
    let folders = std::env::var_os("PATH").unwrap_or_default();
    let is_installed = |name: &&str| std::env::split_paths(&folders).any(|folder| folder.join(name).is_file());
    let installed = || ["nano", "vim", "vi"].into_iter().find(is_installed).map(String::from);
    let editor = chosen("VISUAL").or_else(|| chosen("EDITOR")).or_else(installed);
    let editor = editor.context("no editor was found; set EDITOR, or open the file in another window")?;
    // As in git, the variable is a shell command, which may have options. The file's name is never part of it.
    let mut command = Command::new("/bin/sh");
    command.arg("-c").arg(format!("{editor} \"$@\"")).arg("sh");
    command.args(arguments(&editor, &std::path::absolute(file)?, line));
    Ok(command)
}

fn arguments(editor: &str, file: &Path, line: u32) -> Vec<OsString> {
    let program = editor.split_whitespace().next().and_then(|program| program.rsplit('/').next());
    let mut with_line = OsString::from(file);
    with_line.push(format!(":{line}"));
    match program.unwrap_or_default() {
        "code" | "code-insiders" | "codium" | "cursor" => vec!["--goto".into(), with_line],
        "subl" | "zed" | "hx" | "helix" => vec![with_line],
        "kate" => vec!["--line".into(), line.to_string().into(), file.into()],
        _ => vec![format!("+{line}").into(), file.into()],
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_editor_is_told_the_line_in_its_own_way() {
        assert_eq!(arguments("vim", Path::new("/a b.c"), 4), ["+4", "/a b.c"]);
        assert_eq!(arguments("/usr/bin/code --wait", Path::new("/a.c"), 4), ["--goto", "/a.c:4"]);
    }
}
