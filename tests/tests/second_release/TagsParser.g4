parser grammar TagsParser;
options { tokenVocab = TagsLexer; }
document : item* EOF ;
item : TEXT # Text | OPEN NAME CLOSE (item* OPEN SLASH NAME CLOSE)? # Element ;
