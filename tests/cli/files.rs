//! Files as editors and word processors save them.

use super::rules;
use crate::common::Folder;

const GRAMMAR: &str =
    "Expressão -> Expressão '+' Termo | Termo\nTermo -> \"número\" | ( Expressão )\n";

fn read(name: &str, bytes: impl AsRef<[u8]>) -> String {
    rules(&Folder::with(name, bytes).run(&["analyze", name, "--json"]).exits(0))
}

fn utf16(text: &str, encode: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(encode).collect()
}

#[test]
fn a_grammar_reads_the_same_however_it_was_saved() {
    let marked = format!("\u{feff}{GRAMMAR}");
    let variants = [
        marked.clone().into_bytes(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(GRAMMAR, u16::to_le_bytes),
        GRAMMAR.chars().map(|c| c as u8).collect(),
        GRAMMAR.replace('\n', "\r\n").into(),
        GRAMMAR.replace('\n', "\r").into(),
        GRAMMAR.replace(' ', "\u{a0}").into(),
        GRAMMAR.replace("'+'", "‘+’").replace("\"número\"", "“número”").into(),
        GRAMMAR.replacen('ã', "a\u{303}", 2).replace('ú', "u\u{301}").into(),
        format!("Lista de exercícios 2\n\n{GRAMMAR}").into(),
    ];
    for (at, variant) in variants.iter().enumerate() {
        assert_eq!(read("g.cfg", variant), read("g.cfg", GRAMMAR), "variant {at}");
    }
    let yacc = "%token A\n%%\ns: A '+' s | ;\n";
    for variant in [
        utf16(&format!("\u{feff}{yacc}"), u16::to_le_bytes),
        yacc.replace('\n', "\r").replace(' ', "\u{a0}").replace("'+'", "‘+’").into(),
        format!("My grammar\n{yacc}").into(),
    ] {
        assert_eq!(read("g.y", variant), read("g.y", yacc));
    }
}

#[test]
fn an_arrow_or_an_epsilon_settles_the_code_page() {
    use encoding_rs::{BIG5, EUC_KR, GBK, SHIFT_JIS, WINDOWS_1253};
    for (encoding, arrow) in
        [(GBK, "→"), (EUC_KR, "→"), (SHIFT_JIS, "→"), (BIG5, "→"), (WINDOWS_1253, "->")]
    {
        assert_eq!(
            read("g.cfg", encoding.encode(&format!("S {arrow} a S | ε")).0),
            "S → a S; S → ε",
            "{encoding:?}"
        );
    }
}

#[test]
fn an_input_is_decoded_but_its_text_is_never_normalised() {
    let folder = Folder::with("g.cfg", "S -> é S | é");
    for (bytes, code) in [
        ("é é".as_bytes(), 0),
        ("\u{feff}é é".as_bytes(), 0),
        (&utf16("\u{feff}é é", u16::to_le_bytes), 0),
        ("é e\u{301}".as_bytes(), 1),
    ] {
        folder.feed(&["parse", "g.cfg"], bytes).exits(code);
    }
    // Where the grammar describes real text, every byte after a byte order mark counts.
    folder.write("real.cfg", "%skip none\nS -> é | 'a\\r\\n'");
    for (bytes, code) in
        [("a\r\n".as_bytes(), 0), (b"a\n", 1), ("\u{feff}é".as_bytes(), 0), (b"\xe9", 1)]
    {
        folder.feed(&["parse", "real.cfg"], bytes).exits(code);
    }
}

#[test]
fn completions_and_the_man_page() {
    Folder::new().run(&["completions", "bash"]).exits(0).prints("--reject-pattern");
    let folder = Folder::new();
    folder.run(&["man"]).exits(0).prints(".TH sentential 1");
    folder.run(&["man", "--out", "man1"]).exits(0);
    assert!(folder.read("man1/sentential-check.1").contains("deny"));
}

#[cfg(unix)]
#[test]
fn a_write_that_fails_leaves_no_part_of_a_file() {
    let folder = Folder::with("g.cfg", "S -> a | a b");
    let script = format!(
        "trap '' XFSZ; ulimit -f 0; exec '{}' check g.cfg --deny lost",
        crate::common::BINARY
    );
    let output = std::process::Command::new("sh")
        .args(["-c", &script])
        .current_dir(folder.path())
        .output()
        .unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert!(
        String::from_utf8_lossy(&output.stdout).contains("a b")
            && String::from_utf8_lossy(&output.stderr).contains("cannot write")
    );
    assert_eq!(std::fs::read_dir(folder.path().join("corpus/g/accept")).unwrap().count(), 0);
}

#[test]
fn runs_at_once_save_the_same_files() {
    let folder = Folder::with("g.cfg", "S -> a | a b");
    std::thread::scope(|scope| {
        (0..6).for_each(|_| {
            drop(scope.spawn(|| {
                folder.run(&["check", "g.cfg", "--deny", "lost", "--cases", "50"]).exits(1)
            }))
        })
    });
    let saved = std::fs::read_dir(folder.path().join("corpus/g/accept"))
        .unwrap()
        .map(|file| std::fs::read_to_string(file.unwrap().path()).unwrap());
    assert_eq!(saved.collect::<Vec<_>>(), ["a b"]);
}
