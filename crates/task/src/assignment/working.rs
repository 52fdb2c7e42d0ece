//! The *working code* of a program: what can run, and matters to the output. Sizes are measured in it, so that padding
//! changes none of them.
//!
//! It is a backward slice that ignores the order of statements:
//!
//! ```text
//! int unused(int x) { ... }      nothing calls it
//! int main(void) {
//!     int n, junk = 0;           `n` is needed, and `junk` is not
//!     scanf("%d", &n);           reads the input
//!     junk = junk + n;           writes only what nothing needs
//!     if (0) puts("never");      cannot run
//!     printf("%d\n", n * n);     prints, so it needs `n`
//! }
//! ```

use c::lexer::Token;
use c::library::Library;
use c::typed::{Expr, ExprKind, FunctionId, Program, Stmt, StmtKind, VarId};
use c::types::Type;
use c::{Span, dead_code, lexer, walk};
use rustc_hash::FxHashSet;

/// What is known to matter. Each set only grows.
struct Slice {
    unreachable: FxHashSet<Span>,
    variables: FxHashSet<VarId>,
    /// The functions that working code calls.
    called: FxHashSet<FunctionId>,
    /// The functions whose call does something that matters, whatever they return.
    effective: FxHashSet<FunctionId>,
}

/// The tokens of the working code in `text`, which compiles to `program`.
pub fn tokens<'a>(text: &'a str, program: &Program) -> Vec<Token<'a>> {
    let (slice, tokens) = (Slice::of(program), lexer::tokens(text));
    let mut is_working = vec![false; tokens.len()];
    let mut paint = |span: Span, value: bool| {
        let [start, end] = [span.start, span.end].map(|at| tokens.partition_point(|token| token.span.start < at));
        is_working[start..end.max(start)].fill(value);
    };
    for function in slice.called.iter().map(|&id| program.function(id)) {
        paint(function.span, true);
        let mut pending: Vec<&Stmt> = function.body.iter().collect();
        let mut simple: Vec<Span> = Vec::new();
        while let Some(statement) = pending.pop() {
            match (slice.matters(statement), walk::children(statement)) {
                (false, _) => paint(statement.span, false),
                (true, children) if children.is_empty() => simple.push(statement.span),
                (true, children) => pending.extend(children),
            }
        }
        // The statements that come of one macro or one declaration may share a span.
        simple.into_iter().for_each(|span| paint(span, true));
    }
    for declaration in program.statics.iter().filter(|it| slice.variables.contains(&it.variable)) {
        let name = program.variable(declaration.variable).span;
        let values = walk::initial_values(declaration).into_iter().map(|value| value.span);
        paint(values.filter(|span| span.file() == name.file()).fold(name, Span::to), true);
    }
    mark_directives(&tokens, &mut is_working);
    tokens.into_iter().zip(is_working).filter_map(|(token, is_working)| is_working.then_some(token)).collect()
}

/// Of the lines that start with `#`, only the definitions of macros that working code uses are working code.
fn mark_directives(tokens: &[Token], is_working: &mut [bool]) {
    let (mut directives, mut start) = (Vec::new(), 0);
    for line in tokens.chunk_by(|_, next| !next.starts_line) {
        if line[0].text == "#" {
            is_working[start..start + line.len()].fill(false);
            directives.push((start, line));
        }
        start += line.len();
    }
    let working = tokens.iter().zip(&*is_working).filter(|(_, is_working)| **is_working);
    let mut used: FxHashSet<&str> = working.map(|(token, _)| token.text).collect();
    for (start, line) in directives.into_iter().rev() {
        if matches!(line, [_, word, name, ..] if word.text == "define" && used.contains(name.text)) {
            is_working[start..start + line.len()].fill(true);
            used.extend(line.iter().map(|token| token.text));
        }
    }
}

impl Slice {
    fn of(program: &Program) -> Self {
        let mut slice = Self {
            unreachable: dead_code(program).into_iter().collect(),
            variables: FxHashSet::default(),
            called: program.function_named("main").into_iter().collect(),
            effective: FxHashSet::default(),
        };
        loop {
            let before = slice.size();
            for (id, function) in (0..).map(FunctionId).zip(&program.functions) {
                if function.body.iter().any(|statement| slice.acts(statement)) {
                    slice.effective.insert(id);
                }
                if slice.called.contains(&id) {
                    function.body.iter().rev().for_each(|statement| slice.take(statement));
                }
            }
            for declaration in &program.statics {
                if slice.variables.contains(&declaration.variable) {
                    walk::initial_values(declaration)
                        .into_iter()
                        .flat_map(walk::subexpressions)
                        .for_each(|it| slice.need(it));
                }
            }
            if slice.size() == before {
                return slice;
            }
        }
    }

    fn size(&self) -> usize {
        self.variables.len() + self.called.len() + self.effective.len()
    }

    /// Backwards, so that one pass follows a whole chain of assignments.
    fn take(&mut self, statement: &Stmt) {
        if self.matters(statement) {
            walk::children(statement).into_iter().rev().for_each(|child| self.take(child));
            walk::expressions(statement).for_each(|expr| self.need(expr));
        }
    }

    fn need(&mut self, expr: &Expr) {
        self.variables.extend(walk::place_of(expr).and_then(walk::root).map(|(variable, _)| variable));
        if let ExprKind::Call(function, _) | ExprKind::Library(Library::AddressOf(function), _) = expr.kind {
            self.called.insert(function);
        }
    }

    fn can_run(&self, statement: &Stmt) -> bool {
        !self.unreachable.contains(&statement.span)
    }

    /// A loop's or a switch's own `break` and `continue` matter only if something else in it does.
    fn matters(&self, statement: &Stmt) -> bool {
        self.holds(statement, true, &|inner, is_leaving| match &inner.kind {
            StmtKind::Break | StmtKind::Continue => is_leaving,
            StmtKind::Return(_) | StmtKind::Goto(_) | StmtKind::Label(_) => true,
            StmtKind::Declare(declaration) if self.variables.contains(&declaration.variable) => true,
            _ => walk::expressions(inner).any(|expr| self.has_effect(expr)),
        })
    }

    fn acts(&self, statement: &Stmt) -> bool {
        self.holds(statement, true, &|inner, _| walk::expressions(inner).any(|expr| self.has_effect(expr)))
    }

    /// Whether `is` picks a statement that can run, at or in this one. It is told whether a jump there would leave.
    fn holds(&self, statement: &Stmt, is_leaving: bool, is: &dyn Fn(&Stmt, bool) -> bool) -> bool {
        let leaves = is_leaving && !matches!(statement.kind, StmtKind::Loop(_) | StmtKind::Switch(_));
        self.can_run(statement)
            && (is(statement, is_leaving)
                || walk::children(statement).iter().any(|child| self.holds(child, leaves, is)))
    }

    fn has_effect(&self, expr: &Expr) -> bool {
        match &expr.kind {
            ExprKind::Assign(place, _) | ExprKind::Update { place, .. } => {
                walk::root(place).is_none_or(|(variable, _)| self.variables.contains(&variable))
            }
            ExprKind::Call(function, _) => self.effective.contains(function),
            ExprKind::Library(function, arguments) => match function {
                Library::Assert | Library::Malloc | Library::Calloc | Library::AddressOf(_) => false,
                Library::Strlen | Library::Strcmp | Library::Strncmp | Library::Strchr | Library::Strstr => false,
                Library::Getchar | Library::Putchar | Library::Exit | Library::Abort => true,
                Library::Rand | Library::Srand | Library::Unmodelled => true,
                // Any other reaches the input, the output or memory only through a pointer.
                _ => arguments.iter().any(|argument| matches!(argument.ty, Type::Pointer(..))),
            },
            _ => false,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const PROGRAM: &str = "#include <stdio.h>\n#define K 3\nint scale = 2;\nint twice(int a) { return scale * a; }\n\
        /*top*/ int main(void) { int n; scanf(\"%d\", &n); /*in*/ printf(\"%d\", twice(n) + K); return 0; /*end*/ }";

    fn working(text: &str) -> String {
        let program = c::compile(text, None).unwrap().program;
        Vec::from_iter(tokens(text, &program).iter().map(|token| token.text)).join(" ")
    }

    #[test]
    fn all_that_leads_to_the_output_is_working_code() {
        let expected = "# define K 3 scale = 2 int twice ( int a ) { return scale * a ; } int main ( void ) { \
            int n ; scanf ( \"%d\" , & n ) ; printf ( \"%d\" , twice ( n ) + K ) ; return 0 ; }";
        assert_eq!(working(PROGRAM), expected);
    }

    #[test]
    fn padding_is_not() {
        let paddings = [
            ("/*top*/", "int unused(int x) { puts(\"x\"); return x + 1; }"),
            ("/*top*/", "int pad[] = {0, 0, 0}; struct s { int a, b; };\n#define MORE 1 + 2\n#include <math.h>\n"),
            ("/*in*/", "int junk = 0; for (int i = 0; i < n; i++) { junk += twice(i); if (junk) break; }"),
            ("/*in*/", "if (0) puts(\"never\"); ;;; {} twice(n); n + 1;"),
            ("/*end*/", "puts(\"too late\");"),
        ];
        for (place, padding) in paddings {
            assert_eq!(working(&PROGRAM.replace(place, padding)), working(PROGRAM), "{padding}");
        }
    }
}
