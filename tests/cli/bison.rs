//! Our LALR tables against Bison's, cell by cell.

use std::collections::{BTreeMap, BTreeSet};
use std::process::Command;

use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng, SeedableRng};

use crate::common::{Folder, has_tool, repository};

/// For each state, each symbol's actions: `s4` (gotos too), `r2`, `acc`. The first is the one taken.
type Table = BTreeMap<usize, BTreeMap<String, Vec<String>>>;

fn bisons(folder: &Folder) -> Option<Table> {
    let flags = [
        "-Wnone",
        "--xml=g.xml",
        "-Dlr.default-reduction=accepting",
        "-Dlr.keep-unreachable-state=true",
        "g.y",
    ];
    Command::new("bison")
        .args(flags)
        .current_dir(folder.path())
        .output()
        .unwrap()
        .status
        .success()
        .then_some(())?;
    let text = folder.read("g.xml");
    let document = roxmltree::Document::parse(&text).unwrap();
    let states = document.descendants().filter(|node| node.has_tag_name("state"));
    let row = |state: roxmltree::Node<'_, '_>| {
        let mut row = BTreeMap::<String, Vec<String>>::new();
        for node in state.descendants() {
            let action = match node.tag_name().name() {
                "transition" => format!("s{}", node.attribute("state").unwrap()),
                "reduction" => format!("r{}", node.attribute("rule").unwrap()),
                "error" => "error".to_owned(),
                _ => continue,
            };
            let symbol = node.attribute("symbol").unwrap();
            let symbol = if symbol == "$end" { "$" } else { symbol.trim_matches('\'') };
            // Bison drops the `$` from the name of a mid-rule action whose value is used.
            row.entry(symbol.replace("$@", "@")).or_default().push(action);
        }
        row.retain(|_, actions| !actions.contains(&"error".to_owned()));
        (state.attribute("number").unwrap().parse().unwrap(), row)
    };
    Some(states.map(row).collect())
}

fn ours(folder: &Folder) -> Table {
    let table = folder.run(&["table", "g.y", "--kind", "lalr", "--json"]).exits(0).json();
    let row = |row: &serde_json::Value| {
        let text = |action: &serde_json::Value| action.as_str().unwrap().to_owned();
        let actions =
            row["action"].as_object().unwrap().iter().map(|(on, cell)| {
                (on.clone(), cell.as_array().unwrap().iter().map(text).collect())
            });
        let gotos = row["goto"]
            .as_object()
            .unwrap()
            .iter()
            .map(|(on, to)| (on.replace("$@", "@"), vec![format!("s{to}")]));
        (row["state"].as_u64().unwrap() as usize, actions.chain(gotos).collect())
    };
    table["rows"].as_array().unwrap().iter().map(row).collect()
}

/// Walks both automata from state 0, and gives the cells compared.
fn compare(grammar: &str) -> usize {
    let folder = Folder::with("g.y", grammar);
    let Some(theirs) = bisons(&folder) else { return 0 };
    let ours = ours(&folder);
    assert_eq!(ours.len() + 1, theirs.len(), "{grammar}");
    let (mut pending, mut paired, mut cells) = (vec![(0, 0)], BTreeSet::new(), 0);
    while let Some((our, their)) = pending.pop() {
        if !paired.insert((our, their)) {
            continue;
        }
        assert!(
            ours[&our].keys().eq(theirs[&their].keys()),
            "{grammar}\n{:?}\n{:?}",
            ours[&our],
            theirs[&their]
        );
        for (our, their) in ours[&our].values().zip(theirs[&their].values()) {
            assert_eq!(our.len(), their.len(), "{grammar}\n{our:?} {their:?}");
            for (our, their) in our.iter().zip(their) {
                match (our.strip_prefix('s'), their.strip_prefix('s')) {
                    (Some(our), Some(their)) => {
                        pending.push((our.parse().unwrap(), their.parse().unwrap()))
                    }
                    (None, Some(their)) => assert_eq!(
                        (our.as_str(), &theirs[&their.parse().unwrap()]["$default"][0][..]),
                        ("acc", "raccept"),
                        "{grammar}"
                    ),
                    _ => assert_eq!(our, their, "{grammar}"),
                }
            }
            cells += 1;
        }
    }
    assert_eq!(
        paired.iter().map(|(our, _)| our).collect::<BTreeSet<_>>().len(),
        paired.len(),
        "{grammar}"
    );
    cells
}

fn random_yacc(seed: u64) -> String {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
    let mut pick = |options: &'static str| {
        options.split(',').nth(rng.next_u32() as usize % options.split(',').count()).unwrap()
    };
    let mut text = String::from("%token T\n");
    for tokens in ["'a'", "'b' 'c'", "T"] {
        text += &format!("{} {tokens}\n", pick("%left,%right,%nonassoc,%precedence,%token"));
    }
    text += "%%\n";
    for head in ["s", "x", "s", "y", "z", "x", "y", "s", "z"] {
        let body: Vec<_> = (0..pick("0,1,1,2,2,3,3,4").parse().unwrap())
            .map(|_: u8| pick("s,s,x,y,z,'a','a','b','c',T,T,error,{}"))
            .collect();
        text += &format!("{head}: {} {};\n", body.join(" "), pick(",,,,%prec 'a',%prec T"));
    }
    text
}

#[test]
fn lalr_tables_are_bisons_cell_by_cell() {
    if has_tool("bison") {
        let shipped = std::fs::read_to_string(repository("grammars/statements.y")).unwrap();
        let unaliased = ["number", "identifier"]
            .iter()
            .fold(shipped, |text, alias| text.replace(&format!("\"{alias}\""), ""));
        assert!(
            compare(
                &unaliased
                    .replace("%token PRINT \"print\" ASSIGN \":=\"", "%token PRINT ASSIGN")
                    .replace("\"print\"", "PRINT")
                    .replace("\":=\"", "ASSIGN")
            ) > 100
        );
        let cells: usize = (0..150).map(|seed| compare(&random_yacc(seed))).sum();
        assert!(cells > 5000, "{cells}");
    }
}
