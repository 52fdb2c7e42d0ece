//! The interpreter: runs a typed program exactly as gcc's build would, and stops at undefined behaviour.
