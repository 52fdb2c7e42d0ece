//! Numbers in text, for `scanf`, `strtol` and their like.

use c::library::Library;

use super::OUT_OF_RANGE;
use crate::cell::{Cell, Scalar};
use crate::code::LibraryCall;
use crate::folder::INVALID;
use crate::input::Reader;
use crate::is_space;
use crate::machine::Run;
use crate::pointer::Pointer;
use crate::stop::Step;

/// Takes the characters of one number. `scanf` cannot give back those that turn out not to belong to it, such as
/// the `e` of `1e`; `strtod` can, and goes back to `complete`.
pub struct Digits<'a, 'b> {
    reader: &'a mut Reader<'b>,
    /// Where the field's width ends.
    limit: usize,
    /// The end of the longest text so far that is a whole number.
    complete: usize,
    /// The number was too large or too small for its type.
    is_out_of_range: bool,
}

/// How many bytes `scanf` takes from the start of `text` for `%f` or `%lf`, and the number if they are one.
pub fn leading_float(text: &[u8], single: bool) -> (usize, Option<f64>) {
    let mut reader = Reader::new(text);
    let value = Digits::new(&mut reader, usize::MAX).real(single);
    (reader.at, value)
}

impl<'a, 'b> Digits<'a, 'b> {
    #[inline]
    pub fn new(reader: &'a mut Reader<'b>, width: usize) -> Self {
        Self { limit: reader.at.saturating_add(width), complete: reader.at, is_out_of_range: false, reader }
    }

    #[inline]
    fn take(&mut self, wanted: impl Fn(u8) -> bool) -> Option<u8> {
        if self.reader.at < self.limit { self.reader.take_if(wanted) } else { None }
    }

    fn letter(&mut self, letter: u8) -> bool {
        self.take(|byte| byte.to_ascii_lowercase() == letter).is_some()
    }

    #[inline]
    fn is_negative(&mut self) -> bool {
        self.take(|byte| matches!(byte, b'+' | b'-')) == Some(b'-')
    }

    #[inline]
    fn run_of(&mut self, base: u32) -> &'b [u8] {
        let digits = self.reader.take_while(self.limit - self.reader.at, |byte| char::from(byte).is_digit(base));
        if !digits.is_empty() {
            self.complete = self.reader.at;
        }
        digits
    }

    /// Takes `0`, and an `x` after it. Returns whether there was each.
    fn prefix(&mut self) -> (bool, bool) {
        let zero = self.letter(b'0');
        if zero {
            self.complete = self.reader.at;
        }
        (zero, zero && self.letter(b'x'))
    }

    /// As `strtol` or `strtoul`: base 0 goes by the prefix, and a number that is too large becomes the largest.
    #[inline]
    pub fn integer(&mut self, base: u32, signed: bool) -> Option<u64> {
        let negative = self.is_negative();
        let (zero, hexadecimal) = if base == 0 || base == 16 { self.prefix() } else { (false, false) };
        let base = match base {
            0 if hexadecimal => 16,
            0 if zero => 8,
            0 => 10,
            _ => base,
        };
        let digits = self.run_of(base);
        let magnitude = value_of(digits, base);
        let value = if negative { -magnitude } else { magnitude };
        self.is_out_of_range = if signed { i64::try_from(value).is_err() } else { u64::try_from(magnitude).is_err() };
        (zero || !digits.is_empty()).then(|| match u64::try_from(magnitude) {
            _ if signed => value.clamp(i64::MIN.into(), i64::MAX.into()) as u64,
            Ok(_) => value as u64,
            Err(_) => u64::MAX,
        })
    }

    /// Rounded straight to a `float` if `single`.
    pub fn real(&mut self, single: bool) -> Option<f64> {
        let negative = self.is_negative();
        let start = self.reader.at;
        let magnitude = if self.letter(b'n') {
            self.word(b"an").then_some(f64::NAN)?
        } else if self.letter(b'i') {
            (self.word(b"nf") && (!self.letter(b'i') || self.word(b"nity"))).then_some(f64::INFINITY)?
        } else if self.limit - start > "0x".len() && self.prefix().1 {
            self.hexadecimal()?
        } else {
            self.decimal(start, single)?
        };
        let magnitude = if single { f64::from(magnitude as f32) } else { magnitude };
        Some(if negative { -magnitude } else { magnitude })
    }

    /// A character that breaks off the word is lost too.
    fn word(&mut self, word: &[u8]) -> bool {
        let found = word.iter().all(|letter| self.take(|_| true).is_some_and(|byte| byte.eq_ignore_ascii_case(letter)));
        if found {
            self.complete = self.reader.at;
        }
        found
    }

    fn decimal(&mut self, start: usize, single: bool) -> Option<f64> {
        self.run_of(10);
        if self.letter(b'.') && self.run_of(10).is_empty() && self.complete > start {
            self.complete = self.reader.at;
        }
        if self.complete > start && self.letter(b'e') {
            self.is_negative();
            self.run_of(10);
        }
        let text = str::from_utf8(self.reader.bytes.get(start..self.complete)?).ok()?;
        let value: f64 = if single { text.parse::<f32>().ok()?.into() } else { text.parse().ok()? };
        let is_zero: bool =
            text.bytes().take_while(|byte| !matches!(byte, b'e' | b'E')).all(|byte| matches!(byte, b'0' | b'.'));
        self.is_out_of_range = !is_zero && !if single { (value as f32).is_normal() } else { value.is_normal() };
        Some(value)
    }

    fn hexadecimal(&mut self) -> Option<f64> {
        let whole = self.run_of(16);
        let has_point = self.letter(b'.');
        let fraction = if has_point { self.run_of(16) } else { &[] };
        if whole.is_empty() && fraction.is_empty() {
            return has_point.then_some(0.0);
        }
        let mut exponent = -4.0 * fraction.len() as f64;
        if self.letter(b'p') {
            exponent += if self.is_negative() { -1.0 } else { 1.0 } * value_of(self.run_of(10), 10) as f64;
        }
        let digits = whole.iter().chain(fraction).map(|&digit| value_of(&[digit], 16) as f64);
        Some(digits.fold(0.0, |value, digit| value * 16.0 + digit) * exponent.exp2())
    }
}

fn value_of(digits: &[u8], base: u32) -> i128 {
    let values = digits.iter().filter_map(|&digit| char::from(digit).to_digit(base));
    values.fold(0, |value, digit| (value * i128::from(base) + i128::from(digit)).min(1 << 65))
}

impl Run<'_> {
    /// `atoi`, `atof`, `strtol` and `strtod`.
    pub(super) fn parse_number(&mut self, call: &LibraryCall) -> Step<Cell> {
        let base = if matches!(call.function, Library::Strtol | Library::Strtoul) { self.number(call, 2)? } else { 10 };
        let (start, end_pointer) = (self.pointer(call, 0)?, self.pointer(call, 1)?);
        let is_real = matches!(call.function, Library::Atof | Library::Strtod);
        let (bits, length) = self.with_buffer(|this, text| {
            this.read_while_numeric(start, is_real || base != 10, text)?;
            let mut reader = Reader::new(text);
            reader.skip_space();
            let first = reader.at;
            let mut digits = Digits::new(&mut reader, usize::MAX);
            let bits = match base {
                _ if is_real => digits.real(call.returns == Scalar::Single).map(f64::to_bits),
                0 | 2..=36 => {
                    digits.integer(base as u32, call.function != Library::Strtoul).map(|bits| call.returns.decode(bits))
                }
                _ => this.set_errno(INVALID).map(|()| None)?,
            };
            if digits.is_out_of_range {
                this.set_errno(OUT_OF_RANGE)?;
            }
            Step::Ok((bits.unwrap_or(0), if digits.complete > first { digits.complete } else { 0 }))
        })?;
        if end_pointer != Pointer::NULL {
            self.state.memory.store(end_pointer, Scalar::Word, Cell::new(start.moved(length as i64).0))?;
        }
        Ok(Cell::new(bits))
    }

    /// These functions stop at the number's end, so the string need have no NUL after that.
    fn read_while_numeric(&mut self, start: Pointer, with_letters: bool, text: &mut Vec<u8>) -> Step {
        loop {
            let byte = self.state.memory.character(start, text.len())?;
            let belongs = match byte {
                b'0'..=b'9' | b'+' | b'-' => true,
                b'.' | b'a'..=b'z' | b'A'..=b'Z' => with_letters,
                _ => is_space(byte) && text.last().is_none_or(|&last| is_space(last)),
            };
            if !belongs {
                return Ok(());
            }
            text.push(byte);
        }
    }
}
