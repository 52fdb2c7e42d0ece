//! Says a fragment of the reference in a student's names.

use c::Span;
use c::syntax::Initialiser;
use prove::align::{Alignment, UNRELATED};

use super::partners::LEAST_LIKENESS;
use super::render::Renderer;
use super::{Fragment, Ingredients, Piece, push_new};
use crate::edit::Edit;
use crate::format;
use c::tree::{Sort, Tree, Variable};

#[derive(Clone, Copy)]
pub struct Translator<'a> {
    pub ingredients: &'a Ingredients,
    pub student: &'a Tree,
    pub alignment: &'a Alignment,
}

pub struct Translation {
    pub code: String,
    /// The declarations, functions and headers that the code needs.
    pub support: Edit,
}

/// The student's variable for each of a fragment's, or `None` where a new one is declared.
type Renaming = Vec<(usize, Option<usize>)>;

/// What goes before a borrowed name that the student has used.
pub const TWIN_PREFIX: &str = "new_";
const SEARCH_WIDTH: usize = 24;

impl Translator<'_> {
    /// The `most` likely ways to say `fragment` in place of the code at `span` in a student's function.
    pub fn translate(&self, fragment: &Fragment, function: usize, span: Span, most: usize) -> Vec<Translation> {
        self.spellings(fragment, function, span, self.renamings(fragment, span, most))
    }

    /// The same with each variable's own partner, or a new one where it has none. Failing that, the likeliest way.
    pub fn aligned(&self, fragment: &Fragment, function: usize, span: Span) -> Vec<Translation> {
        let mut renaming: Renaming = Vec::new();
        for theirs in fragment.variables() {
            let is_free = |ours: &usize| {
                self.student.resolve(&self.student.variables[*ours].name, span.start) == Some(*ours)
                    && (fragment.defines.contains(&theirs) || renaming.iter().all(|pair| pair.1 != Some(*ours)))
            };
            renaming.push((theirs, self.partner(theirs).filter(is_free)));
        }
        let is_whole: bool = renaming.iter().all(|pair| pair.1.is_some() || fragment.defines.contains(&pair.0));
        let likeliest = self.renamings(fragment, span, if is_whole { 1 } else { 2 });
        self.spellings(fragment, function, span, is_whole.then_some(renaming).into_iter().chain(likeliest).collect())
    }

    /// The student's name for each of the reference's variables, and the declarations of those that are new.
    pub fn all_partners(&self) -> (Edit, Vec<String>) {
        let (reference, mut declarations, mut names) = (&self.ingredients.tree, Edit::default(), Vec::new());
        for (theirs, variable) in reference.variables.iter().enumerate() {
            let home = (0..self.student.functions.len()).find(|&it| self.their_function(it) == variable.function);
            let function: usize = home.or(self.student.function_named("main")).unwrap_or(0);
            let Some(ours) = self.lasting_partner(theirs, &names) else {
                let name: String = self.unused_name(&variable.name, function, &names);
                if let Some((specifiers, declarator)) = self.declaration(theirs, &name) {
                    declarations = declarations.and(Edit::Declare { function, specifiers, declarator });
                }
                names.push((theirs, name, true));
                continue;
            };
            names.push((theirs, self.student.variables[ours].name.to_string(), false));
        }
        (declarations, names.into_iter().map(|entry| entry.1).collect())
    }

    /// A partner of the same sort that lasts as long. Failing that, the most alike of those that no other variable
    /// of its function has.
    fn lasting_partner(&self, theirs: usize, chosen: &[(usize, String, bool)]) -> Option<usize> {
        let (reference, own) = (&self.ingredients.tree, &self.ingredients.tree.variables[theirs]);
        let is_brief = |tree: &Tree, variable: &Variable| {
            variable.statement.is_some_and(|it| tree.statements[it].in_loop.is_some())
        };
        let fits = |ours: &usize| {
            let ours: &Variable = &self.student.variables[*ours];
            ours.sort == own.sort && (is_brief(reference, own) || !is_brief(self.student, ours))
        };
        let is_free = |ours: &usize| {
            let is_beside = |other: usize| reference.variables[other].function == own.function;
            chosen.iter().all(|entry| !is_beside(entry.0) || *entry.1 != *self.student.variables[*ours].name)
                && (0..reference.variables.len()).all(|other| !is_beside(other) || self.partner(other) != Some(*ours))
        };
        let likeness = |ours: &usize| self.alignment.likeness(own.id, self.student.variables[*ours].id);
        self.partner(theirs).filter(fits).or_else(|| {
            let others = (0..self.student.variables.len())
                .filter(|ours| fits(ours) && likeness(ours) > UNRELATED && is_free(ours));
            others.max_by(|a, b| likeness(a).total_cmp(&likeness(b)))
        })
    }

    /// With the `names` from `all_partners`, which are declared already.
    pub fn in_names(&self, fragment: &Fragment, names: &[String], function: usize) -> Option<String> {
        let names: Vec<_> =
            fragment.variables().into_iter().map(|theirs| (theirs, names[theirs].clone(), false)).collect();
        let code =
            self.words(&fragment.pieces, &names, &mut |helper| self.counterpart(helper, function, fragment.function));
        code.filter(|code| !code.is_empty())
    }

    fn spellings(
        &self,
        fragment: &Fragment,
        function: usize,
        span: Span,
        renamings: Vec<Renaming>,
    ) -> Vec<Translation> {
        let calls = fragment.pieces.iter().any(|piece| matches!(piece, Piece::Function(_)));
        let mut found: Vec<Translation> = Vec::new();
        for renaming in renamings {
            for copies in [false, true].into_iter().take(1 + usize::from(calls)) {
                let translation = self.spell(fragment, &renaming, function, span, copies);
                found.extend(translation.filter(|new| found.iter().all(|old| old.code != new.code)));
            }
        }
        found
    }

    /// A variable that the fragment changes may only be one that does a like job.
    fn renamings(&self, fragment: &Fragment, span: Span, most: usize) -> Vec<Renaming> {
        let visible: Vec<_> = self.student.in_scope(span.start).map(|(index, _)| index).collect();
        let mut best: Vec<(f64, Renaming)> = vec![(0.0, Vec::new())];
        for theirs in fragment.variables() {
            let id = self.ingredients.tree.variables[theirs].id;
            let alike =
                visible.iter().map(|&ours| (self.alignment.likeness(id, self.student.variables[ours].id), ours));
            let least: f64 = if fragment.changes(theirs) { LEAST_LIKENESS } else { 0.0 };
            let mut choices: Vec<_> =
                alike.filter(|choice| choice.0 > least).map(|(likeness, ours)| (likeness, Some(ours))).collect();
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
    fn spell(
        &self,
        fragment: &Fragment,
        renaming: &Renaming,
        function: usize,
        span: Span,
        copies: bool,
    ) -> Option<Translation> {
        let mut support = Edit::default();
        let mut names = Vec::new();
        for &(theirs, ours) in renaming {
            let name = match ours {
                Some(ours) => self.student.variables[ours].name.to_string(),
                None => self.freed_name(theirs, span, &names).unwrap_or_else(|| {
                    self.unused_name(&self.ingredients.tree.variables[theirs].name, function, &names)
                }),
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

    /// The name of the student's own variable for the job, where its declaration is within the code that goes.
    fn freed_name(&self, theirs: usize, replaced: Span, chosen: &[(usize, String, bool)]) -> Option<String> {
        let name: &str = &self.ingredients.tree.variables[theirs].name;
        let is_freed =
            |ours: &&Variable| replaced.contains(ours.declared.span) && chosen.iter().all(|it| *it.1 != *ours.name);
        let namesakes = self.student.variables.iter().filter(|ours| *ours.name == *name);
        let mut own = self.partner(theirs).map(|ours| &self.student.variables[ours]).into_iter().chain(namesakes);
        own.find(is_freed).map(|ours| ours.name.to_string())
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
        let longer = std::iter::successors(Some(name.to_string()), |name| Some(format!("{TWIN_PREFIX}{name}")));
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
        if self.student.has_word(name) { format!("{TWIN_PREFIX}{name}") } else { name.to_string() }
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
