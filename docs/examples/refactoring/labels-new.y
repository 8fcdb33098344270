%token NAME

%%

statement
  : variable '=' NAME
  | label '=' '>' NAME
  ;

variable: NAME ;
label: NAME ;
