// Filters such as: price * 2 < 10 and not (name = 'x') /* a comment */
grammar Query;

options { caseInsensitive = true; }

query : expr EOF ;

expr
    : <assoc = right> expr '^' expr
    | expr ('*' | '/') expr
    | expr ('+' | '-') expr
    | expr ('<' | '=') expr
    | 'not' expr
    | expr 'and' expr
    | '(' expr ')'
    | NAME ('(' (expr (',' expr)*)? ')')?
    | NUMBER
    | STRING
    ;

NAME    : [a-z_] [a-z_0-9]* ;
NUMBER  : DIGIT+ ('.' DIGIT+)? ;
STRING  : '\'' (~'\'' | '\'\'')* '\'' ;
COMMENT : '/*' .*? '*/' -> channel(HIDDEN) ;
SPACE   : [ \t\r\n]+ -> skip ;

fragment DIGIT : [0-9] ;
