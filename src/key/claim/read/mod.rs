//! The text of each kind of claim, read as one grammar's symbols, rules and actions.

pub mod forms;
pub mod grid;
pub mod items;
pub mod ll_cell;
pub mod lr_table;
pub mod set_assertion;
pub mod set_chain;
pub mod set_id;
pub mod set_members;
pub mod set_statement;
pub mod shapes;
pub mod trace_action;
pub mod trace_rows;
pub mod trace_stack;
pub mod word;
