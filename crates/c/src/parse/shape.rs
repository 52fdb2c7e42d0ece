//! Runs tree-sitter on a skeleton, and turns its tree at once into a plain one. Nothing else touches tree-sitter.

use std::cell::RefCell;
use std::ops::ControlFlow;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use rustc_hash::FxHashMap;
use tree_sitter::{LogType, ParseOptions, ParseState, Parser, Tree, TreeCursor};

use crate::limits;

/// A named node, over the pieces `first..=last` of a skeleton.
#[derive(Debug)]
pub(super) struct Shape {
    pub kind: Rc<str>,
    pub first: usize,
    pub last: usize,
    pub children: Vec<Shape>,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Failure {
    Syntax,
    TooDeep { piece: usize },
}

/// A skeleton holds no names and no values, so the candidates of a repair search share a few hundred of them.
const REMEMBERED_BYTES: usize = 300_000;

struct Reader {
    parser: Parser,
    kinds: FxHashMap<u16, Rc<str>>,
    remembered: FxHashMap<String, Result<Rc<Shape>, Failure>>,
    remembered_bytes: usize,
}

thread_local! {
    static READER: RefCell<Reader> = RefCell::new(Reader::new());
}

/// `text` has a line end before each piece.
pub(super) fn read(text: &str) -> Result<Rc<Shape>, Failure> {
    READER.with_borrow_mut(|reader| {
        if let Some(known) = reader.remembered.get(text) {
            return known.clone();
        }
        let tree = reader.parse(text).filter(|tree| !tree.root_node().has_error());
        let shape = tree.ok_or(Failure::Syntax).and_then(|tree| reader.shape(&mut tree.walk(), 0).map(Rc::new));
        reader.remembered_bytes += text.len();
        if reader.remembered_bytes > REMEMBERED_BYTES {
            reader.remembered.clear();
            reader.remembered_bytes = text.len();
        }
        reader.remembered.insert(text.to_owned(), shape.clone());
        shape
    })
}

/// The first piece that no C could have at its place. The nodes of a recovered tree do not tell, as they cover
/// whatever was cheapest to drop; the parser's log says where it stood when it first had to recover.
pub(super) fn first_error(text: &str) -> usize {
    let furthest = Arc::new(AtomicUsize::new(0));
    let (noted, mut recovering) = (furthest.clone(), false);
    let mut reader = Reader::new();
    reader.parser.set_logger(Some(Box::new(move |kind, message| {
        recovering |= message.starts_with("resume version");
        if kind == LogType::Parse && !recovering && message.starts_with("process version") {
            let row = message.split_once("row:").and_then(|(_, rest)| rest.split(',').next()?.parse().ok());
            noted.fetch_max(row.unwrap_or(0), Ordering::Relaxed);
        }
    })));
    reader.parse(text);
    furthest.load(Ordering::Relaxed)
}

impl Reader {
    fn new() -> Self {
        let mut parser = Parser::new();
        parser.set_language(&tree_sitter_c::LANGUAGE.into()).expect("the grammar is built for this tree-sitter");
        Self { parser, kinds: FxHashMap::default(), remembered: FxHashMap::default(), remembered_bytes: 0 }
    }

    /// Gives up soon after an error, as recovery can be slow and its result is not used.
    fn parse(&mut self, text: &str) -> Option<Tree> {
        let mut stop = |state: &ParseState| match state.has_error() {
            true => ControlFlow::Break(()),
            false => ControlFlow::Continue(()),
        };
        let mut bytes = |at: usize, _| text.as_bytes().get(at..).unwrap_or_default();
        self.parser.reset();
        self.parser.parse_with_options(&mut bytes, None, Some(ParseOptions::new().progress_callback(&mut stop)))
    }

    fn shape(&mut self, cursor: &mut TreeCursor, depth: usize) -> Result<Shape, Failure> {
        let node = cursor.node();
        let [first, last] = [node.start_position(), node.end_position()].map(|point| point.row.saturating_sub(1));
        if depth > limits::NESTING.most {
            return Err(Failure::TooDeep { piece: first });
        }
        let kind = self.kinds.entry(node.kind_id()).or_insert_with(|| node.kind().into()).clone();
        let mut children = Vec::new();
        let has_children = cursor.goto_first_child();
        let mut more = has_children;
        while more {
            if cursor.node().is_named() {
                children.push(self.shape(cursor, depth + usize::from(&*kind != "else_clause"))?);
            }
            more = cursor.goto_next_sibling();
        }
        if has_children {
            cursor.goto_parent();
        }
        Ok(Shape { kind, first, last, children })
    }
}
