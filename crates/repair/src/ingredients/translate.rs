//! Says a fragment of the reference in a student's names.

use c::Span;
use c::syntax::Initialiser;
use prove::align::{Relation, UNRELATED};

use super::render::Renderer;
use super::{Fragment, Ingredients, Piece, push_new};
use crate::edit::Edit;
use crate::format;
use c::tree::{Sort, Tree};

#[derive(Clone, Copy)]
pub struct Translator<'a> {
    pub ingredients: &'a Ingredients,
    pub student: &'a Tree,
    pub relation: &'a Relation,
}

pub struct Translation {
    pub code: String,
    /// The declarations, functions and headers that the code needs.
    pub support: Edit,
}

/// The student's variable for each of a fragment's, or `None` where a new one is declared.
type Renaming = Vec<(usize, Option<usize>)>;

const SEARCH_WIDTH: usize = 24;

impl Translator<'_> {
    /// The `most` likely ways to say `fragment` in place of the code at `span` in a student's function.
    pub fn translate(&self, fragment: &Fragment, function: usize, span: Span, most: usize) -> Vec<Translation> {
        let calls = fragment.pieces.iter().any(|piece| matches!(piece, Piece::Function(_)));
        let mut found: Vec<Translation> = Vec::new();
        for renaming in self.renamings(fragment, span, most) {
            for copies in [false, true].into_iter().take(1 + usize::from(calls)) {
                let translation = self.spell(fragment, &renaming, function, copies);
                found.extend(translation.filter(|new| found.iter().all(|old| old.code != new.code)));
            }
        }
        found
    }

    fn renamings(&self, fragment: &Fragment, span: Span, most: usize) -> Vec<Renaming> {
        let visible: Vec<_> = self.student.in_scope(span.start).map(|(index, _)| index).collect();
        let replaced: Vec<_> = self.student.within(span).filter_map(|used| used.variable).collect();
        let mut best: Vec<(f64, Renaming)> = vec![(0.0, Vec::new())];
        for theirs in fragment.variables() {
            let id = self.ingredients.tree.variables[theirs].id;
            let alike = visible.iter().map(|&ours| (self.relation.likeness(id, self.student.variables[ours].id), ours));
            let bonus = |ours| if replaced.contains(&ours) { 0.1 } else { 0.0 };
            let mut choices: Vec<_> = alike
                .filter(|choice| choice.0 > 0.0)
                .map(|(likeness, ours)| (likeness + bonus(ours), Some(ours)))
                .collect();
            if fragment.defines.contains(&theirs) {
                choices.push((UNRELATED, None));
            }
            let mut longer = Vec::new();
            for (sum, renaming) in &best {
                let is_free = |ours: Option<usize>| ours.is_none() || renaming.iter().all(|pair| pair.1 != ours);
                for &(likeness, ours) in choices.iter().filter(|choice| is_free(choice.1)) {
                    longer.push((sum + likeness, [renaming.as_slice(), &[(theirs, ours)]].concat()));
                }
            }
            longer.sort_by(|a, b| b.0.total_cmp(&a.0));
            longer.truncate(SEARCH_WIDTH.min(4 * most));
            best = longer;
        }
        best.into_iter().take(most).map(|(_, renaming)| renaming).collect()
    }

    /// With `copies`, the reference's helpers are copied in; without, the student's own are called.
    fn spell(&self, fragment: &Fragment, renaming: &Renaming, function: usize, copies: bool) -> Option<Translation> {
        let mut support = Edit::default();
        let mut names = Vec::new();
        for &(theirs, ours) in renaming {
            let name = match ours {
                Some(ours) => self.student.variables[ours].name.to_string(),
                None => self.unused_name(&self.ingredients.tree.variables[theirs].name, function, &names),
            };
            if let Some((specifiers, declarator)) = self.declaration(theirs, &name).filter(|_| ours.is_none()) {
                support = support.and(Edit::Declare { function, specifiers, declarator });
            }
            names.push((theirs, name, ours.is_none()));
        }
        let mut helpers = Vec::new();
        let code = self.words(&fragment.pieces, &names, &mut |helper| match copies {
            true => Some(self.copied_name(helper, &mut helpers)),
            false => self.counterpart(helper, function, fragment.function),
        })?;
        let definitions = self.definitions(helpers)?;
        let includes = Edit::include_for(self.student, &format!("{definitions} {code}"));
        let top = self.student.functions[function].node.span.start;
        let defined = (!definitions.is_empty()).then_some(Edit::Define(top, definitions));
        Some(Translation { code, support: [includes, support].into_iter().chain(defined).collect() })
    }

    fn declaration(&self, theirs: usize, name: &str) -> Option<(&'static str, String)> {
        let variable = &self.ingredients.tree.variables[theirs];
        let (specifiers, declarator) = format::declaration(&variable.ty, name)?;
        Some(match &variable.declared.initialiser {
            Some(Initialiser::List(_, span)) => {
                (specifiers, format!("{declarator} = {}", self.ingredients.tree.code(*span)))
            }
            _ => (specifiers, declarator),
        })
    }

    fn words(
        &self,
        pieces: &[Piece],
        names: &[(usize, String, bool)],
        callee: &mut dyn FnMut(usize) -> Option<String>,
    ) -> Option<String> {
        let entry = |variable: usize| names.iter().find(|entry| entry.0 == variable);
        let mut code = String::new();
        for piece in pieces {
            match piece {
                Piece::Word(word) => code += self.named_constant(word),
                Piece::Variable(variable) => {
                    code += entry(*variable).map_or(&self.ingredients.tree.variables[*variable].name, |entry| &entry.1)
                }
                Piece::Function(helper) => code += &callee(*helper)?,
                Piece::Field(name) => code += self.field(name)?,
                Piece::Declaration(variable, inner) if entry(*variable).is_none_or(|entry| entry.2) => {
                    code += &self.words(inner, names, callee)?;
                }
                Piece::Declaration(..) => {}
            }
            code.push(' ');
        }
        code.pop();
        Some(code)
    }

    /// The student's macro for a number, where it is large enough that the two are unlikely to agree by chance.
    fn named_constant<'w>(&'w self, word: &'w str) -> &'w str {
        let mut macros = self.student.unit.macros.iter().filter(|_| word.len() > 1 && word.parse::<u64>().is_ok());
        macros.find(|known| self.student.source(known.body) == word).map_or(word, |known| &known.name.name)
    }

    /// The field at the same place in the student's struct.
    fn field(&self, name: &str) -> Option<&str> {
        let mut theirs = self.ingredients.tree.program.structs.iter().zip(&self.student.program.structs);
        theirs.find_map(|(theirs, ours)| {
            let place = theirs.fields.iter().position(|field| *field.name == *name)?;
            ours.fields.get(place).map(|field| &*field.name)
        })
    }

    fn unused_name(&self, name: &str, function: usize, chosen: &[(usize, String, bool)]) -> String {
        let student = self.student;
        let is_free = |name: &String| {
            student.words(student.functions[function].node.span).all(|word| word != name)
                && student.resolve(name, student.whole().end - 1).is_none()
                && student.function_named(name).is_none()
                && student.unit.macros.iter().all(|known| *known.name.name != **name)
                && chosen.iter().all(|entry| entry.1 != *name)
        };
        let letters = ["i", "j", "k", "m", "p", "q", "t"].into_iter().filter(|_| name.len() == 1).map(String::from);
        let longer = std::iter::successors(Some(name.to_string()), |name| Some(format!("new_{name}")));
        [name.to_string()].into_iter().chain(letters).chain(longer).find(is_free).unwrap_or_default()
    }

    /// The student's function that takes and gives the same sorts as `helper`. Recursion stays recursion.
    fn counterpart(&self, helper: usize, within: usize, source: usize) -> Option<String> {
        let signature = |tree: &Tree, function: usize| -> Vec<Sort> {
            let function = &tree.functions[function];
            function.parameters.iter().map(|&parameter| tree.variables[parameter].sort).collect()
        };
        let wanted = signature(&self.ingredients.tree, helper);
        let fits = |ours: &usize| {
            (*ours == within) == (helper == source)
                && &*self.student.functions[*ours].name != "main"
                && signature(self.student, *ours) == wanted
        };
        let differs =
            |ours: &usize| self.student.functions[*ours].returns != self.ingredients.tree.functions[helper].returns;
        let ours = (0..self.student.functions.len()).filter(fits).min_by_key(differs)?;
        Some(self.student.functions[ours].name.to_string())
    }

    fn copied_name(&self, helper: usize, helpers: &mut Vec<usize>) -> String {
        push_new(helpers, helper);
        let name = &self.ingredients.tree.functions[helper].name;
        if self.student.has_word(name) { format!("new_{name}") } else { name.to_string() }
    }

    /// The text of `helpers` and of those that they call, each before its callers.
    fn definitions(&self, mut helpers: Vec<usize>) -> Option<String> {
        let reference = &self.ingredients.tree;
        let (mut text, mut done) = (String::new(), 0);
        while let Some(&helper) = helpers.get(done) {
            done += 1;
            let function = &reference.functions[helper];
            let declare = |variable: usize| {
                let (specifiers, declarator) = self.declaration(variable, &reference.variables[variable].name)?;
                Some(format!("{specifiers} {declarator}"))
            };
            let parameters: Vec<_> =
                function.parameters.iter().map(|&variable| declare(variable)).collect::<Option<_>>()?;
            let pieces: Vec<_> =
                Renderer::new(reference).sequence(function.body).into_iter().flat_map(|part| part.pieces).collect();
            let mut locals = String::new();
            let is_local = |index: &usize| {
                reference.variables[*index].function == Some(helper) && !function.parameters.contains(index)
            };
            for declaration in (0..reference.variables.len()).filter(is_local).filter_map(declare) {
                if !locals.contains(&format!(" {declaration};")) {
                    locals += &format!(" {declaration};");
                }
            }
            let body = self.words(&pieces, &[], &mut |inner| Some(self.copied_name(inner, &mut helpers)))?;
            let returns = &reference.program.function(reference.program.function_named(&function.name)?).returns;
            let (specifiers, name) = format::declaration(returns, &self.copied_name(helper, &mut helpers))?;
            text = format!("{specifiers} {name}({}) {{{locals} {body} }} {text}", parameters.join(", "));
        }
        Some(text)
    }
}
