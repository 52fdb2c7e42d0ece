//! A program as a control-flow automaton with symbolic edges.
