//! A grammar, and how to read one.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use crate::base::decode;
use crate::base::diagnostic::{Diagnostic, Error};
use crate::base::limits::{Limit, Limits};
use crate::base::source::Source;
use crate::generate::{Texts, Unspelled};
use crate::notation::{self, Notation, load};
use crate::parser::Tables;
use crate::parser::oracle::{Oracle, Validity};
use crate::test::known;

/// A context-free grammar with the spellings of its tokens. Clones are cheap, and share its tables.
///
/// ```
/// use sentential::{Grammar, Validity};
///
/// let grammar: Grammar = "S -> ( S ) S | ε".parse()?;
/// assert_eq!(grammar.validity("(()) ()"), Validity::Valid);
/// assert_eq!(grammar.validity("(()"), Validity::Invalid);
/// # Ok::<(), sentential::Error>(())
/// ```
#[derive(Clone)]
pub struct Grammar(Arc<Shared>);

struct Shared {
    name: String,
    /// What it was read from.
    source: (Reader, Vec<u8>),
    tables: Arc<Tables>,
    warnings: Vec<Diagnostic>,
    texts: OnceLock<Result<Texts, Diagnostic>>,
    /// Idle oracles and generators, which keep what they have cached.
    idle_oracles: Mutex<Vec<Oracle>>,
    #[cfg(feature = "arbitrary")]
    idle_texts: Mutex<Vec<Texts>>,
}

fn borrowing<T, R>(
    idle: &Mutex<Vec<T>>,
    make: impl FnOnce() -> T,
    work: impl FnOnce(&mut T) -> R,
) -> R {
    let idle = || idle.lock().unwrap_or_else(PoisonError::into_inner);
    let taken = idle().pop();
    let mut tool = taken.unwrap_or_else(make);
    let result = work(&mut tool);
    idle().push(tool);
    result
}

impl Grammar {
    /// Reads a grammar file. Its extension gives its notation, or else its content does.
    ///
    /// # Errors
    ///
    /// If the file cannot be read, is no grammar, or passes a limit.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::reader().load(path)
    }

    /// A reader whose options can be set first.
    pub fn reader() -> Reader {
        Reader::default()
    }

    /// The notes and warnings from reading it.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.0.warnings
    }

    /// What a parser for this grammar has to do with a text.
    pub fn validity(&self, text: &str) -> Validity {
        self.with_oracle(|oracle| oracle.judge(text))
    }

    pub(crate) fn name(&self) -> &str {
        &self.0.name
    }

    pub(super) fn source(&self) -> &(Reader, Vec<u8>) {
        &self.0.source
    }

    /// The folder of the differences that are meant, in a corpus or else in the default one.
    pub(super) fn known_folder(&self, corpus: Option<&Path>) -> PathBuf {
        let default = std::env::var_os("SENTENTIAL_CORPUS").unwrap_or("corpus".into());
        known::grammar_folder(corpus.unwrap_or(default.as_ref()), self.name().as_ref())
            .join(known::FOLDER)
    }

    pub(crate) fn tables(&self) -> &Arc<Tables> {
        &self.0.tables
    }

    pub(crate) fn with_oracle<R>(&self, work: impl FnOnce(&mut Oracle) -> R) -> R {
        borrowing(&self.0.idle_oracles, || Oracle::new(self.tables().clone()), work)
    }

    /// The generator, to clone.
    pub(crate) fn texts(&self) -> Result<&Texts, Error> {
        let texts = self
            .0
            .texts
            .get_or_init(|| Texts::new(self.tables().clone(), Unspelled::Avoid, &mut Vec::new()));
        texts.as_ref().map_err(|error| error.clone().into())
    }

    #[cfg(feature = "arbitrary")]
    pub(crate) fn with_texts<R>(&self, work: impl FnOnce(&mut Texts) -> R) -> Result<R, Error> {
        let texts = self.texts()?;
        Ok(borrowing(&self.0.idle_texts, || texts.clone(), work))
    }
}

/// Reads a grammar from text, in the notation that its content shows.
impl std::str::FromStr for Grammar {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Self::reader().read("grammar", text)
    }
}

impl fmt::Debug for Grammar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Grammar").field("name", &self.0.name).finish_non_exhaustive()
    }
}

/// Reads grammars, with options.
///
/// ```
/// let yacc = "%token NUM \n %% \n list: NUM | list ',' NUM;";
/// let grammar = sentential::Grammar::reader().lexicon("%token NUM /[0-9]+/").read("list.y", yacc)?;
/// assert_eq!(grammar.validity("1, 22"), sentential::Validity::Valid);
/// # Ok::<(), sentential::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Reader {
    pub(super) notation: Option<Notation>,
    pub(super) start: Option<String>,
    pub(super) lexicons: Vec<Lexicon>,
    limits: Limits,
}

#[derive(Clone, Debug)]
pub(super) enum Lexicon {
    Text(String),
    File(PathBuf),
}

impl Reader {
    /// Sets the notation, whatever the name and the content say.
    pub fn notation(self, notation: Notation) -> Self {
        Self { notation: Some(notation), ..self }
    }

    /// Sets the start rule.
    pub fn start(self, rule: &str) -> Self {
        Self { start: Some(rule.to_owned()), ..self }
    }

    /// Adds spellings for tokens: `%token` and `%skip` lines, or the text of a flex file.
    pub fn lexicon(mut self, text: &str) -> Self {
        self.lexicons.push(Lexicon::Text(text.to_owned()));
        self
    }

    /// The same from a file.
    pub fn lexicon_file(mut self, path: impl AsRef<Path>) -> Self {
        self.lexicons.push(Lexicon::File(path.as_ref().to_owned()));
        self
    }

    /// Sets the sizes past which work on the grammar is refused.
    pub fn limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// Reads a grammar file.
    ///
    /// # Errors
    ///
    /// If a file cannot be read, is no grammar, or passes a limit.
    pub fn load(&self, path: impl AsRef<Path>) -> Result<Grammar, Error> {
        self.read(&load::name(path.as_ref()), load::bytes(path.as_ref(), &self.limits)?)
    }

    /// Reads a grammar from text or bytes. `name` stands in messages, and its extension counts.
    ///
    /// # Errors
    ///
    /// If it is no grammar, or passes a limit.
    pub fn read(&self, name: &str, content: impl AsRef<[u8]>) -> Result<Grammar, Error> {
        let (limits, mut warnings) = (self.limits, Vec::new());
        limits.allow(Limit::FileSize, content.as_ref().len(), name)?;
        let lexicon = |lexicon: &Lexicon| match lexicon {
            Lexicon::Text(text) => decode::document("lexicon", text.as_bytes(), &mut warnings),
            Lexicon::File(path) => load::source(path, &limits, &mut warnings),
        };
        let lexicons = self.lexicons.iter().map(lexicon).collect::<Result<Vec<Source>, _>>()?;
        let options = notation::Options {
            notation: self.notation,
            start: self.start.clone(),
            lexicons,
            limits,
        };
        let loaded =
            notation::read(&decode::document(name, content.as_ref(), &mut warnings)?, &options)?;
        warnings.extend(loaded.notes);
        Ok(Grammar(Arc::new(Shared {
            name: name.to_owned(),
            source: (self.clone(), content.as_ref().to_vec()),
            tables: Arc::new(Tables::new(loaded.cfg, limits)),
            warnings,
            texts: OnceLock::new(),
            idle_oracles: Mutex::default(),
            #[cfg(feature = "arbitrary")]
            idle_texts: Mutex::default(),
        })))
    }
}
