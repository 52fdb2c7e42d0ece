//! One check from text to answer, in a child process that streams events.
