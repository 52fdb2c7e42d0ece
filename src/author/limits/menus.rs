//! The sets of words and characters that the reference tells apart: its commands, and the names that it knows.

use std::collections::BTreeMap;

use c::syntax::{BinaryOp, Expr, ExprKind, Initialiser, StmtKind};
use c::tree::Tree;
use c::typed::CompareOp;

pub type Menu = Vec<String>;

fn literal(expr: &Expr) -> Option<String> {
    let text: String = match &expr.kind {
        ExprKind::Char(code) => char::from(u8::try_from(*code).ok()?).into(),
        ExprKind::Int(number, _) => number.to_string(),
        ExprKind::String(text) => str::from_utf8(text).ok()?.trim_end_matches('\n').into(),
        _ => return None,
    };
    (!text.is_empty() && text.bytes().all(|byte| byte.is_ascii_graphic())).then_some(text)
}

/// What each expression is compared with, what each `switch` has cases for, and each list of strings.
pub fn of(tree: &Tree) -> Vec<Menu> {
    let mut menus: BTreeMap<String, Menu> = BTreeMap::new();
    let mut note =
        |subject: &Expr, other: &Expr| menus.entry(tree.code(subject.span)).or_default().extend(literal(other));
    for expression in &tree.expressions {
        let (left, right): (&Expr, &Expr) = match &expression.node.kind {
            ExprKind::Binary { op: BinaryOp::Compare(CompareOp::Equal | CompareOp::NotEqual), left, right, .. } => {
                (left, right)
            }
            ExprKind::Call(name, arguments)
                if name.name.starts_with("str") && name.name.ends_with("cmp") && arguments.len() > 1 =>
            {
                (&arguments[0], &arguments[1])
            }
            _ => continue,
        };
        if literal(left).is_some() { note(right, left) } else { note(left, right) }
    }
    for (index, statement) in tree.statements.iter().enumerate() {
        let StmtKind::Case { low, .. } = &statement.node.kind else { continue };
        let mut around = std::iter::successors(Some(index), |&inner| tree.statements[inner].parent);
        let switch = around.find_map(|it| {
            if let StmtKind::Switch { value, .. } = &tree.statements[it].node.kind { Some(value) } else { None }
        });
        switch.into_iter().for_each(|value| note(value, low));
    }
    let list = |variable: &c::tree::Variable| {
        let Some(Initialiser::List(elements, _)) = &variable.declared.initialiser else { return None };
        let word = |value: &Initialiser| match value {
            Initialiser::Expr(expr) if matches!(expr.kind, ExprKind::String(_)) => literal(expr),
            _ => None,
        };
        Some(elements.iter().filter_map(|element| word(&element.value)).collect::<Menu>())
    };
    let mut all: Vec<Menu> = menus.into_values().chain(tree.variables.iter().filter_map(list)).collect();
    for menu in &mut all {
        menu.sort();
        menu.dedup();
    }
    all.retain(|menu| !menu.is_empty());
    all
}

/// All that a place in the input may hold, if its samples are mostly from one menu. The reference's last `else` may stand
/// for one more word, and a test may try one that is on no menu.
pub fn choices(menus: &[Menu], samples: &[&str]) -> Option<Menu> {
    let hits = |menu: &&Menu| samples.iter().filter(|it| menu.iter().any(|own| own == *it)).count();
    let menu: &Menu = menus.iter().filter(|menu| menu.len() > 1).max_by_key(hits)?;
    let mut all: Menu = menu.iter().cloned().chain(samples.iter().map(|it| it.to_string())).collect();
    all.sort();
    all.dedup();
    // A single character that is on no menu is more likely one of many, as a consonant is.
    let are_words: bool = menu.iter().any(|it| it.len() > 1);
    let (strays, share): (usize, usize) = if are_words { (2, 2) } else { (1, 8) };
    let misses: usize = samples.len() - hits(&menu);
    (!samples.is_empty() && all.len() <= menu.len() + strays && share * misses <= samples.len()).then_some(all)
}
