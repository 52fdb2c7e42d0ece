//! Places in memory and types, as a student would write them.

use c::library::Library;
use c::typed::{Expr, ExprKind, Program, VarId};
use c::types::Type;
use c::walk::{all_statements, expressions, unconverted};

use super::layout::{innermost, size_of};
use super::{Owner, Value};

/// The part of a variable that lies at `offset`, such as `grid[1][2]` or `point.x`.
/// It goes no deeper than a part of the type `wanted`.
pub fn part(program: &Program, variable: VarId, mut offset: u64, wanted: Option<&Type>) -> String {
    let mut name = program.variable(variable).name.to_string();
    let mut ty = &program.variable(variable).ty;
    while Some(ty) != wanted {
        match ty {
            Type::Array(element, _) => {
                let Some(stride) = size_of(program, element).filter(|&size| size > 0).map(u64::from) else { break };
                name += &format!("[{}]", offset / stride);
                (ty, offset) = (element, offset % stride);
            }
            // Nothing tells which member of a union is meant.
            Type::Struct(id) if !program.structure(*id).is_union => {
                let Some(field) = program.structure(*id).fields.iter().rfind(|field| field.offset <= offset) else {
                    break;
                };
                if !field.name.is_empty() {
                    name += &format!(".{}", field.name);
                }
                (ty, offset) = (&field.ty, offset - field.offset);
            }
            _ => break,
        }
    }
    name
}

/// A pointer to a `target`, such as `&a[2]`.
pub fn address(program: &Program, owner: Owner, offset: i64, target: &Type) -> String {
    match (owner, u64::try_from(offset)) {
        (_, Err(_)) => "(out of range)".into(),
        (Owner::Variable(variable), Ok(offset)) => format!("&{}", part(program, variable, offset, Some(target))),
        (Owner::Literal(id), Ok(offset)) => {
            Value::Text(program.string(id).get(offset as usize..).unwrap_or_default().to_vec()).to_string()
        }
        (Owner::ArgumentList, Ok(offset)) => format!("&argv[{}]", offset / 8),
        (Owner::Argument(number), Ok(offset)) => format!("&argv[{number}][{offset}]"),
        (Owner::Heap(_) | Owner::Temporary, _) => "(allocated)".into(),
    }
}

/// An object, as the subject or the object of a sentence.
pub fn owner(program: &Program, owner: Owner) -> String {
    match owner {
        Owner::Variable(variable) if program.variable(variable).name.is_empty() => "a value without a name".into(),
        Owner::Variable(variable) => format!("`{}`", program.variable(variable).name),
        Owner::Literal(id) => format!("the string {}", Value::Text(program.string(id).to_vec())),
        Owner::ArgumentList => "`argv`, with the null pointer at its end,".into(),
        Owner::Argument(number) => format!("`argv[{number}]`"),
        Owner::Heap(Some(site)) => match allocation_at(program, site).map(|call| &call.kind) {
            Some(ExprKind::Library(Library::Calloc, _)) => "the block from `calloc`".into(),
            Some(ExprKind::Library(Library::Realloc, _)) => "the block from `realloc`".into(),
            Some(ExprKind::Library(Library::Malloc, _)) => "the block from `malloc`".into(),
            _ => "the block that it points into".into(),
        },
        Owner::Heap(None) => "the memory that your code was given".into(),
        Owner::Temporary => "the struct that was returned".into(),
    }
}

fn allocation_at(program: &Program, site: u32) -> Option<&Expr> {
    let mut all = all_statements(program).flat_map(expressions);
    all.find(|expr| expr.span.start == site && matches!(expr.kind, ExprKind::Library(..)))
}

/// What the student keeps in the block that is allocated at this offset: the type that its pointer is converted to.
pub fn block_type(program: &Program, site: u32) -> Option<&Type> {
    let is_its_conversion = |expr: &&Expr| {
        matches!(expr.kind, ExprKind::Convert(_))
            && unconverted(expr).span.start == site
            && matches!(unconverted(expr).kind, ExprKind::Library(..))
    };
    let conversion: &Expr = all_statements(program).flat_map(expressions).find(is_its_conversion)?;
    conversion.ty.element().filter(|ty| **ty != Type::Void)
}

/// The size of the elements that an object is counted in, where it is an array.
pub fn element_size(program: &Program, owner: Owner) -> Option<u32> {
    match owner {
        Owner::Variable(variable) => match &program.variable(variable).ty {
            array @ Type::Array(..) => size_of(program, innermost(array)).filter(|&size| size > 0),
            _ => None,
        },
        Owner::Literal(_) | Owner::Argument(_) => Some(1),
        Owner::ArgumentList => Some(8),
        Owner::Heap(site) => size_of(program, block_type(program, site?)?).filter(|&size| size > 0),
        Owner::Temporary => None,
    }
}
