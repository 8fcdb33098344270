//! Word, Jupyter, Typst, text from a PDF, and the kinds of file that have no reader.

use std::io::{Cursor, Write};

use serde_json::Value;

use super::lines;
use crate::common::{Folder, Run, repository};

fn sample(name: &str) -> String {
    std::fs::read_to_string(repository(&format!("corpus/readers/{name}"))).unwrap()
}

fn archive(parts: &[(&str, &str)]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (path, text) in parts {
        archive.start_file(*path, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(text.as_bytes()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

fn word(xml: &str) -> Vec<u8> {
    archive(&[("word/document.xml", xml), ("word/styles.xml", xml), ("word/numbering.xml", xml)])
}

fn check(name: &str, content: impl AsRef<[u8]>, flags: &[&str]) -> Run {
    Folder::with(name, content).run(&[&["key", "check", name], flags].concat())
}

/// The lines of the right, the wrong and the unread claims.
fn verdicts(name: &str, content: impl AsRef<[u8]>) -> [Vec<u64>; 3] {
    let file = check(name, content, &["--json"]).json();
    ["right", "wrong", "unread"].map(|status| lines(&file, status))
}

/// The one claim that is not right, once a sample has been edited.
fn finding(name: &str, content: impl AsRef<[u8]>) -> Value {
    let file = check(name, content, &["--json"]).json();
    let claims = file["claims"].as_array().unwrap().iter();
    let findings: Vec<_> = claims.filter(|claim| claim["status"] != "right").collect();
    assert_eq!(findings.len(), 1, "{file}");
    findings[0].clone()
}

#[test]
fn word_is_read_with_its_fonts_lists_equations_and_tables() {
    let xml = sample("word-parts.xml");
    assert_eq!(verdicts("key.docx", word(&xml)), [vec![5, 6, 7, 10, 19, 21], vec![], vec![]]);
    let old_equation = r#"<w:object><w:OLEObject ProgID="Equation.3"/></w:object>"#;
    let edits = [
        ("<w:strike/>", "", "wrong", "at “FIRST(L) = {x, z, ε}”"),
        ("<m:t>$</m:t>", "<m:t>x</m:t>", "wrong", "at “FOLLOW(L)={x}”"),
        (">r4<", ">r5<", "wrong", "table 1, row 6"),
        ("<w:t>r4</w:t>", old_equation, "unread", "table 1, row 6"),
        ("<m:t>cS</m:t>", "<m:t>cc</m:t>", "wrong", "at “S ⇒_lm if CS ⇒_lm if cc ⇒_lm if c skip”"),
        ("% sentential: skip", "", "wrong", "at “FIRST(S) = {c}”"),
    ];
    for (from, to, status, place) in edits {
        let found = finding("key.docx", word(&xml.replace(from, to)));
        assert_eq!([&found["status"], &found["place"]], [status, place], "{from}");
    }
}

#[test]
fn in_word_a_table_of_tabs_ends_with_its_last_row() {
    let lines = ["S → a S | b", "Symbol\tFIRST\tFOLLOW", "S\t{a}\t{$}", "The grammar is LL(1)."];
    let paragraph =
        |line: &str| format!("<p><r><t>{}</t></r></p>", line.replace('\t', "</t><tab/><t>"));
    let xml = format!("<d>{}</d>", lines.map(paragraph).concat());
    assert_eq!(verdicts("key.docx", word(&xml)), [vec![3, 4], vec![3], vec![]]);
}

#[test]
fn an_archive_is_held_to_the_limits() {
    let deep = format!("<d>{}{}</d>", "<p>".repeat(50_000), "</p>".repeat(50_000));
    check("deep.docx", word(&deep), &[]).exits(2).notes("--max-nesting");
    let large = format!("<d>{}</d>", " ".repeat(200_000));
    for (name, part) in [("big.docx", "word/document.xml"), ("big.xlsx", "xl/sharedStrings.xml")] {
        let run = check(name, archive(&[(part, &large)]), &["--max-file-size", "100000"]);
        run.exits(2).notes("unpacked, passes the limit of 100,000 bytes");
    }
    let entities = r#"<!DOCTYPE d [<!ENTITY a "aa"><!ENTITY b "&a;&a;">]><d>&b;</d>"#;
    for bytes in [word(entities), word("<d>"), word("<d/>")[..60].to_vec(), b"S -> a".to_vec()] {
        check("key.docx", bytes, &[]).exits(2).notes("key.docx is damaged");
    }
}

#[cfg(feature = "xlsx")]
#[test]
fn a_workbook_names_the_sheet_and_the_row() {
    let sheet = |rows: &[&str]| {
        let row = |(at, text)| {
            format!(r#"<row r="{at}"><c r="A{at}" t="inlineStr"><is><t>{text}</t></is></c></row>"#)
        };
        format!(
            "<worksheet><sheetData>{}</sheetData></worksheet>",
            (1..).zip(rows).map(row).collect::<String>()
        )
    };
    let relation = |id, kind, target| {
        let kind =
            format!("http://schemas.openxmlformats.org/officeDocument/2006/relationships/{kind}");
        format!(r#"<Relationship Id="{id}" Type="{kind}" Target="{target}"/>"#)
    };
    let list =
        |relations: &[String]| format!("<Relationships>{}</Relationships>", relations.concat());
    let book = archive(&[
        ("_rels/.rels", &list(&[relation("r", "officeDocument", "xl/workbook.xml")])),
        (
            "xl/workbook.xml",
            r#"<workbook xmlns:r="http://schemas.openxmlformats.org/officeDocument/2006/relationships"><sheets>
            <sheet name="One" sheetId="1" r:id="a"/><sheet name="Two" sheetId="2" r:id="b"/></sheets></workbook>"#,
        ),
        (
            "xl/_rels/workbook.xml.rels",
            &list(&[
                relation("a", "worksheet", "worksheets/a.xml"),
                relation("b", "worksheet", "worksheets/b.xml"),
            ]),
        ),
        ("xl/worksheets/a.xml", &sheet(&["S → a S | b", "FIRST(S) = {a, b}"])),
        ("xl/worksheets/b.xml", &sheet(&["T → c T | d", "FIRST(T) = {c}"])),
    ]);
    let found = finding("key.xlsx", book);
    assert_eq!([&found["line"], &found["grammar_line"]], [2, 1]);
    assert_eq!(found["place"], "sheet Two, row 2");
}

#[test]
fn a_notebook_is_read_with_its_outputs() {
    let notebook = sample("lists.ipynb");
    check("key.ipynb", &notebook, &[]).exits(0).prints("3 right");
    Folder::new().feed(&["key", "check", "-"], &notebook).exits(0).prints("3 right");
    let edits =
        [("{y, ", "{", "cell 3, line 3"), ("= {$}", "= {y}", "the output of cell 2, line 1")];
    for (from, to, place) in edits {
        assert_eq!(finding("key.ipynb", notebook.replace(from, to))["place"], place);
    }
    for text in ["{\"cells\": [", "{\"worksheets\": []}", "{\"cells\": [{\"source\": 1}]}"] {
        check("key.ipynb", text, &[]).exits(2).notes("is not a notebook that can be read");
    }
}

#[cfg(feature = "typst")]
#[test]
fn typst_is_read_with_its_own_definitions() {
    let key = sample("lists.typ");
    let right = vec![18, 19, 20, 27, 36, 47, 48, 49, 50, 51, 52, 61, 72];
    assert_eq!(verdicts("key.typ", &key), [right, vec![], vec![]]);
    let edits = [
        (r#"{",", eps}"#, "{eps}", "wrong", 19),
        ("$R -> eps$,", "[],", "wrong", 30),
        ("[4], [], [s5]", "[4], [], [s3]", "wrong", 67),
        ("{ ), $ }", "{ $ }", "wrong", 72),
        ("// sentential: skip", "", "wrong", 76),
        ("..style,", "..imported,", "unread", 26),
        ("[3], [], [r2], [], [r2], [],", "..for row in rows { row },", "unread", 66),
        ("columns: 6,", "columns: imported,", "unread", 57),
        ("== Brackets", "#diagram(node((0, 0), $S -> dot x$))", "unread", 39),
        ("== Brackets", "#imported([a], [b], [c], [d])", "unread", 39),
    ];
    for (from, to, status, line) in edits {
        let found = finding("key.typ", key.replace(from, to));
        assert_eq!(
            (found["status"].as_str(), found["line"].as_u64()),
            (Some(status), Some(line)),
            "{to}"
        );
    }
    let from_zero =
        key.replace("+ $S arrow.r (", "#set enum(start: 0)\n+ $S' -> S$\n+ $S arrow.r (");
    check("key.typ", from_zero, &[]).exits(0).prints("13 right");
    let from_a_template = key.replace("#let answer(", "#let unused(");
    check("key.typ", from_a_template, &[]).exits(0).prints("13 right");
}

#[cfg(feature = "typst")]
#[test]
fn typst_is_held_to_the_limits() {
    let refusals = [
        ("$ S -> a\n".to_owned(), "key.typ:1:1"),
        (format!("#{}", "(\n".repeat(30_000)), "not valid Typst"),
        (format!("${}$", "(\n".repeat(30_000)), "--max-nesting"),
        (format!("#let a = [x]\n{}", "#let a = [#a #a]\n".repeat(60)), "grown too large"),
        ("#((1,) * 999999999999)".to_owned(), "grown too large"),
        ("- ".repeat(6_000), "more than 10,000 bytes"),
        ("a\n".repeat(300_000), "more than 500,000 bytes"),
    ];
    for (text, reason) in refusals {
        check("key.typ", text, &[]).exits(2).notes(reason);
    }
}

#[test]
fn what_a_pdf_has_damaged_is_put_right_or_unread() {
    let rules = "L → x R\nR → y R | \u{f}\n\n";
    let cases = [
        (
            format!("{rules}F IRST (R) = {{y, \u{f}}}\nF OLLOW (R) = {{y}}\n"),
            [vec![4], vec![5], vec![]],
        ),
        (
            format!("{rules}     {{     }}\nFIRST(R) = y, \u{f}\nFIRST(L) = {{x}}\n"),
            [vec![6], vec![], vec![5]],
        ),
        (format!("{rules}FIRST(R) = {{y, \u{fffd}}}\n"), [vec![], vec![], vec![4]]),
        (
            format!(
                "{rules}     x         y         $\nL              L → x R\nR              R → y R   R → \u{f}\n"
            ),
            [vec![], vec![], vec![5]],
        ),
        (
            "S → a S 0\nS 0 → b S 0 | ε\n\nFIRST(S’) = {b, ε}\n\u{c}".into(),
            [vec![4], vec![], vec![]],
        ),
        (
            "S → 0 S 0\nS 0 → b S 0 | ε\n\nFIRST(S) = {0}\n\u{c}".into(),
            [vec![], vec![], vec![1, 2, 4]],
        ),
        ("S → a T\n ′\nT → b\nT → T ′ c\n\nFIRST(T) = {b}\n".into(), [vec![6], vec![], vec![]]),
        ("S → a T\n       ′\nT → b\n\nFIRST(S) = {a}\n".into(), [vec![], vec![], vec![3, 5]]),
        ("S → a T\n\n      1\n\u{c}T → b\n\nFIRST(T) = {b}\n".into(), [vec![6], vec![], vec![]]),
        ("S → a\nFIRST(S) = {a}\nFOLLOW(S) = {}\n$\n\u{c}".into(), [vec![2], vec![], vec![3]]),
    ];
    for (text, expected) in cases {
        assert_eq!(verdicts("key.txt", &text), expected, "{text}");
    }
}

#[test]
fn a_kind_of_file_without_a_reader_is_named_and_never_read_as_text() {
    let key = "S -> a S | b\n\nFIRST(S) = {a, b}";
    let folder = Folder::with("a.md", key);
    let others = [
        ("a.pdf", "%PDF-1.7", "pdftotext -layout"),
        ("b.pdf", "%PDF-1.7", "pdftotext -layout"),
        ("c.org", key, "pandoc"),
        ("d.scrbl", key, "sentential key check - < d.scrbl"),
        ("e", "{\\rtf1 S -> a}", "save it as"),
    ];
    for (name, content, advice) in others {
        folder.write(name, content);
        folder.run(&["key", "check", name]).exits(2).notes(name).notes(advice);
    }
    let run = folder.run(&["key", "check", "."]).exits(0).notes("b.pdf").notes("c.org");
    assert!(!run.stderr.contains("a.pdf"), "{}", run.stderr);
    check("exercise-4.2", key, &[]).exits(0);
}
