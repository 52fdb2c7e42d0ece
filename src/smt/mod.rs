//! Terms, and the solver that decides them.
