//! How a program uses its memory, as far as a picture needs it: which variables are indices, and which fields are links.

use c::typed::{Expr, ExprKind, Field, Place, PlaceKind, Program, StructId, VarId};
use c::types::Type;
use c::walk::{all_statements, expressions, place_of, unconverted};
use exec::scene::{Address, Content, Object, ObjectId, Scene};

use super::Step;

/// Of a trace, this many scenes are looked at to tell a link that leads back.
const SCENES_READ: usize = 24;

#[derive(Default)]
pub struct Habits {
    pub subscripts: Vec<Subscript>,
    /// By `StructId`: the fields that lead on to the same kind of struct. One makes a list, and more make a tree.
    links: Vec<Vec<usize>>,
}

/// The program writes `array[index]`, or with a `dimension` of 1, `array[...][index]`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Subscript {
    pub index: VarId,
    pub array: VarId,
    pub dimension: usize,
}

impl Habits {
    pub fn of(program: &Program, steps: &[Step]) -> Self {
        let mut subscripts: Vec<Subscript> = Vec::new();
        for place in all_statements(program).flat_map(expressions).filter_map(place_of) {
            note_subscripts(place, &mut subscripts);
        }
        subscripts.sort_unstable();
        subscripts.dedup();
        let scenes = steps.iter().rev().step_by(steps.len().div_ceil(SCENES_READ).max(1)).map(|step| &step.scene);
        let scenes: Vec<&Scene> = scenes.collect();
        let links = (0..program.structs.len() as u32).map(|id| onward_links(program, StructId(id), &scenes));
        Self { subscripts, links: links.collect() }
    }

    pub fn links(&self, node: &Content) -> &[usize] {
        let Content::Struct(id, _) = node else { return &[] };
        &self.links[id.0 as usize]
    }
}

fn variable_in(expr: &Expr) -> Option<VarId> {
    match &unconverted(expr).kind {
        ExprKind::Load(place) | ExprKind::Decay(place) | ExprKind::Update { place, .. } => match place.kind {
            PlaceKind::Variable(id) => Some(id),
            _ => None,
        },
        _ => None,
    }
}

/// Returns the variable that the place is an element of, and how many indices lead to it.
fn note_subscripts(place: &Place, found: &mut Vec<Subscript>) -> Option<(VarId, usize)> {
    let ((array, dimension), index): ((VarId, usize), &Expr) = match &place.kind {
        PlaceKind::Variable(id) => return Some((*id, 0)),
        PlaceKind::Field(whole, _) => return note_subscripts(whole, found).and(None),
        PlaceKind::Index(whole, index) => (note_subscripts(whole, found)?, index),
        PlaceKind::Deref(Expr { kind: ExprKind::Offset(base, index), .. }) => ((variable_in(base)?, 0), index),
        _ => return None,
    };
    found.extend(variable_in(index).map(|index| Subscript { index, array, dimension }));
    Some((array, dimension + 1))
}

/// Of several links, one mostly leads to a node that links to this one. That is a list's `prev` or a tree's `parent`.
fn onward_links(program: &Program, id: StructId, scenes: &[&Scene]) -> Vec<usize> {
    let fields: &[Field] = &program.structure(id).fields;
    let is_link = |&field: &usize| matches!(&fields[field].ty, Type::Pointer(target) if **target == Type::Struct(id));
    let mut links: Vec<usize> = (0..fields.len()).filter(is_link).collect();
    let returns = |&field: &usize| {
        let leads_back = |scene: &Scene, node: &Object| {
            let Content::Pointer(next) = node.content.part(field as i64)? else { return None };
            let back = Content::Pointer(Address::of(node.id));
            Some(scene.at(next)?.parts().any(|part| *part == back))
        };
        let is_node =
            |it: &&Object| matches!((it.id, &*it.content), (ObjectId::Block(_), Content::Struct(own, _)) if *own == id);
        let nodes = scenes.iter().flat_map(|scene| scene.blocks.iter().filter(is_node).map(move |node| (scene, node)));
        let found: Vec<bool> = nodes.filter_map(|(scene, node)| leads_back(scene, node)).collect();
        let mutual: usize = found.iter().filter(|&&is_mutual| is_mutual).count();
        // In a list both links return, and only a name tells which way it runs.
        (2 * mutual > found.len())
            .then(|| (fields[field].name.starts_with("prev"), if links.len() > 2 { mutual } else { 0 }, field))
    };
    let back: Option<usize> = links.iter().filter(|_| links.len() > 1).filter_map(returns).max().map(|it| it.2);
    links.retain(|&field| Some(field) != back);
    links
}
