%token NAME NUMBER
%left '-'
%left '+'
%left '*'

%%

expr
  : expr '+' expr
  | expr '-' expr
  | expr '*' expr
  | NAME '(' arguments ')'
  | NAME
  | NUMBER
  ;

arguments
  : %empty
  | list
  ;

list
  : expr
  | list ',' expr
  ;
