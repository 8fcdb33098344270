%x TEXT COMMENT
%%
[a-z]+          { int i = find_keyword(yytext); return i < 0 ? NAME : keywords[i].token; }
[0-9]+          { if (!read_number(yytext, &yylval)) return YYUNDEF; return NUMBER; }
\"              BEGIN(TEXT);
<TEXT>[^"\n]+   append(yytext);
<TEXT>\"        { BEGIN(INITIAL); return STRING; }
<TEXT>\n        yyerror("this string is not closed");
"/*"            BEGIN(COMMENT);
<COMMENT>"*/"   BEGIN(INITIAL);
<COMMENT>.|\n   ;
[ \t\n]+        ;
.               return yytext[0];
