%token NAME NUMBER STRING INCLUDE SET
%%
file: %empty | file line ';' ;
line: INCLUDE STRING | SET NAME '=' value ;
value: NUMBER | STRING | '[' values ']' ;
values: value | values ',' value ;
