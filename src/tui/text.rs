//! Measuring, cutting and wrapping styled text. Every student's text passes through `span`, which makes it harmless.

use ratatui::style::Style;
use ratatui::text::{Line, Span};
use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthStr;

use crate::tutor::visible::harmless;

pub const TAB_STOP: usize = 4;

pub fn span(text: impl AsRef<str>, style: Style) -> Span<'static> {
    Span::styled(harmless(&text.as_ref().replace('\t', &" ".repeat(TAB_STOP))).into_owned(), style)
}

type Glyph<'a> = (&'a str, Style);

fn glyphs<'a>(line: &'a Line) -> Vec<Glyph<'a>> {
    let of_span = |span: &'a Span| span.content.graphemes(true).map(|glyph| (glyph, line.style.patch(span.style)));
    line.spans.iter().flat_map(of_span).collect()
}

pub fn join<'a>(glyphs: impl IntoIterator<Item = Glyph<'a>>) -> Line<'static> {
    let mut spans: Vec<Span> = Vec::new();
    for (glyph, style) in glyphs {
        match spans.last_mut() {
            Some(last) if last.style == style => last.content.to_mut().push_str(glyph),
            _ => spans.push(Span::styled(glyph.to_owned(), style)),
        }
    }
    spans.into()
}

/// How many of the glyphs fit in `width` columns.
fn fitting(glyphs: &[Glyph], width: usize) -> usize {
    let mut used = 0;
    let fits = |(glyph, _): &&Glyph| {
        used += glyph.width();
        used <= width
    };
    glyphs.iter().take_while(fits).count()
}

/// Breaks at spaces where it can. Lines after the first are indented by `hang`.
pub fn wrap(line: &Line, width: usize, hang: usize) -> Vec<Line<'static>> {
    let glyphs = glyphs(line);
    let hang = if hang * 2 < width { hang } else { 0 };
    let (mut rest, mut lines) = (glyphs.as_slice(), Vec::new());
    loop {
        let indent = if lines.is_empty() { 0 } else { hang };
        let mut end = fitting(rest, width - indent).max(1).min(rest.len());
        if end < rest.len() {
            let first_word = rest.iter().position(|(glyph, _)| *glyph != " ").unwrap_or(0).max(hang - indent);
            end = (first_word + 1..=end).rev().find(|&index| rest[index].0 == " ").unwrap_or(end);
        }
        lines.push(join(std::iter::repeat_n((" ", Style::new()), indent).chain(rest[..end].iter().copied())));
        rest = &rest[end..];
        rest = &rest[rest.iter().take_while(|(glyph, _)| *glyph == " ").count()..];
        if rest.is_empty() {
            return lines;
        }
    }
}

/// The `width` columns after the first `skip`, with an ellipsis on each side that was cut.
pub fn window(line: &Line, skip: usize, width: usize) -> Line<'static> {
    let mut glyphs = glyphs(line);
    if skip > 0 && !glyphs.is_empty() {
        let ellipsis = if glyphs.iter().take(skip + 1).all(|(glyph, _)| *glyph == " ") { " " } else { "…" };
        glyphs.splice(..fitting(&glyphs, skip + 1), [(ellipsis, Style::new())]);
    }
    if fitting(&glyphs, width) < glyphs.len() {
        glyphs.truncate(fitting(&glyphs, width.saturating_sub(1)));
        glyphs.extend((width > 0).then_some(("…", Style::new())));
    }
    join(glyphs)
}

pub fn clip(line: &Line, width: usize) -> Line<'static> {
    window(line, 0, width)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    fn wrapped(text: &str, width: usize, hang: usize) -> Vec<String> {
        wrap(&Line::from(text), width, hang).iter().map(Line::to_string).collect()
    }

    #[test]
    fn lines_break_between_words_and_hang() {
        assert_eq!(wrapped("- one two three", 9, 2), ["- one two", "  three"]);
        assert_eq!(wrapped("漢字漢字漢", 5, 0), ["漢字", "漢字", "漢"]);
        assert_eq!(wrapped("", 0, 0), [""]);
    }

    #[test]
    fn a_cut_is_marked() {
        assert_eq!(window(&Line::from("abcdefghij"), 2, 5).to_string(), "…def…");
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

        #[test]
        fn wrapping_fits_and_loses_nothing(text in "[a b漢é\u{301}]{0,40}", width in 2..20usize) {
            let lines = wrapped(&text, width, 0);
            prop_assert!(lines.iter().all(|line| line.width() <= width));
            prop_assert_eq!(lines.concat().replace(' ', ""), text.replace(' ', ""));
        }
    }
}
