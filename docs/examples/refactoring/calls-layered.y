%token NAME NUMBER

%%

expr
  : expr '+' term
  | expr '-' term
  | term
  ;

term
  : term '*' factor
  | factor
  ;

factor
  : NAME '(' arguments ')'
  | NAME
  | NUMBER
  ;

arguments
  : %empty
  | list
  ;

list
  : expr
  | list ',' term
  ;
