//! A right program, cut into fragments that can be said in a student's names.

mod partners;
mod render;
mod translate;
mod verdicts;

use std::cell::OnceCell;

pub use translate::{TWIN_PREFIX, Translator};

use c::syntax::{ExprKind, StmtKind};
use c::typed::Name;
use prove::align::{Alignment, Profiles, Side};
use rustc_hash::FxHashMap;

use super::format::{self, Format};
use c::tree::{Sort, Tree, Usage, is_comparison, precedence, reads_input, writes_output};
use render::{Code, Renderer};

#[derive(Clone, Debug, PartialEq)]
pub enum Piece {
    Word(String),
    Variable(usize),
    Function(usize),
    Field(Name),
    /// A declaration that cannot move to the top, and is left out when the student has the variable.
    Declaration(usize, Vec<Piece>),
}

/// Code without asserts, macros or enums, and with its declarations taken out.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Fragment {
    pub pieces: Vec<Piece>,
    /// The variables that it gives a value before it needs one, so that new ones can serve.
    pub defines: Vec<usize>,
    pub traits: Traits,
    pub function: usize,
    /// For a part of a block, the statement that it comes from.
    pub statement: usize,
}

/// What a piece of code does, as far as its text shows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Traits {
    pub loops: bool,
    pub reads: bool,
    pub prints: bool,
    pub returns: bool,
}

pub struct Ingredient {
    pub fragment: Fragment,
    pub usage: Usage,
    pub sort: Sort,
    pub precedence: u8,
}

pub struct Ingredients {
    pub tree: Tree,
    /// The inputs on which variables are watched, to pair them.
    traced: Vec<Vec<u8>>,
    profiles: OnceCell<Profiles>,
    pub expressions: Vec<Ingredient>,
    /// The headers of its loops.
    pub headers: Vec<Fragment>,
    /// Single statements with no loop in them.
    pub statements: Vec<Fragment>,
    /// The parts of each block and lone body.
    sequences: FxHashMap<usize, Vec<Fragment>>,
    /// All that it prints: formats, strings and characters.
    pub formats: Vec<Format>,
    pub input_formats: Vec<String>,
    pub lengths: Vec<u64>,
    /// With the reference's: those of the right programs that are nearest to the student's.
    pub neighbours: Vec<Ingredients>,
}

const LONGEST_STATEMENT: usize = 40;
const LONGEST_EXPRESSION: usize = 64;

impl Traits {
    pub fn with(self, other: Traits) -> Self {
        Self {
            loops: self.loops || other.loops,
            reads: self.reads || other.reads,
            prints: self.prints || other.prints,
            returns: self.returns || other.returns,
        }
    }

    /// Of a statement and the functions that it calls.
    pub fn of(tree: &Tree, statement: usize) -> Self {
        let mut spans = vec![tree.statements[statement].span];
        let mut traits = Self { returns: tree.words(spans[0]).any(|word| word == "return"), ..Self::default() };
        let mut done = 0;
        while let Some(&span) = spans.get(done) {
            done += 1;
            for word in tree.words(span) {
                traits.loops |= matches!(word, "for" | "while");
                traits.reads |= reads_input(word);
                traits.prints |= writes_output(word);
                let called = tree.function_named(word).map(|function| tree.functions[function].node.body.span);
                spans.extend(called.filter(|span| !spans.contains(span)));
            }
        }
        traits
    }
}

impl Fragment {
    pub fn joined(parts: &[Fragment]) -> Self {
        let mut whole = Self::default();
        for part in parts {
            let used = whole.variables();
            whole.defines.extend(part.defines.iter().filter(|variable| !used.contains(variable)));
            whole.pieces.extend(part.pieces.iter().cloned());
            (whole.traits, whole.function) = (whole.traits.with(part.traits), part.function);
        }
        whole
    }

    /// An expression, with a `;` after it.
    pub fn into_statement(mut self) -> Self {
        self.pieces.push(Piece::Word(";".into()));
        self
    }

    /// Whether it assigns to this variable or steps it.
    pub fn changes(&self, variable: usize) -> bool {
        let is_change = |piece: &Piece| matches!(piece, Piece::Word(word) if matches!(&**word, "=" | "+=" | "-=" | "*=" | "/=" | "%=" | "++" | "--"));
        self.pieces.windows(2).any(|pair| pair[0] == Piece::Variable(variable) && is_change(&pair[1]))
    }

    pub fn ends_in_return(&self) -> bool {
        self.pieces.iter().rev().nth(2) == Some(&Piece::Word("return".into()))
    }

    /// In the order of their first use.
    pub fn variables(&self) -> Vec<usize> {
        let mut found = Vec::new();
        for piece in &self.pieces {
            if let Piece::Variable(variable) | Piece::Declaration(variable, _) = piece
                && !found.contains(variable)
            {
                found.push(*variable);
            }
        }
        found
    }
}

impl Ingredients {
    pub fn new(tree: Tree, traced: Vec<Vec<u8>>) -> Self {
        let renderer = Renderer::new(&tree);
        let sequences: FxHashMap<usize, Vec<Fragment>> =
            tree.sequences().map(|it| (it, renderer.sequence(it))).collect();
        let mut statements: Vec<Fragment> = Vec::new();
        for part in tree.sequences().flat_map(|sequence| &sequences[&sequence]) {
            if !part.traits.loops && part.pieces.len() <= LONGEST_STATEMENT {
                push_new(&mut statements, Fragment { statement: 0, ..part.clone() });
            }
        }
        let has_header =
            |index: &usize| matches!(tree.statements[*index].node.kind, StmtKind::For { .. } | StmtKind::While { .. });
        let headers = (0..tree.statements.len()).filter(has_header).map(|index| renderer.loop_header(index)).collect();
        let expressions = expressions(&tree, &renderer);
        let scans = tree.calls(tree.whole()).filter(|(_, callee, _)| *callee == "scanf");
        let input_formats = scans.filter_map(|(_, _, arguments)| format::literal(arguments.first()?)).collect();
        let lengths = tree.variables.iter().filter_map(|variable| format::fixed_length(&variable.ty)).collect();
        let formats = printed(&tree);
        Self {
            tree,
            traced,
            profiles: OnceCell::new(),
            expressions,
            headers,
            statements,
            sequences,
            formats,
            input_formats,
            lengths,
            neighbours: Vec::new(),
        }
    }

    pub fn beside(self, neighbours: Vec<Ingredients>) -> Self {
        Self { neighbours, ..self }
    }

    /// Its own, and its neighbours'.
    pub fn trees(&self) -> Vec<&Tree> {
        std::iter::once(self).chain(&self.neighbours).map(|it| &it.tree).collect()
    }

    pub fn alignment(&self, student: &Tree) -> Alignment {
        let own: &Profiles = self.profiles.get_or_init(|| Profiles::of(Side::of(&self.tree), &self.traced));
        Alignment::new(Side::of(student), Side::of(&self.tree), own, &self.traced)
    }

    /// The parts of a block or a lone body.
    pub fn sequence(&self, index: usize) -> &[Fragment] {
        self.sequences.get(&index).map_or(&[], Vec::as_slice)
    }

    /// Of a loop: its first clause as a statement, its test and its step.
    pub fn clauses(&self, index: usize) -> [Option<Fragment>; 3] {
        let own = &self.tree.statements[index];
        let fragment = |pieces: &[Piece]| {
            (!pieces.is_empty()).then(|| Fragment {
                pieces: pieces.to_vec(),
                function: own.function,
                ..Fragment::default()
            })
        };
        let header: Vec<Piece> =
            if own.is_loop() { Renderer::new(&self.tree).loop_header(index).pieces } else { Vec::new() };
        let inside: &[Piece] = header.get(2..header.len().saturating_sub(1)).unwrap_or_default();
        match inside.split(|piece| *piece == Piece::Word(";".into())).collect::<Vec<&[Piece]>>()[..] {
            [first, test, step] => [fragment(first).map(Fragment::into_statement), fragment(test), fragment(step)],
            _ => [None, fragment(inside), None],
        }
    }

    /// Of an `if`: its test, that with each variable that only names a formula written out, and its opposite.
    pub fn tests(&self, index: usize) -> Vec<Fragment> {
        let (own, renderer) = (&self.tree.statements[index], Renderer::new(&self.tree));
        let ways = own.condition().map(|it| [renderer.expression(it), renderer.written_out(it), renderer.opposite(it)]);
        ways.into_iter()
            .flatten()
            .map(|(pieces, _)| Fragment { pieces, function: own.function, ..Fragment::default() })
            .collect()
    }

    /// The numbers and characters in its code, outside its asserts.
    pub fn constants(&self) -> impl Iterator<Item = &str> {
        self.expressions.iter().filter_map(|expression| match &expression.fragment.pieces[..] {
            [Piece::Word(word)] if expression.sort.is_number() => Some(word.as_str()),
            _ => None,
        })
    }
}

pub fn push_new<T: PartialEq>(list: &mut Vec<T>, item: T) {
    if !list.contains(&item) {
        list.push(item);
    }
}

pub fn is_assert(tree: &Tree, statement: usize) -> bool {
    tree.words(tree.statements[statement].span).next() == Some("assert")
}

fn expressions(tree: &Tree, renderer: &Renderer) -> Vec<Ingredient> {
    let mut found: Vec<Ingredient> = Vec::new();
    let mut add = |(pieces, precedence): Code, function, usage, sort| {
        if pieces.len() <= LONGEST_EXPRESSION
            && !found.iter().any(|known| known.fragment.pieces == pieces && known.usage == usage)
        {
            let precedence = if pieces.len() == 1 { precedence::PRIMARY } else { precedence };
            found.push(Ingredient {
                fragment: Fragment { pieces, function, ..Fragment::default() },
                usage,
                sort,
                precedence,
            });
        }
    };
    for expression in &tree.expressions {
        let is_skipped = matches!(expression.node.kind, ExprKind::Parenthesised(_) | ExprKind::String(_))
            || matches!(expression.usage, Usage::Effect | Usage::Target)
            || is_assert(tree, expression.statement);
        if is_skipped {
            continue;
        }
        let (node, statement) = (&expression.node, &tree.statements[expression.statement]);
        let usage = if is_comparison(node) { Usage::Condition } else { expression.usage };
        let opposite = (usage == Usage::Condition && !statement.is_loop()).then(|| renderer.opposite(node));
        for code in [renderer.expression(node), renderer.written_out(node)].into_iter().chain(opposite) {
            add(code, statement.function, usage, expression.sort);
        }
    }
    for (code, function) in verdicts::verdicts(tree, renderer) {
        add(code, function, Usage::Condition, Sort::Whole);
    }
    found
}

fn printed(tree: &Tree) -> Vec<Format> {
    let mut formats = Vec::new();
    for print in format::prints(tree) {
        for argument in print.arguments.iter().flat_map(|argument| tree.within(argument.span)) {
            let text = match &argument.node.kind {
                ExprKind::Char(code) => Some(char::from(*code as u8).to_string()),
                _ => format::literal(&argument.node),
            };
            // `printf("%s\n", "yes")` prints both `yes` and `yes\n`.
            if let (Some(text), [before, after]) = (text, &print.format.literals[..]) {
                push_new(&mut formats, Format::parse(&format!("{before}{text}{after}")));
                push_new(&mut formats, Format::parse(&text));
            }
        }
        push_new(&mut formats, print.format);
    }
    formats
}
