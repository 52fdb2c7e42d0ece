//! Input that is made up while the program runs.

use c::Span;

use c::format::scan::Conversion;

/// Asked for more input whenever a read finds none left (for `%d` and its like: none but white space).
///
/// What is appended later can change how earlier text reads (`1` and then `2` is `12`), so end each value with its
/// separator, and run the finished input again before trusting it.
pub trait Draw {
    /// Appends to `input`. Appending nothing ends the input for good.
    fn draw(&mut self, request: &Request, input: &mut Vec<u8>);
}

#[derive(Clone, Copy, Debug)]
pub struct Request<'a> {
    pub want: Want<'a>,
    pub call: Span,
    /// The argument that receives the value, or else the call.
    pub target: Span,
    /// What follows in the call's format; empty for the last directive, and where there is no format.
    pub rest: &'a [u8],
    /// Whether the program looks at the call's result, and so may be waiting for the end of the input.
    pub result_used: bool,
    /// For a string or a line, the bytes that its array has room for, the NUL included.
    pub room: Option<usize>,
}

#[derive(Clone, Copy, Debug)]
pub enum Want<'a> {
    Conversion(Conversion<'a>),
    /// A character that the format spells out.
    Literal(u8),
    /// `getchar`
    Char,
    /// `gets` and `fgets`
    Line,
    /// The arguments and the files, packed.
    Preamble,
}

impl<F: FnMut(&Request, &mut Vec<u8>)> Draw for F {
    fn draw(&mut self, request: &Request, input: &mut Vec<u8>) {
        self(request, input);
    }
}
