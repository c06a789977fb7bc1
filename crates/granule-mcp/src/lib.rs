//! Solvers for the mixed complementarity problem of frictional contact.
