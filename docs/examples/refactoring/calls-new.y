%token NAME NUMBER
%left '+' '-'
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
  | expr
  | arguments ',' expr
  ;
