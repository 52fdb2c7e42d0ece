//! The fix of the last save, carried over to this one.

use similar::{DiffOp, DiffTag, TextDiff};

/// A save, and the text that its fix gave.
#[derive(Clone, Copy)]
pub struct Earlier<'a> {
    pub text: &'a str,
    pub repaired: &'a str,
}

impl Earlier<'_> {
    /// `now` with those changes of the fix whose lines the student has left alone. So it undoes nothing of theirs.
    pub fn carried_to(self, now: &str) -> String {
        let (saved, fixed) = (TextDiff::from_lines(self.text, now), TextDiff::from_lines(self.text, self.repaired));
        let kept: Vec<&DiffOp> = saved.ops().iter().filter(|op| op.tag() == DiffTag::Equal).collect();
        let mut lines: Vec<&str> = now.split_inclusive('\n').collect();
        let repaired: Vec<&str> = self.repaired.split_inclusive('\n').collect();
        for change in fixed.ops().iter().rev().filter(|op| op.tag() != DiffTag::Equal) {
            let old = change.old_range();
            let around = kept.iter().find(|it| it.old_range().start <= old.start && old.end <= it.old_range().end);
            let start: Option<usize> = around.map(|it| it.new_range().start + old.start - it.old_range().start);
            if let Some((start, new)) =
                start.filter(|it| it + old.len() <= lines.len()).zip(repaired.get(change.new_range()))
            {
                lines.splice(start..start + old.len(), new.iter().copied());
            }
        }
        lines.concat()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_lines_that_the_student_left_alone_take_the_fix() {
        let earlier = Earlier { text: "a\nb\nc\nd\n", repaired: "A\nb\nc\nnew\nD\n" };
        assert_eq!(earlier.carried_to("first\nmine\nb\nc\nd\n"), "first\nmine\nb\nc\nnew\nD\n");
    }
}
