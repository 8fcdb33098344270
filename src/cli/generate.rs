//! `sentential generate`.

use std::path::PathBuf;

use super::context::Context;
use super::options::ReadArgs;
use super::status::Status;
use crate::base::choices::{Rng, stable_hash};
use crate::base::diagnostic::{Diagnostic, Result};
use crate::base::files;
use crate::base::wording::count;
use crate::generate::{Flat, Length, Sentence, Strategy, Stream, Texts, Unspelled};
use crate::lexer::token_names;
use crate::lexer::{Spacing, Style};
use crate::report::sentence;

/// Generate sentences of a grammar, or near misses that are not
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  sentential generate grammars/json.cfg -n 20
  sentential generate grammars/json.cfg --invalid --json
  sentential generate grammars/expressions.cfg --strategy uniform --length 9
  sentential generate gram.y --lexicon scan.l --strategy cover --out seeds")]
pub struct Args {
    /// The grammar, or - for standard input
    grammar: PathBuf,
    /// How many [default: 10, or the whole covering set]
    #[arg(short = 'n', long = "count", value_name = "N")]
    count: Option<usize>,
    /// Near misses, each rejected by the Earley parser
    #[arg(long)]
    invalid: bool,
    /// How to choose the sentences
    #[arg(long, default_value = "mixed")]
    strategy: Strategy,
    /// Exactly this many tokens
    #[arg(long, value_name = "N")]
    length: Option<usize>,
    /// At most this many tokens
    #[arg(long, value_name = "N")]
    max_length: Option<usize>,
    /// Write each text to a file of its own in this folder
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    #[command(flatten)]
    read: ReadArgs,
}

/// After this many sentences in a row without a text, there is taken to be none.
const MOST_FAILURES: usize = 1000;

pub fn run(args: &Args, context: &mut Context) -> Result<Status> {
    let tables = args.read.load(&args.grammar, context)?;
    let mut notes = Vec::new();
    let mut texts = Texts::new(tables.clone(), Unspelled::Use, &mut notes)?;
    context.out.diagnostics(&notes);
    let length = match (args.length, args.max_length) {
        (Some(length), Some(most)) if length > most => {
            return Err(Diagnostic::error("--length is greater than --max-length").into());
        }
        (Some(length), _) => Length::Exactly(length),
        (None, Some(most)) => Length::AtMost(most),
        // Earley has to reject each one, which on a long text of an ambiguous grammar is slow.
        (None, None)
            if args.invalid && matches!(args.strategy, Strategy::Mixed | Strategy::Plain) =>
        {
            Length::AtMost(2 * texts.plan().shortest_length() + 60)
        }
        (None, None) => Length::Any,
    };
    let wanted =
        args.count.unwrap_or(if args.strategy == Strategy::Cover { usize::MAX } else { 10 });
    let is_peg = tables.cfg().peg().is_some();
    let listed = if is_peg { wanted.saturating_mul(8).saturating_add(200) } else { wanted };
    let mut stream = Stream::new(texts.plan(), args.strategy, length, listed)?;
    let mut sink = Sink {
        args,
        as_lines: !context.json && args.out.is_none(),
        context,
        made: 0,
        broken_lines: false,
    };
    let varied = tables.cfg().lexicon().is_declared() && args.strategy != Strategy::Shortest;
    texts.most = stream.most;
    texts.style = Style {
        spacing: if varied { Spacing::Varied } else { Spacing::Spaced },
        vary_tokens: varied,
        one_line: sink.as_lines,
    };
    // Spelling has a stream of its own, so that the tokens are the same in every output format.
    let mut deriving = Rng::for_case(sink.context.seed, 0);
    let mut spelling = Rng::for_case(sink.context.seed, 1);
    let is_flat = args.strategy == Strategy::Plain
        && args.length.is_none()
        && !args.invalid
        && !texts.is_steered()
        && texts.follows_derivations();
    if let Some(mut flat) = is_flat.then(|| Flat::new(texts.plan(), stream.most)).flatten() {
        while sink.wants(wanted) {
            sink.put(flat.next(&mut deriving), &mut texts)?;
        }
    }
    let mut sentence = Sentence::default();
    let mut failures = 0;
    let mut left_out = 0;
    while sink.wants(wanted)
        && (failures < MOST_FAILURES || stream.is_finite())
        && stream.next(&mut deriving, &mut sentence)
    {
        // An adjustment would change the chances, so a sentence that needs one is left out.
        if is_peg && args.strategy == Strategy::Uniform {
            sentence.derivation.clear();
        }
        match text_of(args, &mut texts, &sentence, &mut spelling) {
            Some(text) => failures = sink.put(text.as_bytes(), &mut texts).map(|()| 0)?,
            None => (failures, left_out) = (failures + 1, left_out + 1),
        }
    }
    sink.finish(wanted, stream.is_finite(), left_out, is_peg)
}

/// Where the texts go.
struct Sink<'a> {
    args: &'a Args,
    context: &'a mut Context,
    as_lines: bool,
    made: usize,
    broken_lines: bool,
}

impl Sink<'_> {
    fn wants(&self, wanted: usize) -> bool {
        self.made < wanted && !self.context.out.is_closed()
    }

    fn put(&mut self, text: &[u8], texts: &mut Texts) -> Result<()> {
        self.made += 1;
        if let Some(folder) = &self.args.out {
            files::write(
                &folder.join(format!("{:06}-{:08x}.txt", self.made, stable_hash(text) as u32)),
                text,
            )?;
        }
        if self.context.json {
            let cfg = texts.oracle.cfg().clone();
            let text = String::from_utf8_lossy(text);
            let tokens = token_names(&cfg, &mut texts.oracle.lexer, &text);
            self.context.out.bare_json(&sentence::text_json(&tokens, &text));
        } else if self.as_lines {
            self.broken_lines |= text.contains(&b'\n');
            self.context.out.input_line(text);
        }
        Ok(())
    }

    fn finish(self, wanted: usize, finite: bool, left_out: usize, is_peg: bool) -> Result<Status> {
        let short = self.wants(wanted);
        let made = self.made;
        let args = self.args;
        let out = &mut self.context.out;
        let noun = if args.invalid { "invalid text" } else { "sentence" };
        if short && (made == 0 || !finite) {
            let why = if args.invalid {
                "every near miss tried was valid, or too long"
            } else if is_peg {
                "the start rule matches none of those tried"
            } else {
                "the lexer would join or misread the tokens of every one tried"
            };
            return Err(Diagnostic::error(format!(
                "found no {}{noun}: {why}",
                if made == 0 { "" } else { "further " }
            ))
            .into());
        }
        if left_out > 0 && finite && !args.invalid {
            let why = if is_peg {
                "the start rule does not match them"
            } else {
                "no text lexes to their tokens"
            };
            out.note(format_args!("{} left out: {why}", count(left_out, "sentence")));
        } else if short && args.count.is_some() {
            out.note(format_args!("this strategy has only {}", count(made, noun)));
        }
        if self.broken_lines {
            out.note("some texts have line breaks of their own; --json and --out keep them apart");
        }
        if let Some(folder) = &args.out {
            out.note(format_args!("wrote {} to {}", count(made, noun), folder.display()))
        }
        Ok(Status::Holds)
    }
}

fn text_of(
    args: &Args,
    texts: &mut Texts,
    sentence: &Sentence,
    choices: &mut Rng,
) -> Option<String> {
    if !args.invalid {
        // An adjustment changes the length, and its tokens are characters.
        let text = texts.write(sentence, choices)?;
        let length = text.chars().count();
        let fits = args.length.is_none_or(|exact| exact == length)
            && args.max_length.is_none_or(|most| length <= most);
        return (fits || texts.adjuster.is_none()).then_some(text);
    }
    (0..8).find_map(|_| {
        let text = texts.spoil(sentence, choices)?.text;
        let tokens = texts
            .oracle
            .lexer
            .pieces(&text)
            .iter()
            .filter(|piece| piece.kind != crate::lexer::PieceKind::Skipped)
            .count();
        (args.length.is_none_or(|length| tokens == length) && tokens <= texts.most).then_some(text)
    })
}
