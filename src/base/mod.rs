//! What every layer shares: a place in a file, a whole input, when two outputs are the same, and `ulimit`.

mod compare;
mod ending;
mod margin;
mod math;
pub mod preamble;
mod span;
pub mod ulimit;

pub use compare::{Compare, Space, is_space};
pub use ending::Ending;
pub use margin::Margin;
pub use math::Math;
pub use preamble::{NEXT_CALL, PROGRAM, Preamble};
pub use span::Span;
