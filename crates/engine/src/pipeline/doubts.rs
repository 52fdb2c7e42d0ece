//! The answer for a program that has failed on no input, but whose run on one has a doubt.

use c::Problem;
use c::typed::Question;
use exec::FaultKind;
use prove::Open;
use task::assignment::Brief;
use task::inputs::{Doubt, Subject};
use task::report::Diagnostic;

/// For a result that only the compiler or the library could tell.
pub fn refusal(doubts: &[Doubt], student: &Subject) -> Option<Diagnostic> {
    doubts.iter().find_map(|Doubt { fault, .. }| {
        let help: &str = match fault.kind {
            FaultKind::OpenChoice(Question::Order) => {
                "work out each part in a statement of its own, and keep its value"
            }
            FaultKind::OpenChoice(Question::BuiltIn(_)) => "give your function another name",
            FaultKind::Overlap => "write into a second array, and copy that back",
            _ => return None,
        };
        let message: String = fault.message(student.program, student.text).trim_end_matches('.').into();
        Some(Problem::met_in_a_run(fault.span, message, help).diagnostic(student.text))
    })
}

/// Why nothing is proved.
pub fn reason(Doubt { case, fault }: &Doubt, student: &Subject, brief: &Brief) -> Open {
    let input: String = super::summary::brief_input(&brief.show_input(&case.input));
    let message: String = fault.message(student.program, student.text);
    let reason: String = format!("on the input {input}, line {{line}} works only by luck, if at all. {message}");
    Open { reason, place: Some(fault.span), ..Open::default() }
}
