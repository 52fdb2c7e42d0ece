//! First values, types, array lengths and `#define`s.

use super::Scene;
use super::vocabulary::shifted;
use crate::c::syntax::{Derived, ExprKind, UnaryOp};
use crate::c::types::{FloatType, IntType, Length, Type};
use crate::exec::{Fault, FaultKind};
use crate::repair::draft::{Draft, Role, Sort, Variable, precedence};
use crate::repair::format::{self, Format};
use crate::repair::patch::Patch;

pub fn first_values(scene: &Scene, out: &mut Vec<Patch>) {
    let draft = scene.draft;
    let is_junk =
        |fault: &Fault| matches!(fault.kind, FaultKind::Uninitialised { .. } | FaultKind::Unterminated { .. });
    let mut all_zero = Patch::default();
    // Junk spreads, so every variable is a suspect, and not only the one that was caught.
    for (index, variable) in draft.variables.iter().enumerate().filter(|_| scene.faults.iter().any(is_junk)) {
        if variable.statement.is_none() || variable.declared.initialiser.is_some() {
            continue;
        }
        let mut values = match &variable.ty {
            Type::Array(_, Length::Fixed(_)) if variable.sort == Sort::Text => vec!["\"\"".into()],
            Type::Array(_, Length::Fixed(_)) => vec!["{0}".into()],
            _ if variable.sort.is_number() => scene.constants_for(index),
            _ => continue,
        };
        if variable.sort.is_number() {
            values.extend(extremes(scene, variable));
            all_zero = all_zero.and(Patch::insert(variable.declared.span.end, "= 0"));
        }
        for value in values {
            out.push(draft.include_for(&value).and(Patch::insert(variable.declared.span.end, format!("= {value}"))));
        }
    }
    // Where several are mixed into one result, no one of them helps alone.
    out.push(all_zero);
}

/// Where a search for the largest or the smallest may start.
fn extremes(scene: &Scene, variable: &Variable) -> Vec<String> {
    let limit = if variable.sort == Sort::Real { ["FLT_MAX", "-FLT_MAX"] } else { ["INT_MAX", "INT_MIN"] };
    let is_used = limit.iter().any(|limit| scene.donor.draft.text.contains(limit));
    limit.into_iter().filter(|_| is_used).chain(["-1"]).map(String::from).chain(scene.limits()).collect()
}

pub fn lengths(scene: &Scene, out: &mut Vec<Patch>) {
    let draft = scene.draft;
    let concerns_length = |kind: &FaultKind| {
        matches!(kind.name(), "out-of-range" | "array-length" | "uninitialised" | "unterminated-string")
    };
    if !scene.faults.iter().any(|fault| concerns_length(&fault.kind)) {
        return;
    }
    let mut sizes: Vec<_> = scene.donor.lengths.iter().flat_map(|&length| [length, length + 1]).collect();
    let limits = scene.donor.draft.expressions.iter().filter_map(|limit| match limit.node.kind {
        ExprKind::Int(value @ 10..=100_000, _) => Some(value + 1),
        _ => None,
    });
    sizes.sort_unstable();
    sizes.extend(limits);
    let written =
        draft.variables.iter().flat_map(|variable| &variable.declared.declarator.derived).filter_map(|derived| {
            match derived {
                Derived::Array(Some(length)) => Some(length),
                _ => None,
            }
        });
    for length in written {
        let defined = draft.unit.macros.iter().find(|known| *known.name.name == *draft.source(length.span));
        let place = defined.map_or(length.span, |known| known.body);
        let own = draft.source(place).parse::<u64>().ok();
        let larger = own.map(|own| own + 1).into_iter().chain(sizes.iter().copied().filter(|&size| Some(size) > own));
        out.extend(larger.map(|size| Patch::replace(place, size.to_string())));
        out.push(Patch::replace(length.span, shifted(draft, length, 1)));
    }
    for (_, _, arguments) in draft.calls(draft.whole()).filter(|(_, callee, _)| callee.ends_with("alloc")) {
        let counts = arguments.iter().flat_map(|size| draft.within(size.span)).filter(|count| count.variable.is_some());
        out.extend(counts.map(|count| count.replace(&shifted(draft, &count.node, 1), precedence::SUM)));
    }
    declare_after_reading(draft, out);
}

/// `int a[n]; scanf("%d", &n);` needs its declaration later.
fn declare_after_reading(draft: &Draft, out: &mut Vec<Patch>) {
    for variable in draft.variables.iter().filter(|variable| matches!(variable.ty, Type::Array(_, Length::Variable(_))))
    {
        let Some(statement) = variable.statement else { continue };
        let moved = format!("{} {};", draft.code(variable.specifiers), draft.code(variable.declared.span));
        let points = draft.following(statement).iter().map(|&later| draft.after(later));
        let withdrawn = unlisted(draft, variable).unwrap_or_else(|| draft.remove(statement));
        out.extend(points.take(8).map(|point| withdrawn.clone().and(point.insert(&moved))));
    }
}

/// Local variables that hide others of the same name, all of one declaration together.
pub fn hiding_names(scene: &Scene, out: &mut Vec<Patch>) {
    let draft = scene.draft;
    for (index, statement) in draft.statements.iter().enumerate().filter(|it| it.1.is_declaration()) {
        let declared = draft.variables.iter().filter(|variable| variable.statement == Some(index));
        let (hiding, kept): (Vec<&Variable>, Vec<&Variable>) = declared.partition(|it| {
            it.declared.initialiser.is_none() && draft.resolve(&it.name, statement.span.start).is_some()
        });
        let Some(first) = hiding.first() else { continue };
        let names: Vec<String> = kept.iter().map(|variable| draft.code(variable.declared.span)).collect();
        out.push(match kept.is_empty() {
            true => draft.remove(index),
            false => Patch::replace(statement.span, format!("{} {};", draft.code(first.specifiers), names.join(", "))),
        });
    }
}

/// Takes one name out of a declaration of several.
fn unlisted(draft: &Draft, variable: &Variable) -> Option<Patch> {
    let span = variable.declared.span;
    let (before, after) =
        (draft.token_before(span.start), draft.tokens.get(draft.token_at(span.end)).map_or(span, |token| token.1));
    match (draft.source(before), draft.source(after)) {
        (",", _) => Some(Patch::delete(before.to(span))),
        (_, ",") => Some(Patch::delete(span.to(after))),
        _ => None,
    }
}

/// A string that is built a character at a time needs its `'\0'`.
pub fn terminators(scene: &Scene, out: &mut Vec<Patch>) {
    let draft = scene.draft;
    for element in draft.expressions.iter().filter(|element| element.role == Role::Target) {
        let ExprKind::Index(base, index) = &element.node.kind else { continue };
        let Some(around) = draft.statements[element.statement].in_loop.filter(|_| draft.sort_of(base) == Sort::Text)
        else {
            continue;
        };
        let mut ends = vec![draft.code(index.span).replace("++", "")];
        let counters =
            draft.in_scope(draft.statements[around].span.end).filter(|(_, counter)| counter.sort == Sort::Whole);
        ends.extend(counters.map(|(_, counter)| counter.name.to_string()));
        for finished in std::iter::successors(Some(around), |&inner| draft.statements[inner].in_loop) {
            out.extend(
                ends.iter()
                    .map(|end| draft.after(finished).insert(&format!("{}[{end}] = '\\0';", draft.code(base.span)))),
            );
        }
    }
}

/// Another type for a whole declaration or for one of its names, with the conversions that read and print it.
pub fn types(scene: &Scene, out: &mut Vec<Patch>) {
    let draft = scene.draft;
    const FLOAT: Type = Type::Float(FloatType::Float);
    for (index, variable) in draft.variables.iter().enumerate() {
        let scalar = std::iter::successors(Some(&variable.ty), |ty| ty.element()).last().unwrap_or(&variable.ty);
        let others: &[Type] = match scalar {
            Type::Int(IntType::I32) => &[Type::LONG, FLOAT, Type::CHAR],
            Type::Int(_) => &[Type::INT, Type::LONG],
            Type::Float(FloatType::Float) => &[Type::INT, Type::DOUBLE],
            Type::Float(_) => &[FLOAT, Type::INT],
            _ => &[],
        };
        if variable.ty == Type::CHAR && draft.source(variable.specifiers) == "char" {
            out.push(Patch::insert(variable.specifiers.start, "unsigned"));
        }
        let together: Vec<_> = (0..draft.variables.len())
            .filter(|&other| draft.variables[other].specifiers == variable.specifiers)
            .collect();
        for (ty, (name, _)) in others.iter().filter_map(|ty| Some((ty, format::declaration(ty, "")?))) {
            if together[0] == index && together.len() > 1 {
                out.push(Patch::replace(variable.specifiers, name).and(refitted(draft, &together, ty)));
            }
            out.extend(retyped(draft, index, ty));
        }
    }
    for function in draft.functions.iter().filter(|function| function.returns.is_number() && &*function.name != "main")
    {
        out.extend(["int", "long", "float"].map(|name| Patch::replace(function.node.specifiers.span, name)));
    }
}

/// Gives one variable another type, in a declaration of its own if it shared one.
pub fn retyped(draft: &Draft, index: usize, ty: &Type) -> Option<Patch> {
    let (variable, (name, _)) = (&draft.variables[index], format::declaration(ty, "")?);
    let declared = match draft.variables.iter().filter(|other| other.specifiers == variable.specifiers).count() {
        1 => Patch::replace(variable.specifiers, name),
        _ => {
            let code = format!("{name} {};", draft.code(variable.declared.span));
            let apart = match variable.statement {
                Some(statement) => draft.after(statement).insert(&code),
                None => Patch::insert(variable.specifiers.start, code),
            };
            apart.and(unlisted(draft, variable)?)
        }
    };
    Some(declared.and(refitted(draft, &[index], ty)))
}

fn refitted(draft: &Draft, variables: &[usize], ty: &Type) -> Patch {
    let calls = draft.calls(draft.whole()).filter(|(_, callee, _)| matches!(*callee, "scanf" | "printf"));
    let patches = calls.filter_map(|(_, callee, arguments)| {
        let own = Format::parse(&format::literal(arguments.first()?)?);
        let mut changed = own.clone();
        for (conversion, value) in changed.conversions.iter_mut().zip(&arguments[1..]) {
            let is_scalar =
                draft.sort_of(value).is_number() || matches!(value.kind, ExprKind::Unary(UnaryOp::Address, _));
            let (changing, staying): (Vec<_>, Vec<_>) =
                draft.within(value.span).filter_map(|used| used.variable).partition(|used| variables.contains(used));
            let stays_real = callee == "printf" && staying.iter().any(|&used| draft.variables[used].sort == Sort::Real);
            if is_scalar && !changing.is_empty() && !stays_real {
                *conversion = format::fitted(conversion, ty, callee == "scanf");
            }
        }
        (changed != own).then(|| Patch::replace(arguments[0].span, format::quoted(&changed.text())))
    });
    patches.collect()
}

/// The value of a `#define`, and the parentheses that it may lack.
pub fn macros(scene: &Scene, out: &mut Vec<Patch>) {
    let draft = scene.draft;
    for known in draft.unit.macros.iter() {
        if let Ok(value) = draft.source(known.body).parse::<i32>().map(i64::from) {
            let near = [value + 1, value - 1].map(|value| value.to_string());
            let theirs = scene.donor.constants().filter(|constant| value > 2 && constant.len() > 1).map(String::from);
            out.extend(near.into_iter().chain(theirs).map(|value| Patch::replace(known.body, value)));
        } else if draft.length(known.body) > 1 {
            out.push(Patch::wrap(known.body, "(", ")"));
        }
    }
}
