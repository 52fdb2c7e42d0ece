//! `verifix grade`: a whole class at once.
