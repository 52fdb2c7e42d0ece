//! A pointer names an object and an offset into it, so that every access can be checked.
//!
//! ```text
//!  63   62    61 ........ 53   52 ..... 32   31 ............... 0
//!   0   heap    generation        slot         offset + ORIGIN
//! ```
//!
//! A slot's generation grows each time that it is reused, which exposes a pointer that outlived its object.

const SLOT_BITS: u32 = 21;
const GENERATIONS: u32 = 1 << 9;
const HEAP: u32 = 1 << 30;
/// Leaves room below an object's start, and makes a pointer that is cut down to an `int` look like an address.
const ORIGIN: u32 = 0x7654_3210;

/// Added to an address, these make it a smaller `int`, and a negative one of either size; and likewise a `char`.
pub const OTHER_ADDRESSES: [u64; 3] = [0x8b00_0050, 0x8800_80e0, 0x1111_8080];

pub const MOST_SLOTS: usize = 1 << SLOT_BITS;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Pointer(pub u64);

impl Pointer {
    pub const NULL: Self = Self(0);

    pub fn to_start(slot: usize, generation: u32, on_heap: bool) -> Self {
        let tag = slot as u32 | (generation % GENERATIONS) << SLOT_BITS | if on_heap { HEAP } else { 0 };
        Self(u64::from(tag) << 32 | u64::from(ORIGIN))
    }

    /// All but the offset.
    #[inline(always)]
    pub fn tag(self) -> u32 {
        (self.0 >> 32) as u32
    }

    #[inline(always)]
    pub fn slot(self) -> usize {
        self.tag() as usize % MOST_SLOTS
    }

    pub fn is_on_heap(self) -> bool {
        self.tag() & HEAP != 0
    }

    #[inline(always)]
    pub fn offset(self) -> i64 {
        i64::from(self.0 as u32) - i64::from(ORIGIN)
    }

    /// A quicker `moved`, for a step within an array.
    #[inline(always)]
    pub fn advanced(self, bytes: u32) -> Self {
        Self(self.0 >> 32 << 32 | u64::from((self.0 as u32).saturating_add(bytes)))
    }

    /// However far it moves, it never comes to name another object.
    #[inline(always)]
    pub fn moved(self, bytes: i64) -> Self {
        let low = i64::from(self.0 as u32).saturating_add(bytes).clamp(0, i64::from(u32::MAX));
        Self(self.0 >> 32 << 32 | low as u64)
    }
}
