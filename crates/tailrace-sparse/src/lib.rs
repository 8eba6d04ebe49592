//! Sparse LDLᵀ for matrices whose pattern repeats every stage.
