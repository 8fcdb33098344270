//! Compiled code: operations on a stack of values, and the variables that they name.

use rustc_hash::{FxHashMap, FxHashSet};

use super::library::Callee;
use super::token::Token;
use super::value::{Code, Value, Variable};
use crate::base::id::IdVec;

/// Who can change a variable.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Storage {
    /// It lives for one action.
    Local,
    /// Only the actions, and it starts with this value.
    Own(Value),
    /// The parser and other files too.
    Shared,
}

#[derive(Debug)]
pub struct VariableInfo {
    pub storage: Storage,
    /// The variable of which it is a member.
    pub parent: Option<Variable>,
}

#[derive(Debug)]
pub struct Variables {
    pub all: IdVec<Variable, VariableInfo>,
    named: FxHashMap<(Option<Variable>, Token), Variable>,
}

impl Default for Variables {
    fn default() -> Self {
        let mut variables = Self { all: IdVec::default(), named: FxHashMap::default() };
        variables.named(None, &"errno".into(), Storage::Shared);
        variables
    }
}

impl Variables {
    pub const ERRNO: Variable = Variable(0);

    pub fn fresh(&mut self, storage: Storage) -> Variable {
        self.all.push(VariableInfo { storage, parent: None })
    }

    /// The global or the member with this name. `storage` counts only if it is new.
    pub fn named(&mut self, parent: Option<Variable>, name: &Token, storage: Storage) -> Variable {
        let entry = self.named.entry((parent, name.clone()));
        *entry.or_insert_with(|| self.all.push(VariableInfo { storage, parent }))
    }

    pub fn is_part_of(&self, part: Variable, whole: Variable) -> bool {
        std::iter::successors(Some(part), |&it| self.all[it].parent).any(|it| it == whole)
    }
}

/// The meaning of the names that flex and the grammar define.
pub trait Names {
    /// The number of a start condition.
    fn condition(&self, name: &str) -> Option<usize>;
    fn condition_count(&self) -> usize;
    /// The token of a C constant.
    fn token(&self, name: &str) -> Option<Code>;
    /// The token of a function such as Bison's `make_NUMBER`.
    fn constructor(&self, name: &str) -> Option<Code>;
    /// Whether this is `yyerror`, under the name that the grammar gives it.
    fn is_error_function(&self, name: &str) -> bool;
}

#[derive(Clone, Debug)]
pub enum Op {
    Push(Value),
    Pop,
    Load(Variable),
    /// Leaves the value on the stack.
    Store(Variable),
    Forget(Variable),
    /// Replaces a pointer by what it points to.
    Read,
    /// Pops a pointer, and stores the value below it there.
    Write,
    Unary(&'static str),
    Binary(Token),
    Jump(usize),
    JumpUnless(usize),
    /// Replaces so many arguments by the result.
    Call(Callee, usize),
    /// Returns from `yylex`.
    Return,
    /// The action is over, and scanning goes on.
    Finish,
    /// What happens from here is not known, for this reason.
    GiveUp(Token),
}

#[derive(Debug, Default)]
pub struct Program {
    pub ops: Vec<Op>,
    /// How many start conditions there are to enter.
    pub conditions: usize,
}

impl Program {
    /// The variables that it may change.
    pub fn changed(&self) -> impl Iterator<Item = Variable> + '_ {
        self.ops.iter().filter_map(|op| match *op {
            Op::Store(variable) | Op::Push(Value::Address(variable)) => Some(variable),
            _ => None,
        })
    }

    /// Whether the value that a variable has at an operation can still be read.
    pub fn is_live(&self, variable: Variable, from: usize) -> bool {
        let (mut pending, mut seen) = (vec![from], FxHashSet::default());
        while let Some(at) = pending.pop() {
            if !seen.insert(at) {
                continue;
            }
            match self.ops[at] {
                Op::Load(it) | Op::Push(Value::Address(it)) if it == variable => return true,
                Op::Store(it) if it == variable => {}
                Op::Return | Op::Finish | Op::GiveUp(_) => {}
                Op::Jump(to) => pending.push(to),
                Op::JumpUnless(to) => pending.extend([to, at + 1]),
                _ => pending.push(at + 1),
            }
        }
        false
    }
}
