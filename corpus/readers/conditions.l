%option caseless
D [[:digit:]]
%%
if return IF;
{D}+|0x{D}{1,2} { return(NUM); }
[a-z_]+/"(" return ID;
<X>{
. ;
}
[+] return yytext[0];
[ \t]+ ;
