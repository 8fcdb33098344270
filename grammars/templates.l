%x HOLE NOTE
%%
\{\# <+NOTE>;
\{ <+HOLE>"{"
[^{}]+ "TEXT"
<HOLE>\} <-HOLE>"}"
<HOLE>\| "|"
<HOLE>[a-z]+ "NAME"
<HOLE>".*?" "STRING"
<HOLE>[ \t]+ ;
<NOTE>\{\# <+NOTE>;
<NOTE>\#\} <-NOTE>;
<NOTE>. ;
