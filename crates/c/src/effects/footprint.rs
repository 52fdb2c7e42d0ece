//! All that evaluating an expression may read or change, in the functions that it calls too.

use std::cell::OnceCell;
use std::collections::BTreeSet;

use super::pointers::{Object, Objects, Pointers};
use crate::library::Library;
use crate::typed::{Expr, ExprKind, FunctionId, Place, PlaceKind, Program, Stream, StructId, VarId};
use crate::types::Type;
use crate::walk::{expressions, root, subexpressions, substatements, unconverted};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Access {
    object: Object,
    /// The innermost field of a struct that the access stays within.
    field: Option<(StructId, u32)>,
    writes: bool,
}

pub type Footprint = BTreeSet<Access>;

/// Most programs need neither the pointers nor the functions' footprints, so both are found on first use.
pub struct Footprints<'a> {
    program: &'a Program,
    pointers: OnceCell<Pointers<'a>>,
    /// By `FunctionId`: what a call does to anything that its caller can see.
    functions: OnceCell<Vec<Footprint>>,
}

impl<'a> Footprints<'a> {
    pub fn new(program: &'a Program) -> Self {
        Self { program, pointers: OnceCell::new(), functions: OnceCell::new() }
    }

    pub fn of(&self, expr: &Expr) -> Footprint {
        let mut footprint = Footprint::new();
        for part in subexpressions(expr) {
            self.add_own(part, &mut footprint);
            for function in self.callees(part) {
                footprint.extend(&self.functions.get_or_init(|| self.summarise())[function.0 as usize]);
            }
        }
        footprint
    }

    pub fn of_reading(&self, place: &Place) -> Footprint {
        self.accesses(place, false).collect()
    }

    /// Whether one changes something that the other reads or changes.
    pub fn clash(&self, one: &Footprint, other: &Footprint) -> bool {
        let meet = |one: &Access, other: &Access| {
            let are_apart = one.field.zip(other.field).is_some_and(|(one, other)| one.0 == other.0 && one != other);
            (one.writes || other.writes) && !are_apart && self.may_be_one(one.object, other.object)
        };
        one.iter().any(|one| other.iter().any(|other| meet(one, other)))
    }

    fn may_be_one(&self, one: Object, other: Object) -> bool {
        let has_address = |variable: VarId| self.program.variable(variable).address_taken;
        match (one.min(other), one.max(other)) {
            (Object::Variable(variable), Object::Anywhere) => has_address(variable),
            (Object::Heap(_), Object::Anywhere) => true,
            _ => one == other,
        }
    }

    fn pointers(&self) -> &Pointers<'a> {
        self.pointers.get_or_init(|| Pointers::of(self.program))
    }

    fn callees<'e>(&'e self, expr: &'e Expr) -> &'e [FunctionId] {
        match &expr.kind {
            ExprKind::Call(function, _) => std::slice::from_ref(function),
            ExprKind::Library(Library::CallThrough, _) => &self.pointers().pointed_at,
            _ => &[],
        }
    }

    fn summarise(&self) -> Vec<Footprint> {
        let count: u32 = self.program.functions.len() as u32;
        let visible: Vec<Objects> = (0..count).map(|id| self.pointers().reachable_from(FunctionId(id))).collect();
        let mut summaries: Vec<Footprint> = vec![Footprint::new(); count as usize];
        let mut calls: Vec<(usize, usize)> = Vec::new();
        for (caller, function) in self.program.functions.iter().enumerate() {
            for expr in function.body.iter().flat_map(substatements).flat_map(expressions) {
                self.add_own(expr, &mut summaries[caller]);
                calls.extend(self.callees(expr).iter().map(|callee| (caller, callee.0 as usize)));
            }
        }
        // A function's own variables and new blocks are its own affair, unless an outer call may have lent it the like.
        let is_seen = |function: usize, access: &Access| {
            !matches!(access.object, Object::Variable(_) | Object::Heap(_))
                || visible[function].contains(&access.object)
        };
        summaries.iter_mut().enumerate().for_each(|(id, summary)| summary.retain(|access| is_seen(id, access)));
        let mut has_grown: bool = true;
        while std::mem::take(&mut has_grown) {
            for &(caller, callee) in &calls {
                let new = summaries[callee].difference(&summaries[caller]).filter(|access| is_seen(caller, access));
                let new: Vec<Access> = new.copied().collect();
                has_grown |= !new.is_empty();
                summaries[caller].extend(new);
            }
        }
        summaries
    }

    /// What the outermost operation does, apart from its operands and from the program's functions that it calls.
    fn add_own(&self, expr: &Expr, footprint: &mut Footprint) {
        match &expr.kind {
            ExprKind::Load(place) => footprint.extend(self.accesses(place, false)),
            ExprKind::Assign(place, _) | ExprKind::Update { place, .. } => footprint.extend(self.accesses(place, true)),
            ExprKind::Library(function, arguments) => {
                let whole = |object: Object, writes: bool| Access { object, field: None, writes };
                footprint.extend(self.states_changed(*function, arguments).iter().map(|&state| whole(state, true)));
                for (position, argument) in arguments.iter().enumerate().filter(|(_, it)| it.ty.element().is_some()) {
                    let writes: bool = writes_through(*function, position);
                    footprint.extend(self.pointers().targets(argument).into_iter().map(|it| whole(it, writes)));
                }
            }
            _ => {}
        }
    }

    fn accesses(&self, place: &Place, writes: bool) -> impl Iterator<Item = Access> + use<> {
        let named = root(place).map(|(variable, _)| [Object::Variable(variable)].into());
        let (objects, field) = (named.unwrap_or_else(|| self.pointers().holders(place)), self.field_of(place));
        objects.into_iter().map(move |object| Access { object, field, writes })
    }

    fn field_of(&self, place: &Place) -> Option<(StructId, u32)> {
        match &place.kind {
            PlaceKind::Index(array, _) => self.field_of(array),
            PlaceKind::Field(whole, number) => match whole.ty {
                Type::Struct(id) if !self.program.structure(id).is_union => Some((id, *number)),
                _ => None,
            },
            _ => None,
        }
    }

    /// What a function of the library changes outside the program's memory.
    fn states_changed(&self, function: Library, arguments: &[Expr]) -> &'static [Object] {
        use Library::*;
        use Object::{Anywhere, Input, Output};
        // Whether a text is a prompt depends on whether a read follows it.
        let reading: &[Object] = if self.program.rules.ignore_prompts { &[Input, Output] } else { &[Input] };
        let stream = arguments.iter().find_map(|argument| match unconverted(argument).kind {
            ExprKind::Stream(stream) => Some(stream),
            _ => None,
        });
        match function {
            Printf | Vprintf | Putchar | Puts | Exit => &[Output],
            Scanf | Getchar | Gets => reading,
            Fprintf | Vfprintf | Fputc | Fputs | Fwrite | Fflush | Fscanf | Fgetc | Fgets | Ungetc | Fread | Feof
            | Ferror | Clearerr | Fopen | Fclose | Fseek | Ftell | Remove | Setvbuf => match stream {
                Some(Stream::Input) => reading,
                Some(Stream::Output) => &[Output],
                Some(Stream::Error) => &[],
                None => &[Input, Output],
            },
            Rand | Srand => &[Object::Random],
            Strtok => &[Object::Tokens, Anywhere],
            Longjmp => &[Input, Output, Anywhere],
            _ => &[],
        }
    }
}

/// Whether a function of the library may change what this argument points at.
fn writes_through(function: Library, position: usize) -> bool {
    use Library::*;
    match function {
        Scanf => position >= 1,
        Fscanf | Sscanf => position >= 2,
        Strtol | Strtoul | Strtod => position == 1,
        Gets | Fgets | Fread | Sprintf | Snprintf | Vsnprintf | Strcpy | Strncpy | Strcat | Strncat | Strtok
        | Memset | Memcpy | Memmove | Realloc | Free | Setjmp | NextArgument => position == 0,
        _ => false,
    }
}
