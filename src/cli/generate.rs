//! `sentential generate`.

use std::path::PathBuf;

use super::options::ReadArgs;
use super::{Context, Status};
use crate::base::choices::{Rng, stable_hash};
use crate::base::diagnostic::{Diagnostic, Result};
use crate::base::words::count;
use crate::files;
use crate::generate::{Length, Sentence, Strategy, Stream, Texts, Unspelled};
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
        (None, most) => most.map_or(Length::Any, Length::AtMost),
    };
    let wanted =
        args.count.unwrap_or(if args.strategy == Strategy::Cover { usize::MAX } else { 10 });
    let mut stream = Stream::new(texts.plan(), args.strategy, length, wanted)?;
    let as_lines = !context.json && args.out.is_none();
    let varied = tables.cfg().lexicon().is_declared() && args.strategy != Strategy::Shortest;
    texts.most = stream.most;
    texts.style = Style {
        spacing: if varied { Spacing::Varied } else { Spacing::Spaced },
        vary_tokens: varied,
        one_line: as_lines,
    };
    // Spelling has a stream of its own, so that the tokens are the same in every output format.
    let (mut deriving, mut spelling) =
        (Rng::for_case(context.seed, 0), Rng::for_case(context.seed, 1));
    let (mut sentence, mut made, mut failures, mut left_out, mut broken_lines) =
        (Sentence::default(), 0, 0, 0, false);
    while made < wanted && !context.out.is_closed() && stream.next(&mut deriving, &mut sentence) {
        let Some(text) = text_of(args, &mut texts, &sentence, &mut spelling) else {
            (failures, left_out) = (failures + 1, left_out + 1);
            if failures == MOST_FAILURES && !stream.is_finite() {
                break;
            }
            continue;
        };
        (made, failures) = (made + 1, 0);
        if let Some(folder) = &args.out {
            files::write(
                &folder.join(format!("{made:06}-{:08x}.txt", stable_hash(text.as_bytes()) as u32)),
                text.as_bytes(),
            )?;
        }
        match (context.json, args.invalid) {
            (true, true) => context.out.bare_json(&sentence::text_json(
                tables.cfg(),
                &mut texts.oracle.lexer,
                &text,
            )),
            (true, false) => context.out.bare_json(&sentence::spelled_json(
                tables.cfg(),
                &sentence.tokens,
                &text,
            )),
            (false, _) if as_lines => {
                broken_lines |= text.contains('\n');
                context.out.raw((text + "\n").as_bytes());
            }
            _ => {}
        }
    }
    let (out, noun) = (&mut context.out, if args.invalid { "invalid text" } else { "sentence" });
    if made < wanted && !out.is_closed() && (made == 0 || !stream.is_finite()) {
        let why = if args.invalid {
            "every near miss tried was valid"
        } else {
            "the lexer would join or misread the tokens of every one tried"
        };
        return Err(Diagnostic::error(format!(
            "found no {}{noun}: {why}",
            if made == 0 { "" } else { "further " }
        ))
        .into());
    }
    if left_out > 0 && stream.is_finite() && !args.invalid {
        out.note(format_args!(
            "{} left out: no text lexes to their tokens",
            count(left_out, "sentence")
        ));
    } else if made < wanted && args.count.is_some() && !out.is_closed() {
        out.note(format_args!("this strategy has only {}", count(made, noun)));
    }
    if broken_lines {
        out.note("some texts have line breaks of their own; --json and --out keep them apart");
    }
    args.out.iter().for_each(|folder| {
        out.note(format_args!("wrote {} to {}", count(made, noun), folder.display()))
    });
    Ok(Status::Holds)
}

fn text_of(
    args: &Args,
    texts: &mut Texts,
    sentence: &Sentence,
    choices: &mut Rng,
) -> Option<String> {
    if !args.invalid {
        return texts.speller.spell(&sentence.tokens, texts.style, choices).map(str::to_owned);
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
