//! Why a value of Table 3 may differ, where two experiments share the reason.

pub const STEEPER: &str = "Likely the rolling bound, whose radius the paper does not define. These runs take the larger \
    of two readings, and `half-rolling` against `default` shows how far the smaller one moves the angle.";

pub const LESS_MERGED: &str = "Likely the force threshold. Table 2 lists 0.15 and 0.25 without saying which gave this \
    value, and these runs take the one that splits sooner.";
