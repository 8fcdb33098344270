%token IF THEN ELSE NAME
%%
statement
  : IF NAME THEN statement
  | IF NAME THEN statement ELSE statement
  | variable '=' NAME
  | label '=' '>' statement
  ;
variable: NAME ;
label: NAME ;
