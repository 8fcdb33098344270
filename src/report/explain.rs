//! Explanations of conflicts and ambiguity.
