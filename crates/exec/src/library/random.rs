//! `rand`, as glibc has it: each number is the sum of those 3 and 31 before it.

use c::library::Library;

use crate::cell::Cell;
use crate::code::LibraryCall;
use crate::machine::Run;
use crate::stop::Step;

const LAG: usize = 31;
const SHORT_LAG: usize = 3;
/// So many numbers are thrown away after seeding.
const WARM_UP: usize = 310;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Random {
    numbers: [u32; LAG],
    next: usize,
    is_seeded: bool,
}

impl Random {
    fn seeded(seed: u32) -> Self {
        let mut random: Self = Self { numbers: [seed.max(1); LAG], next: 0, is_seeded: true };
        for at in 1..LAG {
            random.numbers[at] = (16807 * i64::from(random.numbers[at - 1] as i32)).rem_euclid(i32::MAX.into()) as u32;
        }
        (0..WARM_UP).for_each(|_| _ = random.draw());
        random
    }

    fn draw(&mut self) -> u32 {
        let ahead: usize = (self.next + SHORT_LAG) % LAG;
        self.numbers[ahead] = self.numbers[ahead].wrapping_add(self.numbers[self.next]);
        self.next = (self.next + 1) % LAG;
        self.numbers[ahead] >> 1
    }
}

impl Run<'_> {
    pub(super) fn draw_random(&mut self, call: &LibraryCall) -> Step<Cell> {
        if call.function == Library::Srand {
            self.state.random = Random::seeded(self.number(call, 0)? as u32);
            self.clock.steps += WARM_UP as u64;
            return Ok(Cell::default());
        }
        if !self.state.random.is_seeded {
            self.state.random = Random::seeded(1);
            // A compared function's next call would get other numbers.
            self.state.is_inconclusive |= self.code.driver_start.is_some();
        }
        Ok(Cell::new(self.state.random.draw().into()))
    }
}
