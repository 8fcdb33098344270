%grmtools{yacckind: Grmtools}
// Text with holes, such as `Dear {name | upper},`, for grmtools. Its lexer is templates.l.
%start Template
%epp NAME "a name"
%avoid_insert "NAME"
%%
Template -> usize:
      %empty { 0 }
    | Template "TEXT" { $1 }
    | Template "{" Value "}" { $1 + 1 }
    ;

Value -> ():
      "NAME" { }
    | "STRING" { }
    | Value "|" "NAME" { }
    ;
