%token IF THEN ELSE NAME
%right THEN ELSE
%%
statement
  : IF NAME THEN statement
  | IF NAME THEN statement ELSE statement
  | NAME '=' NAME
  | NAME '=' '>' statement
  ;
