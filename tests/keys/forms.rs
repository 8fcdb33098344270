//! Small keys, one for each way of writing and each way of going wrong.
//!
//! The lines marked `!` must be the wrong ones, and those marked `?` the unread ones.

use super::lines;
use crate::common::Folder;

#[track_caller]
fn check(name: &str, marked: &str) {
    let starting = |mark: char| {
        (1..)
            .zip(marked.lines())
            .filter(|(_, line)| line.starts_with(mark))
            .map(|(number, _)| number)
            .collect::<Vec<u64>>()
    };
    let key: Vec<_> =
        marked.lines().map(|line| line.strip_prefix(['!', '?']).unwrap_or(line)).collect();
    let file = Folder::with(name, key.join("\n")).run(&["key", "check", name, "--json"]).json();
    assert_eq!(
        (lines(&file, "wrong"), lines(&file, "unread")),
        (starting('!'), starting('?')),
        "{marked}\n{file:#}"
    );
    assert!(!file["claims"].as_array().unwrap().is_empty(), "{marked}");
}

const SUMS: &str = "E -> T X\nX -> + T X | ε\nT -> id | ( E )\n\n";
const PAIRS: &str = "(1) S -> ( S S )\n(2) S -> x\n\n";
const PAIRS_TABLE: &str = "\
| | ( | ) | x | $ | S |
|-|-|-|-|-|-|
| 0 | s3 | | s2 | | 1 |
| 1 | | | | acc | |
| 2 | r2 | r2 | r2 | r2 | |
| 3 | s3 | | s2 | | 4 |
| 4 | s3 | | s2 | | 5 |
| 5 | | s6 | | | |
| 6 | r1 | r1 | r1 | r1 | |

";

#[test]
fn sets() {
    for claims in [
        "FIRST(X) = +, ε; FOLLOW(E) = $, ); FOLLOW(X) = ),$",
        "First(X) = {+}\nFirst(T X) = [ '(' , 'id' ]",
        "FIRST(X) = {+, e}\nFOLLOW(T) = {+ ) #}",
        "$\\mathrm{FIRST}(X) = \\{+, \\epsilon\\}$ and FIRST(( E )) = {(}",
        "FIRST(X) = {+, ε}\n!FIRST(X X) = {+}",
        "!FIRST(T) = {id}\nFIRST(E) = {id}\nPREDICT(E -> T X) = {id}",
        "FOLLOW(X) = {$}\n!FOLLOW(E) = {$}\n!FIRST(T) = {id, (, +}",
        "!FOLLOW(T) = {+, ), $, X}",
        "!nullable(T) = true\nnullable(X) = yes",
        "!Nullable: X, E",
        "!FOLLOW(T) = FOLLOW(E)\n) ∈ FOLLOW(X)",
        "Iteration 1:\nFOLLOW(E) = {$}\n\nIteration 2:\nFOLLOW(E) = {$, )}",
        "| | E | X | T |\n|-|-|-|-|\n| Primeros | id ( | + λ | id ( |\n!| Siguientes | $ ) | $ ) | + $ |",
        "## FOLLOW\n\n| Symbol | Set |\n|-|-|\n| E | ), $ |\n!| T | +, $ |",
        "The FIRST sets are as follows:\n\nE: {id, (}\n!T: {id}",
        "?FIRST(T) = {id, \\lpar}",
        "| | E | X | T |\n|-|-|-|-|\n| nullable? | ✗ | ✓ | ✗ |\n| FIRST | id ( | + | id ( |",
        "nullable(X) = ✓\n!nullable(T) = ✔",
        "Which hold?\n\n- [ ] FIRST(E) = {+}\n- [x] FIRST(E) = {id, (}\n!- [x] FIRST(T) = {+}",
        "Predict sets:\n\nE → T X : {id, (}\n!X → ε : {$}",
        "?FOLLOW(T) → FIRST(X)\nFOLLOW(X) → FOLLOW(E) 并 {$} → {), $}",
        "| | FOLLOW |\n|-|-|\n!| X | T |",
        "FIRST(X) = <span class=\"katex\"><span><annotation>\\{+,\n\\epsilon\\}</annotation></span><span>{+,ϵ}</span></span>\n!FIRST(T) = {id}",
        "?FIRST2(E) = {id +}\n?FOLLOW(Q) = {$}",
        "<!-- sentential: skip -->\n\nFIRST(E) = {}\n\nFIRST(E) = {id, (}",
        "?<!-- sentential: equivalnt -->\nFIRST(E) = {id, (}",
    ] {
        check("key.md", &format!("{SUMS}{claims}"));
    }
}

#[test]
fn grammars() {
    for key in [
        "For the grammar S → aSb | c, which is small,\n\nFIRST(S) = {a, c}",
        "```\ne : e '+' t\n  | t ;\nt : n ;\n```\n\nFOLLOW(t) = {+, $}",
        "S → a | (S + S)\n\nFIRST(S) = {a, (}",
        "S → A b   // the start\n\nA → a A\n\nA → ε\n\nFIRST(S) = {a, b}",
        "S → A b\nA → a A | e\n\nFIRST(A) = {a, e}\nFIRST(S) = {a, b}",
        "S → L ;\nL → L a | b\n\nWithout left recursion:\n\nL → b M\nM → a M | ε\n\nFOLLOW(M) = {;}",
        "G1: S → a S | b\n\nG2: S → S a | b\n\nG1 is LL(1). G2 is not LL(1).\n!ba ∈ L(G1)",
        "S → if S | fi\n\n| | i | f | $ |\n|-|-|-|-|\n| S | ifS | fi | |",
        "num → num d | d\n\nNext:\n\nexp → term + exp | term\nterm → num\n\n2. SLR(1) table (5 points) FIRST(exp) = {num}",
        "S → a S\nS → b\n\nS → S a\nS → b\n\nFIRST(S) = {b}",
        "$$\nS &\\to A b & A &\\to a \\mid \\epsilon\n$$\n\nFIRST(S) = {a, b}",
        "S → A .\nA → a A | ε .\n\nFOLLOW(A) = {$}\n\n| | a | $ |\n|-|-|-|\n| S | S → A . | S → A. |\n!| A | A → a A . | |",
        "S → S a | B\nB → b\nS → B S'\nS' → a S' | ε\n\nFOLLOW(S) = {$}\n!FIRST(S) = {a}",
        "S → b S | b\n\n## Example 2 $S \\to aSa | x$\n\nFOLLOW(S) = {a, $}",
        "S → x R\nR →|| S | ε\n\nFIRST(R) = {||, ε}",
        "S → a S | b\n\nShow that the grammar is LR(0) and not LL(1).\n\nFIRST(S) = {a, b}",
        "S → a S | b\n\n| | Input<br>a | b | $ |\n|-|-|-|-|\n| S | aS | b | |",
        "A → term x\nterm → y\n\nFor the FOLLOW set, let\n\n?A = term",
        "S → a B\n\n?FIRST(S) = {b}",
    ] {
        check("key.md", key);
    }
}

#[test]
fn classes_and_words() {
    for claims in [
        "The grammar is LL(1) but not LR(0).",
        "!Since every cell has one rule, this grammar is not LL(1).",
        "Is it SLR(1)? Yes. If a grammar is LR(0), it has no conflict.",
        "!- **LALR(1)**: no",
        "LL(2): yes. A cell with two rules is a conflict (the grammar is not LL(1)).",
        "!id + ∈ L(G)\n!\"(id)\" is not in L(G)",
    ] {
        check("key.md", &format!("{SUMS}{claims}"));
    }
}

#[test]
fn predictive_tables() {
    let head = "| | id | + | ( | ) | $ |\n|-|-|-|-|-|-|\n";
    for rows in [
        "| E | 1 | | 1 | | |\n| X | | 2 | | 3 | 3 |\n| T | 4 | | 5 | | |",
        "| X | synch | +TX | - | ε | X → ε |",
        "!| E | TX | | | TX | |\n| X | | +TX | | ε | ε |\n| T | id | | (E) | | |",
        "| E | TX | | TX | | |\n!| X | | +TX / ε | | ε | ε |\n| T | id | | (E) | | |",
        "| E | TX | | TX | | |\n| X | | +TX | | ε | ε |\n?| T | see above | | (E) | | |",
    ] {
        check("key.md", &format!("{SUMS}{head}{rows}"));
    }
    check("key.md", &format!("{SUMS}!{head}| E | TX | | TX | | |\n| X | | +TX | | ε | ε |"));
    check(
        "key.md",
        &format!("{SUMS}| A | a | Rule |\n|-|-|-|\n| E | id, ( | E → T X |\n!| T | + | T → id |"),
    );
    check("key.md", &format!("{SUMS}[E, id] -> T X\n![X, id] = ε"));
    let open_ended = "S -> A b\nA -> a | ε\n\nFOLLOW(S) = {}\n\n| | a | b |\n|-|-|-|\n| S | S → Ab | S → Ab |\n| A | A → a | A → ε |";
    check("key.md", open_ended);
    let dangling =
        "S -> i S R | a\nR -> x S | ε\n\n| | i | a | x | $ |\n|-|-|-|-|-|\n| S | iSR | a | | |\n";
    check("key.md", &format!("{dangling}!| R | | | xS | ε |"));
    check(
        "key.md",
        &format!("{dangling}| R | | | xS | ε |\n\nWe resolve the conflict for the nearest i."),
    );
}

#[test]
fn shift_reduce_tables() {
    let changed = |old: &str, new: &str| {
        check("key.md", &format!("{PAIRS}{}", PAIRS_TABLE.replace(old, new)))
    };
    changed("acc", "r0");
    changed("| | ( | ) | x | $ | S |", "?| | ( | ) | x | $ | Start |");
    changed("r2", "reduce S → x");
    changed("| 0 | s3 | | s2 | | 1 |", "!| 0 | s4 | | s2 | | 1 |");
    changed("| 5 | | s6 |", "!| 5 | | s9 |");
    changed("r1 | r1 | |\n", "r1 | r1 | |\n!| 7 | | | s2 | r1 | |\n");
    changed("| 1 | | | | acc | |", "!| 1 | | | acc | | |");
    check("key.md", &format!("{PAIRS}!{}", PAIRS_TABLE.replace("| 4 | s3 | | s2 | | 5 |\n", "")));
    check("key.md", &format!("{PAIRS}{}", &PAIRS_TABLE[..PAIRS_TABLE.find("| 3 |").unwrap()]));
    let transitions =
        PAIRS_TABLE.replace("r1", "").replace("r2", "").replace("acc", "").replace('s', "I");
    check("key.md", &format!("{PAIRS}{transitions}"));
    let small = "S -> a A\nA -> b\n\n";
    let rows = "| | a | b | $ | S | A |\n|-|-|-|-|-|-|\n| 0 | s2 | | | 1 | |\n| 1 | | | acc | | |\n| 2 | | s4 | | | 3 |\n| 3 | | | r1 | | |\n| 4 | | | r2 | | |";
    check("key.md", &format!("{small}From the LR(0) items we get this table:\n\n{rows}"));
    check("key.md", &format!("{small}<!-- sentential: lr0 -->\n!{rows}"));
    check(
        "key.md",
        &format!(
            "{small}!FOLLOW(A) = {{b}}\n\nSLR table\n\n{}",
            rows.replace("| | | r2 |", "| | r2 | |")
        ),
    );
}

#[test]
fn traces() {
    let trace = "\
| Stack | Input | Action |
|-|-|-|
| 0 | (xx)$ | s3 |
| 0 ( 3 | xx)$ | s2 |
| 0 ( 3 x 2 | x)$ | r2 |
| 0 ( 3 S 4 | x)$ | s2 |
| 0 ( 3 S 4 x 2 | )$ | r2 |
| 0 ( 3 S 4 S 5 | )$ | s6 |
| 0 ( 3 S 4 S 5 ) 6 | $ | r1 |
| 0 S 1 | $ | acc |";
    for (old, new) in [
        ("acc", "accept"),
        ("| 0 | (xx)$", "!| 0 | (x)$"),
        ("| 0 ( 3 S 4 | x)$", "!| 0 ( 3 S 5 | x)$"),
        ("| 0 ( 3 x 2 | x)$ | r2", "!| 0 ( 3 x 2 | x)$ | r1"),
        ("| 0 ( 3 S 4 S 5 | )$ | s6", "!| 0 ( 3 S 4 S 5 | )$ | s5"),
        ("| 0 ( 3 x 2 | x)$ | r2 |\n", "!"),
        ("| 0 ( 3 x 2 | x)$ | r2 |\n", "| … | … | … |\n"),
        ("| 0 S 1 | $ | acc", "!| 0 S 1 | $ | error"),
    ] {
        check("key.md", &format!("{PAIRS}{PAIRS_TABLE}{}", trace.replace(old, new)));
    }
    // The trace follows the table's wrong cell, and is no second mistake.
    let table = PAIRS_TABLE.replace("| 4 | s3 | | s2 |", "!| 4 | s3 | | |");
    let stopped = &trace[..trace.find("s2 |\n| 0 ( 3 S 4 x").unwrap()];
    check("key.md", &format!("{PAIRS}{table}{stopped}error |"));
}

#[test]
fn items_and_derivations() {
    for claims in [
        "closure({S → (•SS)}) = {S → (•SS), S → •(SS), S → •x}",
        "!goto({S → (•SS), S → •x}, x) = {S → •x}",
        "I0:\nS' → .S\nS → .(SS)\nS → .x\n\nI1:\nS → (.SS)\n!S → x.\nS → .(SS)\nS → .x",
        "I0 = {S' → •S, S → •(SS), S → •x}\nI1 = {S' → S•}\nI2 = {S → x•}\n!goto(I0, x) = I1",
        "!closure({[S → (•SS), $]}) = {[S → (•SS), $], [S → •(SS), $], [S → •x, (/x]}",
        "goto({S → •x}, () = ∅\n\n!goto({S → •x}, x) = {}",
        "?| From | To |\n|-|-|\n| I3: S → (•SS) | I4: S → (S•S) |\n| I3: S → •x | I2: S → x• |",
        "A leftmost derivation:\n\n1. S\n2. (SS)\n!3. (Sx)\n4. (xx)",
        "FIRST(S) = {(, x}\n\nThe derivation tree:\n\n```\n  S\n / | \\\n( S S )\n```",
        "S ⇒ (SS) ⇒ (Sx) ⇒* ((xx)x)",
        "A leftmost derivation:\n\nS ⇒ (SS)\n!⇒ (Sx)\n⇒ (xx)",
        "S ⇒ (SS)\n!⇒ (xS)\n⇒ ((xS)S)\n⇒ ((xx)S)\n⇒ ((xx)x)",
        "S → (SS) → (xS) → (xx)",
    ] {
        check("key.md", &format!("{PAIRS}{claims}"));
    }
}

#[test]
fn rewrites() {
    check(
        "key.md",
        "S → ab | ac\n\n!<!-- sentential: equivalent left-factored -->\nS → ab | aC\nC → c",
    );
    check(
        "key.tex",
        "$S \\to Sa \\mid b$\n\n% sentential: equivalent no-left-recursion\n$S \\to bR$ \\\\\n$R \\to aR \\mid \\epsilon$",
    );
    check(
        "key.md",
        "S → aS | b\n\n!<!-- sentential: equivalent -->\nS → aS | a\n\n<!-- sentential: equivalent -->\nS → Ab\nA → aA | ε",
    );
    check("key.md", "?<!-- sentential: equivalent -->\nS → aS | b");
}

#[test]
fn a_grammar_that_is_not_in_the_file_gives_no_mistake() {
    for key in [
        "## 2.2\n\nFor the grammar of Exercise 7.1:\n\n### Answer\n\n?FIRST(S) = {x}",
        "## 2.2\n\nFor the grammar of Exercise 2.1:\n\n### Answer\n\n!FIRST(S) = {x}",
        "See the grammar of Exercise 7.1.\n\n## 2.2\n\n!FIRST(S) = {x}",
        "b)\n\n?FIRST(S) = {x}\n\n?I0: S' → •S, S → •xSS, S → •x\nI1: S → x•SS, S → x•, S → •xSS\nI2: S → xS•S\nI3: S → xSS•",
    ] {
        check("key.md", &format!("## 2.1\n\n{PAIRS}{key}"));
    }
}

#[test]
fn an_empty_stack_may_be_named() {
    let rows = "| (empty) | x $ | shift |\n| x | $ | reduce S → x |\n| S | $ | accept |";
    check("key.md", &format!("{PAIRS}| Stack | Input | Action |\n|-|-|-|\n{rows}"));
}

#[test]
fn what_has_the_shape_of_a_claim_is_never_passed() {
    for claims in [
        "?Die Menge zu X ist: {+, id}",
        "?ALKU(T) = {id}",
        "?LAST(E) = {id, (}\n?LAST(T) = {id, (}",
        "?T ~> id : {id}",
        "?0  s3  s4  1\n1  acc  s5",
        "?$E  id+id$\n$XT  id+id$",
        "?| Regel | Wahl |\n|-|-|\n| E | id ( |\n| X | + ) |\n| T | id ( |",
        "?Logo, a gramática enquadra-se em LL(1).",
        "?E ⊢ T X ⊢ id X",
        "?FIRST(E) ~ {id}",
        "?FIRST(E) = {id} ∪ {+} = {id, (}",
    ] {
        check("key.md", &format!("{SUMS}FIRST(E) = {{id, (}}\n\n{claims}"));
    }
}

#[test]
fn tasks_definitions_and_quotations_are_no_claims() {
    for prose in [
        "Demuestre que la gramática no es LL(1).",
        "Calcule FIRST(E) = ?",
        "FOLLOW(E): conjunto de terminais que podem seguir E.",
        "Si A → αBβ, entonces FIRST(β) ⊆ FOLLOW(B).",
        "For E → αX we have FOLLOW(X) ⊆ FOLLOW(T).",
        "T = {id, +, (, )}\nN = {E, X, T}",
        "T -> id | ...\n\nFIRST(T) = {id, (}",
        "δ(q0, id, E) = (q1, X)",
        "Uma gramática é ambígua se alguma frase tem duas árvores.",
        "De lo contrario, la gramática no es LL(1).",
        "For X:\n\nFIRST ∩ FOLLOW = ∅",
        "Un conflicto hace que la tabla sea ambigua.",
        "| Regra | Ação semântica |\n|-|-|\n| E -> T X | E.v = T.v + X.v |\n| T -> id | T.v = id.v |",
    ] {
        check("key.md", &format!("{SUMS}{prose}\n\nFOLLOW(E) = {{$, )}}"));
    }
}

#[test]
fn sets_under_any_name() {
    for claims in [
        "ALKU(E) = {id, (}\nALKU(T) = {id, (}\n!ALKU(X) = {id}",
        "Conjuntos de siguientes:\n\n!S(E) = {$}\nS(T) = {+, $}",
        "| | Alku | Seuraaja |\n|-|-|-|\n| E | {id, (} | {$, )} |\n| X | {+} | {$, )} |\n!| T | {id, (} | {$} |",
        "What is in FIRST(T)?\nid,(\n\n!FOLLOW(E):\n{$}",
        "?FOLLOW(E) = {$}\nFOLLOW(E) = {$, )}",
        "E → T X   {id, (}\n!X → ε   {$}\n1. X → + T X ⇒ PRED = {+}",
        "For E:\n\nFIRST: {id, (}\n!FOLLOW: {$}",
        "{+} ∩ FOLLOW(X) = ∅ → ok\n!{id} ⊆ FOLLOW(X)\nFOLLOW(T) inclui FOLLOW(E)",
    ] {
        check("key.md", &format!("{SUMS}{claims}"));
    }
}

#[test]
fn ambiguity_and_answers() {
    for claims in [
        "La gramática es ambigua.",
        "!A gramática não é ambígua.",
        "!This grammar is unambiguous.",
        "该文法是二义的。",
        "¿Es LL(1)?\n\n!Sí, porque no hay conflictos.",
        "A gramática é SLR(1)?\n\nResposta: não.",
        "!Por lo tanto, la gramática cumple la condición LL(1).",
    ] {
        check("key.md", &format!("E -> E + E | n\n\n{claims}"));
    }
    check("key.md", "S -> a B | b\n\n?The grammar is LL(1).");
    check(
        "key.md",
        "S -> S a | b\n\nIt becomes:\n\nS -> b R\nR -> a R | ε\n\n?The grammar is not LL(1).",
    );
}

#[test]
fn rewrites_that_the_text_announces() {
    for key in [
        "Eliminando a recursão à esquerda:\n\n!S → b R\nR → a R | a",
        "Sin recursión por la izquierda:\n\nS → b R\nR → a R | ε",
        "Una gramática equivalente es:\n\n!S → a S | b",
        "Remove the left recursion from:\n\nS → S b | a\n\nFIRST(S) = {a}",
        "A grammar that is not equivalent:\n\nS → a S | b\n\nFIRST(S) = {a, b}",
    ] {
        check("key.md", &format!("S → S a | b\n\n{key}"));
    }
    check("key.md", "S → a b | a c\n\nFactorizando:\n\n!S → a R\nR → b | c | ε");
}

#[test]
fn grammars_in_pieces_and_in_ebnf() {
    for key in [
        "```\n<p> ::= <d> \";\"\n        <p>\n      | ε\n```\n\nAnd the declarations:\n\n```\n<d> ::= \"var\" <id>\n```\n\nFOLLOW(d) = {\";\"}\n!FIRST(p) = {\";\"}",
        "list ::= \"[\" [ item { \",\" item } ] \"]\"\nitem ::= NUM | list\n\nFOLLOW(item) = {\",\", \"]\"}\n!FIRST(item) = {NUM}\n?The grammar is LL(1).",
        "sum ::= term (('+' | '-') term)*\nterm ::= n\n\nFOLLOW(term) = {+, -, $}",
        "FIRST(S) = {a, b}\n\n| | a | b | $ |\n|-|-|-|-|\n| S | S → a R | S → b | |\n!| R | R → ε | R → b R | R → ε |",
    ] {
        check("key.md", key);
    }
}

#[test]
fn drawn_automata() {
    let states = [("I0", "S' -> .S<br>S -> .x"), ("I1", "S' -> S."), ("I2", "S -> x.")];
    let nodes: String =
        states.iter().map(|(name, items)| format!("{name}[\"{items}\"]\n")).collect();
    check(
        "key.md",
        &format!("S -> x\n\n```mermaid\ngraph LR\n{nodes}I0 -->|S| I1\n!I0 -- x --> I1\n```"),
    );
    let picture = r"$S \to x$

\begin{tikzpicture}
\node (0) {$I_0$ \\ $S' \to \cdot S$ \\ $S \to \cdot x$};
\node (1) {$I_1$ \\ $S' \to S \cdot$};
\node (2) {$I_2$ \\ $S \to x \cdot$};
!\draw (1) -- node {$x$} (1cm, 2cm) -- (2);
\draw (0) -- (1cm, 0cm) -- node {$x$} (2);
\end{tikzpicture}";
    check("key.tex", picture);
}

#[test]
fn traces_in_other_layouts() {
    let log = "Pilha: $  Entrada: x$  Ação: empilha\nPilha: $x  Entrada: $  Ação: reduz x → S\n";
    check("key.md", &format!("{PAIRS}{log}Pilha: $S  Entrada: $  Ação: aceita"));
    check("key.md", &format!("{PAIRS}{log}!Pilha: $x  Entrada: $  Ação: aceita"));
    let alone =
        "| $S | ab$ | S → aR |\n| $Ra | ab$ | match |\n| $R | b$ | R → b |\n| $b | b$ | match |";
    check("key.md", &format!("| Stack | Input | Action |\n|-|-|-|\n{alone}"));
    let rows = "| $ | x$ | siirrä |\n| $x | $ | S → x |\n!| $( | $ | acc |";
    check("key.md", &format!("{PAIRS}| Pino | Syöte | Toiminto |\n|-|-|-|\n{rows}"));
}

#[test]
fn what_belongs_to_something_else_is_not_wrong() {
    for key in [
        "## G1\n\nS → a S | b\n\n## G2\n\n?The grammar is not LL(1).",
        "S → a | b\n\nPRED(S) = ( PRED(S → a) = {a} U PRED(S → b) = {b} ) => PRED(S) = {a, b}",
        "S → a\n\n?| Pila | Entrada | Transición |\n|-|-|-|\n| λ | a | δ(q0, λ, λ) = (q1, #) |\n| # | a | δ(q1, λ, λ) = (q1, S) |",
        "S → \"a:\" | \"b\"\n\nFIRST(S) = {\"a:\",\"b\"}",
        "S → A B\nA → whole_number | x\nB → y\n\nFIRST(S) = {whole_number, x}",
    ] {
        check("key.md", key);
    }
}
