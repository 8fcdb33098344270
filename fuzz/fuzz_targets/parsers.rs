//! Every parser of one grammar against the others. `SENTENTIAL_GRAMMAR` names it; JSON by default.
#![no_main]

use std::cell::RefCell;
use std::sync::LazyLock;

use sentential::__private::Parsers;
use sentential::{Error, Grammar};

static GRAMMAR: LazyLock<Result<Grammar, Error>> =
    LazyLock::new(|| match std::env::var_os("SENTENTIAL_GRAMMAR") {
        Some(path) => Grammar::load(path),
        None => Grammar::reader().read("json.cfg", include_str!("../../grammars/json.cfg")),
    });
static PARSERS: LazyLock<Parsers> =
    LazyLock::new(|| Parsers::new(GRAMMAR.as_ref().expect("the target has started")));

type Comparer = Box<dyn FnMut(&str)>;

thread_local! {
    static COMPARE: RefCell<Comparer> = RefCell::new(Box::new(PARSERS.comparer()));
}

sentential::fuzz_grammar!(GRAMMAR.clone(), |input| COMPARE
    .with_borrow_mut(|compare| compare(input.text())));
