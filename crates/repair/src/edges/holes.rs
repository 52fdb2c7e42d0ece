//! What each hole may be filled with: a small change of the student's own code, or the reference's guards and actions
//! from the same stretch, in the student's names.

use c::Span;
use c::syntax::StmtKind;
use c::tree::{Seat, Statement, Tree, Usage, reads_input};

use crate::edit::{Edit, Insert};
use crate::ingredients::{Fragment, Ingredients, Piece, Traits, Translator, is_assert, push_new};
use crate::mutations::{EditSpace, Tier};
use crate::patch::{Patch, spellings};
use crate::rank::Feature;

/// The code of one function or loop body between two of the loops in it: that function or loop, and how many of its
/// loops come before.
#[derive(Clone, Copy, PartialEq)]
struct Stretch {
    owner: Span,
    loops_before: usize,
}

fn stretch(tree: &Tree, function: usize, within: Option<usize>, offset: u32) -> Stretch {
    let is_before =
        |it: &&Statement| it.is_loop() && it.function == function && it.in_loop == within && it.span.end <= offset;
    let owner: Span = within.map_or(tree.functions[function].node.span, |it| tree.statements[it].span);
    Stretch { owner, loops_before: tree.statements.iter().filter(is_before).count() }
}

/// The first clause of a `for` is on the edge that leads to it.
fn stretch_of(tree: &Tree, index: usize) -> Stretch {
    let own: &Statement = &tree.statements[index];
    let own: &Statement = own.parent.filter(|_| own.seat == Seat::ForFirst).map_or(own, |it| &tree.statements[it]);
    stretch(tree, own.function, own.in_loop, own.span.start)
}

/// One of the reference's statements that has no loop in it.
struct Action {
    stretch: Stretch,
    fragment: Fragment,
    /// No `if` of its own stretch is around it.
    is_outermost: bool,
}

struct Holes<'a> {
    translator: Translator<'a>,
    names: &'a [String],
    actions: Vec<Action>,
    edits: Vec<Edit>,
}

/// The cheapest first, and each without the header that it may need.
pub fn changes(tree: &Tree, ingredients: &Ingredients, last: Tier) -> Vec<Patch> {
    let space = EditSpace::new(tree, ingredients, &[]);
    let mut costed: Vec<(usize, Patch)> = [Tier::Surface, Tier::Small]
        .into_iter()
        .filter(|&tier| tier <= last)
        .flat_map(|tier| space.propose(tier))
        .collect();
    // Another variable may stand almost anywhere, so those changes would crowd out the rest.
    costed.sort_by_cached_key(|(cost, patch)| cost + 3 * usize::from(patch.features(&tree.text).has(Feature::Name)));
    let headless = |patch: &Patch| {
        let changes = patch.changes().iter().filter(|change| !change.text.contains("#include"));
        changes.map(|change| Patch::replace(change.span, &change.text)).collect::<Patch>()
    };
    let step = |it: &Statement| {
        if let StmtKind::For { step: Some(step), .. } = &it.node.kind { Some(step.span) } else { None }
    };
    // Another way to read them would change how the whole sketch sees its input.
    let reads_characters = |hole: Span| tree.words(hole).any(reads_input) && tree.source(hole).contains("%c");
    let holes = tree
        .statements
        .iter()
        .flat_map(|it| [it.is_simple().then_some(it.span), it.condition().map(|test| test.span), step(it)]);
    let holes: Vec<Span> = holes
        .flatten()
        .filter(|&hole| keeps_the_nodes(tree, &Patch::delete(hole)) && !reads_characters(hole))
        .collect();
    let is_in_a_hole = |patch: &Patch| holes.iter().any(|hole| patch.changes().iter().all(|it| hole.contains(it.span)));
    costed
        .iter()
        .map(|it| headless(&it.1))
        .filter(|patch| is_in_a_hole(patch) && keeps_the_nodes(tree, patch))
        .collect()
}

/// A loop that comes or goes would be another node, and so would a call of a function with one.
fn keeps_the_nodes(tree: &Tree, patch: &Patch) -> bool {
    let is_node = |word: &str| {
        matches!(word, "for" | "while")
            || tree.function_named(word).is_some_and(|it| Traits::of(tree, tree.functions[it].body).loops)
    };
    let count = |code: &str| spellings(code).into_iter().filter(|word| is_node(word)).count();
    patch.changes().iter().all(|change| count(&change.text) == 0 && count(tree.source(change.span)) == 0)
}

/// `names` has the student's name for each of the reference's variables. The cheapest patches come first.
pub fn borrowed(translator: Translator, names: &[String]) -> Vec<Patch> {
    let tree: &Tree = translator.student;
    let mut holes = Holes { translator, names, actions: actions(translator), edits: Vec::new() };
    for (index, statement) in tree.statements.iter().enumerate() {
        match &statement.node.kind {
            StmtKind::If { .. } => holes.guard(index),
            _ if statement.is_loop() => holes.head(index),
            _ if statement.is_simple() => holes.action(index),
            _ => {}
        }
    }
    holes.extend();
    let mut patches: Vec<Patch> = Vec::new();
    holes.edits.iter().for_each(|edit| push_new(&mut patches, edit.render(tree)));
    patches.retain(|patch| patch.is_sound() && patch.cost(&tree.text) > 0 && keeps_the_nodes(tree, patch));
    // A stretch that is replaced whole must stay possible, however many smaller choices there are.
    patches.sort_by_cached_key(|patch| {
        patch.cost(&tree.text) * usize::from(!patch.changes().iter().any(|it| it.text.matches(';').count() > 1))
    });
    patches
}

fn actions(translator: Translator) -> Vec<Action> {
    let reference: &Tree = &translator.ingredients.tree;
    let has_loop =
        |index: usize| reference.words(reference.statements[index].span).any(|word| matches!(word, "for" | "while"));
    let mut found: Vec<Action> = Vec::new();
    for sequence in reference.sequences() {
        let is_outermost: bool = reference.statements[sequence].parent.is_none_or(has_loop);
        for part in translator.ingredients.sequence(sequence) {
            let [first, _, _] = translator.ingredients.clauses(part.statement);
            let fragment: Option<Fragment> = if has_loop(part.statement) { first } else { Some(part.clone()) };
            let stretch: Stretch = stretch_of(reference, part.statement);
            found.extend(fragment.map(|fragment| Action { stretch, fragment, is_outermost }));
        }
    }
    for index in (0..reference.statements.len()).filter(|&it| reference.statements[it].is_loop()) {
        let (own, [_, _, step]) = (&reference.statements[index], translator.ingredients.clauses(index));
        let stretch: Stretch = stretch(reference, own.function, Some(index), own.span.end);
        found.extend(step.map(|step| Action { stretch, fragment: step.into_statement(), is_outermost: true }));
    }
    found
}

impl Holes<'_> {
    fn say(&self, fragment: &Fragment, function: usize) -> Option<String> {
        self.translator.in_names(fragment, self.names, function)
    }

    fn theirs(&self, ours: Stretch) -> Option<Stretch> {
        Some(Stretch { owner: self.translator.alignment.counterpart(ours.owner)?, ..ours })
    }

    fn actions_in(&self, ours: Stretch) -> impl Iterator<Item = &Action> {
        let theirs: Option<Stretch> = self.theirs(ours);
        self.actions.iter().filter(move |action| Some(action.stretch) == theirs)
    }

    fn guard(&mut self, index: usize) {
        let (tree, reference): (&Tree, &Tree) = (self.translator.student, &self.translator.ingredients.tree);
        let (own, theirs) = (&tree.statements[index], self.theirs(stretch_of(tree, index)));
        let is_beside = |it: &usize| {
            matches!(reference.statements[*it].node.kind, StmtKind::If { .. })
                && !is_assert(reference, *it)
                && Some(stretch_of(reference, *it)) == theirs
        };
        let tests =
            (0..reference.statements.len()).filter(is_beside).flat_map(|it| self.translator.ingredients.tests(it));
        let tests: Vec<String> = tests.filter_map(|test| self.say(&test, own.function)).collect();
        self.edits.extend(
            own.condition().into_iter().flat_map(|it| tests.iter().map(|test| Edit::Expression(it.span, test.clone()))),
        );
        if !Traits::of(tree, index).loops {
            self.edits.push(Edit::Remove(index));
        }
    }

    fn head(&mut self, index: usize) {
        let (own, Some(theirs)) = (&self.translator.student.statements[index], self.translator.their_loop(index))
        else {
            return;
        };
        let [_, test, step] = self.translator.ingredients.clauses(theirs).map(|it| self.say(&it?, own.function));
        self.edits.extend(own.condition().zip(test).map(|(own, test)| Edit::Expression(own.span, test)));
        if let StmtKind::For { step: Some(own), .. } = &own.node.kind {
            self.edits.extend(step.map(|step| Edit::Expression(own.span, step)));
        }
    }

    /// It may go, or take the place of an action that does the same kind of thing to the same variable.
    fn action(&mut self, index: usize) {
        let tree: &Tree = self.translator.student;
        let (own, traits): (&Statement, Traits) = (&tree.statements[index], Traits::of(tree, index));
        let target =
            tree.within(own.span).find(|it| it.usage == Usage::Target).and_then(|it| tree.variable_of(&it.node));
        let is_alike = |code: &String| {
            let is_plain: bool = !code.starts_with("if ") && !code.starts_with("switch ");
            is_plain
                && (traits != Traits::default()
                    || target.is_none_or(|it| code.split(' ').any(|word| *word == *tree.variables[it].name)))
        };
        let alike = self.actions_in(stretch_of(tree, index)).filter(|action| action.fragment.traits == traits);
        let codes: Vec<String> = alike.filter_map(|it| self.say(&it.fragment, own.function)).filter(is_alike).collect();
        self.edits.extend(codes.into_iter().map(|code| Edit::Statements(own.span, code)).chain([Edit::Remove(index)]));
    }

    /// The end of a branch takes any plain action. A place that no `if` is around takes the outermost ones, alone or in a
    /// run, where what follows is no plain assignment, and a read anywhere.
    fn extend(&mut self) {
        let tree: &Tree = self.translator.student;
        for point in tree.points() {
            let beside: &Statement = &tree.statements[point.beside];
            let is_inside: bool = beside.span.start < point.offset && point.offset < beside.span.end;
            let owner: Option<usize> = if is_inside || point.bare.is_some() {
                beside.parent
            } else {
                beside.parent.and_then(|it| tree.statements[it].parent)
            };
            let is_outermost: bool = owner.is_none_or(|it| Traits::of(tree, it).loops);
            if !is_outermost && !point.ends_block {
                continue;
            }
            let ours: Stretch = stretch(tree, beside.function, beside.in_loop, point.offset);
            let said = |action: &Action| self.say(&action.fragment, beside.function);
            let next: Option<usize> = if point.is_after { tree.next(point.beside) } else { Some(point.beside) };
            let ends_work =
                |next: usize| Traits::of(tree, next) != Traits::default() || !tree.statements[next].is_simple();
            let takes_only_reads: bool = is_outermost && !next.is_none_or(ends_work);
            let fits = |it: &&Action| match is_outermost {
                true => it.is_outermost && (it.fragment.traits.reads || !takes_only_reads),
                false => !it.is_outermost || !it.fragment.pieces.contains(&Piece::Word("if".into())),
            };
            let mut codes: Vec<String> = self.actions_in(ours).filter(fits).filter_map(said).collect();
            if is_outermost && next.is_none_or(|next| Traits::of(tree, next) != Traits::default()) {
                let ends = (0..codes.len()).flat_map(|first| (first + 2..=codes.len()).map(move |end| (first, end)));
                let ends = ends.filter(|&(first, end)| first <= 1 || end + 1 >= codes.len());
                codes.extend(ends.map(|(first, end)| codes[first..end].join(" ")).collect::<Vec<String>>());
            }
            self.edits.extend(codes.iter().map(|code| point.insert(code)));
        }
    }
}
