//! Structs and unions: their layout, and which of them are one type in several translation units.

use super::Checker;
use super::resolve::{Marks, Qualified, is_variable_length};
use super::scope::Symbol;
use crate::glibc::Headers;
use crate::problem::{Problem, Result};
use crate::syntax::{BaseType, Derived, PADDING, Storage};
use crate::typed::{BitField, Field, Name, Struct, StructId};
use crate::types::{IntType, Length, Type};
use crate::{Span, limits, runtime, syntax};

#[derive(Clone, Default)]
pub(super) struct StructFacts {
    pub is_complete: bool,
    pub field_marks: Vec<Marks>,
    pub depth: usize,
    tag: Option<Name>,
    /// The last translation unit to declare it, if that was outside any function.
    unit: Option<u32>,
}

/// A struct whose fields are being read.
#[derive(Default)]
struct Layout {
    fields: Vec<Field>,
    marks: Vec<Marks>,
    /// In bits.
    end: u64,
    align: u64,
    depth: usize,
    is_union: bool,
    is_packed: bool,
    /// The last field is an array without a size.
    is_open_ended: bool,
}

fn field_names(declarations: &[syntax::Declaration]) -> impl Iterator<Item = &str> {
    let names = declarations.iter().flat_map(|it| &it.declared).filter_map(|it| it.declarator.name.as_ref());
    names.map(|name| &*name.name).filter(|name| !name.starts_with(PADDING))
}

fn is_flexible(field: &Field) -> bool {
    matches!(field.ty, Type::Array(_, Length::Fixed(0)))
}

impl Layout {
    /// The first free bit from which `width` bits lie within one aligned unit of `bytes`. Takes them.
    fn take_bits(&mut self, width: u64, bytes: u64) -> u64 {
        let (free, unit): (u64, u64) = (if self.is_union { 0 } else { self.end }, 8 * bytes);
        let start: u64 = if width == 0 || free % unit + width > unit { free.next_multiple_of(unit) } else { free };
        self.end = self.end.max(start + width);
        start
    }

    fn take_bytes(&mut self, size: u64, align: u64) -> u64 {
        let start: u64 = if self.is_union { 0 } else { self.end.div_ceil(8).next_multiple_of(align) };
        self.end = self.end.max(8 * (start + size));
        start
    }
}

impl<'u> Checker<'u> {
    pub(super) fn new_struct(&mut self, tag: Option<Name>, is_union: bool) -> StructId {
        let name: Name = tag.clone().unwrap_or_default();
        self.program.structs.push(Struct {
            name,
            fields: Vec::new(),
            size: 0,
            align: 1,
            is_union,
            has_tag: tag.is_some(),
            span: Span::default(),
        });
        self.structs.push(StructFacts { tag, unit: self.sharing_unit(), ..StructFacts::default() });
        StructId(self.structs.len() as u32 - 1)
    }

    fn sharing_unit(&self) -> Option<u32> {
        (self.body.id.is_none() && !runtime::is_runtime_file(self.current)).then_some(self.current)
    }

    pub(super) fn structure(&mut self, written: &'u syntax::StructType, span: Span) -> Result<StructId> {
        let known = written.tag.as_ref().and_then(|tag| self.scope.find_tag(tag, written.fields.is_some()));
        let is_reusable = |id: StructId| {
            self.program.structure(id).is_union == written.is_union
                && (written.fields.is_none() || !self.defined_structs.contains(&(id, self.current)))
        };
        let id: StructId = match known {
            Some(Symbol::Struct(id)) if is_reusable(*id) => *id,
            Some(_) => return Err(Problem::error(span, "a struct or an enum with this name is already defined")),
            None => {
                if let Some(id) = self.library_struct(written)? {
                    return Ok(id);
                }
                let id = self
                    .in_earlier_unit(written)
                    .unwrap_or_else(|| self.new_struct(written.tag.clone(), written.is_union));
                written.tag.iter().try_for_each(|tag| self.scope.bind(tag, Symbol::Struct(id), span))?;
                id
            }
        };
        match &written.fields {
            Some(declarations) => self.define_struct(id, written, declarations, span),
            None => Ok(id),
        }
    }

    fn library_struct(&mut self, written: &syntax::StructType) -> Result<Option<StructId>> {
        let has_time: bool = Headers::from_stem("time").is_some_and(|time| self.headers.with(time) == self.headers);
        let is_wanted: bool = has_time && written.fields.is_none() && written.tag.as_deref() == Some("tm");
        Ok(match is_wanted.then(|| self.runtime_symbol("struct tm")).transpose()?.flatten() {
            Some(Symbol::Struct(id)) => Some(id),
            _ => None,
        })
    }

    /// One with the same tag and the same names for its fields.
    fn in_earlier_unit(&mut self, written: &syntax::StructType) -> Option<StructId> {
        let unit: u32 = self.sharing_unit()?;
        let is_alike = |(structure, facts): (&Struct, &StructFacts)| {
            let names = structure.fields.iter().map(|field| &*field.name).filter(|name| !name.is_empty());
            facts.unit.is_some_and(|earlier| earlier != unit)
                && (&facts.tag, structure.is_union) == (&written.tag, written.is_union)
                && written.fields.as_ref().is_none_or(|fields| !facts.is_complete || field_names(fields).eq(names))
        };
        let at: usize = self.program.structs.iter().zip(&self.structs).position(is_alike)?;
        self.structs[at].unit = Some(unit);
        Some(StructId(at as u32))
    }

    fn define_struct(
        &mut self,
        mut id: StructId,
        written: &'u syntax::StructType,
        declarations: &'u [syntax::Declaration],
        span: Span,
    ) -> Result<StructId> {
        self.defined_structs.push((id, self.current));
        let mut layout: Layout =
            Layout { align: 1, is_union: written.is_union, is_packed: written.is_packed, ..Layout::default() };
        declarations.iter().try_for_each(|declaration| self.fields(&mut layout, declaration, written))?;
        if written.is_union {
            self.only_interpret("a union", span);
        }
        if self.structs[id.0 as usize].is_complete {
            let is_same = |(ours, theirs): (&Field, &Field)| {
                (&ours.ty, ours.offset, ours.bits) == (&theirs.ty, theirs.offset, theirs.bits)
            };
            let earlier: &[Field] = &self.program.structure(id).fields;
            let aligns_alike: bool = self.program.structure(id).align == layout.align;
            if aligns_alike && earlier.len() == layout.fields.len() && layout.fields.iter().zip(earlier).all(is_same) {
                return Ok(id);
            }
            if let Some(tag) = &written.tag {
                return Err(Problem::unsupported(span, format!("two different structs called `{tag}` in one program")));
            }
            id = self.new_struct(None, written.is_union);
        }
        let (structure, facts) = (&mut self.program.structs[id.0 as usize], &mut self.structs[id.0 as usize]);
        structure.span = span;
        (structure.size, structure.align) = (layout.end.div_ceil(8).next_multiple_of(layout.align), layout.align);
        (structure.fields, facts.field_marks, facts.depth, facts.is_complete) =
            (layout.fields, layout.marks, layout.depth, true);
        Ok(id)
    }

    fn fields(
        &mut self,
        layout: &mut Layout,
        declaration: &'u syntax::Declaration,
        whole: &'u syntax::StructType,
    ) -> Result<()> {
        let base: Qualified = self.base_type(&declaration.specifiers)?;
        if declaration.declared.is_empty()
            && matches!(&declaration.specifiers.base, BaseType::Struct(inner) if inner.tag.is_none())
        {
            return self.add_field(layout, Name::default(), base, None, declaration.span);
        }
        for syntax::Declared { declarator, initialiser, span } in &declaration.declared {
            let is_function = matches!(declarator.derived.first(), Some(Derived::Function(_)));
            if initialiser.is_some() || is_function || declaration.specifiers.storage != Storage::Default {
                return Err(Problem::error(*span, "a field can have only a type and a name")
                    .advise("give it its value once you have a variable of the struct"));
            }
            let field: Qualified = self.derive(base.clone(), &declarator.derived, *span)?;
            let name: Name = declarator.name.as_ref().map(|name| name.name.clone()).unwrap_or_default();
            let width = whole.widths.iter().find(|width| width.0 == name);
            let width: Option<i128> =
                width.map(|width| self.whole_constant(&width.1, "the width of a bit-field")).transpose()?;
            self.add_field(layout, name, field, width, *span)?;
        }
        Ok(())
    }

    fn add_field(
        &mut self,
        layout: &mut Layout,
        name: Name,
        field: Qualified,
        width: Option<i128>,
        span: Span,
    ) -> Result<()> {
        self.check_complete(&field.ty, span)?;
        let Some(size) = self.size_of(&field.ty).filter(|_| !is_variable_length(&field.ty)) else {
            return Err(Problem::unsupported(span, "a field that is an array without a constant size"));
        };
        let is_taken = |earlier: &Field| match earlier.ty {
            Type::Struct(inner) if earlier.name.is_empty() => self.way_to_field(inner, &name).is_some(),
            _ => earlier.name == name,
        };
        if !name.is_empty() && layout.fields.iter().any(is_taken) {
            return Err(Problem::error(span, format!("the struct already has a field `{name}`")));
        }
        if layout.is_open_ended || (field.is_unsized && (layout.is_union || layout.fields.is_empty())) {
            return Err(Problem::error(
                span,
                "only a struct's last field can be an array without a size, and not its only one",
            ));
        }
        layout.is_open_ended = field.is_unsized;
        let align: u64 = if layout.is_packed { 1 } else { self.align_of(&field.ty) };
        let (offset, bits): (u64, Option<BitField>) = match width {
            None => (layout.take_bytes(size, align), None),
            Some(_) if layout.is_packed => return Err(Problem::unsupported(span, "a bit-field in a packed struct")),
            Some(width) => {
                let width: u8 = checked_width(width, &field.ty, name.starts_with(PADDING), span)?;
                let start: u64 = layout.take_bits(width.into(), size);
                self.only_interpret("a bit-field", span);
                (start / 8, Some(BitField { shift: (start % 8) as u8, width }))
            }
        };
        if name.starts_with(PADDING) {
            return Ok(());
        }
        layout.align = layout.align.max(align);
        if !matches!(field.ty, Type::Pointer(_)) {
            layout.depth = layout.depth.max(self.depth_of(&field.ty) + 1);
        }
        layout.marks.push(field.marks);
        layout.fields.push(Field { name, ty: field.ty, offset, bits });
        if layout.fields.last().is_some_and(is_flexible) {
            self.only_interpret("an array without a size in a struct", span);
        }
        limits::NAMES.allow(layout.fields.len(), span)?;
        limits::OBJECT_BYTES.allow((layout.end / 8) as usize, span)
    }

    pub(super) fn way_to_field(&self, id: StructId, name: &str) -> Option<Vec<(u32, Type)>> {
        (0..).zip(&self.program.structure(id).fields).find_map(|(number, field): (u32, &Field)| {
            let further: Vec<(u32, Type)> = match field.ty {
                Type::Struct(inner) if field.name.is_empty() => self.way_to_field(inner, name)?,
                _ => (*field.name == *name).then(Vec::new)?,
            };
            Some(std::iter::once((number, field.ty.clone())).chain(further).collect())
        })
    }
}

fn checked_width(width: i128, ty: &Type, is_padding: bool, span: Span) -> Result<u8> {
    let most: i128 = match ty {
        Type::Int(IntType::Bool) => 1,
        Type::Int(int) => (8 * int.bytes()).into(),
        _ => return Err(Problem::error(span, "a bit-field must be a whole number")),
    };
    match width {
        _ if !(i128::from(!is_padding)..=most).contains(&width) => {
            Err(Problem::error(span, format!("the width of this bit-field must be from 1 to {most}")))
        }
        // gcc computes with these in their own width.
        32..64 if most == 64 && !is_padding => {
            Err(Problem::unsupported(span, "a bit-field of 32 to 63 bits in a `long`"))
        }
        _ => Ok(width as u8),
    }
}
