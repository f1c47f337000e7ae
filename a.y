%token NUM "number" IF PLUSEQ "+=" ID SEMI
%left PLUS
%%
s : IF e SEMI | ID "+=" e ;
e : e PLUS e | NUM | ID;
