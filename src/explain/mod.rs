//! Why a table has conflicts, and whether a grammar is ambiguous.
