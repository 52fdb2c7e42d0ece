//! Valid inputs, made from the reference, and the search among them for one on which a program fails.
