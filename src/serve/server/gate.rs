//! Limits on how often, and how many at once, users may connect.

use std::collections::HashMap;
use std::time::{Duration, Instant};

use super::User;
use crate::serve::protocol::{Reason, Refusal};

const BURST: u32 = 60;
const PER_SECOND: u32 = 5;
const CONNECTIONS_PER_USER: usize = 8;
/// Well under the usual limit of 1,024 open files.
const CONNECTIONS: usize = 512;

#[derive(Default)]
pub struct Gate {
    users: HashMap<User, Visitor>,
    open: usize,
}

struct Visitor {
    open: usize,
    /// When their requests so far would have been paid off at the steady rate.
    paid_until: Instant,
}

impl Gate {
    /// Each success needs a `leave`.
    pub fn enter(&mut self, user: User, now: Instant) -> Result<(), Refusal> {
        let price = Duration::from_secs(1) / PER_SECOND;
        let visitor = self.users.entry(user).or_insert(Visitor { open: 0, paid_until: now });
        if visitor.paid_until.saturating_duration_since(now) >= price * BURST {
            return Err(Reason::Rate.because(format!(
                "you have sent the server too many requests; it takes {PER_SECOND} a second. Wait a moment"
            )));
        }
        if visitor.open >= CONNECTIONS_PER_USER {
            return Err(Reason::Busy.because(format!(
                "you have {CONNECTIONS_PER_USER} requests open on the server, which is the most. Let one finish"
            )));
        }
        if self.open >= CONNECTIONS {
            return Err(Reason::Busy.because("the server is full. Try again in a moment"));
        }
        visitor.paid_until = visitor.paid_until.max(now) + price;
        visitor.open += 1;
        self.open += 1;
        Ok(())
    }

    pub fn leave(&mut self, user: User) {
        self.users.entry(user).and_modify(|visitor| visitor.open -= 1);
        self.open -= 1;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_flood_is_refused_for_a_while_and_costs_others_nothing() {
        let (mut gate, start) = (Gate::default(), Instant::now());
        let mut visit = |user, now| gate.enter(user, now).map(|()| gate.leave(user)).map_err(|refusal| refusal.reason);
        assert_eq!((0..1000).filter(|_| visit(1, start).is_ok()).count(), BURST as usize);
        assert_eq!(visit(1, start), Err(Reason::Rate));
        assert_eq!(visit(2, start), Ok(()));
        let later = start + Duration::from_secs(1);
        assert_eq!((0..1000).filter(|_| visit(1, later).is_ok()).count(), PER_SECOND as usize);
    }

    #[test]
    fn open_connections_are_capped_for_each_user_and_for_all() {
        let (mut gate, now) = (Gate::default(), Instant::now());
        assert_eq!((0..20).filter(|_| gate.enter(0, now).is_ok()).count(), CONNECTIONS_PER_USER);
        assert_eq!((1..1000).filter(|&user| gate.enter(user, now).is_ok()).count(), CONNECTIONS - CONNECTIONS_PER_USER);
        gate.leave(0);
        assert_eq!(gate.enter(0, now), Ok(()));
    }
}
