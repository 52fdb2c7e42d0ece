//! A loop overwrites an element whose old value the next round still needs.
//!
//! ```diff
//!  int a[4] = {n, 2, 5, 9};
//! +int old[4];
//! +memcpy(old, a, sizeof old);
//! -for (int i = 1; i < 4; i++) a[i] = a[i] - a[i - 1];
//! +for (int i = 1; i < 4; i++) a[i] = a[i] - old[i - 1];
//!  printf("%d\n", a[3]);
//! ```

use super::*;

pub static RULE: Rule = Rule::new("updated-in-place", "An old value is overwritten too soon", Find::Expression(find));

fn find(attempt: Attempt, it: &Expression) -> Option<Sign> {
    let (tree, ExprKind::Assign { target, value, .. }) = (attempt.tree, &it.node.kind) else { return None };
    let ExprKind::Index(array, index) = &target.kind else { return None };
    let variable: &Variable = &tree.variables[named(tree, array)?];
    let (repeated, counter) = attempt.counters(it.statement).next()?;
    let here: i64 = offset_from(tree, index, &counter.name)?;
    let is_behind = |read: &&Expression| match &read.node.kind {
        ExprKind::Index(other, at) if attempt.is_same(other, array) => {
            offset_from(tree, at, &counter.name).is_some_and(|there| there != here && (there < here) == counter.rises)
        }
        _ => false,
    };
    let behind: Vec<&Expression> = tree.within(value.span).filter(is_behind).collect();
    let text: String = format!(
        "{} has already been overwritten by the round before, so this uses its new value, and not the old one.",
        attempt.code(behind.first()?.span)
    );
    let [Derived::Array(Some(length))] = &variable.declared.declarator.derived[..] else { return None };
    let copy: &str = ["old", "before"].into_iter().find(|name| !tree.has_word(name) && !variable.is_parameter)?;
    let code: String = format!(
        "{} {copy}[{}]; memcpy({copy}, {}, sizeof {copy});",
        tree.code(variable.specifiers),
        tree.code(length.span),
        variable.name
    );
    let reads = behind.iter().filter_map(|read| Some(Edit::Leaf(followed(&read.node)?.span, copy.into())));
    let fix: Edit = reads.chain([Edit::include_for(tree, "memset"), tree.before(repeated).insert(&code)]).collect();
    Some(Sign::new(it.span, text).fixed_by([fix]).bringing(&[copy]).plausible())
}
