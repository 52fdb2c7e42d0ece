//! Whole screens, as snapshots under `snapshots/`.

use crossterm::event::{Event, KeyCode, KeyModifiers, MouseButton, MouseEvent, MouseEventKind};
use insta::assert_snapshot;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use task::report::{FailingInput, Formula, MethodStep, Report, Verdict};
use unicode_width::UnicodeWidthStr;

use super::abilities::{Abilities, Colours};
use super::actions::Errand;
use super::highlight::Highlighter;
use super::paint::Paint;
use super::theme::Theme;
use super::view::View;
use crate::tutor::examples;
use crate::tutor::examples::{DEMO, Fixture};

const TO_PATHS: &str = "\t";

pub fn paint() -> Paint {
    let abilities = Abilities { colours: Colours::True, unicode: true };
    Paint { theme: Theme::load(None).unwrap(), abilities, highlighter: Highlighter::off() }
}

struct Student {
    fixture: Fixture,
    view: View,
    paint: Paint,
}

impl Student {
    fn new(fixture: Fixture) -> Self {
        Self { view: View::new(&fixture.session), fixture, paint: paint() }
    }

    fn of_demo() -> Self {
        Self::new(Fixture::repaired())
    }

    /// Of a whole program that fails in this way.
    fn failing(text: &str, failing: FailingInput) -> Self {
        let report = Report { counterexample: Some(failing), ..Report::new(Verdict::Wrong, "No fix was found.") };
        let mut fixture = Fixture::answered(text, report);
        fixture.session.lesson.brief.driver = None;
        Self::new(fixture)
    }

    fn lecturer() -> Self {
        let mut fixture = Fixture::repaired();
        let lesson = &mut fixture.session.lesson;
        lesson.reference = lesson.course.reference("prime").ok();
        let reference = examples::automaton(lesson.reference.as_ref().unwrap());
        let formulas = vec![Formula {
            title: "An edge".into(),
            detail: "d = candidate and d < n\n  implies candidate < n".into(),
        }];
        let pairs = vec![[0, 0], [1, 2], [2, 3], [3, 4], [4, 5]];
        let workings = &mut fixture.session.workings;
        workings.take_in(MethodStep::Alignment { reference, pairs });
        workings.take_in(MethodStep::Repair { fillings: 2, formulas: formulas.clone() });
        workings.take_in(MethodStep::Proof(formulas));
        Self::new(fixture)
    }

    fn send(&mut self, event: Event) -> Option<Errand> {
        let errand = self.view.handle(&event, &mut self.fixture.session);
        self.fixture.finish_work();
        errand
    }

    fn press(mut self, keys: &str) -> Self {
        for key in keys.chars() {
            let named = [('\t', KeyCode::Tab), ('\n', KeyCode::Enter), ('→', KeyCode::Right), ('←', KeyCode::Left)];
            let code = named.iter().find(|(name, _)| *name == key).map_or(KeyCode::Char(key), |(_, code)| *code);
            self.send(Event::Key(code.into()));
        }
        self
    }

    fn point(&mut self, kind: MouseEventKind, text: &str) {
        let screen = self.screen(80, 24);
        let found =
            screen.lines().zip(0..).find_map(|(line, row)| Some((line[..line.rfind(text)?].width() as u16, row)));
        let (column, row) = found.unwrap();
        self.send(Event::Mouse(MouseEvent { kind, column, row, modifiers: KeyModifiers::NONE }));
    }

    fn screen(&mut self, width: u16, height: u16) -> String {
        let mut buffer = Buffer::empty(Rect::new(0, 0, width, height));
        super::frame::draw(&mut buffer, &self.fixture.session, &mut self.view, &self.paint);
        let row = |y| {
            let mut line = String::new();
            while line.width() < width.into() {
                line.push_str(buffer[(line.width() as u16, y)].symbol());
            }
            line.trim_end().to_owned() + "\n"
        };
        (0..height).map(row).collect()
    }
}

#[test]
fn the_five_hint_steps() {
    let screens = ["", "h", "hh", "hhh", "hhhh"].map(|keys| Student::of_demo().press(keys).screen(80, 24));
    assert_snapshot!(screens.join("\n"));
}

#[test]
fn no_step_shows_a_later_one() {
    for (keys, later) in [("", "line 4"), ("h", "first value"), ("hh", "d = ░"), ("hhh", "d = 2")] {
        let mut student = Student::of_demo().press(keys);
        assert!(!student.screen(200, 60).contains(later), "{later}");
        assert!(student.press("h").screen(200, 60).contains(later), "{later}");
    }
}

#[test]
fn new_lines_stand_beside_gaps_on_a_large_screen() {
    assert_snapshot!(Student::of_demo().press(&"h".repeat(13)).screen(120, 36));
}

#[test]
fn a_small_screen() {
    let screens = ["", "hhhh", "h\t", "tw", "i"].map(|keys| Student::of_demo().press(keys).screen(40, 12));
    assert_snapshot!(screens.join("\n"));
}

#[test]
fn ascii_without_colour() {
    let mut student = Student::of_demo().press("hhh");
    student.paint.abilities = Abilities { colours: Colours::None, unicode: false };
    assert_snapshot!(student.screen(80, 24));
}

#[test]
fn a_chosen_path_keeps_the_reference_hidden() {
    let screen = Student::of_demo().press(TO_PATHS).screen(100, 28);
    assert!(!Student::of_demo().press(TO_PATHS).press("jjj").screen(100, 28).contains("candidate"));
    assert_snapshot!(screen);
}

#[test]
fn nested_loops_and_two_functions() {
    let text = "int sign(int n) {\nswitch (n) {\ncase 0: case 1: return n;\ndefault: return n < 0 ? -1 : 1;\n}\n}\n\
                int main(void) {\nint sum = 0;\nfor (int i = 0; i < 3; i++)\nfor (int j = 0; j < i; j++) {\nif (j > 5)\nbreak;\n\
                else if (j)\nsum += sign(j);\n}\nreturn sum;\n}";
    let report = Report { automaton: examples::automaton(text), ..Report::new(Verdict::Verified, "Right.") };
    assert_snapshot!(Student::new(Fixture::answered(text, report)).press("\tz").screen(60, 33));
}

#[test]
fn differences_in_output() {
    let table =
        |last: &str| format!("{}1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18{last}20\na\nb\nc\n", "row\n".repeat(9));
    let cases = [("a b\n", "a\tb\n"), ("1\n2\n", "1\n"), ("yes\n", ""), (&table(" 19 "), &table("  19 "))];
    let screen =
        |(expected, actual)| Student::failing("int x;", examples::failing("3\n4 5\n", expected, actual)).screen(44, 16);
    assert_snapshot!(cases.map(screen).join("\n"));
}

#[test]
fn the_trace_and_an_input_of_ones_own() {
    let screens = ["t→", "tw", "i17←9", "i17←9\n"].map(|keys| Student::of_demo().press(keys).screen(80, 24));
    assert_snapshot!(screens.join("\n"));
}

#[test]
fn the_statement_the_help_and_the_question_before_applying() {
    assert_snapshot!(["s", "?", "hhhha"].map(|keys| Student::of_demo().press(keys).screen(80, 24)).join("\n"));
}

#[test]
fn a_lecture() {
    let screens = ["", "v", "m→", "m→→→", "m→→→→", "m→→→→→f", "m→→→→→→"]
        .map(|keys| Student::lecturer().press(keys).screen(100, 26));
    assert_snapshot!(screens.join("\n"));
}

#[test]
fn a_lecture_shows_the_reference_only_once_it_is_asked_for() {
    for (keys, is_shown) in
        [("", false), ("\tj", false), ("m", false), ("m→", false), ("m→→", true), ("v", true), ("vv", false)]
    {
        assert_eq!(Student::lecturer().press(keys).screen(200, 60).contains("candidate"), is_shown, "{keys}");
    }
}

#[test]
fn a_trace_goes_to_a_line_back_to_a_write_and_from_an_edge() {
    let title = |keys| Student::of_demo().press(keys).screen(80, 24);
    assert!(title("tg7\n").contains("Step 4 of 4") && title("tg7\nbd\n").contains("Step 1 of 4"));
    assert!(title("tbx\n").contains("Nothing here is called"));
    assert!(title("\tt").contains("Step 1 of 4"));
}

#[test]
fn a_long_input_leaves_room_for_the_outputs() {
    let screen = Student::failing(DEMO, examples::failing(&"first\n".repeat(30), "yes", "no")).screen(80, 24);
    assert!(["first", "more lines", "yes", "no"].iter().all(|text| screen.contains(text)), "{screen}");
}

#[test]
fn a_file_that_does_not_compile() {
    let text = DEMO.replace("d = 1;", "d = 1");
    let diagnostics = c::compile(&text, examples::brief().surroundings()).unwrap_err();
    let report = Report { diagnostics, ..Report::new(Verdict::Invalid, "It does not compile.") };
    let screen = Student::new(Fixture::answered(&text, report)).screen(80, 24);
    assert!(screen.contains("Does not compile") && screen.contains("▶ 4") && screen.contains("Line 4: "), "{screen}");
}

#[test]
fn a_check_shows_its_progress_and_keys_still_answer() {
    let mut student = Student::new(Fixture::checking(DEMO));
    assert!(student.screen(80, 24).contains("reading"));
    assert!(student.press("h").screen(80, 24).contains("The check is still running"));
}

#[test]
fn the_mouse_presses_keys_chooses_paths_and_scrolls() {
    let (mut student, click) = (Student::of_demo(), MouseEventKind::Down(MouseButton::Left));
    student.point(click, "h hint");
    assert!(student.screen(80, 24).contains("Look at line 4"));
    student.point(click, "n % d != 0");
    assert!(student.screen(80, 24).contains("Path: go round again"));
    assert!(!student.screen(80, 24).contains("return 1;"));
    student.point(MouseEventKind::ScrollDown, "while");
    assert!(student.screen(80, 24).contains("return 1;"));
}

#[test]
fn the_editor_opens_at_a_line_only_once_a_hint_has_named_it() {
    let edit = Event::Key(KeyCode::Char('e').into());
    assert_eq!(Student::of_demo().send(edit.clone()), Some(Errand::Edit { line: 1 }));
    assert_eq!(Student::of_demo().press("h").send(edit), Some(Errand::Edit { line: 4 }));
}

#[test]
fn every_page_fits_every_size_and_holds_no_control_character() {
    let odd = "漢字e\u{301}\u{301}👩‍👩‍👧\t\x1b[2J\x07\u{9b}\u{202e}";
    let text = format!("/* {} */\nint main(void) {{\r\n\tputs(\"{odd}\");\n}}", odd.repeat(9));
    let strange = || Student::failing(&text, examples::failing(odd, &format!("{odd}漢a"), &format!("{odd}漢字")));
    let mut students = vec![strange(), strange().press("→"), strange().press("i").press(odd), strange().press("tw")];
    students.extend(["hhhha", TO_PATHS, "?"].map(|keys| Student::of_demo().press(keys)));
    students.push(Student::failing(examples::LIST, examples::failing("", "", "")).press("tw"));
    students.push(Student::lecturer().press("m→→→→"));
    for student in &mut students {
        for width in [0, 1, 19, 20, 21, 39, 52, 56, 57, 78, 115] {
            for height in [0, 1, 6, 7, 12, 18, 33] {
                let screen = student.screen(width, height);
                assert!(screen.lines().all(|line| !line.contains(char::is_control) && !line.contains('\u{202e}')));
            }
        }
    }
}

#[test]
fn spaces_that_could_be_missed_are_marked_in_an_input() {
    let screen = Student::failing(DEMO, examples::failing(" a\nb c\n", "1", "2")).screen(80, 24);
    assert!(screen.contains("·a") && screen.contains("b c"), "{screen}");
}

#[test]
fn a_warning_stands_under_a_hint() {
    let diagnostics = c::compile("main() {}", None).unwrap().warnings;
    let screen = Student::new(Fixture::answered(DEMO, Report { diagnostics, ..examples::repaired() })).screen(140, 40);
    assert!(screen.contains("Warning, line 1:"), "{screen}");
}
