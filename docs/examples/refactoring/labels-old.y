%token NAME

%%

statement
  : NAME '=' NAME
  | NAME '=' '>' NAME
  ;
