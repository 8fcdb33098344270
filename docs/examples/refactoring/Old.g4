grammar Old;
program   : statement* EOF ;
statement : 'pass' ';'
          | 'let' ID ('=' ID)? ';' ;
ID        : [a-z]+ ;
WS        : [ \n]+ -> skip ;
