//! One statement to a line, indented by its braces, so that an instructor can read it.

use c::lexer::Token;

const INDENT: &str = "    ";
const DEEPEST_INDENT: usize = 16;

/// `spellings` has the new text of each token. Tokens that touched still do, which a macro's head depends on.
pub fn laid_out(tokens: &[Token], spellings: &[String]) -> String {
    let mut text = String::new();
    // A list of first values counts as brackets do.
    let (mut blocks, mut brackets): (usize, usize) = (0, 0);
    let (mut is_directive, mut ends_line): (bool, bool) = (false, false);
    for (at, (token, spelling)) in tokens.iter().zip(spellings).enumerate() {
        let previous: Option<&Token> = at.checked_sub(1).map(|at| &tokens[at]);
        let was_directive: bool = is_directive;
        is_directive = if token.starts_line { token.text == "#" } else { is_directive };
        let is_plain: bool = !is_directive && brackets == 0;
        let closes_block: bool = is_plain && token.text == "}";
        blocks = blocks.saturating_sub(closes_block.into());
        if previous.is_some()
            && (token.starts_line && (is_directive || was_directive) || closes_block || ends_line && token.text != ";")
        {
            text.push('\n');
            text += &INDENT.repeat(if is_directive { 0 } else { blocks.min(DEEPEST_INDENT) });
        } else if previous.is_some_and(|previous| previous.span.end < token.span.start) {
            text.push(' ');
        }
        text += spelling;
        let opens_block: bool = is_plain && token.text == "{" && previous.is_none_or(|it| it.text != "=");
        ends_line = opens_block || closes_block || is_plain && token.text == ";";
        match token.text {
            _ if is_directive || closes_block => {}
            _ if opens_block => blocks += 1,
            "(" | "{" => brackets += 1,
            ")" | "}" => brackets = brackets.saturating_sub(1),
            _ => {}
        }
    }
    text + "\n"
}
