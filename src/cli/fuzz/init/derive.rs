//! Works out how to call the parser of a pest, LALRPOP or grmtools grammar, where `--call` is not given.
//!
//! A public function that runs the generated parser comes first, since it also reaches the code that
//! builds on the parse. Without one, the target calls the generated parser itself.

use super::call::Call;
use super::exports::child;
use super::library::{Function, FunctionKind, Generated};
use super::owner::Owner;
use crate::base::diagnostic::{Diagnostic, Result};
use crate::base::wording::some_of;
use crate::grammar::Cfg;
use crate::notation::{LalrpopParser, Notation};

/// What the grammar says of the generated parser.
pub enum Generator {
    Pest,
    Lalrpop(Vec<LalrpopParser>),
    Grmtools,
}

pub struct Derived {
    pub call: Call,
    /// The rule at which the call starts, where the source tells.
    pub start: Option<String>,
}

/// A public function that runs the generated parser.
struct Entry<'a> {
    function: &'a Function,
    path: String,
    start: Option<String>,
}

pub fn refusal(why: &str) -> Diagnostic {
    Diagnostic::error(format!("the call cannot be derived: {why}"))
        .help("name any public fn(&str) -> Result<_, _> with --call, as in --call my_crate::parse")
}

/// The cargo feature of sentential that reads a generator's grammars.
pub fn feature(notation: Notation) -> Option<&'static str> {
    match notation {
        Notation::Pest => Some("pest"),
        Notation::Lalrpop => Some("lalrpop"),
        Notation::Grmtools => Some("grmtools"),
        _ => None,
    }
}

/// Unless `is_start_given`, the call may start at another rule than the grammar was read with.
pub fn derive(
    owner: &Owner,
    generator: &Generator,
    cfg: &Cfg,
    is_start_given: bool,
) -> Result<Derived> {
    if !owner.has_library {
        let why = format!("`{}` has no library, so a fuzz target cannot call it", owner.name);
        let help = "move the parser to src/lib.rs, or run the program with `sentential test`";
        return Err(refusal(&why).help(help).into());
    }
    let Some(parser) = owner.parser() else {
        let why = format!(
            "no module of `{}` has a parser that is generated from this grammar",
            owner.name
        );
        let entries = entries(owner, generator, None);
        return Err(with_suggestions(refusal(&why), owner, &entries).into());
    };
    let (entries, start) = (entries(owner, generator, parser.path.last()), &cfg[cfg.start()].name);
    let mut usable: Vec<_> = entries.iter().filter(|entry| only_parses(entry.function)).collect();
    let has_own_start = |entry: &&Entry<'_>| entry.start.as_ref().is_none_or(|own| own == start);
    if is_start_given || usable.iter().any(has_own_start) {
        usable.retain(has_own_start);
    }
    usable.sort_by_key(|entry| (entry.function.kind != FunctionKind::Free, entry.path.len()));
    if let Some(first) =
        usable.first().filter(|first| usable.iter().all(|it| it.start == first.start))
    {
        let call = match first.function.kind {
            FunctionKind::FromStr => Call::FromStr(first.path.clone()),
            FunctionKind::Free | FunctionKind::Method => Call::Function(first.path.clone()),
        };
        return Ok(Derived { call, start: first.start.clone() });
    }
    let call = match generator {
        Generator::Pest => pest_call(owner, parser, cfg),
        Generator::Lalrpop(all) => lalrpop_call(owner, parser, cfg, all),
        Generator::Grmtools => grmtools_call(owner, parser, cfg),
    };
    let call = call.map_err(|why| with_suggestions(refusal(&why), owner, &entries))?;
    Ok(Derived { call, start: None })
}

/// `parser` is the name of the generated type or module, if that was found.
fn entries<'a>(owner: &'a Owner, generator: &Generator, parser: Option<&String>) -> Vec<Entry<'a>> {
    let mut entries = Vec::new();
    for function in &owner.library.functions {
        let names = |word: &str| function.words.iter().any(|own| own == word);
        let mut starts: Vec<Option<String>> = match generator {
            Generator::Pest
                if parser.is_none_or(|name| names(name) || function.path.contains(name)) =>
            {
                let calls =
                    function.words.windows(3).filter(|it| it[0] == "parse" && it[1] == "Rule");
                calls.map(|call| Some(call[2].trim_start_matches("r#").to_owned())).collect()
            }
            Generator::Lalrpop(all) => {
                let used = all.iter().filter(|it| names(&format!("{}Parser", it.rule)));
                used.map(|it| Some(it.rule.clone())).collect()
            }
            Generator::Grmtools if parser.is_some_and(|name| names(name)) => vec![None],
            _ => Vec::new(),
        };
        starts.dedup();
        if let ([start], Some(path)) = (&starts[..], owner.library.path_of(function)) {
            entries.push(Entry {
                function,
                path: format!("{}::{path}", owner.name),
                start: start.clone(),
            });
        }
    }
    entries
}

/// Whether its names say that it parses its argument. Another may run it, or open it as a file.
fn only_parses(function: &Function) -> bool {
    let name = function.path.last().map_or("", String::as_str);
    let does_more =
        name.split('_').any(|word| ["and", "eval", "exec", "execute", "run"].contains(&word));
    let opens_file = name.ends_with("file")
        || ["file", "path"].iter().any(|word| function.parameter.contains(word))
        || function.words.iter().any(|word| ["File", "fs", "read_to_string"].contains(&&**word));
    (name.contains("parse") || name == "from_str") && !does_more && !opens_file
}

/// Lists the functions that run the parser, or else those that are named as if they did.
fn with_suggestions(refusal: Diagnostic, owner: &Owner, entries: &[Entry<'_>]) -> Diagnostic {
    let mut flags = Vec::new();
    for entry in entries.iter().filter(|entry| entry.function.kind != FunctionKind::FromStr) {
        let start = entry.start.as_ref().map_or(String::new(), |start| format!(" --start {start}"));
        flags.push(format!("`--call {}{start}`", entry.path));
    }
    if flags.is_empty() {
        let named = owner
            .library
            .functions
            .iter()
            .filter(|it| it.kind != FunctionKind::FromStr && only_parses(it));
        let paths = named.filter_map(|function| owner.library.path_of(function));
        flags.extend(paths.map(|path| format!("`--call {}::{path}`", owner.name)));
    }
    if flags.is_empty() {
        return refusal.help("add a `pub fn parse(text: &str) -> Result<_, _>` that runs the parser, and run this again");
    }
    refusal.help(format!("pass the function that parses, such as {}", some_of(flags, " or ", 6)))
}

fn public_path(owner: &Owner, item: &[String]) -> Result<String, String> {
    owner.public_path(item).ok_or_else(|| format!("`{}` is not public", item.join("::")))
}

fn pest_call(owner: &Owner, parser: &Generated, cfg: &Cfg) -> Result<Call, String> {
    let (start, is_anchored) = (&cfg[cfg.start()], cfg.is_anchored());
    let definition = start.span.as_ref().map_or("", |it| &it.source().text()[it.range().start..]);
    let is_silent =
        definition.split_once('=').is_some_and(|(_, body)| body.trim_start().starts_with('_'));
    if is_silent && !is_anchored {
        return Err(format!(
            "`{}` is silent and lacks `EOI`, so pest does not tell how much it matched",
            start.name
        ));
    }
    let module = &parser.path[..parser.path.len() - 1];
    Ok(Call::Pest {
        parser: public_path(owner, &parser.path)?,
        // As pest writes them, since a rule may be named by a keyword.
        rule: format!("{}::r#{}", public_path(owner, &child(module, "Rule"))?, start.name),
        is_anchored,
    })
}

fn lalrpop_call(
    owner: &Owner,
    module: &Generated,
    cfg: &Cfg,
    all: &[LalrpopParser],
) -> Result<Call, String> {
    let start = &cfg[cfg.start()].name;
    let own = all.iter().find(|it| it.rule == *start && it.is_exported);
    if !own.ok_or(format!("the rule `{start}` is not `pub`"))?.takes_only_text {
        return Err(format!("`{start}Parser` needs a lexer or further arguments"));
    }
    let parser = public_path(owner, &child(&module.path, &format!("{start}Parser")))?;
    Ok(Call::Lalrpop { parser, recovers: cfg.error_token().is_some() })
}

fn grmtools_call(owner: &Owner, parser: &Generated, cfg: &Cfg) -> Result<Call, String> {
    let lexer = owner.lexer().ok_or("the parser has no `lrlex_mod!` beside it")?;
    let grammar = cfg[cfg.start()].span.as_ref().map_or("", |span| span.source().text());
    let script = &owner.build_script;
    if script.matches("Visibility::Public)").count() < 2 {
        return Err("the build script does not make both generated modules public".to_owned());
    }
    if grammar.contains("%parse-param") {
        return Err("`parse` needs a further argument".to_owned());
    }
    if script.contains("mod_name") || script.contains("LexerTypes") {
        return Err("the build script gives the modules other names or types".to_owned());
    }
    Ok(Call::Grmtools {
        lexer: public_path(owner, &lexer.path)?,
        parser: public_path(owner, &parser.path)?,
        has_value: !script.contains("NoAction") && !grammar.contains("NoAction"),
    })
}
