//! New names that say what each thing is for. A variable that a fix borrows comes to the student under one of them.

use c::lexer::{Token, TokenKind};
use rustc_hash::{FxHashMap, FxHashSet};

/// Where a name is used in several ways, the first of these decides.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Role {
    Macro,
    Tag,
    Function,
    Field,
    Text,
    Array,
    Counter,
    Read,
    Total,
    Product,
    Count,
    Value,
    Flag,
    Unknown,
}

impl Role {
    /// From one use, with the three tokens on each side of it.
    fn shown(before: [&str; 3], name: &str, after: [&str; 3]) -> Self {
        match (before, after) {
            ([_, "#", "define"], _) => Self::Macro,
            ([.., "struct" | "union" | "enum"], _) => Self::Tag,
            (_, ["(", ..]) => Self::Function,
            ([.., "." | "->"], _) => Self::Field,
            ([.., "char"], ["[", ..]) => Self::Text,
            (_, ["[", ..]) => Self::Array,
            ([_, "for", "("] | ["for", "(", _], ["=", ..]) => Self::Counter,
            ([_, "," | "(", "&"], _) => Self::Read,
            (_, ["+=", ..]) => Self::Total,
            (_, ["*=", ..]) => Self::Product,
            (_, ["=", same, "+"]) if same == name => Self::Total,
            (_, ["=", same, "*"]) if same == name => Self::Product,
            (_, ["++", ..]) | ([.., "++"], _) => Self::Count,
            (_, ["=", "0" | "1", ";" | ","]) => Self::Flag,
            (_, ["=" | "-=" | "/=" | "--", ..]) => Self::Value,
            _ => Self::Unknown,
        }
    }

    /// The last is numbered once all are taken.
    fn names(self) -> &'static [&'static str] {
        match self {
            Self::Macro => &["LIMIT"],
            Self::Tag => &["record"],
            Self::Function => &["helper"],
            Self::Field => &["field"],
            Self::Text => &["text"],
            Self::Array => &["values"],
            Self::Counter => &["i", "j", "k", "m", "p"],
            Self::Read => &["number"],
            Self::Total => &["total"],
            Self::Product => &["product"],
            Self::Count => &["count"],
            Self::Flag => &["flag"],
            Self::Value | Self::Unknown => &["value"],
        }
    }
}

/// A different one for each name that is not shared, so that every use still means what it did.
pub fn by_role<'a>(tokens: &[Token<'a>], is_shared: &dyn Fn(&str) -> bool) -> FxHashMap<&'a str, String> {
    let text = |at: Option<usize>| at.and_then(|at| tokens.get(at)).map_or("", |token| token.text);
    let (mut order, mut roles): (Vec<&str>, FxHashMap<&str, Role>) = Default::default();
    for (at, token) in tokens.iter().enumerate().filter(|(_, it)| it.kind == TokenKind::Word && !is_shared(it.text)) {
        let before: [&str; 3] = [3, 2, 1].map(|back| text(at.checked_sub(back)));
        let shown: Role = Role::shown(before, token.text, [1, 2, 3].map(|on| text(Some(at + on))));
        let role: &mut Role = roles.entry(token.text).or_insert_with(|| {
            order.push(token.text);
            shown
        });
        *role = shown.min(*role);
    }
    let (mut taken, mut used): (FxHashSet<String>, FxHashMap<Role, usize>) = Default::default();
    let mut fresh = |role: Role| loop {
        let (names, turn): (&[&str], &mut usize) = (role.names(), used.entry(role).or_default());
        let name: String =
            names.get(*turn).map_or_else(|| format!("{}{}", names[names.len() - 1], *turn + 1), |it| (*it).into());
        *turn += 1;
        if !is_shared(&name) && taken.insert(name.clone()) {
            return name;
        }
    };
    order.into_iter().map(|name| (name, fresh(roles[name]))).collect()
}
