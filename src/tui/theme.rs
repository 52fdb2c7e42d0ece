//! Themes: a style for each role that text can play.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail, ensure};
use include_dir::{Dir, include_dir};
use ratatui::style::{Color, Modifier, Style};
use serde::Deserialize;

static BUNDLED: Dir = include_dir!("$CARGO_MANIFEST_DIR/themes");
const FORMAT: u32 = 1;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Role {
    Text,
    Faint,
    Heading,
    Border,
    Focus,
    Key,
    Code,
    Good,
    Bad,
    Unsure,
    Lit,
    Removed,
    Added,
    Blank,
    Keyword,
    Type,
    Function,
    String,
    Number,
    Comment,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct ThemeFile {
    format: u32,
    styles: HashMap<Role, String>,
}

#[derive(Clone, Debug, Default)]
pub struct Theme(HashMap<Role, Style>);

impl Theme {
    /// By file, or by name among the user's themes and then the bundled ones. Roles that it leaves out keep the
    /// default theme's style.
    pub fn load(name: Option<&str>) -> Result<Self> {
        let mut theme = Self::default();
        theme.read(bundled("default").unwrap_or_default())?;
        let name = name.filter(|name| !name.is_empty()).unwrap_or("default");
        theme.read(&find(name)?).with_context(|| format!("the theme {name} has a mistake"))?;
        Ok(theme)
    }

    pub fn style(&self, role: Role) -> Style {
        self.0.get(&role).copied().unwrap_or_default()
    }

    fn read(&mut self, text: &str) -> Result<()> {
        let file: ThemeFile = toml::from_str(text.trim_start_matches('\u{feff}'))?;
        ensure!(file.format == FORMAT, "its format is {}, and this verifix reads format {FORMAT}", file.format);
        for (role, words) in file.styles {
            self.0.insert(role, parse_style(&words)?);
        }
        Ok(())
    }
}

fn bundled(name: &str) -> Option<&'static str> {
    BUNDLED.get_file(format!("{name}.toml"))?.contents_utf8()
}

fn bundled_names() -> Vec<&'static str> {
    BUNDLED.files().filter_map(|file| file.path().to_str()?.strip_suffix(".toml")).collect()
}

fn find(name: &str) -> Result<String> {
    let read = |path: &Path| {
        std::fs::read_to_string(path).with_context(|| format!("cannot read the theme {}", path.display()))
    };
    if name.contains('/') || name.ends_with(".toml") {
        return read(Path::new(name));
    }
    let folder = directories::ProjectDirs::from("", "", "verifix")
        .map_or_else(|| PathBuf::from("themes"), |folders| folders.config_dir().join("themes"));
    let own = folder.join(format!("{name}.toml"));
    match bundled(name) {
        _ if own.exists() => read(&own),
        Some(text) => Ok(text.to_owned()),
        None => {
            bail!("there is no theme {name}; choose from {}, or write {}", bundled_names().join(", "), own.display())
        }
    }
}

/// Such as "bold red on #202020".
fn parse_style(text: &str) -> Result<Style> {
    let colour = |word: &str| match word {
        "default" => Ok(Color::Reset),
        _ => word.parse().map_err(|_| anyhow!("`{word}` in \"{text}\" is not a colour such as red, 208 or #ff8700")),
    };
    let mut style = Style::new();
    let mut words = text.split_whitespace();
    while let Some(word) = words.next() {
        style = match word {
            "bold" => style.add_modifier(Modifier::BOLD),
            "dim" => style.add_modifier(Modifier::DIM),
            "italic" => style.add_modifier(Modifier::ITALIC),
            "underline" => style.add_modifier(Modifier::UNDERLINED),
            "reverse" => style.add_modifier(Modifier::REVERSED),
            "on" => style.bg(colour(words.next().with_context(|| format!("\"{text}\" needs a colour after `on`"))?)?),
            _ => style.fg(colour(word)?),
        };
    }
    Ok(style)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str) -> Result<Theme> {
        let mut theme = Theme::default();
        theme.read(text).map(|()| theme)
    }

    #[test]
    fn every_bundled_theme_styles_every_role() {
        assert_eq!(bundled_names(), ["colour-blind", "dark", "default", "high-contrast", "light"]);
        for name in bundled_names() {
            assert_eq!(read(bundled(name).unwrap()).unwrap().0.len(), Role::Comment as usize + 1, "{name}");
        }
    }

    #[test]
    fn the_default_avoids_colours_that_vanish_on_some_background() {
        let safe = [Color::Red, Color::Green, Color::Magenta, Color::Cyan];
        for (role, style) in read(bundled("default").unwrap()).unwrap().0 {
            assert!(style.bg.is_none() && style.fg.is_none_or(|colour| safe.contains(&colour)), "{role:?}");
        }
    }

    #[test]
    fn mistakes_in_a_theme_are_named() {
        let error = |text| format!("{:#}", read(text).unwrap_err());
        assert!(error("format = 1\n[styles]\ngood = 'bold gren'").contains("`gren`"));
        assert!(error("format = 1\n[styles]\ngod = 'green'").contains("`good`"));
        assert!(error("format = 2\n[styles]").contains("format 1"));
    }
}
