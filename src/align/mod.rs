//! The aligned automaton: nodes, edges and variables of two programs, paired.
