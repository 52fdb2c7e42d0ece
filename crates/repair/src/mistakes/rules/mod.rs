//! One file for each mistake. Its first comment is its entry in `docs/mistakes.md`, and the example there is its test.

use std::sync::Arc;

use c::Span;
use c::syntax::{BinaryOp, Derived, Expr, ExprKind, Initialiser, Item, Parameters, StmtKind, UnaryOp};
use c::tree::{
    Counter, Expression, Function, Point, Seat, Sort, Statement, Tree, Usage, Variable, is_comparison, is_pure, listed,
    mirrored, negated, numeral, precedence, precedence_of, reads_input, shifted, writes_output,
};
use c::typed::{ArithmeticOp, CompareOp};
use c::types::{IntType, Type};
use exec::{Fault, FaultKind, Outcome, Owner, Preamble, Read, Snapshot, Value};

use super::memory::{Allocation, size_of_one, type_name};
use super::output::words_in;
use super::shapes::*;
use super::{Attempt, Find, FixStanding, Rule, Sign};
use crate::edit::{Edit, Insert, Replace};
use crate::format::{self, Format, Print};
use crate::mutations;
use crate::trace::is_read_by_character;

mod address_of_pointer;
mod allocation_size;
mod argument_as_number;
mod array_for_element;
mod array_size;
mod assignment_in_condition;
mod bare_alternative;
mod before_the_first;
mod boundary;
mod caret_power;
mod case_never_reached;
mod chained_comparison;
mod changed_parameter;
mod comparator_arguments;
mod conditional_precedence;
mod debug_print;
mod digit_character;
mod eof_in_char;
mod extra_output;
mod feof_loop;
mod flush_input;
mod freed_but_linked;
mod hidden_global;
mod hidden_variable;
mod index_unused;
mod input_format;
mod input_not_read;
mod integer_division;
mod keyboard_for_arguments;
mod keyboard_for_file;
mod leftover_newline;
mod line_end_kept;
mod line_eof;
mod logical_operator;
mod loop_direction;
mod lost_swap;
mod made_up_extreme;
mod memory_leak;
mod message_on_stderr;
mod missing_ampersand;
mod missing_argument;
mod missing_braces;
mod missing_break;
mod missing_call;
mod missing_else;
mod missing_initialisation;
mod missing_newline;
mod missing_reset;
mod missing_return;
mod narrow_character;
mod negative_remainder;
mod no_base_case;
mod no_effect;
mod no_memory;
mod not_called;
mod not_written;
mod nothing_printed;
mod null_unchecked;
mod octal_number;
mod output_spacing;
mod output_text;
mod past_the_last;
mod program_name;
mod quoted_condition;
mod quoted_variable;
mod reset_in_loop;
mod result_dropped;
mod returns_local;
mod scaled_offset;
mod shared_buffer;
mod single_round;
mod sizeof_pointer;
mod slash_n;
mod state_not_carried;
mod stray_semicolon;
mod strcmp_result;
mod string_comparison;
mod string_for_character;
mod table_parameter;
mod unchecked_index;
mod unset_field;
mod unstored_copy;
mod updated_in_place;
mod use_after_free;
mod used_before_read;
mod value_for_address;
mod word_for_line;
mod word_in_single_quotes;
mod wrong_conversion;
mod wrong_sign;

/// Of two signs that are as sure as each other, the one whose rule comes first is taken first.
pub static ALL: &[&Rule] = &[
    &not_written::RULE,
    &input_not_read::RULE,
    &nothing_printed::RULE,
    &missing_ampersand::RULE,
    &wrong_conversion::RULE,
    &keyboard_for_arguments::RULE,
    &keyboard_for_file::RULE,
    &input_format::RULE,
    &value_for_address::RULE,
    &address_of_pointer::RULE,
    &assignment_in_condition::RULE,
    &loop_direction::RULE,
    &stray_semicolon::RULE,
    &program_name::RULE,
    &missing_argument::RULE,
    &no_memory::RULE,
    &sizeof_pointer::RULE,
    &scaled_offset::RULE,
    &allocation_size::RULE,
    &returns_local::RULE,
    &use_after_free::RULE,
    &freed_but_linked::RULE,
    &null_unchecked::RULE,
    &unset_field::RULE,
    &used_before_read::RULE,
    &missing_initialisation::RULE,
    &array_size::RULE,
    &before_the_first::RULE,
    &past_the_last::RULE,
    &unchecked_index::RULE,
    &memory_leak::RULE,
    &shared_buffer::RULE,
    &no_base_case::RULE,
    &result_dropped::RULE,
    &missing_return::RULE,
    &missing_call::RULE,
    &not_called::RULE,
    &table_parameter::RULE,
    &comparator_arguments::RULE,
    &changed_parameter::RULE,
    &unstored_copy::RULE,
    &hidden_global::RULE,
    &hidden_variable::RULE,
    &argument_as_number::RULE,
    &flush_input::RULE,
    &leftover_newline::RULE,
    &line_end_kept::RULE,
    &word_for_line::RULE,
    &feof_loop::RULE,
    &line_eof::RULE,
    &eof_in_char::RULE,
    &narrow_character::RULE,
    &string_for_character::RULE,
    &word_in_single_quotes::RULE,
    &string_comparison::RULE,
    &array_for_element::RULE,
    &strcmp_result::RULE,
    &digit_character::RULE,
    &quoted_variable::RULE,
    &quoted_condition::RULE,
    &no_effect::RULE,
    &chained_comparison::RULE,
    &bare_alternative::RULE,
    &logical_operator::RULE,
    &conditional_precedence::RULE,
    &caret_power::RULE,
    &octal_number::RULE,
    &negative_remainder::RULE,
    &integer_division::RULE,
    &missing_braces::RULE,
    &missing_break::RULE,
    &missing_else::RULE,
    &case_never_reached::RULE,
    &single_round::RULE,
    &index_unused::RULE,
    &state_not_carried::RULE,
    &missing_reset::RULE,
    &reset_in_loop::RULE,
    &updated_in_place::RULE,
    &lost_swap::RULE,
    &made_up_extreme::RULE,
    &wrong_sign::RULE,
    &boundary::RULE,
    &message_on_stderr::RULE,
    &slash_n::RULE,
    &debug_print::RULE,
    &extra_output::RULE,
    &missing_newline::RULE,
    &output_spacing::RULE,
    &output_text::RULE,
];

/// Whether it is about code that is still to be written, and not about code that is wrong.
pub fn is_about_a_beginning(rule: &Rule) -> bool {
    [&not_written::RULE, &nothing_printed::RULE].into_iter().any(|other| std::ptr::eq(other, rule))
}

/// With `?`, it ends a rule that does not apply.
fn only_if(applies: bool) -> Option<()> {
    applies.then_some(())
}
