/* A yacc file: aliases, precedence, a mid-rule action and error recovery. */
%{
#include <stdio.h>
%}

%union { double number; char *name; }

%token <number> NUMBER "number"
%token <name> NAME "identifier"
%token PRINT "print" ASSIGN ":="
%type <number> expr

%left '+' '-'
%left '*' '/'
%precedence NEGATE
%right '^'

%%

program
  : %empty
  | program statement ';'
  | program error ';'            { yyerrok; }
  ;

statement
  : NAME ":=" expr[value]        { store($1, $value); }
  | "print" { begin_line(); } expr { printf("%g\n", $3); }
  ;

expr
  : NUMBER
  | NAME                         { $$ = load($1); }
  | expr '+' expr                { $$ = $1 + $3; }
  | expr '-' expr                { $$ = $1 - $3; }
  | expr '*' expr                { $$ = $1 * $3; }
  | expr '/' expr                { $$ = $1 / $3; }
  | '-' expr %prec NEGATE        { $$ = -$2; }
  | expr '^' expr                { $$ = power($1, $3); }
  | '(' expr ')'                 { $$ = $2; }
  ;
