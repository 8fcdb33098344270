grammar New;
program   : statement* EOF ;
statement : 'let' ID '=' ID ';' ;
ID        : [a-z]+ ;
WS        : [ \n]+ -> skip ;
