//! The settings that a solution calls for, each with a remark for the instructor.

use anyhow::{Result, bail};
use c::SourceFile;
use exec::{Machine, Options};
use task::assignment::{Assignment, Driver, Offer, Solution};

use super::soundness;

/// Lines of `assignment.toml`, and what to say of them.
pub type Habit = (String, String);

/// For a solution with no `main`, or where functions are `wanted`.
pub fn functions(reference: &Solution, given: &[SourceFile], wanted: &[String]) -> Result<Vec<Habit>> {
    let Some(offers) = Driver::offers(reference, given, wanted)? else { return Ok(Vec::new()) };
    if let Some(name) = wanted.iter().find(|name| offers.iter().all(|offer| offer.name != **name)) {
        bail!("--function names `{name}`, but the solution does not define it");
    }
    let (mut names, mut habits): (Vec<String>, Vec<Habit>) = Default::default();
    for Offer { name, orders } in offers {
        match orders {
            Ok(orders) => {
                habits.extend(orders.into_iter().map(|(parameter, field)| {
                    let remark = format!("{name} seems to need `{parameter}` in order of `{field}`. If it does not, take that out of `ordered`.");
                    (format!("ordered.{parameter} = \"{field}\"\n"), remark)
                }));
                names.push(name);
            }
            Err(why) if !wanted.is_empty() => return Err(why),
            Err(why) => habits.push((String::new(), format!("{name} is not compared: {why:#}."))),
        }
    }
    if names.is_empty() {
        let reasons: String = habits.iter().map(|habit| format!("\n{}", habit.1)).collect();
        bail!("the solution has no `main`, and no function that can be compared{reasons}");
    }
    let listed = if let [only] = &names[..] { toml::Value::from(only.as_str()) } else { names.clone().into() };
    habits.insert(0, (format!("function = {listed}\n"), format!("Students write {}.", names.join(", "))));
    Ok(habits)
}

/// Going by its runs on the tests.
pub fn of_runs(assignment: &Assignment) -> Result<Vec<Habit>> {
    let mut counting: Assignment = assignment.clone();
    counting.brief.rules.exit_status = true;
    let program = counting.reference.compile(&counting.brief)?;
    let (code, options) =
        (exec::compile(&program), Options { record: true, most_steps: 5_000_000, ..Options::default() });
    let inputs: Vec<&str> = assignment.tests.iter().map(|test| test.input.as_str()).collect();
    let mut machine = Machine::new();
    let mut prompts: bool = false;
    let mut has_status: bool = false;
    for input in if inputs.is_empty() { vec!["1\n"] } else { inputs } {
        let mut printed_first: Option<Vec<u8>> = None;
        let outcome = machine.run_observed(&code, input.as_bytes(), &options, &mut |moment| {
            if moment.consumed == 0 {
                printed_first = Some(moment.output.to_vec());
            }
            std::ops::ControlFlow::Continue(())
        });
        let asks = |text: &[u8]| text.trim_ascii_end().last().is_some_and(|last| b":?>".contains(last));
        prompts |= outcome.consumed > 0 && printed_first.is_some_and(|text| asks(&text));
        has_status |= exec::Ending::status_in(&outcome.output).is_some_and(|status| status != 0);
    }
    prompts =
        (prompts || program.functions.iter().any(|it| it.is_prompted_read())) && assignment.brief.driver.is_none();
    let found = [
        (prompts, ("ignore_prompts = true\n", "The solution prints prompts, so their wording is not compared.")),
        (
            has_status && assignment.brief.driver.is_none(),
            (
                "exit_status = true\n",
                "The solution does not always exit with 0, so the status is compared. To let students word their errors freely, set ignore_error_text = true.",
            ),
        ),
        (soundness::draws_lots(&program), ("", "The solution calls `rand`. If the task fixes how, set seeded = true.")),
    ];
    Ok(found.into_iter().filter(|it| it.0).map(|(_, (line, remark))| (line.into(), remark.into())).collect())
}
