//! The compared functions with empty bodies, and as much of the reference as their first lines need.

use c::syntax::{BaseType, Declaration, Item, Storage};
use c::tree::Tree;
use c::types::Type;
use c::{SourceFile, Span};

use crate::assignment::quoted_includes;

/// A type or a macro of the reference's, with the names that it defines.
struct Definition<'t> {
    names: Vec<&'t str>,
    span: Span,
    /// What goes before and after its text.
    around: [&'static str; 2],
}

fn definitions(tree: &Tree) -> Vec<Definition<'_>> {
    let macros = tree.unit.macros.iter().filter(|it| tree.program.is_own(it.name.span));
    let macros = macros.map(|it| Definition {
        names: vec![&it.name.name],
        span: it.name.span.to(it.body),
        around: ["#define ", ""],
    });
    let types = tree.unit.items.iter().filter_map(|item| match item {
        Item::Declaration(it) if tree.program.is_own(it.span) => Some(of_type(it)),
        _ => None,
    });
    let mut all: Vec<Definition> = macros.chain(types).collect();
    all.sort_by_key(|it| it.span);
    all
}

fn of_type(Declaration { specifiers, declared, span }: &Declaration) -> Definition<'_> {
    let mut names: Vec<&str> = match &specifiers.base {
        BaseType::Struct(it) if it.fields.is_some() => it.tag.as_deref().into_iter().collect(),
        BaseType::Enum(it) => it
            .constants
            .iter()
            .flatten()
            .map(|it| &*it.0.name)
            .chain(it.tag.as_deref().filter(|_| it.constants.is_some()))
            .collect(),
        _ => Vec::new(),
    };
    if specifiers.storage != Storage::Typedef && !declared.is_empty() {
        return Definition { names, span: specifiers.span, around: ["", ";"] };
    }
    names.extend(declared.iter().filter_map(|it| it.declarator.name.as_ref()).map(|it| &*it.name));
    Definition { names, span: *span, around: ["", ""] }
}

/// As it is laid out, without its comments.
fn uncommented(tree: &Tree, span: Span) -> String {
    let (mut text, mut end): (String, u32) = (String::new(), span.start);
    for word in tree.tokens_in(span) {
        let gap: &str = tree.source(Span { start: end, end: word.span.start });
        let last_line: &str = gap.rsplit('\n').next().unwrap_or_default();
        match gap.contains('\n') {
            true if gap.contains('\\') => text.push(' '),
            true => text.extend(std::iter::once('\n').chain(last_line.chars().take_while(|it| it.is_whitespace()))),
            false => text.extend((!gap.is_empty()).then_some(' ')),
        }
        text += word.text;
        end = word.span.end;
    }
    text
}

pub fn of(tree: &Tree, functions: &[usize], given: &[SourceFile]) -> String {
    let head = |&function: &usize| {
        let node = &tree.functions[function].node;
        Span { end: tree.token_before(node.body.span.start).end, ..node.span }
    };
    let (mut left, mut needed): (Vec<Definition>, Vec<Definition>) = (definitions(tree), Vec::new());
    let mut words: Vec<&str> = functions.iter().map(head).flat_map(|span| tree.words(span)).collect();
    while let Some(at) = left.iter().position(|it| it.names.iter().any(|name| words.contains(name))) {
        words.extend(tree.words(left[at].span));
        needed.push(left.remove(at));
    }
    needed.sort_by_key(|it| it.span);
    let body = |function: &usize| {
        let node = &tree.functions[*function].node;
        let returns = tree.program.functions.iter().find(|it| it.span == node.span).map(|it| &it.returns);
        let statements: String = match returns {
            None | Some(Type::Void) => String::new(),
            Some(Type::Struct(_)) => {
                format!("    {} result = {{0}};\n    return result;\n", uncommented(tree, node.specifiers.span))
            }
            Some(Type::Pointer(target)) if **target == Type::CHAR => "    return \"\";\n".into(),
            Some(Type::Pointer(_)) => "    return NULL;\n".into(),
            Some(_) => "    return 0;\n".into(),
        };
        format!("{}\n{{\n{statements}}}\n", uncommented(tree, head(function)))
    };
    let bodies: Vec<String> = functions.iter().map(body).collect();
    words.extend(bodies.iter().any(|it| it.contains("return NULL")).then_some("NULL"));
    let is_own = |word: &str| needed.iter().any(|it| it.names.contains(&word));
    let standard = |word: &str| match word {
        "bool" => Some("stdbool.h"),
        "NULL" | "size_t" => Some("stddef.h"),
        "string" => Some("cs50.h"),
        _ => (word.contains("int") && word.ends_with("_t")).then_some("stdint.h"),
    };
    let has_header =
        |header: &&str| *header == "stddef.h" || tree.text.contains(header) || *header != "cs50.h" && given.is_empty();
    let mut headers: Vec<&str> =
        words.iter().filter(|it| !is_own(it)).filter_map(|it| standard(it)).filter(has_header).collect();
    headers.sort_unstable();
    headers.dedup();
    let mut quoted: Vec<String> = quoted_includes(&tree.text);
    quoted.retain(|name| given.iter().any(|file| file.name == *name));
    quoted.dedup();
    let includes = headers
        .iter()
        .map(|it| format!("#include <{it}>\n"))
        .chain(quoted.iter().map(|it| format!("#include \"{it}\"\n")));
    let mut parts: Vec<String> = vec![includes.collect()];
    for Definition { span, around: [before, after], .. } in needed {
        // Each file of a solution may have its own copy.
        parts.extend(Some(format!("{before}{}{after}\n", uncommented(tree, span))).filter(|it| !parts.contains(it)));
    }
    parts.into_iter().chain(bodies).filter(|part| !part.is_empty()).collect::<Vec<String>>().join("\n")
}
