//! The search for a small, proved repair.
