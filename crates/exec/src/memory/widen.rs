//! Memory held against an earlier copy of itself, for the search for endless loops.

use super::{Memory, NEVER_SET, Object, SET};

impl Memory {
    pub fn repeats(&self, earlier: &Memory) -> bool {
        let same = |(now, then): (&Object, &Object)| now.data == then.data && now.shadow == then.shadow;
        self.has_shape_of(earlier) && self.objects.iter().zip(&earlier.objects).all(same)
    }

    /// Whether the same objects are alive, and are filled in equally far.
    pub fn has_shape_of(&self, earlier: &Memory) -> bool {
        let shape = |object: &Object| (object.tag, object.size, object.data.len(), object.zeroed);
        let (now, then) = (&self.objects[..self.used], &earlier.objects[..earlier.used]);
        now.iter().map(shape).eq(then.iter().map(shape))
    }

    pub fn words_changed(&self, earlier: &Memory) -> usize {
        let words = self
            .objects
            .iter()
            .zip(&earlier.objects)
            .flat_map(|(now, then)| now.data.chunks(4).zip(then.data.chunks(4)));
        words.filter(|(now, then)| now != then).count()
    }

    /// Makes junk of each byte that was junk in `earlier`, which has the same shape, or differs from it.
    /// Returns whether any of them was not junk then.
    pub fn widen(&mut self, earlier: &Memory) -> bool {
        let mut grew = false;
        for (now, then) in self.objects.iter_mut().zip(&earlier.objects) {
            for at in 0..now.data.len() {
                let was_set = then.shadow[at] == SET;
                if !was_set || now.shadow[at] != SET || now.data[at] != then.data[at] {
                    now.shadow[at] = NEVER_SET;
                    grew |= was_set;
                }
            }
        }
        grew
    }
}
