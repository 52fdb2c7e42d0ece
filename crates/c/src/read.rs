//! The texts of a program as one untyped tree: the student's files, the given ones and the driver.

use crate::preprocess::{Preprocessor, Token};
use crate::syntax::{Requirement, Unit};
use crate::{Problem, SourceFile, Span, Surroundings, joined, lexer, limits, parse, syntax};

/// A parsed program, with what it takes to read more code as if it stood in one of its files.
pub struct Read {
    pub unit: Unit,
    /// One for each of the student's files.
    pub readers: Vec<Reader>,
}

pub struct Reader {
    pub span: Span,
    pub preprocessor: Preprocessor,
    pub types: parse::TypeNames,
}

pub fn program(text: &str, surroundings: Surroundings) -> Result<Read, Problem> {
    let parts: Vec<joined::Part> = joined::parts(text);
    limits::FILES.allow(surroundings.given.len() + surroundings.beside.len() + parts.len() - 1, Span::default())?;
    let blank = Preprocessor::new(text, surroundings);
    let required = surroundings.require.iter().map(|word| Requirement { word: word.clone(), uses: Vec::new() });
    let (mut readers, mut required): (Vec<Reader>, Vec<Requirement>) = (Vec::new(), required.collect());
    let forbids_recursion: bool = surroundings.forbid.iter().any(|word| word == Requirement::RECURSION);
    let mut unit = Unit { rules: surroundings.rules, forbids_recursion, ..Unit::default() };
    for part in parts {
        // Students keep copies of the given files beside their own.
        let is_copy = |file: &SourceFile| {
            file.name == part.name && file.text.split_whitespace().eq(text[part.span.range()].split_whitespace())
        };
        if part.is_header() && !readers.is_empty() {
            continue;
        }
        let span: Span =
            if part.is_header() || surroundings.given.iter().any(is_copy) { part.span.before() } else { part.span };
        let (raw, mut preprocessor) = (tokens_at(&text[span.range()], span.start)?, blank.fresh());
        let tokens: Vec<Token> = preprocessor.run(&raw)?;
        for Requirement { word, uses } in &mut required {
            // The name of a macro, such as `bool`, is gone from the tokens.
            let is_use = |it: &&Token| it.is(word) || text.get(it.span.range()) == Some(word);
            uses.extend(tokens.iter().filter(is_use).map(|it| it.span));
        }
        let mut types = parse::TypeNames { headers: preprocessor.headers, typedefs: Vec::new() };
        unit.add_file(
            parse::file(tokens, text, &mut types)?,
            preprocessor.headers,
            std::mem::take(&mut preprocessor.defined),
        );
        readers.push(Reader { span, preprocessor, types });
    }
    let sources = (1..).zip(surroundings.given).filter(|(_, file)| file.is_translation_unit());
    let given = sources.map(|(number, file)| read_separate(&file.text, number, blank.fresh()));
    (unit.given, unit.required) = (given.collect::<Result<_, Problem>>()?, required.into());
    if let Some((driver, last)) = surroundings.driver.zip(readers.last()) {
        let (start, mut own): (u32, Preprocessor) = (text.len() as u32 + 1, Preprocessor::default());
        let tokens: Vec<Token> = own.run(&tokens_at(driver, start)?)?;
        unit.items.extend(parse::items(tokens, &parse::TypeNames { headers: own.headers, ..last.types.clone() })?);
        (unit.driver_start, unit.driver_headers) = (Some(start), own.headers);
    }
    Ok(Read { unit, readers })
}

/// A translation unit that is not the student's.
pub fn read_separate(text: &str, file: u32, mut preprocessor: Preprocessor) -> Result<syntax::Separate, Problem> {
    let tokens = preprocessor.run(&tokens_in(text, file)?)?;
    let mut types = parse::TypeNames { headers: preprocessor.headers, typedefs: Vec::new() };
    Ok(syntax::Separate { items: parse::file(tokens, "", &mut types)?, headers: preprocessor.headers })
}

pub fn tokens_in(text: &str, file: u32) -> Result<Vec<lexer::Token<'_>>, Problem> {
    tokens_at(text, Span::default().in_file(file).start)
}

/// Of a text whose first byte has this offset.
fn tokens_at(text: &str, start: u32) -> Result<Vec<lexer::Token<'_>>, Problem> {
    let moved = |span: Span| Span { start: span.start + start, end: span.end + start };
    limits::FILE_BYTES.allow(text.len(), moved(Span::default()))?;
    let mut raw: Vec<lexer::Token> = lexer::tokens(text);
    if let Some(span) = lexer::first_joined(text, &raw) {
        return Err(Problem::unsupported(moved(span), "a backslash that splits a word or an operator over two lines"));
    }
    raw.iter_mut().for_each(|token| token.span = moved(token.span));
    Ok(raw)
}
