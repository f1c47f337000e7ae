//! Yacc files, and the trees that they get.

mod bison;
