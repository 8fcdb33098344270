//! `report`, and symbol names in every format.
#![cfg(feature = "cli")]

use crate::common::{Folder, has_tool, repository};

/// Names that would be markup, a formula or an escape code if they were not kept as text.
const AWKWARD: &str = "%symbols spaced\nS -> S S | '</script><script>document.title=1</script>' \
    | '<img src=x>' | '\"] &lt; \\\\N' | =1+1 | a--b_%α | '\u{1b}[31m'\n";

fn page(folder: &Folder, grammar: &str, flags: &[&str]) -> String {
    folder
        .run(&[&["report", grammar, "-o", "page.html"], flags].concat())
        .exits(0)
        .prints("page.html");
    folder.read("page.html")
}

#[test]
fn the_verdict_comes_first_and_then_each_part() {
    let html = page(&Folder::new(), &repository("grammars/dangling-else.cfg"), &[]);
    let parts = [
        "<strong>Ambiguous:</strong> <code>if cond then if cond then other else other</code>",
        "class=\"classes\"",
        "FOLLOW",
        "<svg class=\"automaton\"",
        "<td class=\"conflict\" title=\"conflict\">s7/r1</td>",
        "shift 7 (a conflict)",
        "<svg class=\"tree\"",
        "%right then else",
        "<strong>lost</strong>",
        "used 3 of 3 rules",
    ];
    let places = parts.map(|part| html.find(part).expect(part));
    assert!(places.is_sorted(), "{places:?}");
}

#[test]
fn every_shipped_grammar_gets_the_same_page_on_any_number_of_threads() {
    let folder = Folder::new();
    for path in crate::common::shipped_grammars() {
        let flags = |jobs| ["--cases", "200", "--search-steps", "50000", "--jobs", jobs];
        let [one, two] = ["1", "2"].map(|jobs| page(&folder, path.to_str().unwrap(), &flags(jobs)));
        assert!(
            one == two && one.contains("is accepted") && !one.contains("could not be laid out"),
            "{path:?}"
        );
    }
}

#[test]
fn a_large_grammar_is_drawn_around_its_conflicts() {
    let rules: String = (0..400).map(|at| format!("S -> k{at} v{at} w{at}\n")).collect();
    let folder = Folder::with("big.cfg", rules + "S -> if S | if S else S\n");
    let html = page(&folder, "big.cfg", &["--cases", "2000"]);
    assert!(html.contains("The states around the conflict") && html.contains("Of 1,206 states"));
    assert!(html.matches("data-state=").count() < 30 && html.len() < 200_000);
}

#[test]
fn an_empty_language_is_not_called_checked() {
    let folder = Folder::with("empty.cfg", "P -> P x");
    folder.run(&["report", "empty.cfg", "-o", "page.html"]).notes("nothing was checked");
    assert!(folder.read("page.html").contains("<strong>Nothing was checked:"));
}

#[test]
fn a_report_that_fails_leaves_the_files_alone() {
    let folder = Folder::with("g.cfg", "S -> a");
    folder.write("page.html", "old");
    folder
        .run(&["report", "g.cfg", "-o", "page.html", "--input", "a ?"])
        .exits(2)
        .notes("--input:1:3");
    folder.run(&["report", "g.cfg", "-o", "./g.cfg"]).exits(2).notes("would replace the grammar");
    assert_eq!([folder.read("page.html"), folder.read("g.cfg")], ["old", "S -> a"]);
}

#[test]
fn dot_has_every_state_and_transition() {
    let grammar = repository("grammars/expressions.cfg");
    let run = Folder::new().run(&["table", &grammar, "--kind", "lr0", "--format", "dot"]).exits(0);
    let count = |part| run.stdout.matches(part).count();
    assert_eq!(
        [count("[label=\"I"), count(" -> "), count("(conflict)"), count("peripheries")],
        [12, 22, 2, 1]
    );
    Folder::new().run(&["table", &grammar, "--kind", "ll1", "--format", "dot"]).exits(2);
}

#[test]
fn names_stay_text_in_every_format() {
    let folder = Folder::with("g.cfg", AWKWARD);
    let table = |format| folder.run(&["table", "g.cfg", "--format", format]).exits(0);
    table("dot").prints(r#"[label="'\"] &amp;lt; \\\\N'"]"#);
    assert!(
        !table("markdown").prints("&lt;img src=x&gt;").prints(r"a--b\_%α").stdout.contains('<')
    );
    assert!(table("latex").prints(r"a-{}-b\_\%$\alpha$").stdout.is_ascii());
    table("csv").prints(",'=1+1,");
    let analyzed = folder.run(&["analyze", "g.cfg", "--ambiguity", "--all-conflicts"]).exits(1);
    let html = page(&folder, "g.cfg", &[]);
    assert!(
        [&table("text").stdout, &table("dot").stdout, &analyzed.stdout, &html]
            .iter()
            .all(|text| !text.contains('\x1b'))
    );
    assert_eq!([html.matches("<script").count(), html.matches("<img").count()], [1, 0]);
}

#[cfg(unix)]
#[test]
fn a_browser_steps_through_a_trace_by_keyboard() {
    use serde_json::json;

    if !has_tool("chromium") {
        return;
    }
    let (folder, mut browser) =
        (Folder::with("awkward.cfg", AWKWARD), crate::browser::Browser::new());
    let (file, grammar) = (folder.path().join("page.html"), repository("grammars/expressions.cfg"));
    page(&folder, &grammar, &["--input", "id + id * id", "--input", "id id"]);
    browser.open(&file);
    let lit = |browser: &mut crate::browser::Browser| {
        ["#stack", "#action", ".state.now .number", ".parse .now", ".parse .then"]
            .map(|part| browser.texts(part))
    };

    // Each step is that of `parse --trace`, and lights the state on top and the cell with the action.
    let traced = folder.run(&[
        "parse",
        &grammar,
        "--parser",
        "slr",
        "--trace",
        "-i",
        "id + id * id",
        "--json",
    ]);
    let steps = traced.json()["trace"].as_array().unwrap().clone();
    assert_eq!(steps.len(), 14);
    for step in &steps {
        let field = |name: &str| step[name].as_str().unwrap();
        let [stack, action, state, cell, _] = lit(&mut browser);
        assert_eq!(stack.replace(' ', ""), format!("${}", field("stack").replace(' ', "")));
        assert_eq!(
            [&*action, &*state],
            [field("action"), field("stack").rsplit(' ').next().unwrap()]
        );
        let next = field("input").split(' ').next().unwrap();
        assert!(cell.starts_with(&format!("{next}|{state}|{}", &action[..1])), "{cell}");
        browser.press("ArrowRight");
    }
    assert_eq!([browser.texts("#count"), browser.texts(".node.later")], ["step 14 of 14", ""]);
    browser.press("ArrowLeft");
    assert_eq!(lit(&mut browser), ["$0 E1 +6 T9", "reduce E → E + T", "9", "$|9|r1", "1"]);
    assert_eq!(browser.texts(".node.now"), "E");

    // Tab leads to the choice of input, and on to the buttons.
    let tab_to = |browser: &mut crate::browser::Browser, id: &str| {
        let mut is_there = || {
            browser.press("Tab");
            browser.evaluate("document.activeElement.id") == id
        };
        assert!((0..40).any(|_| is_there()), "Tab does not reach {id}");
    };
    tab_to(&mut browser, "input");
    browser.press("ArrowDown");
    assert_eq!(browser.texts(".trace h3"), "id id is rejected at token 2 (id)");
    tab_to(&mut browser, "next");
    browser.press("Enter");
    assert_eq!(lit(&mut browser), ["$0 id5", "error", "5", "id|5|", ""]);
    browser.press("Home");
    assert_eq!(browser.texts("#count"), "step 1 of 2");

    // Dark follows the system, and print is light and has every trace.
    let mut paper = |media: &str, scheme: &str| {
        let features = json!([{ "name": "prefers-color-scheme", "value": scheme }]);
        browser.call("Emulation.setEmulatedMedia", json!({ "media": media, "features": features }));
        let colour = browser.evaluate("getComputedStyle(document.body).backgroundColor");
        (colour == "rgb(255, 255, 255)", browser.texts(".trace h3").split('|').count())
    };
    assert_eq!(
        [paper("screen", "light"), paper("print", "dark"), paper("screen", "dark")],
        [(true, 1), (true, 2), (false, 1)]
    );
    assert_eq!(browser.events("Network.requestWillBeSent").len(), 1);
    assert!(
        browser.events("Runtime.exceptionThrown").is_empty()
            && browser.events("Log.entryAdded").is_empty()
    );

    page(&folder, &repository("grammars/expressions-ll1.cfg"), &["--kind", "ll1", "--input", "id"]);
    browser.open(&file);
    browser.press("ArrowRight");
    assert_eq!(lit(&mut browser), ["$ E' T", "T → F T'", "", "id|T|T → F T'", ""]);

    page(&folder, "awkward.cfg", &[]);
    browser.open(&file);
    assert_eq!(browser.evaluate("document.title"), "awkward.cfg");
    assert!(browser.texts(".automaton text").contains("<img src=x>"));
}

const KEY: &str = "# Sets <script>document.title=1</script>\n\nS -> aT\nT -> bS | c\n\n\
    FIRST(S) = {a}\nFIRST(T) = {b}\n\nFOLLOW(Q) = {$}\n\n\
    |   | a | b | c |\n|---|---|---|---|\n| S | S -> aT | | |\n| T | | T -> bS | |\n";

#[test]
fn the_page_of_a_key_is_not_taken_for_one_and_replaces_none() {
    let folder = Folder::with("key.md", KEY);
    for _ in 0..2 {
        folder.run(&["key", "check", ".", "--report", "page.html"]).exits(1).prints("1 file,");
    }
    folder.run(&["key", "check", ".", "--report", "key.md"]).exits(2).notes("would replace");
    assert_eq!(folder.read("key.md"), KEY);
}

#[cfg(unix)]
#[test]
fn a_browser_shows_each_line_of_a_key_with_its_verdict() {
    if !has_tool("chromium") {
        return;
    }
    let (folder, mut browser) = (Folder::with("key.md", KEY), crate::browser::Browser::new());
    folder.run(&["key", "check", "key.md", "--report", "page.html"]).exits(1);
    browser.open(&folder.path().join("page.html"));
    assert_eq!(
        browser.texts("tr[id] td:nth-child(2)"),
        "not a claim||grammar|grammar||✓ right|✗ wrong||? unread||checked|checked|checked|✗ wrong"
    );
    assert!(browser.texts("#key0-7 td:last-child").contains("c is missing"));
    assert_eq!(browser.texts(".assembled li"), "S → a T|T → b S|T → c");
    assert_eq!(browser.evaluate("document.title"), "key.md");
    assert!(browser.texts("#key0-1").contains("<script>"));

    browser.evaluate("document.querySelector('#claims-only').click()");
    assert_eq!(browser.texts("tr[id] th"), "3|4|6|7|9|11|12|13|14");
    browser.press("Tab");
    browser.press("Tab");
    browser.press("Enter");
    assert_eq!(browser.texts("tr:target th"), "7");

    let phone =
        serde_json::json!({ "width": 400, "height": 800, "deviceScaleFactor": 1, "mobile": false });
    browser.call("Emulation.setDeviceMetricsOverride", phone);
    assert_eq!(browser.evaluate("document.documentElement.scrollWidth <= innerWidth"), true);
    assert_eq!(browser.events("Network.requestWillBeSent").len(), 1);
    assert!(browser.events("Log.entryAdded").is_empty());
}
