//! What the terminal can show. Views draw for the best terminal, and each frame is then fitted to the real one.

use ratatui::buffer::Buffer;
use ratatui::style::Color;
use unicode_width::UnicodeWidthStr;

use crate::tutor::visible;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Colours {
    None,
    Sixteen,
    Indexed,
    True,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Abilities {
    pub colours: Colours,
    pub unicode: bool,
}

impl Abilities {
    pub fn detect(ascii: bool) -> Self {
        let variable = |name| std::env::var(name).unwrap_or_default();
        let terminal = variable("TERM");
        let colours = if !variable("NO_COLOR").is_empty() || terminal.starts_with("vt") {
            Colours::None
        } else if ["truecolor", "24bit"].contains(&variable("COLORTERM").as_str()) {
            Colours::True
        } else if terminal.contains("256") {
            Colours::Indexed
        } else {
            Colours::Sixteen
        };
        // These terminals' fonts lack the arrows and ticks, whatever the locale says.
        let poor_font = terminal == "linux" || terminal.starts_with("vt") || terminal.starts_with("putty");
        Self { colours, unicode: !ascii && !poor_font && visible::locale_is_utf8() }
    }

    pub fn has_colour(self) -> bool {
        self.colours != Colours::None
    }

    pub fn fit(self, frame: &mut Buffer) {
        for cell in &mut frame.content {
            (cell.fg, cell.bg) = (self.colours.nearest(cell.fg), self.colours.nearest(cell.bg));
            if !self.unicode && !cell.symbol().is_ascii() {
                let first = cell.symbol().chars().next().filter(|_| cell.symbol().width() == 1);
                cell.set_char(first.map_or('?', visible::ascii));
            }
        }
    }
}

impl Colours {
    fn nearest(self, colour: Color) -> Color {
        match (self, colour) {
            (Self::None, _) => Color::Reset,
            (Self::Sixteen, Color::Rgb(red, green, blue)) => basic([red, green, blue]),
            (Self::Sixteen, Color::Indexed(index @ 16..)) => basic(channels(index)),
            (Self::Indexed, Color::Rgb(red, green, blue)) => {
                let distance = |&index: &u8| -> u32 {
                    channels(index).iter().zip([red, green, blue]).map(|(a, b)| u32::from(a.abs_diff(b)).pow(2)).sum()
                };
                (16..=255).min_by_key(distance).map_or(colour, Color::Indexed)
            }
            _ => colour,
        }
    }
}

/// Of a colour in xterm's cube or grey ramp.
fn channels(index: u8) -> [u8; 3] {
    match index.saturating_sub(16) {
        grey @ 216.. => [8 + 10 * (grey - 216); 3],
        cube => [cube / 36, cube / 6 % 6, cube % 6].map(|level| if level == 0 { 0 } else { 55 + 40 * level }),
    }
}

/// Goes by hue, as by distance every pastel is grey. Tints, which themes use as backgrounds, become black or white.
fn basic(channels: [u8; 3]) -> Color {
    let [low, high] = [channels.iter().min(), channels.iter().max()].map(|level| level.map_or(0, |&level| level));
    Color::Indexed(match (low, high) {
        (_, ..80) => 0,
        (200.., _) => 15,
        _ if high - low < 40 => 7 + u8::from(high < 140),
        _ => {
            let hue: u8 = (0..3).filter(|&bit| channels[bit] > low + (high - low) / 2).map(|bit| 1 << bit).sum();
            hue + if high > 220 { 8 } else { 0 }
        }
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn colours_keep_their_hue_on_a_poorer_terminal() {
        assert_eq!(Colours::Indexed.nearest(Color::Rgb(255, 135, 0)), Color::Indexed(208));
        assert_eq!(Colours::Sixteen.nearest(Color::Rgb(250, 140, 150)), Color::Indexed(9));
        assert_eq!(Colours::Sixteen.nearest(Color::Indexed(28)), Color::Indexed(2));
        assert_eq!(Colours::Sixteen.nearest(Color::Rgb(40, 44, 60)), Color::Indexed(0));
        assert_eq!(Colours::None.nearest(Color::Red), Color::Reset);
    }
}
