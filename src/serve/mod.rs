//! `verifix serve`: checks for students who cannot read the references.
