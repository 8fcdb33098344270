//! Bytes to text, however an editor saved them.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{
    BIG5, EUC_JP, EUC_KR, Encoding, GBK, SHIFT_JIS, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252,
    WINDOWS_1253,
};

use super::diagnostic::{Diagnostic, Result};
use super::source::Source;

/// Decodes a document (a grammar, a key) and turns its line ends into `\n`.
///
/// An encoding that had to be guessed is named in `notes`.
pub fn document(name: &str, bytes: &[u8], notes: &mut Vec<Diagnostic>) -> Result<Source> {
    let mut text = text(name, bytes, notes)?;
    if text.contains('\r') {
        text = text.replace("\r\n", "\n").replace('\r', "\n");
    }
    // DOS editors end a file with Ctrl-Z.
    text.truncate(text.trim_end_matches('\u{1a}').len());
    Ok(Source::new(name, text))
}

/// Decodes bytes and changes nothing else.
pub fn text(name: &str, bytes: &[u8], notes: &mut Vec<Diagnostic>) -> Result<String> {
    let binary =
        || Diagnostic::error(format!("{name} is not a text file")).help("save it as UTF-8 text");
    let marked =
        Encoding::for_bom(bytes).or_else(|| unmarked_utf16(bytes).map(|encoding| (encoding, 0)));
    let text = match marked {
        Some((encoding, mark)) if encoding != UTF_8 => encoding
            .decode_without_bom_handling_and_without_replacement(&bytes[mark..])
            .ok_or_else(binary)?
            .into_owned(),
        _ => {
            let bytes = &bytes[marked.map_or(0, |(_, mark)| mark)..];
            match std::str::from_utf8(bytes) {
                Ok(text) => text.to_owned(),
                Err(_) if bytes.contains(&0) => return Err(binary().into()),
                Err(error) => legacy(name, bytes, error.valid_up_to(), notes),
            }
        }
    };
    let odd = text.bytes().filter(|byte| matches!(byte, 0..=8 | 14..=25 | 28..=31)).count();
    if text.contains('\0') || odd > 4 + text.len() / 50 {
        return Err(binary().into());
    }
    Ok(text)
}

/// UTF-16 without a mark shows in the zero halves of its ASCII characters.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let zeros = |half: usize| {
        bytes.iter().take(4096).skip(half).step_by(2).filter(|&&byte| byte == 0).count()
    };
    let even = zeros(0);
    let odd = zeros(1);
    let units = bytes.len().min(4096) / 2;
    let likely = bytes.len().is_multiple_of(2)
        && even.max(odd) * 3 > units
        && even.min(odd) * 8 <= even.max(odd);
    likely.then_some(if odd > even { UTF_16LE } else { UTF_16BE })
}

fn legacy(name: &str, bytes: &[u8], first_bad: usize, notes: &mut Vec<Diagnostic>) -> String {
    let lossy = String::from_utf8_lossy(bytes);
    let broken = lossy.matches('\u{fffd}').count();
    let whole = lossy.chars().filter(|c| !c.is_ascii()).count() - broken;
    let line = bytes[..first_bad].iter().filter(|&&byte| byte == b'\n').count() + 1;
    if whole > broken * 2 {
        let message = format!("{name}:{line}: some bytes are not UTF-8, and were read as U+FFFD");
        notes.push(Diagnostic::warning(message));
        return lossy.into_owned();
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(bytes, true);
    let guess = detector.guess(None, Utf8Detection::Deny);
    // A few stray quotes and spaces from a word processor are too little for the detector.
    let punctuation = bytes.iter().all(|byte| matches!(byte, ..0x80 | 0x85 | 0x91..=0x97 | 0xa0));
    // So are a grammar's few arrows, but no wrong encoding makes arrows of them.
    let rivals = [
        WINDOWS_1253,
        EUC_JP,
        BIG5,
        EUC_KR,
        SHIFT_JIS,
        GBK,
        if punctuation { WINDOWS_1252 } else { guess },
    ];
    let encoding =
        rivals.into_iter().max_by_key(|&encoding| grammar_signs(encoding, bytes)).unwrap_or(guess);
    let message = format!("{name}:{line}: this is not UTF-8, and was read as {}", encoding.name());
    notes.push(Diagnostic::note(message).help("if that is wrong, save the file as UTF-8"));
    encoding.decode_without_bom_handling(bytes).0.into_owned()
}

/// The arrows and empty bodies that some bytes have in an encoding.
fn grammar_signs(encoding: &'static Encoding, bytes: &[u8]) -> usize {
    let Some(text) = encoding.decode_without_bom_handling_and_without_replacement(bytes) else {
        return 0;
    };
    let is_body = |&(at, sign): &(usize, &str)| {
        text[..at].trim_end().ends_with(['|', '>', '=', '→'])
            && !text[at + sign.len()..].starts_with(char::is_alphanumeric)
    };
    text.matches('→').count() + text.match_indices(['ε', 'λ']).filter(is_body).count()
}
