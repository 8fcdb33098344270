//! Answer keys: their claims, and a judge for each kind.
