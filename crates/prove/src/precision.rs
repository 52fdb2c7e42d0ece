//! `real-arithmetic` excuses the rounding of types like the reference's. It never covers a narrower one.

use c::typed::{Program, VarId, Variable};
use c::types::{FloatType, Type};
use c::walk::{all_statements, expressions};

use crate::align::{Profiles, Relation, Side, UNRELATED};

const SINGLE: Type = Type::Float(FloatType::Float);
const PAIRING_INPUTS: usize = 3;

/// A floating-point variable of the student's that holds fewer whole numbers exactly than its partner does. In a
/// reference with no `float`, anything is a partner.
pub fn narrower_variable<'a>(student: &'a Program, reference: &Program, samples: &[Vec<u8>]) -> Option<&'a Variable> {
    let variables = |program: &Program| {
        let ids = (0..program.variables.len() as u32).map(VarId);
        ids.filter(|&id| program.is_own(program.variable(id).span)).collect::<Vec<VarId>>()
    };
    let capacity = |program: &Program, id: VarId| number(&program.variable(id).ty).largest_exact();
    let widest: Option<i128> = variables(reference).into_iter().filter_map(|id| capacity(reference, id)).max();
    let mut floats: Vec<VarId> = variables(student);
    floats.retain(|&id| matches!(number(&student.variable(id).ty), Type::Float(_)));
    if !all_statements(reference).flat_map(expressions).any(|expr| expr.ty == SINGLE)
        && let Some(&single) = floats.iter().find(|&&id| *number(&student.variable(id).ty) == SINGLE)
    {
        return Some(student.variable(single));
    }
    floats.retain(|&id| capacity(student, id) < widest);
    floats.first()?;
    let inputs: Vec<Vec<u8>> = samples.iter().rev().step_by(samples.len() / PAIRING_INPUTS + 1).cloned().collect();
    let [theirs, ours] = [reference, student].map(|program| Profiles::of(Side { program, text: "" }, &inputs));
    let relation = Relation::new(&theirs, &ours);
    let partner = |own: VarId| {
        let likely = variables(reference).into_iter().filter(|&other| relation.likeness(other, own) >= UNRELATED);
        likely.max_by(|&one, &other| relation.likeness(one, own).total_cmp(&relation.likeness(other, own)))
    };
    let is_narrower =
        |&own: &VarId| partner(own).is_some_and(|other| capacity(student, own) < capacity(reference, other));
    floats.into_iter().find(is_narrower).map(|id| student.variable(id))
}

/// What an array or a pointer comes down to.
fn number(ty: &Type) -> &Type {
    ty.element().map_or(ty, number)
}
