//! The functions that only compute: those of `math.h` and `ctype.h`, and `abs`. Junk passes through them.

use c::Math;
use c::library::Library;
use c::typed::ArithmeticOp;
use c::types::{FloatType, IntType, Type};

use super::{OUT_OF_DOMAIN, OUT_OF_RANGE};
use crate::Limit;
use crate::arithmetic::checked;
use crate::cell::{Cell, Scalar};
use crate::code::{Argument, LibraryCall};
use crate::machine::Run;
use crate::stop::Step;

/// So that the steps bound the time.
const STEPS_PER_WIDE_FUNCTION: u64 = 500;

impl Run<'_> {
    pub(super) fn calculate(&mut self, call: &LibraryCall) -> Step<Cell> {
        let (first, second) = (self.cell(call, 0), self.cell(call, 1));
        if let (Library::Math(function), [Argument { ty: Type::Float(FloatType::LongDouble), .. }, ..]) =
            (call.function, self.arguments(call))
        {
            let result = self.wide.math(function, first.used()?, second.used()?).ok_or(Limit::Unmodelled)?;
            self.clock.steps += STEPS_PER_WIDE_FUNCTION;
            return self.wide.put(result).map(Cell::new);
        }
        // glibc's macros look in a table that goes from -128 to 255.
        self.state.is_inconclusive |=
            matches!(call.function, Library::Is(_)) && !(-128..=255).contains(&(first.bits as i64));
        let result: Cell = apply(call, first, second)?;
        if matches!(call.function, Library::Math(_)) && self.code.errno.is_some() {
            self.note_math_error(call, [first.as_real(), second.as_real()], result.as_real())?;
        }
        Ok(result)
    }

    fn note_math_error(&mut self, call: &LibraryCall, arguments: [f64; 2], result: f64) -> Step {
        let may_vanish: bool =
            matches!(call.function, Library::Math(Math::Exp | Math::Exp2 | Math::Pow)) && (arguments[0] != 0.0);
        match result {
            _ if arguments.iter().any(|argument| argument.is_nan()) => Ok(()),
            _ if result.is_nan() => self.set_errno(OUT_OF_DOMAIN),
            _ if arguments.iter().any(|argument| argument.is_infinite()) => Ok(()),
            _ if result.is_infinite() || (result == 0.0 && may_vanish) => self.set_errno(OUT_OF_RANGE),
            _ => Ok(()),
        }
    }
}

fn apply(call: &LibraryCall, first: Cell, second: Cell) -> Step<Cell> {
    let character = u8::try_from(first.bits).ok();
    let bits = match call.function {
        Library::Is(class) => {
            let holds = |byte: u8| class.ranges().iter().any(|&(low, high)| (low..=high).contains(&byte));
            if character.is_some_and(holds) { class.bit() as u64 } else { 0 }
        }
        Library::Tolower => change_case(first.bits, u8::to_ascii_lowercase),
        Library::Toupper => change_case(first.bits, u8::to_ascii_uppercase),
        Library::Math(function) if call.returns == Scalar::Single => {
            f64::from(single(function, first.as_real() as f32, second.as_real() as f32)).to_bits()
        }
        Library::Math(function) => double(function, first.as_real(), second.as_real()).to_bits(),
        _ if first.bits as i64 >= 0 => first.bits,
        _ => {
            let ty = if call.returns == Scalar::I32 { IntType::I32 } else { IntType::I64 };
            checked(ArithmeticOp::Subtract, ty, Cell::default(), first)?
        }
    };
    Ok(Cell { bits, junk: first.junk.or(second.junk) })
}

/// glibc's table also covers a negative `char`, but for `EOF`, and answers with its unsigned value.
fn change_case(bits: u64, change: fn(&u8) -> u8) -> u64 {
    if matches!(bits as i64, -128..=-2 | 0..=255) { u64::from(change(&(bits as u8))) } else { bits }
}

/// Rust leaves these to the C library, as gcc's build does.
macro_rules! math_on {
    ($name:ident, $float:ty) => {
        fn $name(function: Math, x: $float, y: $float) -> $float {
            match function {
                Math::Sqrt => x.sqrt(),
                Math::Cbrt => x.cbrt(),
                Math::Pow => x.powf(y),
                Math::Fabs => x.abs(),
                Math::Floor => x.floor(),
                Math::Ceil => x.ceil(),
                Math::Round => x.round(),
                Math::Trunc => x.trunc(),
                Math::Fmod => x % y,
                Math::Fmin => x.min(y),
                Math::Fmax => x.max(y),
                Math::Hypot => x.hypot(y),
                Math::Exp => x.exp(),
                Math::Log => x.ln(),
                Math::Log2 => x.log2(),
                Math::Log10 => x.log10(),
                Math::Sin => x.sin(),
                Math::Cos => x.cos(),
                Math::Tan => x.tan(),
                Math::Asin => x.asin(),
                Math::Acos => x.acos(),
                Math::Atan => x.atan(),
                Math::Atan2 => x.atan2(y),
                Math::Sinh => x.sinh(),
                Math::Cosh => x.cosh(),
                Math::Tanh => x.tanh(),
                Math::Exp2 => x.exp2(),
                Math::Rint => x.round_ties_even(),
                Math::Copysign => x.copysign(y),
            }
        }
    };
}

math_on!(single, f32);
math_on!(double, f64);
