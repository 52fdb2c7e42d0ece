//! Whether a program prints the right things from the last to the first. Two items are often swapped by chance, so one
//! run does not tell.

use exec::{Code, Machine, Options};
use task::inputs::Case;

/// So many runs must bear it out, each with so many items.
const LEAST_RUNS: usize = 3;
const LEAST_ITEMS: usize = 3;

/// On the `shown` case, and on all the other `cases` that could tell.
pub fn is_backwards(code: &Code, shown: &Case, cases: &[Case]) -> bool {
    let mut machine = Machine::new();
    let mut is_reversed = |case: &Case| {
        let output: Vec<u8> = machine.run(code, &case.input, &Options { expected: None, ..case.options() }).output;
        is_lopsided(case) && items(&output).into_iter().rev().eq(items(&case.expected))
    };
    let telling = || cases.iter().filter(|case| is_lopsided(case) && items(&case.expected).len() >= LEAST_ITEMS);
    is_reversed(shown) && telling().count() >= LEAST_RUNS && telling().all(is_reversed)
}

fn is_lopsided(case: &Case) -> bool {
    let items: Vec<&[u8]> = items(&case.expected);
    !items.iter().eq(items.iter().rev())
}

/// The words, or the characters of the only one.
fn items(output: &[u8]) -> Vec<&[u8]> {
    let words: Vec<&[u8]> = output.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty()).collect();
    if let [word] = words[..] { word.chunks(1).collect() } else { words }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tests::with_task;

    #[test]
    fn a_swap_of_two_items_is_no_reversal() {
        let program = |limits: &str, print: &str| {
            format!(
                r#"int main(void) {{ int n; scanf("%d", &n); {limits} for (int i = 1; i <= n; i++) printf("%d ", {print}); }}"#
            )
        };
        let reference = format!("#include <assert.h>\n{}", program("assert(2 <= n && n <= 9);", "i"));
        let told = ["n + 1 - i", "i % n + 1"].map(|print| {
            let student = program("", print);
            let code = exec::compile(&c::compile(&student, None).unwrap().program);
            with_task(&student, &reference, |_, _, suite, _| {
                is_backwards(&code, &suite.case(b"2").unwrap(), &suite.filter())
            })
        });
        assert_eq!(told, [true, false]);
    }
}
