//! `verifix assignment`: making an assignment, and finding what is wrong with one.
