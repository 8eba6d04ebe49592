//! A primal-dual interior-point method for nonlinear programs.
