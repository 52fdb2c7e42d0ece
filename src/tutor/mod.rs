//! `verifix watch`, `demo`, `list` and `start`.
