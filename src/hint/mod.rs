//! Turns a repair into mistakes, and each mistake into five steps of help.
